// The estimated time and memory of one evaluation of a plan, or of a part of a plan.
//
// The planner uses these estimates to choose among routes, and to refuse work that is too large. No
// answer rests on them.
#pragma once

#include <algorithm>
#include <cstddef>

#include <liftcount/number/poly/transform.hpp>
#include <liftcount/series/flattening.hpp>

namespace liftcount::detail {

/// Times are in nanoseconds on the AVX2 kernel, and memory is in ring elements.
struct Cost {
  double work = 0;        // The whole time, if no transforms are used.
  double elements = 0;    // The ring elements that are held at once.
  double convolving = 0;  // The part of `work` that is spent in long sums of products.

  double transformed = 0;  // The part of `convolving` that transforms can take over.
  double saved = 0;        // The time that transforms save, if they may be of any length.
  double spectra = 0;      // The further ring elements that the transforms hold.
  std::size_t points = 0;  // The length of the longest transform that pays.

  /// The time of one multiplication inside a convolution.
  static constexpr double convolved = 1;
  /// The time of one multiplication elsewhere.
  static constexpr double product = 6;

  friend Cost operator+(const Cost& a, const Cost& b) {
    return {a.work + b.work,
            a.elements + b.elements,
            a.convolving + b.convolving,
            a.transformed + b.transformed,
            a.saved + b.saved,
            a.spectra + b.spectra,
            std::max(a.points, b.points)};
  }

  /// The cost of doing the work `passes` times, while holding `tables` times the elements.
  [[nodiscard]] Cost times(double passes, double tables = 1) const {
    return {work * passes,
            elements * tables,
            convolving * passes,
            transformed * passes,
            saved * passes,
            spectra,
            points};
  }

  /// The cost of these products of rows. Unless `flat` is 0, the rows may instead be laid out as
  /// one row of that length (see series/flattening.hpp).
  static Cost of_rows(const RowWork& rows, double flat = 0) {
    // The ring elements that the spectra hold for each term.
    constexpr double spectra_by_rows = 5;
    constexpr double spectra_if_flat = 9;
    const double work = rows.products * convolved;
    const auto [flattens, blocking] = cheapest_row_method(rows, flat, Blocking::any_length);
    if (blocking.length == 0) return {.work = work, .convolving = work};
    return {.work = work,
            .convolving = work,
            .transformed = work,
            .saved = work - blocking.work * convolved,
            .spectra = flattens ? spectra_if_flat * flat : spectra_by_rows * rows.terms,
            .points = rows.rows > 1 ? 2 * blocking.length
                                    : points_for_row(static_cast<std::size_t>(rows.terms))};
  }
};

}  // namespace liftcount::detail

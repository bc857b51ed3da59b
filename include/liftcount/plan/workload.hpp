// What the drivers and the estimates know of a computation: the shape of its outputs, the markers
// at whose points it is evaluated, a bound on its answer, and its cost. The *outputs* are the
// numbers that one evaluation returns, and each is the value of a polynomial in the markers. This
// file also defines Estimate, the time and memory that some work is expected to take.
//
// They know nothing of how one evaluation is done. A plan for a sentence has a workload, and so do
// the algorithms for graphs, which have no plan.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include <liftcount/cells/common_factor.hpp>
#include <liftcount/cells/markers.hpp>
#include <liftcount/engine/layout.hpp>
#include <liftcount/plan/indeterminates.hpp>

namespace liftcount::detail {

/// What some work is expected to take.
struct Estimate {
  double seconds = 0;       // By the clock, on the threads that it can use.
  double evaluating = 0;    // Seconds of one core, for the evaluations at all primes and points,
  double rebuilding = 0;    // and for the CRT.
  double bytes = 0;         // With one thread.
  double thread_bytes = 0;  // For each further thread.
  double threads = 1;       // Those that the evaluations use, over all processes.
  double points = 1;
  double answer_bits = 0;  // Of the longest coefficient.
  bool has_indeterminates = false;

  /// The estimate for one piece of work after the other. Times add up, and the other figures take
  /// the maximum.
  friend Estimate operator+(const Estimate& a, const Estimate& b) {
    return {a.seconds + b.seconds,
            a.evaluating + b.evaluating,
            a.rebuilding + b.rebuilding,
            std::max(a.bytes, b.bytes),
            std::max(a.thread_bytes, b.thread_bytes),
            std::max(a.threads, b.threads),
            std::max(a.points, b.points),
            std::max(a.answer_bits, b.answer_bits),
            a.has_indeterminates || b.has_indeterminates};
  }
};

/// The cost of a ring's elements, for a count that is not exact. Each time is a multiple of the
/// time that the same operation takes on one block of lanes, as the exact driver uses them.
struct RingCost {
  double convolving;  // The time of an operation in long sums of products.
  double otherwise;   // The time of any other operation.
  double bytes;
  bool transforms = false;       // Whether long products can use fast transforms.
  bool shares_products = false;  // Among threads, where there is just one evaluation.
};

/// What an evaluation with this many outputs on n elements costs, beside its algorithm.
inline Cost evaluation_overhead(std::size_t n, std::size_t outputs) {
  constexpr double start = 2000;
  const auto elements = static_cast<double>(n);
  return {start + 3 * Cost::product * elements, 3 * elements + static_cast<double>(outputs)};
}

struct Workload {
  // One evaluation gives `width` outputs for each size, and divides by no integer above `reach`.
  Sizes sizes = {};
  std::size_t width = 1;
  std::size_t reach = 0;

  std::vector<Marker> markers = {};  // A kept marker comes first.
  /// Null unless the weights are symbolic.
  std::shared_ptr<const Indeterminates> indeterminates = {};

  /// For each size n, every coefficient times denominator(n) is an integer below 2^bits in absolute
  /// value. Only exact answers need these two.
  std::vector<std::int64_t> bits = {};
  std::function<PowerProduct(std::size_t n)> denominator = [](std::size_t /*n*/) {
    return PowerProduct();
  };
  /// The evaluations leave this factor out, and the driver multiplies the answer by it.
  CommonFactor common_factor = {};

  Cost cost = {};          // Of one evaluation.
  Estimate estimate = {};  // Of all evaluations, and of rebuilding the answer.

  /// The number of outputs of one evaluation.
  [[nodiscard]] std::size_t outputs() const { return sizes.count() * width; }
  /// The number of outputs for each size, if each is split into its terms in the indeterminates, as
  /// the exact driver does. With indeterminates, there is only one size.
  [[nodiscard]] std::size_t terms_width() const {
    return width * (indeterminates ? indeterminates->shape().size() : 1);
  }
  [[nodiscard]] std::size_t terms_outputs() const { return sizes.count() * terms_width(); }
  [[nodiscard]] bool keeps_a_marker() const { return !markers.empty() && markers[0].is_kept(); }
  [[nodiscard]] std::size_t kept_powers() const {
    return keeps_a_marker() ? markers[0].degree + 1 : 1;
  }
};

}  // namespace liftcount::detail

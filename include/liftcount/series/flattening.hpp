// Products and triangular passes on a table with several axes, by Kronecker's substitution, which
// lays the table out as one long row. The product F G has at c the sum of F[a] G[b] over a + b = c.
// A *triangular pass* is the step of inverse, log and exp (see twist.hpp): given F with F[0] = 0, H
// and a factor d for each number of elements |c|, it finds the G with
// G[c] = (H[c] + (F G)[c]) d[|c|]. `cheapest_row_method` says whether the long row is faster than a
// product row by row.
//
// A configuration's place in that row is the number whose digits are its counts. If an axis holds
// at most m elements, its *limit*, then its digit has the radix 2 m + 1, so adding the places of
// two configurations never carries, and gives the place of their sum. A product of tables is thus a
// product of rows. For example, on two axes with the limit 2, the configuration (i, j) has the
// place 5 i + j. The first axis cannot carry into another, so it needs only m + 1 values.
//
// Cost: on k axes, the row's length L is about 2^(k-1) times the size of the table, and more if
// several axes belong to one group. With transforms, a product takes O(L log L) ring operations and
// a triangular pass O(L log^2 L).
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <liftcount/number/poly/long_products.hpp>
#include <liftcount/series/row_solver.hpp>
#include <liftcount/series/shape.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// The length of the long row. It is a floating-point number, since it may be vast.
inline double flat_length(const Shape& shape) {
  double length = 1;
  for (std::size_t axis = 0; axis < shape.axes(); ++axis) {
    const auto limit = static_cast<double>(shape.groups()[shape.group_of(axis)].room.limit);
    length = std::min(size_estimate_cap, length * ((axis == 0 ? 1 : 2) * limit + 1));
  }
  return length;
}

/// How to multiply the rows of a table: row by row, or as one long row.
struct RowMethod {
  bool flattens;
  Blocking blocking;
};

/// The cheaper of the two methods, with transforms of at most `longest` points. `rows` is the work
/// row by row. `length` is the length of the long row, or 0 to rule that method out. The long row
/// is priced for a triangular pass, which is its dearer use.
inline RowMethod cheapest_row_method(const RowWork& rows, double length, std::size_t longest) {
  constexpr double longest_flat_row = 1 << 22;
  const Blocking by_rows = best_blocking(rows, longest);
  if (length > longest_flat_row) return {false, by_rows};
  const Blocking flat =
      best_blocking(RowWork::of_one(static_cast<std::size_t>(length)), longest, true);
  if (flat.length > 0 && flat.work < by_rows.work) return {true, flat};
  return {false, by_rows};
}

/// The operations of TwistedRows for the twist 1, on the long row.
template <Ring R>
class Flattening {
 public:
  Flattening(const Arithmetic<R>& numbers, const Shape& shape)
      : numbers_(&numbers), shape_(&shape), length_(static_cast<std::size_t>(flat_length(shape))) {}

  [[nodiscard]] Elements<R> product(const Elements<R>& f, const Elements<R>& g) const {
    Elements<R> out(length_, ring().zero());
    multiply_long(*numbers_, out.data(), 0, length_, flat(f).data(), flat(g).data());
    return gathered(out);
  }

  /// The G with G[c] = (H[c] + (F G)[c]) * divisors[|c|], where F[0] = 0. If `divisors` is empty,
  /// each is 1.
  ///
  /// The row always has divisors, because a place that belongs to no configuration needs the
  /// divisor 0. A term left there would be multiplied again, and carry into a configuration's
  /// place: in the example above, (0, 4) + (0, 1) would land on (1, 0). So RowSolver's Newton
  /// iteration, which allows no divisors, does not apply.
  [[nodiscard]] Elements<R> solve(const Elements<R>& f, const Elements<R>& h,
                                  const Elements<R>& divisors) const {
    Elements<R> flat_divisors(length_, ring().zero());
    for_each_entry([&](std::size_t /*index*/, std::size_t place, std::size_t size) {
      flat_divisors[place] = divisors.empty() ? ring().one() : divisors[size];
    });
    const Elements<R> flat_f = flat(f);
    Elements<R> g(length_, ring().zero());
    RowSolver<R>(*numbers_, flat_f.data(), length_)
        .solve(g.data(), flat(h).data(), flat_divisors.data(), length_);
    return gathered(g);
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  /// Calls visit(index, place, size) for each configuration, with its index in the table, its place
  /// in the long row, and its number of elements.
  void for_each_entry(FunctionRef<void(std::size_t, std::size_t, std::size_t)> visit) const {
    std::vector<std::size_t> strides(shape_->axes(), 1);
    for (std::size_t axis = strides.size() - 1; axis > 0; --axis) {
      const std::size_t limit = shape_->groups()[shape_->group_of(axis)].room.limit;
      strides[axis - 1] = strides[axis] * (2 * limit + 1);
    }
    shape_->walk(shape_->rooms(), [&](std::size_t index, Configuration c) {
      std::size_t place = 0;
      for (const auto [axis, count] : c) place += count * strides[axis];
      visit(index, place, total(c));
    });
  }

  [[nodiscard]] Elements<R> flat(const Elements<R>& table) const {
    Elements<R> row(length_, ring().zero());
    for_each_entry([&](std::size_t index, std::size_t place, std::size_t /*size*/) {
      row[place] = table[index];
    });
    return row;
  }

  [[nodiscard]] Elements<R> gathered(const Elements<R>& row) const {
    Elements<R> table(shape_->size(), ring().zero());
    for_each_entry([&](std::size_t index, std::size_t place, std::size_t /*size*/) {
      table[index] = row[place];
    });
    return table;
  }

  const Arithmetic<R>* numbers_;
  const Shape* shape_;
  std::size_t length_;
};

}  // namespace liftcount::detail

// Kronecker's substitution: a table on several axes as one long row.
//
// Each axis but the first has room for twice its largest count, so the places of two configurations
// add up to that of their sum. That wastes a factor 2 or more for each axis, but the row's products
// take quasi-linear time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <liftcount/series/row_solver.hpp>
#include <liftcount/series/table_spectra.hpp>

namespace liftcount::detail {

/// About the length of that row.
inline double flat_length(const Shape& shape) {
  double length = 1;
  for (std::size_t axis = 0; axis < shape.axes(); ++axis) {
    const auto limit = static_cast<double>(shape.groups()[shape.group_of(axis)].room.limit);
    length = std::min(1e150, length * ((axis == 0 ? 1 : 2) * limit + 1));
  }
  return length;
}

/// For a triangular pass on a row so long; it has no block length if that is out of the question.
inline Blocking flat_blocking(double length, std::size_t longest) {
  constexpr double most_terms = 1 << 22;
  if (length > most_terms) return {};
  return best_blocking(RowWork::of_one(static_cast<std::size_t>(length)), longest, true);
}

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

  /// As TwistedRows::solve does. The divisor of a place that is no configuration's is 0.
  [[nodiscard]] Elements<R> solve(const Elements<R>& f, const Elements<R>& h,
                                  const Elements<R>& divisors) const {
    Elements<R> by_place(length_, ring().zero());
    for_each_entry([&](std::size_t /*index*/, std::size_t place, std::size_t size) {
      by_place[place] = divisors.empty() ? ring().one() : divisors[size];
    });
    const Elements<R> flat_f = flat(f);
    Elements<R> g(length_, ring().zero());
    RowSolver<R>(*numbers_, flat_f.data(), length_)
        .solve(g.data(), flat(h).data(), by_place.data(), length_);
    return gathered(g);
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  /// With its index in the table, its place in the row, and its number of elements.
  void for_each_entry(FunctionRef<void(std::size_t, std::size_t, std::size_t)> visit) const {
    std::vector<std::size_t> strides(shape_->axes(), 1);
    for (std::size_t axis = strides.size(); --axis > 0;) {
      strides[axis - 1] =
          strides[axis] * (2 * shape_->groups()[shape_->group_of(axis)].room.limit + 1);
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

// A series is a multivariate exponential generating function, stored as a table: it gives each
// configuration c the weight of the structures on those elements, over c! = prod c_i!.
//
// This file has the linear operations on series, which include keeping only some sizes and merging
// axes; twist.hpp has the products. It also builds the series of all structures with cell weights w
// and pair weights r,
//
//     all(w, r)[c] = prod w_i^c_i / c_i! * prod r_ii^C(c_i, 2) * prod over i < j of r_ij^(c_i c_j),
//
// in which each element contributes the weight of its cell, and each pair its pair weight.
//
// Cost: O(1) ring operations for each entry. On k axes, all(w, r) also takes O(k^2) powers for each
// row.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/number/tables.hpp>
#include <liftcount/series/shape.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount {

/// Users meet a Series in the rule of a custom axiom. The library makes it, over a ring of its
/// choice, and it must not be used once the rule has returned, since it only points to its ring and
/// its shape. Two series that are added or subtracted must have the same shape.
template <detail::Ring R>
class Series {
 public:
  /// The series 0.
  Series(const detail::Arithmetic<R>& numbers, const detail::Shape& shape)
      : Series(numbers, shape, detail::Elements<R>(shape.size(), numbers.ring().zero())) {}

  Series(const detail::Arithmetic<R>& numbers, const detail::Shape& shape,
         detail::Elements<R> terms)
      : numbers_(&numbers), shape_(&shape), terms_(std::move(terms)) {}

  friend Series operator+(Series f, const Series& g) {
    detail::add_each(f.ring(), f.terms_.data(), g.terms_.data(), f.terms_.size());
    return f;
  }

  friend Series operator-(const Series& f, Series g) { return -std::move(g) + f; }

  friend Series operator*(const Rational& factor, Series f) {
    const detail::Element<R> value = f.ring().from(factor);
    return times(std::move(f), value);
  }

  friend Series operator-(Series f) { return Rational(-1) * std::move(f); }

  /// The structures whose number of elements `keep` accepts.
  template <std::predicate<std::size_t> Keep>
  [[nodiscard]] Series with_sizes(const Keep& keep) const {
    Series result = *this;
    shape_->walk(shape_->rooms(), [&](std::size_t index, detail::Configuration c) {
      if (!keep(detail::total(c))) result.terms_[index] = ring().zero();
    });
    return result;
  }

  // The library's access to the table, and its product with an element of the ring.
  friend detail::Elements<R>& terms_of(Series& f) { return f.terms_; }
  friend detail::Elements<R> terms_of(Series&& f) { return std::move(f.terms_); }
  friend const detail::Elements<R>& terms_of(const Series& f) { return f.terms_; }
  friend Series times(Series f, const detail::Element<R>& factor) {
    const R& ring = f.ring();
    if (!ring.is_one(factor)) {
      detail::scale(ring, f.terms_.data(), f.terms_.data(), f.terms_.size(), factor, ring.one(),
                    ring.one());
    }
    return f;
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  const detail::Arithmetic<R>* numbers_;
  const detail::Shape* shape_;
  detail::Elements<R> terms_;
};

namespace detail {

/// value *= base^exponent, at no cost if that is 1.
template <Ring R>
void multiply_by_power(const R& ring, Element<R>& value, const Element<R>& base,
                       std::uint64_t exponent) {
  if (exponent != 0 && !ring.is_one(base)) value = ring.mul(value, power(ring, base, exponent));
}

/// Fills the table with all(w, r), but with base[c_i] in place of each 1 / c_i!. Along a row, the
/// entry with k elements on the last axis is first * ratio^k * r(last, last)^C(k, 2) * base[k], so
/// one call of `scale` makes the row.
template <Ring R>
void fill_structures(const Arithmetic<R>& numbers, const Shape& shape, const Elements<R>& w,
                     const Matrix<Element<R>>& r, const Elements<R>& base, Elements<R>& table) {
  const R& ring = numbers.ring();
  const std::size_t last = shape.axes() - 1;
  shape.walk_rows([&](std::size_t index, Configuration c, std::size_t length) {
    numbers.poll();
    Element<R> first = ring.one();
    Element<R> ratio = w[last];
    for (std::size_t e = 0; e < c.size(); ++e) {
      const auto [i, count] = c[e];
      multiply_by_power(ring, first, base[count], 1);
      multiply_by_power(ring, first, w[i], count);
      multiply_by_power(ring, first, r(i, i), pairs_among(count));
      for (const AxisCount& earlier : c.first(e)) {
        multiply_by_power(ring, first, r(earlier.axis, i), earlier.count * count);
      }
      multiply_by_power(ring, ratio, r(i, last), count);
    }
    scale(ring, &table[index], base.data(), length, first, ratio, r(last, last));
  });
}

/// The series all(w, r).
template <Ring R>
Series<R> structures(const Arithmetic<R>& numbers, const Shape& shape, const Elements<R>& w,
                     const Matrix<Element<R>>& r) {
  Series<R> result(numbers, shape);
  fill_structures(numbers, shape, w, r, numbers.inverse_factorials(), terms_of(result));
  return result;
}

/// Moves f from the shape `from` to the coarser shape `to`, in which axis i becomes axis images[i].
/// Entries that fall on one configuration are added, which sets the variables of the merged axes
/// equal. If no axes merge, they must keep their order.
template <Ring R>
Series<R> merge_axes(const Arithmetic<R>& numbers, Series<R> f, const Shape& from, const Shape& to,
                     const std::vector<std::size_t>& images) {
  if (from.axes() == to.axes()) return {numbers, to, std::move(terms_of(f))};
  Series<R> result(numbers, to);
  std::vector<AxisCount> scratch;
  from.walk(from.rooms(), [&](std::size_t index, Configuration c) {
    const std::size_t image = to.index_of_image(scratch, c, images);
    add_each(numbers.ring(), &terms_of(result)[image], &terms_of(f)[index], 1);
  });
  return result;
}

}  // namespace detail
}  // namespace liftcount

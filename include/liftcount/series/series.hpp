// A series gives each configuration c the weight of the structures on those elements, over c!.
#pragma once

#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/number/tables.hpp>
#include <liftcount/series/shape.hpp>

namespace liftcount {

/// Users meet a Series in the rule of a custom axiom. The library makes it, over a ring of its
/// choice, and it lasts no longer than that call.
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

  // For the library's own use.
  friend detail::Elements<R>& terms_of(Series& f) { return f.terms_; }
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

/// The table of w^c * prod r_ii^(c_i choose 2) * prod over i < j of r_ij^(c_i c_j), times
/// base[c_i] for each axis. With base[k] = 1 / k! this is all(w, r). Costs O(1) an entry.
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

template <Ring R>
Series<R> structures(const Arithmetic<R>& numbers, const Shape& shape, const Elements<R>& w,
                     const Matrix<Element<R>>& r) {
  Series<R> result(numbers, shape);
  fill_structures(numbers, shape, w, r, numbers.inverse_factorials(), terms_of(result));
  return result;
}

/// The series with its axes added up onto those of a coarser shape.
template <Ring R>
Series<R> merge_axes(const Arithmetic<R>& numbers, Series<R> f, const Shape& from, const Shape& to,
                     const std::vector<std::size_t>& images) {
  if (from.axes() == to.axes()) return {numbers, to, std::move(terms_of(f))};
  Series<R> result(numbers, to);
  std::vector<AxisCount> scratch;
  from.walk(from.rooms(), [&](std::size_t index, Configuration c) {
    add_each(numbers.ring(), &terms_of(result)[to.index_of_image(scratch, c, images)],
             &terms_of(f)[index], 1);
  });
  return result;
}

}  // namespace detail
}  // namespace liftcount

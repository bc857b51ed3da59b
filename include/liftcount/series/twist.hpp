// The algebra of series under one twist m:
//
//     (F * G)[c] = the sum over a + b = c of F[a] G[b] prod m_ij^(a_i b_j).
//
// It puts two structures side by side, and m weighs the pairs between them. With theta F[c] =
// |c| F[c], which is a derivation, inverse, log and exp each take one triangular pass.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/series/twisted_rows.hpp>

namespace liftcount {

/// Each operation costs O(n^2k) on k axes. log and exp need a symmetric twist, under which the
/// product commutes; the twist that a custom axiom is given is one.
template <detail::Ring R>
class Twist {
 public:
  Twist(const detail::Arithmetic<R>& numbers, const detail::Shape& shape,
        const detail::Matrix<detail::Element<R>>& twist, bool symmetric,
        detail::OuterTwist<R>* outer = nullptr)
      : numbers_(&numbers),
        shape_(&shape),
        rows_(numbers, shape, twist, symmetric),
        outer_(outer) {}

  /// The series of the empty structure.
  [[nodiscard]] Series<R> one() const { return {*numbers_, *shape_, unit()}; }

  [[nodiscard]] Series<R> product(const Series<R>& f, const Series<R>& g) const {
    return leave(rows_.product(enter(f), enter(g)));
  }

  [[nodiscard]] Series<R> power(const Series<R>& f, std::size_t k) const {
    if (k <= 1) return k == 0 ? one() : f;
    const Series<R> half = power(f, k / 2);
    return k % 2 == 0 ? product(half, half) : product(product(half, half), f);
  }

  /// The constant term of f is taken to be 1. From G = 1 + (1 - F) G.
  [[nodiscard]] Series<R> inverse(const Series<R>& f) const {
    return leave(rows_.solve(one_minus(enter(f)), unit(), {}));
  }

  /// The constant term of f is taken to be 1. From theta L = theta F + (1 - F) theta L.
  [[nodiscard]] Series<R> log(const Series<R>& f) const {
    Table table = enter(f);
    Table derived = by_size(table, numbers_->integers());
    derived = rows_.solve(one_minus(std::move(table)), std::move(derived), {});
    return leave(by_size(std::move(derived), reciprocals()));
  }

  /// The constant term of f is taken to be 0. From theta G = (theta F) G.
  [[nodiscard]] Series<R> exp(const Series<R>& f) const {
    return leave(rows_.solve(by_size(enter(f), numbers_->integers()), unit(), reciprocals()));
  }

  /// For the library's own use: the total of f^k for k = 0..n, on the largest domain. With baby
  /// steps f^j and giant steps f^(m i), that takes about 2 sqrt(n) products. There must be no outer
  /// twist.
  friend detail::Elements<R> power_totals(const Twist& twist, const Series<R>& f, std::size_t n) {
    const auto& rows = twist.rows_;
    // On one axis, giant steps start with so many zeros that they cost a third.
    const std::size_t thinning = twist.shape_->axes() == 1 ? 3 : 1;
    std::vector<Table> babies{terms_of(twist.one()), twist.enter(f)};
    while (thinning * (babies.size() - 1) * (babies.size() - 1) < n) {
      babies.push_back(rows.product(babies.back(), babies[1]));
    }
    const Table stride = std::move(babies.back());
    babies.pop_back();
    detail::Elements<R> result;
    typename detail::TwistedRows<R>::Scratch scratch;
    for (Table giant = babies[0]; result.size() <= n;) {
      if (!result.empty()) {
        giant = result.size() == babies.size() ? stride : rows.product(giant, stride);
      }
      for (std::size_t j = 0; j < babies.size() && result.size() <= n; ++j) {
        result.push_back(rows.product_total(giant, babies[j], scratch));
      }
    }
    return result;
  }

  /// For the library's own use: f[c] / |c|.
  friend Series<R> over_size(const Twist& twist, Series<R> f) {
    terms_of(f) = twist.by_size(std::move(terms_of(f)), twist.reciprocals());
    return f;
  }

 private:
  using Table = detail::Elements<R>;

  [[nodiscard]] const R& ring() const { return numbers_->ring(); }
  [[nodiscard]] Table enter(const Series<R>& f) const {
    Table table = rows_.untwisted(terms_of(f));
    if (outer_ != nullptr) outer_->multiply(table, -1);
    return table;
  }
  [[nodiscard]] Series<R> leave(Table table) const {
    if (outer_ != nullptr) outer_->multiply(table, 1);
    return {*numbers_, *shape_, rows_.twisted(std::move(table))};
  }

  [[nodiscard]] Table unit() const {
    Table table(shape_->size(), ring().zero());
    table[0] = ring().one();
    return table;
  }

  [[nodiscard]] Table one_minus(Table f) const {
    detail::scale(ring(), f.data(), f.data(), f.size(), detail::negate(ring(), ring().one()),
                  ring().one(), ring().one());
    f[0] = ring().zero();
    return f;
  }

  /// 1, and then 1 / k.
  [[nodiscard]] Table reciprocals() const {
    const std::size_t n = shape_->elements();
    Table result(n + 1, ring().one());
    detail::multiply_each(ring(), result.data() + 1, numbers_->inverse_factorials().data() + 1,
                          numbers_->factorials().data(), n);
    return result;
  }

  /// f[c] * factors[|c|].
  [[nodiscard]] Table by_size(Table f, const Table& factors) const {
    shape_->walk_rows([&](std::size_t index, detail::Configuration c, std::size_t length) {
      detail::multiply_each(ring(), &f[index], &f[index], &factors[detail::total(c)], length);
    });
    return f;
  }

  const detail::Arithmetic<R>* numbers_;
  const detail::Shape* shape_;
  detail::TwistedRows<R> rows_;
  detail::OuterTwist<R>* outer_;
};

}  // namespace liftcount

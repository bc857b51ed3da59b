// The product, inverse, log and exp of series under a twist m, which is a matrix over the axes:
//
//     (F * G)[c] = the sum over a + b = c of F[a] G[b] prod m_ij^(a_i b_j).
//
// The product puts two structures side by side, and m_ij weighs each pair of an element of the
// first on axis i and an element of the second on axis j. With m = 1 it is the labelled product of
// exponential generating functions. With the pair weights `forward`, it is the product of graphic
// generating functions.
//
// Let (theta F)[c] = |c| F[c], where |c| is the number of elements. Since |a + b| = |a| + |b|,
// theta obeys the product rule. So the other operations satisfy these equations:
//
//     G = 1 / F:    G = 1 + (1 - F) * G
//     L = log F:    theta L = theta F + (1 - F) * theta L
//     G = exp F:    theta G = (theta F) * G
//
// In each, the first factor has no constant term, so an entry of the unknown series depends only on
// entries for smaller configurations. One *triangular pass* over the table finds them all.
//
// Cost: O(n^(2k)) ring operations for n elements on k axes, and less where transforms apply. The
// e-th power takes O(log e) products. log and exp divide by the integers up to n.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/series/series.hpp>
#include <liftcount/series/twisted_rows.hpp>

namespace liftcount {

/// The operations under one twist. log and exp need a symmetric twist, under which the product
/// commutes. The twist that a custom axiom is given is symmetric.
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
    return twisted(rows_.product(untwisted(f), untwisted(g)));
  }

  [[nodiscard]] Series<R> power(const Series<R>& f, std::size_t k) const {
    if (k <= 1) return k == 0 ? one() : f;
    const Series<R> half = power(f, k / 2);
    return k % 2 == 0 ? product(half, half) : product(product(half, half), f);
  }

  /// The constant term of f is taken to be 1.
  [[nodiscard]] Series<R> inverse(const Series<R>& f) const {
    return twisted(rows_.solve(one_minus(untwisted(f)), unit(), {}));
  }

  /// The constant term of f is taken to be 1.
  [[nodiscard]] Series<R> log(const Series<R>& f) const {
    Table table = untwisted(f);
    Table theta = scaled_by_size(table, numbers_->integers());
    theta = rows_.solve(one_minus(std::move(table)), std::move(theta), {});
    return twisted(scaled_by_size(std::move(theta), reciprocals()));
  }

  /// The constant term of f is taken to be 0.
  [[nodiscard]] Series<R> exp(const Series<R>& f) const {
    return twisted(
        rows_.solve(scaled_by_size(untwisted(f), numbers_->integers()), unit(), reciprocals()));
  }

  /// For the library's use: for k = 0..n, the sum of f^k over the configurations that fill every
  /// group. For s near sqrt(n), each f^k is the product of a baby step f^j with j < s and a giant
  /// step f^(s i), and the sum needs only those entries of that product which fill every group. So
  /// about 2 sqrt(n) whole products are enough, as in the method of Paterson and Stockmeyer (1973).
  /// There must be no outer twist.
  friend detail::Elements<R> power_totals(const Twist& twist, const Series<R>& f, std::size_t n) {
    const auto& rows = twist.rows_;
    // On one axis, a giant step costs a third of a baby step, as its leading zeros are skipped.
    const std::size_t baby_step_cost = twist.shape_->axes() == 1 ? 3 : 1;
    std::vector<Table> babies{terms_of(twist.one()), twist.untwisted(f)};
    while (baby_step_cost * (babies.size() - 1) * (babies.size() - 1) < n) {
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

  /// For the library's use: the entry c of the product of f and g. The twist must be all 1.
  friend detail::Element<R> plain_entry(const Twist& twist, const Series<R>& f, const Series<R>& g,
                                        detail::Configuration c,
                                        typename detail::TwistedRows<R>::Scratch& scratch) {
    const detail::RowPair<detail::Element<R>> tables{terms_of(f).data(), terms_of(g).data()};
    return twist.rows_.product_entry({&tables, 1}, c, scratch);
  }

  /// For the library's use: the series with the entries f[c] / |c|.
  friend Series<R> over_size(const Twist& twist, Series<R> f) {
    terms_of(f) = twist.scaled_by_size(std::move(terms_of(f)), twist.reciprocals());
    return f;
  }

 private:
  using Table = detail::Elements<R>;

  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  /// The table of f with the symmetric parts of the twist divided out, as TwistedRows needs it.
  [[nodiscard]] Table untwisted(const Series<R>& f) const {
    Table table = rows_.untwisted(terms_of(f));
    if (outer_ != nullptr) outer_->multiply(table, -1);
    return table;
  }

  /// The inverse of `untwisted`.
  [[nodiscard]] Series<R> twisted(Table table) const {
    if (outer_ != nullptr) outer_->multiply(table, 1);
    return {*numbers_, *shape_, rows_.twisted(std::move(table))};
  }

  [[nodiscard]] Table unit() const {
    Table table(shape_->size(), ring().zero());
    table[0] = ring().one();
    return table;
  }

  /// 1 - f, where the constant term of f is taken to be 1.
  [[nodiscard]] Table one_minus(Table f) const {
    detail::scale(ring(), f.data(), f.data(), f.size(), detail::negate(ring(), ring().one()),
                  ring().one(), ring().one());
    f[0] = ring().zero();
    return f;
  }

  /// The list 1, 1/1, 1/2, ..., 1/n, where n is the largest number of elements.
  [[nodiscard]] Table reciprocals() const {
    const std::size_t n = shape_->elements();
    Table result(n + 1, ring().one());
    detail::multiply_each(ring(), result.data() + 1, numbers_->inverse_factorials().data() + 1,
                          numbers_->factorials().data(), n);
    return result;
  }

  /// The table with the entries f[c] * factors[|c|].
  [[nodiscard]] Table scaled_by_size(Table f, const Table& factors) const {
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

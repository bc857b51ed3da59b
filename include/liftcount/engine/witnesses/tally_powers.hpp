// Products and powers of polynomials in tallies, which are stored with a coefficient for every
// tally.
//
// The product of a and b has at the tally t the sum of a[r] b[s] over all r + s = t, where tallies
// are added count by count (see cells/tallies.hpp). A term is dropped if one of its counts grows
// too large to pass its test. But a count that is tested modulo some number *wraps around*, and a
// count for which all large values pass *saturates*: it stops growing. Tallies that differ only in
// their first count are consecutive, and form a *row*. Rows are multiplied as truncated power
// series. If the first count wraps around or saturates instead, each tally is a row by itself.
//
// TallyPowers gives the product over the axes j of a_j^c_j, for fixed polynomials a_j and many
// configurations c. It keeps either all powers of each a_j, or only the repeated squares.
//
// Cost: O(T^2) ring operations for one product with T tallies. A configuration on k axes takes
// fewer than k products if all powers are kept, and otherwise O(k log n) for n elements. Keeping
// all powers takes O(k n) products, once.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/tallies.hpp>
#include <liftcount/cells/weight_values.hpp>
#include <liftcount/engine/layout.hpp>
#include <liftcount/number/poly/long_products.hpp>

namespace liftcount::detail {

/// The value in a ring of a sparse polynomial in tallies, with a coefficient for every tally.
template <Ring R>
Elements<R> tally_values(const R& ring, const Tallies& tallies, const Tallies::Sparse& terms,
                         WeightValues<R>& values) {
  Elements<R> result(tallies.size(), ring.zero());
  for (const auto& [tally, weight] : terms) result[tally] = values(weight);
  return result;
}

template <Ring R>
Elements<R> tally_product(const Arithmetic<R>& numbers, const Tallies& tallies,
                          const Elements<R>& a, const Elements<R>& b) {
  const std::size_t length = tallies.row_length();
  Elements<R> result(a.size(), numbers.ring().zero());
  for (std::size_t s = 0; s < a.size(); s += length) {
    for (std::size_t t = 0; t < b.size(); t += length) {
      if (const std::optional<std::size_t> sum = tallies.sum(s, t)) {
        multiply_long(numbers, &result[*sum], 0, length, &a[s], &b[t]);
      }
    }
  }
  return result;
}

/// The estimated work of one `tally_product`, if its rows are multiplied by the quadratic loops.
inline double tally_product_work(const Tallies& tallies) {
  const double size = tallies.estimated_size();
  const double rows = size / static_cast<double>(tallies.row_length());
  return 40 + rows * (30 * rows + size * Cost::product) +
         rows * rows * RowWork::of_one(tallies.row_length()).products * Cost::convolved;
}

/// The plan for TallyPowers. For each axis j it has the polynomial a_j, which weighs the pair of
/// one given element with an element on that axis.
struct TallyRows {
  Tallies tallies;
  std::vector<Tallies::Sparse> rows = {};
  bool tabulated = false;  // Whether all powers are kept, and not only the repeated squares.
  Cost cost = {};

  /// Takes the polynomials from row `kind` of `pairs`. The number of `configurations` that will be
  /// asked for decides whether to keep all powers.
  TallyRows(Tallies element_tallies, const Matrix<WeightId>& pairs, std::size_t kind,
            const Layout& axes, double configurations, WeightPool& pool)
      : tallies(std::move(element_tallies)) {
    for (const Axis& axis : axes.axes())
      rows.push_back(tallies.terms(pairs(kind, axis.kind), pool));
    const auto n = static_cast<double>(axes.shape().elements());
    const auto count = static_cast<double>(rows.size());
    const double squarings = 1.5 * std::log2(n + 2);
    tabulated = configurations * squarings > n;
    const double products = configurations * std::min(count, n) * (tabulated ? 1 : 1 + squarings);
    const double kept = tabulated ? count * n : 0;
    cost = {(products + kept) * tally_product_work(tallies),
            (kept + count + 3) * (tallies.estimated_size() + 1)};
  }
};

/// Computes the product over the axes j of a_j^c_j in one ring.
template <Ring R>
class TallyPowers {
 public:
  static constexpr std::size_t no_axis = ~std::size_t{0};

  TallyPowers(const TallyRows& plan, const Arithmetic<R>& numbers, WeightValues<R>& values)
      : plan_(&plan), numbers_(&numbers) {
    for (const Tallies::Sparse& row : plan.rows) {
      powers_.emplace_back().push_back(tally_values(numbers.ring(), plan.tallies, row, values));
    }
  }

  /// The product for the configuration c, less one element on the axis `without`.
  Elements<R> operator()(Configuration c, std::size_t without = no_axis) {
    Elements<R> result;
    const auto multiply = [&](const Elements<R>& by) {
      result = result.empty() ? by : product(result, by);
    };
    for (const auto [axis, count] : c) {
      std::vector<Elements<R>>& powers = powers_[axis];
      const std::size_t exponent = count - (axis == without ? 1 : 0);
      if (plan_->tabulated) {
        while (powers.size() < exponent) powers.push_back(product(powers.back(), powers[0]));
        if (exponent > 0) multiply(powers[exponent - 1]);
        continue;
      }
      for (std::size_t bit = 0; (exponent >> bit) != 0; ++bit) {
        if (bit == powers.size()) powers.push_back(product(powers.back(), powers.back()));
        if ((exponent >> bit) % 2 == 1) multiply(powers[bit]);
      }
    }
    if (result.empty()) {
      result.resize(plan_->tallies.size(), numbers_->ring().zero());
      result[0] = numbers_->ring().one();
    }
    return result;
  }

 private:
  [[nodiscard]] Elements<R> product(const Elements<R>& a, const Elements<R>& b) const {
    return tally_product(*numbers_, plan_->tallies, a, b);
  }

  const TallyRows* plan_;
  const Arithmetic<R>* numbers_;
  /// For each axis, the powers 1, 2, 3, ... of its polynomial if tabulated, or else 1, 2, 4, ...
  std::vector<std::vector<Elements<R>>> powers_;
};

}  // namespace liftcount::detail

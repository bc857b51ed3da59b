// Counts with counting quantifiers in closed form, where each element's witnesses are independent
// of all other elements' witnesses, as for functions.
//
// That is so when each pair weight is p_ij a_ij(x) a_ji(y), where x marks the first element's
// witnesses and y the second element's (see pair_factors.hpp). Every element then picks its
// witnesses by itself, so the series has at the configuration c the entry
//
//     prod_i (W_i(c)^c_i / c_i! * p_ii^C(c_i, 2)) * prod over i < j of p_ij^(c_i c_j).
//
// Here p_ij is the pivot, and W_i(c) weighs one element of cell i with its picks among the other
// elements. It is the part of w_i prod_j a_ij^(c_j - [i = j]) that passes the cell's tests, where
// w_i is the cell's weight (see witness_choices.hpp). For functions without fixed points, a = 1 + x
// and W is the coefficient of x in (1 + x)^(n - 1), which gives (n - 1)^n models.
//
// Two cells j can share an axis if a_ij is the same for both, whatever i is, and their pivots allow
// it (see `on_representatives`). Their own elements may pick differently.
//
// Cost: on k axes, O(n^(k - 1)) configurations for one total and O(n^k) for the series. Each takes
// one W_i for each cell, and O(k^2 log n) more multiplications at most.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/series/pair_powers.hpp>
#include <liftcount/engine/witnesses/pair_factors.hpp>
#include <liftcount/engine/witnesses/witness_choices.hpp>
#include <liftcount/series/series.hpp>

namespace liftcount::detail {

struct ClosedFormPlan {
  Layout layout;
  Matrix<WeightId> pivots;  // By axis.
  WitnessChoicePlan picks;
  Cost cost;
};

/// Lets kinds share an axis although their pivots differ. Write i' for the representative of kind
/// i, the first kind with the same number in `classes`. If p_ij p_i'j' = p_ij' p_i'j, then p_ij is
/// p_i'j' times a factor p_ij' / p_i'j' for element i and a like factor for element j. The result
/// has the pivots p_i'j', and the first factors a_ij p_ij' / p_i'j'. Returns nothing if the
/// equation fails.
inline std::optional<PairFactors> on_representatives(const PairFactors& factors,
                                                     const std::vector<std::size_t>& classes,
                                                     WeightPool& pool) {
  const std::vector<std::size_t> representative = class_representatives(classes);
  const Matrix<WeightId>& p = factors.pivots;
  const Matrix<WeightId> pivots = p.select(representative);
  Matrix<WeightId> mixed = p;
  for (std::size_t i = 0; i < p.size(); ++i) {
    for (std::size_t j = 0; j < p.size(); ++j) {
      mixed(i, j) = p(i, representative[j]);
      const bool splits =
          pivots(i, j) == WeightPool::zero
              ? p(i, j) == WeightPool::zero
              : pool.mul(p(i, j), pivots(i, j)) == pool.mul(mixed(i, j), p(representative[i], j));
      if (!splits) {
        return std::nullopt;
      }
    }
  }
  return PairFactors{pivots, pool.quotient(pool.mul(factors.first, mixed), pivots), {}};
}

/// If a layout `target` is given, the plan yields the whole series, on axes that tell at least the
/// same cells apart. Otherwise it yields the totals for each domain size. Returns nothing unless
/// the closed form applies. Running the plan divides by the pivots. If `bin_classes` are given,
/// kinds of different classes get different axes.
inline std::optional<ClosedFormPlan> plan_closed_form(
    const CellGraph& graph, WeightPool& pool, const Matrix<WeightId>& pairs,
    const std::vector<IntegerSet>& counters, const Layout* target,
    const std::vector<std::size_t>& bin_classes = {}) {
  const std::optional<PairFactors> factors = factor_pairs(pairs, pool, is_own);
  if (!factors) return std::nullopt;
  std::vector<std::size_t> classes = alike_rows(factors->first.transposed());
  if (target != nullptr) classes = refined(classes, target->classes());
  if (!bin_classes.empty()) classes = refined(classes, bin_classes);
  std::optional<PairFactors> shared = on_representatives(*factors, classes, pool);
  if (!shared) classes = refined(classes, alike_rows(factors->pivots));
  const PairFactors& used = shared ? *shared : *factors;

  const Layout layout(graph, pool, classes);
  const double configurations =
      target != nullptr ? layout.shape().estimated_size() : layout.full_configurations(graph.sizes);
  std::optional<WitnessChoicePlan> picks =
      plan_witness_choices(graph, pool, counters, used.first, layout, configurations);
  if (!picks) return std::nullopt;
  const auto n = static_cast<double>(graph.sizes.last);
  const double present = std::min(static_cast<double>(layout.axes().size()), n);
  const Cost cost =
      picks->cost + Cost{configurations * present * Cost::product * (10 + 2 * std::log2(n + 2)),
                         target != nullptr ? configurations : 0};
  return ClosedFormPlan{layout, layout.by_axis(used.pivots), *std::move(picks), cost};
}

/// Evaluates the closed form in one ring.
template <Ring R>
class ClosedFormEngine {
 public:
  ClosedFormEngine(const ClosedFormPlan& plan, const Arithmetic<R>& numbers,
                   WeightValues<R>& values)
      : shape_(&plan.layout.shape()),
        numbers_(&numbers),
        picks_(plan.picks, shape_->axes(), numbers, values),
        powers_(ring(), values, plan.pivots, pairs_among(shape_->elements())) {}

  /// For each of the `count` largest domain sizes, the sum of the entries whose configuration fills
  /// every group. No series is stored.
  Elements<R> totals(std::size_t count) {
    Elements<R> sums(count, ring().zero());
    shape_->walk_full(count, [&](std::size_t k, std::size_t /*index*/, Configuration c) {
      sums[k] = ring().add(sums[k], weight_of(c));
    });
    return sums;
  }

  /// Calls visit(c, entry) for each configuration c that fills every group.
  void for_each_full(FunctionRef<void(Configuration, const Element<R>&)> visit) {
    shape_->walk_full(1, [&](std::size_t /*k*/, std::size_t /*index*/, Configuration c) {
      visit(c, weight_of(c));
    });
  }

  Series<R> series() {
    Series<R> result(*numbers_, *shape_);
    shape_->walk(shape_->rooms(), [&](std::size_t index, Configuration c) {
      terms_of(result)[index] = weight_of(c);
    });
    return result;
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  /// The entry of the series at c.
  Element<R> weight_of(Configuration c) {
    numbers_->poll();
    powers_.add_within(c);
    Element<R> term = ring().one();
    if (!powers_.multiply(term)) return ring().zero();
    for (const auto [i, count] : c) {
      term = ring().mul(term, numbers_->inverse_factorials()[count]);
      multiply_by_power(ring(), term, picks_.weight(i, c, true), count);
    }
    return term;
  }

  const Shape* shape_;
  const Arithmetic<R>* numbers_;
  WitnessChoices<R> picks_;
  PairPowers<R> powers_;
};

}  // namespace liftcount::detail

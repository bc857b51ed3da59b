// Counting quantifiers in closed form, where each element's witnesses are independent of all other
// elements', as for functions.
//
// That is so when each pair weight is p_ij a_ij(own) a_ji(other). An element in cell i then counts
// its witnesses by the polynomial w_i prod a_ij^(c_j - [i = j]), whatever the others do. Cells that
// are picked alike share an axis, however they pick.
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

struct IndependentPlan {
  Layout layout;
  Matrix<WeightId> pivots;  // By axis.
  PickPlan picks;
  Cost cost;
};

/// The pivots between the kinds' stand-ins, and the picks with the rest of each pivot moved into
/// them. None unless p_ij is the former times a factor for each of the two elements.
inline std::optional<PairFactors> on_stand_ins(const PairFactors& factors,
                                               const std::vector<std::size_t>& classes,
                                               WeightPool& pool) {
  const std::vector<std::size_t> stand_in = stand_ins(classes);
  const Matrix<WeightId>& p = factors.pivots;
  const Matrix<WeightId> pivots = p.select(stand_in);
  Matrix<WeightId> mixed = p;
  for (std::size_t i = 0; i < p.size(); ++i) {
    for (std::size_t j = 0; j < p.size(); ++j) {
      mixed(i, j) = p(i, stand_in[j]);
      if (pivots(i, j) == WeightPool::zero
              ? p(i, j) != WeightPool::zero
              : pool.mul(p(i, j), pivots(i, j)) != pool.mul(mixed(i, j), p(stand_in[i], j))) {
        return std::nullopt;
      }
    }
  }
  return PairFactors{pivots, pool.quotient(pool.mul(factors.first, mixed), pivots), {}};
}

/// With a target, the plan yields the whole series; without, the totals. None unless the closed
/// form applies. It divides by the pivots.
inline std::optional<IndependentPlan> plan_independent(const CellGraph& graph, WeightPool& pool,
                                                       const Matrix<WeightId>& pairs,
                                                       const std::vector<IntegerSet>& counters,
                                                       const Layout* target) {
  const std::optional<PairFactors> factors = factor_pairs(pairs, pool, is_own);
  if (!factors) return std::nullopt;
  std::vector<std::size_t> classes = alike_rows(factors->first.transposed());
  if (target != nullptr) classes = refined(classes, target->classes());
  std::optional<PairFactors> shared = on_stand_ins(*factors, classes, pool);
  if (!shared) classes = refined(classes, alike_rows(factors->pivots));
  const PairFactors& used = shared ? *shared : *factors;

  const Layout layout(graph, pool, classes);
  const double configurations =
      target != nullptr ? layout.shape().estimated_size() : layout.full_configurations(graph.sizes);
  std::optional<PickPlan> picks =
      plan_picks(graph, pool, counters, used.first, layout, configurations);
  if (!picks) return std::nullopt;
  const auto n = static_cast<double>(graph.sizes.last);
  const double present = std::min(static_cast<double>(layout.axes().size()), n);
  const Cost cost =
      picks->cost + Cost{configurations * present * Cost::product * (10 + 2 * std::log2(n + 2)),
                         target != nullptr ? configurations : 0};
  return IndependentPlan{layout, layout.by_axis(used.pivots), *std::move(picks), cost};
}

template <Ring R>
class IndependentEngine {
 public:
  IndependentEngine(const IndependentPlan& plan, const Arithmetic<R>& numbers,
                    WeightValues<R>& values)
      : shape_(&plan.layout.shape()),
        numbers_(&numbers),
        picks_(plan.picks, shape_->axes(), numbers, values),
        powers_(ring(), values, plan.pivots, pairs_among(shape_->elements())) {}

  /// For the `count` largest sizes.
  Elements<R> totals(std::size_t count) {
    Elements<R> sums(count, ring().zero());
    shape_->walk_full(count, [&](std::size_t k, std::size_t /*index*/, Configuration c) {
      sums[k] = ring().add(sums[k], weight_of(c));
    });
    return sums;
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
  Picks<R> picks_;
  PairPowers<R> powers_;
};

}  // namespace liftcount::detail

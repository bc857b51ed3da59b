// What is done to a plan's cell graph before a route is chosen: markers, bounds and rewritings.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/solve/bounds.hpp>
#include <liftcount/solve/plan.hpp>

namespace liftcount::detail {

/// What a cell graph's symbols stand for.
struct GraphContext {
  Goal goal;
  const std::vector<IntegerSet>* counters;
  std::map<Variable, std::function<IntegerSet(std::size_t)>> constraints = {};  // By marker.
  std::optional<Placements> placements = {};
};

inline void set_bits(Plan& plan, const std::vector<Magnitude>& bounds) {
  plan.bits.clear();
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    const Magnitude bound =
        bounds[k] * measure_bound(plan.goal, plan.graph.sizes.first + k, plan.edges);
    plan.bits.push_back(std::max<std::int64_t>(bound.bits(), 1));
  }
}

/// Near pairs in an order, the edges of a forest, and witnesses of which there may be only few.
inline RarePairs rare_pairs(const Plan& plan, const GraphContext& context, WeightPool& pool) {
  RarePairs rare;
  if (context.placements) rare = {context.placements->near_pairs(1), {symbol::placement}};
  if (plan.goal.demands.treelike && !plan.goal.measure.over_subgraphs) {
    rare = {1, {symbol::forth, symbol::back}};
  }
  for (const std::size_t k : tested_counters(plan.graph, pool)) {
    const IntegerSet& set = (*context.counters)[k];
    if (set.modulus > 1) continue;
    rare.per_element += static_cast<std::size_t>(set.high);
    rare.marks.insert({symbol::own(k), symbol::other(k)});
  }
  return rare;
}

/// Adds the markers of the measure, the constraints and the axioms. False if a constraint can never
/// be met.
inline bool add_markers(Plan& plan, const GraphContext& context, WeightPool& pool) {
  const RarePairs rare = rare_pairs(plan, context, pool);
  if (!plan.goal.measure.marked.empty()) {
    plan.markers.push_back(make_marker(plan.graph, pool, symbol::kept, rare, {}));
  }
  for (const auto& [marker, accepted] : context.constraints) {
    plan.markers.push_back(make_marker(plan.graph, pool, marker, rare, accepted));
    if (!plan.markers.back().span()) return false;
  }
  if (plan.goal.marks_strong_components()) {
    Marker strong{symbol::strong, plan.graph.sizes.last};
    strong.wanted.assign(
        plan.graph.sizes.count(),
        accepted_runs(set_of(exactly(plan.goal.demands.strong.value_or(0))), 0, 1, strong.degree));
    plan.markers.push_back(std::move(strong));
  }
  return true;
}

/// Tutte's expansion: of m parallel edges, a subgraph takes none, or some at weight y^m - 1. At
/// y = 1 only forests count, and they take one of the m.
inline void expand_into_subgraphs(Plan& plan, WeightPool& pool) {
  const Measure& measure = plan.goal.measure;
  const std::size_t n = plan.graph.sizes.last;
  plan.edges = checked_degree(degree_bound(plan.graph, pool, symbol::forth, {}, n));
  plan.graph.pairs = pool.rewrite(plan.graph.pairs, [&](const Weight::Term& term) {
    const std::int64_t m = term.monomial.exponent(symbol::forth);
    const Weight y_to_m = measure.y
                              ? Weight(rational_power(*measure.y, static_cast<std::uint64_t>(m)))
                              : Weight(Monomial(symbol::kept, m), 1);
    const Weight taken = plan.goal.demands.treelike ? Weight(Rational(m)) : y_to_m - 1;
    return Weight(term.monomial.without(symbol::forth).without(symbol::back), term.coefficient) *
           (1 + taken * symbol::forth * symbol::back);
  });
  if (!measure.y) {
    const std::size_t nullity = plan.edges - std::min(plan.edges, n - measure.fewest_components);
    plan.markers.insert(plan.markers.begin(), Marker{symbol::kept, nullity});
  }
}

inline CellGraph zero_graph(Sizes sizes) {
  return {sizes,
          {{sizes.last, {{0, WeightPool::zero}}}},
          {1, WeightPool::one},
          {"no element"},
          {{WeightPool::zero, 1}}};
}

/// Replaces the counters by the degree filter. False if that needs too many cells or points.
inline bool apply_degree_filter(Plan& plan, const GraphContext& context, WeightPool& pool) {
  DegreeFilter filter(plan.graph, pool, *context.counters);
  std::optional<CellGraph> variants = filter.apply();
  if (!variants) return false;
  if (!simplify(*variants, pool)) variants = zero_graph(plan.graph.sizes);
  plan.graph = *std::move(variants);
  plan.route = "degree filter; ";
  const RarePairs rare = rare_pairs(plan, context, pool);
  try {
    plan.markers.push_back(make_marker(plan.graph, pool, symbol::excess, rare,
                                       [](std::size_t /*n*/) { return set_of(exactly(0)); }));
    const std::size_t turns = checked_degree(
        degree_bound(plan.graph, pool, symbol::root_of_unity, rare, plan.graph.sizes.last));
    if (turns > 0) {
      plan.markers.push_back(
          {.symbol = symbol::root_of_unity, .degree = turns, .period = filter.period()});
    }
  } catch (const LimitExceeded&) {
    return false;
  }
  return true;
}

}  // namespace liftcount::detail

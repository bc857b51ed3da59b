// Prepares a plan's cell graph before a route is chosen.
//
// prepare() drops cells that no model can use, merges counters where it can, takes out the weights'
// common factor, and adds the markers with bounds on their degrees. For an exact count it then
// bounds the answer (bounds.hpp). For the Tutte polynomial it rewrites the pair weights, so that
// the count runs over all subgraphs.
//
// Cost: for each marker, time linear in the terms of the weights, and O(c^2) look-ups for each size
// with c cells. An exact count adds the quick bound of bounds.hpp with its tuning.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include <liftcount/cells/joint_tallies.hpp>
#include <liftcount/plan/bounds.hpp>
#include <liftcount/plan/constraints.hpp>
#include <liftcount/plan/plan.hpp>

namespace liftcount::detail {

/// Sets the answer's length in bits for each size, from bounds that leave out the extra weight.
inline void set_bits(Plan& plan, const std::vector<Magnitude>& bounds) {
  plan.bits.clear();
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    const Magnitude bound =
        bounds[k] * extra_weight_bound(plan.rules, plan.graph.sizes.first + k, plan.edges);
    plan.bits.push_back(std::max<std::int64_t>(bound.bits(), 1));
  }
}

/// The pairs of which a model has only O(n): near pairs in an order, the edges of a forest, and the
/// witnesses of counters with a highest value.
inline RarePairs rare_pairs(const Plan& plan, WeightPool& pool) {
  RarePairs rare;
  if (plan.gaps) rare = {plan.gaps->near_pairs(1), {symbol::gap}};
  if (plan.rules.demands.treelike && !plan.rules.extra.over_subgraphs) {
    rare = {1, {symbol::forth, symbol::back}};
  }
  for (const std::size_t k : tested_counters(plan.graph, pool)) {
    const IntegerSet& set = plan.counters[k];
    if (set.modulus > 1) continue;
    rare.per_element += static_cast<std::size_t>(set.high);
    rare.marks.push_back(symbol::own(k));
    rare.marks.push_back(symbol::other(k));
  }
  return rare;
}

/// Adds the markers of the extra weight, the constraints and the axioms. False if a constraint can
/// never be met.
inline bool add_markers(Plan& plan, const Constraints& constraints, WeightPool& pool) {
  const RarePairs rare = rare_pairs(plan, pool);
  if (plan.rules.extra.keeps_a_variable()) {
    plan.markers.push_back(make_marker(plan.graph, pool, symbol::kept, rare, {}));
  }
  if (plan.rules.indeterminates > 0) {
    plan.indeterminates = std::make_shared<const Indeterminates>(
        plan.graph, pool, plan.rules.indeterminates, rare, plan.markers.empty());
    if (const std::optional<Marker> kept = plan.indeterminates->kept())
      plan.markers.push_back(*kept);
  }
  for (const auto& [marker, accepted] : constraints) {
    plan.markers.push_back(make_marker(plan.graph, pool, marker, rare, accepted));
    if (!plan.markers.back().span()) return false;
  }
  if (plan.rules.marks_strong_components()) {
    Marker strong{symbol::strong, plan.graph.sizes.last};
    strong.wanted.assign(
        plan.graph.sizes.count(),
        accepted_runs(set_of(exactly(plan.rules.demands.strong.value_or(0))), 0, 1, strong.degree));
    plan.markers.push_back(std::move(strong));
  }
  return true;
}

/// Rewrites the pair weights for Tutte's expansion, in which each edge of a subgraph weighs y - 1.
/// Of m parallel edges a subgraph takes none, or a nonempty subset, and those subsets together
/// weigh y^m - 1. At y = 1 only forests count, and they take at most one of the m edges.
inline void expand_into_subgraphs(Plan& plan, WeightPool& pool) {
  const ExtraWeight& extra = plan.rules.extra;
  const std::size_t n = plan.graph.sizes.last;
  plan.edges = checked_degree(degree_bound(plan.graph, pool, symbol::forth, {}, n));
  plan.graph.pairs = pool.rewrite(plan.graph.pairs, [&](const Weight::Term& term) {
    const std::int64_t m = term.monomial.exponent(symbol::forth);
    const Weight y_to_m = extra.y ? Weight(rational_power(*extra.y, static_cast<std::uint64_t>(m)))
                                  : Weight(Monomial(symbol::kept, m), 1);
    const Weight taken = plan.rules.demands.treelike ? Weight(Rational(m)) : y_to_m - 1;
    return Weight(term.monomial.without(symbol::forth).without(symbol::back), term.coefficient) *
           (1 + taken * symbol::forth * symbol::back);
  });
  if (extra.y) return;
  // The nullity is edges - rank. A simple graph of rank r has at most C(r + 1, 2) edges, so one
  // with the most edges and the least rank that they allow has the greatest nullity.
  std::size_t rank = extra.one_graph ? n - extra.fewest_components : 0;
  while (!extra.one_graph && pairs_among(rank + 1) < plan.edges) ++rank;
  plan.markers.insert(plan.markers.begin(),
                      Marker{symbol::kept, plan.edges - std::min(plan.edges, rank)});
}

/// In a connected graph on two or more elements, every element has an arc. So the cells that can
/// take no arc are dropped. Returns false if the count is then 0.
///
/// This is confined to one component. With k > 1 components, up to k - 1 elements (or k, if n = k)
/// may be isolated, so such cells do occur in models.
inline bool drop_isolated_cells(Plan& plan, WeightPool& pool) {
  CellGraph& graph = plan.graph;
  if (plan.rules.demands.weak != 1 || graph.sizes.first < 2) return true;
  // The test looks for the marks of arcs, and not at the sum of their weights. That sum may be 0
  // while the arcs still count, as an axiom can tell them apart.
  const auto is_arc = [](Variable name) { return name == symbol::forth || name == symbol::back; };
  for (Group& group : graph.groups) {
    std::erase_if(group.cells, [&](const Cell& cell) {
      for (std::size_t other = 0; other < graph.pairs.size(); ++other) {
        if (pool.mentions(graph.pairs(cell.kind, other), is_arc)) return false;
      }
      return true;
    });
  }
  return simplify(graph, pool);
}

/// Gives a new plan its markers, and its bound if the count is `exact`. Returns false if the count
/// is 0.
inline bool prepare(Plan& plan, const Constraints& constraints, bool exact, WeightPool& pool,
                    Lottery& lottery) {
  if (!drop_isolated_cells(plan, pool)) return false;
  if (merge_counters(plan.graph, plan.counters, pool) && !simplify(plan.graph, pool)) return false;
  plan.has_counters = !tested_counters(plan.graph, pool).empty();
  plan.common_factor = CommonFactor(plan.graph, pool);
  if (!add_markers(plan, constraints, pool)) return false;
  if (exact) plan.bound = std::make_shared<const CountBound>(plan, pool, lottery);
  if (plan.rules.extra.over_subgraphs) expand_into_subgraphs(plan, pool);
  if (exact) set_bits(plan, plan.bound->quick());
  return true;
}

}  // namespace liftcount::detail

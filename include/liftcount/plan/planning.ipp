// Defines plan_count(). A residue can be counted in its own ring, if n! is invertible there, or be
// taken from the exact count. This file chooses between the two by their estimates.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>

#include <liftcount/plan/analysis.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount::detail {

/// Plans both ways to a residue side by side, and always advances the way that looks cheaper. The
/// exact count is not considered while the count in the ring takes negligible time.
inline CountPlan plan_residue(const ModelSum& sum, Sizes sizes, Setting setting,
                              const Resources& resources, Depth depth) {
  constexpr double negligible = 0.005;
  std::optional<Planner> in_ring;
  if (!has_small_factor(setting.modulus, sizes.last)) {
    in_ring = analyse(sum, sizes, setting, resources).planner;
    Lottery lottery(resources.route_seed, 1);
    double good_enough = negligible;
    if (lottery) good_enough = lottery.decide(true) ? 1 : -1;
    while (in_ring->score() <= good_enough) {
      if (!in_ring->advance(depth, good_enough)) return std::move(*in_ring).finish(depth);
    }
  }
  setting.ring.reset();
  Planner exact = analyse(sum, sizes, setting, resources).planner;
  while (in_ring) {
    const bool ring_leads = in_ring->score() <= exact.score();
    Planner& leader = ring_leads ? *in_ring : exact;
    if (!leader.advance(depth, (ring_leads ? exact : *in_ring).score())) {
      return std::move(leader).finish(depth);
    }
  }
  return std::move(exact).finish(depth);
}

LIFTCOUNT_INLINE CountPlan plan_count(const ModelSum& sum, Sizes sizes, const Setting& setting,
                                      const Resources& resources, Depth depth) {
  if (setting.modulus != 0) return plan_residue(sum, sizes, setting, resources, depth);
  return analyse(sum, sizes, setting, resources).planner.finish(depth);
}

LIFTCOUNT_INLINE CountPlan plan_cell_graph(const GraphRules& rules,
                                           FunctionRef<CellGraph(WeightPool&)> make_graph,
                                           const Resources& resources) {
  Planner planner({}, {}, resources);
  WeightPool& pool = planner.pool();
  planner.add_factor({{rules, make_graph(pool), pool.intern(rules.extra.component_weight)}}, {});
  return std::move(planner).finish(Depth::run);
}

}  // namespace liftcount::detail

// Counting quantifiers by a DP over missing witnesses: of whole elements, or of their rows and
// columns.
#pragma once

#include <optional>
#include <string_view>
#include <utility>

#include <liftcount/engine/witnesses/witness_dp.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/recording.hpp>

namespace liftcount::detail {

struct WitnessDpRoute {
  static constexpr std::string_view name = "witness DP";

  Circuit circuit;

  static void offer(const Plan& counted, Offers& offers) {
    if (!counted.has_counters) return;
    const std::optional<Plan> plan = offers.for_all_structures(counted);
    if (!plan) return;
    WeightPool& pool = offers.pool();
    const Matrix<WeightId> any = offers.pairs(*plan, Arcs::any);
    const auto add = [&](std::string_view text, const std::optional<Directions>& directions,
                         const CellGraph& weighed) {
      offer_circuit<WitnessDpRoute>(
          offers, *plan, text,
          [&pool, any, directions, groups = weighed.groups](const Plan& own, CellGraph graph,
                                                            bool whole, double words) {
            for (std::size_t g = 0; g < groups.size(); ++g) graph.groups[g].cells = groups[g].cells;
            return WitnessDpPlanner(
                       graph, pool, any, directions ? &*directions : nullptr, own.counters,
                       whole && own.rules.assembles() ? &own.coarse.layout : nullptr, words)
                .plan();
          });
    };
    if (const std::optional<Directions> directions = offers.directions(*plan, any)) {
      if (const auto divided =
              with_diagonal_divided(plan->graph, *directions, plan->counters, pool)) {
        add("DP over missing witnesses, by rows and columns", directions, *divided);
      }
    }
    if (offers.planning().allows("whole elements"))
      add("DP over missing witnesses", {}, plan->graph);
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    return assembly.from_all_structures(
        run_circuit(circuit, assembly.numbers(), assembly.values()));
  }
};

}  // namespace liftcount::detail

// The route that counts with counting quantifiers, as for regular graphs, by a DP over the
// witnesses that the elements still lack.
//
// It applies to a plan with counters on an unordered domain. The DP itself enforces no axiom. It
// yields the series of all structures that pass their tests, whose log is the series of the
// connected ones (plan/assembly.hpp). So an axiom may only ask for weak components. All witnesses
// must then lie on the arcs of its relation, so that each component passes its tests by itself.
//
// A state s counts the elements by class, which is a kind with its tests and tally. One element
// leaves at a time and settles its pairs with all others, so each pair is weighed exactly once. If
// V(s) is the weight of all ways to settle the pairs among the elements of s so that all pass their
// tests, then
//
//     V(s) = sum of V(s') * (the weight of those pairs),    V(0) = 1.
//
// The sum is over the choices with which the leaving element passes its tests, and s' counts the
// others by their new classes. If a pair's two directions are independent, a second offer splits
// each element into a row and a column, which makes fewer classes. A row then also meets its own
// element's column, which is no pair, so `with_diagonal_divided` divides the weight of that meeting
// out of each cell's weight. The DP is recorded as a circuit (plan/recording.hpp), which `run`
// replays. The details are in engine/witnesses/witness_dp.hpp.
//
// Cost: O(n^q) states for n elements and q classes. Each state takes one term for each choice, and
// their number is polynomial in n. For regular graphs of a fixed degree it is O(1).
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
  static constexpr double words_per_second = 4e7;

  Circuit circuit;

  static void offer(const Plan& unrouted, Offers& offers) {
    if (!unrouted.has_counters) return;
    const std::optional<Plan> plan = offers.for_all_structures(unrouted);
    if (!plan) return;
    WeightPool& pool = offers.pool();
    const Matrix<WeightId> any = offers.pairs(*plan, plan->rules.inner_arcs());
    // The inner function records the circuit of `graph`. To predict the circuit's size,
    // plan/recording.hpp first calls it on the plan's graph with smaller groups. So the groups'
    // sizes come from `graph`, and only their cells from `reweighted`.
    const auto add = [&](std::string_view text, const DpPairs& pairs, const CellGraph& reweighted) {
      offer_circuit<WitnessDpRoute>(
          offers, *plan, text,
          [&pool, pairs, groups = reweighted.groups](const Plan& offered, CellGraph graph,
                                                     bool is_full_size, double word_budget) {
            for (std::size_t g = 0; g < groups.size(); ++g) graph.groups[g].cells = groups[g].cells;
            return WitnessDpPlanner(
                       graph, pool, pairs, offered.counters,
                       is_full_size && offered.rules.assembles() ? &offered.coarse.layout : nullptr,
                       word_budget)
                .plan();
          });
    };
    if (const std::optional<Directions> directions = offers.directions(*plan, any)) {
      if (const auto divided =
              with_diagonal_divided(plan->graph, *directions, plan->counters, pool)) {
        add("DP over missing witnesses, by rows and columns",
            {directions->factors.pivots, rows_and_columns(any.size(), *directions), directions},
            *divided);
      }
    }
    Planning& planning = offers.planning();
    if (!planning.allows("whole elements")) return;
    const bool divides = planning.setting.may_divide && planning.lottery.decide(true);
    add("DP over missing witnesses", whole_pairs(any, divides, pool), plan->graph);
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    return assembly.from_all_structures(
        run_circuit(circuit, assembly.numbers(), assembly.values()));
  }
};

}  // namespace liftcount::detail

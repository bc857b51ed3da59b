// The route that counts all structures by joining the cells' series, two at a time.
//
// It applies if the plan has no counters and no order, so that a pair's weight depends only on its
// two cells. Its axioms must start from all structures: there is no axiom, or it asks for
// components, but not for trees, a DAG or a strict colouring.
//
// With cell weights w and pair weights r, the series all(w, r) has at the configuration c the entry
//
//     product over i of (w_i^c_i r_ii^C(c_i, 2) / c_i!) * product over i < j of r_ij^(c_i c_j).
//
// Without an axiom or evidence, the count is n! times the sum over |c| = n (Beame, Van den Broeck,
// Gribkoff and Suciu, 2015). The cells are multiplied in one after another, and cells that no
// remaining cell can tell apart merge into one axis. engine/series/join_plan.hpp chooses the order,
// and engine/series/joins.hpp has the details. plan/assembly.hpp then takes the components apart,
// if an axiom asks for them.
//
// Cost: a join of tables with k and l axes takes O(n^(k + l)) ring operations for n elements, and
// less where transforms apply.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/engine/series/joins.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct JoinsRoute {
  static constexpr std::string_view name = "joins";

  JoinPlan joins;

  static void offer(const Plan& unrouted, Offers& offers) {
    if (!unrouted.is_plain() || !unrouted.rules.starts_from_all_structures()) return;
    Plan plan = unrouted;
    const Layout* target = nullptr;
    if (plan.rules.needs_series()) {
      set_axes(plan, offers.pool(), Yields::fine_series);
      target = &(plan.rules.is_directed() ? plan.fine : plan.coarse).layout;
    }
    const JoinPlanner planner(plan.graph, offers.pool(),
                              offers.pairs(plan, plan.rules.inner_arcs()), target);
    const auto add = [&](JoinPlan joins) {
      const std::string text = describe(joins);
      const Cost cost = joins.cost;
      offers.add(plan, JoinsRoute{std::move(joins)}, text, cost);
    };
    add(planner.plan());
    // Under a route seed, a random order of the joins is offered too, for testing.
    if (Lottery& lottery = offers.planning().lottery) add(planner.drawn_plan(lottery));
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    const Plan& plan = assembly.plan();
    return assembly.from_all_structures(
        plan.rules.needs_series()
            ? JoinEngine<R>(joins, assembly.numbers(), assembly.values()).run()
            : joined_totals(joins, assembly.numbers(), assembly.values(),
                            plan.graph.sizes.count()));
  }

 private:
  /// The text that `explain` shows. It names each cell by the number of its kind.
  static std::string describe(const JoinPlan& joins) {
    constexpr std::size_t most_shown = 16;
    std::string text = "joins of the cells' series";
    if (joins.joins.size() > 1 && joins.cells.size() <= most_shown) {
      std::vector<std::string> tables;
      tables.reserve(joins.cells.size());
      for (const Axis& cell : joins.cells) tables.push_back(fmt::format("{}", cell.kind));
      for (const Join& join : joins.joins) {
        tables.push_back(fmt::format("({} {})", tables[join.left], tables[join.right]));
      }
      text += ", in the order " + tables[joins.root];
    }
    if (joins.uniform.empty()) return text;
    return text + fmt::format(", with {} left to the multinomial theorem", joins.uniform.size());
  }
};

}  // namespace liftcount::detail

// All structures, by joining the cells' series a pair at a time.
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

  static void offer(const Plan& plain, Offers& offers) {
    if (!plain.is_plain() || !plain.rules.starts_from_all_structures()) return;
    Plan plan = plain;
    const Layout* target = nullptr;
    if (plan.rules.needs_series()) {
      set_axes(plan, offers.pool(), Yields::fine_series);
      target = &(plan.rules.is_directed() ? plan.fine : plan.coarse).layout;
    }
    const JoinPlanner planner(plan.graph, offers.pool(), offers.pairs(plan, Arcs::any), target);
    const auto add = [&](JoinPlan joins) {
      const std::string text = describe(joins);
      const Cost cost = joins.cost;
      offers.add(plan, JoinsRoute{std::move(joins)}, text, cost);
    };
    add(planner.plan());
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
  /// With the cells numbered by their kinds.
  static std::string describe(const JoinPlan& joins) {
    constexpr std::size_t most_shown = 16;
    std::string text = "joins of the cells' series";
    if (joins.joins.size() > 1 && joins.cells.size() <= most_shown) {
      std::vector<std::string> tables;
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

// Counting quantifiers by the degree filter, which leaves a cell graph without counters for the
// other routes to count. It applies under all rules, and is mostly the dearest.
#pragma once

#include <cstddef>
#include <string_view>

#include <liftcount/cells/degree_filter.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct DegreeFilterRoute {
  static constexpr std::string_view name = "degree filter";

  static void offer(const Plan& plan, Offers& offers) {
    constexpr double seconds_for_a_pair = 5e-6;
    if (!plan.has_counters) return;
    const DegreeFilter filter(plan.graph, offers.pool(), plan.counters);
    if (!filter.fits()) return;
    offers.add(PlanChoice::later(seconds_for_a_pair * filter.kinds() * filter.kinds(),
                                 [plan, &planning = offers.planning()] {
                                   return planning.all_routes(planning,
                                                              filtered(plan, *planning.pool));
                                 }));
  }

 private:
  static Plan filtered(Plan plan, WeightPool& pool) {
    DegreeFilter filter(plan.graph, pool, plan.counters);
    const Sizes sizes = plan.graph.sizes;
    plan.graph = filter.apply();
    if (!simplify(plan.graph, pool)) plan.graph = zero_graph(sizes);
    plan.has_counters = false;
    plan.route_text += "degree filter; ";
    const RarePairs rare = rare_pairs(plan, pool);
    plan.markers.push_back(make_marker(plan.graph, pool, symbol::excess, rare,
                                       [](std::size_t /*n*/) { return set_of(exactly(0)); }));
    const std::size_t turns =
        checked_degree(degree_bound(plan.graph, pool, symbol::root_of_unity, rare, sizes.last));
    if (turns > 0) {
      plan.markers.push_back(
          {.symbol = symbol::root_of_unity, .degree = turns, .period = filter.period()});
    }
    return plan;
  }

  static CellGraph zero_graph(Sizes sizes) {
    return {sizes,
            {{sizes.last, {{0, WeightPool::zero}}}},
            {1, WeightPool::one},
            {"no element"},
            {{WeightPool::zero, 1}}};
  }
};

}  // namespace liftcount::detail

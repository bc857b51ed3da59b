// The route that removes counting quantifiers by the degree filter. It counts nothing itself, but
// offers a cell graph without counters to all the other routes.
//
// It applies to every plan with counters, under any axiom, unless the new graph has too many cells.
// It is usually the most expensive route. If an element has d witnesses, the k-th finite difference
//
//     sum over t = 0..k of (-1)^(k-t) t^d / (t! (k-t)!)
//
// is 0 for d < k and 1 for d = k. So for "exactly k", a tested cell becomes one cell for each t,
// whose witnesses each weigh t z. With z^k divided out for each tested element, one with d > k
// witnesses leaves a positive power of the new marker z. So the count is the constant term in z.
// The test "r mod m" takes a similar sum over the m-th roots of unity. The details are in
// cells/degree_filter.hpp.
//
// Cost: each test replaces a cell by k + 1 or by m cells, and the other routes' exponents of n grow
// with the number of cells. The chosen route then runs once for each point of z.
#pragma once

#include <cstddef>
#include <string_view>

#include <liftcount/cells/degree_filter.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct DegreeFilterRoute {
  static constexpr std::string_view name = "degree filter";

  static void offer(const Plan& plan, Offers& offers) {
    constexpr double seconds_per_pair_weight = 5e-6;
    if (!plan.has_counters) return;
    const DegreeFilter filter(plan.graph, offers.pool(), plan.counters);
    if (!filter.fits()) return;
    offers.add(PlanChoice::later(seconds_per_pair_weight * filter.kinds() * filter.kinds(),
                                 [plan, &planning = offers.planning()] {
                                   return planning.all_routes(planning,
                                                              filtered(plan, *planning.pool));
                                 }));
  }

 private:
  /// The plan with the filtered cell graph, and with markers for z and for the root of unity.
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
    const std::size_t root_degree =
        checked_degree(degree_bound(plan.graph, pool, symbol::root_of_unity, rare, sizes.last));
    if (root_degree > 0) {
      plan.markers.push_back(
          {.symbol = symbol::root_of_unity, .degree = root_degree, .period = filter.period()});
    }
    return plan;
  }

  /// A cell graph whose count is 0. It stands in for a graph in which no cell is left for a group.
  static CellGraph zero_graph(Sizes sizes) {
    return {sizes,
            {{sizes.last, {{0, WeightPool::zero}}}},
            {1, WeightPool::one},
            {"no element"},
            {{WeightPool::zero, 1}}};
  }
};

}  // namespace liftcount::detail

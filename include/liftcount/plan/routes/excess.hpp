// Graphs with a fixed number of components and few edges, by their excess over a forest.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/engine/series/excess.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

struct ExcessRoute {
  static constexpr std::string_view name = "excess";

  ExcessPlan connected;

  static void offer(const Plan& plain, Offers& offers) {
    const GraphRules& rules = plain.rules;
    if (!plain.is_plain() || !rules.demands.weak || rules.demands.treelike || rules.is_directed() ||
        !rules.demands.custom.empty() || rules.extra.over_subgraphs) {
      return;
    }
    for (std::size_t m = 0; m < plain.markers.size(); ++m) {
      if (counts_pairs(plain.markers[m], plain.graph, offers.pool())) offer_for(plain, m, offers);
    }
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    return assembly.from_components(assembly.coarsened(
        connected_by_excess(connected, assembly.numbers(), assembly.values()), connected.layout));
  }

 private:
  static void offer_for(Plan plan, std::size_t m, Offers& offers) {
    WeightPool& pool = offers.pool();
    Marker marker = plan.markers[m];
    plan.markers.erase(iterator_at(plan.markers, m));
    const Matrix<WeightId> none = offers.pairs(plan, Arcs::none);
    if (pool.mentions(none, [&](Variable symbol) { return symbol == marker.symbol; })) return;
    PowerRange in_edges;
    for (const WeightId id : distinct(offers.pairs(plan, Arcs::some).entries())) {
      in_edges.add(pool[id], marker.symbol);
    }
    const auto g = static_cast<std::size_t>(in_edges.base());
    if (g == 0) return;

    // k components on n elements have at least n - k edges.
    for (std::size_t k = 0; k < marker.wanted.size(); ++k) {
      const std::size_t n = plan.graph.sizes.first + k;
      marker.wanted[k] =
          lowered(marker.wanted[k], g * (n - std::min(n, plan.rules.demands.weak.value_or(0))));
    }
    plan.truncation = Truncation({marker});
    if (plan.truncation.powers.estimated_size() + static_cast<double>(g) > Tallies::most) return;
    set_axes(plan, pool, Yields::components);
    const ExcessPlan connected = plan_excess(plan.graph, pool, offers.pairs(plan, Arcs::any), none,
                                             marker.symbol, g, plan.truncation.degree());
    offers.add(std::move(plan), ExcessRoute{connected}, "connected graphs by their excess",
               connected.cost);
  }

  /// The exponents that are at least `by`, less that.
  static std::vector<Run> lowered(const std::vector<Run>& runs, std::size_t by) {
    std::vector<Run> result;
    for (const Run& run : runs) {
      if (run.last() < by) continue;
      const std::size_t skipped = run.first < by ? (by - run.first - 1) / run.step + 1 : 0;
      result.push_back({run.first + skipped * run.step - by, run.step, run.count - skipped});
    }
    return result;
  }
};

}  // namespace liftcount::detail

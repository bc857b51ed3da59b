// The route that counts graphs with few edges by their *excess*, the edges beyond a spanning
// forest.
//
// It applies if an axiom fixes the number m of weak components, and a constraint's marker z counts
// the edges. The equation below counts all connected graphs, and knows neither tallies nor
// positions. So the plan must have no counters and no order, and trees, DAGs, strong components and
// colourings are left to other routes. So are custom axioms, Equivalence, Reachable and Tutte's
// expansion over subgraphs.
//
// A connected graph on c elements has at least c - 1 edges. If every edge carries z^g, then
// z^(g (n - m)) divides the whole count. It is divided out, and the wanted powers are lowered to
// match. Only a few powers of z then remain, so z needs no evaluation points. A connected graph
// without its root is a set of components, each with an edge to the root. So the series C of
// connected graphs obeys
//
//     rooted C = (one element) * exp(C with at least one edge to that element),
//
// under the twist `none`, where a rooted graph has one distinguished element. The constant term 1
// of exp gives the graphs on one element, and each larger entry of C follows from smaller ones. The
// details are in engine/series/excess.hpp.
//
// Cost: O(k e^2 n^(2k)) ring operations for n elements on k axes, and e values of the excess.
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

  static void offer(const Plan& unrouted, Offers& offers) {
    const GraphRules& rules = unrouted.rules;
    if (!unrouted.is_plain() || !rules.demands.weak || rules.demands.treelike ||
        rules.is_directed() || !rules.demands.custom.empty() || rules.extra.over_subgraphs ||
        rules.demands.complete || rules.demands.needs_sources_in_components()) {
      return;
    }
    for (std::size_t m = 0; m < unrouted.markers.size(); ++m) {
      if (counts_pairs(unrouted.markers[m], unrouted.graph, offers.pool()))
        offer_for(unrouted, m, offers);
    }
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    return assembly.from_components(assembly.coarsened(
        connected_by_excess(connected, assembly.numbers(), assembly.values()), connected.layout));
  }

 private:
  /// Offers the plan in which plan.markers[m] measures the excess. That marker must occur in the
  /// weight of every edge, and in no weight of a pair without an edge.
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
    const auto edge_power = static_cast<std::size_t>(in_edges.base());
    if (edge_power == 0) return;

    // A graph on n elements has at least n - (number of components) edges.
    for (std::size_t k = 0; k < marker.wanted.size(); ++k) {
      const std::size_t n = plan.graph.sizes.first + k;
      marker.wanted[k] = lowered(
          marker.wanted[k], edge_power * (n - std::min(n, plan.rules.demands.weak.value_or(0))));
    }
    plan.truncation = Truncation({marker});
    if (plan.truncation.powers.estimated_size() + static_cast<double>(edge_power) > Tallies::most)
      return;
    set_axes(plan, pool, Yields::components);
    const ExcessPlan connected = plan_excess(plan.graph, pool, offers.pairs(plan, Arcs::any), none,
                                             marker.symbol, edge_power, plan.truncation.degree());
    offers.add(std::move(plan), ExcessRoute{connected}, "connected graphs by their excess",
               connected.cost);
  }

  /// The runs of the exponents t - by, for each exponent t >= by in `runs`.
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

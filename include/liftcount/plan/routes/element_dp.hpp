// The route that counts by a DP which adds one element at a time. It applies in three cases.
//
//   1. The domain is ordered, and the elements arrive along the order (Tóth and Kuželka, 2023).
//   2. A DAG has counting quantifiers, and the elements arrive in layers with all arcs forward. A
//      layer of k elements weighs -(-1)^k / k!, so that each DAG counts once in the sum over all
//      its layerings. That is Robinson's inclusion and exclusion (1973).
//   3. A constraint's marker can be *held*: its power becomes a part of the state. The marker then
//      needs no evaluation points, and only the powers that can still be wanted make states.
//
// Only case 2 allows an axiom that needs a series. Under an order, the weight of a graph is not a
// product over its components, and products of series would need the powers of a held marker that
// the DP drops. If case 2 also asks for weak components, no marker is held, and all witnesses must
// lie on arcs, so that each component passes its tests by itself.
//
// A state s counts the earlier elements by cell and tally. If F_t(s) is the weight of the
// structures on t elements with that state, then F_0(0) = 1, and
//
//     F_(t+1)(s') = sum of F_t(s) * (the newcomer's weight) * (the weights of its t pairs),
//
// over all s and all choices for the newcomer that lead to s'. So each pair is weighed exactly
// once. The count is the sum of F_n over the states in which all elements pass their tests. The
// elements may arrive from either end, and both DPs are offered if they differ. If a pair's two
// directions are independent, each element is split into a row and a column. The DP is recorded as
// a circuit (plan/recording.hpp), which `run` replays. The details are in
// engine/witnesses/element_dp.hpp.
//
// Cost: O(n^d) states for n elements, if d entries of a state can vary independently up to n. Each
// state takes one term for each choice of the newcomer. Without counters that is one for each cell,
// and with counters their number is polynomial in n.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/engine/witnesses/element_dp.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/recording.hpp>

namespace liftcount::detail {

struct ElementDpRoute {
  static constexpr std::string_view name = "element DP";
  static constexpr double words_per_second = 2.5e7;

  Circuit circuit;

  static void offer(const Plan& unrouted, Offers& offers) {
    const GraphRules& rules = unrouted.rules;
    const bool by_layers =
        unrouted.has_counters && rules.demands.acyclic && !rules.demands.treelike;
    if (rules.needs_series() && !by_layers) return;
    if (unrouted.has_counters && !offers.planning().allows("tallies in orders")) return;
    if (rules.assembles() && !offers.witnesses_lie_on_arcs(unrouted)) return;
    WeightPool& pool = offers.pool();
    std::vector<Marker> held;
    std::vector<Marker> evaluated;
    for (const Marker& marker : unrouted.markers) {
      const bool holds = !rules.assembles() && can_hold(marker, unrouted.graph, pool);
      (holds ? held : evaluated).push_back(marker);
    }
    if (held.empty() && !unrouted.gaps && !by_layers) return;
    Plan plan = unrouted;
    plan.markers = std::move(evaluated);
    if (rules.assembles()) set_axes(plan, pool, Yields::graphs);

    // The elements may arrive from either end, and the two DPs can differ in size.
    Arrivals arrivals = from_last_to_first(plan, by_layers, offers);
    offer_arrivals(plan, arrivals, held, offers);
    const std::vector<Matrix<WeightId>> backward = arrivals.pairs;
    bool differs = false;
    for (std::size_t gap = 0; gap < backward.size(); ++gap) {
      arrivals.pairs[gap] = reversed(backward[gap], pool);
      differs = differs || arrivals.pairs[gap].entries() != backward[gap].entries();
    }
    if (differs) offer_arrivals(plan, arrivals, held, offers);
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    Elements<R> outputs = run_circuit(circuit, assembly.numbers(), assembly.values());
    const Plan& plan = assembly.plan();
    if (!plan.rules.assembles()) return outputs;
    return assembly.from_graphs(assembly.coarsened(std::move(outputs), plan.coarse.layout));
  }

 private:
  /// The arrivals from the last element to the first. A newcomer then precedes the other element of
  /// each of its pairs, which is how the cell graph indexes its pair weights.
  static Arrivals from_last_to_first(const Plan& plan, bool by_layers, Offers& offers) {
    if (by_layers) {
      return {Arrivals::Order::layers,
              {offers.pairs(plan, Arcs::forward), offers.pairs(plan, Arcs::none)}};
    }
    const Matrix<WeightId> any = offers.pairs(plan, Arcs::any);
    if (!plan.gaps) return {Arrivals::Order::fixed, {any}};
    Arrivals arrivals{Arrivals::Order::every, {}, *plan.gaps};
    for (std::size_t gap = 0; gap <= plan.gaps->all().back(); ++gap) {
      arrivals.pairs.push_back(with_power(symbol::gap, gap, any, offers.pool()));
    }
    return arrivals;
  }

  /// Offers the DP for these arrivals. Elements are split into rows and columns where that is
  /// possible, because the split never makes more states.
  static void offer_arrivals(const Plan& plan, Arrivals arrivals, const std::vector<Marker>& held,
                             Offers& offers) {
    if (offers.planning().lottery.decide(true)) {
      arrivals.directions = offers.directions(plan, arrivals.pairs[0]);
    }
    if (const std::optional<Directions>& split = arrivals.directions;
        split && !(offers.pool().mentions(split->factors.first, is_other) &&
                   offers.pool().mentions(split->factors.second, is_other))) {
      arrivals.directions.reset();  // Only one of the two tallies can change after arrival.
    }
    std::string text = describe(arrivals.order);
    if (arrivals.directions) text += ", by rows and columns";
    offer_circuit<ElementDpRoute>(
        offers, plan, text,
        [&pool = offers.pool(), arrivals, held](const Plan& offered, const CellGraph& graph,
                                                bool is_full_size, double word_budget) {
          return ElementDpPlanner(
                     graph, pool, arrivals, offered.counters,
                     is_full_size && offered.rules.assembles() ? &offered.coarse.layout : nullptr,
                     is_full_size ? held : std::vector<Marker>(), word_budget)
              .plan();
        });
  }

  static const char* describe(Arrivals::Order order) {
    if (order == Arrivals::Order::every) return "DP along the order";
    if (order == Arrivals::Order::fixed) return "DP over the elements";
    return "DAGs by a DP over layers";
  }
};

}  // namespace liftcount::detail

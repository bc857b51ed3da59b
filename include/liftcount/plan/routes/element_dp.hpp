// A DP that adds one element at a time: along the order if there is one, by layers for DAGs with
// witnesses, and otherwise to hold constraints in its state. Each marker multiplies the points at
// which a plan is evaluated, but a state needs only the powers that are wanted.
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

  Circuit circuit;

  static void offer(const Plan& marked, Offers& offers) {
    const GraphRules& rules = marked.rules;
    const bool layers = marked.has_counters && rules.demands.acyclic && !rules.demands.treelike;
    if (rules.needs_series() && !layers) return;
    if (marked.has_counters && !offers.planning().allows("tallies in orders")) return;
    if (rules.assembles() && !offers.witnesses_lie_on_arcs(marked)) return;
    WeightPool& pool = offers.pool();
    std::vector<Marker> held;
    std::vector<Marker> others;
    for (const Marker& marker : marked.markers) {
      (!rules.assembles() && can_hold(marker, marked.graph, pool) ? held : others)
          .push_back(marker);
    }
    if (held.empty() && !marked.gaps && !layers) return;
    Plan plan = marked;
    plan.markers = std::move(others);
    if (rules.assembles()) set_axes(plan, pool, Yields::graphs);

    Arrivals arrivals = from_last_to_first(plan, layers, offers);
    add(plan, arrivals, held, offers);
    const std::vector<Matrix<WeightId>> backward = arrivals.pairs;
    bool differs = false;
    for (std::size_t gap = 0; gap < backward.size(); ++gap) {
      arrivals.pairs[gap] = reversed(backward[gap], pool);
      differs = differs || arrivals.pairs[gap].entries() != backward[gap].entries();
    }
    if (differs) add(plan, arrivals, held, offers);
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    Elements<R> outputs = run_circuit(circuit, assembly.numbers(), assembly.values());
    const Plan& plan = assembly.plan();
    if (!plan.rules.assembles()) return outputs;
    return assembly.from_graphs(assembly.coarsened(std::move(outputs), plan.coarse.layout));
  }

 private:
  /// A newcomer is then the earlier element of its pairs, as the graph has them.
  static Arrivals from_last_to_first(const Plan& plan, bool layers, Offers& offers) {
    if (layers) {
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

  /// Rows and columns never make more states than whole elements.
  static void add(const Plan& plan, Arrivals arrivals, const std::vector<Marker>& held,
                  Offers& offers) {
    if (offers.planning().lottery.decide(true)) {
      arrivals.directions = offers.directions(plan, arrivals.pairs[0]);
    }
    if (const std::optional<Directions>& split = arrivals.directions;
        split && !(offers.pool().mentions(split->factors.first, is_other) &&
                   offers.pool().mentions(split->factors.second, is_other))) {
      arrivals.directions.reset();  // Only one of the two can still change.
    }
    std::string text = arrivals.order == Arrivals::Order::every   ? "DP along the order"
                       : arrivals.order == Arrivals::Order::fixed ? "DP over the elements"
                                                                  : "DAGs by a DP over layers";
    if (arrivals.directions) text += ", by rows and columns";
    offer_circuit<ElementDpRoute>(
        offers, plan, text,
        [&pool = offers.pool(), arrivals, held](const Plan& own, const CellGraph& graph, bool whole,
                                                double words) {
          return ElementDpPlanner(graph, pool, arrivals, own.counters,
                                  whole && own.rules.assembles() ? &own.coarse.layout : nullptr,
                                  whole ? held : std::vector<Marker>(), words)
              .plan();
        });
  }
};

}  // namespace liftcount::detail

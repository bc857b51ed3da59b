// DAGs and strongly connected graphs by peeling, from the end that leaves fewer axes. It takes
// witnesses on the arcs of one direction.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/engine/series/robinson.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

struct PeelingRoute {
  static constexpr std::string_view name = "peeling";

  PeelingPlan peeling;

  static void offer(const Plan& counted, Offers& offers) {
    const Demands& demands = counted.rules.demands;
    const bool strong = demands.strong == 1 && offers.planning().setting.may_divide;
    if (!strong && (!demands.acyclic || demands.treelike)) return;
    if (!offers.witnesses_lie_on_arcs(counted)) return;
    WeightPool& pool = offers.pool();
    const Matrix<WeightId> none = offers.pairs(counted, Arcs::none);
    const Matrix<WeightId> out = offers.pairs(counted, Arcs::forward);
    const Matrix<WeightId> in = reversed(out, pool);
    // Each of a pair's two arcs must then have its own factor, beside the weight of no arc.
    if (strong && (contains(none.entries(), WeightPool::zero) ||
                   pool.mul(offers.pairs(counted, Arcs::any), none).entries() !=
                       pool.mul(out, in).entries())) {
      return;
    }
    Plan plan = counted;
    set_axes(plan, pool, Yields::graphs);
    for (const bool picks_in : {true, false}) {
      const Matrix<WeightId>& picks = picks_in ? in : out;
      if (pool.mentions(picks, is_other)) continue;
      const auto add = [&](const std::optional<PeelingPlan>& peeling, std::string_view text) {
        if (peeling) offers.add(plan, PeelingRoute{*peeling}, text, peeling->cost);
      };
      if (strong) {
        add(plan_peeling(plan.graph, pool, plan.counters, pool.quotient(picks, none), none),
            "strong components by peeling off closed ones");
        continue;
      }
      const std::string text =
          picks_in ? "DAGs by peeling off sinks" : "DAGs by peeling off sources";
      add(plan_peeling(plan.graph, pool, plan.counters, picks, none), text);
      if (const std::vector<bool> ends = never_picked(picks, none); contains(ends, true)) {
        add(plan_peeling(plan.graph, pool, plan.counters, picks, none, ends,
                         plan.rules.assembles() ? 0 : plan.graph.sizes.first),
            text + ", first those that must be such");
      }
    }
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    const bool acyclic = assembly.plan().rules.demands.acyclic;
    Series<R> own = (acyclic ? peeled_dags<R> : peeled_components<R>)(peeling, assembly.numbers(),
                                                                      assembly.values());
    const Series<R> series = assembly.coarsened(std::move(terms_of(own)), peeling.layout);
    return acyclic ? assembly.from_graphs(series)
                   : assembly.from_components(strong_graphs(series, assembly.apart()));
  }
};

}  // namespace liftcount::detail

// The route that counts DAGs and strongly connected digraphs by peeling, which is Robinson's
// recurrence (1973).
//
// It applies to DAGs, unless an axiom makes them forests. It also applies to one strong component,
// if the ring may divide and the two arcs of a pair are independent, since each arc is then weighed
// by itself, relative to `none`. An element picks all its incoming arcs, or all its outgoing arcs,
// at once. So counting quantifiers are allowed if the witnesses lie on the arcs of that one
// direction.
//
// Every DAG but the empty one has a sink. By inclusion and exclusion over sets of sinks, the series
// G of DAGs has G[0] = 1, and for each other configuration c,
//
//     0 = the sum over a + b = c of G[a] N[b] product over j of (-p_j(a))^b_j.
//
// Here b is the configuration of the chosen sinks, N is the series of the structures without arcs,
// and p_j(a) weighs one sink on axis j with its choices of parents in a. Strong components that no
// arc leaves give a similar sum for exp(-S), where S is the series of the strongly connected
// digraphs, and `run` takes its log. Sources can be peeled as well and may need fewer axes, so both
// directions are offered. Kinds that no element can pick are sinks in every DAG, so a further offer
// leaves them out of the recurrence, and adds them in one more pass. The details are in
// engine/series/robinson.hpp.
//
// Cost: O(n^(2k)) ring operations for n elements on k axes.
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

  static void offer(const Plan& unrouted, Offers& offers) {
    const Demands& demands = unrouted.rules.demands;
    const bool strong = demands.strong == 1 && offers.planning().setting.may_divide;
    if (!strong && (!demands.acyclic || demands.treelike)) return;
    if (!offers.witnesses_lie_on_arcs(unrouted)) return;
    WeightPool& pool = offers.pool();
    const Matrix<WeightId> none = offers.pairs(unrouted, Arcs::none);
    const Matrix<WeightId> out = offers.pairs(unrouted, Arcs::forward);
    const Matrix<WeightId> in = reversed(out, pool);
    // For strong components, a pair's two arcs must be independent:
    //     any / none = (out / none) * (in / none).
    if (strong && (contains(none.entries(), WeightPool::zero) ||
                   pool.mul(offers.pairs(unrouted, Arcs::any), none).entries() !=
                       pool.mul(out, in).entries())) {
      return;
    }
    Plan plan = unrouted;
    set_axes(plan, pool, Yields::graphs);
    for (const bool picks_in : {true, false}) {
      const Matrix<WeightId>& picks = picks_in ? in : out;
      // An arc may be a witness only for the element that picks it.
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
    Series<R> peeled =
        (acyclic ? peeled_dags<R> : peeled_components<R>)(peeling, assembly.numbers(),
                                                          assembly.values());
    const Series<R> series = assembly.coarsened(std::move(terms_of(peeled)), peeling.layout);
    return acyclic ? assembly.from_graphs(series)
                   : assembly.from_components(strong_graphs(series, assembly.apart()));
  }
};

}  // namespace liftcount::detail

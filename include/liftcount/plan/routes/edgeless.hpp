// The route that counts DAGs and strict colourings from I = all(w, none), the series of the
// structures without arcs. Here w are the cells' weights, and `none` weighs a pair without an arc.
//
// It applies to strict colourings, and to DAGs unless an axiom makes them forests. The plan must
// have no counters and no order, since a twist sees only the cells of a pair, and neither tallies
// nor positions.
//
// Any set of a DAG's sinks has no arcs inside it, and all its other arcs point into it. Inclusion
// and exclusion over these sets (Robinson, 1973) gives
//
//     the series of DAGs = 1 / all(-w, none),  under the twist `forward`.
//
// In a strict colouring, no colour class holds an arc and all arcs go forward between the classes.
// So x colours give I^x under `forward`. This file computes only I. plan/assembly.hpp takes the
// inverse or the power, and series/twist.hpp has the details.
//
// Cost: for n elements on k axes, I has O(n^k) entries. An inverse or a product takes O(n^(2k))
// ring operations, and less where transforms apply.
#pragma once

#include <string_view>
#include <utility>

#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct EdgelessRoute {
  static constexpr std::string_view name = "edgeless series";

  static void offer(const Plan& unrouted, Offers& offers) {
    const GraphRules& rules = unrouted.rules;
    if (!unrouted.is_plain() || rules.demands.treelike || rules.starts_from_all_structures())
      return;
    Plan plan = unrouted;
    set_axes(plan, offers.pool(), Yields::fine_series);
    // The cost is left empty, since the work is in the assembly.
    offers.add(std::move(plan), EdgelessRoute(), "the edgeless series", {});
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    const Plan& plan = assembly.plan();
    const bool acyclic = plan.rules.demands.acyclic;
    Elements<R> w = assembly.values()(plan.fine.layout.weights());
    for (Element<R>& weight : w) {
      if (acyclic) weight = negate(assembly.ring(), weight);
    }
    Series<R> edgeless = structures(assembly.numbers(), plan.fine.layout.shape(), w,
                                    assembly.values()(plan.fine.none));
    return assembly.from_edgeless(std::move(terms_of(edgeless)));
  }
};

}  // namespace liftcount::detail

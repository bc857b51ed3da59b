// DAGs and strict colourings, from the series of the structures that have no arcs.
#pragma once

#include <string_view>
#include <utility>

#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct EdgelessRoute {
  static constexpr std::string_view name = "edgeless series";

  static void offer(const Plan& plain, Offers& offers) {
    const GraphRules& rules = plain.rules;
    if (!plain.is_plain() || rules.demands.treelike || rules.starts_from_all_structures()) return;
    Plan plan = plain;
    set_axes(plan, offers.pool(), Yields::fine_series);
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

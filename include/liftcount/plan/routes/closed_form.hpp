// Counting quantifiers in closed form, where each element's witnesses are independent of all other
// elements'.
#pragma once

#include <optional>
#include <string_view>

#include <liftcount/engine/witnesses/closed_form.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct ClosedFormRoute {
  static constexpr std::string_view name = "closed form";

  ClosedFormPlan form;

  static void offer(const Plan& counted, Offers& offers) {
    if (!counted.has_counters || !offers.planning().setting.may_divide) return;
    const std::optional<Plan> plan = offers.for_all_structures(counted);
    if (!plan) return;
    if (const auto form = plan_closed_form(
            plan->graph, offers.pool(), offers.pairs(*plan, Arcs::any), plan->counters,
            plan->rules.assembles() ? &plan->coarse.layout : nullptr)) {
      offers.add(*plan, ClosedFormRoute{*form}, "independent witnesses, in closed form",
                 form->cost);
    }
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    ClosedFormEngine<R> engine(form, assembly.numbers(), assembly.values());
    if (!assembly.plan().rules.assembles())
      return engine.totals(assembly.plan().graph.sizes.count());
    return assembly.from_graphs(assembly.coarsened(terms_of(engine.series()), form.layout));
  }
};

}  // namespace liftcount::detail

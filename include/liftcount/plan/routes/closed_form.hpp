// The route that counts with counting quantifiers in closed form.
//
// It applies if each element's witnesses are independent of all other elements' witnesses, as for a
// function, and if the ring may divide by weights, which splitting a pair weight into a factor for
// each element needs. The domain must be unordered, since the formula knows no positions. An axiom
// may only ask for weak components, which plan/assembly.hpp finds by a log. All witnesses must then
// lie on the arcs of its relation, so that each component passes its tests by itself.
//
// Every element picks its witnesses by itself, so the series has at the configuration c the entry
//
//     product over i of W_i(c)^c_i / c_i!,  times the pairs' factors that mark no witness.
//
// Here W_i(c) is the weight of one element of cell i with all its choices of witnesses that pass
// its tests. For functions without fixed points, W = n - 1. The details are in
// engine/witnesses/closed_form.hpp. Without an axiom, a second offer holds the markers of unary
// predicates, and adds each entry to its bin (cells/binning.hpp).
//
// Cost: for n elements on k axes, O(n^(k - 1)) such entries for one total, and O(n^k) if an axiom
// needs the whole series. Each entry takes one W_i for each cell, and at most O(k^2 log n) more
// multiplications.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include <liftcount/engine/witnesses/closed_form.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/binned.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct ClosedFormRoute {
  static constexpr std::string_view name = "closed form";

  ClosedFormPlan form;
  std::optional<Binning> binning = {};  // Set if markers are held.

  static void offer(const Plan& unrouted, Offers& offers) {
    if (!unrouted.has_counters || !offers.planning().setting.may_divide) return;
    const std::optional<Plan> plan = offers.for_all_structures(unrouted);
    if (!plan) return;
    if (const auto form = plan_closed_form(
            plan->graph, offers.pool(), offers.pairs(*plan, plan->rules.inner_arcs()),
            plan->counters, plan->rules.assembles() ? &plan->coarse.layout : nullptr)) {
      offers.add(*plan, ClosedFormRoute{*form}, text, form->cost);
      if (is_one_total(*plan)) offer_with_bins(*plan, offers);
    }
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    ClosedFormEngine<R> engine(form, assembly.numbers(), assembly.values());
    if (binning) return by_bins(*binning, engine, assembly);
    if (!assembly.plan().rules.assembles())
      return engine.totals(assembly.plan().graph.sizes.count());
    return assembly.from_graphs(assembly.coarsened(terms_of(engine.series()), form.layout));
  }

 private:
  static constexpr std::string_view text = "independent witnesses, in closed form";

  static void offer_with_bins(const Plan& unbinned, Offers& offers) {
    const auto binned_plan = binned(unbinned, true, offers);
    if (!binned_plan) return;
    const auto& [plan, held] = *binned_plan;
    if (const auto form = plan_closed_form(held.graph, offers.pool(), held.graph.pairs,
                                           plan.counters, nullptr, held.classes)) {
      const double terms = form->layout.full_configurations(plan.graph.sizes);
      offers.add(plan, ClosedFormRoute{*form, held}, text,
                 form->cost + Cost{products_for_bins(held, terms) * Cost::product, terms});
    }
  }

  template <Ring R>
  Elements<R> by_bins(const Binning& held, ClosedFormEngine<R>& engine,
                      Assembly<R>& assembly) const {
    Bins<R> bins(held, assembly.numbers(), [&](WeightId id) { return assembly.values()(id); });
    std::vector<std::size_t> totals;
    engine.for_each_full([&](Configuration c, const Element<R>& entry) {
      totals.assign(held.of_element.size(), 0);
      for (const auto [axis, count] : c)
        totals[held.classes[form.layout.axes()[axis].kind]] += count;
      bins.add(totals, entry);
    });
    return bins.outputs();
  }
};

}  // namespace liftcount::detail

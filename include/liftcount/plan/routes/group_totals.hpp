// The route that multiplies the groups of evidence into a table of the kinds' totals, and weighs
// the pairs afterwards.
//
// It applies to one size of a sentence without axioms, counters or an order, if there are several
// groups. A walk (walk.hpp) has a term for each configuration of each group. But the pairs' weight
// depends only on the total c_i of each kind i, so the count is
//
//     sum over c of  E[c] * prod over i <= j of r_ij^(their pairs),
//
// where E[c] adds up the ways in which the groups reach those totals. The details are in
// engine/configurations/group_totals.hpp. One offer evaluates the markers at points, and a second
// holds them (cells/binning.hpp). A rounded answer takes two-word numbers where it can.
//
// Cost: O(n^k) ring operations and O(n^(k - 1)) memory for k kinds, however many groups there are.
#pragma once

#include <concepts>
#include <string_view>
#include <utility>

#include <liftcount/engine/configurations/group_totals.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/binned.hpp>

namespace liftcount::detail {

struct GroupTotalsRoute {
  static constexpr std::string_view name = "group totals";

  TotalsPlan totals;
  bool tries_two_words;

  static void offer(const Plan& unrouted, Offers& offers) {
    constexpr std::size_t most_kinds = 256;
    if (unrouted.has_counters || !is_one_total(unrouted) || unrouted.graph.groups.size() == 1 ||
        unrouted.graph.pairs.size() > most_kinds) {
      return;
    }
    for (const bool holds : {false, true}) {
      auto binned_plan = binned(unrouted, holds, offers);
      if (!binned_plan) continue;
      const bool two_words = planned_accuracy(binned_plan->second, offers.planning()).has_value();
      GroupTotalsRoute route{plan_totals(std::move(binned_plan->second)), two_words};
      const Cost cost = cost_of(route.work(), offers.planning().setting, two_words);
      offers.add(std::move(binned_plan->first), std::move(route),
                 two_words ? "the groups' totals, in two-word numbers" : "the groups' totals",
                 cost);
    }
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    if constexpr (std::same_as<R, BallRing>) {
      const auto sum = [&](const Arithmetic<TwoWordRing>& numbers, const TwoWordValues& values) {
        return GroupTotals<TwoWordRing>(totals, numbers, values).run();
      };
      if (tries_two_words) {
        if (auto outputs = in_two_words(totals.binning, assembly.numbers(), assembly.values(), sum))
          return *std::move(outputs);
      }
    }
    const auto value_of = [&](WeightId id) { return assembly.values()(id); };
    return GroupTotals<R>(totals, assembly.numbers(), value_of).run();
  }

 private:
  [[nodiscard]] SumWork work() const {
    const CellGraph& graph = totals.binning.graph;
    const auto kinds = static_cast<double>(graph.pairs.size());
    // Each distinct pair weight has a table of about 2 n of its powers.
    const auto powers =
        static_cast<double>(2 * graph.sizes.last * distinct(graph.pairs.entries()).size());
    return {.shared = totals.table_products,
            .alone = powers + 10 * totals.entries + totals.terms * kinds * (kinds + 2) +
                     products_for_bins(totals.binning, totals.terms),
            .elements = 2 * totals.entries + powers +
                        4 * static_cast<double>(totals.binning.highest_power())};
  }
};

}  // namespace liftcount::detail

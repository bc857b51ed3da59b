// The route that walks the sum over configurations directly. Markov logic mostly takes it.
//
// It applies to one size of a sentence without axioms, counters or an order, so that the count is
//
//     sum over configurations c of  prod w_i^c_i / c_i!  *  prod over i <= j of r_ij^(their pairs),
//
// times the factorials of the groups' sizes. The ring must be able to divide by pair weights. One
// offer evaluates the markers at points, and a second holds them (cells/binning.hpp).
//
// An exact ring takes all terms (engine/configurations/walk.hpp). A rounded answer takes only those
// that matter (boxes.hpp there), in two-word numbers where it can (plan/binned.hpp). The estimate
// then looks for those terms too, with larger boxes, in a few of the splits.
//
// Cost: at most O(n^(k - 1)) terms for one group of k cells, and the product of such numbers for
// several groups. A group whose evidence leaves it one cell adds no terms.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/engine/configurations/rounded_walk.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/binned.hpp>

namespace liftcount::detail {

struct WalkRoute {
  static constexpr std::string_view name = "walk";

  WalkPlan walk;
  std::optional<std::size_t> two_word_bits = {};  // The accuracy, if two-word numbers are tried.
  double small_box = 4096;                        // See CoverGoal.

  static void offer(const Plan& unrouted, Offers& offers) {
    constexpr std::size_t most_axes = 64;
    Planning& planning = offers.planning();
    if (unrouted.has_counters || !is_one_total(unrouted) || !planning.setting.may_divide) return;
    for (const bool holds : {false, true}) {
      auto binned_plan = binned(unrouted, holds, offers);
      if (!binned_plan) continue;
      std::optional<WalkPlan> walk = plan_walk(std::move(binned_plan->second));
      if (!walk || walk->axes.size() > most_axes) continue;
      WalkRoute route{*std::move(walk)};
      route.two_word_bits = planned_accuracy(route.walk.binning, planning);
      // Under a route seed the boxes may be tiny, so that small tests drop some.
      if (planning.lottery.decide(false)) route.small_box = 2;
      offers.add(route.leaf(std::move(binned_plan->first), planning));
    }
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    const auto value_of = [&](WeightId id) { return assembly.values()(id); };
    if constexpr (std::same_as<R, BallRing>) {
      if (two_word_bits) {
        const auto sum = [&](const Arithmetic<TwoWordRing>& numbers, const TwoWordValues& values) {
          const CoverFinder finder(walk, numbers, values);
          return rounded_walk<TwoWordRing>(finder.walk(), finder, goal(*two_word_bits), numbers,
                                           values);
        };
        if (auto outputs = in_two_words(walk.binning, assembly.numbers(), assembly.values(), sum))
          return *std::move(outputs);
      }
      const Arithmetic<TwoWordRing> bounds({}, size(), assembly.numbers().stop());
      const CoverFinder finder(walk, bounds, TwoWordValues::above(walk.binning, assembly.values()));
      return rounded_walk<R>(Walk<R>(walk, assembly.numbers(), value_of), finder,
                             goal(assembly.ring().one().precision()), assembly.numbers(), value_of);
    } else {
      return whole_walk<R>(walk, assembly.numbers(), value_of);
    }
  }

 private:
  /// The numbers of splits and of terms that a walk takes.
  struct Extent {
    double splits;
    double terms;
    bool is_upper_bound = false;
  };

  [[nodiscard]] std::size_t size() const { return walk.binning.graph.sizes.last; }
  [[nodiscard]] CoverGoal goal(std::size_t accuracy, std::size_t most_boxes = 1 << 18) const {
    return {accuracy, most_boxes, small_box};
  }

  /// The offer. A long walk gets a further step of planning, which finds how much of it is needed.
  PlanChoice leaf(Plan plan, Planning& planning) const {
    constexpr double short_walk = 1e5;
    // Listing the splits takes a step for each split and each two bin classes.
    const auto classes = static_cast<double>(walk.binning.of_element.size());
    const double most_listed_splits = 1e7 / (10 + classes * classes);
    constexpr double seconds_to_look = 0.005;
    Extent all{walk.splits.estimated_size(), 1};
    for (const Group& group : walk.binning.graph.groups) {
      all.terms =
          std::min(all.terms * simplex_size(group.cells.size() - 1, group.size), size_estimate_cap);
    }
    const std::vector<Marker>& held = walk.binning.held;
    const bool drops_terms = planning.setting.reals && !walk.axes.empty();
    const bool drops_splits = !held.empty() && !held.back().is_kept();
    all.is_upper_bound = all.terms > short_walk && (drops_terms || drops_splits);
    if (!all.is_upper_bound || all.splits > most_listed_splits) {
      return leaf(std::move(plan), all, planning);
    }
    return PlanChoice::later(seconds_to_look, [route = *this, plan = std::move(plan), &planning] {
      return route.leaf(plan, route.needed_extent(plan, planning), planning);
    });
  }

  /// Extrapolates from a few of the needed splits. Terms can be dropped only if the weights' values
  /// are known, which they are not while markers take points.
  Extent needed_extent(const Plan& plan, Planning& planning) const {
    constexpr std::size_t samples = 8;
    constexpr std::size_t most_boxes = 8192;
    const std::vector<Split> splits = walk.needed_splits();
    const std::size_t taken = std::min(splits.size(), samples);
    const std::optional<Reals>& reals = planning.setting.reals;
    Extent extent{static_cast<double>(splits.size()), 0, reals && !plan.markers.empty()};
    const auto add_samples = [&](FunctionRef<double(const Split&)> terms_of) {
      for (std::size_t k = 0; k < taken; ++k) {
        extent.terms += terms_of(splits[(2 * k + 1) * splits.size() / (2 * taken)]) *
                        extent.splits / static_cast<double>(taken);
      }
    };
    try {
      if (reals && plan.markers.empty()) {
        PlannedValues values(*reals, *planning.pool);
        const Arithmetic<TwoWordRing> numbers({}, size(), planning.resources->stop());
        const CoverFinder finder(walk, numbers, TwoWordValues::above(walk.binning, *values));
        const CoverGoal coarse =
            goal(two_word_bits.value_or(reals->one.precision()), most_boxes / (taken + 1));
        add_samples([&](const Split& split) { return finder.cover(split, coarse, 1).terms; });
        return extent;
      }
    } catch (const NotInvertible&) {
      extent.is_upper_bound = true;  // The run will fail in the same way, and be planned again.
    }
    add_samples([&](const Split& split) { return terms_in(walk, walk.whole_box(split), split); });
    return extent;
  }

  PlanChoice leaf(Plan plan, const Extent& extent, Planning& planning) const {
    // These are numbers of products.
    constexpr double for_a_term = 2.5;
    constexpr double for_a_line = 12;
    constexpr double for_an_inverse = 100;
    const auto n = static_cast<double>(size());
    const auto axes = static_cast<double>(walk.axes.size());
    const auto shares = static_cast<double>(walk.shares.size());
    const double line_length = std::pow(extent.terms / (extent.splits + 1) + 1, 1 / (axes + 1));
    const double for_a_split = 60 + 1.5 * std::log2(n + 2) * shares * (shares + axes + 1);
    const SumWork work{.shared = extent.terms * (for_a_term + for_a_line / line_length) +
                                 extent.splits * for_a_split,
                       .alone = (axes + shares) * (3 * n + for_an_inverse * axes) +
                                products_for_bins(walk.binning, extent.splits),
                       .elements = (axes + shares) * n + 8 * extent.splits +
                                   4 * static_cast<double>(walk.binning.highest_power())};
    std::string text = "walk over the configurations";
    if (two_word_bits) text += ", in two-word numbers";
    if (extent.is_upper_bound) text += "; the estimate is an upper bound";
    return planning.leaf(routed(std::move(plan), make_route(*this), text,
                                cost_of(work, planning.setting, two_word_bits.has_value())));
  }
};

}  // namespace liftcount::detail

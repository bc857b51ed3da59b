// Constraints that want only low powers of their markers: the series in those are cut off, and the
// markers need no points.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct LowPowersRoute {
  static constexpr std::string_view name = "low powers";

  Layout layout;           // Tells apart what `pairs` does, and all that the plan's axes do.
  Matrix<WeightId> pairs;  // By axis: `any`, or `none` if the rules start from no arcs.

  static void offer(const Plan& plain, Offers& offers) {
    constexpr double most_powers = 1 << 23;
    const GraphRules& rules = plain.rules;
    if (!plain.is_plain() || rules.demands.treelike || !rules.demands.custom.empty()) return;
    if (!offers.planning().setting.may_divide) return;
    WeightPool& pool = offers.pool();
    std::vector<Marker> truncation;
    std::vector<Marker> others;
    for (const Marker& marker : plain.markers) {
      const bool low = counts_pairs(marker, plain.graph, pool) &&
                       offers.planning().lottery.decide(
                           marker.span().value_or(std::pair{0, 0}).second < marker.degree);
      (low ? truncation : others).push_back(marker);
    }
    if (truncation.empty()) return;
    Plan plan = plain;
    plan.markers = std::move(others);
    plan.truncation = Truncation(std::move(truncation));
    if (plan.truncation.powers.estimated_size() > most_powers) return;

    const Matrix<WeightId> pairs =
        offers.pairs(plan, rules.starts_from_all_structures() ? Arcs::any : Arcs::none);
    std::vector<std::size_t> classes = alike_rows(pairs);
    if (rules.needs_series()) {
      if (rules.assembles() && !add_twist(plan.truncation, offers.pairs(plan, Arcs::none), pool))
        return;
      if (rules.is_directed() &&
          !(add_twist(plan.truncation, offers.pairs(plan, Arcs::none), pool) &&
            add_twist(plan.truncation, offers.pairs(plan, Arcs::forward), pool))) {
        return;
      }
      set_axes(plan, pool, Yields::fine_series);
      classes = refined(classes, target_of(plan).classes());
    }
    const Layout layout(plan.graph, pool, classes);
    const LowPowersRoute route{layout, layout.by_axis(pairs)};
    for (const std::vector<WeightId>& weights : {layout.weights(), route.pairs.entries()}) {
      for (const WeightId weight : weights) {
        if (!plan.truncation.add(weight, pool)) return;
      }
    }
    const double configurations = rules.needs_series()
                                      ? layout.shape().estimated_size()
                                      : layout.full_configurations(plan.graph.sizes);
    const auto present = static_cast<double>(std::min(layout.axes().size(), plan.graph.sizes.last));
    const Cost cost = plan.truncation.cost(configurations, present * (present + 3) / 2);
    offers.add(std::move(plan), route, "low powers of the constraints' markers", cost);
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    const Plan& plan = assembly.plan();
    const R& ring = assembly.ring();
    const std::size_t tallies = plan.truncation.powers.size();
    TruncatedPowers<R> powers(plan.truncation, assembly.numbers(), assembly.values());
    const auto structures_on = [&](Configuration c) {
      const bool negated = plan.rules.demands.acyclic && total(c) % 2 == 1;
      Element<R> factor = negated ? negate(ring, ring.one()) : ring.one();
      for (const auto [i, count] : c) {
        factor = ring.mul(factor, assembly.numbers().inverse_factorials()[count]);
        powers.add(layout.axes()[i].weight, count);
      }
      powers.add_within(pairs, c);
      return powers.take(factor);
    };

    if (!plan.rules.needs_series()) {
      Elements<R> sums(plan.graph.sizes.count(), ring.zero());
      const std::vector<std::vector<std::size_t>> wanted = wanted_tallies(plan);
      layout.shape().walk_full(
          sums.size(), [&](std::size_t k, std::size_t /*index*/, Configuration c) {
            const Element<R>* terms = structures_on(c);
            for (std::size_t w = 0; terms != nullptr && w < wanted[k].size(); ++w) {
              sums[k] = ring.add(sums[k], terms[wanted[k][w]]);
            }
          });
      return sums;
    }

    const Shape& target = target_of(plan).shape();
    const std::vector<std::size_t> images = target_of(plan).images_of(layout);
    Elements<R> table(tallies * target.size(), ring.zero());
    std::vector<AxisCount> scratch;
    layout.shape().walk(layout.shape().rooms(), [&](std::size_t /*index*/, Configuration c) {
      const Element<R>* terms = structures_on(c);
      const std::size_t index = target.index_of_image(scratch, c, images);
      for (std::size_t t = 0; terms != nullptr && t < tallies; ++t) {
        add_each(ring, &table[t * target.size() + index], terms + t, 1);
      }
    });
    return plan.rules.starts_from_all_structures() ? assembly.from_all_structures(std::move(table))
                                                   : assembly.from_edgeless(std::move(table));
  }

 private:
  static const Layout& target_of(const Plan& plan) {
    return (plan.rules.is_directed() ? plan.fine : plan.coarse).layout;
  }

  /// False unless the twist's part with the markers can be divided out.
  static bool add_twist(Truncation& truncation, const Matrix<WeightId>& twist, WeightPool& pool) {
    for (std::size_t i = 0; i < twist.size(); ++i) {
      for (std::size_t j = 0; j < twist.size(); ++j) {
        if (!truncation.add(twist(i, j), pool) || !truncation.add(twist(j, i), pool)) return false;
        const Truncation::Parts& parts = truncation.parts.at(twist(i, j));
        if (!parts.lowest.powers().empty() || parts.base != truncation.parts.at(twist(j, i)).base)
          return false;
      }
    }
    return true;
  }

  /// For each size.
  static std::vector<std::vector<std::size_t>> wanted_tallies(const Plan& plan) {
    std::vector<std::vector<std::size_t>> wanted(plan.graph.sizes.count());
    for (std::size_t k = 0; k < wanted.size(); ++k) {
      for (std::size_t tally = 0; tally < plan.truncation.powers.size(); ++tally) {
        if (plan.truncation.wants(k, tally)) wanted[k].push_back(tally);
      }
    }
    return wanted;
  }
};

}  // namespace liftcount::detail

// The route for constraints that allow only few atoms, such as |E| <= 10. Their markers are kept as
// power series that are cut off above the wanted powers, and so need no evaluation points.
//
// It applies if some marker counts pairs and its highest powers are not wanted, and if the ring may
// divide by weights, since each weight is divided by its lowest term. The formula below knows
// neither tallies, positions nor trees, so the plan must have no counters, no order, and no axiom
// for trees or forests. Custom axioms are left to other routes too, and so is Reachable, for which
// some cells must weigh 0.
//
// With cell weights w and pair weights r, the structures on the configuration c weigh
//
//     product over i of (w_i^c_i r_ii^C(c_i, 2) / c_i!) * product over i < j of r_ij^(c_i c_j).
//
// That is a product of powers of short polynomials in the markers, so its coefficients obey a
// linear recurrence (J. C. P. Miller's; the details are in engine/series/truncated_powers.hpp).
// Without an axiom, the wanted coefficients are added up over all c. With an axiom, they form a
// series with further axes for the markers, which is handed to plan/assembly.hpp. For DAGs and
// strict colourings, that is the series of the structures without arcs, as in edgeless.hpp. The
// markers must factor out of the assembly's twists (see plan/truncated_axes.hpp), or there is no
// offer.
//
// Cost: O(n^(k - 1)) configurations for one total on n elements and k axes, and O(n^k) for a
// series. Each takes O(m k^2) ring operations if m monomials in the markers lie below the cut-off
// and the weights have O(1) terms.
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

  /// Two kinds share an axis only if neither `pairs` nor the plan's axes tell them apart.
  Layout layout;
  Matrix<WeightId> pairs;  // By axis: `any`, or `none` if the rules start from no arcs.

  static void offer(const Plan& unrouted, Offers& offers) {
    constexpr double max_monomials = 1 << 23;
    const GraphRules& rules = unrouted.rules;
    if (!unrouted.is_plain() || rules.demands.treelike || !rules.demands.custom.empty()) return;
    if (!offers.planning().setting.may_divide || rules.demands.needs_sources_in_components())
      return;
    WeightPool& pool = offers.pool();
    std::vector<Marker> truncation;
    std::vector<Marker> evaluated;
    for (const Marker& marker : unrouted.markers) {
      const bool low = counts_pairs(marker, unrouted.graph, pool) &&
                       offers.planning().lottery.decide(
                           marker.span().value_or(std::pair{0, 0}).second < marker.degree);
      (low ? truncation : evaluated).push_back(marker);
    }
    if (truncation.empty()) return;
    Plan plan = unrouted;
    plan.markers = std::move(evaluated);
    plan.truncation = Truncation(std::move(truncation));
    if (plan.truncation.powers.estimated_size() > max_monomials) return;

    const Matrix<WeightId> pairs =
        offers.pairs(plan, rules.starts_from_all_structures() ? rules.inner_arcs() : Arcs::none);
    std::vector<std::size_t> classes = alike_rows(pairs);
    if (rules.needs_series()) {
      if (!add_twists(plan, offers)) return;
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
    const auto occupied_axes =
        static_cast<double>(std::min(layout.axes().size(), plan.graph.sizes.last));
    const Cost cost = plan.truncation.cost(configurations, occupied_axes * (occupied_axes + 3) / 2);
    offers.add(std::move(plan), route, "low powers of the constraints' markers", cost);
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    const Plan& plan = assembly.plan();
    const R& ring = assembly.ring();
    const std::size_t monomials = plan.truncation.powers.size();
    TruncatedPowers<R> powers(plan.truncation, assembly.numbers(), assembly.values());
    // The coefficients of the entry for c, or null if all are 0. DAGs need the cell weights negated
    // (see edgeless.hpp).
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
      const std::vector<std::vector<std::size_t>> wanted = wanted_monomials(plan);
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
    Elements<R> table(monomials * target.size(), ring.zero());
    std::vector<AxisCount> scratch;
    layout.shape().walk(layout.shape().rooms(), [&](std::size_t /*index*/, Configuration c) {
      const Element<R>* terms = structures_on(c);
      const std::size_t index = target.index_of_image(scratch, c, images);
      for (std::size_t t = 0; terms != nullptr && t < monomials; ++t) {
        add_each(ring, &table[t * target.size() + index], terms + t, 1);
      }
    });
    return plan.rules.starts_from_all_structures() ? assembly.from_all_structures(std::move(table))
                                                   : assembly.from_edgeless(std::move(table));
  }

 private:
  /// The axes on which the assembly expects the series.
  static const Layout& target_of(const Plan& plan) {
    return (plan.rules.is_directed() ? plan.fine : plan.coarse).layout;
  }

  /// Adds the twists that the assembly uses to the plan's truncation. False if one is unfit.
  static bool add_twists(Plan& plan, Offers& offers) {
    const auto add = [&](Arcs arcs) {
      return add_twist(plan.truncation, offers.pairs(plan, arcs), offers.pool());
    };
    if (plan.rules.assembles() && !add(Arcs::none)) return false;
    return !plan.rules.is_directed() || (add(Arcs::none) && add(Arcs::forward));
  }

  /// Adds a twist's weights to the truncation. False unless the markers can be divided out of the
  /// twist: each weight must have a term without them, and its factor with them must be symmetric.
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

  /// For each size, the indices of the monomials in the markers that the constraints allow.
  static std::vector<std::vector<std::size_t>> wanted_monomials(const Plan& plan) {
    std::vector<std::vector<std::size_t>> wanted(plan.graph.sizes.count());
    for (std::size_t k = 0; k < wanted.size(); ++k) {
      for (std::size_t monomial = 0; monomial < plan.truncation.powers.size(); ++monomial) {
        if (plan.truncation.wants(k, monomial)) wanted[k].push_back(monomial);
      }
    }
    return wanted;
  }
};

}  // namespace liftcount::detail

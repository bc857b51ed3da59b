// Defines what a route is given when it is asked for its offers, and how an offer becomes a leaf of
// the search in choices.hpp. An offer is a plan with a route and an estimated cost. The offers of
// all routes for one cell graph form a `one_of` node, of which the search takes the cheapest.
// `Offers` collects them, and `Planning` holds what all offers of one count share, such as the pool
// and the limits.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/engine/witnesses/pair_factors.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/choices.hpp>
#include <liftcount/plan/planning.hpp>
#include <liftcount/plan/preparation.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

using PlanChoice = Choice<Plan>;

/// The state that all choices of one count share, and point to.
struct Planning {
  const Resources* resources;
  Setting setting;
  std::shared_ptr<WeightPool> pool;
  Lottery lottery;
  /// The choice among all routes for a plan; see routes.hpp.
  PlanChoice (*all_routes)(Planning&, const Plan&);
  double recording_seconds = 0;  // Spent so far, by estimate.

  [[nodiscard]] bool allows(std::string_view route) const {
    return !contains(setting.without, route);
  }

  [[nodiscard]] Estimate estimate(const Plan& plan) const {
    Workload work = plan.workload();
    // The route runs twice for this axiom; see `evaluate`.
    if (plan.rules.demands.needs_sources_in_components()) work.cost = work.cost.times(2);
    return setting.ring ? estimate_in_ring(work, *setting.ring, *resources)
                        : estimate_exact(work, *resources);
  }

  /// Makes a leaf of the plan. `more` estimates the planning that remains, which `step` and
  /// `advance` carry out. If the count is long enough, a step that tightens the plan's bound is put
  /// first.
  PlanChoice leaf(Plan plan, const Estimate& more = {}, PlanningStep step = {},
                  std::function<PlanChoice(PlanChoice&, double)> advance = {}) {
    for (const Marker& marker : plan.markers) {
      if (marker.degree > limits::points) return PlanChoice::failed(too_many_points(marker.degree));
    }
    plan.estimate = estimate(plan);
    PlanChoice choice{.estimate = plan.estimate, .next = step, .advance = std::move(advance)};
    choice.estimate.seconds += more.seconds;
    choice.estimate.bytes += more.bytes;
    // The tight bound (bounds.hpp) is itself a count, and runs without lanes. So it is allowed only
    // a small share of the time that the evaluations will take.
    const double seconds = plan.estimate.evaluating;
    if (plan.bound && step.kind != PlanningStep::Kind::search &&
        lottery.decide(seconds > 1e-3 && seconds < 1e9)) {
      const double work_limit = std::min(1e7 * std::max(seconds, 0.1), 1e7 * time_limit());
      choice.next = {PlanningStep::Kind::search, 0};
      choice.advance = [this, more, step, work_limit, then = std::move(choice.advance)](
                           PlanChoice& current, double /*rival*/) {
        Plan& tightened = current.result.value();
        set_bits(tightened, std::exchange(tightened.bound, {})->tight(work_limit));
        return leaf(std::move(tightened), more, step, then);
      };
    }
    choice.result = std::move(plan);
    return choice;
  }

  [[nodiscard]] double time_limit() const { return resources->options->time_limit; }
};

/// The plan with its route. `cost` is that of one run of the route, without the assembly.
inline Plan routed(Plan plan, Route route, std::string_view text, const Cost& cost) {
  plan.route = std::move(route);
  plan.route_text += text;
  plan.cost = plan.cost + cost + evaluation_overhead(plan.graph.sizes.last, plan.outputs());
  return plan;
}

class Offers {
 public:
  explicit Offers(Planning& planning) : planning_(&planning) {}

  [[nodiscard]] Planning& planning() const { return *planning_; }
  [[nodiscard]] WeightPool& pool() const { return *planning_->pool; }

  /// The plan's pair weights with only these arcs allowed.
  [[nodiscard]] Matrix<WeightId> pairs(const Plan& plan, Arcs arcs) const {
    return allowing(arcs, plan.graph.pairs, pool());
  }

  /// Whether all witnesses lie on the relation's arcs, and so within one component.
  [[nodiscard]] bool witnesses_lie_on_arcs(const Plan& plan) const {
    return !pool().mentions(pairs(plan, Arcs::none), is_witness);
  }

  /// The plan with its axes, for a route that counts all structures that pass their counters'
  /// tests. The result is empty if the domain is ordered. Only weak components can be derived from
  /// such a count, and only if all witnesses lie on arcs. So the result is also empty if the plan
  /// needs anything else.
  [[nodiscard]] std::optional<Plan> for_all_structures(const Plan& counted) const {
    const GraphRules& rules = counted.rules;
    if (counted.gaps || rules.is_directed() || rules.demands.treelike) return std::nullopt;
    if (!rules.assembles()) return counted;
    if (!witnesses_lie_on_arcs(counted)) return std::nullopt;
    Plan plan = counted;
    set_axes(plan, pool(), Yields::graphs);
    return plan;
  }

  /// Splits the pair weights into independent factors for rows and columns, if that is possible and
  /// allowed.
  [[nodiscard]] std::optional<Directions> directions(const Plan& plan,
                                                     const Matrix<WeightId>& pairs) const {
    if (!planning_->setting.may_divide || !planning_->allows("rows and columns"))
      return std::nullopt;
    return split_directions(pairs, tested_counters(plan.graph, pool()), pool());
  }

  void add(PlanChoice choice) { choices_.push_back(std::move(choice)); }

  template <ListedRoute T>
  void add(Plan plan, T route, std::string_view text, const Cost& cost) {
    add(planning_->leaf(routed(std::move(plan), make_route(std::move(route)), text, cost)));
  }

  PlanChoice one_of() && {
    if (choices_.empty()) {
      return PlanChoice::failed(fmt::format(
          "the sentence needs more cells than the limit of {}; their number grows exponentially "
          "with the predicates, counting quantifiers and named elements that interact",
          limits::cells));
    }
    return {.kind = ChoiceKind::one_of, .parts = std::move(choices_)};
  }

 private:
  Planning* planning_;
  std::vector<PlanChoice> choices_;
};

}  // namespace liftcount::detail

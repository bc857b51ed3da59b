// Chooses how to count a sentence's cell graphs. The result is a CountPlan: the cell graphs that
// are to be evaluated, each with its route. All choices give the same count, and the planner seeks
// the one with the least estimated time among those within the limits on time and memory. It works
// a step at a time, so that a caller can let two planners compete. `Depth` says when it stops: once
// the estimate is known, or once the plans can run.
//
// The count is a product of sums of cell graphs, which form the top of the tree that choices.hpp
// searches. Products and sums are both `all_of` nodes there, since either needs all its parts and
// takes the sum of their times. The root is the product, and every `all_of` node below it is a sum.
// A cell graph with cardinality constraints has up to three alternatives:
//
//   - Markers: each constraint's left side is the exponent of a variable.
//   - Cases: a constraint on unary predicates is met by splitting the elements into groups. The
//     count is a sum over those sizes of the groups for which the constraint holds.
//   - Complement: count(constraint holds) = count(all) - count(constraint fails).
//
// Below each alternative, the routes make their offers.
//
// Cost: quadratic in the number of cells for each alternative that the search opens, plus the
// routes' own planning, such as recording a circuit.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/cells/splitting.hpp>
#include <liftcount/plan/routes.hpp>

namespace liftcount::detail {

class Planner {
 public:
  Planner(Sizes sizes, Setting setting, const Resources& resources)
      : sizes_(sizes),
        planning_(std::make_unique<Planning>(Planning{
            &resources, std::move(setting),
            std::make_shared<WeightPool>(planning_deadline(*resources.options)),
            Lottery(resources.route_seed),
            resources.options->engine == Engine::paper ? PaperRoutes::choice : fast_choice})),
        search_(resources, planning_->lottery) {}

  [[nodiscard]] WeightPool& pool() const { return *planning_->pool; }

  /// The most kinds that a cell graph may have.
  [[nodiscard]] std::size_t most_kinds() const {
    constexpr std::size_t if_rough = 64;
    return planning_->setting.is_rough ? if_rough : limits::cells;
  }

  /// Multiplies the answer by the sum of these plans, which have no markers or routes yet.
  void add_factor(std::vector<Plan> terms, const Constraints& constraints) {
    PlanChoice sum{.kind = ChoiceKind::all_of};
    for (Plan& term : terms) {
      sum.parts.push_back(choice_for(*planning_, std::move(term), constraints));
    }
    root_.parts.push_back(std::move(sum));
    adopted_ = false;
  }

  /// Says that the last `conditioning.factors` factors share a predicate.
  void condition(Conditioning conditioning) {
    conditioning.first_factor = root_.parts.size() - conditioning.factors;
    conditionings_.push_back(std::move(conditioning));
  }

  /// The estimate of the best way, including the time already spent on recording. It is too low
  /// until planning ends.
  Estimate estimate() {
    constexpr double most_drawn_seconds = 2;
    if (!std::exchange(adopted_, true)) {
      search_.adopt(root_, std::min(planning_->time_limit() / 2, most_drawn_seconds));
    }
    return root_.estimate + Estimate{.seconds = planning_->recording_seconds};
  }

  /// The estimated seconds, or far more if the best way has failed or needs too much memory.
  double score() { return root_.failure.empty() ? search_.score(estimate()) : forever; }

  /// Takes a step, unless none is left or the count is already known to pass a limit. `rival` is
  /// the score of another way to the same answer.
  bool advance(Depth depth, double rival = forever) {
    if (!search_.is_worth_advancing(root_, estimate())) return false;
    if (root_.next.kind == PlanningStep::Kind::recording && depth == Depth::estimate) return false;
    const std::size_t factor = root_.best;
    search_.advance(root_, rival);
    if (root_.parts[factor].is_empty()) {  // Then the other factors do not matter.
      root_ = {.kind = ChoiceKind::all_of, .parts = {{.kind = ChoiceKind::all_of}}};
      conditionings_.clear();
    }
    return true;
  }

  /// Plans to the given depth. Throws LimitExceeded if no way is found. A finished plan is returned
  /// even if its estimate exceeds the limits.
  CountPlan finish(Depth depth) && {
    while (advance(depth)) {
    }
    CountPlan count_plan{sizes_, planning_->pool, planning_->setting.ring, {}, estimate()};
    count_plan.conditionings = std::move(conditionings_);
    const Resources& resources = *planning_->resources;
    const Estimate quickest = root_.quickest();
    if (count_plan.estimate.seconds > planning_->time_limit() &&
        quickest.seconds <= planning_->time_limit() && quickest.bytes > resources.memory) {
      count_plan.short_of_memory = quickest;
    }
    for (PlanChoice& factor : root_.parts) {
      std::vector<Plan>& plans = count_plan.factors.emplace_back();
      for (PlanChoice* leaf : factor.chosen_leaves()) {
        if (!leaf->result) throw refusal_for(count_plan);
        plans.push_back(*std::move(leaf->result));
      }
    }
    return count_plan;
  }

 private:
  /// The error for a chosen way that has no plan, because it failed or was not worth planning.
  [[nodiscard]] LimitExceeded refusal_for(const CountPlan& count_plan) const {
    if (count_plan.short_of_memory) return memory_refusal(count_plan, *planning_->resources);
    if (!root_.failure.empty()) return LimitExceeded(root_.failure);
    return refusal(count_plan.estimate, *planning_->resources, "at the least, this count");
  }

  /// About what it takes to prepare a plan and collect the routes' offers.
  static double seconds_to_plan(const CellGraph& graph) {
    const auto cells = static_cast<double>(graph.cell_count());
    return 2e-5 * cells + 1e-7 * cells * cells;
  }

  /// All routes, with each constraint as a marker.
  static PlanChoice with_markers(Planning& planning, Plan plan, const Constraints& constraints) {
    const double seconds = seconds_to_plan(plan.graph);
    return PlanChoice::later(
        seconds, [&planning, plan = std::move(plan), restated = constraints]() mutable {
          if (plan.graph.cell_count() > limits::cells) return Offers(planning).one_of();
          count_what_is_missing(plan.graph, *planning.pool, restated, planning.lottery);
          if (!prepare(plan, restated, !planning.setting.ring, *planning.pool, planning.lottery)) {
            return PlanChoice{.kind = ChoiceKind::all_of};
          }
          return planning.all_routes(planning, plan);
        });
  }

  /// Splits each constraint into cases, if it has few. Equations have the fewest cases, so they
  /// come first.
  static PlanChoice by_cases(Planning& planning, Plan plan, const Constraints& constraints) {
    constexpr std::size_t most_cases = 1024;
    const std::size_t n = plan.graph.sizes.last;
    std::vector cases{std::exchange(plan.graph, {})};
    std::vector<Variable> met;
    for (const bool equations : {true, false}) {
      for (const auto& [marker, accepted] : constraints) {
        const IntegerSet set = accepted(n);
        if (equations != (set.low == set.high && !set.complemented)) continue;
        if (!met.empty() && !planning.lottery.decide(true)) continue;
        if (auto finer = split_cases(cases, *planning.pool, marker, set, most_cases)) {
          cases = *std::move(finer);
          met.push_back(marker);
        }
      }
    }
    if (met.empty()) return PlanChoice::failed("no constraint has few cases");
    const Constraints rest = constraints_without(constraints, met);
    plan.route_text += "constraints met by cases; ";
    PlanChoice sum{.kind = ChoiceKind::all_of};
    for (CellGraph& graph : cases) {
      plan.graph = std::move(graph);
      sum.parts.push_back(with_markers(planning, plan, rest));
    }
    return sum;
  }

  /// All structures, less those that break one constraint.
  static PlanChoice by_complement(Planning& planning, Plan plan, Constraints constraints,
                                  Variable marker) {
    plan.route_text += "all, less what breaks a constraint; ";
    PlanChoice sum{.kind = ChoiceKind::all_of};
    const Constraints rest = constraints_without(constraints, {marker});
    Plan all = plan;
    scale_exponents(all.graph, *planning.pool, marker, 0);
    if (simplify(all.graph, *planning.pool)) {
      sum.parts.push_back(choice_for(planning, std::move(all), rest, marker));
    }
    plan.graph.factors.emplace_back(planning.pool->intern(-1), 1);
    constraints[marker] = [before = constraints[marker]](std::size_t n) {
      return before(n).complement();
    };
    sum.parts.push_back(choice_for(planning, std::move(plan), constraints, marker));
    return sum;
  }

  /// The choice among markers, cases and a complement. `settled` is the marker of the constraint
  /// that was last complemented on the way here, or at first a symbol that precedes all markers.
  /// Only a constraint with a later marker may be complemented, so none is complemented twice.
  static PlanChoice choice_for(Planning& planning, Plan plan, const Constraints& constraints,
                               Variable settled = symbol::forth) {
    if (constraints.empty() || planning.resources->options->engine == Engine::paper) {
      return with_markers(planning, std::move(plan), constraints);
    }
    const double seconds = 2 * seconds_to_plan(plan.graph);
    Offers offers(planning);
    offers.add(with_markers(planning, plan, constraints));
    if (plan.graph.sizes.count() == 1 && !plan.gaps && !plan.graph.links &&
        planning.allows("cases")) {
      offers.add(PlanChoice::later(seconds, [&planning, plan, constraints] {
        return by_cases(planning, plan, constraints);
      }));
    }
    for (const auto& [marker, accepted] : constraints) {
      const IntegerSet set = accepted(plan.graph.sizes.last);
      if (marker > settled && (set.complemented || set.high == IntegerSet::unbounded) &&
          is_range_on_pairs(plan.graph, *planning.pool, marker, set) &&
          planning.allows("complement")) {
        offers.add(PlanChoice::later(seconds, [&planning, plan, constraints, name = marker] {
          return by_complement(planning, plan, constraints, name);
        }));
        break;
      }
    }
    return std::move(offers).one_of();
  }

  Sizes sizes_;
  std::unique_ptr<Planning> planning_;
  Search<Plan> search_;
  PlanChoice root_{.kind = ChoiceKind::all_of};
  std::vector<Conditioning> conditionings_;
  bool adopted_ = false;
};

}  // namespace liftcount::detail

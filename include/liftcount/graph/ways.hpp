// Chooses a way to count each part of a graph, and runs the chosen ways within the limits. A way is
// an algorithm with its estimated cost, and a part is a bicomponent or a weak component. The chosen
// way is the one with the least estimated time among those within the limits on time and memory,
// and running it gives the part's polynomial.
//
// The ways to count one part are the leaves of a Choice, and the best-first search of
// plan/choices.hpp plans only the way that looks cheapest. A way that is still to be planned always
// looks as if it were within the limits, so a part is refused (LimitExceeded is thrown) only after
// every way has been tried.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/driver/drivers.hpp>
#include <liftcount/plan/choices.hpp>

namespace liftcount::detail {

/// What the leaf of a way holds.
struct GraphSolver {
  /// Computes the part's polynomial. It is empty unless the way is ready to run.
  std::function<Polynomial<Rational>(const Resources&)> run = {};
  /// What the way's cost grows with, such as "width 12". A refusal names it.
  std::string cause = {};
};

using GraphChoice = Choice<GraphSolver>;

inline GraphChoice ready_way(const Estimate& estimate, GraphSolver solver) {
  return {.estimate = estimate, .result = std::move(solver)};
}

/// A way that does not apply, or that would take at least `least`.
inline GraphChoice abandoned_way(const Estimate& least = {.seconds = forever, .bytes = forever},
                                 std::string cause = {}) {
  GraphChoice way = GraphChoice::failed("this way has been given up", least);
  way.result = GraphSolver{.cause = std::move(cause)};
  return way;
}

/// A way that `plan_it` plans, once no other way is expected to take less than `seconds`.
inline GraphChoice postponed_way(double seconds, const Resources& resources,
                                 std::function<GraphChoice()> plan_it) {
  return GraphChoice::later(std::min(seconds, resources.options->time_limit), std::move(plan_it));
}

/// Plans a way with an effort in proportion to `rival`, the seconds of the best other way. It
/// returns none if it gave up and more effort might help. Once `rival` has reached the time limit,
/// it must return a way.
using BudgetedPlanning = std::function<std::optional<GraphChoice>(double rival)>;

/// A postponed way whose planning gives up when the way looks dearer than its rival. The rival's
/// estimate may still rise, so the way is planned again if that estimate grows fourfold.
inline GraphChoice budgeted_way(double seconds, const std::string& cause,
                                const Resources& resources, BudgetedPlanning plan_it) {
  constexpr double growth = 4;
  constexpr double least_seconds = 1e-6;
  GraphChoice way = postponed_way(seconds, resources, {});
  way.result = GraphSolver{.cause = cause};
  way.advance = [seconds, cause, &resources, plan_it = std::move(plan_it)](GraphChoice& /*leaf*/,
                                                                           double rival) {
    const double budget = std::max({rival, seconds, least_seconds});
    std::optional<GraphChoice> planned = plan_it(budget);
    return planned ? *std::move(planned) : budgeted_way(growth * budget, cause, resources, plan_it);
  };
  return way;
}

/// The seconds that a planned way takes, or `forever` if it has failed or passes a limit.
inline double seconds_of(const GraphChoice& way, const Resources& resources) {
  if (way.failure.empty() && fits(way.estimate, resources)) return way.estimate.seconds;
  return forever;
}

inline void collect_leaves(GraphChoice& choice, std::vector<GraphChoice*>& leaves) {
  if (choice.kind == ChoiceKind::leaf) leaves.push_back(&choice);
  for (GraphChoice& part : choice.parts) collect_leaves(part, leaves);
}

/// The way that the search has chosen for one part of a graph.
struct ChosenWay {
  Estimate estimate;
  GraphSolver solver;  // Its cause names the causes of all the ways.
};

/// The cheapest of these ways. If none is within the limits, it is the quickest, to be refused.
inline ChosenWay cheapest_way(std::vector<GraphChoice> ways, const Resources& resources,
                              Lottery& lottery) {
  constexpr double most_drawn_seconds = 1;
  GraphChoice root{.kind = ChoiceKind::one_of, .parts = std::move(ways)};
  Search<GraphSolver>(resources, lottery).complete(root, most_drawn_seconds);
  const bool is_refused = seconds_of(root, resources) == forever;
  GraphChoice* chosen = root.chosen_leaves()[0];
  std::vector<GraphChoice*> leaves;
  collect_leaves(root, leaves);
  std::string causes;
  for (GraphChoice* leaf : leaves) {
    const std::optional<GraphSolver>& solver = leaf->result;
    // A failed leaf lacks a solver only if its planning threw a refusal.
    if (is_refused && !solver && !leaf->failure.empty()) throw LimitExceeded(leaf->failure);
    if (is_refused && leaf->estimate.seconds < chosen->estimate.seconds) chosen = leaf;
    if (solver && !solver->cause.empty()) causes += (causes.empty() ? "" : " and ") + solver->cause;
  }
  return {chosen->estimate,
          {std::move(chosen->result).value_or(GraphSolver()).run, std::move(causes)}};
}

/// The estimate for a workload whose one marker, if it has any, is kept. `ring` is none for an
/// exact answer.
inline Estimate graph_estimate(const Workload& work, const std::optional<RingCost>& ring,
                               const Resources& resources) {
  Estimate estimate =
      ring ? estimate_in_ring(work, *ring, resources) : estimate_exact(work, resources);
  if (work.kept_powers() > limits::points) estimate.seconds = forever;
  return estimate;
}

/// Computes a workload's exact coefficients from their residues modulo many primes. Progress is
/// reported as if this were all the work of the way.
inline std::vector<Rational> exact_coefficients(const Workload& work, const WeightPool& pool,
                                                Evaluator<LaneRing> evaluator,
                                                const Resources& resources) {
  Progress progress(*resources.options, work.estimate.evaluating + work.estimate.rebuilding);
  return coefficients_by_primes(work, pool, evaluator, resources, progress);
}

/// The sum over k of coefficients[k] times monomial(k).
inline Polynomial<Rational> polynomial_from(std::vector<Rational> coefficients,
                                            FunctionRef<Monomial(std::int64_t)> monomial) {
  std::vector<Polynomial<Rational>::Term> terms;
  for (std::size_t k = 0; k < coefficients.size(); ++k) {
    if (coefficients[k] != 0) terms.push_back({monomial(saturated(k)), std::move(coefficients[k])});
  }
  return Polynomial<Rational>::sum_of(std::move(terms));
}

/// Throws unless all the ways can run, and fit within the limits with this estimate for the whole.
inline void check_ways(const std::vector<ChosenWay>& ways, const Estimate& total,
                       const Resources& resources) {
  // The refusal blames the first way that cannot run, or else the slowest.
  const ChosenWay* dearest = &ways.front();
  for (const ChosenWay& way : ways) {
    if (!dearest->solver.run) break;
    if (!way.solver.run || way.estimate.seconds > dearest->estimate.seconds) dearest = &way;
  }
  const std::string& cause = dearest->solver.cause;
  if (!fits(total, resources)) {
    throw refusal(total, resources,
                  cause.empty()
                      ? "this graph"
                      : fmt::format("the cost grows exponentially with a graph's width or with its "
                                    "twin classes, and a part with {}",
                                    cause),
                  false);
  }
  if (!dearest->solver.run) {
    throw LimitExceeded(fmt::format(
        "this graph has a part with {}, which is past the fixed limits on both", cause));
  }
}

/// The polynomial of each part. Refuses before it runs any way, unless all fit within the limits
/// together with the work that comes `after` them.
inline std::vector<Polynomial<Rational>> run_ways(const std::vector<ChosenWay>& ways,
                                                  const Estimate& after,
                                                  const Resources& resources) {
  if (ways.empty()) return {};
  Estimate total = after;
  for (const ChosenWay& way : ways) total = total + way.estimate;
  check_ways(ways, total, resources);
  std::vector<Polynomial<Rational>> answers;
  double done = 0;
  for (const ChosenWay& way : ways) {
    Options options = *resources.options;
    if (options.progress) {
      options.progress = [&](double part) {
        resources.options->progress((done + part * way.estimate.seconds) / total.seconds);
      };
    }
    Resources for_way = resources;
    for_way.options = &options;
    answers.push_back(way.solver.run(for_way));
    done += way.estimate.seconds;
  }
  if (resources.options->progress) resources.options->progress(1);
  return answers;
}

}  // namespace liftcount::detail

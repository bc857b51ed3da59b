// Choosing a way for each part of a graph, and running them all within the limits.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/driver/drivers.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct Way {
  Estimate estimate = {.seconds = forever, .bytes = forever};
  /// None if the way has been given up. Its estimate is then what it would have taken.
  std::function<Polynomial<Rational>(const Resources&)> run = {};
  /// What the cost grows with, such as "width 12".
  std::string cause = {};
};

/// The seconds that the way takes, or `forever` if it passes a limit.
inline double seconds_of(const Way& way, const Resources& resources) {
  return way.run && fits(way.estimate, resources) ? way.estimate.seconds : forever;
}

/// Keeps the causes of both.
inline Way cheaper(Way a, Way b, const Resources& resources, Lottery& lottery) {
  constexpr double most_drawn_seconds = 1;
  const auto rank = [&](const Way& way) {
    return std::pair(!way.run || !fits(way.estimate, resources), way.estimate.seconds);
  };
  const auto may_be_drawn = [&](const Way& way) {
    return rank(way) < std::pair(false, most_drawn_seconds);
  };
  const bool second =
      may_be_drawn(a) && may_be_drawn(b) ? lottery.decide(rank(b) < rank(a)) : rank(b) < rank(a);
  const std::string causes =
      fmt::format("{}{}{}", a.cause, a.cause.empty() || b.cause.empty() ? "" : " and ", b.cause);
  Way& chosen = second ? b : a;
  chosen.cause = causes;
  return std::move(chosen);
}

/// A count of just this plan, which has its route.
inline CountPlan lone_plan(Plan plan, std::shared_ptr<WeightPool> pool,
                           std::optional<RingCost> ring, const Resources& resources) {
  plan.estimate = ring ? estimate_in_ring(plan, *ring, resources) : estimate_exact(plan, resources);
  if (plan.kept_powers() > limits::points) plan.estimate.seconds = forever;
  CountPlan whole{plan.graph.sizes, std::move(pool), ring, {}, plan.estimate};
  whole.factors.emplace_back().push_back(std::move(plan));
  return whole;
}

inline Way exact_way(CountPlan whole) {
  const Estimate estimate = whole.estimate;
  return {estimate,
          [plan = std::make_shared<const CountPlan>(std::move(whole))](const Resources& resources) {
            return std::move(solve_exactly(*plan, resources)[0]);
          }};
}

/// Refuses before it runs any, unless all fit together with what comes `after`.
inline std::vector<Polynomial<Rational>> run_ways(const std::vector<Way>& ways,
                                                  const Estimate& after,
                                                  const Resources& resources) {
  Estimate all = after;
  const Way* dearest = nullptr;
  for (const Way& way : ways) {
    all = all + way.estimate;
    if (dearest == nullptr ||
        (dearest->run && (!way.run || way.estimate.seconds > dearest->estimate.seconds)))
      dearest = &way;
  }
  if (dearest == nullptr) return {};
  if (!dearest->run && fits(all, resources)) {
    throw LimitExceeded(fmt::format(
        "this graph has a part with {}, which is past the fixed limits on both", dearest->cause));
  }
  if (!fits(all, resources)) {
    throw refusal(
        all, resources,
        dearest->cause.empty()
            ? "this graph"
            : fmt::format("the cost grows exponentially with a graph's width or with its twin "
                          "classes, and a part with {}",
                          dearest->cause),
        false);
  }
  std::vector<Polynomial<Rational>> answers;
  double done = 0;
  for (const Way& way : ways) {
    Options options = *resources.options;
    if (options.progress) {
      options.progress = [&](double part) {
        resources.options->progress((done + part * way.estimate.seconds) / all.seconds);
      };
    }
    Resources own = resources;
    own.options = &options;
    answers.push_back(way.run(own));
    done += way.estimate.seconds;
  }
  if (resources.options->progress) resources.options->progress(1);
  return answers;
}

}  // namespace liftcount::detail

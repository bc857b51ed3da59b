// Counting over a range of sizes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/driver/solver.hpp>
#include <liftcount/support/deadline.hpp>
#include <liftcount/support/lottery.hpp>

namespace liftcount::detail {

/// One plan for all these sizes; none if solving them one by one is expected to be faster, as it
/// is where a route serves a single size only.
template <Native T>
std::optional<CountPlan> shared_plan(const ModelSumOver<T>& over, Sizes sizes,
                                     const Resources& resources) {
  if (sizes.count() == 1 || resources.options->engine == Engine::paper) return std::nullopt;
  constexpr double negligible = 0.05;
  const auto seconds = [&](Sizes planned) { return estimated_seconds(over, planned, resources); };
  const double shared = seconds(sizes);
  if (shared == forever) return std::nullopt;
  if (shared < negligible) {
    if (!Lottery(resources.route_seed, sizes.last).decide(true)) return std::nullopt;
  } else if (shared > seconds({sizes.last, sizes.last}) * static_cast<double>(sizes.count()) / 2) {
    return std::nullopt;
  }
  const auto finished = [&] {
    CountPlan whole = plan_count(over, sizes, resources);
    check_resources(whole, resources);
    return std::optional(std::move(whole));
  };
  return within_limits(finished,
                       [](const LimitExceeded& /*refusal*/) { return std::optional<CountPlan>(); });
}

/// Calls report(n, count) for each size in turn. The sizes share their work in stages that double.
template <Native T>
void count_range(const ModelSumOver<T>& over, Sizes sizes,
                 const std::function<void(std::size_t, const T&)>& report,
                 const Resources& resources) {
  constexpr std::size_t first_stage = 16;
  check_range(Vocabulary(over.formula), sizes.first, sizes.last);
  for (std::size_t n = sizes.first; n <= sizes.last;) {
    Sizes stage{n, n == 0 ? 0 : sizes.last};
    while (stage.last / 2 >= std::max(n, first_stage)) stage.last /= 2;
    const std::optional<CountPlan> whole = shared_plan(over, stage, resources);
    std::vector<Polynomial<T>> answers;
    if (whole) answers = run_count(*whole, over, resources);
    for (; n <= stage.last; ++n) {
      report(n, number_of(whole ? std::move(answers[n - stage.first]) : solve(over, n, resources),
                          over.one));
    }
  }
}

}  // namespace liftcount::detail

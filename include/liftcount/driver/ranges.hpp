// Counts the models of one sentence for each domain size in a range.
//
// A series or a DP for n elements holds the counts for all smaller sizes too, so one plan can serve
// many sizes. But that plan reports nothing until it has finished. The range is therefore cut into
// *stages* whose last sizes double, such as 1..25, 26..50 and 51..100. Each stage takes one shared
// plan, or one plan for each size if that is expected to be faster.
//
// Cost: if a shared plan's time grows at least linearly in n, all stages together take at most
// about twice as long as the last stage.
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

/// One plan for all these sizes. None if it passes a limit, or if solving the sizes one by one is
/// expected to be faster, as where the best route serves only a single size. An average size is
/// taken to cost half as much as the last size.
template <Native T>
std::optional<CountPlan> shared_plan(const ModelSumOver<T>& sum, Sizes sizes,
                                     const Resources& resources) {
  if (sizes.count() == 1 || resources.options->engine == Engine::paper) return std::nullopt;
  constexpr double negligible_seconds = 0.05;
  const auto seconds = [&](Sizes planned) { return estimated_seconds(sum, planned, resources); };
  const double shared_seconds = seconds(sizes);
  if (shared_seconds == forever) return std::nullopt;
  if (shared_seconds < negligible_seconds) {
    if (!Lottery(resources.route_seed, sizes.last).decide(true)) return std::nullopt;
  } else if (shared_seconds >
             seconds({sizes.last, sizes.last}) * static_cast<double>(sizes.count()) / 2) {
    return std::nullopt;
  }
  const auto finished = [&] {
    CountPlan stage_plan = plan_count(sum, sizes, resources);
    check_resources(stage_plan, resources);
    return std::optional(std::move(stage_plan));
  };
  return within_limits(finished,
                       [](const LimitExceeded& /*refusal*/) { return std::optional<CountPlan>(); });
}

/// Calls report(n, count) for each size in turn. The sizes share their work in stages that double.
template <Native T>
void count_range(const ModelSumOver<T>& sum, Sizes sizes,
                 const std::function<void(std::size_t, const T&)>& report,
                 const Resources& resources) {
  constexpr std::size_t first_stage = 16;
  check_range(Vocabulary(sum.formula), sizes.first, sizes.last);
  for (std::size_t n = sizes.first; n <= sizes.last;) {
    Sizes stage{n, n == 0 ? 0 : sizes.last};
    while (stage.last / 2 >= std::max(n, first_stage)) stage.last /= 2;
    const std::optional<CountPlan> stage_plan = shared_plan(sum, stage, resources);
    std::vector<Polynomial<T>> answers;
    if (stage_plan) answers = run_count(*stage_plan, sum, resources);
    for (; n <= stage.last; ++n) {
      report(n,
             number_of(stage_plan ? std::move(answers[n - stage.first]) : solve(sum, n, resources),
                       sum.one));
    }
  }
}

}  // namespace liftcount::detail

// Ends planning when the caller asks to stop, or when planning alone passes the time limit. The
// cost of planning cannot be estimated beforehand, so its loops poll a Deadline. A poll throws
// Cancelled in the first case, and OutOfTime in the second. `within_limits` lets the planner
// recover from any refusal but OutOfTime.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstdint>
#include <limits>
#include <stop_token>
#include <type_traits>
#include <utility>

#include <liftcount/support/options.hpp>
#include <liftcount/support/parallel.hpp>

namespace liftcount::detail {

/// The only refusal that depends on the clock and not on the input. Of several processes that must
/// make the same plan, only some may run out of time. So no choice of route may depend on this
/// error.
class OutOfTime : public LimitExceeded {
 public:
  using LimitExceeded::LimitExceeded;
};

class Deadline {
 public:
  Deadline() = default;
  Deadline(std::stop_token stop, double seconds) : stop_(std::move(stop)), seconds_(seconds) {}

  /// Throws Cancelled or OutOfTime if the work must end. Only every 64th call checks, so inner
  /// loops can afford to poll.
  void poll() {
    constexpr std::uint32_t polls_per_check = 64;
    if (polls_++ % polls_per_check != 0) return;
    detail::poll(stop_);
    if (std::chrono::duration<double>(Clock::now() - start_).count() <= seconds_) return;
    throw OutOfTime(
        fmt::format("planning has taken more than the time limit of {:.3g} s; a simpler "
                    "sentence or a higher limit (--time-limit) would help",
                    seconds_));
  }

  [[nodiscard]] const std::stop_token& stop() const { return stop_; }

 private:
  using Clock = std::chrono::steady_clock;

  std::stop_token stop_;
  double seconds_ = std::numeric_limits<double>::infinity();
  Clock::time_point start_ = Clock::now();
  std::uint32_t polls_ = 0;
};

/// The deadline for planning is the time limit, or one second if the limit is shorter.
inline Deadline planning_deadline(const Options& options) {
  return {options.stop, std::max(options.time_limit, 1.0)};
}

/// Returns attempt(), or otherwise(refusal) if the attempt throws LimitExceeded. OutOfTime is not
/// caught.
template <std::invocable Attempt, std::invocable<const LimitExceeded&> Otherwise>
std::invoke_result_t<Attempt> within_limits(const Attempt& attempt, const Otherwise& otherwise) {
  try {
    return attempt();
  } catch (const OutOfTime&) {
    throw;
  } catch (const LimitExceeded& refusal) {
    return otherwise(refusal);
  }
}

}  // namespace liftcount::detail

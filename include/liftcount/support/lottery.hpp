// Random choices of algorithm, for tests. The planner normally picks the cheapest of several
// algorithms that give the same answer, so small domains reach only a few of them. With a route
// seed it draws its choices from a Lottery, and brute force can then check every algorithm.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

class Lottery {
 public:
  /// `subject` identifies what is being chosen. Under one seed, lotteries with different subjects
  /// draw independently.
  explicit Lottery(std::optional<std::uint64_t> seed = {}, std::uint64_t subject = 0)
      : seeded_(seed.has_value()), state_(scatter(seed.value_or(0)) ^ subject) {}

  /// Whether there is a seed. Without one, cost decides.
  explicit operator bool() const { return seeded_; }

  /// A random number in 0..n-1, for n > 0.
  std::size_t below(std::size_t n) {
    state_ = scatter(state_);
    return state_ % n;
  }

  /// `by_cost` without a seed, and otherwise a toss of a coin.
  bool decide(bool by_cost) { return seeded_ ? below(2) == 1 : by_cost; }

 private:
  bool seeded_;
  std::uint64_t state_;
};

}  // namespace liftcount::detail

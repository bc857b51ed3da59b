// Tables of ring elements that the engines look up: small integers, factorials and powers.
// Arithmetic holds k, k! and 1 / k! for k <= n, together with the ring, a stop token and a team of
// threads. PowerTable holds the powers of one element. `run_steps_polling` runs a circuit, and
// checks that stop token as it goes.
//
// The inverse factorials take a single inversion, since 1 / k! = (n! / k!) / n!. A power is the
// product of two table entries, one for the low bits of its exponent and one for the high bits.
//
// Cost: O(n) products for the factorials up to n. The powers up to e take O(sqrt(e)) products to
// prepare, and at most two to apply.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stop_token>
#include <utility>

#include <liftcount/number/ring.hpp>
#include <liftcount/support/parallel.hpp>
#include <liftcount/support/team.hpp>

namespace liftcount::detail {

/// What an engine computes with: a ring; tables of k, k! and 1 / k! for k <= n; the token that
/// stops the work; and the team that shares it. The constructor throws NotInvertible if n! has no
/// inverse in the ring, as modulo a prime p <= n. A ring of upper bounds needs no such inverse; see
/// `fill_factorials`.
template <Ring R>
class Arithmetic {
 public:
  // The ring comes by reference, since GCC prints a note when a 64-byte aligned type comes by
  // value.
  Arithmetic(const R& ring, std::size_t n, std::stop_token stop, Team team = {})
      : ring_(ring), stop_(std::move(stop)), team_(team) {
    integers_.assign(n + 1, ring_.one());
    integers_[0] = ring_.zero();
    factorials_.assign(n + 1, ring_.one());
    inverse_factorials_.assign(n + 1, ring_.one());
    for (std::size_t k = 2; k <= n; ++k) add_each(ring_, &integers_[k], &integers_[k - 1], 1);
    fill_factorials(n);
  }

  [[nodiscard]] const R& ring() const { return ring_; }
  /// How many threads one long product may use.
  [[nodiscard]] std::size_t threads() const { return team_.threads; }
  /// The threads and processes among which one evaluation may share its work.
  [[nodiscard]] const Team& team() const { return team_; }
  [[nodiscard]] const std::stop_token& stop() const { return stop_; }
  void poll() const { detail::poll(stop_); }

  [[nodiscard]] const Elements<R>& integers() const { return integers_; }
  [[nodiscard]] const Elements<R>& factorials() const { return factorials_; }
  [[nodiscard]] const Elements<R>& inverse_factorials() const { return inverse_factorials_; }

  /// 1 / k, for 1 <= k <= n.
  [[nodiscard]] Element<R> reciprocal(std::size_t k) const {
    return ring_.mul(inverse_factorials_[k], factorials_[k - 1]);
  }

  [[nodiscard]] Element<R> binomial(std::size_t m, std::size_t k) const {
    return ring_.mul(factorials_[m], ring_.mul(inverse_factorials_[k], inverse_factorials_[m - k]));
  }

 private:
  /// The values k! form a chain of products, each of which must wait for the one before it. So do
  /// the values n! / k!. Both chains run in one loop, so that the processor can overlap them. A
  /// ring of upper bounds cannot divide by n!, and supplies bounds on 1 / k as `unit_fraction`
  /// instead.
  void fill_factorials(std::size_t n) {
    constexpr std::size_t steps_between_polls = 4096;
    Element<R>* up = factorials_.data();
    Element<R>* down = inverse_factorials_.data();
    for (std::size_t k = 1; k <= n; ++k) {
      if (k % steps_between_polls == 0) poll();
      multiply_each(ring_, up + k, up + k - 1, &integers_[k], 1);
      if constexpr (requires { ring_.unit_fraction(n); }) {
        down[k] = ring_.mul(down[k - 1], ring_.unit_fraction(k));
      } else {
        multiply_each(ring_, down + n - k, down + n - k + 1, &integers_[n - k + 1], 1);
      }
    }
    if constexpr (!requires { ring_.unit_fraction(n); }) {
      if (n < 2) return;
      scale(ring_, down + 2, down + 2, n - 1, detail::reciprocal(ring_, up[n]), ring_.one(),
            ring_.one());
      down[0] = down[1] = ring_.one();
    }
  }

  R ring_;
  Elements<R> integers_;
  Elements<R> factorials_;
  Elements<R> inverse_factorials_;
  std::stop_token stop_;
  Team team_;
};

/// Runs a straight-line program, in which each step sets one slot to a sum of products of a slot
/// and a factor. It calls `run_steps` of ring.hpp on 1024 steps at a time, and throws Cancelled
/// between those calls if a stop was requested.
template <Ring R>
void run_steps_polling(const Arithmetic<R>& numbers, std::span<const Step> steps,
                       const StepTerm* term, const Element<R>* factors, Element<R>* slots) {
  while (!steps.empty()) {
    numbers.poll();
    const std::size_t piece = std::min<std::size_t>(steps.size(), 1024);
    term = run_steps(numbers.ring(), steps.first(piece), term, factors, slots);
    steps = steps.subspan(piece);
  }
}

/// The powers of one element, up to a largest exponent. With b low bits, low_[i] is base^i and
/// high_[j] is base^(j 2^b). If `largest` is below 64, b is its number of bits, so the low table
/// holds every power. Otherwise b is half that number, rounded up.
template <Ring R>
class PowerTable {
 public:
  PowerTable(const R& ring, const Element<R>& base, std::uint64_t largest)
      : ring_(&ring),
        low_bits_(static_cast<std::uint64_t>(largest < 64 ? std::bit_width(largest)
                                                          : (std::bit_width(largest) + 1) / 2)),
        low_(std::size_t{1} << low_bits_, ring.one()),
        high_((largest >> low_bits_) + 1, ring.one()) {
    scale(ring, low_.data(), low_.data(), low_.size(), ring.one(), base, ring.one());
    scale(ring, high_.data(), high_.data(), high_.size(), ring.one(), ring.mul(low_.back(), base),
          ring.one());
  }

  /// value *= base^exponent. The exponent must not exceed `largest`.
  void multiply(Element<R>& value, std::uint64_t exponent) const {
    const std::size_t low = exponent & (low_.size() - 1);
    const std::size_t high = exponent >> low_bits_;
    if (low != 0) multiply_each(*ring_, &value, &value, &low_[low], 1);
    if (high != 0) multiply_each(*ring_, &value, &value, &high_[high], 1);
  }

 private:
  const R* ring_;
  std::uint64_t low_bits_;
  Elements<R> low_;
  Elements<R> high_;
};

}  // namespace liftcount::detail

// The ring of balls, whose convolution rounds each sum of products only once. For pairs of rows a
// and b, the convolution adds all products a[i] b[k - i] to output k. The result is a ball that
// contains the exact sum.
//
// A sum is kept in fixed point, as a whole number of *units*. The unit is a power of 2, and is
// about 2^-(precision + 40) times the largest term; the 40 are guard bits. A term that is truncated
// to whole units adds one unit to the radius. So does a term whose whole ball is smaller than a
// unit, and such a term is not even multiplied out. To find these terms quickly, the rows are cut
// into *runs* of 32 entries, with a bound on each run. In a series that counts graphs, the sizes of
// the terms often differ so widely that few are left to multiply.
//
// Cost: for output k of a pair of rows, O(k / 32) comparisons, 32 more for each run that may
// matter, and one product for each term that does. At worst that is k + 1 products.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <type_traits>
#include <vector>

#include <liftcount/number/real/ball.hpp>
#include <liftcount/number/ring.hpp>

namespace liftcount::detail {

class BallSums {
 public:
  /// The convolution that ring.hpp specifies, at the given precision, which must not be 0.
  static void convolve(Ball* out, std::size_t from, std::size_t to,
                       std::span<const RowPair<Ball>> pairs, std::size_t precision) {
    BallSums sums(pairs, to);
    for (std::size_t k = from; k < to; ++k) out[k] = sums.sum(out[k], k, precision);
  }

 private:
  static constexpr std::size_t run_length = 32;
  // The *bits* of a ball are a number b such that all its members are below 2^b in absolute value.
  // They are kept within min_bits..max_bits, except for an exact 0. So the bits of two factors add
  // without overflow, and their sum is below 2 min_bits exactly if a factor is an exact 0.
  static constexpr std::int64_t max_bits = std::int64_t{1} << 61;
  static constexpr std::int64_t min_bits = 1 - max_bits / 2;
  static constexpr std::int64_t bits_of_zero = -2 * max_bits;

  BallSums(std::span<const RowPair<Ball>> pairs, std::size_t length)
      : pairs_(pairs), length_(length), runs_(length / run_length + 1) {
    bits_.reserve(2 * pairs.size() * length);
    run_bits_.resize(2 * pairs.size() * runs_, bits_of_zero);
    for (std::size_t row = 0; row < 2 * pairs.size(); ++row) {
      const Ball* terms = row % 2 == 0 ? pairs[row / 2].a : pairs[row / 2].b;
      for (std::size_t i = 0; i < length; ++i) {
        bits_.push_back(bits_of(terms[i]));
        std::int64_t& run_bits = run_bits_[row * runs_ + i / run_length];
        run_bits = std::max(run_bits, bits_.back());
      }
    }
  }

  /// The ball's bits. With a radius, the members are below twice the larger of midpoint and radius.
  static std::int64_t bits_of(const Ball& ball) {
    const std::int64_t middle = ball.mantissa_.is_zero() ? bits_of_zero : ball.magnitude_bits();
    const std::int64_t bits =
        ball.radius_.is_zero() ? middle : std::max(middle, ball.radius_.bits()) + 1;
    if (bits > max_bits) refuse_exponent();
    return bits == bits_of_zero ? bits : std::max(bits, min_bits);
  }

  /// At least the bits of each product a[i] b[k - i] with i in run s. The indices k - i lie in at
  /// most two adjacent runs of b.
  [[nodiscard]] std::int64_t run_bound(std::size_t pair, std::size_t s, std::size_t k) const {
    const std::int64_t* of_b = &run_bits_[(2 * pair + 1) * runs_];
    const std::size_t last = (k - s * run_length) / run_length;
    return run_bits_[2 * pair * runs_ + s] + std::max(of_b[last], of_b[last > 0 ? last - 1 : 0]);
  }

  /// Adds to `terms_` the products in run s that may reach a unit, and counts the rest as errors.
  /// `top_bits_` only rises, so a product that is negligible now stays negligible.
  void collect_run(std::size_t pair, std::size_t s, std::size_t k) {
    const std::int64_t* a = &bits_[2 * pair * length_];
    const std::int64_t* b = a + length_;
    for (std::size_t i = s * run_length; i <= k && i < (s + 1) * run_length; ++i) {
      const std::int64_t bits = a[i] + b[k - i];
      if (bits < 2 * min_bits) continue;
      top_bits_ = std::max(top_bits_, bits);
      if (bits > top_bits_ - kept_bits_) {
        terms_.push_back({&pairs_[pair].a[i], &pairs_[pair].b[k - i], bits});
      } else {
        ++error_units_;
      }
    }
  }

  /// Finds the products that matter to output k, and the size of the largest.
  void collect_terms(std::size_t k) {
    for (std::size_t pair = 0; pair < pairs_.size(); ++pair) {
      const std::size_t last = k / run_length;
      for (std::size_t turn = 0; turn <= last; ++turn) {
        // The last and the first run come first. The largest terms often lie at an end, and
        // finding them early lets more runs be skipped.
        const std::size_t s = turn == 0 ? last : turn - 1;
        const std::int64_t bits = run_bound(pair, s, k);
        if (bits < 2 * min_bits) continue;  // All these products are exactly 0.
        if (bits > top_bits_ - kept_bits_) {
          collect_run(pair, s, k);
        } else {
          error_units_ += run_length;
        }
      }
    }
  }

  /// `start` plus output k of the convolution.
  Ball sum(const Ball& start, std::size_t k, std::size_t precision) {
    constexpr std::int64_t guard_bits = 40;
    kept_bits_ = static_cast<std::int64_t>(precision) + guard_bits;
    top_bits_ = bits_of(start);
    error_units_ = 0;
    terms_.clear();
    collect_terms(k);
    if (terms_.empty() && error_units_ == 0) return start;

    Ball result;
    result.precision_ = precision;
    result.exponent_ = top_bits_ - kept_bits_;
    MagnitudeSum radius;
    const auto add = [&](const Mantissa& term, std::int64_t exponent) {
      error_units_ += result.mantissa_.add(term, exponent - result.exponent_) ? 0U : 1U;
    };
    add(start.mantissa_, start.exponent_);
    for (const auto& [a, b, bits] : terms_) {
      if (bits <= result.exponent_) {
        ++error_units_;
        continue;
      }
      product_.set_product(a->mantissa_, b->mantissa_);
      add(product_, a->exponent_ + b->exponent_);
      Ball::add_product_radius(radius, *a, *b);
    }
    result.radius_ = start.radius_ + radius.total() + Magnitude(error_units_, result.exponent_);
    result.round();
    return result;
  }

  struct Term {
    const Ball* a;
    const Ball* b;
    std::int64_t bits;
  };

  std::span<const RowPair<Ball>> pairs_;
  std::size_t length_;
  std::size_t runs_;
  std::vector<std::int64_t> bits_;      // The bits of each entry of each row.
  std::vector<std::int64_t> run_bits_;  // Their maximum over each run.

  // The sum that is under way.
  std::int64_t kept_bits_ = 0;
  std::int64_t top_bits_ = 0;      // The bits of the largest term so far.
  std::uint64_t error_units_ = 0;  // One for each term that is truncated or left out.
  std::vector<Term> terms_;
  Mantissa product_;
};

/// The ring's precision is that of its element `one()`, and must not be 0.
class BallRing : public NumberRing<Ball> {
 public:
  using NumberRing<Ball>::NumberRing;

  void convolve(Ball* out, std::size_t from, std::size_t to,
                std::span<const RowPair<Ball>> pairs) const {
    BallSums::convolve(out, from, to, pairs, one().precision());
  }
};

/// The ring in which a count over T runs. Exact counts use LaneRing instead, and counts over
/// Modular use ModularRing.
template <Number T>
using RingOf = std::conditional_t<std::same_as<T, Ball>, BallRing, NumberRing<T>>;

}  // namespace liftcount::detail

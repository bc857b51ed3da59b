// The ring of balls, in which a sum of products is rounded once.
//
// The sum is kept in fixed point, in units of 2^u, where u lies a little more than the precision
// below the largest term. A term that is cut there adds less than a unit to the radius, and so does
// one whose whole ball lies below a unit, which is not even multiplied out. The terms of a series
// of graphs fall off so fast that this leaves few.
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
  /// As in ring.hpp, to at least this precision, which is not 0.
  static void convolve(Ball* out, std::size_t from, std::size_t to,
                       std::span<const RowPair<Ball>> pairs, std::size_t precision) {
    BallSums sums(pairs, to);
    for (std::size_t k = from; k < to; ++k) out[k] = sums.sum(out[k], k, precision);
  }

 private:
  static constexpr std::size_t stretch = 32;
  // The bits of any ball but an exact 0 are taken to lie in least..most, so that a product with an
  // exact 0 has fewer than any other, and nothing overflows.
  static constexpr std::int64_t most = std::int64_t{1} << 61;
  static constexpr std::int64_t least = 1 - most / 2;
  static constexpr std::int64_t no_bits = -2 * most;

  BallSums(std::span<const RowPair<Ball>> pairs, std::size_t length)
      : pairs_(pairs), length_(length), stretches_(length / stretch + 1) {
    bits_.reserve(2 * pairs.size() * length);
    most_bits_.resize(2 * pairs.size() * stretches_, no_bits);
    for (std::size_t row = 0; row < 2 * pairs.size(); ++row) {
      const Ball* terms = row % 2 == 0 ? pairs[row / 2].a : pairs[row / 2].b;
      for (std::size_t i = 0; i < length; ++i) {
        bits_.push_back(bits_of(terms[i]));
        std::int64_t& in_stretch = most_bits_[row * stretches_ + i / stretch];
        in_stretch = std::max(in_stretch, bits_.back());
      }
    }
  }

  /// Every member of the ball is below 2^bits in absolute value.
  static std::int64_t bits_of(const Ball& ball) {
    const std::int64_t middle = ball.mantissa_.is_zero() ? no_bits : ball.magnitude_bits();
    const std::int64_t bits =
        ball.radius_.is_zero() ? middle : std::max(middle, ball.radius_.bits()) + 1;
    if (bits > most) refuse_exponent();
    return bits == no_bits ? bits : std::max(bits, least);
  }

  /// At least the bits of the products a[i] b[k - i] in stretch s of a pair.
  [[nodiscard]] std::int64_t bound(std::size_t pair, std::size_t s, std::size_t k) const {
    const std::int64_t* of_b = &most_bits_[(2 * pair + 1) * stretches_];
    const std::size_t last = (k - s * stretch) / stretch;
    return most_bits_[2 * pair * stretches_ + s] +
           std::max(of_b[last], of_b[last > 0 ? last - 1 : 0]);
  }

  /// Notes the products in a stretch that may count, and raises `top_`.
  void look_at(std::size_t pair, std::size_t s, std::size_t k) {
    const std::int64_t* a = &bits_[2 * pair * length_];
    const std::int64_t* b = a + length_;
    for (std::size_t i = s * stretch; i <= k && i < (s + 1) * stretch; ++i) {
      const std::int64_t bits = a[i] + b[k - i];
      if (bits < 2 * least) continue;
      top_ = std::max(top_, bits);
      if (bits > top_ - width_) {
        terms_.push_back({&pairs_[pair].a[i], &pairs_[pair].b[k - i], bits});
      } else {
        ++units_;
      }
    }
  }

  Ball sum(const Ball& start, std::size_t k, std::size_t precision) {
    constexpr std::int64_t guard = 40;
    width_ = static_cast<std::int64_t>(precision) + guard;
    top_ = bits_of(start);
    units_ = 0;
    terms_.clear();
    // The ends come first, as the largest terms mostly lie there or nowhere in particular.
    for (std::size_t pair = 0; pair < pairs_.size(); ++pair) {
      const std::size_t last = k / stretch;
      for (std::size_t turn = 0; turn <= last; ++turn) {
        const std::size_t s = turn == 0 ? last : turn - 1;
        if (const std::int64_t bits = bound(pair, s, k);
            bits >= 2 * least && bits > top_ - width_) {
          look_at(pair, s, k);
        } else if (bits >= 2 * least) {
          units_ += stretch;
        }
      }
    }
    if (terms_.empty() && units_ == 0) return start;

    Ball result;
    result.precision_ = precision;
    result.exponent_ = top_ - width_;
    MagnitudeSum radius;
    const auto add = [&](const Mantissa& term, std::int64_t exponent) {
      units_ += result.mantissa_.add(term, exponent - result.exponent_) ? 0U : 1U;
    };
    add(start.mantissa_, start.exponent_);
    for (const auto& [a, b, bits] : terms_) {
      if (bits <= result.exponent_) {
        ++units_;
        continue;
      }
      product_.set_product(a->mantissa_, b->mantissa_);
      add(product_, a->exponent_ + b->exponent_);
      Ball::add_product_radius(radius, *a, *b);
    }
    result.radius_ = start.radius_ + radius.total() + Magnitude(units_, result.exponent_);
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
  std::size_t stretches_;
  std::vector<std::int64_t> bits_;       // Of each term of each row,
  std::vector<std::int64_t> most_bits_;  // and the most in each stretch.

  // The sum that is under way.
  std::int64_t width_ = 0;
  std::int64_t top_ = 0;     // The most bits of a term so far.
  std::uint64_t units_ = 0;  // Terms that are cut or left out.
  std::vector<Term> terms_;
  Mantissa product_;
};

/// Its unit must have a precision.
class BallRing : public NumberRing<Ball> {
 public:
  using NumberRing<Ball>::NumberRing;

  void convolve(Ball* out, std::size_t from, std::size_t to,
                std::span<const RowPair<Ball>> pairs) const {
    BallSums::convolve(out, from, to, pairs, one().precision());
  }
};

/// The ring in which a count over T runs, unless it is exact or a residue.
template <Number T>
using RingOf = std::conditional_t<std::same_as<T, Ball>, BallRing, NumberRing<T>>;

}  // namespace liftcount::detail

// Two-word numbers: reals that are not negative, to about 120 bits, with a proven bound on their
// relative error. They are the rough numbers of rough.hpp with twice the mantissa, and serve long
// sums of positive terms, where a ball would take twenty times as long.
//
// A number is a floating-point lower bound L, with a count `loss` of roundings. With u = 2^-124,
// the true value lies in [L, L (1 + u)^loss]. Every operation truncates, and loses less than a
// factor 1 + u. As nothing is negative, nothing cancels, and
//
//     loss(a b) = loss(a) + loss(b) + 1,    loss(a + b) = max(loss(a), loss(b)) + 1.
//
// So each result carries the proof of its own accuracy. For loss u <= 1 it follows that the true
// value is at most L (1 + 2 loss u). The e-th power of a number with the loss l has a loss of at
// most (l + 1) e.
//
// Cost: three products of words for a product, and a shift for a sum. The conversions and the
// inverse take a few operations on long integers.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>

#include <liftcount/number/real/ball.hpp>

namespace liftcount::detail {

/// Thrown when a bound is asked of a number whose loss is unknown.
struct TooCoarse : Error {
  TooCoarse() : Error("a sum has lost its error bound; please report this") {}
};

/// The value is exactly 0, or lies between L = mantissa 2^exponent and L (1 + u)^loss.
struct TwoWords {
  static constexpr std::int64_t unit_bits = 124;  // u = 2^-unit_bits.
  /// This loss says that nothing is known. No sum of two losses overflows.
  static constexpr std::uint64_t unknown = std::uint64_t{1} << 62;

  DoubleWord mantissa = 0;  // At least 2^127, unless it is 0.
  std::int64_t exponent = 0;
  std::uint64_t loss = 0;

  /// The number value * 2^exponent, truncated to two words, for value >= 0.
  static TwoWords of(const Integer& value, std::int64_t exponent = 0) {
    if (value.is_zero()) return {};
    const std::size_t bits = bit_length(value);
    std::array<Word, 2> words{};
    to_words((value << 128) >> bits, words.data());
    return {DoubleWord{words[1]} << 64 | words[0], exponent + static_cast<std::int64_t>(bits) - 128,
            bits > 128 ? 1U : 0U};
  }

  [[nodiscard]] Integer integer_mantissa() const {
    const std::array words{static_cast<Word>(mantissa), static_cast<Word>(mantissa >> 64)};
    return from_words(words.data(), words.size());
  }

  /// At least the true value. A known loss stays below a factor 1 + 2^-61, and adding 2 to the
  /// mantissa's leading 33 bits covers far more. Throws TooCoarse if the loss is unknown.
  [[nodiscard]] Magnitude upper_bound() const {
    if (mantissa == 0) return {};
    if (loss == unknown) throw TooCoarse();
    return Magnitude(static_cast<Word>(mantissa >> 95) + 2, exponent + 95);
  }

  /// This number plus an unknown amount between 0 and `more`. Since L >= 2^(127 + exponent), the
  /// loss must grow by `more` / (u 2^(127 + exponent)). A 0 cannot hold such an amount.
  [[nodiscard]] TwoWords plus_at_most(Magnitude more) const {
    if (more.is_zero()) return *this;
    const std::int64_t bits = more.bits() - (127 + exponent) + unit_bits;
    if (mantissa == 0 || bits >= 62) return {DoubleWord{1} << 127, more.bits(), unknown};
    return {mantissa, exponent,
            std::min(loss + (std::uint64_t{1} << std::max<std::int64_t>(bits, 0)), unknown)};
  }
};

/// The ring of two-word numbers. A negative number gets the loss `unknown`, and so does a
/// difference a - b unless b is 0. Sums and products are inlined, since passing their operands
/// through memory would take longer than the arithmetic.
struct TwoWordRing {
  using Element = TwoWords;

  static TwoWords zero() { return {}; }
  static TwoWords one() { return {DoubleWord{1} << 127, -127, 0}; }
  static bool is_zero(const TwoWords& a) { return a.mantissa == 0; }
  static bool is_one(const TwoWords& a) {
    return a.mantissa == one().mantissa && a.exponent == one().exponent && a.loss == 0;
  }

  /// The quotient has more than 128 bits, so its two truncations together lose less than u.
  static TwoWords from(const Rational& q) {
    const std::size_t shift = bottom(q) == 1 ? 0 : bit_length(bottom(q)) + 129;
    TwoWords result =
        TwoWords::of((abs(top(q)) << shift) / bottom(q), -static_cast<std::int64_t>(shift));
    if (q < 0) result.loss = TwoWords::unknown;
    return result;
  }

  /// The smaller summand is truncated to the larger one's last place, and a carry costs one more
  /// bit. Together these lose less than one part in 2^126.
  [[gnu::always_inline]] static TwoWords add(const TwoWords& a, const TwoWords& b) {
    if (is_zero(a)) return b;
    if (is_zero(b)) return a;
    const bool in_order = a.exponent >= b.exponent;
    const DoubleWord large = in_order ? a.mantissa : b.mantissa;
    const DoubleWord small = in_order ? b.mantissa : a.mantissa;
    const std::int64_t exponent = std::max(a.exponent, b.exponent);
    const std::int64_t gap = std::abs(a.exponent - b.exponent);
    const DoubleWord sum = large + (gap < 128 ? small >> gap : 0);
    const std::uint64_t loss = std::min(std::max(a.loss, b.loss) + 1, TwoWords::unknown);
    if (sum >= large) return {sum, exponent, loss};
    return {sum >> 1 | DoubleWord{1} << 127, exponent + 1, loss};
  }

  static TwoWords sub(const TwoWords& a, const TwoWords& b) { return add(a, mul(b, from(-1))); }

  /// Of the four products of words, the lowest is left out, and so are the low words of the middle
  /// two. That loses less than 3 units of a result that is at least 2^126, which is less than u.
  [[gnu::always_inline]] static TwoWords mul(const TwoWords& a, const TwoWords& b) {
    if (is_zero(a) || is_zero(b)) return {};
    const DoubleWord a_high = a.mantissa >> 64;
    const DoubleWord b_high = b.mantissa >> 64;
    const DoubleWord product = a_high * b_high + (a_high * static_cast<Word>(b.mantissa) >> 64) +
                               (b_high * static_cast<Word>(a.mantissa) >> 64);
    // All bits of this mask are set if the product must be doubled to reach 2^127.
    const std::int64_t is_short = ~static_cast<std::int64_t>(product >> 64) >> 63;
    const std::int64_t exponent = a.exponent + b.exponent + 128 + is_short;
    if (std::abs(exponent) > std::int64_t{1} << 61) refuse_exponent();
    return {product + (product & static_cast<DoubleWord>(is_short)), exponent,
            std::min(a.loss + b.loss + 1, TwoWords::unknown)};
  }

  /// With x = loss u, the inverse lies between (1 - x) / L and 1 / L. The ratio of those bounds is
  /// 1 / (1 - x) <= 1 + 2 x, so the factor 1 - x gets twice the loss.
  static std::optional<TwoWords> inverse(const TwoWords& a) {
    if (is_zero(a)) return std::nullopt;
    TwoWords shortfall =
        TwoWords::of((Integer(1) << TwoWords::unit_bits) - a.loss, -TwoWords::unit_bits);
    shortfall.loss = std::min(2 * a.loss, TwoWords::unknown);
    return mul(TwoWords::of((Integer(1) << 257) / a.integer_mantissa(), -257 - a.exponent),
               shortfall);
  }

  /// The number M = |midpoint| + radius, which is at least the absolute value of every member.
  static TwoWords above(const Ball& ball) {
    const BallParts parts = ball_parts(ball);
    return add(TwoWords::of(abs(parts.mantissa), parts.exponent),
               TwoWords::of(parts.radius.mantissa(), parts.radius.exponent()));
  }

  /// The ball as a two-word number. None unless it is exactly 0, or positive with 80 good bits.
  static std::optional<TwoWords> from_ball(const Ball& ball) {
    const BallParts parts = ball_parts(ball);
    if (parts.mantissa < 0) return std::nullopt;
    TwoWords result = TwoWords::of(parts.mantissa, parts.exponent);
    if (parts.radius.is_zero()) return result;
    if (ball.accuracy() < 80) return std::nullopt;
    // The radius is rounded up to a power of 2 that is at least one last place. L is the midpoint
    // less that radius, and the ball ends at most two such radii above L.
    const std::int64_t radius_bits = std::max(parts.radius.bits(), result.exponent);
    const Integer radius = Integer(1) << static_cast<std::size_t>(radius_bits - result.exponent);
    result = TwoWords::of(result.integer_mantissa() - radius, result.exponent);
    ++result.loss;  // For truncating the midpoint.
    return result.plus_at_most(Magnitude(1, radius_bits + 1));
  }

  /// A ball of this precision that holds the true value. Throws TooCoarse if the loss is unknown.
  static Ball to_ball(const TwoWords& a, std::size_t precision) {
    return ball_of({a.integer_mantissa(), a.exponent,
                    a.upper_bound() * Magnitude(a.loss, 1 - TwoWords::unit_bits), precision});
  }
};

}  // namespace liftcount::detail

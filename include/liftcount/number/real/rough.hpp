// Rough numbers: positive reals to about 60 bits, with a proven bound on their relative error.
//
// A rough number is a floating-point lower bound L, with a count `loss` of roundings. The true
// value lies in [L, L (1 + 2^-62)^loss]. Every operation truncates, so L stays a lower bound. As
// nothing is negative, nothing cancels, and
//
//     loss(a b) = loss(a) + loss(b) + 1,    loss(a + b) = max(loss(a), loss(b)) + 1,
//
// where the 1 pays for the operation's truncation. The samplers keep their tables in these numbers.
//
// Cost: O(1) word operations. With no radius to compute, that is many times as fast as a ball.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include <liftcount/number/modular/words.hpp>
#include <liftcount/number/real/ball.hpp>
#include <liftcount/number/real/magnitude.hpp>

namespace liftcount::detail {

/// The value is exactly 0, or lies between L = mantissa 2^exponent and L (1 + 2^-62)^loss.
struct Rough {
  /// This loss says that nothing is known. No sum of two losses overflows.
  static constexpr std::uint64_t unknown = std::uint64_t{1} << 56;

  Word mantissa = 0;  // At least 2^63, unless it is 0.
  std::int64_t exponent = 0;
  std::uint64_t loss = 0;

  /// Normalises wide * 2^exponent, for wide > 0. Truncating to a word loses less than one part in
  /// 2^63, which the caller must have counted in `loss`.
  static Rough of(DoubleWord wide, std::int64_t exponent, std::uint64_t loss) {
    const auto high = static_cast<Word>(wide >> 64);
    const int zeros =
        high != 0 ? std::countl_zero(high) : 64 + std::countl_zero(static_cast<Word>(wide));
    exponent += 64 - zeros;
    if (std::abs(exponent) > std::int64_t{1} << 61) refuse_exponent();
    return {static_cast<Word>(wide << zeros >> 64), exponent, std::min(loss, unknown)};
  }

  /// The logarithm of L, for estimates. The number must not be 0.
  [[nodiscard]] double log2() const {
    return std::log2(static_cast<double>(mantissa)) + static_cast<double>(exponent);
  }
};

/// The ring of rough numbers. A negative number gets the loss `unknown`, and so does a difference
/// a - b unless b is 0.
struct RoughRing {
  using Element = Rough;

  static Rough zero() { return {}; }
  static Rough one() { return Rough::of(1, 0, 0); }
  static bool is_zero(const Rough& a) { return a.mantissa == 0; }
  static bool is_one(const Rough& a) {
    return a.mantissa == Word{1} << 63 && a.exponent == -63 && a.loss == 0;
  }

  static Rough from(const Rational& q) {
    if (q == 0 || q == 1) return q == 0 ? zero() : one();
    const std::size_t shift = bit_length(bottom(q)) + 64;
    const Integer scaled = (abs(top(q)) << shift) / bottom(q);  // At least 2^64.
    const std::size_t cut = bit_length(scaled) - 64;
    return Rough::of(Integer(scaled >> cut).convert_to<Word>(),
                     static_cast<std::int64_t>(cut) - static_cast<std::int64_t>(shift),
                     q < 0 ? Rough::unknown : 1);
  }

  /// The ball must be positive. It is first scaled to about 1, so that its ends are short
  /// fractions. If at most 64 bits of its midpoint are then known to be right, the result has the
  /// loss `unknown`.
  static Rough from_ball(const Ball& ball) {
    const std::int64_t bits = ball.magnitude_bits();
    const Ball unit(bits > 0 ? ratio(1, 2) : Rational(2), ball.precision());
    const Ball near_one = ball * power(NumberRing<Ball>(Ball(Rational(1), ball.precision())), unit,
                                       static_cast<std::uint64_t>(std::abs(bits)));
    const Rough low = from(near_one.interval().first);
    return Rough::of(low.mantissa, low.exponent + bits,
                     near_one.accuracy() > 64 ? low.loss + 1 : Rough::unknown);
  }

  /// The smaller summand is truncated to the larger one's last place, and then the sum is truncated
  /// to a word. Together these lose less than one part in 2^62.
  static Rough add(const Rough& a, const Rough& b) {
    if (is_zero(a) || is_zero(b)) return is_zero(a) ? b : a;
    const Rough& large = a.exponent >= b.exponent ? a : b;
    const Rough& small = a.exponent >= b.exponent ? b : a;
    const std::int64_t gap = large.exponent - small.exponent;
    return Rough::of(DoubleWord{large.mantissa} + (gap < 64 ? small.mantissa >> gap : 0),
                     large.exponent, std::max(a.loss, b.loss) + 1);
  }
  static Rough sub(const Rough& a, const Rough& b) { return add(a, mul(b, from(-1))); }
  static Rough mul(const Rough& a, const Rough& b) {
    if (is_zero(a) || is_zero(b)) return {};
    return Rough::of(DoubleWord{a.mantissa} * b.mantissa, a.exponent + b.exponent,
                     a.loss + b.loss + 1);
  }

  /// With x = loss 2^-62, the inverse lies between (1 - x) / L and 1 / L. The ratio of those bounds
  /// is 1 / (1 - x) <= 1 + 2 x, so the factor 1 - x gets twice the loss.
  static std::optional<Rough> inverse(const Rough& a) {
    if (is_zero(a)) return std::nullopt;
    return mul(Rough::of(~DoubleWord{0} / a.mantissa, -128 - a.exponent, 1),
               Rough::of((Word{1} << 62) - a.loss, -62, 2 * a.loss));
  }
};

}  // namespace liftcount::detail

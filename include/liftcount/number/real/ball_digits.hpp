// Rounds a ball to a given number of significant decimal digits. There is no result if the radius
// is too large to decide those digits.
//
// Rounding is monotone, so if both ends of a ball round to the same decimal, every member does. The
// ends are exact fractions, which would be huge for a number such as 10^(10^9). So the ball is
// first divided by a power of ten near its size, in ball arithmetic, which widens it slightly.
//
// Cost: O(log |e|) products of balls for the decimal exponent e, and two roundings of rationals.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <utility>

#include <liftcount/number/exact/decimal.hpp>
#include <liftcount/number/real/ball.hpp>

namespace liftcount {

namespace detail {

/// The roundings of a lower and of an upper bound on the ball, or nothing if the radius is too
/// large beside the midpoint.
inline std::optional<std::pair<Decimal, Decimal>> round_ends(const Ball& ball, std::size_t digits) {
  if (ball.accuracy() < 2) return std::nullopt;
  const std::int64_t exponent = decimal_exponent_near(ball.magnitude_bits());
  const NumberRing<Ball> ring(Ball(Rational(1), std::max(ball.precision(), 4 * digits) + 128));
  const Ball ten_power = power(ring, ring.from(10), static_cast<std::uint64_t>(std::abs(exponent)));
  const auto [low, high] = (exponent < 0 ? ball * ten_power : ball / ten_power).interval();
  std::pair ends{to_decimal(low, digits), to_decimal(high, digits)};
  ends.first.exponent += exponent;
  ends.second.exponent += exponent;
  return ends;
}

}  // namespace detail

/// The decimal of `digits` significant digits to which every member of the ball rounds, or nothing
/// if that cannot be shown.
inline std::optional<Decimal> to_decimal(const Ball& ball, std::size_t digits) {
  if (ball == Ball(0)) return to_decimal(Rational(0), digits);
  const auto ends = detail::round_ends(ball, digits);
  if (!ends || ends->first != ends->second) return std::nullopt;
  return ends->first;
}

}  // namespace liftcount

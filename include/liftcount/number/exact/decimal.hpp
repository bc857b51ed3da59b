// The type Decimal, which is a number rounded to d significant decimal digits, and the correct
// rounding of a rational to that type.
//
// For a rational x, let e = floor(log10 |x|). The significand is |x| 10^(d - 1 - e), rounded to the
// nearest integer, and to an even one at a tie. An estimate from bit lengths gives an upper bound
// on e, which exact comparisons then lower. For example, 2/3 to 3 digits has e = -1 and significand
// 667.
//
// Cost: a few powers of ten and one division of big integers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

#include <liftcount/number/ring.hpp>
#include <liftcount/support/limits.hpp>

namespace liftcount {

/// A correctly rounded decimal: to the nearest, and at a tie to an even last digit.
struct Decimal {
  /// The significant digits, read as an integer, with the sign. 0 only for an exact 0.
  Integer significand;
  /// The power of ten of the leading digit.
  std::int64_t exponent = 0;
  std::size_t digits = 1;

  friend bool operator==(const Decimal&, const Decimal&) = default;
};

/// "1.0607949989636e+12"; an exact 0 is "0".
inline std::string to_string(const Decimal& value) {
  if (value.significand == 0) return "0";
  const std::string text = to_string(value.significand);
  const std::size_t point = text.size() - value.digits + 1;
  return fmt::format("{}{}{}e{:+03}", text.substr(0, point), value.digits > 1 ? "." : "",
                     text.substr(point), value.exponent);
}

namespace detail {

inline void check_digits(std::size_t digits) {
  if (digits == 0) throw InputError("the number of digits must be at least 1");
  if (digits > limits::decimal_digits) {
    throw LimitExceeded(fmt::format("the limit is {} digits", limits::decimal_digits));
  }
}

/// About bits * log10(2); the callers allow for the error.
inline std::int64_t decimal_exponent_near(std::int64_t bits) {
  const Integer log10_of_2("301029995663981195213738894724");
  return Integer(log10_of_2 * bits / integer_power(10, 30)).convert_to<std::int64_t>();
}

}  // namespace detail

/// Throws InputError if `digits` is 0, and LimitExceeded if it passes limits::decimal_digits.
inline Decimal to_decimal(const Rational& value, std::size_t digits) {
  detail::check_digits(digits);
  if (value == 0) return {0, 0, digits};
  const Integer limit = detail::integer_power(10, digits);
  Integer top = abs(detail::top(value));
  Integer bottom = detail::bottom(value);
  // Scale so that top / bottom has fewer than `digits` digits, then step up to exactly that many.
  std::int64_t exponent =
      detail::decimal_exponent_near(static_cast<std::int64_t>(detail::bit_length(top)) -
                                    static_cast<std::int64_t>(detail::bit_length(bottom))) +
      2;
  const std::int64_t shift = static_cast<std::int64_t>(digits) - 1 - exponent;
  Integer& scaled = shift > 0 ? top : bottom;
  scaled *= detail::integer_power(10, static_cast<std::uint64_t>(std::abs(shift)));
  for (const Integer least = limit / 10 * bottom; top < least; --exponent) top *= 10;
  Integer significand = top / bottom;
  const Integer twice_rest = (top - significand * bottom) * 2;
  if (twice_rest > bottom || (twice_rest == bottom && significand % 2 == 1)) ++significand;
  if (significand == limit) {  // 99...9 was rounded up.
    significand /= 10;
    ++exponent;
  }
  return {significand * value.sign(), exponent, digits};
}

}  // namespace liftcount

template <>
struct fmt::formatter<liftcount::Decimal> : liftcount::detail::TextFormatter {};

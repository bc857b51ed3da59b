// Reads decimal numbers such as 12, 2.7, .5 and 1e-3 as exact rationals: 2.7 is 27/10.
//
// Cost: finding a number's end is linear in its length. Its value takes a few operations on
// integers whose length limits::number_digits bounds.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include <liftcount/number/exact/integer.hpp>
#include <liftcount/support/error.hpp>
#include <liftcount/support/limits.hpp>
#include <liftcount/support/text.hpp>

namespace liftcount::detail {

/// The end of the run of digits that starts at `at`.
inline std::size_t digits_from(std::string_view text, std::size_t at) {
  while (at < text.size() && is_digit(text[at])) ++at;
  return at;
}

/// The length of the unsigned decimal with which the text starts, such as 2, 2.7, .5 or 1e-3. It is
/// 0 if the text starts with none.
inline std::size_t decimal_length(std::string_view text) {
  const std::size_t integer_end = digits_from(text, 0);
  const std::size_t end =
      text.substr(integer_end).starts_with('.') ? digits_from(text, integer_end + 1) : integer_end;
  if (integer_end == 0 && end <= 1) return 0;
  if (end + 1 >= text.size() || (text[end] != 'e' && text[end] != 'E')) return end;
  const std::size_t exponent = end + (text[end + 1] == '-' || text[end + 1] == '+' ? 2 : 1);
  return digits_from(text, exponent) > exponent ? digits_from(text, exponent) : end;
}

inline std::string_view without_sign(std::string_view word) {
  return word.substr(word.starts_with('-') || word.starts_with('+') ? 1 : 0);
}

/// Whether the whole text is one unsigned decimal.
inline bool is_number(std::string_view text) {
  return !text.empty() && decimal_length(text) == text.size();
}

inline LimitExceeded number_too_large() {
  return LimitExceeded(fmt::format("this number is too large or too fine; the limit is {} digits",
                                   limits::number_digits));
}

/// The value of a string of digits, capped at 2^62. That is more than any limit allows for a size.
inline std::size_t count_value(std::string_view digits) {
  constexpr std::size_t cap = std::size_t{1} << 62;
  std::size_t value = 0;
  for (const char c : digits) {
    value = value > cap / 10 ? cap : std::min(cap, 10 * value + static_cast<std::size_t>(c - '0'));
  }
  return value;
}

/// The value of an unsigned decimal. Requires is_number(text). Throws LimitExceeded if the
/// mantissa's length plus the exponent's absolute value passes limits::number_digits.
inline Rational decimal_value(std::string_view text) {
  const std::size_t mantissa_end = std::min(text.find_first_of("eE"), text.size());
  const std::size_t point = std::min(text.find('.'), mantissa_end);
  const std::string_view fraction =
      text.substr(0, mantissa_end).substr(std::min(point + 1, mantissa_end));
  const bool has_negative_exponent = text.find('-') != std::string_view::npos;
  const std::size_t exponent = count_value(
      text.substr(std::min(text.find_first_of("0123456789", mantissa_end), text.size())));
  if (mantissa_end + exponent > limits::number_digits) throw number_too_large();
  const Integer digits = from_digits(std::string(text.substr(0, point)) + std::string(fraction));
  return ratio(digits * integer_power(10, has_negative_exponent ? 0 : exponent),
               integer_power(10, fraction.size() + (has_negative_exponent ? exponent : 0)));
}

}  // namespace liftcount::detail

// Reading numbers exactly.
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

inline std::size_t digits_from(std::string_view text, std::size_t at) {
  while (at < text.size() && is_digit(text[at])) ++at;
  return at;
}

/// The length of the unsigned decimal with which the text starts, such as 2, 2.7, .5 or 1e-3.
inline std::size_t decimal_length(std::string_view text) {
  const std::size_t whole = digits_from(text, 0);
  const std::size_t end =
      text.substr(whole).starts_with('.') ? digits_from(text, whole + 1) : whole;
  if (whole == 0 && end <= 1) return 0;
  if (end + 1 >= text.size() || (text[end] != 'e' && text[end] != 'E')) return end;
  const std::size_t exponent = end + (text[end + 1] == '-' || text[end + 1] == '+' ? 2 : 1);
  return digits_from(text, exponent) > exponent ? digits_from(text, exponent) : end;
}

inline std::string_view without_sign(std::string_view word) {
  return word.substr(word.starts_with('-') || word.starts_with('+') ? 1 : 0);
}

inline bool is_number(std::string_view text) {
  return !text.empty() && decimal_length(text) == text.size();
}

inline LimitExceeded number_too_large() {
  return LimitExceeded(fmt::format("this number is too large or too fine; the limit is {} digits",
                                   limits::number_digits));
}

/// Digits as a count. Past any size that could be used, it stops at 2^62.
inline std::size_t count_value(std::string_view digits) {
  constexpr std::size_t most = std::size_t{1} << 62;
  std::size_t value = 0;
  for (const char c : digits) {
    value =
        value > most / 10 ? most : std::min(most, 10 * value + static_cast<std::size_t>(c - '0'));
  }
  return value;
}

/// The text must be all that decimal_length accepts.
inline Rational decimal_value(std::string_view text) {
  const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
  const std::size_t point = std::min(text.find('.'), mark);
  const std::string_view fraction = text.substr(0, mark).substr(std::min(point + 1, mark));
  const bool negative = text.find('-') != std::string_view::npos;
  const std::size_t exponent =
      count_value(text.substr(std::min(text.find_first_of("0123456789", mark), text.size())));
  if (mark + exponent > limits::number_digits) throw number_too_large();
  const Integer digits = from_digits(std::string(text.substr(0, point)) + std::string(fraction));
  return ratio(digits * integer_power(10, negative ? 0 : exponent),
               integer_power(10, fraction.size() + (negative ? exponent : 0)));
}

}  // namespace liftcount::detail

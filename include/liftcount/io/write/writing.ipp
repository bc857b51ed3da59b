// Writes polynomials and long numbers, for the functions of writing.hpp.
//
// Turning coefficients into decimal digits takes most of the time, so threads share it. If there
// are many terms, each task takes a stretch of consecutive terms. A single long number a is split
// as a = q 10^k + r, with k about half its digits, and q and r are written at the same time.
//
// Cost: one conversion to decimal for each coefficient, which is at most quadratic in its digits.
// The rest is linear in the text's length.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/text/decoding.hpp>
#include <liftcount/io/write/writing.hpp>
#include <liftcount/support/function_ref.hpp>
#include <liftcount/support/linkage.hpp>
#include <liftcount/support/machine.hpp>
#include <liftcount/support/parallel.hpp>

namespace liftcount {

LIFTCOUNT_INLINE std::string json_string(std::string_view text) {
  std::string result = "\"";
  for (std::size_t at = 0; at < text.size();) {
    const char32_t c = detail::read_character(text, at);
    if (c == '"' || c == '\\') result += '\\';
    if (c < ' ') {
      result += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      detail::append_utf8(result, c);
    }
  }
  return result + '"';
}

LIFTCOUNT_INLINE std::string latex_number(std::string_view number) {
  const std::string_view sign = number.substr(0, number.starts_with('-') ? 1 : 0);
  number.remove_prefix(sign.size());
  if (const std::size_t slash = number.find('/'); slash != std::string_view::npos) {
    return fmt::format("{}\\frac{{{}}}{{{}}}", sign, number.substr(0, slash),
                       number.substr(slash + 1));
  }
  if (const std::size_t mark = number.find('e'); mark != std::string_view::npos) {
    return fmt::format("{}{} \\cdot 10^{{{}}}", sign, number.substr(0, mark),
                       std::stoll(std::string(number.substr(mark + 1))));
  }
  return std::string(sign) + std::string(number);
}

namespace detail {

/// The variable's name in the notation, or else its letter. A variable beyond ASCII is w0, w1, and
/// so on.
inline std::string name_of(Variable variable, const Notation& notation) {
  const auto entry = notation.names.find(variable);
  if (entry == notation.names.end()) {
    return variable.name() < 128 ? std::string(1, static_cast<char>(variable.name()))
                                 : fmt::format("w{}", std::uint32_t{variable.name()} - 128);
  }
  if (notation.format != Format::latex || entry->second.size() == 1) return entry->second;
  std::string text;
  for (const char c : entry->second) {
    if (c == '_') text += '\\';
    text += c;
  }
  return fmt::format("\\mathit{{{}}}", text);
}

/// Writes the terms as a sum, the last term first. A coefficient that is itself a sum gets
/// brackets.
inline std::string write_sum(const std::vector<WrittenTerm>& terms, const Notation& notation) {
  const bool latex = notation.format == Format::latex;
  std::string text;
  for (std::size_t t = terms.size(); t-- > 0;) {
    const WrittenTerm& term = terms[t];
    const bool compound = term.coefficient.find(' ') != std::string::npos;
    const bool negative = !compound && term.coefficient.starts_with('-');
    const std::string_view size = std::string_view(term.coefficient).substr(negative ? 1 : 0);
    if (!text.empty()) {
      text += negative ? " - " : " + ";
    } else if (negative) {
      text += '-';
    }
    // A coefficient 1 is left out, and a variable is then the first factor.
    bool first = size == "1" && !term.monomial->powers().empty();
    if (compound) {
      text += fmt::format("({})", size);
    } else if (!first) {
      text += latex ? latex_number(size) : std::string(size);
    }
    for (const auto& [variable, exponent] : term.monomial->powers()) {
      if (!std::exchange(first, false)) text += latex ? ' ' : '*';
      text += name_of(variable, notation);
      if (exponent != 1) {
        text += latex ? fmt::format("^{{{}}}", exponent) : fmt::format("^{}", exponent);
      }
    }
  }
  return text.empty() ? "0" : text;
}

inline std::string write_terms(const std::vector<WrittenTerm>& terms, const Notation& notation) {
  if (notation.format == Format::text || notation.format == Format::latex) {
    return write_sum(terms, notation);
  }
  std::set<Variable> columns;
  for (const Variable variable : notation.variables) columns.insert(variable);
  std::size_t length = 0;
  for (const WrittenTerm& term : terms) {
    for (const Monomial::Power& power : term.monomial->powers()) columns.insert(power.first);
    length += term.coefficient.size() + 12;
  }
  const bool json = notation.format == Format::json;
  std::string text;
  text.reserve(length);
  for (const WrittenTerm& term : terms) {
    if (&term != terms.data()) text += json ? ", " : "\n";
    if (json) text += "{\"powers\": [";
    for (const Variable variable : columns) {
      if (json && variable != *columns.begin()) text += ", ";
      text += fmt::format_int(term.monomial->exponent(variable)).c_str();
      if (!json) text += ' ';
    }
    text += json ? "], \"coefficient\": " + json_string(term.coefficient) + "}" : term.coefficient;
  }
  if (!json) return text;
  std::string names;
  for (const Variable variable : columns) {
    if (!names.empty()) names += ", ";
    names += json_string(name_of(variable, notation));
  }
  return fmt::format(R"({{"variables": [{}], "terms": [{}]}})", names, text);
}

/// The decimal digits of a >= 0. A long number is split as q 10^k + r, where k is `low_digits`.
/// Since 10^k = 2^k 5^k, that takes a shift and a division by 5^k.
inline std::string digits_of(const Integer& a, std::size_t threads) {
  constexpr std::size_t worth_a_thread = 200'000;  // Bits.
  if (threads == 1 || bit_length(a) < worth_a_thread) return to_string(a);
  const std::size_t low_digits = bit_length(a) * 3 / 20;  // A bit is about 3/10 of a digit.
  std::array<Integer, 2> parts;
  divide_qr(a >> low_digits, integer_power(5, low_digits), parts[0], parts[1]);
  parts[1] = (parts[1] << low_digits) + (a - (a >> low_digits << low_digits));
  std::array<std::string, 2> texts;
  parallel_for(
      2, 2, [&](std::size_t side) { texts[side] = digits_of(parts[side], (threads + side) / 2); });
  return texts[0].append(low_digits - texts[1].size(), '0').append(texts[1]);
}

LIFTCOUNT_INLINE std::string write_number(const Rational& value, std::size_t threads) {
  if (threads == 0) threads = available_cores();
  const std::array<Integer, 2> parts{abs(top(value)), bottom(value)};
  std::array<std::string, 2> texts;
  parallel_for(2, bit_length(parts[1]) < 100'000 ? 1 : threads,
               [&](std::size_t side) { texts[side] = digits_of(parts[side], threads); });
  if (value < 0) texts[0] = fmt::format("-{}", texts[0]);
  return parts[1] == 1 ? std::move(texts[0]) : texts[0].append(1, '/').append(texts[1]);
}

LIFTCOUNT_INLINE std::string write_polynomial(std::size_t count,
                                              FunctionRef<WrittenTerm(std::size_t)> term,
                                              const Notation& notation) {
  constexpr std::size_t max_tasks = 256;
  std::vector<WrittenTerm> terms(count);
  const std::size_t tasks = std::min(count / 16 + 1, max_tasks);
  std::size_t threads = tasks == 1 ? 1 : notation.threads;
  if (threads == 0) threads = available_cores();
  parallel_for(tasks, threads, [&](std::size_t task) {
    for (std::size_t t = task * count / tasks; t < (task + 1) * count / tasks; ++t)
      terms[t] = term(t);
  });
  return write_terms(terms, notation);
}

}  // namespace detail

}  // namespace liftcount

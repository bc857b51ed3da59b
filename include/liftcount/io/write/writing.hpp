// The public functions that write a polynomial as text, a table, JSON or LaTeX, and that quote a
// string for JSON. writing.ipp has the bodies that do not depend on the number type.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/number/exact/decimal.hpp>
#include <liftcount/number/modular/modular.hpp>
#include <liftcount/number/poly/polynomial.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount {

enum class Format : std::uint8_t {
  text,   ///< 2*v^3 - 1/2*v, descending. Sage, PARI and SymPy read it while it is short.
  terms,  ///< A line "POWER... COEFFICIENT" for each term, ascending.
  json,   ///< {"variables": [...], "terms": [{"powers": [...], "coefficient": "..."}]}
  latex,
};

struct Notation {
  Format format = Format::text;
  /// The columns of `terms` and `json`. Variables that occur are added to these.
  std::vector<Variable> variables = {};
  /// Rounds rational coefficients to this many digits.
  std::optional<std::size_t> digits = {};
  /// The threads that turn long coefficients into digits. 0 means all cores that the process may
  /// use.
  std::size_t threads = 1;
  /// Names for the variables that are not to be written as their letters.
  std::map<Variable, std::string> names = {};
};

/// The text as a JSON string, with its quotation marks. JSON must be UTF-8, so other bytes are
/// taken for Windows-1252, as the readers take them.
std::string json_string(std::string_view text);

/// Turns a number that to_string wrote into LaTeX, with \frac for a fraction and 10^{k} for an
/// exponent.
std::string latex_number(std::string_view number);

namespace detail {

struct WrittenTerm {
  const Monomial* monomial;
  std::string coefficient;
};

/// Like to_string, but `threads` threads share the digits of a long number. 0 means all cores.
std::string write_number(const Rational& value, std::size_t threads);

/// Writes a polynomial of `count` terms. `term(t)` gives term t, and may be called from several
/// threads.
std::string write_polynomial(std::size_t count, FunctionRef<WrittenTerm(std::size_t)> term,
                             const Notation& notation);

}  // namespace detail

/// The coefficients are written by to_string. The text has no final newline.
template <Number T>
std::string to_string(const Polynomial<T>& polynomial, const Notation& notation = {}) {
  const auto term = [&](std::size_t t) -> detail::WrittenTerm {
    const auto& [monomial, coefficient] = polynomial.terms()[t];
    if constexpr (std::same_as<T, Rational> || std::same_as<T, Integer>) {
      if (notation.digits) {
        return {&monomial, to_string(to_decimal(Rational(coefficient), *notation.digits))};
      }
      // With few terms, the threads share each coefficient's digits instead of sharing the terms.
      if (polynomial.terms().size() < 16) {
        return {&monomial, detail::write_number(Rational(coefficient), notation.threads)};
      }
    }
    return {&monomial, to_string(coefficient)};
  };
  return detail::write_polynomial(polynomial.terms().size(), term, notation);
}

}  // namespace liftcount

template <liftcount::Number T>
struct fmt::formatter<liftcount::Polynomial<T>> : liftcount::detail::TextFormatter {};

// Writing polynomials, and quoting text for other languages.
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
  /// For turning long coefficients into digits. 0: the cores that the process may use.
  std::size_t threads = 1;
  /// For variables that are not to be written as their letters.
  std::map<Variable, std::string> names = {};
};

/// The text as a JSON string, with its quotation marks. JSON must be UTF-8, so other bytes are
/// taken for Windows-1252, as the readers take them.
std::string json_string(std::string_view text);

/// What to_string made of a number, for LaTeX: fractions and powers of ten are set as such.
std::string latex_number(std::string_view number);

namespace detail {

struct WrittenTerm {
  const Monomial* monomial;
  std::string coefficient;
};

/// As to_string, with the digits of a long number shared among the threads of a Notation.
std::string write_number(const Rational& value, std::size_t threads);

/// `term` gives each of the terms by its number, and may be called from several threads.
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

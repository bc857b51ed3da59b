// Converts the library's numbers and polynomials to plain values, and back. Plain values are pairs,
// lists and maps of integers and strings, which nanobind passes to Python.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "boundary.hpp"

namespace binding {

using Poly = lc::Polynomial<lc::Rational>;
using Names = std::map<lc::Variable, std::string>;
using Modulus = std::optional<lc::Integer>;

using Ratio = std::pair<lc::Integer, lc::Integer>;  // In lowest terms.
/// A rounded number: its significand, and the power of ten of its last digit.
using Digits = std::pair<lc::Integer, std::int64_t>;
/// A polynomial. Each term has the exponents by their variables' names, and a coefficient.
using Terms = std::vector<std::pair<std::map<std::string, std::int64_t>, Ratio>>;
using Values = std::map<std::string, Ratio>;

inline Ratio plain(const lc::Rational& value) { return {numerator(value), denominator(value)}; }
inline Ratio plain(const lc::Modular& value) { return {value.value(), 1}; }
inline Digits plain(const lc::Decimal& value) {
  return {value.significand, value.significand == 0
                                 ? 0
                                 : value.exponent + 1 - static_cast<std::int64_t>(value.digits)};
}
inline lc::Rational rational(const Ratio& value) {
  return lc::Rational(value.first) / lc::Rational(value.second);
}

/// `names` names the polynomial's variables. A coefficient may itself be a polynomial, whose
/// variables `inner` names.
template <lc::Number T>
Terms plain(const lc::Polynomial<T>& polynomial, const Names& names = {}, const Names& inner = {}) {
  Terms result;
  for (const auto& [monomial, coefficient] : polynomial.terms()) {
    const std::size_t first = result.size();
    if constexpr (std::same_as<T, Poly>) {
      for (auto& term : plain(coefficient, inner)) result.push_back(std::move(term));
    } else {
      result.push_back({{}, plain(coefficient)});
    }
    for (const auto& [variable, exponent] : monomial.powers()) {
      const std::string name = names.contains(variable)
                                   ? names.at(variable)
                                   : std::string(1, static_cast<char>(variable.name()));
      for (std::size_t t = first; t < result.size(); ++t) result[t].first[name] = exponent;
    }
  }
  return result;
}

/// The variable of this name. A new name is added to `names`, with the variable after the last.
inline lc::Variable variable_for(const std::string& name, Names& names) {
  for (const auto& [variable, known_name] : names) {
    if (known_name == name) return variable;
  }
  const lc::Variable fresh(names.empty() ? U'a'
                                         : static_cast<char32_t>(names.rbegin()->first.name() + 1));
  names[fresh] = name;
  return fresh;
}

inline Poly polynomial_of(const Terms& terms, Names& names) {
  std::vector<Poly::Term> result;
  for (const auto& [powers, coefficient] : terms) {
    lc::Monomial monomial;
    for (const auto& [name, exponent] : powers)
      monomial = monomial * lc::Monomial(variable_for(name, names), exponent);
    result.push_back({std::move(monomial), rational(coefficient)});
  }
  return Poly::sum_of(std::move(result));
}

inline lc::Point point_of(const Values& values) {
  lc::Point point;
  for (const auto& [name, value] : values) {
    if (name.size() != 1) throw lc::InputError("this polynomial has no variable " + name);
    point.emplace(lc::Variable(static_cast<char32_t>(name[0])), rational(value));
  }
  return point;
}

/// The value that `known` has for this name. The error for another name lists the known names.
template <std::copyable T>
T choice(const std::map<std::string, T>& known, const std::string& name) {
  if (known.contains(name)) return known.at(name);
  std::string all;
  for (const auto& entry : known) {
    if (!all.empty()) all += ", ";
    all += entry.first;
  }
  throw lc::InputError(fmt::format("{} is none of {}", name, all));
}

}  // namespace binding

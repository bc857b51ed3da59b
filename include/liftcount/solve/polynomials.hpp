// The paper's weak and strong connectedness polynomials. With cc the number of weak components of
// a model's relation R, each is the sum over the models of their weight times (u + 1)^cc times:
//
//   wcp    1                                                  the paper's f(u)
//   ewcp   v^(the number of true atoms of R)                  f-hat(u, v)
//   nscp   the number of colourings of the elements in v + 1  g-bar(u, v)
//          ordered colours that never fall along an arc
//   sscp   the number of those that rise along every arc      g(u, v)
//
// Each function here describes its factor as an ExtraWeight, and hands that to the solver.
//
// Cost: polynomial in n for a fixed sentence. Fixing a variable by a Point saves the work of
// carrying that variable.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>

#include <liftcount/solve/solving.hpp>

namespace liftcount {

/// Values for some variables. They are substituted before counting, which is cheaper than
/// evaluating the whole polynomial afterwards.
using Point = std::map<Variable, Rational>;

namespace detail {

inline void check_point(const Point& at, std::initializer_list<Variable> known) {
  std::string names;
  for (const Variable variable : known) {
    if (!names.empty()) names += " and ";
    names += letter(variable);
  }
  for (const auto& entry : at) {
    if (std::find(known.begin(), known.end(), entry.first) != known.end()) continue;
    throw InputError(
        fmt::format("this polynomial has no variable {}; it is in {}", letter(entry.first), names));
  }
}

inline std::optional<Rational> value_at(const Point& at, Variable variable) {
  const auto entry = at.find(variable);
  return entry == at.end() ? std::nullopt : std::optional(entry->second);
}

/// Each weak component of r weighs variable + shift.
inline ExtraWeight by_components(const Predicate& r, Variable variable, int shift,
                                 const Point& at) {
  if (const std::optional<Rational> value = value_at(at, variable)) {
    return {.relation = r.name, .component_weight = *value + shift};
  }
  return {.relation = r.name, .component_variable = variable, .component_shift = shift};
}

template <Number T>
Polynomial<T> scp(Colouring colouring, const Sentence<T>& sentence, std::size_t n,
                  const Predicate& r, const Point& at, const Options& options) {
  check_point(at, {variables::u, variables::v});
  ExtraWeight extra = by_components(r, variables::u, 1, at);
  extra.colouring = colouring;
  if (const std::optional<Rational> v = value_at(at, variables::v)) extra.colours = *v + 1;
  return solve(sentence, n, extra, options);
}

}  // namespace detail

/// The weak connectedness polynomial, in u. The sentence may have any axioms on r.
template <Number T>
Polynomial<T> wcp(const Sentence<T>& sentence, std::size_t n, const Predicate& r,
                  const Point& at = {}, const Options& options = {}) {
  detail::check_point(at, {variables::u});
  return detail::solve(sentence, n, detail::by_components(r, variables::u, 1, at), options);
}

/// The extended weak connectedness polynomial, in u and v. The sentence may have any axioms on r.
template <Number T>
Polynomial<T> ewcp(const Sentence<T>& sentence, std::size_t n, const Predicate& r,
                   const Point& at = {}, const Options& options = {}) {
  detail::check_point(at, {variables::u, variables::v});
  detail::ExtraWeight extra = detail::by_components(r, variables::u, 1, at);
  extra.marked = r.name;
  extra.mark = detail::value_at(at, variables::v);
  return detail::solve(sentence, n, extra, options);
}

/// The non-strict strong connectedness polynomial, in u and v. Its coefficients can be fractions.
template <Number T>
Polynomial<T> nscp(const Sentence<T>& sentence, std::size_t n, const Predicate& r,
                   const Point& at = {}, const Options& options = {}) {
  return detail::scp(detail::Colouring::non_strict, sentence, n, r, at, options);
}

/// The strict strong connectedness polynomial, in u and v. Its coefficients can be fractions.
template <Number T>
Polynomial<T> sscp(const Sentence<T>& sentence, std::size_t n, const Predicate& r,
                   const Point& at = {}, const Options& options = {}) {
  return detail::scp(detail::Colouring::strict, sentence, n, r, at, options);
}

}  // namespace liftcount

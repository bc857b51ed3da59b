// Cardinality constraints: linear constraints on the numbers of true atoms, such as
//
//     2 * cardinality(P) - cardinality(Q) <= 3.
//
// A comparison is multiplied by the common denominator of its coefficients. Its left side is then
// an integer, and the constraint is stored as the set of integers that it accepts at each domain
// size. cells/markers.hpp says how it is enforced.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/logic/formula.hpp>

namespace liftcount {

/// A sum of multiples of cardinalities.
struct LinearForm {
  std::vector<std::pair<Predicate, Rational>> terms;
};

/// The right side of a constraint: a number, or a function of the domain's size.
class Bound {
 public:
  // NOLINTBEGIN(google-explicit-constructor): both kinds stand as they are beside a comparison.
  template <class T>
    requires std::integral<T> || std::same_as<T, Integer> || std::same_as<T, Rational>
  Bound(const T& value) : at_([q = Rational(value)](std::size_t /*n*/) { return q; }) {}

  template <std::invocable<std::size_t> Function>
  Bound(Function of_size)
      : at_([function = std::move(of_size)](std::size_t n) { return Rational(function(n)); }) {}
  // NOLINTEND(google-explicit-constructor)

  Rational operator()(std::size_t n) const { return at_(n); }

 private:
  std::function<Rational(std::size_t)> at_;
};

inline LinearForm cardinality(const Predicate& predicate) { return {{{predicate, 1}}}; }

inline LinearForm operator*(const Rational& factor, LinearForm form) {
  for (auto& term : form.terms) term.second *= factor;
  return form;
}

inline LinearForm operator+(LinearForm a, const LinearForm& b) {
  a.terms.insert(a.terms.end(), b.terms.begin(), b.terms.end());
  return a;
}

inline LinearForm operator-(LinearForm a, const LinearForm& b) {
  return std::move(a) + Rational(-1) * b;
}

namespace detail {

/// The sum of coefficient * |predicate| must lie in accepted(n).
struct CardinalityConstraint {
  std::vector<std::pair<Predicate, std::int64_t>> terms;
  std::function<IntegerSet(std::size_t)> accepted;
};

/// Which outcomes of comparing the left side with the right are accepted.
struct Comparison {
  bool below;
  bool same;
  bool above;
};

/// k, clamped to the range of an IntegerSet.
inline std::int64_t saturated(const Integer& k) {
  const Integer edge = IntegerSet::unbounded;
  return Integer(std::clamp(k, Integer(-edge), edge)).convert_to<std::int64_t>();
}

/// The integers that compare with `bound` in an accepted way. If `below` equals `above`, the
/// comparison is == or !=, and the range ceiling..floor is empty unless the bound is an integer.
inline IntegerSet integers_that_are(Comparison comparison, const Rational& bound) {
  const std::int64_t floor = saturated(round_down(bound));
  const std::int64_t ceiling = saturated(round_up(bound));
  if (comparison.below == comparison.above) {
    return {.low = ceiling, .high = floor, .complemented = comparison.below};
  }
  if (comparison.below) return {.high = comparison.same ? floor : ceiling - 1};
  return {.low = comparison.same ? ceiling : floor + 1};
}

inline Formula compare(const LinearForm& form, Comparison comparison, const Bound& bound) {
  Integer scale = 1;
  for (const auto& term : form.terms) scale = lcm(scale, bottom(term.second));
  CardinalityConstraint constraint;
  for (const auto& [predicate, factor] : form.terms) {
    const Integer coefficient = top(factor * Rational(scale));
    if (abs(coefficient) > limits::coefficient) {
      throw LimitExceeded("a cardinality's coefficient is too large; the limit is 2^40");
    }
    constraint.terms.emplace_back(Predicate{canonical_name(predicate.name), predicate.arity},
                                  coefficient.convert_to<std::int64_t>());
  }
  constraint.accepted = [=](std::size_t n) {
    return integers_that_are(comparison, bound(n) * Rational(scale));
  };
  return Formula({.kind = FormulaNode::Kind::constraint,
                  .name = "a cardinality constraint",
                  .payload = std::move(constraint)});
}

}  // namespace detail

inline Formula operator==(const LinearForm& form, const Bound& bound) {
  return detail::compare(form, {.below = false, .same = true, .above = false}, bound);
}
inline Formula operator!=(const LinearForm& form, const Bound& bound) {
  return detail::compare(form, {.below = true, .same = false, .above = true}, bound);
}
inline Formula operator<(const LinearForm& form, const Bound& bound) {
  return detail::compare(form, {.below = true, .same = false, .above = false}, bound);
}
inline Formula operator<=(const LinearForm& form, const Bound& bound) {
  return detail::compare(form, {.below = true, .same = true, .above = false}, bound);
}
inline Formula operator>(const LinearForm& form, const Bound& bound) {
  return detail::compare(form, {.below = false, .same = false, .above = true}, bound);
}
inline Formula operator>=(const LinearForm& form, const Bound& bound) {
  return detail::compare(form, {.below = false, .same = true, .above = true}, bound);
}

}  // namespace liftcount

// Defines symbolic weights and their variables, the *symbols*. A symbolic weight is a polynomial
// with rational coefficients, so one analysis serves every number type and every prime.
//
// Whatever a later step must tell apart is marked by a variable: the weight of a pair is a
// polynomial in which `forth` marks the arc from its first element to its second, and so on.
#pragma once

#include <cstddef>
#include <cstdint>

#include <liftcount/number/poly/polynomial.hpp>

namespace liftcount::detail {

namespace symbol {

enum class Family : std::uint8_t {
  single,         // The unnumbered symbols below, such as `forth`.
  own,            // Marks a witness of the pair's first element, or a loop that is one.
  other,          // Marks a witness of the pair's second element.
  test,           // Marks an element whose count is tested.
  marker,         // Its power is the left side of a cardinality constraint.
  indeterminate,  // A name that the user gave as a weight, until the plan knows its degree.
  parameter,      // A weight that is not rational.
  derived,        // Stands for a long polynomial in parameters, or for a divisor.
  field,          // In a sweep, the product of a cell's pair weights with other elements.
};

/// Symbol k of a family is the variable with code 256 + 16 k + family. That leaves the codes below
/// 256 to the user's letters, and room for 16 families.
constexpr Variable numbered(Family family, std::size_t k) {
  return Variable(static_cast<char32_t>(256 + 16 * k + static_cast<std::size_t>(family)));
}
constexpr Family family(Variable symbol) { return static_cast<Family>(symbol.name() % 16); }
constexpr std::size_t number(Variable symbol) { return (symbol.name() - 256) / 16; }

constexpr Variable own(std::size_t counter) { return numbered(Family::own, counter); }
constexpr Variable other(std::size_t counter) { return numbered(Family::other, counter); }
constexpr Variable test(std::size_t counter) { return numbered(Family::test, counter); }
constexpr Variable marker(std::size_t constraint) { return numbered(Family::marker, constraint); }
constexpr Variable indeterminate(std::size_t k) { return numbered(Family::indeterminate, k); }
constexpr Variable parameter(std::size_t k) { return numbered(Family::parameter, k); }
constexpr Variable derived(std::size_t k) { return numbered(Family::derived, k); }
constexpr Variable field(std::size_t k) { return numbered(Family::field, k); }

/// Whether the symbol stands for a number, and so marks nothing.
constexpr bool is_number(Variable symbol) { return family(symbol) >= Family::parameter; }

// The arcs of the axioms' relation, from a pair's first element and from its second.
inline constexpr Variable forth = numbered(Family::single, 0);
inline constexpr Variable back = numbered(Family::single, 1);
/// Its power says how a pair lies in the order; see OrderGaps.
inline constexpr Variable gap = numbered(Family::single, 2);
/// The variable that stays in the answer.
inline constexpr Variable kept = numbered(Family::single, 3);
/// The degree filter's z, whose power counts the witnesses beyond those that are asked for.
inline constexpr Variable excess = numbered(Family::single, 4);
/// The degree filter's w, for counts modulo m.
inline constexpr Variable root_of_unity = numbered(Family::single, 5);
/// Marks strong components.
inline constexpr Variable strong = numbered(Family::single, 6);
/// Its power is the sort of binary evidence that a pair has; see Links.
inline constexpr Variable link = numbered(Family::single, 7);
/// Marks the elements with the predicate on which a part is conditioned; see plan/conditioning.hpp.
inline constexpr Variable condition = numbered(Family::single, 8);
/// For Reachable, marks an element that needs no path: a source, or one outside the reached set.
inline constexpr Variable anchor = numbered(Family::single, 9);
/// For Reachable, marks the arc from a pair's first element if that element is in the reached set.
inline constexpr Variable spreading = numbered(Family::single, 10);
/// It is added to the weight of a pair without an edge, so that this weight has an inverse.
inline constexpr Variable absence = numbered(Family::single, 11);

}  // namespace symbol

using Weight = Polynomial<Rational>;

}  // namespace liftcount::detail

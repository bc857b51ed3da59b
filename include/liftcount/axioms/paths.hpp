// The axioms on paths: `reachable`, `biconnected`, `bridgeless` and `equivalence`. Each function
// returns a formula that holds a first-order side condition and the axiom's further demands (see
// demands.hpp), and that can be joined to a sentence with &&.
//
// The series that count them are in reachable.hpp and blocks.hpp. An equivalence needs no file of
// its own: each of its classes is a weak component in which all pairs are related.
#pragma once

#include <cstddef>
#include <optional>

#include <liftcount/axioms/undirected.hpp>

namespace liftcount {

/// A path of arcs, perhaps empty, leads to every element from one that has `sources`. If `reached`
/// is given, not every element need be reached: that predicate then holds just at the elements that
/// such a path leads to. Both predicates must be unary.
inline Formula reachable(const Predicate& r, const Predicate& sources,
                         const std::optional<Predicate>& reached = {}) {
  using variables::x;
  using variables::y;
  const Predicate inside = reached.value_or(sources);
  Formula side_condition = forall(x, implies(sources(x), inside(x)));
  if (reached) {
    const Formula arc = detail::both_arcs(r).first;
    side_condition =
        side_condition && detail::universal_closure(implies(inside(x) && arc, inside(y)));
  }
  const detail::Reach reach{detail::canonical_name(sources.name),
                            reached ? detail::canonical_name(reached->name) : ""};
  return detail::axiom_node("Reachable", r, side_condition, {.reach = reach});
}

/// Undirected and connected, on two or more vertices, and still connected without any one of them.
/// A single edge counts as biconnected.
inline Formula biconnected(const Predicate& r) {
  return detail::undirected_axiom("Biconnected", r, {.biconnected = true, .weak = 1});
}

/// Undirected, with every edge on a cycle. The graph need not be connected.
inline Formula bridgeless(const Predicate& r) {
  return detail::undirected_axiom("Bridgeless", r, {.bridgeless = true});
}

/// Reflexive, symmetric and transitive, with exactly `classes` classes if that is given.
inline Formula equivalence(const Predicate& r, std::optional<std::size_t> classes = {}) {
  const auto [forth, back] = detail::both_arcs(r);
  const Formula reflexive = forall(variables::x, Predicate{r.name, 2}(variables::x, variables::x));
  return detail::axiom_node("Equivalence", r,
                            reflexive && detail::universal_closure(implies(forth, back)),
                            {.symmetric = true, .complete = true, .weak = classes});
}

}  // namespace liftcount

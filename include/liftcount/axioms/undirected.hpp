// The axioms of simple undirected graphs, such as `connected` and `tree`. Each makes its relation
// symmetric and free of loops, so an edge is two true atoms. Like all axioms, they can be joined
// with &&, and serve sentences over any number type. demands.hpp says how an axiom is represented.
#pragma once

#include <cstddef>
#include <string_view>
#include <utility>

#include <liftcount/axioms/demands.hpp>

namespace liftcount {
namespace detail {

// `loopless` and `both_arcs` treat r as binary whatever its arity is, so that it is `axiom_node`
// that refuses a wrong arity, with the axiom's name in the message.
inline Formula loopless(const Predicate& r) {
  return forall(variables::x, !Predicate{r.name, 2}(variables::x, variables::x));
}

/// The arc from x to y and the arc back.
inline std::pair<Formula, Formula> both_arcs(const Predicate& r) {
  const Predicate binary{r.name, 2};
  return {binary(variables::x, variables::y), binary(variables::y, variables::x)};
}

/// Says that a new unary predicate colours the graph properly. Each weak component of a bipartite
/// graph has exactly two such colourings.
inline Formula properly_coloured(const Predicate& r) {
  const Predicate colour{"@colour_" + r.name, 1};
  return universal_closure(
      implies(both_arcs(r).first, iff(colour(variables::x), !colour(variables::y))));
}

inline Formula undirected_axiom(std::string_view name, const Predicate& r, Demands demands) {
  const auto [forth, back] = both_arcs(r);
  demands.symmetric = true;
  return axiom_node(name, r, loopless(r) && universal_closure(implies(forth, back)),
                    std::move(demands));
}

}  // namespace detail

/// The relation is symmetric and has no loops. This axiom is first-order, so it may be used on any
/// number of relations.
inline Formula undirected(const Predicate& r) {
  return detail::undirected_axiom("Undirected", r, {});
}

/// Undirected, with exactly k components.
inline Formula connected(const Predicate& r, std::size_t k = 1) {
  return detail::undirected_axiom("Connected", r, {.weak = k});
}

/// Undirected, with no cycle of odd length.
inline Formula bipartite(const Predicate& r) {
  return detail::undirected_axiom("Bipartite", r, {.two_colourable = true});
}

/// Undirected, with no cycle.
inline Formula forest(const Predicate& r) {
  return detail::undirected_axiom("Forest", r, {.treelike = true});
}

/// A forest with exactly one component.
inline Formula tree(const Predicate& r) {
  return detail::undirected_axiom("Tree", r, {.treelike = true, .weak = 1});
}

}  // namespace liftcount

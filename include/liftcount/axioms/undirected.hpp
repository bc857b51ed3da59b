// Axioms of simple undirected graphs. Like all axioms, they compose with && and serve sentences
// over any number type.
#pragma once

#include <cstddef>

#include <liftcount/axioms/demands.hpp>

namespace liftcount {
namespace detail {

// These two leave it to axiom_node to refuse a predicate that is not binary.
inline Formula loopless(const Predicate& r) {
  return forall(variables::x, !Predicate{r.name, 2}(variables::x, variables::x));
}

/// The arc from x to y and the arc back.
inline std::pair<Formula, Formula> both_arcs(const Predicate& r) {
  const Predicate binary{r.name, 2};
  return {binary(variables::x, variables::y), binary(variables::y, variables::x)};
}

/// A new predicate colours the graph properly, which each weak component can do in two ways.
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

/// Symmetric and without loops. First-order, so it may be used on any number of relations.
inline Formula undirected(const Predicate& r) {
  return detail::undirected_axiom("Undirected", r, {});
}

/// Undirected, with exactly k components.
inline Formula connected(const Predicate& r, std::size_t k = 1) {
  return detail::undirected_axiom("Connected", r, {.weak = k});
}

inline Formula bipartite(const Predicate& r) {
  return detail::undirected_axiom("Bipartite", r, {.two_colourable = true});
}

inline Formula forest(const Predicate& r) {
  return detail::undirected_axiom("Forest", r, {.treelike = true});
}

inline Formula tree(const Predicate& r) {
  return detail::undirected_axiom("Tree", r, {.treelike = true, .weak = 1});
}

}  // namespace liftcount

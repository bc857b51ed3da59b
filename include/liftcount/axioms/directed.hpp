// The axioms of directed graphs, such as `acyclic` and `strongly_connected`. Each function returns
// a formula that holds a first-order side condition and the axiom's further demands (see
// demands.hpp), and that can be joined to a sentence with &&. A loop counts as a cycle.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>

#include <liftcount/axioms/undirected.hpp>

namespace liftcount {
namespace detail {

/// An axiom that demands an acyclic graph. Its side condition rules out loops and cycles of two
/// arcs, and includes `more`.
inline Formula acyclic_axiom(std::string_view name, const Predicate& r, Demands demands,
                             const Formula& more = {}) {
  const auto [forth, back] = both_arcs(r);
  demands.acyclic = true;
  return axiom_node(name, r, universal_closure(!(forth && back)) && more, std::move(demands));
}

/// Exactly one arc between any two different elements.
inline Formula one_way(const Predicate& r) {
  const auto [forth, back] = both_arcs(r);
  return universal_closure(equal(variables::x, variables::y) || iff(forth, !back));
}

}  // namespace detail

/// The graph has exactly k components when directions are ignored.
inline Formula weakly_connected(const Predicate& r, std::size_t k = 1) {
  return detail::axiom_node("WeaklyConnected", r, {}, {.weak = k});
}

/// The graph has exactly k strong components.
inline Formula strongly_connected(const Predicate& r, std::size_t k = 1) {
  return detail::axiom_node("StronglyConnected", r, {}, {.strong = k});
}

/// The graph is bipartite when directions are ignored.
inline Formula two_colorable(const Predicate& r) {
  return detail::axiom_node("TwoColorable", r, {}, {.two_colourable = true});
}

/// The graph has no directed cycle.
inline Formula acyclic(const Predicate& r) { return detail::acyclic_axiom("Acyclic", r, {}); }

/// Acyclic, and a forest when directions are ignored.
inline Formula polyforest(const Predicate& r) {
  return detail::acyclic_axiom("Polyforest", r, {.treelike = true});
}

/// A polyforest with exactly one weak component.
inline Formula polytree(const Predicate& r) {
  return detail::acyclic_axiom("Polytree", r, {.treelike = true, .weak = 1});
}

/// Acyclic, with at most one arc into each element.
inline Formula directed_forest(const Predicate& r) {
  return detail::acyclic_axiom("DirectedForest", r, {.treelike = true, .branching = true});
}

/// A tree whose arcs point away from its root. If the unary predicate `root` is given, it holds
/// exactly at the root.
inline Formula directed_tree(const Predicate& r, const std::optional<Predicate>& root = {}) {
  using variables::x;
  const Formula has_parent = exists(variables::y, detail::both_arcs(r).second);
  return detail::acyclic_axiom("DirectedTree", r, {.treelike = true, .branching = true, .weak = 1},
                               root ? forall(x, iff((*root)(x), !has_parent)) : Formula());
}

/// An orientation of the complete graph. This axiom is first-order.
inline Formula tournament(const Predicate& r) {
  return detail::axiom_node("Tournament", r, detail::loopless(r) && detail::one_way(r), {});
}

/// The graph of a permutation, with exactly `cycles` cycles if that is given. Otherwise the axiom
/// is first-order.
inline Formula permutation(const Predicate& r, std::optional<std::size_t> cycles = {}) {
  const auto [forth, back] = detail::both_arcs(r);
  const Formula one_each =
      exists(exactly(1), variables::y, forth) && exists(exactly(1), variables::y, back);
  return detail::axiom_node("Permutation", r, forall(variables::x, one_each), {.weak = cycles});
}

/// A reflexive linear order.
inline Formula linear_order(const Predicate& r) {
  const Formula reflexive = forall(variables::x, Predicate{r.name, 2}(variables::x, variables::x));
  return detail::axiom_node("LinearOrder", r, reflexive && detail::one_way(r),
                            {.acyclic = true, .linear = true});
}

}  // namespace liftcount

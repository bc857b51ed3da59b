// The first-order side conditions that some of the paper's reductions add to a sentence before its
// polynomial is taken. The reductions themselves are in reductions.hpp.
#pragma once

#include <liftcount/axioms/directed.hpp>

namespace liftcount::paper {

/// Ψ_b of Theorem 3.7: a new unary predicate colours the graph of r properly in two colours, with
/// the directions of the arcs ignored.
inline Formula coloured(const Predicate& r) { return detail::properly_coloured(r); }

/// For Theorem 4.10: at most one arc enters each element.
inline Formula one_parent(const Predicate& r) {
  using variables::x;
  using variables::y;
  return forall(x, exists(at_most(1), y, r(y, x)));
}

/// Ψ_LO of Theorem 4.11: r is a tournament with all loops, and the new predicate `strict` is r
/// without the loops.
inline Formula reflexive_tournament(const Predicate& r, const Predicate& strict) {
  using variables::x;
  using variables::y;
  return forall(x, r(x, x)) && detail::one_way(r) &&
         forall(x, y, iff(strict(x, y), r(x, y) && !equal(x, y)));
}

/// Ψ_T of Theorem 3.15: the new predicate `part` is symmetric, and holds some of the edges of e.
inline Formula subgraph(const Predicate& e, const Predicate& part) {
  using variables::x;
  using variables::y;
  return forall(x, y, implies(part(x, y), e(x, y) && part(y, x)));
}

}  // namespace liftcount::paper

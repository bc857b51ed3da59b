// Builds the nodes of formulas. A node's free variables, its depth and its misplaced axioms follow
// from those of its parts, so each node is checked once, when it is made.
//
// Cost: linear in the number of the node's own parts and terms.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <utility>
#include <variant>
#include <vector>

#include <liftcount/logic/formula.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount {
namespace detail {

inline void add_free_variable(std::vector<Variable>& free, Variable variable) {
  if (std::find(free.begin(), free.end(), variable) != free.end()) return;
  if (free.size() == 2) {
    throw Unsupported(fmt::format(
        "three variables ({}, {} and {}) are free at once, and only two-variable logic can be "
        "counted in polynomial time; reuse a variable or use an axiom: Equivalence[R] says that "
        "a reflexive and symmetric R is transitive, and LinearOrder and Reachable replace other "
        "uses of transitivity",
        letter(free[0]), letter(free[1]), letter(variable)));
  }
  free.push_back(variable);
}

}  // namespace detail

LIFTCOUNT_INLINE Formula::Formula(detail::FormulaNode node) {
  using Kind = detail::FormulaNode::Kind;
  for (const Formula& part : node.parts) {
    const detail::FormulaNode& below = node_of(part);
    for (const Variable variable : below.free) detail::add_free_variable(node.free, variable);
    node.depth = std::max(node.depth, below.depth + 1);
    if (node.global == nullptr) node.global = below.global;
    if (node.global_under_connective == nullptr) {
      node.global_under_connective =
          node.kind == Kind::conjunction ? below.global_under_connective : below.global;
    }
  }
  for (const Term& term : node.terms) {
    if (const Variable* variable = std::get_if<Variable>(&term)) {
      if (node.kind == Kind::quantifier) {
        std::erase(node.free, *variable);
      } else {
        detail::add_free_variable(node.free, *variable);
      }
    }
  }
  if (node.kind == Kind::quantifier) detail::refuse_misplaced(node.global);
  // One level of nesting as the user writes it, such as a quantifier or a disjunction, takes this
  // many nodes.
  constexpr std::size_t nodes_in_a_level = 2;
  if (node.depth > nodes_in_a_level * detail::limits::nesting) {
    throw LimitExceeded(fmt::format("the formula is nested too deeply; the limit is {} levels",
                                    detail::limits::nesting));
  }
  const auto stored = std::make_shared<detail::FormulaNode>(std::move(node));
  if (stored->kind == Kind::axiom || stored->kind == Kind::constraint) {
    stored->global = stored.get();
  }
  node_ = stored;
}

LIFTCOUNT_INLINE Formula all_of(const std::vector<Formula>& formulas) {
  if (formulas.size() == 1) return formulas[0];
  detail::FormulaNode all;
  for (const Formula& f : formulas) {
    if (const detail::FormulaNode& node = node_of(f); node.kind == all.kind) {
      all.parts.insert(all.parts.end(), node.parts.begin(), node.parts.end());
    } else {
      all.parts.push_back(f);
    }
  }
  return Formula(std::move(all));
}

}  // namespace liftcount

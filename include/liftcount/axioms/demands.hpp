// What axioms demand of a relation beyond first-order side conditions, and how demands combine.
//
// An axiom is a side condition, a kind of component, and a way to assemble components. Conjunction
// works on each of these alone, so no pair of axioms needs a case of its own.
#pragma once

#include <any>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/logic/vocabulary.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// A user's function on series, once for each ring in which it may run.
struct CustomRule {
  bool assembles;  // It returns whole graphs, not components.
  std::vector<std::any> by_ring;
};

struct Demands {
  std::string relation = {};
  std::string axiom = {};  // One of those that made these demands, for messages.

  // What the side condition ensures.
  bool symmetric = false;

  // The kind of component.
  bool acyclic = false;    // Loops aside. The side condition rules out cycles of two arcs.
  bool linear = false;     // Acyclic, and the side condition makes it a linear order.
  bool treelike = false;   // A tree if directions are ignored. Comes with symmetric or acyclic.
  bool branching = false;  // Treelike, with all arcs away from the root.
  bool two_colourable = false;
  std::vector<CustomRule> custom = {};

  // The assembly.
  std::optional<std::size_t> weak = {};    // The number of weak components.
  std::optional<std::size_t> strong = {};  // The number of strong components.
  std::optional<std::size_t> size = {};    // The number of elements.
  bool impossible = false;

  [[nodiscard]] bool is_first_order() const {
    return !acyclic && !treelike && !two_colourable && custom.empty() && !weak && !strong;
  }

  void require(std::optional<std::size_t>& number, std::optional<std::size_t> wanted) {
    impossible = impossible || (number && wanted && number != wanted);
    if (wanted) number = wanted;
  }

  void add(const Demands& other) {
    symmetric = symmetric || other.symmetric;
    acyclic = acyclic || other.acyclic;
    linear = linear || other.linear;
    treelike = treelike || other.treelike;
    branching = branching || other.branching;
    two_colourable = two_colourable || other.two_colourable;
    append(custom, other.custom);
    require(weak, other.weak);
    require(strong, other.strong);
  }

  /// Drops what the rest implies, and restates what has a cheaper form.
  void simplify() {
    if (treelike) two_colourable = false;
    if (acyclic) require(size, std::exchange(strong, {}));  // Each vertex is a strong component.
    if (symmetric || strong == 0) require(weak, std::exchange(strong, {}));
    if (strong == 1) require(weak, 1);
  }
};

inline Formula axiom_node(std::string_view name, const Predicate& relation,
                          const Formula& side_condition, Demands demands) {
  if (relation.arity != 2) {
    throw InputError(fmt::format("{} needs a predicate with two arguments, which {} is not", name,
                                 relation.name));
  }
  demands.relation = canonical_name(relation.name);
  demands.axiom = fmt::format("{}[{}]", name, relation.name);
  // The tautology makes the relation one of the sentence's predicates.
  const Formula loop = relation(variables::x, variables::x);
  return Formula({.kind = FormulaNode::Kind::axiom,
                  .name = demands.axiom,
                  .parts = {side_condition && forall(variables::x, implies(loop, loop))},
                  .payload = demands});
}

inline std::vector<Demands> axioms_of(const Formula& sentence) {
  std::vector<Demands> result;
  for (const Formula& conjunct : conjuncts(sentence)) {
    if (const auto* demands = std::any_cast<Demands>(&node_of(conjunct).payload)) {
      result.push_back(*demands);
    }
  }
  return result;
}

inline Unsupported components_of_two(const std::string& first, const std::string& second) {
  return Unsupported(fmt::format(
      "Components[{}] and Components[{}] speak of different relations, and a count can weigh the "
      "components of only one",
      first, second));
}

}  // namespace liftcount::detail

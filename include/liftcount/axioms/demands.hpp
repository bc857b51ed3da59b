// Represents what axioms demand of a relation beyond their first-order side conditions, and
// combines the demands of several axioms.
//
// An axiom has three parts: a side condition, a kind of component, and a way to assemble
// components. For example, Tree has the side condition "symmetric and without loops", components
// that are trees, and exactly one component. A conjunction of axioms combines each part separately,
// so no pair of axioms needs special code: Forest and Connected together make the same demands as
// Tree.
#pragma once

#include <any>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/logic/vocabulary.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// A user's function on series, once for each ring in which it may run.
struct CustomRule {
  bool assembles;  // Whether the rule returns whole graphs, and not just components.
  std::vector<std::any> by_ring;
};

/// The unary predicates of the axiom Reachable.
struct Reach {
  std::string sources;
  std::string reached;  // Empty if every element must be reached.

  friend bool operator==(const Reach&, const Reach&) = default;
};

struct Demands {
  std::string relation = {};
  std::string axiom = {};  // The name of one axiom that made these demands, for messages.

  // What the side condition ensures.
  bool symmetric = false;

  // The kind of component.
  bool acyclic = false;   // No cycle except loops. The side condition rules out cycles of two arcs.
  bool linear = false;    // Acyclic, and the side condition makes the relation a linear order.
  bool treelike = false;  // A tree if directions are ignored. `symmetric` or `acyclic` is set too.
  bool branching = false;  // Treelike, with all arcs pointing away from the root.
  bool two_colourable = false;
  // The next three come with `symmetric`.
  bool complete = false;  // Every two elements of a component are related, as in an equivalence.
  bool biconnected = false;
  bool bridgeless = false;
  std::optional<Reach> reach = {};
  std::vector<CustomRule> custom = {};

  // The assembly.
  std::optional<std::size_t> weak = {};    // The number of weak components.
  std::optional<std::size_t> strong = {};  // The number of strong components.
  std::optional<std::size_t> size = {};    // The number of elements.
  bool impossible = false;  // Whether two of the required numbers contradict each other.

  /// Whether the side condition says everything, so that no graph algorithm is needed.
  [[nodiscard]] bool is_first_order() const {
    return !acyclic && !treelike && !two_colourable && custom.empty() && !weak && !strong &&
           !complete && !cuts_components() && !reach;
  }

  /// Whether components must be cut at their vertices or edges; see blocks.hpp.
  [[nodiscard]] bool cuts_components() const { return biconnected || bridgeless; }
  /// Whether Reachable must follow the arcs' directions; see reachable.hpp.
  [[nodiscard]] bool follows_arcs() const { return reach && !symmetric && !acyclic; }
  /// Whether Reachable only leaves out the components that have no source.
  [[nodiscard]] bool needs_sources_in_components() const { return reach && symmetric && !acyclic; }

  /// Requires one of the numbers above to equal `wanted`, if that is given.
  void require(std::optional<std::size_t>& number, std::optional<std::size_t> wanted) {
    impossible = impossible || (number && wanted && number != wanted);
    if (wanted) number = wanted;
  }

  /// Conjoins the demands of another axiom on the same relation. Throws Unsupported if both have
  /// different sources to reach from.
  void add(const Demands& other) {
    symmetric = symmetric || other.symmetric;
    acyclic = acyclic || other.acyclic;
    linear = linear || other.linear;
    treelike = treelike || other.treelike;
    branching = branching || other.branching;
    two_colourable = two_colourable || other.two_colourable;
    complete = complete || other.complete;
    biconnected = biconnected || other.biconnected;
    bridgeless = bridgeless || other.bridgeless;
    if (reach && other.reach && reach != other.reach) {
      throw Unsupported(
          fmt::format("a relation may have only one axiom Reachable, but {} has two", relation));
    }
    if (other.reach) reach = other.reach;
    append(custom, other.custom);
    require(weak, other.weak);
    require(strong, other.strong);
  }

  /// Drops the demands that others imply, and restates those that have a cheaper form. Throws
  /// Unsupported for demands that no route can count together.
  void simplify() {
    if (treelike) two_colourable = false;                   // Every forest is bipartite.
    if (acyclic) require(size, std::exchange(strong, {}));  // Each vertex is a strong component.
    // Strong and weak components are the same in a symmetric graph, and in the empty graph.
    if (symmetric || strong == 0) require(weak, std::exchange(strong, {}));
    if (strong == 1) require(weak, 1);
    if ((complete || cuts_components()) && (acyclic || treelike)) {
      throw Unsupported(fmt::format(
          "Biconnected, Bridgeless and Equivalence cannot be joined with an axiom that forbids "
          "cycles in {}; together they would allow components of at most two elements",
          relation));
    }
    if (reach && strong) {
      throw Unsupported(fmt::format(
          "Reachable cannot be joined with StronglyConnected on {}, as no formula here counts "
          "both; with one strong component, one source reaches everything",
          relation));
    }
  }
};

/// The formula of an axiom, which carries its side condition as its only part and its demands as
/// its payload. Throws InputError unless the relation is binary.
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

/// The demands of each axiom among the sentence's conjuncts.
inline std::vector<Demands> axioms_of(const Formula& sentence) {
  std::vector<Demands> result;
  for (const Formula& conjunct : conjuncts(sentence)) {
    if (const auto* demands = std::any_cast<Demands>(&node_of(conjunct).payload)) {
      result.push_back(*demands);
    }
  }
  return result;
}

/// The error for a count that asks about the components of two different relations.
inline Unsupported components_of_two(const std::string& first, const std::string& second) {
  return Unsupported(fmt::format(
      "Components[{}] and Components[{}] speak of different relations, and a count can weigh the "
      "components of only one",
      first, second));
}

}  // namespace liftcount::detail

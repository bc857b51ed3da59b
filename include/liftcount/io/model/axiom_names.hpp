// The table of the axioms that a model file can name, with the function that builds each.
//
// An axiom is written Name[R], where R is a binary predicate. Some take an optional second
// argument: a number, as in Connected[E, 2], or a unary predicate for the root, as in
// DirectedTree[E, Root]. Reachable takes one or two unary predicates.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/axioms/directed.hpp>
#include <liftcount/axioms/paths.hpp>

namespace liftcount::detail {

struct AxiomArguments {
  Predicate relation;
  std::optional<std::size_t> count = {};
  std::vector<Predicate> unary = {};

  [[nodiscard]] std::optional<Predicate> optional(std::size_t k) const {
    return k < unary.size() ? std::optional(unary[k]) : std::nullopt;
  }
};

struct AxiomName {
  /// What follows the relation. A count and a root are optional. Sources are one unary predicate,
  /// and an optional second.
  enum class Extra : std::uint8_t { none, count, root, sources };

  std::string_view name;
  Extra extra;
  Formula (*make)(const AxiomArguments&);
};

template <Formula (*axiom)(const Predicate&)>
constexpr AxiomName plain_axiom(std::string_view name) {
  return {name, AxiomName::Extra::none, [](const AxiomArguments& a) { return axiom(a.relation); }};
}

/// An axiom whose second argument is a number of components, by default 1.
template <Formula (*axiom)(const Predicate&, std::size_t)>
constexpr AxiomName counting_axiom(std::string_view name) {
  return {name, AxiomName::Extra::count,
          [](const AxiomArguments& a) { return axiom(a.relation, a.count.value_or(1)); }};
}

inline constexpr std::array axiom_names{
    plain_axiom<undirected>("Undirected"),
    counting_axiom<connected>("Connected"),
    plain_axiom<bipartite>("Bipartite"),
    plain_axiom<tree>("Tree"),
    plain_axiom<forest>("Forest"),
    counting_axiom<weakly_connected>("WeaklyConnected"),
    plain_axiom<two_colorable>("TwoColorable"),
    counting_axiom<strongly_connected>("StronglyConnected"),
    plain_axiom<acyclic>("Acyclic"),
    AxiomName{"DirectedTree", AxiomName::Extra::root,
              [](const AxiomArguments& a) { return directed_tree(a.relation, a.optional(0)); }},
    plain_axiom<directed_forest>("DirectedForest"),
    plain_axiom<polytree>("Polytree"),
    plain_axiom<polyforest>("Polyforest"),
    plain_axiom<tournament>("Tournament"),
    AxiomName{"Permutation", AxiomName::Extra::count,
              [](const AxiomArguments& a) { return permutation(a.relation, a.count); }},
    plain_axiom<linear_order>("LinearOrder"),
    AxiomName{"Reachable", AxiomName::Extra::sources,
              [](const AxiomArguments& a) {
                return reachable(a.relation, a.unary.at(0), a.optional(1));
              }},
    plain_axiom<biconnected>("Biconnected"),
    plain_axiom<bridgeless>("Bridgeless"),
    AxiomName{"Equivalence", AxiomName::Extra::count,
              [](const AxiomArguments& a) { return equivalence(a.relation, a.count); }},
};

/// Throws InputError if no axiom has this name, and suggests a name that is close.
inline const AxiomName& axiom_named(std::string_view name) {
  if (name == "Components") {
    throw InputError("Components[R] is a soft rule of its own, as in: -0.5 Components[R]");
  }
  std::vector<std::string> known{"ExactlyOne"};
  for (const AxiomName& axiom : axiom_names) {
    if (axiom.name == name) return axiom;
    known.emplace_back(axiom.name);
  }
  throw InputError(fmt::format("there is no axiom {}{}", name, suggestion(name, known)));
}

}  // namespace liftcount::detail

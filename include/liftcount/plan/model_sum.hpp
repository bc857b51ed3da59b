// Describes what is to be computed. Every public function asks for one sum over the models of a
// sentence, in which a model counts with its weight times an extra weight, such as
// (u + 1)^components. This file also gathers what the axioms and the extra weight ask of each
// relation's graph.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/axioms/demands.hpp>
#include <liftcount/axioms/extra_weight.hpp>
#include <liftcount/cells/cell_graph.hpp>
#include <liftcount/cells/weights.hpp>

namespace liftcount::detail {

/// The sum over the models of their weight times the extra weight. The weights are rational or hold
/// parameters, so one plan serves every number type.
struct ModelSum {
  Formula formula;
  std::map<std::string, std::pair<Weight, Weight>> weights = {};
  ExtraWeight extra = {};
  /// The number of indeterminates in the weights. It is 0 unless the count is exact and has one
  /// size.
  std::size_t indeterminates = 0;
};

/// How the graph of the relation is restricted and weighed: all that a route is told beside the
/// cell graph.
struct GraphRules {
  ExtraWeight extra = {};
  Demands demands = {};
  std::size_t indeterminates = 0;  // As in the sum.

  /// Whether weak components are taken apart and put together again.
  [[nodiscard]] bool assembles() const {
    return demands.weak || demands.treelike || demands.two_colourable || !demands.custom.empty() ||
           extra.weighs_components() || extra.over_subgraphs || demands.complete ||
           demands.cuts_components() || demands.needs_sources_in_components();
  }

  /// Whether the twist `forward` is used.
  [[nodiscard]] bool is_directed() const {
    return (demands.acyclic && !demands.treelike) || demands.strong ||
           extra.colouring != Colouring::none;
  }

  [[nodiscard]] bool needs_series() const {
    return assembles() || is_directed() || demands.follows_arcs();
  }

  /// The arcs that a pair may have in the structures from which the assembly starts.
  [[nodiscard]] Arcs inner_arcs() const { return demands.complete ? Arcs::some : Arcs::any; }

  /// Whether the assembly starts from the series of all structures, and not from trees or from
  /// structures without arcs.
  [[nodiscard]] bool starts_from_all_structures() const {
    return !demands.treelike && !demands.acyclic && extra.colouring != Colouring::strict;
  }

  /// The arcs that join a parent to a child in a tree.
  [[nodiscard]] Arcs tree_edges() const {
    return demands.branching ? Arcs::forward_only : Arcs::some;
  }

  /// Whether a marker counts the strong components. That is so if an axiom asks for two or more,
  /// and weak components are assembled as well.
  [[nodiscard]] bool marks_strong_components() const { return demands.strong > 1 && assembles(); }

  // For each size, an evaluation yields a table of coefficients. Its two dimensions are the powers
  // of the component variable, and the powers of v for colourings in v + 1 colours.
  [[nodiscard]] std::size_t component_powers(std::size_t n) const {
    return extra.component_variable ? n + 1 - extra.fewest_components : 1;
  }
  [[nodiscard]] std::size_t colour_powers(std::size_t n) const {
    return extra.has_free_colours() ? n + 1 : 1;
  }
};

/// The rules of each relation that an axiom or the extra weight looks at. They leave out the extra
/// weight's mark. Throws Unsupported for a combination that no route can count.
inline std::vector<GraphRules> rules_of(const ModelSum& sum, const Vocabulary& vocabulary) {
  const ExtraWeight& extra = sum.extra;
  const std::vector<Demands> axioms = axioms_of(sum.formula);
  std::vector<GraphRules> all;
  if (!extra.relation.empty()) {
    vocabulary.require({extra.relation, 2});
    all.push_back({extra,
                   {.relation = canonical_name(extra.relation),
                    .axiom = "the question about the graph of " + extra.relation}});
    all[0].extra.marked.clear();
  }
  for (const Demands& axiom : axioms) {
    if (axiom.is_first_order()) continue;
    const auto known = std::find_if(all.begin(), all.end(), [&](const GraphRules& rules) {
      return rules.demands.relation == axiom.relation;
    });
    if (known == all.end()) {
      all.push_back({{}, {.relation = axiom.relation, .axiom = axiom.axiom}});
    } else if (known->extra.colouring != Colouring::none || known->extra.over_subgraphs) {
      throw Unsupported(
          fmt::format("this polynomial takes only the first-order axioms Undirected, "
                      "Tournament and Permutation, not {}; wcp and ewcp take any",
                      axiom.axiom));
    }
  }
  for (GraphRules& rules : all) {
    Demands& demands = rules.demands;
    for (const Demands& axiom : axioms) {
      if (axiom.relation == demands.relation) demands.add(axiom);
    }
    demands.simplify();
    const auto assemblies = std::count_if(demands.custom.begin(), demands.custom.end(),
                                          [](const CustomRule& rule) { return rule.assembles; });
    if (assemblies > 0 && (assemblies > 1 || demands.weak || rules.extra.weighs_components())) {
      throw Unsupported(
          "an assembly axiom decides how components go together, so nothing else may count or "
          "weigh them");
    }
  }
  return all;
}

}  // namespace liftcount::detail

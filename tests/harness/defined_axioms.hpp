// Each axiom beside its definition on small digraphs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "catch.hpp"
#include "digraph.hpp"

namespace liftcount::test {

struct Defined {
  std::string text;
  std::function<bool(const Digraph&)> holds;

  [[nodiscard]] Formula formula() const { return sentence_of(text).formula(); }
};

inline std::vector<Defined> definitions() {
  using G = const Digraph&;
  return {
      {"Undirected[E]", [](G g) { return g.is_simple(); }},
      {"Connected[E]", [](G g) { return g.is_simple() && g.weak_components() == 1; }},
      {"Connected[E, 2]", [](G g) { return g.is_simple() && g.weak_components() == 2; }},
      {"Bipartite[E]", [](G g) { return g.is_simple() && g.is_two_colourable(); }},
      {"Tree[E]", [](G g) { return g.is_forest() && g.weak_components() == 1; }},
      {"Forest[E]", [](G g) { return g.is_forest(); }},
      {"WeaklyConnected[E]", [](G g) { return g.weak_components() == 1; }},
      {"WeaklyConnected[E, 2]", [](G g) { return g.weak_components() == 2; }},
      {"TwoColorable[E]", [](G g) { return g.is_two_colourable(); }},
      {"StronglyConnected[E]", [](G g) { return g.strong_components() == 1; }},
      {"StronglyConnected[E, 0]", [](G g) { return g.strong_components() == 0; }},
      {"StronglyConnected[E, 3]", [](G g) { return g.strong_components() == 3; }},
      {"Acyclic[E]", [](G g) { return g.is_acyclic(); }},
      {"DirectedTree[E]",
       [](G g) { return g.is_acyclic() && g.in_degrees_at_most_1() && g.weak_components() == 1; }},
      {"DirectedForest[E]", [](G g) { return g.is_acyclic() && g.in_degrees_at_most_1(); }},
      {"Polytree[E]", [](G g) { return g.is_polyforest() && g.weak_components() == 1; }},
      {"Polyforest[E]", [](G g) { return g.is_polyforest(); }},
      {"Tournament[E]", [](G g) { return g.is_total(false); }},
      {"Permutation[E]", [](G g) { return g.is_permutation(); }},
      {"Permutation[E, 2]", [](G g) { return g.is_permutation() && g.weak_components() == 2; }},
      {"LinearOrder[E]", [](G g) { return g.is_total(true) && g.closure().bits == g.bits; }},
  };
}

inline Defined definition_of(const std::string& text) {
  for (const Defined& axiom : definitions()) {
    if (axiom.text == text) return axiom;
  }
  throw std::invalid_argument("no test defines " + text);
}

/// An axiom on paths. These are kept apart from `definitions`, since they may see the atoms of P
/// and Q, the paper's engine lacks them, and some other axioms cannot be joined with them.
struct PathAxiom {
  std::string text;
  std::function<bool(const Digraph&, std::uint64_t p, std::uint64_t q)> holds;
  std::vector<Defined> partners;  // Axioms that it can be joined with.
};

inline std::vector<PathAxiom> path_axioms() {
  using G = const Digraph&;
  using Set = std::uint64_t;
  const auto named = [](const std::vector<std::string>& texts) {
    std::vector<Defined> axioms;
    axioms.reserve(texts.size());
    for (const std::string& text : texts) axioms.push_back(definition_of(text));
    return axioms;
  };
  const std::vector<Defined> of_reachable =
      named({"Undirected[E]", "Acyclic[E]", "Forest[E]", "Tree[E]", "WeaklyConnected[E]",
             "Connected[E, 2]", "Tournament[E]", "Bipartite[E]", "TwoColorable[E]"});
  return {
      {"Reachable[E, P]",
       [](G g, Set p, Set /*q*/) { return g.reached_from(p) + 1 == Set{1} << g.n; }, of_reachable},
      {"Reachable[E, P, Q]", [](G g, Set p, Set q) { return g.reached_from(p) == q; },
       of_reachable},
      {"Reachable[E, P, P]", [](G g, Set p, Set /*q*/) { return g.reached_from(p) == p; },
       of_reachable},
      {"Biconnected[E]", [](G g, Set /*p*/, Set /*q*/) { return g.is_biconnected(); },
       named({"Bipartite[E]", "Connected[E]"})},
      {"Bridgeless[E]", [](G g, Set /*p*/, Set /*q*/) { return g.is_bridgeless(); },
       named({"Connected[E]", "Connected[E, 2]", "Bipartite[E]"})},
      {"Equivalence[E]", [](G g, Set /*p*/, Set /*q*/) { return g.is_equivalence(); },
       named({"WeaklyConnected[E, 2]", "StronglyConnected[E, 3]"})},
      {"Equivalence[E, 2]",
       [](G g, Set /*p*/, Set /*q*/) { return g.is_equivalence() && g.weak_components() == 2; },
       named({"WeaklyConnected[E, 2]"})},
  };
}

/// The weighted graphs that one axiom allows.
using Graphs = std::map<std::uint64_t, Rational>;

inline Graphs allowed(Graphs graphs, std::size_t n, const Defined& axiom) {
  std::erase_if(graphs, [&](const auto& entry) { return !axiom.holds({n, entry.first}); });
  return graphs;
}

inline Polynomial<Rational> ewcp_of(const Graphs& graphs, std::size_t n) {
  std::vector<Polynomial<Rational>::Term> terms;
  for (const auto& [bits, weight] : graphs) {
    const Digraph graph{n, bits};
    terms.push_back({Monomial(u, detail::saturated(graph.weak_components())) *
                         Monomial(v, detail::saturated(graph.arcs())),
                     weight});
  }
  return Polynomial<Rational>::sum_of(terms).shift(u, 1);
}

}  // namespace liftcount::test

// Each axiom beside its definition on small digraphs.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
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

// Draws under Reachable, Biconnected, Bridgeless and Equivalence, against their definitions.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"
#include "sample/chances.hpp"

namespace liftcount::test {
namespace {

/// The number of components after the arcs for which `goes` holds are removed, in both directions.
std::size_t components_without(const Digraph& graph,
                               const std::function<bool(std::size_t, std::size_t)>& goes) {
  Digraph rest{graph.n, 0};
  for (std::size_t a = 0; a < graph.n; ++a) {
    for (std::size_t b = 0; b < graph.n; ++b) {
      if (graph.arc(a, b) && !goes(a, b) && !goes(b, a)) rest.add(a, b);
    }
  }
  return rest.weak_components();
}

/// A vertex that has lost its edges is one more component, which is no cut.
bool lacks_cut_vertices(const Digraph& graph) {
  for (std::size_t cut = 0; cut < graph.n; ++cut) {
    const auto touches = [&](std::size_t a, std::size_t /*b*/) { return a == cut; };
    if (components_without(graph, touches) > graph.weak_components() + 1) return false;
  }
  return true;
}

bool lacks_bridges(const Digraph& graph) {
  return graph.all_pairs([&](std::size_t first, std::size_t second) {
    const auto is_it = [&](std::size_t a, std::size_t b) { return a == first && b == second; };
    return components_without(graph, is_it) == graph.weak_components();
  });
}

/// The elements to which a path of E leads from P, as bits.
std::uint64_t reached_from_p(const BruteForce& world) {
  const Digraph paths = world.graph("E").closure();
  std::uint64_t reached = world.atoms_of("P");
  for (std::size_t a = 0; a < paths.n; ++a) {
    if ((reached >> a & 1) != 0) reached |= paths.bits >> (paths.n * a) & ((1U << paths.n) - 1);
  }
  return reached;
}

/// Whether the world meets an axiom, given that it meets the axiom's side condition.
bool meets_axiom(const BruteForce& world, const std::string& axiom) {
  const Digraph graph = world.graph("E");
  const std::size_t components = graph.weak_components();
  if (axiom == "Reachable[E, P]") return reached_from_p(world) == (1U << graph.n) - 1;
  if (axiom == "Reachable[E, P, Q]") return reached_from_p(world) == world.atoms_of("Q");
  if (axiom == "Biconnected[E]") return graph.n > 1 && components == 1 && lacks_cut_vertices(graph);
  if (axiom == "Bridgeless[E]") return lacks_bridges(graph);
  if (axiom == "Equivalence[E]") return graph.closure().bits == graph.bits;
  if (axiom == "Equivalence[E, 2]") return graph.closure().bits == graph.bits && components == 2;
  if (axiom == "Connected[E, 2]" || axiom == "WeaklyConnected[E, 2]") return components == 2;
  if (axiom == "Forest[E]") return graph.is_forest();
  if (axiom == "Bipartite[E]") return graph.is_two_colourable();
  if (axiom == "Acyclic[E]") return graph.is_acyclic();
  if (axiom != "Undirected[E]") FAIL("there is no definition of " << axiom);
  return true;
}

using AxiomNames = std::vector<std::string>;

Sentence<Rational> under_axioms(Sentence<Rational> sentence, const AxiomNames& axioms) {
  for (const std::string& axiom : axioms) sentence = sentence && sentence_of(axiom).formula();
  return sentence;
}

/// The sentence must hold the axioms. Each component of E weighs e^soft.
Chances chances_under(const Sentence<Rational>& sentence, const AxiomNames& axioms, std::size_t n,
                      int soft = 0) {
  return chances_by_world(sentence, n, [&](const BruteForce& world) {
    const auto is_met = [&](const std::string& axiom) { return meets_axiom(world, axiom); };
    if (!std::all_of(axioms.begin(), axioms.end(), is_met)) return 0.0;
    return std::exp(soft * static_cast<double>(world.graph("E").weak_components()));
  });
}

TEST_CASE("cut vertices and bridges are found in random graphs", "[samples]") {
  Dice dice(1);
  for (std::size_t round = 0; round < rounds(600); ++round) {
    Digraph graph{1 + dice.below(8), 0};
    const std::size_t density = 20 + dice.below(50);
    detail::ArcList arcs;
    for (std::uint32_t b = 0; b < graph.n; ++b) {
      for (std::uint32_t a = 0; a < b; ++a) {
        if (!dice.percent(density)) continue;
        graph.add(a, b);
        arcs.push_back({a, b});
        arcs.push_back({b, a});
      }
    }
    INFO("round " << round);
    const detail::GraphCuts cuts = detail::find_cuts(arcs, graph.n);
    REQUIRE(cuts.has_cut_vertex != lacks_cut_vertices(graph));
    REQUIRE(cuts.has_bridge != lacks_bridges(graph));
  }
}

TEST_CASE("each method draws the axioms on paths rightly", "[samples]") {
  struct Case {
    std::string method;
    bool direct;
    AxiomNames axioms;
    std::string sentence;
    std::size_t n;
  };
  const std::string all = "Reachable[E, P]";
  const std::string some = "Reachable[E, P, Q]";
  const std::string sparse = R"(\forall X: (~E(X,X)) V = 9 1/2 1 E)";
  const std::string few = R"(\forall X: (\exists_{<=1} Y: (E(X,Y))) V = 9 2 1 E)";
  const std::string kinds =
      R"(\forall X: (\forall Y: (E(X,Y) & X != Y -> P(X) | P(Y))) V = 9 2 1 E 1/2 1 P)";
  const std::string degrees =
      R"(\forall X: (\exists_{=1} Y: (E(X,Y)) | \exists_{=2} Y: (E(X,Y))) V = 9 2 1 E)";
  const std::vector<Case> cases{
      {"reach search", true, {all}, sparse, 3},
      {"reach search", true, {some}, sparse, 3},
      {"reach search", true, {some, "Undirected[E]"}, sparse, 3},
      {"reach search with tallies", true, {some}, few, 3},
      {"reach search with tallies", true, {all}, degrees, 3},
      {"reach search", false, {all, "WeaklyConnected[E, 2]"}, sparse, 3},
      {"reach search", false, {some, "Bipartite[E]"}, sparse, 3},
      {"rooted", true, {some, "Connected[E, 2]"}, sparse, 3},
      {"rooted", true, {some, "Forest[E]"}, sparse, 3},
      {"rooted", true, {all, "Equivalence[E]"}, kinds, 3},
      {"rooted", false, {all, "WeaklyConnected[E, 2]"}, sparse, 3},
      {"rooted", true, {"Equivalence[E]"}, kinds, 3},
      {"rooted", true, {"Equivalence[E, 2]"}, kinds, 3},
      {"rooted", false, {"Biconnected[E]"}, sparse, 4},
      {"component search with tallies", false, {"Equivalence[E]"}, degrees, 4},
      {"component search with tallies", false, {all, "Connected[E, 2]"}, few, 3},
      {"sources with tallies", true, {some, "Acyclic[E]"}, sparse, 3},
      {"cells", false, {some}, sparse, 3},
      {"cells", false, {"Bridgeless[E]"}, sparse, 4},
      {"cells", false, {"Equivalence[E]"}, kinds, 3}};
  for (const Case& one : cases) {
    INFO(fmt::format("{}: {} & {}", one.method, fmt::join(one.axioms, " & "), one.sentence));
    const Sentence<Rational> sentence = under_axioms(sentence_of(one.sentence), one.axioms);
    detail::ModelDrawer drawer = drawer_for(MarkovNetwork(sentence), one.n, one.method);
    REQUIRE(drawer.parts().back()->route() == one.method);
    REQUIRE(drawer.parts().back()->is_direct() == one.direct);
    const Chances chances = chances_under(sentence, one.axioms, one.n);
    REQUIRE(chances.size() > 2);
    CHECK(deviation_of(drawer, chances, rounds(4000)) < most_deviation);
  }
}

TEST_CASE("random sentences are drawn rightly under the axioms on paths", "[samples]") {
  constexpr std::size_t n = 3;
  const AxiomNames beside{"Undirected[E]",  "Connected[E, 2]",   "WeaklyConnected[E, 2]",
                          "Forest[E]",      "Bipartite[E]",      "Acyclic[E]",
                          "Equivalence[E]", "Equivalence[E, 2]", "Bridgeless[E]"};
  std::size_t compared = 0;
  for (std::uint64_t seed = 0; seed < rounds(150); ++seed) {
    Dice dice(seed);
    AxiomNames axioms{dice.percent(50) ? "Reachable[E, P]" : "Reachable[E, P, Q]"};
    if (dice.percent(60)) axioms.push_back(dice.one_of(beside));
    if (dice.percent(20)) axioms = {dice.percent(50) ? "Equivalence[E]" : "Equivalence[E, 2]"};
    const Sentence<Rational> given =
        random_problem(2000 + seed, {.counting = seed % 2 == 0, .constants = seed % 5 == 0})
            .sentence;
    Sentence<Rational> sentence = under_axioms(given, axioms);
    for (const auto& [name, pair] : given.weights())
      sentence.weigh({name}, abs(pair.first), abs(pair.second));
    const int soft = dice.one_of<int>({0, 0, 0, 1, -1});
    MarkovNetwork network(sentence);
    if (soft != 0) network.add_soft_components(soft, edge());
    INFO(fmt::format("seed {}, {}", seed, fmt::join(axioms, " & ")));
    const Chances chances = chances_under(sentence, axioms, n, soft);
    if (chances.size() < 3) continue;
    const RouteSeed route_seed(seed);
    detail::ModelDrawer drawer = drawer_for(network, n, "");
    if (least_rate(drawer) < 0.1) continue;
    ++compared;
    CHECK(deviation_of(drawer, chances, 2000, seed) < most_deviation);
  }
  REQUIRE(compared >= rounds(30));
}

TEST_CASE("an equivalence is not written as a graph without loops", "[samples]") {
  std::mt19937_64 engine(1);  // NOLINT(cert-msc*): a test must repeat.
  const Sample sample = Sampler(sentence_of("Equivalence[E, 2]"), 2)(engine);
  REQUIRE(sample.relations[0].tuples.size() == 2);
  REQUIRE_FALSE(sample.relations[0].undirected);
}

}  // namespace
}  // namespace liftcount::test

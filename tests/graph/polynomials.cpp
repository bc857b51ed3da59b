// The graph polynomials, against deletion and contraction, known identities and sentences.

#include <cstddef>
#include <vector>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

using Edges = std::vector<Graph::Edge>;
using GraphPoly = Polynomial<Rational>;

Digraph digraph_of(std::size_t n, const Edges& edges) {
  Digraph graph{n, 0};
  for (const auto& [a, b] : edges) graph.add(a, b);
  return graph;
}

/// The factors for a loop and a bridge, and for deleting and contracting any other edge.
struct Recurrence {
  GraphPoly loop;
  GraphPoly bridge;
  GraphPoly deleted;
  GraphPoly contracted;

  GraphPoly operator()(std::size_t n, Edges edges) const {
    if (edges.empty()) return 1;
    const auto [a, b] = edges.back();
    edges.pop_back();
    if (a == b) return loop * (*this)(n, edges);
    Edges merged = edges;
    for (auto& [from, to] : merged) {
      from = from == b ? a : from;
      to = to == b ? a : to;
    }
    if (!digraph_of(n, edges).both_ways().closure().arc(a, b)) return bridge * (*this)(n, merged);
    return deleted * (*this)(n, edges) + contracted * (*this)(n, merged);
  }
};

/// Blocks of one to three vertices, so that there are twins; with `edges` listing the same graph.
Graph random_graph(Dice& dice, Edges& edges) {
  Graph graph;
  std::vector<std::size_t> block_of;
  for (const std::size_t n = dice.below(7); block_of.size() < n;) {
    const std::size_t size = dice.percent(60) ? 1 : 2 + dice.below(2);
    block_of.resize(block_of.size() + size, graph.add_block(size));
  }
  for (std::size_t tries = dice.below(9); tries > 0 && !block_of.empty() && edges.size() < 9;
       --tries) {
    const std::size_t a = dice.one_of(block_of);
    const std::size_t b = dice.one_of(block_of);
    const bool loops = dice.percent(5);
    loops ? graph.add_loops(a) : graph.join(a, b);
    for (std::size_t e = 0; e < block_of.size() * block_of.size(); ++e) {
      const Graph::Edge pair{e / block_of.size(), e % block_of.size()};
      const bool joined = block_of[pair.second] == b && (a != b || pair.first < pair.second);
      if (block_of[pair.first] == a && (loops ? pair.first == pair.second : joined)) {
        edges.push_back(pair);
      }
    }
  }
  return graph;
}

TEST_CASE("graph polynomials agree with deletion and contraction", "[graph]") {
  Dice dice(4);
  const std::vector<Rational> values{0, 1, 1, 2, -1, number("-2/3")};
  for (int trial = 0; trial < 150; ++trial) {
    INFO("trial " << trial);
    Edges edges;
    const Graph blocks = random_graph(dice, edges);
    const std::size_t n = blocks.vertices();
    const Graph plain(n, edges);
    const std::size_t parts = digraph_of(n, edges).weak_components();
    const GraphPoly expected = Recurrence{y, x, 1, 1}(n, edges);
    REQUIRE(tutte(blocks) == expected);
    REQUIRE(tutte(plain, {}, {.engine = trial % 10 == 0 ? Engine::paper : Engine::automatic}) ==
            expected);
    const Rational a = dice.one_of(values);
    const Rational b = dice.one_of(values);
    REQUIRE(tutte(plain, {{x, a}}) == expected.at(x, a));
    REQUIRE(tutte(plain, {{y, b}}) == expected.at(y, b));
    REQUIRE(tutte(blocks, {{x, a}, {y, b}}) == expected.at(x, a).at(y, b));
    const GraphPoly colourings = Recurrence{0, GraphPoly(x) - 1, 1, -1}(n, edges) *
                                 GraphPoly(Monomial(x, detail::saturated(parts)), 1);
    const GraphPoly flows = Recurrence{GraphPoly(x) - 1, 0, -1, 1}(n, edges);
    const GraphPoly works = Recurrence{1, p, 1 - GraphPoly(p), p}(n, edges) * (parts == 1 ? 1 : 0);
    REQUIRE(chromatic(blocks) == colourings);
    REQUIRE(flow(blocks) == flows);
    REQUIRE(reliability(blocks) == works);
    REQUIRE(chromatic(plain, {{x, a}}) == colourings.at(x, a));
    REQUIRE(flow(plain, {{x, a}}) == flows.at(x, a));
    REQUIRE(reliability(plain, {{p, a}}) == works.at(p, a));
    const Digraph arcs = digraph_of(n, edges);
    REQUIRE(strict_chromatic(plain).at(x, 4) == Rational(arcs.colourings(4, std::less<>())));
    REQUIRE(nonstrict_chromatic(plain).at(x, 3) ==
            Rational(arcs.colourings(3, std::less_equal<>())));
    REQUIRE(strict_chromatic(plain, {{x, b}}) == strict_chromatic(plain).at(x, b));
  }
}

TEST_CASE("large Tutte polynomials satisfy their identities", "[graph]") {
  const GraphPoly complete = tutte(complete_graph(30));
  REQUIRE(complete.at(x, 1).at(y, 1) == Rational(detail::integer_power(30, 28)));
  REQUIRE(complete.at(x, 2).at(y, 2) == Rational(detail::integer_power(2, 435)));
  REQUIRE(complete.at(x, 2).at(y, 0) == Rational(detail::factorial(30)));
  // By Kirchhoff's theorem, n^(k-2) times the product of (n - n_i)^(n_i - 1).
  const GraphPoly parts = tutte(complete_multipartite({4, 6, 7}));
  REQUIRE(parts.at(x, 1).at(y, 1) ==
          Rational(17 * detail::integer_power(13, 3) * detail::integer_power(11, 5) * 1'000'000));
  REQUIRE(parts.at(x, 2).at(y, 2) == Rational(detail::integer_power(2, 24 + 28 + 42)));
  REQUIRE(chromatic(complete_graph(200), {{x, 200}}) == Rational(detail::factorial(200)));
}

TEST_CASE("a sentence gives the polynomials of its graph", "[graph]") {
  const Graph layers = complete_multipartite({3, 4});
  const std::string undirected = R"(\forall X: (\forall Y: (E(X,Y) <-> (B(X) <-> ~B(Y)))) V = 7 )";
  const Sentence<Rational> by_evidence =
      sentence_of(undirected + "B(V0) B(V1) B(V2) ~B(V3) ~B(V4) ~B(V5) ~B(V6)");
  const Sentence<Rational> by_size = sentence_of(undirected + "2 -3 B |B| = 3");
  REQUIRE(tutte(by_evidence, 7, edge()) == tutte(layers));
  REQUIRE(tutte(by_size, 7, edge(), {}, {.engine = Engine::paper}) == tutte(layers));
  for (const Point& at :
       {Point{}, Point{{x, 1}}, Point{{y, 1}}, Point{{x, 3}, {y, number("1/2")}}}) {
    REQUIRE(tutte(by_size, 7, edge(), at) == tutte(layers, at));
  }
  // All 2-regular graphs on five vertices are cycles.
  REQUIRE(to_string(tutte(sentence_of(R"(Undirected[E] & \forall X: (\exists_{=2} Y: (E(X,Y))))"),
                          5, edge())) == "x^4 + x^3 + x^2 + x + y");
  const Sentence<Rational> arcs =
      sentence_of(R"(\forall X: (\forall Y: (E(X,Y) <-> B(X) & ~B(Y))) V = 7 |B| = 3)");
  REQUIRE(strict_chromatic(arcs, 7, edge()) == strict_chromatic(layers));
  REQUIRE(nonstrict_chromatic(arcs, 7, edge()) == nonstrict_chromatic(layers));
  REQUIRE_THROWS_WITH(tutte(arcs, 7, edge()), mentions("simple graphs"));
  REQUIRE_THROWS_WITH(tutte(sentence_of("Undirected[E]"), 3, edge()),
                      mentions("number of components"));
}

}  // namespace
}  // namespace liftcount::test

// The search over colourings in a few colours, against the whole polynomials and known numbers.

#include <cstddef>
#include <cstdint>
#include <vector>

#include <liftcount/graph/few_colours.hpp>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

/// The arcs lead from each subset of a set to those with one more element.
Graph hypercube(std::size_t dimension) {
  std::vector<Graph::Edge> arcs;
  for (std::size_t set = 0; set >> dimension == 0; ++set) {
    for (std::size_t bit = 1; bit >> dimension == 0; bit *= 2) {
      if ((set & bit) == 0) arcs.emplace_back(set, set | bit);
    }
  }
  return {std::size_t{1} << dimension, arcs};
}

/// A random tree and some more arcs. Most arcs lead to the vertex with the higher number.
Graph random_connected_digraph(Dice& dice) {
  const std::size_t n = 2 + dice.below(8);
  std::vector<Graph::Edge> arcs;
  const std::size_t count = n - 1 + dice.below(n + 2);
  for (std::size_t k = 1; k <= count; ++k) {
    const std::size_t high = k < n ? k : 1 + dice.below(n - 1);
    const std::size_t low = dice.below(high);
    arcs.push_back(dice.percent(85) ? Graph::Edge{low, high} : Graph::Edge{high, low});
  }
  return {n, arcs};
}

Rational searched(const Graph& graph, detail::ColourRule rule, std::size_t colours) {
  detail::Deadline deadline;
  detail::ColouringSearch search(graph, rule, colours, 0.001, deadline);
  while (!search.is_done()) search.colour_next_vertex({});
  return Rational(search.count());
}

TEST_CASE("the search over colourings gives the polynomials' values", "[sweeps]") {
  using detail::ColourRule;
  for (std::uint64_t seed = 0; seed < rounds(200); ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    const Graph graph = random_connected_digraph(dice);
    const std::size_t q = 1 + dice.below(5);
    const Polynomial<Rational> proper = chromatic(graph).at(x, Rational(q));
    const Polynomial<Rational> rising = strict_chromatic(graph).at(x, Rational(q));
    const Polynomial<Rational> never_falling = nonstrict_chromatic(graph).at(x, Rational(q));
    REQUIRE(proper == searched(graph, ColourRule::differ, q));
    REQUIRE(rising == searched(graph, ColourRule::rise, q));
    REQUIRE(never_falling == searched(graph, ColourRule::never_fall, q));

    const Point on_axis{{x, 1 - Rational(q)}, {y, 0}};
    const Polynomial<Rational> tutte_value = put_in(tutte(graph), on_axis);
    const RouteSeed route_seed(seed);
    REQUIRE(chromatic(graph, {{x, q}}) == proper);
    REQUIRE(strict_chromatic(graph, {{x, q}}) == rising);
    REQUIRE(nonstrict_chromatic(graph, {{x, q}}) == never_falling);
    REQUIRE(tutte(graph, on_axis) == tutte_value);
  }
}

TEST_CASE("wide graphs are coloured in few colours", "[sweeps]") {
  REQUIRE(chromatic(hypercube(6), {{x, 2}}) == 2);
  if (!is_thorough) return;
  REQUIRE(chromatic(hypercube(9), {{x, 2}}) == 2);
  REQUIRE(tutte(hypercube(6), {{x, -1}, {y, 0}}) == -1);
  REQUIRE(strict_chromatic(hypercube(8), {{x, 2}}) == 0);
  // OEIS A307334, and the Dedekind number M(5).
  REQUIRE(chromatic(hypercube(5), {{x, 3}}) == 1185282);
  REQUIRE(nonstrict_chromatic(hypercube(5), {{x, 2}}) == 7581);
}

}  // namespace
}  // namespace liftcount::test

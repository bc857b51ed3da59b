// Graphs of small width: every way to their polynomials, against the others and against
// definitions.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include <liftcount/graph/bicomponent_product.hpp>
#include <liftcount/graph/by_variable_elimination.hpp>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

using EdgeList = std::vector<Graph::Edge>;
using Poly = Polynomial<Rational>;

Poly raised(const Poly& base, std::size_t k) { return detail::WholeProducts().power(base, k); }

Poly in_integers(const Polynomial<Modular>& residues) {
  return detail::map_coefficients<Rational>(residues,
                                            [](const Modular& c) { return Rational(c.value()); });
}

Poly modulo(const Poly& exact, const Integer& modulus) {
  return detail::map_coefficients<Rational>(
      exact, [&](const Rational& c) { return Rational(Modular(c, modulus).value()); });
}

/// Mostly between near vertices, with some loops and parallel edges.
EdgeList random_edges(Dice& dice, std::size_t n, std::size_t m) {
  EdgeList edges;
  while (edges.size() < m) {
    const std::size_t a = dice.below(n);
    const std::size_t b = dice.percent(70) ? (a + 1 + dice.below(2)) % n : dice.below(n);
    edges.push_back(dice.percent(50) ? Graph::Edge{a, b} : Graph::Edge{b, a});
  }
  return edges;
}

Graph shuffled(Dice& dice, std::size_t n, EdgeList edges) {
  std::vector<std::size_t> names(n);
  for (std::size_t i = 0; i < n; ++i) std::swap(names[i] = i, names[dice.below(i + 1)]);
  for (auto& [a, b] : edges) std::tie(a, b) = std::pair(names[a], names[b]);
  return {n, edges};
}

EdgeList grid_edges(std::size_t rows, std::size_t columns) {
  EdgeList edges;
  for (std::size_t i = 0; i < rows * columns; ++i) {
    if (i % rows != 0) edges.emplace_back(i - 1, i);
    if (i >= rows) edges.emplace_back(i - rows, i);
  }
  return edges;
}

Poly by_subsets(std::size_t n, const EdgeList& edges) {
  const auto parts = [&](std::size_t subset) {
    detail::DisjointSets sets(n);
    for (std::size_t e = 0; e < edges.size(); ++e) {
      if ((subset >> e) % 2 == 1) sets.unite(edges[e].first, edges[e].second);
    }
    return static_cast<std::int64_t>(sets.parts().size());
  };
  const std::size_t all = (std::size_t{1} << edges.size()) - 1;
  const std::int64_t fewest = parts(all);
  std::vector<Poly::Term> terms;
  for (std::size_t subset = 0; subset <= all; ++subset) {
    const std::int64_t k = parts(subset);
    terms.push_back(
        {Monomial(x, k - fewest) * Monomial(y, std::popcount(subset) + k - detail::saturated(n)),
         1});
  }
  return Poly::sum_of(std::move(terms)).shift(x, -1).shift(y, -1);
}

TEST_CASE("every way to a Tutte polynomial agrees with the subset expansion", "[sweeps]") {
  const std::vector<Rational> values{0, 1, 2, -1, number("-2/3"), number("7/2")};
  for (std::uint64_t seed = 0; seed < rounds(150); ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    const std::size_t n = 2 + dice.below(8);
    const EdgeList edges = random_edges(dice, n, 3 + dice.below(10));
    const Graph graph(n, edges);
    const Poly expected = by_subsets(n, edges);
    const Poly colourings = chromatic(graph);
    const Poly flows = flow(graph);
    const Poly works = reliability(graph);
    const RouteSeed route_seed(seed);
    const Rational a = dice.one_of(values);
    const Rational b = dice.one_of(values);
    REQUIRE(tutte(graph) == expected);
    REQUIRE(tutte(graph, {{x, a}}) == expected.at(x, a));
    REQUIRE(tutte(graph, {{y, b}}) == expected.at(y, b));
    REQUIRE(tutte(graph, {{x, a}, {y, b}}) == expected.at(x, a).at(y, b));
    REQUIRE(chromatic(graph) == colourings);
    REQUIRE(flow(graph) == flows);
    REQUIRE(reliability(graph) == works);
    REQUIRE(chromatic(graph, {{x, a}}) == colourings.at(x, a));
    REQUIRE(flow(graph, {{x, a}}) == flows.at(x, a));
    REQUIRE(reliability(graph, {{p, b}}) == works.at(p, b));
    const Modular one(1, dice.one_of<int>({5, 25, 35, 1009}));
    REQUIRE(in_integers(graph_polynomial(GraphPolynomial::tutte, graph, one)) ==
            modulo(expected, one.modulus()));
    REQUIRE(in_integers(graph_polynomial(GraphPolynomial::tutte, graph, one, {{y, b}})) ==
            modulo(expected.at(y, b), one.modulus()));
    REQUIRE(in_integers(graph_polynomial(GraphPolynomial::reliability, graph, one)) ==
            modulo(works, one.modulus()));
    REQUIRE(in_integers(graph_polynomial(GraphPolynomial::chromatic, graph, one, {{x, a}})) ==
            modulo(colourings.at(x, a), one.modulus()));
  }
}

/// The answer by this way alone, which must be within the limits.
Poly answer_by(const detail::GraphChoice& way, const detail::Resources& resources,
               detail::Lottery lottery = detail::Lottery()) {
  return detail::run_ways({detail::cheapest_way({way}, resources, lottery)}, {}, resources)[0];
}

TEST_CASE("a way that gave up is planned again when its rival proves dear", "[sweeps]") {
  const Options options;
  const detail::Resources resources(options);
  const auto giving = [](int answer, double seconds) {
    return detail::ready_way({.seconds = seconds}, {[answer](const detail::Resources& /*given*/) {
                               return Poly(answer);
                             }});
  };
  const auto patient = [&](double rival) -> std::optional<detail::GraphChoice> {
    if (rival < 1) return std::nullopt;
    return giving(1, 1);
  };
  bool planned_the_loser = false;
  const detail::GraphChoice ways{
      .kind = detail::ChoiceKind::one_of,
      .parts = {detail::budgeted_way(0.001, "", resources, patient),
                detail::postponed_way(0.01, resources, [&] { return giving(2, 10); }),
                detail::postponed_way(5, resources, [&] {
                  planned_the_loser = true;
                  return giving(3, 5);
                })}};
  REQUIRE(answer_by(ways, resources) == 1);
  REQUIRE(!planned_the_loser);
}

TEST_CASE("the frontier-based search agrees with the twin classes on larger multigraphs",
          "[sweeps]") {
  const detail::Expansion expansion{{1, 1, y}, Poly(x) - 1};
  for (std::uint64_t seed = 0; seed < rounds(40); ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    const std::size_t n = 7 + dice.below(4);
    const Graph graph(n, random_edges(dice, n, 2 * n + dice.below(n)));
    const Options options;
    const detail::Resources resources(options);
    detail::Lottery lottery(seed);
    for (const detail::Bicomponent& bicomponent : detail::BicomponentFinder(graph).bicomponents()) {
      const auto search = std::make_shared<detail::FrontierSearchPlanner>(
          bicomponent, expansion, detail::WholeProducts(), nullptr, resources, lottery,
          detail::forever);
      REQUIRE(
          answer_by(detail::by_frontier_search(search, resources), resources, lottery) ==
          answer_by(detail::bicomponent_by_twins(bicomponent, expansion, resources), resources));
    }
  }
}

TEST_CASE("variable elimination agrees with the twin classes", "[sweeps]") {
  for (std::uint64_t seed = 0; seed < rounds(120); ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    const std::size_t n = 2 + dice.below(7);
    EdgeList arcs = random_edges(dice, n, n + dice.below(4));
    for (auto& [a, b] : arcs) {
      if (seed % 3 != 0 && a > b) std::swap(a, b);
    }
    detail::ExtraWeight extra{.colouring = seed % 2 == 0 ? detail::Colouring::strict
                                                         : detail::Colouring::non_strict};
    if (dice.percent(50)) extra.colours = dice.one_of<Rational>({0, 1, 3, 20, -2, number("5/3")});
    const Options options;
    const RouteSeed route_seed(seed);
    const detail::Resources resources(options);
    for (const detail::TwinComponent& component :
         detail::TwinFinder(Graph(n, arcs), true).components()) {
      REQUIRE(answer_by(
                  detail::by_variable_elimination(detail::graph_of(component), extra, resources, 1),
                  resources) ==
              answer_by(detail::by_twins(component, extra, resources), resources));
    }
  }
}

TEST_CASE("long narrow graphs have their known polynomials, whatever their names", "[sweeps]") {
  Dice dice(1);
  const Poly q = x;
  constexpr std::size_t n = 300;
  EdgeList cycle = grid_edges(1, n);
  REQUIRE(chromatic(shuffled(dice, n, cycle)) == q * raised(q - 1, n - 1));
  // A chain has a strict colouring for each set of n colours.
  REQUIRE(strict_chromatic(shuffled(dice, 60, grid_edges(1, 60))).at(x, 100) ==
          Rational(detail::binomial(100, 60)));
  cycle.emplace_back(0, n - 1);
  REQUIRE(chromatic(shuffled(dice, n, cycle)) == raised(q - 1, n) + q - 1);
  const Graph ladder = shuffled(dice, n, grid_edges(2, n / 2));
  const Poly expected = q * (q - 1) * raised(q * q - 3 * q + 3, n / 2 - 1);
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const RouteSeed route_seed(seed);
    REQUIRE(chromatic(ladder) == expected);
    REQUIRE(in_integers(graph_polynomial(GraphPolynomial::chromatic, ladder, Modular(1, 1009))) ==
            modulo(expected, 1009));
  }
  // OEIS A007341, and the plane partitions in a box of 3 by 4 by 5 (MacMahon).
  REQUIRE(tutte(shuffled(dice, 36, grid_edges(6, 6))).at(x, 1).at(y, 1) ==
          number("32565539635200"));
  REQUIRE(nonstrict_chromatic(shuffled(dice, 12, grid_edges(3, 4))).at(x, 6) == 116424);
}

TEST_CASE("a clique with trees on it is cut apart", "[sweeps]") {
  Graph graph;
  const std::size_t clique = graph.add_block(24);
  const std::size_t hub = graph.add_block(1);
  graph.join(clique, clique);
  graph.join(clique, hub);
  graph.join(hub, graph.add_block(1'000'000));
  for (std::size_t k = 0, last = hub; k < 100; ++k)
    graph.join(std::exchange(last, last + 1 + (k == 0 ? 1 : 0)), graph.add_block(1));
  REQUIRE(tutte(graph) == tutte(complete_graph(25)) * Poly(Monomial(x, 1'000'100), 1));
}

TEST_CASE("narrow orders are found, and wide graphs are refused with their width", "[sweeps]") {
  Dice dice(2);
  detail::Deadline deadline;
  const auto width = [&](const Graph& graph) {
    const detail::Adjacency around = detail::neighbours_in(graph);
    detail::Vertices order = detail::narrow_order(around, {3, 1e-6}, deadline);
    REQUIRE(detail::distinct(order).size() == graph.vertices());
    return detail::width_of(around, order);
  };
  REQUIRE(width(shuffled(dice, 200, grid_edges(5, 40))) == 5);
  REQUIRE(width(shuffled(dice, 100, grid_edges(10, 10))) == 10);
  EdgeList tree;
  for (std::size_t i = 1; i < 1000; ++i) tree.emplace_back((i - 1) / 2, i);
  REQUIRE(width(shuffled(dice, 1000, tree)) <= 10);
  REQUIRE_THROWS_WITH(chromatic(Graph(900, grid_edges(30, 30))),
                      mentions("width") && mentions("years"));
  REQUIRE_THROWS_WITH(tutte(Graph(144, grid_edges(12, 12)), {}, {.memory = 1 << 26}),
                      mentions("width 12") && mentions("--at"));
  REQUIRE_THROWS_WITH(chromatic(Graph(100'000, grid_edges(1, 100'000)), {}, {.memory = 1 << 28}),
                      mentions("the answer") && mentions("width 1"));
}

TEST_CASE("Kronecker's products agree with those term by term", "[sweeps]") {
  Dice dice(3);
  for (int trial = 0; trial < 200; ++trial) {
    const auto random_factor = [&] {
      std::vector<Poly::Term> terms{{Monomial(x, 9), 1}};
      const std::size_t bits = dice.one_of<std::size_t>({1, 29, 30, 31, 32, 63, 64, 200});
      const int sign = dice.one_of<int>({1, -1, 0});
      for (std::size_t k = dice.below(40); k > 0; --k) {
        const Integer size = (Integer(1) << bits) - 1;
        terms.push_back({Monomial(x, detail::saturated(2 + dice.below(6))) *
                             Monomial(y, detail::saturated(dice.below(3))),
                         Rational(size * (sign != 0 ? sign : dice.one_of<int>({1, -1})))});
      }
      return Poly::sum_of(std::move(terms)) * dice.one_of<int>({1, -1});
    };
    const Poly a = random_factor();
    const Poly b = random_factor();
    REQUIRE(detail::KroneckerProduct(a, b).result() == a * b);
    REQUIRE(detail::KroneckerProduct(a, a).result() == a * a);
  }
}

}  // namespace
}  // namespace liftcount::test

// Several quantifiers on one formula, merged counters, and the lattice of missing witnesses. The
// expected counts come from listing all small graphs and weighing each vertex by its degrees.
#include <cstddef>
#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "harness/by_routes.hpp"
#include "harness/comparisons.hpp"
#include "harness/defined_axioms.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

/// A sentence on E, and its graphs on n vertices.
struct GraphClass {
  std::string text;
  std::size_t n;
  bool is_symmetric;
  std::vector<Digraph> graphs = {};
  Integer orders = 1;  // The models for each graph.
};

std::vector<GraphClass> graph_classes(std::size_t undirected_size, std::size_t directed_size) {
  std::vector<GraphClass> classes;
  const auto add = [&](const Defined& axiom, bool is_symmetric) {
    const std::size_t n = is_symmetric ? undirected_size : directed_size;
    GraphClass& added = classes.emplace_back(GraphClass{axiom.text, n, is_symmetric});
    const std::size_t atoms = is_symmetric ? n * (n - 1) / 2 : n * n;
    for (std::uint64_t bits = 0; bits < std::uint64_t{1} << atoms; ++bits) {
      const Digraph graph = is_symmetric ? Digraph::of_edges(n, bits) : Digraph{n, bits};
      if (axiom.holds(graph)) added.graphs.push_back(graph);
    }
  };
  for (const char* text : {"Undirected[E]", "Connected[E]", "Bipartite[E]", "Tree[E]", "Forest[E]"})
    add(definition_of(text), true);
  for (const char* text : {"WeaklyConnected[E]", "StronglyConnected[E]", "Acyclic[E]",
                           "DirectedForest[E]", "Tournament[E]"})
    add(definition_of(text), false);
  add({R"(\forall X: (E(X,X) | ~E(X,X)))", [](const Digraph& /*g*/) { return true; }}, false);
  add({R"(\forall X: (\forall Y: (E(X,Y) -> LEQ(X,Y))))",
       [](const Digraph& g) {
         return g.all_pairs([&](std::size_t a, std::size_t b) { return a <= b || !g.arc(a, b); });
       }},
      false);
  classes.back().orders = detail::factorial(directed_size);
  return classes;
}

/// Compares the cheapest route and two drawn ones with the expected count. On two more elements, it
/// compares a drawn route with the cheapest.
void check_degree_routes(const std::string& text, std::size_t n, const Rational& expected,
                         std::uint64_t seed, Comparisons& compared) {
  INFO("seed " << seed << ", n = " << n << ": " << text);
  const Sentence<Rational> sentence = sentence_of(text);
  const Options options{.threads = 1, .time_limit = 0.05};
  compared.check_unless_dear(expected == 0 ? "count of 0" : "count",
                             [&] { return wfomc(sentence, n, options) == expected; });
  compared.check_unless_dear("drawn route", [&] {
    const RouteSeed route_seed(2 * seed);
    return wfomc(sentence, n, options) == expected;
  });
  compared.check_unless_dear("ball", [&] {
    const RouteSeed route_seed(2 * seed + 1);
    return wfomc(convert(sentence, Ball(Rational(1), 300)), n, options).contains(expected);
  });
  if (seed % 2 == 1) return;
  compared.check_unless_dear("larger", [&] {
    const Rational by_cost = wfomc(sentence, n + 2, options);
    const RouteSeed route_seed(seed);
    return wfomc(sentence, n + 2, options) == by_cost;
  });
}

struct DegreeTest {
  std::string text;
  std::function<bool(std::size_t)> holds;
};

DegreeTest random_degree_test(Dice& dice, std::size_t modular_chance) {
  if (dice.percent(modular_chance)) {
    const std::size_t m = 2 + dice.below(2);
    const std::size_t r = dice.below(m);
    return {fmt::format("{} mod {}", r, m), [=](std::size_t d) { return d % m == r; }};
  }
  const std::size_t k = dice.below(4);
  const DegreeTest exact{fmt::format("={}", k), [=](std::size_t d) { return d == k; }};
  return dice.one_of<DegreeTest>({exact,
                                  exact,
                                  {fmt::format("!={}", k), [=](std::size_t d) { return d != k; }},
                                  {fmt::format("<={}", k), [=](std::size_t d) { return d <= k; }},
                                  {fmt::format(">={}", k), [=](std::size_t d) { return d >= k; }}});
}

TEST_CASE("weights on degrees agree with a list of all graphs", "[degrees]") {
  const std::vector<GraphClass> classes = graph_classes(5, 3);
  Comparisons compared;
  for (std::uint64_t seed = 0; seed < rounds(120); ++seed) {
    Dice dice(seed);
    const GraphClass& chosen = classes[seed / 2 % classes.size()];
    const std::size_t modular_chance = dice.percent(20) ? 80 : 5;
    const std::size_t inward_chance =
        chosen.is_symmetric ? 50 : dice.one_of<std::size_t>({0, 100, 30});
    std::string text = chosen.text;
    std::string weight_lines;
    std::vector<std::int64_t> weights(chosen.graphs.size(), 1);
    for (std::size_t rule = 2 + dice.below(2); rule-- > 0;) {
      const DegreeTest test = random_degree_test(dice, modular_chance);
      const bool inward = dice.percent(inward_chance);
      const auto [if_true, if_false] = dice.one_of<std::pair<std::int64_t, std::int64_t>>(
          {{2, 1}, {3, 2}, {-1, 2}, {1, 3}, {1, 0}, {0, 1}});
      text += fmt::format(R"( & \forall X: (D{}(X) <-> \exists_{{{}}} Y: ({})))", rule, test.text,
                          inward ? "E(Y,X)" : "E(X,Y)");
      weight_lines += fmt::format("{} {} D{}\n", if_true, if_false, rule);
      for (std::size_t g = 0; g < weights.size(); ++g) {
        const Digraph graph = inward ? chosen.graphs[g] : chosen.graphs[g].reversed();
        for (std::size_t a = 0; a < chosen.n; ++a)
          weights[g] *= test.holds(graph.in_degree(a)) ? if_true : if_false;
      }
    }
    Integer expected = 0;
    for (const std::int64_t weight : weights) expected += weight * chosen.orders;
    text += "\nV = 1\n" + weight_lines;
    check_degree_routes(text, chosen.n, Rational(expected), seed, compared);
  }
  compared.require({"count", "drawn route", "ball"}, rounds(40));
  compared.require({"larger"}, rounds(10));
}

/// The numbers of light and of heavy entries that a line of a matrix may have. The entries are the
/// arcs of E, and the heavy ones are those of H.
using LineTallies = std::set<std::pair<std::size_t, std::size_t>>;

LineTallies with_line_sum(std::size_t sum, std::size_t heavy_value) {
  LineTallies tallies;
  for (std::size_t heavy = 0; heavy * heavy_value <= sum; ++heavy)
    tallies.emplace(sum - heavy * heavy_value, heavy);
  return tallies;
}

/// `terms` is "X,Y" for rows, and "Y,X" for columns.
std::string line_rule(const LineTallies& tallies, const std::string& terms) {
  std::string cases;
  for (const auto& [light, heavy] : tallies) {
    cases +=
        fmt::format(R"({0}(\exists_{{={1}}} Y: (E({3}) & ~H({3})) & \exists_{{={2}}} Y: (H({3}))))",
                    cases.empty() ? "" : " | ", light, heavy, terms);
  }
  return R"( & \forall X: ()" + cases + ")";
}

bool columns_fit(const Digraph& all, const Digraph& heavy, const LineTallies& tallies) {
  for (std::size_t a = 0; a < all.n; ++a) {
    const std::size_t heavy_entries = heavy.in_degree(a);
    if (!tallies.contains({all.in_degree(a) - heavy_entries, heavy_entries})) return false;
  }
  return true;
}

TEST_CASE("counters merge only if a weighted sum is all that matters", "[degrees]") {
  const std::vector<GraphClass> classes = graph_classes(4, 3);
  Comparisons compared;
  for (std::uint64_t seed = 0; seed < rounds(96); ++seed) {
    Dice dice(seed);
    const GraphClass& chosen = classes[seed / 2 % classes.size()];
    const std::size_t heavy_value = dice.one_of<std::size_t>({1, 2, 2, 2, 3});
    LineTallies tallies = with_line_sum(heavy_value == 3 ? 3 : 2, heavy_value);
    for (std::size_t sum = 0; sum < 2; ++sum) {
      if (dice.percent(65)) tallies.merge(with_line_sum(sum, heavy_value));
    }
    // With one case more or less, the sum no longer decides.
    if (dice.percent(15)) tallies.emplace(1, 1);
    if (dice.percent(15)) tallies.erase({0, 1});
    const std::size_t sides = chosen.is_symmetric ? 0 : dice.below(3);  // Rows, columns or both.
    std::string text = chosen.text + R"( & \forall X: (\forall Y: (H(X,Y) -> E(X,Y))))";
    if (chosen.is_symmetric) text += R"( & \forall X: (\forall Y: (H(X,Y) -> H(Y,X))))";
    if (sides != 1) text += line_rule(tallies, "X,Y");
    if (sides != 0) text += line_rule(tallies, "Y,X");
    text += "\nV = 1\n3 1 H";
    Integer expected = 0;
    for (const Digraph& graph : chosen.graphs) {
      for (Digraph heavy = graph;; heavy.bits = (heavy.bits - 1) & graph.bits) {
        if ((!chosen.is_symmetric || heavy.is_simple()) &&
            (sides == 0 || columns_fit(graph, heavy, tallies)) &&
            (sides == 1 || columns_fit(graph.reversed(), heavy.reversed(), tallies))) {
          expected += detail::integer_power(3, heavy.arcs()) * chosen.orders;
        }
        if (heavy.bits == 0) break;
      }
    }
    check_degree_routes(text, chosen.n, Rational(expected), seed, compared);
  }
  compared.require({"count", "drawn route", "ball"}, rounds(24));
  compared.require({"larger"}, rounds(6));
}

TEST_CASE("the lattice rules out only the degrees that no graph has", "[degrees]") {
  const auto check = [](const std::string& text, const std::vector<std::int64_t>& from_size_1) {
    INFO(text);
    const RouteNames rivals{"degree filter", "element DP", "closed form"};
    const Sentence<Rational> sentence = sentence_of(text);
    const Routed range = by_routes(sentence, from_size_1.size(), rivals, {}, {}, 1);
    REQUIRE_THAT(range.routes, mentions("missing witnesses"));
    for (std::size_t n = 1; n <= from_size_1.size(); ++n) {
      INFO("n = " << n);
      REQUIRE(range.by_size[n - 1].constant() == from_size_1[n - 1]);
      REQUIRE(wfomc(sentence, n) == from_size_1[n - 1]);
    }
  };
  check(R"(Undirected[E] & \forall X: (\exists_{=3} Y: (E(X,Y))))",
        {0, 0, 0, 1, 0, 70, 0, 19355, 0, 11180820});  // A002829
  // The sides have 3k and 2k vertices. For k = 2, they can be joined in 1860 ways.
  check(R"(Undirected[E] & \forall X: (\forall Y: (E(X,Y) -> (P(X) <-> ~P(Y)))) &
           \forall X: ((P(X) -> \exists_{=2} Y: (E(X,Y))) & (~P(X) -> \exists_{=3} Y: (E(Y,X)))))",
        {0, 0, 0, 0, 10, 0, 0, 0, 0, 390600});
  check(R"(\forall X: (\exists_{=2} Y: (E(X,Y)) & \exists_{=2} Y: (E(Y,X))))",
        {0, 1, 6, 90, 2040, 67950, 3110940});  // A001499
  const LineTallies two = with_line_sum(2, 2);
  check(R"(\forall X: (\forall Y: (H(X,Y) -> E(X,Y))))" + line_rule(two, "X,Y") +
            line_rule(two, "Y,X"),
        {1, 3, 21, 282, 6210, 202410, 9135630});  // A000681
}

TEST_CASE("the spelling of a condition on degrees changes no count", "[degrees]") {
  const auto count = [](const std::string& condition) {
    return count_of(R"(Undirected[E] & \forall X: ()" + condition + ") V = 24");
  };
  const Rational one_or_two = count(R"(\exists Y: (E(X,Y)) & \exists_{<=2} Y: (E(X,Y)))");
  REQUIRE(one_or_two > 0);
  for (const std::string condition :
       {R"(\exists_{=1} Y: (E(X,Y)) | \exists_{=2} Y: (E(X,Y)))",
        R"(\exists_{=1} Y: (E(Y,X)) | \exists_{=2} Y: (E(X,Y)))",
        R"(~\exists_{=0} Y: (E(Y,X)) & ~\exists_{>=3} Y: (E(X,Y)))",
        R"(\exists_{<=2} Y: (E(X,Y)) & \exists_{<=3} Y: (E(Y,X)) & \exists_{!=0} Y: (E(X,Y)))"}) {
    INFO(condition);
    REQUIRE(count(condition) == one_or_two);
  }
}

}  // namespace
}  // namespace liftcount::test

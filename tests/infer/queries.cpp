// Queries with axioms and constraints under connectives, against brute force.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "harness/catch.hpp"
#include "harness/defined_axioms.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

/// A random query on the graph of E, as text and as a test of a graph.
Defined random_query(Dice& dice, int depth) {
  using G = const Digraph&;
  if (depth == 0) {
    const std::size_t k = dice.below(5);
    if (dice.percent(70)) return dice.one_of(definitions());
    if (dice.percent(50))
      return {fmt::format("(|E| <= {})", k), [k](G g) { return g.arcs() <= k; }};
    return {R"(\forall X: (\exists_{<=1} Y: (E(Y,X))))",
            [](G g) { return g.in_degrees_at_most_1(); }};
  }
  const Defined a = random_query(dice, depth - 1);
  if (dice.percent(30)) return {"~" + a.text, [a](G g) { return !a.holds(g); }};
  const Defined b = random_query(dice, dice.percent(70) ? 0 : depth - 1);
  const auto joined = [&](const char* connective, const std::function<bool(bool, bool)>& value) {
    return Defined{fmt::format("({} {} {})", a.text, connective, b.text),
                   [=](G g) { return value(a.holds(g), b.holds(g)); }};
  };
  return dice.one_of<Defined>({joined("&", std::logical_and<>()), joined("|", std::logical_or<>()),
                               joined("->", std::less_equal<>()),
                               joined("<->", std::equal_to<>())});
}

TEST_CASE("a query may put axioms and constraints under any connectives", "[infer]") {
  constexpr std::size_t n = 3;
  std::size_t neither_0_nor_1 = 0;
  for (std::uint64_t seed = 0; seed < rounds(100); ++seed) {
    Dice dice(seed);
    const Model model = read_model(
        dice.one_of<std::string>({"Undirected[E]", R"(\forall X: (~E(X,X)))",
                                  R"(\forall X: (\forall Y: (E(X,Y) -> P(X) | ~P(Y))))"}) +
        "\nV = 3\n" + dice.one_of<std::string>({"", "1/3 1 E", "2 5 E"}));
    const Sentence<Rational> sentence = model.network().sentence();
    const Defined query = random_query(dice, 1 + static_cast<int>(seed % 2));
    INFO("seed " << seed << ": " << query.text);
    Rational favourable = 0;
    Rational total = 0;
    for (const auto& [bits, weight] : BruteForce(sentence, n).by_graph("E")) {
      total += weight;
      if (query.holds({n, bits})) favourable += weight;
    }
    const Rational expected = favourable / total;
    const Formula formula = model.query(query.text);
    REQUIRE(probability(sentence, n, formula) == expected);
    REQUIRE(probability(convert(sentence, Modular(1, 1000003)), n, formula) ==
            Modular(expected, 1000003));
    // A soft rule on a predicate of its own changes no probability, but makes balls necessary.
    MarkovNetwork soft(sentence);
    soft.add_soft(1, Predicate{"Other", 1}(x));
    REQUIRE(probability(soft, n, formula, 12) == to_decimal(expected, 12));
    neither_0_nor_1 += expected != 0 && expected != 1 ? 1U : 0U;
  }
  REQUIRE(neither_0_nor_1 >= rounds(50));
}

TEST_CASE("a denied axiom keeps its digits when it is nearly impossible", "[infer]") {
  MarkovNetwork graphs(undirected(edge()));
  const Rational exact = probability(graphs.sentence(), 200, !connected(edge()));
  graphs.add_soft(1, Predicate{"Other", 1}(x));
  REQUIRE(probability(graphs, 200, !connected(edge()), 15) == to_decimal(exact, 15));
  REQUIRE(exact < number("1e-57"));
}

TEST_CASE("only a query may deny an axiom", "[infer]") {
  const Formula denied = !connected(edge());
  REQUIRE_THROWS_AS(Sentence<Rational>(denied), Unsupported);
  REQUIRE_THROWS_AS(MarkovNetwork().add_hard(denied), Unsupported);
  REQUIRE_THROWS_AS(MarkovNetwork().add_soft(1, connected(edge())), Unsupported);
  REQUIRE_THROWS_AS(forall(x, denied), Unsupported);
  REQUIRE_THROWS_WITH(read_model("Undirected[E] &\n~Tree[E] V = 3"), mentions(":2:1:"));
  Formula many = tree(edge());
  for (std::size_t k = 1; k < 12; ++k) many = many || connected(edge(), k);
  REQUIRE_THROWS_AS(probability(Sentence<Rational>(undirected(edge())), 3, many), LimitExceeded);
}

}  // namespace
}  // namespace liftcount::test

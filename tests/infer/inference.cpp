#include <bit>
#include <cstddef>
#include <map>
#include <string>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

std::string chance(const std::string& text, const std::string& query, std::size_t digits) {
  const Model model = read_model(text, {.name = "test.mln"});
  return to_string(probability(model.network(), model.size(), model.query(query), digits));
}

std::string partition(const std::string& text, std::size_t digits) {
  const Model model = read_model(text, {.name = "test.mln"});
  return to_string(wfomc(model.network(), model.size(), digits));
}

TEST_CASE("balls contain the exact answer, however much cancels", "[infer]") {
  std::size_t narrow = 0;
  for (std::uint64_t seed = 0; seed < rounds(60); ++seed) {
    INFO("seed " << seed);
    Sentence<Rational> sentence = random_problem(seed, {.counting = seed % 4 == 0}).sentence;
    // Then nearly all graphs are empty, and a witness or a connection is a tiny difference.
    if (seed % 2 == 1) sentence.weigh(edge(), number("1e-30") / 7, 1);
    if (seed % 3 == 1) sentence = sentence && weakly_connected(edge());
    const std::size_t n = seed % 4 == 0 ? 4 : 6;
    const Rational exact = wfomc(sentence, n);
    REQUIRE(wfomc(convert(sentence, Ball(Rational(1), 64)), n).contains(exact));
    const Ball fine = wfomc(convert(sentence, Ball(Rational(1), 2000)), n);
    REQUIRE(fine.contains(exact));
    narrow += fine.accuracy() > 100 ? 1U : 0U;
  }
  REQUIRE(narrow >= rounds(30));
}

TEST_CASE("distributions and probabilities agree with brute force", "[infer]") {
  for (std::uint64_t seed = 0; seed < rounds(30); ++seed) {
    INFO("seed " << seed);
    const auto [sentence, n] = random_problem(seed, {.counting = seed % 2 == 0});
    std::map<std::size_t, Rational> by_arcs;
    std::map<std::size_t, Rational> by_components;
    Rational total = 0;
    for (const auto& [bits, weight] : BruteForce(sentence, n).by_graph("E")) {
      by_arcs[Digraph{n, bits}.arcs()] += weight;
      by_components[Digraph{n, bits}.weak_components()] += weight;
      total += weight;
    }
    for (auto* weights : {&by_arcs, &by_components}) {
      std::erase_if(*weights, [](const auto& entry) { return entry.second == 0; });
    }
    REQUIRE(distribution(sentence, n, true_atoms(edge())) == by_arcs);
    REQUIRE(distribution(sentence, n, components(edge())) == by_components);
    if (total == 0) {
      REQUIRE_THROWS_AS(probability(sentence, n, edge()("a", "b")), InputError);
      continue;
    }
    REQUIRE(probability(sentence, n, edge()("a", "b")) ==
            BruteForce(sentence && edge()("a", "b"), n).count() / total);
    REQUIRE(probability(sentence, n, weakly_connected(edge())) ==
            normalized_distribution(sentence, n, components(edge()))[1]);
  }
}

TEST_CASE("Markov logic agrees with a sum over all worlds", "[infer]") {
  const std::string text = R"(Undirected[E].
      1.1 E(X,Y) & S(X) -> S(Y)
      -0.7 \exists_{<=1} Y: (E(X,Y))
      -0.5 Components[E]
      person = 3
      S(person0))";
  const Model model = read_model(text);
  BruteForce worlds(undirected(edge()) && Predicate{"S", 1}("a"), 3);
  Ball total;
  Ball connected;
  for (const auto& entry :
       worlds.by([&] { return worlds.atoms_of("E") << 3 | worlds.atoms_of("S"); })) {
    const Digraph graph{3, entry.first >> 3};
    const auto smokes = [&](std::size_t a) { return ((entry.first >> a) & 1) != 0; };
    Rational exponent = number("-0.5") * graph.weak_components();
    for (std::size_t e = 0; e < 9; ++e) {
      if (!graph.arc(e / 3, e % 3) || !smokes(e / 3) || smokes(e % 3)) exponent += number("1.1");
      if (e < 3 && graph.in_degree(e) <= 1) exponent -= number("0.7");
    }
    total = total + Ball::exp(exponent, 300);
    if (graph.weak_components() == 1) connected = connected + Ball::exp(exponent, 300);
  }
  REQUIRE(model.is_markov());
  REQUIRE((wfomc(model.network(), 3, 50) == to_decimal(total, 50)));
  REQUIRE((probability(model.network(), 3, model.query("Connected[E]"), 50) ==
           to_decimal(connected / total, 50)));
  REQUIRE((distribution(model.network(), 3, components(edge()), 50).at(1) ==
           to_decimal(connected, 50)));
  // An odd number of arcs has weight exactly 0, though its ball only shrinks round 0.
  const std::map<std::size_t, Decimal> arcs =
      normalized_distribution(model.network(), 3, true_atoms(edge()), 10);
  REQUIRE(arcs.size() == 4);
  REQUIRE(arcs.contains(6));
}

TEST_CASE("vast exponents, deep cancellation, zeros and ties all end", "[infer]") {
  REQUIRE(partition("2.5 R(X,Y) V = 10000", 10) == "1.270631918e+111999758");
  REQUIRE(chance("-60 R(X,Y) V = 40", R"(\forall X: (\exists Y: (R(X,Y))))", 10) ==
          "5.965448288e-979");
  const std::string fair = "0.3 R(X,Y) & (P(X) | ~P(X))\nv = 5";
  REQUIRE(chance(fair, "P(v0) & P(v1) & P(v2)", 2) == "1.2e-01");
  REQUIRE(chance(fair, "P(v0) & (P(v1) | P(v2))", 2) == "3.8e-01");
  REQUIRE(chance(fair, R"(\forall X: (\exists Y: (R(X,Y))) & |R| = 4)", 5) == "0");
  // Just above the tie, by far less than the first precision sees.
  REQUIRE(chance("1e-200 P(X)\nv = 3", "P(v0) & P(v1) & P(v2)", 2) == "1.3e-01");
  REQUIRE_THROWS_WITH(chance("0.3 R(X,Y)\n\\exists Y: (R(X,Y)).\nv = 5\n|R| = 4", "R(v0, v1)", 5),
                      mentions("zero"));
  REQUIRE_THROWS_WITH(chance(fair, "P(zed)", 5), mentions("zed"));
  REQUIRE_THROWS_WITH(chance(fair, "p(v0)", 5), mentions("did you mean P?"));
}

TEST_CASE("a hard rule holds for all values of its free variables, beside axioms", "[infer]") {
  const Predicate smokes{"S", 1};
  MarkovNetwork network;
  network.add_hard(connected(edge()) && implies(edge()(x, y) && smokes(x), smokes(y)));
  // On a connected graph, all smoke or none does.
  REQUIRE(wfomc(network.sentence(), 4) == 2 * 38);
  REQUIRE(wfomc(network.add_hard(smokes(x)).sentence(), 4) == 38);
  network.add_soft(number("0.5"), smokes(x));
  REQUIRE(to_string(wfomc(network, 4, 6)) == "2.80784e+02");  // 38 e^2
}

TEST_CASE("vast soft weights give an answer or a refusal", "[infer]") {
  const Predicate marked{"P", 1};
  for (const char* weight : {"-1e9", "-1e11", "-1e17"}) {
    const MarkovNetwork network = MarkovNetwork().add_soft(number(weight), marked(x));
    REQUIRE(to_string(wfomc(network, 3, 4)) == "1.000e+00");
  }
  if (rounds(5) != 5) return;  // A million bits are slow without GMP.
  // The two terms of the inclusion and exclusion agree in their first 10^11 bits.
  const MarkovNetwork some =
      MarkovNetwork(exists(x, marked(x))).add_soft(number("-1e11"), marked(x));
  REQUIRE_THROWS_WITH(wfomc(some, 2, 4), mentions("milder soft weights"));
}

TEST_CASE("rounded counts equal the rounded exact ones", "[infer]") {
  const Sentence<Rational> trees = sentence_of("Tree[E] V = 1 2/3 1 E");
  REQUIRE((wfomc(MarkovNetwork(trees), 40, 30) == to_decimal(wfomc(trees, 40), 30)));
  const MarkovNetwork matchings(
      sentence_of(R"(Undirected[E] & \forall X: (\exists_{=1} Y: (E(X,Y))) V = 1 1/2 1 E)"));
  std::size_t next = 0;
  wfomc_range(matchings, 0, 40, 2, [&](std::size_t n, const Decimal& value) {
    REQUIRE(n == next++);
    REQUIRE((value == to_decimal(wfomc(matchings.sentence(), n), 2)));
  });
  REQUIRE(next == 41);
  // The query is cheap to count exactly, but the weight of all worlds, (3^n - 2^n)^n, is not.
  const MarkovNetwork sparse(sentence_of(R"(\forall X: (\exists Y: (E(X,Y))) V = 1 1 2 E)"));
  REQUIRE(to_string(probability(sparse, 3000, forall(x, y, edge()(x, y)), 3,
                                {.memory = 1 << 21})) == "5.10e-4294092");
  // Only balls fit this memory. Nearly all graphs are connected, so it rounds as 2^pairs does.
  const Ball graphs =
      detail::power(detail::NumberRing<Ball>(), Ball(Rational(2), 200), detail::pairs_among(700));
  REQUIRE((wfomc(MarkovNetwork(connected(edge())), 700, 20, {.memory = 1 << 20}) ==
           to_decimal(graphs, 20)));
}

TEST_CASE("many soft rules stay small", "[infer]") {
  std::string text;
  Ball product = 1;
  for (int k = 1; k <= 30; ++k) {
    text += fmt::format("{} P{}(X) & Q(X)\n", k, k);
    product = product * (Ball::exp(k, 200) + 1);
  }
  REQUIRE(partition(text + "V = 1", 20) ==
          to_string(to_decimal(product + (1 << 30), 20).value_or(Decimal())));
}

}  // namespace
}  // namespace liftcount::test

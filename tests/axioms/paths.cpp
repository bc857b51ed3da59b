// Reachable, Biconnected, Bridgeless and Equivalence: against their definitions on every small
// graph, and against known sequences.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "harness/catch.hpp"
#include "harness/comparisons.hpp"
#include "harness/defined_axioms.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

/// A sentence on E and P without axioms, which leaves most graphs some model.
std::string text_beside_paths(Dice& dice) {
  std::string text = R"(\forall X: (E(X,X) | ~E(X,X) | P(X)))";
  const auto maybe = [&](std::size_t chance, const std::vector<std::string>& choices,
                         std::string_view form) {
    if (dice.percent(chance)) text += fmt::format(fmt::runtime(form), dice.one_of(choices));
  };
  // The last two leave some pairs no way to be without an arc.
  maybe(55,
        {"E(X,Y) -> P(X) | P(Y)", "E(X,Y) & P(X) -> P(Y)", "E(X,Y) -> ~P(X) | ~P(Y)",
         "P(X) & P(Y) -> E(X,Y) | E(Y,X)", "P(X) & ~P(Y) -> E(X,Y)"},
        R"( & \forall X: (\forall Y: (X != Y -> ({}))))");
  maybe(40,
        {R"(\exists_{<=2} Y: (E(X,Y)))", R"(P(X) <-> \exists_{=2} Y: (E(Y,X)))",
         R"(P(X) | \exists Y: (E(X,Y) & P(Y)))", R"(\exists_{0 mod 2} Y: (E(X,Y)))",
         R"(\exists_{=1} Y: (E(X,Y)) | \exists_{=2} Y: (E(X,Y)))",
         R"(\exists_{<=1} Y: (~E(X,Y) & P(Y)))"},
        R"( & \forall X: ({}))");
  maybe(30, {"P(a)", "~P(a) & P(b)", "~E(a,b)", "E(a,b) & ~P(b)"}, " & {}");
  text += "\nV = {a, b}\n";
  maybe(70, {"2 3", "-1 2", "1/2 1", "-1 1", "3 0", "2 -1"}, "{} E\n");
  maybe(60, {"2 1", "-2 3", "1 1/3", "-1 1"}, "{} P\n");
  maybe(35, {"|P| = 2", "|P| <= 1", "|E| <= 2*n", "|E| = 2*n", "|E| - |P| >= 4", "|E| != n"},
        "{}\n");
  return text;
}

/// The extended WCP of the sentence's models whose graph obeys both axioms.
Polynomial<Rational> ewcp_by_definition(BruteForce worlds, const PathAxiom& axiom,
                                        const Defined& partner, bool has_q) {
  constexpr std::uint64_t base = 64;  // Is above the number of arcs. The key 0 is for no model.
  std::vector<Polynomial<Rational>::Term> terms;
  for (const auto& [key, weight] : worlds.by([&]() -> std::uint64_t {
         const Digraph graph = worlds.graph("E");
         const std::uint64_t q = has_q ? worlds.atoms_of("Q") : 0;
         if (!axiom.holds(graph, worlds.atoms_of("P"), q) || !partner.holds(graph)) return 0;
         return base * graph.weak_components() + graph.arcs();
       })) {
    if (key == 0) continue;
    terms.push_back(
        {Monomial(u, detail::saturated(key / base)) * Monomial(v, detail::saturated(key % base)),
         weight});
  }
  return Polynomial<Rational>::sum_of(terms).shift(u, 1);
}

void check_path_questions(const Sentence<Rational>& sentence, std::size_t n,
                          const Polynomial<Rational>& expected, std::uint64_t seed,
                          Comparisons& compared) {
  const Options options{.threads = 1, .time_limit = 0.06};
  const Rational count = expected.at(u, 0).at(v, 1).constant();
  compared.check_unless_dear(count == 0 ? "count of 0" : "count",
                             [&] { return wfomc(sentence, n, options) == count; });
  const RouteSeed route_seed(seed);
  compared.check_unless_dear("drawn route", [&] { return wfomc(sentence, n, options) == count; });
  compared.check_unless_dear("other question", [&] {
    Rational last;
    switch (seed % 5) {
      case 0:
        return wfomc(convert(sentence, Modular(1, 1009)), n, options) == Modular(count, 1009);
      case 1:
        return wfomc(convert(sentence, Ball(Rational(1), 400)), n, options).contains(count);
      case 2:
        return distribution(sentence, n, true_atoms(edge()), options) ==
               detail::by_power(expected.at(u, 0).at(v, u));
      case 3:
        return wcp(sentence, n, edge(), {}, options) == expected.at(v, 1);
      default:
        wfomc_range(
            sentence, 2, n, [&](std::size_t /*size*/, const Rational& value) { last = value; },
            options);
        return last == count;
    }
  });
}

TEST_CASE("the axioms on paths agree with their definitions", "[paths]") {
  for (const PathAxiom& axiom : path_axioms()) {
    const bool is_reachable = axiom.text.starts_with("Reachable");
    const bool has_q = axiom.text.ends_with("Q]");
    Comparisons compared;
    for (std::uint64_t seed = 0; seed < rounds(50); ++seed) {
      Dice dice(seed);
      const std::string text = (has_q ? R"(\forall X: (Q(X) | ~Q(X)) & )" : "") +
                               text_beside_paths(dice) + (has_q ? "3 2 Q" : "");
      Defined partner{R"(\forall X: (X = X))", [](const Digraph& /*graph*/) { return true; }};
      if (dice.percent(is_reachable ? 60 : 35)) partner = dice.one_of(axiom.partners);
      INFO("seed " << seed << ": " << axiom.text << " & " << partner.text << " & " << text);
      const Sentence<Rational> base = sentence_of(text);
      const std::size_t n = is_reachable ? 3 : seed % 6 == 0 ? 5 : 4;
      BruteForce worlds(base, n);
      if (!is_reachable) worlds.assume_symmetric("E", axiom.text.starts_with("Equivalence"));
      check_path_questions(base && sentence_of(axiom.text).formula() && partner.formula(), n,
                           ewcp_by_definition(worlds, axiom, partner, has_q), seed, compared);
    }
    INFO(axiom.text);
    compared.require({"count"}, rounds(10));
    compared.require({"drawn route", "other question"}, rounds(20));
  }
}

TEST_CASE("Reachable stands beside the other axioms on paths", "[paths]") {
  const std::vector<PathAxiom> axioms = path_axioms();
  const Sentence<Rational> base =
      sentence_of(R"(\forall X: (E(X,X) | ~E(X,X) | P(X) | Q(X)) V = 1 3 2 E -2 5 P 7 1 Q)");
  for (const PathAxiom& other : axioms) {
    if (other.text.starts_with("Reachable")) continue;
    INFO(other.text);
    BruteForce worlds(base, 4);
    worlds.assume_symmetric("E", other.text.starts_with("Equivalence"));
    const Defined partner{other.text, [&](const Digraph& g) { return other.holds(g, 0, 0); }};
    for (const bool has_q : {false, true}) {
      const PathAxiom& reach = axioms[has_q ? 1 : 0];
      REQUIRE(ewcp(base && sentence_of(reach.text).formula() && partner.formula(), 4, edge()) ==
              ewcp_by_definition(worlds, reach, partner, has_q));
    }
  }
}

TEST_CASE("a range under an axiom on paths agrees with single sizes", "[paths]") {
  for (const PathAxiom& axiom : path_axioms()) {
    INFO(axiom.text);
    const Sentence<Rational> sentence = sentence_of(
        axiom.text + R"( & \forall X: (\forall Y: (E(X,Y) -> X = Y | P(X) | P(Y))) V = 1 2 3 E)");
    wfomc_range(sentence, 0, 8, [&](std::size_t n, const Rational& value) {
      REQUIRE(value == wfomc(sentence, n));
    });
  }
}

TEST_CASE("the axioms on paths give the known sequences", "[paths]") {
  const auto check = [](const std::string& text, const std::vector<std::int64_t>& from_size_1) {
    for (std::size_t n = 1; n <= from_size_1.size(); ++n) {
      INFO(text << ", n = " << n);
      REQUIRE(wfomc(sentence_of(text), n) == from_size_1[n - 1]);
    }
  };
  check("Biconnected[E]", {0, 1, 1, 10, 238, 11368, 1014888, 166537616});                // A013922
  check("Bridgeless[E] & Connected[E]", {1, 0, 1, 10, 253, 11968, 1047613, 169181040});  // A095983
  check("Equivalence[E]", {1, 2, 5, 15, 52, 203, 877, 4140});  // Bell's numbers
  check("Equivalence[E, 3]", {0, 0, 1, 6, 25, 90, 301, 966});  // Stirling's numbers
  // The digraphs in which one given vertex reaches all.
  check(R"(Reachable[E, P] & \forall X: (~E(X,X)) & P(a) V = {a} |P| = 1)",
        {1, 2, 32, 2432, 745472});
  REQUIRE(count_of("Equivalence[E, 2] V = 200") == detail::integer_power(2, 199) - 1);
  REQUIRE(count_of("Biconnected[E] V = 20 |E| = 2*n") == detail::factorial(19) / 2);
  check("Reachable[E, P, P]", {4, 48, 1792});  // No arc leaves P.
  // The sources and the arcs determine the reached set.
  REQUIRE(count_of("Reachable[E, P, Q] V = 30") == detail::integer_power(2, 930));
  REQUIRE(count_of("Reachable[E, P] & Undirected[E] V = 30 |P| = 1") ==
          30 * count_of("Connected[E] V = 30"));
  REQUIRE(count_of("Reachable[E, P] & Forest[E] V = 30 |P| = 1") == detail::integer_power(30, 29));
}

TEST_CASE("what the axioms on paths cannot do is refused by name", "[paths]") {
  for (const PathAxiom& axiom : path_axioms()) {
    INFO(axiom.text);
    REQUIRE_THROWS_AS(count_of(axiom.text + " V = 3", {.engine = Engine::paper}), Unsupported);
    REQUIRE_THROWS_AS(nscp(sentence_of(axiom.text), 3, edge()), Unsupported);
  }
  REQUIRE_THROWS_WITH(count_of("Reachable[E, P] & Reachable[E, Q] V = 3"),
                      mentions("only one axiom Reachable"));
  REQUIRE(count_of("Reachable[E, P] & Reachable[E, P] V = 3") == count_of("Reachable[E, P] V = 3"));
  REQUIRE_THROWS_WITH(count_of("Reachable[E, P] & StronglyConnected[E] V = 3"),
                      mentions("StronglyConnected"));
  for (const std::string name : {"Biconnected", "Bridgeless", "Equivalence"}) {
    REQUIRE_THROWS_WITH(count_of(name + "[E] & Forest[E] V = 3"), mentions("forbids cycles"));
  }
  REQUIRE_THROWS_WITH(count_of("Transitive[E] V = 3"), mentions("Equivalence"));
  REQUIRE_THROWS_WITH(count_of("Reachable[E] V = 3"), mentions("Reachable[E, Source]"));
  for (const std::string text : {"Reachable[E, 2]", "Reachable[E, E]", "Reachable[E, P, Q, R]",
                                 "Biconnected[E, 2]", "Bridgeless[E, P]", "Equivalence[E, P]"}) {
    INFO(text);
    REQUIRE_THROWS_AS(count_of(text + " V = 3"), InputError);
  }
  REQUIRE_THROWS_WITH(
      count_of(R"(\forall X: (\forall Y: (\forall Z: (E(X,Y) & E(Y,Z) -> E(X,Z)))) V = 3)"),
      mentions("Equivalence[R]"));
}

}  // namespace
}  // namespace liftcount::test

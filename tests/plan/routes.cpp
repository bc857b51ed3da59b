// Each route against another, at sizes that brute force cannot reach.

#include <cstddef>
#include <set>
#include <string>
#include <string_view>

#include <liftcount/driver/solver.hpp>

#include "harness/by_routes.hpp"
#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

TEST_CASE("the witness DP and the degree filter agree", "[routes]") {
  std::size_t by_dp = 0;
  for (std::uint64_t seed = 0; by_dp < rounds(30); ++seed) {
    REQUIRE(seed < 120);
    INFO("seed " << seed);
    const Sentence<Rational> sentence = random_problem(seed, {.counting = true}).sentence;
    const Routed dp = by_routes(sentence, 5, {"closed form", "degree filter", "element DP"});
    const Routed filter = by_routes(sentence, 5, {"closed form", "witness DP", "element DP"});
    REQUIRE(dp.answer == filter.answer);
    REQUIRE(by_routes(sentence, 5, {}).answer == dp.answer);
    REQUIRE_THAT(filter.routes, !mentions("missing witnesses"));
    by_dp += dp.routes.find("missing witnesses") != std::string::npos && !dp.answer.terms().empty()
                 ? 1U
                 : 0U;
  }
}

TEST_CASE("the witness DP feeds the series", "[routes]") {
  const Sentence<Rational> sentence = sentence_of(
      R"(Undirected[E] & \forall X: (P(X) <-> \exists_{<=2} Y: (E(X,Y))) V = 1 2 3 E 1/2 1 P P(V0))");
  const detail::ExtraWeight wcp = detail::by_components(edge(), u, 1, {});
  const Routed dp = by_routes(sentence, 9, {"degree filter", "closed form"}, wcp);
  REQUIRE_THAT(dp.routes, mentions("missing witnesses"));
  REQUIRE(dp.answer == by_routes(sentence, 9, {"witness DP"}, wcp).answer);
}

TEST_CASE("independent witnesses have a closed form", "[routes]") {
  const Routed functions =
      by_routes(sentence_of(R"(\forall X: (\exists_{=1} Y: (F(X,Y))))"), 3000, {});
  REQUIRE_THAT(functions.routes, mentions("closed form"));
  REQUIRE(functions.answer.constant() == detail::integer_power(3000, 3000));
  const Sentence<Rational> mixed = sentence_of(
      R"(\forall X: ((P(X) -> \exists_{1 mod 3} Y: (F(X,Y) & ~P(Y))) & \exists_{<=2} Y: (F(X,Y) & P(Y))) V = 1 2 -3 F)");
  const Routed closed = by_routes(mixed, 7, {"witness DP", "degree filter"});
  REQUIRE_THAT(closed.routes, mentions("closed form"));
  REQUIRE(closed.answer == by_routes(mixed, 7, {"closed form"}).answer);
}

TEST_CASE("Kirchhoff's theorem and the rooted-tree recursion agree", "[routes]") {
  for (const std::string axiom :
       {"Tree", "Forest", "Polyforest", "DirectedTree", "DirectedForest"}) {
    const Sentence<Rational> sentence = sentence_of(
        axiom +
        R"([E] & ExactlyOne[A, B, C] & \forall X: (\forall Y: ((W(X,Y) <-> (E(X,Y) <-> A(X) & ~B(Y))) & ~(E(X,Y) & C(X) & C(Y))))
        V = 1 3 -2 W A(V0))");
    const Routed kirchhoff = by_routes(sentence, 8, {"tree recursion"});
    const Routed recursion = by_routes(sentence, 8, {"Kirchhoff"});
    REQUIRE_THAT(kirchhoff.routes, mentions("Kirchhoff"));
    REQUIRE_THAT(recursion.routes, mentions("recursion"));
    REQUIRE(kirchhoff.answer == recursion.answer);
  }
}

TEST_CASE("peeling agrees with the inverse, and cases with markers", "[routes]") {
  for (const std::string arc : {"E(Y,X)", "E(X,Y)"}) {
    const Sentence<Rational> sentence = sentence_of(
        R"(Acyclic[E] & \forall X: (S(X) <-> ~\exists Y: ()" + arc + ")) V = 1 2 3 E |S| <= 2");
    const Routed peeled = by_routes(sentence, 40, {});
    REQUIRE_THAT(peeled.routes, mentions("peeling"));
    REQUIRE(peeled.answer == by_routes(sentence, 40, {"cases", "peeling"}).answer);
  }
  const Sentence<Rational> blocks = sentence_of(
      R"(\forall X: (\forall Y: (E(X,Y) & A(X) -> A(Y) | B(Y))) V = 1 |A| = 7 2|A| - |B| = 5 B(V0))");
  REQUIRE(by_routes(blocks, 20, {"bins"}).answer == by_routes(blocks, 20, {"cases"}).answer);
}

TEST_CASE("constraints can be held in the states of a DP", "[routes]") {
  const Sentence<Rational> sets =
      sentence_of(R"(\forall X: ((C(X) -> A(X) | B(X)) & \forall Y: (E(X,Y) & A(X) -> A(Y)))
      V = 1 2 -3 B |A| - |B| != 1
      |C| >= 3
      |B| + 2 |C| <= n
      A(V0), ~C(V1), ~C(V2))");
  const Routed held = by_routes(sets, 20, {"cases", "bins", "walk", "group totals"});
  REQUIRE_THAT(held.routes, mentions("DP over the elements"));
  REQUIRE(held.answer == by_routes(sets, 20, {"element DP"}).answer);
  // A marker for this would need more points than the limit allows.
  REQUIRE(count_of(R"(\forall X: (A(X) | B(X)) V = 3 1000000000 |A| + |B| = 2000000001)") == 3);
}

TEST_CASE("joins agree with the sum over configurations", "[routes]") {
  for (std::uint64_t seed = 0; seed < rounds(60); ++seed) {
    INFO("seed " << seed);
    const Sentence<Rational> sentence = random_problem(seed).sentence;
    const Rational expected = wfomc(sentence, 9, {.engine = Engine::paper});
    REQUIRE(wfomc(sentence, 9) == expected);
    REQUIRE(by_routes(sentence, 9, {"walk", "group totals"}).answer.constant() == expected);
  }
}

TEST_CASE("orders take many constraints in their stride", "[routes]") {
  // Words with three each of eight letters, and then those of coin tosses by their neighbours.
  std::string words = R"(ExactlyOne[A, B, C, D, F, G, H, I] & \forall X: (LEQ(X,X) | A(X)) V = 24)";
  for (const char letter : std::string("ABCDFGH")) words += fmt::format("\n|{}| = 3", letter);
  REQUIRE(count_of(words) ==
          detail::factorial(24) * detail::factorial(24) / detail::integer_power(6, 8));
  const std::string runs =
      R"(\forall X: (\forall Y: (Turn(X,Y) <-> PRED(X,Y) & (H(X) <-> ~H(Y)))) V = 60 |Turn| = 20)";
  REQUIRE(count_of(runs) == detail::factorial(60) * 2 * detail::binomial(59, 20));
}

}  // namespace
}  // namespace liftcount::test

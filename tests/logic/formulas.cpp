#include <cstddef>
#include <string>

#include "harness/catch.hpp"

namespace liftcount::test {
namespace {

TEST_CASE("the builder refuses what cannot be counted", "[logic]") {
  const Predicate E = edge();
  const Predicate P{"P", 1};
  const Variable z('z');
  REQUIRE_THROWS_AS(E(x, y) && E(y, z), Unsupported);
  REQUIRE_THROWS_AS(E(x), InputError);
  REQUIRE_THROWS_AS(Sentence<Rational>(!tree(E)), Unsupported);
  REQUIRE_THROWS_AS(forall(x, P(x) && cardinality(P) == 1), Unsupported);
  REQUIRE_THROWS_AS(connected(P), InputError);
  REQUIRE_THROWS_AS(congruent(2, 2), InputError);
  REQUIRE_THROWS_AS(Sentence<Rational>(P(x)), InputError);
  REQUIRE_THROWS_AS(wfomc(Sentence<Rational>(forall(x, P(x) && Predicate{"P", 2}(x, x))), 2),
                    InputError);
  REQUIRE_THROWS_AS(wfomc(Sentence<Rational>(tree(E)).weigh(P, 2), 2), InputError);
  REQUIRE_THROWS_AS(wfomc(Sentence<Rational>(P("a") && P("b")), 1), InputError);
  REQUIRE_THROWS_AS(wfomc(Sentence<Modular>(tree(E)), 3), InputError);
}

TEST_CASE("comparisons and counts mean what they say", "[logic]") {
  // Among the subsets of 5 elements, 1, 5, 10, 10, 5 and 1 have each size.
  const std::string subsets = "\\forall X: (P(X) | ~P(X))";
  for (const auto& [comparison, expected] : {std::pair{"=2", 10},
                                             {"!=2", 22},
                                             {"<2", 6},
                                             {"<=2", 16},
                                             {">2", 16},
                                             {">=2", 26},
                                             {"<0", 0},
                                             {">=0", 32},
                                             {"=9", 0}}) {
    INFO(comparison);
    REQUIRE(count_of(fmt::format("{}\nV = 5\n|P| {}", subsets, comparison)) == expected);
    REQUIRE(count_of(fmt::format("\\exists_{{{}}} X: (P(X))\nV = 5", comparison)) == expected);
  }
  REQUIRE(count_of("\\exists_{1 mod 3} X: (P(X))\nV = 5") == 10);
  REQUIRE(count_of("\\exists_{1mod7} X: (P(X))\nV = 5") == 5);
  REQUIRE(count_of(subsets + "\nV = 5\n|P| = n/2") == 0);
  REQUIRE(count_of(subsets + "\nV = 5\n|P| != n/2") == 32);
  REQUIRE(count_of(subsets + "\nV = 5\n-1/2 |P| > -(n - 2)/2") == 16);
}

TEST_CASE("the corners of the logic", "[logic]") {
  REQUIRE(count_of("\\forall X: (Z & P(X))\nV = 0\n3 2 Z") == 5);
  REQUIRE(count_of("\\exists X: (P(X) | ~P(X))\nV = 0") == 0);
  REQUIRE(count_of("\\forall X: (R(X,X))\nV = 3") == 64);
  REQUIRE(count_of("\\forall X: (\\forall Y: (X = Y & P(X)))\nV = 2") == 0);
  REQUIRE(count_of("\\forall X: (P(X) | ~P(X))\nV = {a, b}\nP(a), ~P(a)") == 0);
  // Z is bound but unused, so it has 3 values or none.
  REQUIRE(count_of("\\forall X: (\\forall Y: (\\exists_{=3} Z: (R(X,Y))))\nV = 3") == 1);
  REQUIRE(count_of("\\forall X: (\\forall Y: (\\exists_{<=2} Z: (R(X,Y))))\nV = 3\n1 2 R") == 512);
  REQUIRE(count_of("\\forall X: (\\exists Y: (R(X,Y) & \\exists Z: (R(Y,Z) & P(Z))))\nV = 4") ==
          554251);
  REQUIRE(count_of("\\forall X: (\\forall Y: (CIRCULAR_PRED(X,Y) -> CIRCULAR_PRED(Y,X)))\nV = 2") ==
          2);
  REQUIRE(count_of("ExactlyOne[A, B, C, D, F]\nV = 3") == 125);
}

TEST_CASE("PRED, PRED1 and PRED01 are one predicate", "[logic]") {
  const Predicate S{"S", 1};
  for (const char* written : {"PRED", "PRED1", "PRED01"}) {
    for (const char* asked : {"PRED", "PRED1", "PRED01"}) {
      // 6 orders, each with 2 steps and 5 sets without neighbours.
      Sentence<Rational> apart(forall(x, y, implies(Predicate{written, 2}(x, y), !(S(x) && S(y)))));
      const Predicate step{asked, 2};
      REQUIRE(apart.predicate(asked).arity == 2);
      REQUIRE(wfomc(apart && cardinality(step) == 2, 3) == 30);
      REQUIRE(probability(apart, 3, step("a", "b")) == number("1/3"));
      REQUIRE(distribution(apart, 3, true_atoms(step)).at(2) == 30);
      REQUIRE(wfomc(apart.weigh({written, 2}, 7).weigh(step, 2), 3) == 120);
    }
  }
  REQUIRE(count_of("\\forall X: (~PRED02(X,X) & ~PRED10(X,X)) V = 3 5 1 PRED2") == 30);
}

TEST_CASE("asking an undirected relation for an odd number of atoms gets a warning", "[logic]") {
  const auto is_odd = [](const std::string& text, const std::string& constraint,
                         std::size_t first = 5, std::size_t last = 5) {
    const Model model = read_model(text + " V = 5\n" + constraint);
    return !warnings(model.network().sentence().formula(), first, last).empty();
  };
  const std::string graph = "Tree[E] & Undirected[F] & \\exists X: (P(X))";
  for (const char* odd :
       {"|E| = 7", "|E| = n", "3|E| = 9", "|E| - |F| = -1", "|E| + 2|P| = 5", "|E| > 6\n|E| < 8"}) {
    REQUIRE(is_odd(graph, odd));
  }
  for (const char* fine : {"|E| = 8", "|E| <= 7", "|E| != 7", "1/2 |E| = 7", "|E| + |P| = 7",
                           "|P| = 3", "2|E| = 7", "|E| - |E| = 1", "|E| = -1"}) {
    REQUIRE_FALSE(is_odd(graph, fine));
  }
  REQUIRE(is_odd(graph, "|E| = n", 4, 6));
  REQUIRE_FALSE(is_odd(graph, "|E| = n", 4, 4));
  REQUIRE_FALSE(is_odd(graph, "|E| = 4/(n - 4)", 4, 6));
  const std::string loopless = "\\forall X: (~E(X,X))";
  const std::string symmetric = "\\forall X: (\\forall Y: (E(X,Y) -> E(Y,X)))";
  REQUIRE(is_odd(loopless + " & " + symmetric, "|E| = 7"));
  REQUIRE(is_odd("\\forall X: (\\forall Y: (E(X,Y) <-> E(Y,X) & X != Y))", "|E| = 7"));
  for (const std::string& other :
       {loopless, symmetric, loopless + " & (A | " + symmetric + ")", std::string("Tournament[E]"),
        loopless + " & \\exists X: (\\forall Y: (E(X,Y) <-> E(Y,X)))"}) {
    REQUIRE_FALSE(is_odd(other, "|E| = 7"));
  }
}

TEST_CASE("large sentences and much evidence are counted", "[logic]") {
  std::string independent = "\\forall X: (P0(X) | Q0(X))";
  std::string chain = "\\forall X: (P0(X) -> P1(X))";
  std::string evidence = "\\forall X: (P(X) | Q(X))\nv = 30000\n";
  for (int i = 1; i < 2000; ++i) {
    independent += fmt::format(" & \\forall X: (P{0}(X) | Q{0}(X))", i);
    chain += fmt::format(" & \\forall X: (P{}(X) -> P{}(X))", i, i + 1);
  }
  for (int i = 0; i < 29990; ++i) evidence += fmt::format("{}P(v{}), ", i % 10 == 0 ? "" : "~", i);
  REQUIRE(count_of(independent + "\nV = 2") == detail::integer_power(9, 2000));
  REQUIRE(count_of(chain + "\nV = 2") == 2002 * 2002);
  REQUIRE(count_of(evidence) == detail::integer_power(2, 2999) * detail::integer_power(3, 10));
}

TEST_CASE("too many named elements are refused with the reason", "[logic]") {
  std::string text = "Connected[E]\nv = 100\n";
  for (int i = 0; i < 40; ++i) text += fmt::format("E(v{}, v{})\n", i, i + 1);
  REQUIRE_THROWS_AS(count_of(text), LimitExceeded);
  REQUIRE_THROWS_WITH(count_of(text), mentions("exponentially"));
}

}  // namespace
}  // namespace liftcount::test

// Each axiom, and each pair of axioms, against its definition on every small digraph.

#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "harness/catch.hpp"
#include "harness/defined_axioms.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

bool paper_lacks(const Defined& axiom) { return axiom.text == "StronglyConnected[E, 3]"; }

void check_pairs(const Sentence<Rational>& sentence, std::size_t n) {
  const std::vector<Defined> axioms = definitions();
  const Graphs all = BruteForce(sentence, n).by_graph("E");
  for (std::size_t i = 0; i < axioms.size(); ++i) {
    const Graphs first = allowed(all, n, axioms[i]);
    for (std::size_t j = i; j < axioms.size(); ++j) {
      INFO(axioms[i].text << " & " << axioms[j].text << ", n = " << n);
      const Polynomial<Rational> expected = ewcp_of(allowed(first, n, axioms[j]), n);
      const Sentence<Rational> both = sentence && axioms[i].formula() && axioms[j].formula();
      REQUIRE(wfomc(both, n) == expected.at(u, 0).at(v, 1).constant());
      REQUIRE(ewcp(both, n, edge()) == expected);
      if (n > 3 || paper_lacks(axioms[i]) || paper_lacks(axioms[j])) continue;
      REQUIRE(wcp(both, n, edge(), {}, {.engine = Engine::paper}) == expected.at(v, 1));
    }
  }
}

TEST_CASE("every pair of axioms means its conjunction", "[axioms]") {
  const Sentence<Rational> weighted =
      sentence_of(R"(\forall X: (\forall Y: (E(X,Y) & P(X) -> P(Y))) V = 1 3 2 E -1/2 5 P)");
  check_pairs(weighted, 0);
  check_pairs(weighted, 3);
  check_pairs(sentence_of(R"(\forall X: (E(X,X) | ~E(X,X)) V = 1 3 2 E)"), 4);
}

TEST_CASE("every axiom stands beside random sentences, over each number type", "[axioms]") {
  for (std::uint64_t seed = 0; seed < rounds(30); ++seed) {
    const auto [sentence, n] =
        random_problem(seed, {.counting = seed % 2 == 0, .constants = seed % 5 == 0});
    const Graphs all = BruteForce(sentence, n).by_graph("E");
    for (const Defined& axiom : definitions()) {
      INFO("seed " << seed << ", " << axiom.text);
      const Rational expected = ewcp_of(allowed(all, n, axiom), n).at(u, 0).at(v, 1).constant();
      const Sentence<Rational> both = sentence && axiom.formula();
      REQUIRE(wfomc(both, n) == expected);
      if (seed % 2 == 0) continue;
      REQUIRE(wfomc(convert(both, Modular(1, 101)), n) == Modular(expected, 101));
      REQUIRE(wfomc(convert(both, Ball(Rational(1), 200)), n).contains(expected));
      if (!paper_lacks(axiom)) REQUIRE(wfomc(both, n, {.engine = Engine::paper}) == expected);
    }
  }
}

TEST_CASE("a range of sizes agrees with single sizes", "[axioms]") {
  const Sentence<Rational> base =
      sentence_of(R"(\forall X: (\forall Y: (E(X,Y) & P(X) -> P(Y))) V = 1 2 1 E P(V0))");
  for (const Defined& axiom : definitions()) {
    INFO(axiom.text);
    const Sentence<Rational> both = base && axiom.formula();
    wfomc_range(both, 1, 9,
                [&](std::size_t n, const Rational& value) { REQUIRE(value == wfomc(both, n)); });
  }
}

TEST_CASE("axioms give the known sequences", "[axioms]") {
  REQUIRE(count_of("Connected[E] V = 8") == 251548592);
  REQUIRE(count_of("Bipartite[E] V = 6") == 5177);
  REQUIRE(count_of("Acyclic[E] V = 7") == 1138779265);
  REQUIRE(count_of("Tournament[E] & StronglyConnected[E] V = 6") == 22320);
  REQUIRE(count_of("Permutation[E, 3] V = 8") == 13132);
  REQUIRE(count_of("Permutation[E, 1] V = 300") == detail::factorial(299));
  REQUIRE(count_of("LinearOrder[E] V = 300") == detail::factorial(300));
  REQUIRE(count_of("Tree[E] V = 1000") == detail::integer_power(1000, 998));
  REQUIRE(count_of("DirectedForest[E] V = 300") == detail::integer_power(301, 299));
  REQUIRE(count_of("DirectedTree[E, Root] V = 300 Root(V7)") == detail::integer_power(300, 298));
  REQUIRE(count_of("DirectedTree[E, Root] V = 4 Root(V0)", {.engine = Engine::paper}) == 16);
}

TEST_CASE("users can add axioms", "[axioms]") {
  const auto even = [](const auto& components, const auto& /*twist*/) {
    return components.with_sizes([](std::size_t size) { return size % 2 == 0; });
  };
  const auto two = [](const auto& components, const auto& twist) {
    return number("1/2") * twist.product(components, components);
  };
  const Predicate E = edge();
  // One tree on 6 vertices, one on 4 and an edge, or three edges.
  const int forests = 1296 + 15 * 16 + 15;
  REQUIRE(wfomc(Sentence<Rational>(forest(E) && component_axiom<Rational>("Even", E, even)), 6) ==
          forests);
  REQUIRE(wfomc(Sentence<Rational>(forest(E) && connected(E, 2) &&
                                   component_axiom<Rational>("Even", E, even)),
                6) == 15 * 16);
  REQUIRE(wfomc(Sentence<Modular>(forest(E) && component_axiom<Modular>("Even", E, even),
                                  Modular(1, 101)),
                6) == forests);
  const Sentence<Rational> pairs = undirected(E) && assembly_axiom<Rational>("Two", E, two);
  REQUIRE(wfomc(pairs, 40) == wfomc(Sentence<Rational>(connected(E, 2)), 40));
  REQUIRE_THROWS_AS(wcp(pairs, 4, E), Unsupported);
  const auto cheat = [](const auto& components, const auto& /*twist*/) {
    return number("1e9") * components;
  };
  REQUIRE_THROWS_WITH(
      wfomc(Sentence<Rational>(undirected(E) && component_axiom<Rational>("Cheat", E, cheat)), 30),
      mentions("spare prime"));
}

TEST_CASE("axioms on relations that share no predicate multiply", "[axioms]") {
  const std::vector<Defined> axioms = definitions();
  for (std::uint64_t seed = 0; seed < rounds(40); ++seed) {
    Dice dice(seed);
    const std::string first = dice.one_of(axioms).text;
    std::string second = dice.one_of(axioms).text;
    const Rational product =
        count_of(first + " V = 4 2 1 E E(V0,V1)") * count_of(second + " V = 4 1 3 E");
    second[second.find("[E") + 1] = 'F';
    INFO(first << " and " << second);
    REQUIRE(count_of(first + " & " + second + " V = 4 2 1 E 1 3 F E(V0,V1)") == product);
  }
  REQUIRE(
      count_of(R"(Bipartite[E] & Bipartite[F] & LinearOrder[R] & \forall X: (LEQ(X,X)) V = 4)") ==
      41 * 41 * 24 * 24);
  REQUIRE(count_of("Tree[E] & Tree[F] V = {a, b, c, d} E(a,b), F(a,b)") == 8 * 8);
  REQUIRE(count_of(R"(Tree[E] & Tree[F] & \exists_{=1} Y: (E(a,Y)) & \exists_{=1} Y: (F(a,Y))
                      V = {a, b, c, d})") == 9 * 9);
  const Sentence<Rational> both = sentence_of("Tree[F] & Undirected[E]");
  const Sentence<Rational> graphs = undirected(edge());
  REQUIRE(wcp(both, 4, edge()) == 16 * wcp(graphs, 4, edge()));
  REQUIRE(nscp(both, 4, edge()) == 16 * nscp(graphs, 4, edge()));
  REQUIRE(distribution(both && connected(edge()), 4, true_atoms(edge())) ==
          std::map<std::size_t, Rational>{{6, 16 * 16}, {8, 16 * 15}, {10, 16 * 6}, {12, 16}});
  REQUIRE(probability(both, 4, connected(edge())) == number("38/64"));
}

TEST_CASE("arcs whose weights add up to 0 still join", "[axioms]") {
  // Forth, back and both weigh -2, -2 and 4; in the second, forth and back weigh 1 and -1.
  for (const std::string text :
       {R"(\forall X: (E(X,X) | ~E(X,X)) V = 1 -2 1 E)",
        R"(\forall X: (\forall Y: ((E(X,Y) -> (A(X) <-> ~A(Y))) & ~(E(X,Y) & E(Y,X)) &
                                    (R(X,Y) <-> E(X,Y) & A(X)))) V = 1 -1 1 R 2 1 A)"}) {
    const Sentence<Rational> sentence = sentence_of(text);
    const std::size_t n = text.find('R') == std::string::npos ? 3 : 2;
    const Graphs all = BruteForce(sentence, n).by_graph("E");
    for (const Defined& axiom : definitions()) {
      INFO(text << " under " << axiom.text);
      REQUIRE(ewcp(sentence && axiom.formula(), n, edge(), {{v, 1}}) ==
              ewcp_of(allowed(all, n, axiom), n).at(v, 1));
    }
  }
  REQUIRE(count_of("StronglyConnected[E] V = 2 -2 1 E") == 4);
  REQUIRE(count_of("StronglyConnected[E] V = 4 -2 1 E") == -32);
  REQUIRE(count_of(R"(DirectedTree[E] & \forall X: (\forall Y: ((E(X,Y) -> (A(X) <-> ~A(Y))) &
                      (R(X,Y) <-> E(X,Y) & A(X)))) V = 3 -1 1 R A(V0), ~A(V1), ~A(V2))") == -1);
}

TEST_CASE("what cannot be combined is refused by name", "[axioms]") {
  const std::string tie = R"(\forall X: (\forall Y: (A(X,Y) -> B(X,Y))))";
  REQUIRE_THROWS_WITH(count_of("Acyclic[A] & Connected[B] & " + tie + " V = 3"),
                      mentions("Acyclic[A]") && mentions("Connected[B]"));
  REQUIRE_THROWS_AS(count_of("Acyclic[A] & Connected[B] V = 3 |A| - |B| = 0"), Unsupported);
  REQUIRE_THROWS_AS(count_of("LinearOrder[A] & LinearOrder[B] & " + tie + " V = 3"), Unsupported);
  REQUIRE_THROWS_WITH(count_of(R"(Tree[E] & \forall X: (\forall Y: (E(X,Y) -> ~PRED(X,Y))) V = 3)"),
                      mentions("Tree[E]") && mentions("PRED"));
  REQUIRE_THROWS_AS(count_of("Acyclic[A] & Connected[B] V = 3", {.engine = Engine::paper}),
                    Unsupported);
  REQUIRE_THROWS_AS(nscp(sentence_of("Tree[E]"), 3, edge()), Unsupported);
  REQUIRE_THROWS_AS(wcp(sentence_of("Tree[B] & " + tie), 3, Predicate{"A", 2}), Unsupported);
  REQUIRE_THROWS_AS(count_of("StronglyConnected[E, 2] V = 3", {.engine = Engine::paper}),
                    Unsupported);
  REQUIRE(count_of("Tree[E] & Tournament[F] & Permutation[G] V = 4") == 16 * 64 * 24);
  REQUIRE_THAT(warnings(acyclic(edge()) && bipartite(edge())).at(0), mentions("TwoColorable"));
  REQUIRE(warnings(acyclic(edge()) && two_colorable(edge())).empty());
}

}  // namespace
}  // namespace liftcount::test

// The paper's public parts against the fast engine.

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

using paper::Order;

template <Number T>
void check_algorithms(const Sentence<Rational>& exact, std::size_t n, const T& one, bool grids) {
  const Sentence<T> sentence = convert(exact, one);
  const OneTypes<T> types = one_types(sentence, edge());
  REQUIRE(paper::layered(types, n) == wcp(sentence, n, edge()));
  REQUIRE(paper::extended_layered(types, n) == ewcp(sentence, n, edge()));
  if (!grids) return;
  REQUIRE(paper::grid(types, n, Order::strict) == sscp(sentence, n, edge()));
  REQUIRE(paper::grid(types, n, Order::non_strict) == nscp(sentence, n, edge()));
}

TEST_CASE("Algorithms 1 and 2 give the fast engine's polynomials", "[paper]") {
  std::size_t compared = 0;
  for (std::uint64_t seed = 0; compared < rounds(30); ++seed) {
    INFO("seed " << seed);
    const Sentence<Rational> sentence = random_problem(seed, {.fractions = false}).sentence;
    try {
      if (one_types(sentence, edge()).size() > 12) continue;
    } catch (const Unsupported& error) {
      REQUIRE_THAT(error.what(), mentions("wcp"));
      continue;
    }
    const std::size_t n = ++compared % 4;
    check_algorithms(sentence, n, Rational(1), true);
    check_algorithms(sentence, n, Modular(1, 101), true);
    check_algorithms(sentence, n, Modular(1, 6), false);
    check_algorithms(sentence, n, Integer(1), false);
  }
}

TEST_CASE("closed parts and nullary predicates fit in one table", "[paper]") {
  const Sentence<Rational> sentence = sentence_of(
      R"((Z -> \exists X: (P(X))) & \exists X: (\forall Y: (E(X,Y) | P(Y))) V = 1 3 -2 Z 1/2 1 P)");
  for (std::size_t n = 0; n <= 2; ++n) check_algorithms(sentence, n, Rational(1), true);
  const OneTypes<Rational> types =
      one_types(sentence_of(R"(Undirected[E] & (Z | ~Z) V = 1 3 5 Z)"), edge());
  REQUIRE(types.size() == 2);
  REQUIRE(types[1].literals == std::vector<std::string>{"~E(X,X)", "Z"});
  REQUIRE(types.shared_weight(0) == 5);
  REQUIRE(types.shared_weight(1) == 3);
  REQUIRE(types.pair(0, 1).any == 0);
}

TEST_CASE("1-types show their literals and weights, and can be set by hand", "[paper]") {
  const OneTypes<Rational> types = one_types(
      sentence_of(R"(\forall X: (\forall Y: (E(X,Y) -> P(X))) V = 1 2 3 E 5 1 P)"), edge());
  REQUIRE(types.size() == 3);
  REQUIRE(types[2].literals == std::vector<std::string>{"E(X,X)", "P(X)"});
  REQUIRE((types[2].weight == 10 && types[2].loop && !types[1].loop));
  const PairWeights<Rational>& r = types.pair(1, 0);  // Only the first may send an arc.
  REQUIRE(std::vector{r.any, r.none, r.forward, r.backward} == std::vector<Rational>{15, 9, 15, 9});

  OneTypes<Rational> by_hand({types[0], types[1], types[2]});
  for (std::size_t i = 0; i < 3; ++i) {
    for (std::size_t j = 0; j <= i; ++j) by_hand.set_pair(i, j, types.pair(i, j));
  }
  REQUIRE(paper::grid(by_hand, 3, Order::non_strict) == paper::grid(types, 3, Order::non_strict));
  REQUIRE_THROWS_AS(by_hand.pair(0, 3), InputError);
}

TEST_CASE("what one table cannot hold is refused, with a pointer to wcp", "[paper]") {
  for (const std::string text :
       {R"(\forall X: (\exists_{=2} Y: (E(X,Y))))", "Undirected[E] V = 1 |E| = 2", "Tree[E]",
        "Undirected[E] V = 2 E(V0,V1)", R"(\forall X: (E(X,X) | LEQ(X,X)))"}) {
    REQUIRE_THROWS_WITH(one_types(sentence_of(text), edge()), mentions("wcp"));
  }
  const OneTypes<Rational> graphs = one_types(sentence_of("Undirected[E]"), edge());
  REQUIRE_THROWS_AS(paper::total(paper::extended_layered(graphs, 3)), InputError);
}

/// Each reduction on the polynomials of the parts, and on the fast engine's.
template <Number T>
void check_reductions(const T& one, std::size_t n) {
  const Predicate E = edge();
  const Predicate before{"Before", 2};
  const Sentence<T> base = convert(
      sentence_of(R"(\forall X: (\forall Y: (E(X,Y) & P(X) -> P(Y))) V = 1 3 2 E -2 5 P)"), one);
  const Sentence<T> graphs = base && undirected(E);
  const auto types = [&](const Sentence<T>& sentence) { return one_types(sentence, E); };
  const auto expected = [&](const Formula& axiom) { return wcp(base && axiom, n, E); };

  const Polynomial<T> f = paper::layered(types(graphs), n);
  REQUIRE(paper::components(f, 2) == wfomc(base && connected(E, 2), n));
  REQUIRE(paper::connected(f) == expected(connected(E)));
  const Polynomial<T> bipartite_graphs =
      paper::bipartite(paper::layered(types(graphs && paper::coloured(E)), n));
  REQUIRE(bipartite_graphs == expected(bipartite(E)));
  const Polynomial<T> extended = paper::extended_layered(types(graphs), n);
  REQUIRE(paper::tree(extended, n) == expected(tree(E)));
  REQUIRE(paper::forest(extended, n) == expected(forest(E)));
  REQUIRE(paper::forest(ewcp(graphs, n, E), n) == expected(forest(E)));
  REQUIRE(paper::polyforest(ewcp(base, n, E), n) == expected(polyforest(E)));

  // The six combinations of Theorem 5.1.
  REQUIRE(paper::components(bipartite_graphs, 2) ==
          wfomc(base && bipartite(E) && connected(E, 2), n));
  REQUIRE(paper::components(paper::forest(extended, n), 2) ==
          wfomc(base && forest(E) && connected(E, 2), n));
  if constexpr (!std::same_as<T, Integer>) {  // The SCPs have fractions.
    const Polynomial<T> dags = paper::acyclic(paper::grid(types(base), n, Order::strict), n);
    REQUIRE(paper::components(dags, 2) == wfomc(base && acyclic(E) && weakly_connected(E, 2), n));
    const Polynomial<T> coloured = paper::grid(types(base && paper::coloured(E)), n, Order::strict);
    REQUIRE(paper::bipartite(paper::acyclic(coloured, n)) ==
            expected(acyclic(E) && two_colorable(E)));
    const Polynomial<T> by_arcs =
        paper::acyclic(paper::extended_grid(types(base), n, Order::strict), n);
    REQUIRE(paper::polytree(by_arcs, n) == expected(polytree(E)));
    REQUIRE(paper::polyforest(by_arcs, n) == expected(polyforest(E)));

    REQUIRE(dags == paper::acyclic(sscp(base, n, E), n));
    REQUIRE(paper::strongly_connected(paper::grid(types(base), n, Order::non_strict)) ==
            wfomc(base && strongly_connected(E), n));
    const Polynomial<T> one_parent = paper::grid_with_one_parent(types(base), n);
    REQUIRE(one_parent == sscp(base && paper::one_parent(E), n, E));
    REQUIRE(paper::directed_forest(one_parent, n) == expected(directed_forest(E)));
    REQUIRE(paper::directed_tree(one_parent, n) == expected(directed_tree(E)));
    const OneTypes<T> orders = one_types(base && paper::reflexive_tournament(E, before), before);
    REQUIRE(paper::linear_order(paper::grid(orders, n, Order::strict), n) ==
            expected(linear_order(E)));
  }
}

TEST_CASE("each reduction, and each combination, gives the WCP under its axiom", "[paper]") {
  check_reductions(Rational(1), 3);
  check_reductions(Modular(1, 1009), 4);
  check_reductions(Integer(1), 4);
}

TEST_CASE("the Tutte and directed chromatic polynomials follow from the others", "[paper]") {
  const Predicate part{"Part", 2};
  const Formula complete = forall(x, y, iff(edge()(x, y), !equal(x, y)));
  const Sentence<Integer> subgraphs = complete && paper::subgraph(edge(), part);
  REQUIRE(to_string(paper::tutte(paper::extended_layered(one_types(subgraphs, part), 5), 5)) ==
          to_string(tutte(complete_graph(5))));
  REQUIRE_THROWS_AS(paper::tutte(ewcp(subgraphs, 5, part), 5, 2), InputError);

  const Sentence<Rational> arrows =
      sentence_of(R"(\forall X: (\forall Y: (E(X,Y) <-> P(X) & ~P(Y))))");
  const OneTypes<Rational> types = one_types(arrows, edge());
  REQUIRE(paper::directed_chromatic(paper::grid(types, 3, Order::strict), 8) ==
          strict_chromatic(arrows, 3, edge()));
  const Sentence<Rational> blocks = arrows && cardinality({"P", 1}) == 2;
  REQUIRE(paper::directed_chromatic(nscp(blocks, 5, edge()), wfomc(blocks, 5)) ==
          nonstrict_chromatic(complete_multipartite({2, 3})));
}

TEST_CASE("a reduction that divides refuses a modulus that hides the answer", "[paper]") {
  const auto coloured = [](int modulus, const Formula& also) {
    const Sentence<Modular> sentence(undirected(edge()) && paper::coloured(edge()) && also,
                                     Modular(1, modulus));
    return paper::layered(one_types(sentence, edge()), 3);
  };
  for (const int even : {2, 4, 6}) {
    REQUIRE_THROWS_AS(paper::bipartite(coloured(even, {})), NotInvertible);
    REQUIRE_THROWS_AS(paper::bipartite(coloured(even, {}), Modular(1, even)), NotInvertible);
  }
  REQUIRE(paper::total(paper::bipartite(coloured(5, {}))).value() == 7 % 5);
  REQUIRE(paper::bipartite(coloured(5, forall(x, edge()(x, x))), Modular(1, 5)).terms().empty());
  REQUIRE(paper::components(coloured(5, {}), 4).modulus() == 5);
  REQUIRE_THROWS_AS(paper::directed_chromatic(Polynomial<Modular>(), Modular(2, 4)), NotInvertible);
}

TEST_CASE("the Tutte reduction takes balls", "[paper]") {
  const Predicate part{"Part", 2};
  const Sentence<Ball> triangle(
      forall(x, y, iff(edge()(x, y), !equal(x, y))) && paper::subgraph(edge(), part), Ball(1, 200));
  const Polynomial<Ball> t = paper::tutte(ewcp(triangle, 3, part), 3);
  const Polynomial<Rational> exact = tutte(complete_graph(3));
  for (std::int64_t i = 0; i < 4; ++i) {
    for (std::int64_t j = 0; j < 4; ++j) {
      const Ball c = t.coefficient(x, i).coefficient(y, j).constant();
      const Rational expected = exact.coefficient(x, i).coefficient(y, j).constant();
      REQUIRE((c.contains(expected) && !c.contains(expected + 1)));
    }
  }
}

}  // namespace
}  // namespace liftcount::test

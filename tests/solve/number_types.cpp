// Number types that the library compiles only on demand: polynomials, and a user's own.

#include <cstddef>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

/// a + b e with e^2 = 0, which carries a derivative. e itself has no inverse.
struct Dual {
  Rational a;
  Rational b;

  explicit Dual(int value = 0) : a(value) {}
  Dual(Rational value, Rational slope) : a(std::move(value)), b(std::move(slope)) {}

  friend Dual operator+(const Dual& s, const Dual& t) { return {s.a + t.a, s.b + t.b}; }
  friend Dual operator-(const Dual& s, const Dual& t) { return {s.a - t.a, s.b - t.b}; }
  friend Dual operator*(const Dual& s, const Dual& t) { return {s.a * t.a, s.a * t.b + s.b * t.a}; }
  friend Dual operator/(const Dual& s, const Dual& t) {
    if (t.a == 0) throw NotInvertible("e has no inverse");
    return s * Dual(1 / t.a, -t.b / (t.a * t.a));
  }
  /// The library must not take this for the `inverse` of its own types, which never throws.
  [[nodiscard]] Dual inverse() const { return Dual(1) / *this; }
  friend bool operator==(const Dual& s, const Dual& t) { return s.a == t.a && s.b == t.b; }
};

static_assert(Number<Dual> && Number<Polynomial<Modular>> && !Number<double> && !Number<long>);

/// Gives E's false atoms the weight p, and compares with the models counted by their false atoms.
void check_symbolic_weight(const Problem<Rational>& problem, const Formula& axiom,
                           bool (Digraph::*holds)() const, Engine engine) {
  const std::size_t n = problem.size;
  Sentence<Rational> plain = problem.sentence;
  plain.weigh(edge(), 1, 1);
  Polynomial<Rational> expected;
  for (const auto& [bits, weight] : BruteForce(plain, n).by_graph("E")) {
    const Digraph graph{n, bits};
    if (holds == nullptr || (graph.*holds)()) {
      expected = expected +
                 Polynomial<Rational>(Monomial(p, detail::saturated(n * n - graph.arcs())), weight);
    }
  }
  plain = plain && axiom;
  const auto over = [&]<Number T>(const T& one, const T& if_false) {
    return wfomc(convert(plain, one).weigh(edge(), one, if_false), n, {.engine = engine});
  };
  REQUIRE(over(Polynomial<Rational>(1), Polynomial<Rational>(p)) == expected);
  REQUIRE(over(Polynomial<Integer>(1), Polynomial<Integer>(p)) ==
          detail::map_coefficients<Integer>(expected, detail::top));
  REQUIRE(
      over(Polynomial<Modular>(Modular(1, 6)), Polynomial<Modular>(p)) ==
      detail::map_coefficients<Modular>(expected, [](const Rational& c) { return Modular(c, 6); }));
  REQUIRE((over(Dual(1), Dual(0, 1)) ==
           Dual(expected.constant(), expected.coefficient(p, 1).constant())));
  const Polynomial<Rational> near_2 = expected.shift(p, 2);
  REQUIRE(
      (over(Dual(1), Dual(2, 1)) == Dual(near_2.constant(), near_2.coefficient(p, 1).constant())));
}

TEST_CASE("weights can be polynomials, or of a user's type", "[types]") {
  for (std::uint64_t seed = 0; seed < rounds(16); ++seed) {
    INFO("seed " << seed);
    const Problem<Rational> problem =
        random_problem(seed, {.counting = seed % 4 == 1, .fractions = false});
    const Engine engine = seed % 8 == 0 ? Engine::paper : Engine::automatic;
    check_symbolic_weight(problem, {}, nullptr, engine);
    check_symbolic_weight(problem, forest(edge()), &Digraph::is_forest, engine);
    check_symbolic_weight(problem, acyclic(edge()), &Digraph::is_acyclic, engine);
    check_symbolic_weight(problem, two_colorable(edge()), &Digraph::is_two_colourable, engine);
  }
}

TEST_CASE("the paper's parts and custom axioms run in a user's type", "[types]") {
  // The derivative by the weight of an atom counts the true atoms: 6 in each of 16 trees.
  const Sentence<Dual> graphs = Sentence<Dual>(undirected(edge())).weigh(edge(), Dual(1, 1));
  const OneTypes<Dual> types = one_types(graphs, edge());
  REQUIRE((paper::total(paper::tree(paper::extended_layered(types, 4), 4)) == Dual(16, 96)));
  REQUIRE((paper::grid(types, 3, paper::Order::non_strict) == nscp(graphs, 3, edge())));
  const Formula pairs =
      component_axiom<Dual>("Pairs", edge(), [](const auto& components, const auto& /*twist*/) {
        return components.with_sizes([](std::size_t size) { return size == 2; });
      });
  REQUIRE((wfomc(graphs && pairs, 4) == Dual(3, 12)));
}

TEST_CASE("a type that cannot hold the answer says so", "[types]") {
  const Formula arrows =
      forall(x, y, implies(edge()(x, y), Predicate{"S", 1}(x))) && forall(x, !edge()(x, x));
  REQUIRE_THROWS_AS(nscp(Sentence<Integer>(arrows), 3, edge()), NotInvertible);
  REQUIRE_THROWS_AS(nscp(Sentence<Modular>(arrows, Modular(1, 4)), 3, edge()), NotInvertible);
  const Sentence<Modular> residues(arrows, Modular(1, 4));
  REQUIRE_THROWS_AS(wfomc(Sentence<Modular>(residues).weigh(edge(), Modular(2, 5)), 3), InputError);
  REQUIRE_THROWS_AS(wcp(residues, 3, edge(), {{u, number("1/2")}}), NotInvertible);
  REQUIRE_THROWS_AS(ewcp(residues, 3, edge(), {{v, number("1/2")}}), NotInvertible);
  REQUIRE_THROWS_AS(probability(Sentence<Integer>(arrows), 3, acyclic(edge())), NotInvertible);
}

TEST_CASE("a type's own member named inverse is left alone", "[types]") {
  REQUIRE_THROWS_AS(Dual(0, 1).inverse(), NotInvertible);
  Sentence<Dual> dags = acyclic(edge());
  dags.weigh(edge(), Dual(1), Dual(0, 1));
  REQUIRE((wfomc(dags, 2) == Dual(0)));
}

}  // namespace
}  // namespace liftcount::test

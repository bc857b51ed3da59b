// Symbolic weights: the polynomial must give each count that numbers give.

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "harness/catch.hpp"
#include "harness/defined_axioms.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

using InNames = Polynomial<Rational>;

InNames count_in_names(const std::string& text) { return wfomc(parse<InNames>(text)); }

TEST_CASE("a count in names has the value of brute force at a random point", "[symbolic]") {
  const std::vector<Defined> axioms = definitions();
  const InNames a = Variable('a');
  const std::vector<InNames> weights{
      a, u, v, 1, 2 * a * a, a - 1, u + a, number("-1/3") * InNames(v), a * u, 0};
  std::size_t nonzero = 0;
  for (std::uint64_t seed = 0; seed < rounds(200); ++seed) {
    INFO("seed " << seed);
    const bool orders = seed % 7 == 0;
    const Problem<Rational> problem = random_problem(seed, {.counting = seed % 3 == 0,
                                                            .orders = orders,
                                                            .constants = seed % 4 == 1,
                                                            .rich = seed % 5 == 0,
                                                            .most_atoms = 12});
    const std::size_t n = problem.size;
    Dice dice(seed);
    const Point point{{Variable('a'), 101 + dice.below(99)}, {u, number("-37/5")}, {v, 1009}};
    const Formula formula =
        problem.sentence.formula() && (seed % 8 == 2 ? edge()("a", "b") : Formula());
    Sentence<InNames> symbolic(formula);
    Sentence<Rational> numeric(formula);
    const detail::Vocabulary vocabulary(formula);
    for (const auto& entry : vocabulary.arities()) {
      const InNames if_true = dice.one_of(weights);
      const InNames if_false = dice.one_of(weights);
      symbolic.weigh({entry.first}, if_true, if_false);
      numeric.weigh({entry.first}, put_in(if_true, point).constant(),
                    put_in(if_false, point).constant());
    }
    const Defined axiom =
        orders || seed % 2 == 0
            ? Defined{R"(\forall X: (X = X))", [](const Digraph& /*graph*/) { return true; }}
            : dice.one_of(axioms);
    const InNames expected = ewcp_of(allowed(BruteForce(numeric, n).by_graph("E"), n, axiom), n);
    const RouteSeed route_seed(seed);
    const Options options{.engine = seed % 16 == 4 && !orders ? Engine::paper : Engine::automatic,
                          .time_limit = 0.2};
    try {
      const InNames count = wfomc(symbolic && axiom.formula(), n, options);
      REQUIRE(put_in(count, point) == expected.at(u, 0).at(v, 1));
      nonzero += count.terms().size() > 1 ? 1U : 0U;
      if (orders || seed % 3 != 1) continue;
      const Polynomial<InNames> whole = ewcp(symbolic && axiom.formula(), n, edge(), {}, options);
      REQUIRE(detail::map_coefficients<Rational>(whole, [&](const InNames& c) {
                return put_in(c, point).constant();
              }) == expected);
    } catch (const LimitExceeded&) {  // A count that is dear is not compared.
      continue;
    }
  }
  REQUIRE(nonzero > rounds(60));
}

TEST_CASE("many names take as many points as there are terms", "[symbolic]") {
  std::string text = "ExactlyOne[A, B, C, D, F, G, H, I, J, K, L, M] V = 5";
  InNames sum;
  for (const char name : std::string("abcdfghijklm")) {
    text += fmt::format("\n{} 1 {}", name, static_cast<char>(name - 'a' + 'A'));
    sum = sum + Variable(static_cast<char32_t>(name));
  }
  REQUIRE(wfomc(parse<InNames>(text), {.time_limit = 5}) == sum * sum * sum * sum * sum);
  // The exponents of a predicate's two weights add up to a constant.
  const InNames trees = wfomc(parse<InNames>("Tree[E] V = 200\na b E"), {.time_limit = 5});
  REQUIRE(trees == InNames(Monomial(Variable('a'), 398) * Monomial(Variable('b'), 40'000 - 398),
                           Rational(detail::integer_power(200, 198))));
}

TEST_CASE("other polynomial types and custom axioms take names too", "[symbolic]") {
  const Formula even =
      component_axiom<InNames>("Even", edge(), [](const auto& components, const auto& /*twist*/) {
        return components.with_sizes([](std::size_t size) { return size % 2 == 0; });
      });
  REQUIRE(to_string(wfomc(Sentence<InNames>(forest(edge()) && even).weigh(edge(), x), 4)) ==
          "16*x^6 + 3*x^4");
  using Residues = Polynomial<Modular>;
  const Residues one = Modular(1, 5);
  REQUIRE(to_string(wfomc(Sentence<Residues>(tree(edge()), one).weigh(edge(), one * Residues(x)),
                          4)) == "x^6");
  REQUIRE(to_string(wfomc(Sentence<Polynomial<Integer>>(connected(edge())).weigh(edge(), x), 3)) ==
          "x^6 + 3*x^4");
}

TEST_CASE("weights in files may be names", "[symbolic]") {
  const std::string any = R"(\forall X: (P(X) | ~P(X)) & Z & Y V = 1 )";
  for (const auto& [line, expected] :
       std::vector<std::pair<std::string, std::string>>{{"t 1 P", "t + 1"},
                                                        {"1 t P", "t + 1"},
                                                        {"a b P", "a + b"},
                                                        {"-t 2/3*s P", "2/3*s - t"},
                                                        {"t -1*t P", "0"},
                                                        {"t -s P", "-s + t"},
                                                        {"t 1e1 P\nZ", "t + 10"},
                                                        {"Z 2 1 P", "3"},
                                                        {"Z Y Z", "2"},
                                                        {"Z Y P(V0)", "1"},
                                                        {"Z\n1 t P", "t + 1"},
                                                        {"a b Q\nQ(V0)", "2*a"}}) {
    INFO(line);
    REQUIRE(to_string(count_in_names(any + line)) == expected);
  }
  const Model model = read_model(any + "red blue P");
  REQUIRE(to_string(wfomc(model.symbolic_sentence(), 2), {.names = model.symbols()}) ==
          "blue^2 + 2*blue*red + red^2");
  REQUIRE_THROWS_AS(model.network(), Unsupported);
  REQUIRE_THROWS_AS(parse<Rational>(any + "t 1 P"), Unsupported);
  REQUIRE_THROWS_WITH(read_model(any + "2 P"), mentions("second weight"));
  REQUIRE_THROWS_WITH(read_model(any + "t P"), mentions("second weight"));
  REQUIRE_THROWS_WITH(read_model(any + "2 P\nP(V0)"), mentions("second weight"));
  for (const std::string line : {"1 P P", "P 1 Z"})
    REQUIRE_THROWS_WITH(read_model(any + line), mentions("is a predicate"));
  for (const std::string line : {"t*2 1 P", "t/2 1 P", "1 s*t P"})
    REQUIRE_THROWS_WITH(read_model(any + line), mentions("one name at most"));
  REQUIRE_THROWS_WITH(read_model(any + "2* 1 P"), mentions("multiplies"));
  REQUIRE(to_string(count_in_names("Z | ~Z V = 1 a b Z")) == "a + b");
}

}  // namespace
}  // namespace liftcount::test

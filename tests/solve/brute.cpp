// Each engine on each number type against brute force.

#include <cstddef>
#include <functional>
#include <map>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

using Poly = Polynomial<Rational>;

/// The polynomial in v that takes the value f(v + 1) at v = 0..n.
Poly through(std::size_t n, const std::function<std::size_t(std::size_t)>& f) {
  Poly sum;
  for (std::size_t i = 0; i <= n; ++i) {
    Poly term = Rational(f(i + 1));
    for (std::size_t j = 0; j <= n; ++j) {
      if (j != i) term = term * (Poly(v) - Rational(j)) / (Rational(i) - j);
    }
    sum = sum + term;
  }
  return sum;
}

struct FourPolynomials {
  Poly ewcp;
  Poly nscp;
  Poly sscp;

  /// By their definitions.
  explicit FourPolynomials(const Problem<Rational>& problem) {
    const std::size_t n = problem.size;
    std::map<std::vector<std::size_t>, Rational> alike;  // By components, arcs and colourings.
    for (const auto& [bits, weight] : BruteForce(problem.sentence, n).by_graph("E")) {
      const Digraph graph{n, bits};
      std::vector key{graph.weak_components(), graph.arcs()};
      for (std::size_t colours = 1; colours <= n + 1; ++colours) {
        key.insert(key.end(), {graph.colourings(colours, std::less_equal<>()),
                               graph.colourings(colours, std::less<>())});
      }
      alike[key] += weight;
    }
    for (const auto& entry : alike) {
      const std::vector<std::size_t>& key = entry.first;
      const Poly base = Poly(Monomial(u, detail::saturated(key[0])), entry.second).shift(u, 1);
      ewcp = ewcp + base * Poly(Monomial(v, detail::saturated(key[1])), 1);
      nscp = nscp + base * through(n, [&](std::size_t colours) { return key[2 * colours]; });
      sscp = sscp + base * through(n, [&](std::size_t colours) { return key[2 * colours + 1]; });
    }
  }
};

template <Number T>
bool fits(const Polynomial<T>& answer, const Poly& exact, const T& one) {
  if constexpr (std::same_as<T, Ball>) {
    const Polynomial<Ball> error =
        answer -
        detail::map_coefficients<Ball>(exact, [&](const Rational& c) { return Ball(c, 512); });
    return std::all_of(error.terms().begin(), error.terms().end(), [](const auto& term) {
      return term.coefficient.contains(0) && term.coefficient.interval().second < number("1e-10");
    });
  } else {
    return answer == detail::map_coefficients<T>(
                         exact, [&](const Rational& c) { return detail::from_rational(c, one); });
  }
}

template <Number T>
void check_polynomials(const Problem<Rational>& problem, const FourPolynomials& expected,
                       const T& one, Engine engine) {
  const Sentence<T> sentence = convert(problem.sentence, one);
  const Options options{.engine = engine};
  REQUIRE(fits(Polynomial<T>(wfomc(sentence, problem.size, options)),
               expected.ewcp.at(u, 0).at(v, 1), one));
  REQUIRE(fits(wcp(sentence, problem.size, edge(), {}, options), expected.ewcp.at(v, 1), one));
  REQUIRE(fits(ewcp(sentence, problem.size, edge(), {}, options), expected.ewcp, one));
  if (std::same_as<T, Integer> || one + one + one + one == T(0)) {
    return;  // These cannot hold the SCPs.
  }
  REQUIRE(fits(nscp(sentence, problem.size, edge(), {}, options), expected.nscp, one));
  REQUIRE(fits(sscp(sentence, problem.size, edge(), {}, options), expected.sscp, one));
}

TEST_CASE("each engine on each number type agrees with brute force", "[brute]") {
  std::size_t nonzero = 0;
  for (std::uint64_t seed = 0; seed < rounds(24); ++seed) {
    const Problem<Rational> problem = random_problem(seed, {.fractions = seed % 2 == 0});
    const FourPolynomials expected(problem);
    nonzero += expected.ewcp.terms().empty() ? 0U : 1U;
    for (const Engine engine : {Engine::automatic, Engine::paper}) {
      INFO("seed " << seed << (engine == Engine::paper ? ", the paper's engine" : ""));
      check_polynomials(problem, expected, Rational(1), engine);
      check_polynomials(problem, expected, Modular(1, 1'000'003), engine);
      check_polynomials(problem, expected, Modular(1, 4), engine);
      check_polynomials(problem, expected, Ball(Rational(1), 512), engine);
      if (seed % 2 == 1) check_polynomials(problem, expected, Integer(1), engine);
    }
  }
  REQUIRE(nonzero >= rounds(12));
}

TEST_CASE("polynomials of counting sentences, whole and at points", "[brute]") {
  for (std::uint64_t seed = 100; seed < 100 + rounds(60); ++seed) {
    INFO("seed " << seed);
    const Problem<Rational> problem =
        random_problem(seed, {.counting = true, .constants = seed % 4 == 0});
    const FourPolynomials expected(problem);
    check_polynomials(problem, expected, Rational(1),
                      seed % 6 == 0 ? Engine::paper : Engine::automatic);
    Dice dice(seed);
    const std::vector<Rational> values{0, -1, -2, 3, number("-5/3"), 40};
    Point at{{v, dice.one_of(values)}};
    if (dice.percent(60)) at[u] = dice.one_of(values);
    if (dice.percent(30)) at.erase(v);
    const Options options{.engine = seed % 5 == 0 ? Engine::paper : Engine::automatic};
    REQUIRE(ewcp(problem.sentence, problem.size, edge(), at, options) == put_in(expected.ewcp, at));
    REQUIRE(nscp(problem.sentence, problem.size, edge(), at, options) == put_in(expected.nscp, at));
    REQUIRE(sscp(problem.sentence, problem.size, edge(), at, options) == put_in(expected.sscp, at));
  }
}

TEST_CASE("counts with counting quantifiers, orders and constants, size by size", "[brute]") {
  std::size_t nonzero = 0;
  for (std::uint64_t seed = 200; seed < 200 + rounds(280); ++seed) {
    INFO("seed " << seed);
    const bool shared_tally = seed >= 200 + rounds(200);
    const auto [sentence, largest] =
        random_problem(seed, {.counting = seed % 2 == 0 && !shared_tally,
                              .orders = seed % 3 == 0,
                              .constants = seed % 5 < 2,
                              .most_atoms = 12,
                              .shared_tally = shared_tally});
    std::size_t next = detail::Vocabulary(sentence.formula()).constants().size();
    Rational expected;
    wfomc_range(sentence, next, largest,
                [&, &known = sentence](std::size_t n, const Rational& value) {
                  REQUIRE(n == next++);
                  expected = BruteForce(known, n).count();
                  REQUIRE(value == expected);
                });
    REQUIRE(next == largest + 1);
    REQUIRE(wfomc(sentence, largest) == expected);
    REQUIRE(wfomc(convert(sentence, Modular(1, 10007)), largest) == Modular(expected, 10007));
    nonzero += expected != 0 ? 1U : 0U;
  }
  REQUIRE(nonzero >= rounds(100));
}

}  // namespace
}  // namespace liftcount::test

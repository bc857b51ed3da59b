// Binary evidence by the sweep, against brute force and against naming each element.

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "harness/by_routes.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

/// Literals of E on some of the pairs among so many elements. In a closed world most are negative.
Formula random_evidence(Dice& dice, std::size_t elements, bool closed) {
  std::vector<Formula> literals;
  const auto name = [](std::size_t k) { return std::string(1, static_cast<char>('a' + k)); };
  for (std::size_t a = 0; a < elements; ++a) {
    for (std::size_t b = 0; b < elements; ++b) {
      const Formula atom = edge()(name(a), name(b));
      if (a != b && dice.below(elements) == 0) {
        literals.push_back(dice.percent(70) ? atom : !atom);
      } else if (a != b && closed && dice.percent(95)) {
        literals.push_back(!atom);
      }
    }
  }
  return all_of(literals);
}

Options briefly() { return {.threads = 1, .time_limit = 0.1}; }

TEST_CASE("the evidence sweep agrees with brute force", "[evidence]") {
  std::size_t swept = 0;
  for (std::uint64_t seed = 0; seed < rounds(500); ++seed) {
    INFO("seed " << seed);
    const Problem<Rational> problem = random_problem(seed, {.counting = seed % 3 == 0,
                                                            .constants = seed % 4 == 1,
                                                            .rich = seed % 5 == 0,
                                                            .most_atoms = 14});
    const std::size_t n = problem.size;
    Dice dice(seed);
    const Sentence<Rational> sentence =
        problem.sentence && random_evidence(dice, n - dice.below(2), dice.percent(30));
    const Rational expected = BruteForce(sentence, n).count();
    const RouteSeed route_seed(seed);
    try {
      const Routed exact = by_routes(sentence, n, {"names"}, {}, briefly());
      REQUIRE(exact.answer == expected);
      swept += expected != 0 && exact.routes.find("sweep") != std::string::npos ? 1U : 0U;
      const auto residue =
          by_routes(convert(sentence, Modular(1, 1009)), n, {"names"}, {}, briefly());
      REQUIRE(residue.answer == Modular(expected, 1009));
      const Ball ball = wfomc(convert(sentence, Ball(Rational(1), 200)), n, briefly());
      REQUIRE(ball.contains(expected));
    } catch (const LimitExceeded&) {  // A count that is dear is not compared.
      continue;
    }
  }
  REQUIRE(swept > rounds(60));
}

TEST_CASE("the evidence sweep agrees with naming each element", "[evidence]") {
  const std::vector<std::string> sentences{
      R"(\forall X: (\forall Y: (R(X,Y) <-> (E(X,Y) & P(X) -> P(Y)))) V = 1 3 1/2 R -2 3 P)",
      R"(\forall X: (\forall Y: (E(X,Y) -> P(X) | Q(Y))) & \forall X: (\exists Y: (E(X,Y) | P(Y) & Q(X))))",
      R"(\forall X: (\forall Y: (~E(X,Y) & P(X) -> ~Q(Y))) & \forall X: (~E(X,X)) V = 1 2 1 E |P| + 2|Q| <= 5)",
      R"(\forall X: (\exists_{<=1} Y: (E(X,Y) & P(Y))))",
      R"(\forall X: (\forall Y: (E(X,Y) & P(X) -> P(Y))) V = 1 |E| >= 9)",
      R"(Tree[F] & \forall X: (\forall Y: (E(X,Y) -> P(X) | P(Y))) V = 1 F(V0, V1))"};
  std::size_t swept = 0;
  for (std::uint64_t seed = 0; seed < rounds(120); ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    const std::size_t elements = 4 + dice.below(2);
    const bool tree = seed % sentences.size() + 1 == sentences.size();
    const std::size_t n = elements + dice.below(2) * 2 + (tree ? 2 : 0);
    const Predicate smokes{"P", 1};
    const Sentence<Rational> sentence =
        sentence_of(sentences[seed % sentences.size()]) &&
        random_evidence(dice, elements, dice.percent(50)) &&
        (dice.percent(50) ? smokes("b") : smokes("a") || !smokes("c"));
    const detail::ExtraWeight extra =
        dice.percent(40) ? detail::ExtraWeight()
                         : detail::marking(true_atoms(dice.percent(70) ? smokes : edge()));
    const Polynomial<Rational> expected = by_routes(sentence, n, {"evidence sweep"}, extra).answer;
    const RouteSeed route_seed(seed);
    const Routed exact = by_routes(sentence, n, {"names"}, extra);
    REQUIRE(exact.answer == expected);
    swept += expected != 0 && exact.routes.find("sweep") != std::string::npos ? 1U : 0U;
  }
  REQUIRE(swept > rounds(60));
}

TEST_CASE("evidence may name many elements, and is refused if it is wide", "[evidence]") {
  const std::string independent =
      R"(\forall X: (\forall Y: (E(X,Y) & X != Y -> ~(P(X) & P(Y)))) & \forall X: (~E(X,X)) )";
  const auto network = [](std::size_t n,
                          const std::function<bool(std::size_t, std::size_t)>& joined) {
    std::vector<Formula> literals;
    for (std::size_t pair = 0; pair < n * n; ++pair) {
      const Formula atom = edge()(fmt::format("p{}", pair / n), fmt::format("p{}", pair % n));
      if (pair / n != pair % n) literals.push_back(joined(pair / n, pair % n) ? atom : !atom);
    }
    return all_of(literals);
  };
  // A cycle has a Lucas number of independent sets, and n / (n - k) C(n - k, k) of size k.
  constexpr std::size_t n = 260;
  const Sentence<Rational> ring =
      sentence_of(independent) &&
      network(n, [](std::size_t a, std::size_t b) { return b == (a + 1) % n; });
  const std::map<std::size_t, Rational> sizes = distribution(ring, n, true_atoms({"P", 1}));
  REQUIRE(sizes.size() == n / 2 + 1);
  for (const auto& [k, weight] : sizes)
    REQUIRE(weight == detail::ratio(n * detail::binomial(n - k, k), n - k));
  Dice dice(1);
  const Sentence<Rational> wide =
      sentence_of(independent) &&
      network(90, [&](std::size_t /*a*/, std::size_t /*b*/) { return dice.percent(20); });
  REQUIRE_THROWS_WITH(wfomc(wide, 90), mentions("binary evidence") && mentions("with width"));
}

}  // namespace
}  // namespace liftcount::test

// The many-primes path, on every kernel, against the same plans run on big rationals.

#include <cstddef>
#include <string>
#include <vector>

#include <liftcount/driver/solver.hpp>
#include <liftcount/number/lanes/dispatch.hpp>

#include "harness/catch.hpp"

namespace liftcount::test {
namespace {

void check_against_big_numbers(const std::string& text, detail::Sizes sizes,
                               const detail::ExtraWeight& extra, std::int64_t least_bits) {
  INFO(text);
  const detail::ModelSumOver<Rational> over(sentence_of(text), extra);
  const Options options;
  detail::Resources resources(options);
  const detail::CountPlan whole = detail::plan_count(over, sizes, resources);
  REQUIRE(whole.any_plan([&](const detail::Plan& plan) { return plan.bits.back() >= least_bits; }));
  std::vector<Polynomial<Rational>> expected;
  for (const auto& answer :
       detail::solve_in_ring(whole, detail::AnyNumber::of(Rational(1)), {}, resources)) {
    expected.push_back(detail::map_coefficients<Rational>(
        answer, [](const detail::AnyNumber& c) { return c.as<Rational>(); }));
  }
  REQUIRE(!expected.back().terms().empty());
  for (const detail::Kernel& kernel : detail::usable_kernels()) {
    INFO(kernel.name);
    resources.kernel = kernel;
    resources.threads = 1 + resources.threads % 3;
    REQUIRE(detail::run_count(whole, over, resources) == expected);
  }
}

TEST_CASE("every kernel agrees with big numbers over several batches", "[solve]") {
  // A batch holds about 450 bits.
  const std::string smokers =
      R"(\forall X: (\forall Y: (R(X,Y) <-> (E(X,Y) & S(X) -> S(Y)))) V = 1 2.7 -1 R)";
  check_against_big_numbers("Connected[E]", {1, 70}, {}, 2000);
  check_against_big_numbers("Acyclic[E] V = 1 -3 2 E", {50, 50}, {}, 2000);
  check_against_big_numbers("Bipartite[E] & " + smokers, {22, 22}, {}, 1000);
  check_against_big_numbers("Forest[E] & " + smokers, {24, 24}, {}, 1000);
  check_against_big_numbers(
      R"(Connected[E] & \forall X: (\exists_{=3} Y: (E(X,Y))) V = 1 1000 1 E)", {40, 40}, {}, 1000);
  check_against_big_numbers("Connected[E] V = 1 123456789 2 E |E| >= 3*n", {8, 10}, {}, 1500);
  check_against_big_numbers(
      R"(Undirected[E] & \forall X: (\exists_{1 mod 3} Y: (~E(X,Y))) & Tree[E] V = 1 1e20 1 E)",
      {8, 8}, {}, 900);
  detail::ExtraWeight extra = detail::by_components(edge(), u, 1, {});
  check_against_big_numbers("Undirected[E] V = 1 5 1 E", {24, 24}, extra, 1000);
  extra.marked = "E";
  check_against_big_numbers("Undirected[E] V = 1 1e9 7 E", {7, 7}, extra, 1000);
  extra.marked = "";
  extra.colouring = detail::Colouring::strict;
  check_against_big_numbers(R"(\forall X: (~E(X,X)) V = 1 1e3 1 E)", {12, 12}, extra, 1000);
}

TEST_CASE("a prime that divides a weight does no harm", "[solve]") {
  for (const detail::Kernel& kernel : detail::usable_kernels()) {
    const Integer prime = detail::PrimeSupply(kernel.prime_bits, 1).next();
    const Options options;
    detail::Resources resources(options);
    resources.kernel = kernel;
    const auto count = [&](const Formula& axiom) {
      return detail::solve(detail::ModelSumOver<Rational>(
                               Sentence<Rational>(axiom).weigh(edge(), 1, Rational(prime))),
                           6, resources)
          .constant();
    };
    // Kirchhoff's theorem divides by the weight of a missing edge, and so does the twist.
    REQUIRE(count(tree(edge())) == 1296 * detail::integer_power(prime, 26));
    REQUIRE(count(connected(edge(), 5)) == 15 * detail::integer_power(prime, 34));
  }
}

TEST_CASE("short primes that run out give way to long ones", "[solve]") {
  detail::Kernel few = detail::usable_kernels().front();
  few.prime_bits = 24;
  const Options options;
  detail::Resources resources(options);
  resources.kernel = few;
  REQUIRE(detail::solve(detail::ModelSumOver<Rational>(tree(edge())), 50, resources).constant() ==
          detail::integer_power(50, 48));
}

TEST_CASE("work past a limit is refused with its estimate", "[solve]") {
  const Sentence<Rational> graphs = connected(edge());
  REQUIRE_THROWS_WITH(wfomc(graphs, 1'000'000), mentions("--mod"));
  REQUIRE_THROWS_WITH(wfomc(graphs, 1000, {.memory = 100'000}), mentions("memory"));
  REQUIRE_THROWS_AS(wfomc(graphs, 5000, {.time_limit = 0.01}), LimitExceeded);
  REQUIRE_THROWS_AS(wfomc(graphs, 100'000'000), LimitExceeded);
  REQUIRE_THROWS_AS(wfomc(graphs && forall(x, exists(exactly(9), y, edge()(x, y))), 5000),
                    LimitExceeded);
}

}  // namespace
}  // namespace liftcount::test

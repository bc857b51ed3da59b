// Routes drawn by lot, against brute force. By cost, small domains would see only a few routes.

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <variant>

#include <liftcount/cells/roots_of_unity.hpp>
#include <liftcount/driver/solver.hpp>
#include <liftcount/support/deadline.hpp>

#include "harness/catch.hpp"
#include "harness/comparisons.hpp"
#include "harness/defined_axioms.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

/// Counts how often `explain` shows each way to count.
class Seen {
 public:
  void note(const Sentence<Rational>& sentence, std::size_t n, const Options& options) {
    const std::string text = explain(MarkovNetwork(sentence), n, ExplainFormat::text, options);
    for (auto& [way, times] : times_) times += text.find(way) != std::string::npos ? 1U : 0U;
  }

  void require_all(std::size_t least) const {
    for (const auto& [way, times] : times_) {
      INFO(way);
      CHECK(times >= least);
    }
  }

 private:
  std::map<std::string, std::size_t> times_{{"joins", 0},
                                            {"multinomial", 0},
                                            {"walk over the configurations", 0},
                                            {"the groups' totals", 0},
                                            {"markers held in bins", 0},
                                            {"by cases", 0},
                                            {"degree filter", 0},
                                            {"missing witnesses", 0},
                                            {"closed form", 0},
                                            {"along the order", 0},
                                            {"over the elements", 0},
                                            {"Kirchhoff", 0},
                                            {"rooted-tree recursion", 0},
                                            {"edgeless", 0},
                                            {"low powers", 0},
                                            {"less what breaks", 0},
                                            {"peeling off sinks", 0},
                                            {"peeling off sources", 0}};
};

/// Ways that take more than half of this are not drawn.
Options quickly() { return {.threads = 1, .time_limit = 0.04}; }

TEST_CASE("every way to count agrees with brute force", "[seeds]") {
  const std::vector<Defined> axioms = definitions();
  const std::vector<std::string> others{"residue", "ball", "distribution", "extended WCP"};
  Seen seen;
  Comparisons compared;
  std::size_t nonzero = 0;
  for (std::uint64_t seed = 0; seed < rounds(340); ++seed) {
    const bool orders = seed % 6 == 0;
    const Problem<Rational> problem = random_problem(seed, {.counting = seed % 4 != 0,
                                                            .orders = orders,
                                                            .constants = seed % 3 == 1,
                                                            .rich = seed % 2 == 0,
                                                            .most_atoms = 12,
                                                            .shared_tally = seed >= rounds(260)});
    const std::size_t n = problem.size;
    const Graphs all = BruteForce(problem.sentence, n).by_graph("E");
    Dice dice(seed);
    for (std::uint64_t draw = 0; draw < 5; ++draw) {
      Defined axiom{R"(\forall X: (X = X))", [](const Digraph& /*graph*/) { return true; }};
      if (!orders && draw > 1) axiom = dice.one_of(axioms);
      INFO("seed " << seed << ", draw " << draw << ", " << axiom.text);
      const RouteSeed route_seed(5 * seed + draw);
      const Sentence<Rational> sentence = problem.sentence && axiom.formula();
      const Polynomial<Rational> expected = ewcp_of(allowed(all, n, axiom), n);
      const Rational count = expected.at(u, 0).at(v, 1).constant();
      compared.check_unless_dear("count", [&] {
        const Rational answer = wfomc(sentence, n, quickly());
        seen.note(sentence, n, quickly());
        nonzero += answer != 0 ? 1U : 0U;
        return answer == count;
      });
      const std::size_t other = dice.below(orders ? 3 : 4);
      compared.check_unless_dear(others[other], [&] {
        switch (other) {
          case 0:
            return wfomc(convert(sentence, Modular(1, 1009)), n, quickly()) == Modular(count, 1009);
          case 1:
            return wfomc(convert(sentence, Ball(Rational(1), 200)), n, quickly()).contains(count);
          case 2:
            return distribution(sentence, n, true_atoms(edge()), quickly()) ==
                   detail::by_power(expected.at(u, 0).at(v, u));
          default:
            return ewcp(sentence, n, edge(), {}, quickly()) == expected;
        }
      });
    }
  }
  compared.require({"count"}, rounds(1100));
  compared.require(others, rounds(180));
  REQUIRE(nonzero >= rounds(300));
  if (is_thorough) seen.require_all(3);
}

TEST_CASE("cells that cancel once a case has dropped their neighbours", "[seeds]") {
  const Sentence<Rational> one_edge = sentence_of(
      R"(Undirected[E] & \exists_{<=2} X: (\exists Y: (E(X,Y))) & \exists X: (E(X,V0)) V = 1)");
  for (std::size_t n = 1; n <= 20; ++n) {
    REQUIRE(wfomc(one_edge, n) == n - 1);
    const RouteSeed seed(n);
    REQUIRE(wfomc(one_edge, n) == n - 1);
    REQUIRE(wfomc(convert(one_edge, Modular(1, 101)), n) == Modular(Rational(n - 1), 101));
  }
}

TEST_CASE("no route divides by a sum of roots of unity that is 0", "[seeds]") {
  for (const std::string modulus : {"3", "4", "6"}) {
    const Sentence<Rational> sentence = sentence_of(
        R"(Forest[E] & \forall X: (\forall Y: (R(X,Y) -> ~R(Y,X) & ~E(X,Y))) &
           \forall X: (\exists_{0 mod )" +
        modulus + "} Y: (R(X,Y)))");
    // No element can have `modulus` witnesses among 3, so R is empty.
    REQUIRE(wfomc(sentence, 3) == 7);
    const std::size_t n = modulus == "6" ? 6 : 4;
    const Rational by_cost = wfomc(sentence, n);
    REQUIRE(by_cost == wfomc(sentence, n, {.engine = Engine::paper}));
  }
  for (const std::size_t order : {1U, 2U, 9U, 12U, 30U, 105U}) {
    const std::vector<detail::Weight> powers = detail::powers_of_root(order);
    for (const detail::Word p : detail::prime_factors(order)) {
      detail::Weight sum;
      for (std::size_t k = 1; k < order + 1; k += order / p) sum = sum + powers[k % order];
      REQUIRE(sum.terms().empty());
    }
    REQUIRE(std::count(powers.begin(), powers.end(), 1) == 1);
  }
}

TEST_CASE("one seed gives one route, and explain shows it", "[seeds]") {
  const MarkovNetwork dags(
      sentence_of(R"(Acyclic[E] & \forall X: (S(X) <-> \exists Y: (E(X,Y))))"));
  std::set<std::string> texts;
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const RouteSeed route_seed(seed);
    texts.insert(explain(dags, 6));
    REQUIRE(texts.contains(explain(dags, 6)));
  }
  REQUIRE(texts.size() >= 3);
}

TEST_CASE("explain names the parts of a sentence that make it slow", "[seeds]") {
  const std::string degrees =
      R"(\forall X: (\exists_{=3} Y: (E(X,Y)) & \exists_{>=2} Y: (E(Y,X))))";
  const MarkovNetwork slow(sentence_of("StronglyConnected[E] & Tournament[F] & " + degrees));
  const std::string text = explain(slow, 200);
  REQUIRE_THAT(text, mentions("Without " + degrees + ", it would take"));
  REQUIRE_THAT(text, mentions("general reduction") && mentions("On 100 elements"));
  REQUIRE_THAT(text, !mentions("Without Tournament"));
  REQUIRE_THAT(explain(slow, 200, ExplainFormat::json), mentions(R"("causes": ["Without )"));
  REQUIRE_THAT(explain(slow, 3), !mentions("slow"));
  REQUIRE_THAT(explain(MarkovNetwork(sentence_of("Acyclic[E] V = 1 |E| = n*n/8")), 1000),
               mentions("Without the constraint on |E|"));

  MarkovNetwork soft(sentence_of("Connected[E]"));
  const Predicate p{"P", 1};
  soft.add_soft(1, edge()(x, y) || (p(x) && p(y)));
  REQUIRE_THAT(explain(soft, 2000), mentions("Without the soft rule E(X,Y) | (P(X) & P(Y))"));
}

TEST_CASE("planning is estimated, and counts against the limits", "[seeds]") {
  // A circuit that would pass a limit is foreseen and not recorded. The limit is so far off that
  // only the estimate can reach it, and not the clock.
  const Options options{.time_limit = 36000};
  const Sentence<Rational> regular =
      sentence_of(R"(Undirected[E] & \forall X: (\exists_{=6} Y: (E(X,Y))))");
  const detail::CountPlan whole = detail::plan_count(detail::ModelSumOver<Rational>(regular),
                                                     {2000, 2000}, detail::Resources(options));
  REQUIRE(whole.any_plan([](const detail::Plan& plan) {
    return std::holds_alternative<detail::NoRoute>(plan.route);
  }));
  REQUIRE(whole.estimate.seconds > options.time_limit);
  REQUIRE_THROWS_WITH(wfomc(regular, 2000, options), mentions("would take about"));
  detail::Deadline passed({}, -1);
  REQUIRE_THROWS_AS(passed.poll(), LimitExceeded);
}

TEST_CASE("a refusal says so if the quick route lacks only memory", "[seeds]") {
  MarkovNetwork cubic(sentence_of(R"(Undirected[E] & \forall X: (\exists_{=3} Y: (E(X,Y))))"));
  const Predicate up{"Up", 1};
  cubic.add_soft(number("0.3"), edge()(x, y) && iff(up(x), up(y)));
  const Options options{.memory = std::size_t{5} << 30};
  REQUIRE_THROWS_WITH(wfomc(cubic, 400, 15, options),
                      mentions("of memory, past the limit of 5") && !mentions("years"));
}

TEST_CASE("an estimate is divided only by the threads that will work", "[seeds]") {
  const auto seconds = [](const auto& sentence, std::size_t n, std::size_t threads) {
    const Options options{.threads = threads};
    return detail::plan_count(detail::ModelSumOver(sentence), {n, n}, detail::Resources(options))
        .estimate.seconds;
  };
  const Sentence<Rational> graphs = connected(edge());
  const Sentence<Ball> balls = convert(graphs, Ball(Rational(1), 100));
  REQUIRE(seconds(graphs, 1000, 8) < seconds(graphs, 1000, 1) / 4);
  REQUIRE(seconds(graphs, 20, 64) > seconds(graphs, 20, 1) / 2);  // One batch of primes.
  REQUIRE(seconds(balls, 100, 64) == seconds(balls, 100, 1));
  REQUIRE(seconds(balls, 10000, 4) < seconds(balls, 10000, 1) / 2);
}

}  // namespace
}  // namespace liftcount::test

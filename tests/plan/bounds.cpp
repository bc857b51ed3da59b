// The proven bound against the true length of every plan's answer, at sizes where it is tuned.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <liftcount/driver/many_primes.hpp>
#include <liftcount/driver/solver.hpp>
#include <liftcount/plan/routes.hpp>

#include "harness/catch.hpp"
#include "harness/defined_axioms.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

/// Runs each plan with far more primes than it asks for. Its numerators must be integers within
/// the bound. Returns the most bits that one of them had; 0 if the count is too dear.
std::size_t check_bound(const Sentence<Rational>& sentence, detail::Sizes sizes,
                        const detail::ExtraWeight& extra = {}) {
  const Options options{.threads = 1, .time_limit = 0.03};
  const detail::Resources resources(options);
  detail::CountPlan whole;
  try {
    whole = detail::plan_count(detail::ModelSumOver<Rational>(sentence, extra), sizes, resources);
    detail::check_resources(whole, resources);
  } catch (const LimitExceeded&) {
    return 0;
  }
  detail::Progress progress(options, 1);
  std::size_t most = 0;
  for (std::vector<detail::Plan>& plans : whole.factors) {
    for (detail::Plan& plan : plans) {
      INFO(plan.route_text);
      const std::vector<std::int64_t> bound = plan.bits;
      for (std::int64_t& bits : plan.bits) bits = 2 * bits + 400;
      plan.common_factor = {};
      const detail::Workload work = plan.workload();
      const std::vector<Rational> coefficients =
          detail::ManyPrimes(work, *whole.pool, resources.kernel, resources, progress)
              .run(detail::evaluator_of<detail::LaneRing>(plan))
              .value_or(std::vector<Rational>());
      REQUIRE(!coefficients.empty());
      std::vector<std::size_t> lengths(bound.size(), 0);
      for (std::size_t c = 0; c < coefficients.size(); ++c) {
        const std::size_t size = c % plan.outputs() / plan.width();
        const detail::Scaler times_denominator(
            detail::common_denominator(plan.rules, sizes.first + size, plan.edges));
        const Rational numerator = coefficients[c] * times_denominator(1);
        lengths[size] = std::max(lengths[size], detail::bit_length(detail::top(numerator)));
      }
      for (std::size_t size = 0; size < bound.size(); ++size) {
        REQUIRE(detail::saturated(lengths[size]) <= bound[size]);
        most = std::max(most, lengths[size]);
      }
    }
  }
  return most;
}

std::vector<detail::ExtraWeight> measures(bool with_colourings) {
  using detail::by_components;
  using detail::Colouring;
  std::vector<detail::ExtraWeight> result{{},
                                          by_components(edge(), u, 1, {}),
                                          by_components(edge(), u, 1, {{u, number("-1000/7")}}),
                                          detail::marking(true_atoms(edge()))};
  for (const Colouring colouring : {Colouring::strict, Colouring::non_strict}) {
    if (!with_colourings) break;
    result.push_back({.relation = "E", .colouring = colouring});
    result.push_back({.relation = "E", .colouring = colouring, .colours = number("-100/3")});
  }
  return result;
}

TEST_CASE("the bound holds for every axiom, measure and route", "[bounds]") {
  const std::vector<Defined> axioms = definitions();
  const std::vector<std::string> weights{"1e9", "1e-9", "-1000003", "1"};
  std::size_t tuned = 0;
  for (std::uint64_t seed = 0; seed < rounds(480); ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    const bool orders = seed % 7 == 0;
    Sentence<Rational> sentence = random_problem(seed, {.counting = seed % 3 == 0,
                                                        .orders = orders,
                                                        .constants = seed % 5 == 0,
                                                        .rich = seed % 4 == 0,
                                                        .most_atoms = 0,
                                                        .shared_tally = seed >= rounds(400)})
                                      .sentence;
    sentence.weigh(edge(), number(dice.one_of(weights)), 1);
    const std::size_t added = orders ? 0 : dice.below(3);
    for (std::size_t k = 0; k < added; ++k) sentence = sentence && dice.one_of(axioms).formula();
    const detail::ExtraWeight extra =
        orders ? detail::ExtraWeight() : dice.one_of(measures(added == 0));
    const std::size_t n = 5 + dice.below(5);
    const bool is_number = extra.relation.empty() && extra.marked.empty();
    const RouteSeed route_seed(seed);
    tuned +=
        check_bound(sentence, {is_number && dice.percent(40) ? 2 : n, n}, extra) > 200 ? 1U : 0U;
  }
  REQUIRE(tuned >= rounds(40));
}

TEST_CASE("the bound holds for the axioms on paths", "[bounds]") {
  const std::vector<std::string> weights{"1e9", "1e-9", "-1000003", "1"};
  const std::vector<std::string> rules{
      R"(\forall X: (P(X) | ~P(X)))", R"(\forall X: (\forall Y: (E(X,Y) & X != Y -> P(X) | P(Y))))",
      R"(\forall X: (\forall Y: (P(X) & P(Y) & X != Y -> E(X,Y))))"};
  for (const PathAxiom& axiom : path_axioms()) {
    INFO(axiom.text);
    REQUIRE(check_bound(sentence_of(axiom.text + " V = 1 1e9 1 E"), {8, 8}) > 0);
    for (std::uint64_t seed = 0; seed < rounds(16); ++seed) {
      INFO("seed " << seed);
      Dice dice(seed);
      Sentence<Rational> sentence = sentence_of(axiom.text + " & " + dice.one_of(rules));
      sentence.weigh(edge(), number(dice.one_of(weights)), 1);
      if (dice.percent(60)) sentence = sentence && dice.one_of(axiom.partners).formula();
      const std::size_t n = 5 + dice.below(4);
      const RouteSeed route_seed(seed);
      check_bound(sentence, {n, n}, dice.one_of(measures(false)));
    }
  }
}

TEST_CASE("the bound holds where constraints and counters keep few of the structures", "[bounds]") {
  for (const std::string text :
       {"StronglyConnected[E, 2] & WeaklyConnected[E] V = 1",
        "StronglyConnected[E, 3] & TwoColorable[E] V = 1 1e6 1 E",
        "Connected[E] V = 1 1e6 1 E |E| = 2*n", "Undirected[E] V = 1 1e-6 1 E |E| >= n*(n-2)",
        "Acyclic[E] V = 1 1e6 1 E |E| <= 3", "Polyforest[E] V = 1 1e6 7 E |E| != 3",
        R"(Undirected[E] & \forall X: (\exists_{<=2} Y: (E(X,Y))) V = 1 1e9 1 E)",
        R"(\forall X: (\exists_{=2} Y: (E(X,Y))) V = 1 1 1e9 E)",
        R"(\forall X: (\forall Y: (E(X,Y) -> CIRCULAR_PRED(X,Y))) V = 1 1e9 1 E |E| >= n - 1)"}) {
    INFO(text);
    REQUIRE(check_bound(sentence_of(text), {14, 14}) > 0);
    for (std::uint64_t seed = 0; seed < rounds(5); ++seed) {
      const RouteSeed route_seed(seed);
      REQUIRE(check_bound(sentence_of(text), {10 + seed, 10 + seed}) > 0);
    }
  }
  REQUIRE(count_of("StronglyConnected[E, 2] & WeaklyConnected[E] V = 15") ==
          number("98429481874057986822630730284166739511656598201149240524815728640"));
}

TEST_CASE("the bound of Tutte's expansion holds for cases with any components", "[bounds]") {
  const Sentence<Rational> cones = sentence_of(
      R"(\forall X: (\forall Y: (E(X,Y) <-> X != Y & (P(X) | P(Y) | (Q(X) <-> Q(Y))))) & \exists X: (P(X)))");
  using Value = std::optional<Rational>;
  for (const Value& x_less_1 : {Value(), Value(0), Value(number("47/3"))}) {
    for (const Value& at_y : {Value(), Value(1), Value(number("-9/2"))}) {
      const detail::ExtraWeight expansion{
          .relation = "E",
          .component_weight = x_less_1.value_or(1),
          .component_variable = x_less_1 ? std::nullopt : std::optional(x),
          .component_shift = x_less_1 ? 0 : -1,
          .fewest_components = 1,
          .kept_variable = y,
          .over_subgraphs = true,
          .y = at_y};
      REQUIRE(check_bound(cones && undirected(edge()), {8, 8}, expansion) > 0);
    }
  }
  const Sentence<Rational> stars = sentence_of(
      R"(\forall X: (\forall Y: (E(X,Y) <-> X != Y & (P(X) | P(Y)))) & \exists X: (P(X)))");
  REQUIRE(to_string(tutte(stars, 3, edge())) == "x^2 + 4/7*x + 4/7*y");
}

}  // namespace
}  // namespace liftcount::test

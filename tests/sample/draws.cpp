// Draws against the distribution that brute force gives, for each axiom and each method.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <random>
#include <set>
#include <string>
#include <vector>

#include <liftcount/sample.hpp>
#include <liftcount/sample/model_drawer.hpp>

#include "harness/catch.hpp"
#include "harness/defined_axioms.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"
#include "sample/chances.hpp"

namespace liftcount::test {
namespace {

TEST_CASE("the test of a distribution sees a small bias", "[samples]") {
  const std::string text = R"(\forall X: (E(X,X) | ~E(X,X)) V = 1 )";
  detail::ModelDrawer biased = drawer_for(MarkovNetwork(sentence_of(text + "1.15 1 E")), 2, "");
  REQUIRE(deviation_of(biased, chances_of(sentence_of(text + "1 1 E"), 2, no_weight), 6000) >
          most_deviation);
  REQUIRE(deviation_of(biased, chances_of(sentence_of(text + "1.15 1 E"), 2, no_weight), 6000) <
          most_deviation);
}

TEST_CASE("each method draws each model as often as it should", "[samples]") {
  struct Case {
    std::string method;
    std::string sentence;
    std::string facts;
    std::size_t n;
    std::function<bool(const Digraph&)> allows;
    std::string axiom;
  };
  const auto out = [](const std::string& k) {
    return fmt::format(R"(\forall X: (\exists_{{{}}} Y: (E(X,Y))))", k);
  };
  const auto in = [](const std::string& k) {
    return fmt::format(R"(\forall X: (\exists_{{{}}} Y: (E(Y,X))))", k);
  };
  const std::string apart = R"(\forall X: (\forall Y: (E(X,Y) -> ~(P(X) & P(Y)))))";
  const std::string simple = "Undirected[E] & ";
  const auto all = [](const Digraph& /*graph*/) { return true; };
  const auto parts = [](std::size_t k) {
    return [k](const Digraph& graph) { return graph.weak_components() == k; };
  };
  const auto dag = [](const Digraph& graph) { return graph.is_acyclic(); };
  const std::vector<Case> cases{
      {"cells", apart, "2 1 P 1/2 1 E P(V0)", 3, all, ""},
      {"cells", simple + apart, "2 1 P |E| = 2 |P| <= 2", 3, all, ""},
      {"cells", simple + apart, "5 1 E |E| - 2|P| <= 0", 3, all, ""},
      {"cells", simple + out("<=1"), "2 1 E", 4, all, ""},
      {"cells tracking constraints", apart, "1/3 1 E |P| = 2", 3, all, ""},
      {"cells", apart, "2 1 P 1/2 1 E E(V0,V1) ~E(V2,V1)", 3, all, ""},
      {"independent witnesses with tallies", out("=1") + " & " + apart, "2 1 P", 3, all, ""},
      {"independent witnesses with tallies", out(">=2"), "1/2 1 E", 3, all, ""},
      {"rows and columns with tallies", out("=2") + " & " + in("<=2"), "", 4, all, ""},
      {"rows and columns with tallies", out("<=1") + " & " + in("<=2") + " & " + apart, "2 1 E", 3,
       all, ""},
      {"witness DP with tallies", simple + out(">=2"), "1/2 1 E", 4, all, ""},
      {"witness DP with tallies", R"(\forall X: (P(X) <-> \exists_{1 mod 2} Y: (E(Y,X) & ~P(Y))))",
       "2 1 P", 3, all, ""},
      {"component search with tallies", simple + out("<=2"), "2 1 E", 4, parts(2),
       "Connected[E, 2]"},
      {"component search with tallies", out("=1"), "", 4, parts(1), "WeaklyConnected[E]"},
      {"rooted", simple + apart, "1/2 1 E 3 1 P", 3, parts(1), "Connected[E]"},
      {"rooted", simple + out("<=3"), "2/3 1 E", 4, parts(2), "Connected[E, 2]"},
      {"rooted with tallies", simple + out("<=2"), "", 4,
       [](const Digraph& graph) {
         return graph.weak_components() == 1 && std::popcount(graph.bits) == 6;
       },
       "Tree[E]"},
      {"sources", apart, "2 1 P", 3, dag, "Acyclic[E]"},
      {"sinks", apart, "2 1 E", 3, dag, "Acyclic[E]"},
      {"sources with tallies", in("<=1") + " & " + out("<=2"), "2 1 E", 4, dag, "Acyclic[E]"},
      {"sinks with tallies", in("<=1"), "2 1 E", 4, dag, "Acyclic[E]"},
      {"blocks", apart, "2 1 P", 3,
       [](const Digraph& graph) { return graph.is_acyclic() && graph.weak_components() == 2; },
       "Acyclic[E] & WeaklyConnected[E, 2]"},
      {"blocks with tallies", in("<=1"), "", 4,
       [](const Digraph& graph) { return graph.is_acyclic() && graph.is_two_colourable(); },
       "Acyclic[E] & TwoColorable[E]"},
      {"cells", simple + out("<=3"), "1e-20 1 E |E| != 0", 4, all, ""},
      {"cells", simple + apart, "1e20 1 E |E| < 5", 3, all, ""},
      {"cells", apart + " & (A | B) & (B | C) & (C -> P(V0))", "2 1 A 1/2 1 E", 2, all, ""},
      {"ordered",
       R"(\forall X: (\forall Y: ((E(X,Y) <-> PRED2(X,Y) & P(X)) & (CIRCULAR_PRED(X,Y) -> ~(P(X) & P(Y))))))",
       "2 1 P", 3, all, ""},
      {"ordered with tallies",
       out("=1") + R"( & \forall X: (\forall Y: (E(X,Y) -> LEQ(X,Y) | PRED(Y,X))))", "", 3, all,
       ""}};
  for (const Case& one : cases) {
    INFO(one.method << ": " << one.sentence << " " << one.facts);
    const Sentence<Rational> sentence = sentence_of(one.sentence + "\nV = 9\n" + one.facts);
    const Sentence<Rational> whole =
        one.axiom.empty() ? sentence : sentence && sentence_of(one.axiom).formula();
    detail::ModelDrawer drawer = drawer_for(MarkovNetwork(whole), one.n, one.method);
    REQUIRE(drawer.parts().back()->route() == one.method);
    const Chances chances = chances_of(
        sentence, one.n, [&](const Digraph& graph) { return one.allows(graph) ? 1 : 0; });
    REQUIRE(chances.size() > 2);
    CHECK(deviation_of(drawer, chances, rounds(6000)) < most_deviation);
  }
}

TEST_CASE("random sentences are drawn rightly under every axiom", "[samples]") {
  const std::vector<Defined> axioms = definitions();
  std::set<std::string> drawn;
  for (std::uint64_t seed = 0; seed < rounds(300); ++seed) {
    const bool orders = seed % 7 == 0;
    Problem<Rational> problem = random_problem(seed, {.counting = seed % 3 != 0,
                                                      .orders = orders,
                                                      .constants = seed % 4 == 1,
                                                      .rich = seed % 5 == 0,
                                                      .most_atoms = 12});
    Sentence<Rational> sentence = problem.sentence;
    for (const auto& [name, pair] : problem.sentence.weights())
      sentence.weigh({name}, abs(pair.first), abs(pair.second));
    const Defined axiom =
        orders || seed % 4 == 0
            ? Defined{R"(\forall X: (X = X))", [](const Digraph& /*graph*/) { return true; }}
            : axioms[seed / 2 % axioms.size()];
    if (seed % 8 == 0) sentence = sentence && edge()("a", "b");
    MarkovNetwork network(sentence && axiom.formula());
    const int soft = orders || seed % 6 != 2 ? 0 : seed % 12 == 2 ? 1 : -1;
    if (soft != 0) network.add_soft_components(soft, edge());
    INFO("seed " << seed << ", " << axiom.text);
    const std::size_t n = problem.size;
    const Chances chances = chances_of(sentence, n, [&](const Digraph& graph) {
      return axiom.holds(graph) ? std::exp(soft * static_cast<double>(graph.weak_components())) : 0;
    });
    const RouteSeed route_seed(seed);
    if (chances.empty()) {
      REQUIRE_THROWS_WITH(Sampler(network, n), mentions("nothing to draw"));
      continue;
    }
    detail::ModelDrawer drawer = drawer_for(network, n, "", seed % 16 == 0);
    if (least_rate(drawer) < 0.1) continue;
    drawn.insert(axiom.text);
    CHECK(deviation_of(drawer, chances, std::min<std::size_t>(100 * chances.size(), 2000), seed) <
          most_deviation);
  }
  REQUIRE(drawn.size() > rounds(axioms.size() * 3 / 4));
}

/// One or two constraints on the predicates, most of which leave out a middle.
Formula random_constraints(Dice& dice, const std::vector<Predicate>& predicates, std::size_t n) {
  Formula all;
  for (std::size_t k = 1 + dice.below(2); k > 0; --k) {
    LinearForm form = cardinality(dice.one_of(predicates));
    if (dice.percent(25)) form = form - Rational(2) * cardinality(dice.one_of(predicates));
    const Bound bound = dice.one_of<std::size_t>({1, 2, n, n + 1, 2 * n});
    all = all && dice.one_of<Formula>({form != bound, form != bound, form != bound, form <= bound,
                                       form >= bound, form == bound});
  }
  return all;
}

TEST_CASE("random sentences are drawn rightly under random constraints", "[samples]") {
  const std::vector<Defined> axioms = definitions();
  std::size_t compared = 0;
  for (std::uint64_t seed = 0; seed < rounds(300); ++seed) {
    const auto [given, n] =
        random_problem(1000 + seed, {.counting = seed % 3 == 0, .most_atoms = 11});
    Dice dice(seed);
    const detail::Vocabulary vocabulary(given.formula());
    std::vector<Predicate> predicates;
    for (const auto& [name, arity] : vocabulary.arities()) predicates.push_back({name, arity});
    Sentence<Rational> sentence = given.formula() && random_constraints(dice, predicates, n);
    for (const Predicate& predicate : predicates)
      sentence.weigh(predicate, dice.one_of<Rational>({1, 1, 3, number("1/2"), number("2.7")}));
    const Defined axiom = dice.percent(25) ? dice.one_of(axioms)
                                           : Defined{R"(\forall X: (X = X))",
                                                     [](const Digraph& /*graph*/) { return true; }};
    INFO("seed " << seed << ", " << axiom.text);
    const Chances chances =
        chances_of(sentence, n, [&](const Digraph& graph) { return axiom.holds(graph) ? 1 : 0; });
    if (chances.size() < 3) continue;
    const RouteSeed route_seed(2 * seed);
    detail::ModelDrawer drawer = drawer_for(MarkovNetwork(sentence && axiom.formula()), n, "");
    if (least_rate(drawer) < 0.05) continue;
    ++compared;
    CHECK(deviation_of(drawer, chances, 2000, seed) < most_deviation);
  }
  REQUIRE(compared >= rounds(60));
}

TEST_CASE("a matrix whose entries are forced is not drawn by rows and columns", "[samples]") {
  const Sentence<Rational> sentence = sentence_of(
      R"(\forall X: (\exists_{=1} Y: (E(X,Y)) & \exists_{=1} Y: (E(Y,X)) & (P(X) <-> E(V0,X))))");
  const Chances chances = chances_of(sentence, 3, no_weight);
  REQUIRE(chances.size() == 6);
  for (std::uint64_t seed = 0; seed < rounds(20); ++seed) {
    const RouteSeed route_seed(seed);
    detail::ModelDrawer drawer = drawer_for(MarkovNetwork(sentence), 3, "");
    CHECK(deviation_of(drawer, chances, 300, seed) < most_deviation);
  }
}

TEST_CASE("a test whose formula has no witnesses is checked against none", "[samples]") {
  const Sentence<Rational> sentence = sentence_of(
      R"(\forall X: ((P(X) <-> \exists_{=1} Y: (E(X,Y) & ~E(X,Y))) &
                     (P(X) | Q(X) | \exists_{=1} Y: (E(X,Y)))))");
  detail::ModelDrawer drawer = drawer_for(MarkovNetwork(sentence), 2, "cells");
  REQUIRE(deviation_of(drawer, chances_of(sentence, 2, no_weight), 2000) < most_deviation);
}

TEST_CASE("the two sides of an inequation are drawn under their own tilts", "[samples]") {
  const Sentence<Rational> sentence =
      sentence_of(R"(\forall X: (E(X,X) | ~E(X,X)) V = 2 |E| != 2)");
  detail::ModelDrawer drawer = drawer_for(MarkovNetwork(sentence), 2, "");
  const Chances chances = chances_of(sentence, 2, no_weight);
  REQUIRE(chances.size() == 10);
  REQUIRE(deviation_of(drawer, chances, 5000) < most_deviation);
}

TEST_CASE("a choice that its first word leaves open is settled by more", "[samples]") {
  // The first third ends at 0x5555...55.55...
  constexpr std::uint64_t third = 0x5555555555555555;
  const detail::InverseCdf cdf({detail::RoughRing::from(1), detail::RoughRing::from(2)});
  for (const std::uint64_t last : {third - 1, third + 1}) {
    std::size_t used = 0;
    const auto words = [&] { return ++used < 4 ? third : last; };
    detail::RandomSource rng(words);
    const auto weights = [](std::size_t precision) {
      return std::vector<Ball>{Ball(Rational(1), precision), Ball(Rational(2), precision)};
    };
    REQUIRE(cdf.draw(rng, weights) == (last < third ? 0 : 1));
    REQUIRE(used == 4);
  }
}

TEST_CASE("rough numbers keep their bounds", "[samples]") {
  using detail::Rough;
  using detail::RoughRing;
  Dice dice(1);
  std::vector<std::pair<Rough, Rational>> values;
  for (const char* text : {"1", "1/3", "7", "1e-30", "123456789012345678901234567890/7"})
    values.emplace_back(RoughRing::from(number(text)), number(text));
  values.emplace_back(RoughRing::from_ball(Ball(number("22e40") / 7, 128)), number("22e40") / 7);
  while (values.size() < 300) {
    const auto [a, exact_a] = dice.one_of(values);
    const auto [b, exact_b] = dice.one_of(values);
    const std::size_t operation = dice.below(3);
    const auto& [rough, exact] =
        values.emplace_back(operation == 0   ? RoughRing::add(a, b)
                            : operation == 1 ? RoughRing::mul(a, b)
                                             : detail::reciprocal(RoughRing(), a),
                            operation == 0   ? exact_a + exact_b
                            : operation == 1 ? exact_a * exact_b
                                             : 1 / exact_a);
    const Rational low = rough.mantissa * detail::rational_power(
                                              rough.exponent < 0 ? number("1/2") : 2,
                                              static_cast<std::uint64_t>(std::abs(rough.exponent)));
    REQUIRE(low <= exact);
    REQUIRE(exact <= low * (1 + detail::ratio(rough.loss, Integer(1) << 62) +
                            detail::ratio(1, Integer(1) << 100)));
  }
}

TEST_CASE("draws depend on the random engine alone", "[samples]") {
  const Sentence<Rational> sentence = sentence_of("Connected[E] V = 1 |E| = 3*n");
  std::set<std::string> texts;
  for (const std::size_t threads : {1U, 3U}) {
    std::minstd_rand engine(5);  // NOLINT(cert-msc*): a test must repeat.
    Sampler sampler(sentence, 20, {.threads = threads});
    const Sample first = sampler(engine);
    REQUIRE(first.relations[0].tuples.size() == 60);
    texts.insert(to_string(first));
    texts.insert(to_string(sampler(engine)));
  }
  REQUIRE(texts.size() == 2);
}

TEST_CASE("what cannot be drawn is refused, with the reason", "[samples]") {
  REQUIRE_THROWS_AS(Sampler(sentence_of("Tree[E] V = 1 -1 1 E"), 3), InputError);
  REQUIRE_THROWS_WITH(Sampler(sentence_of("Acyclic[E]"), 2000, {.time_limit = 1}),
                      mentions("limit"));
  REQUIRE_THROWS_WITH(Sampler(MarkovNetwork(edge()("a", "b")), std::vector<std::string>{"a", "c"}),
                      mentions("no element b"));
  REQUIRE_THROWS_WITH(Sampler(sentence_of("Connected[E]"), 30000, {.time_limit = 3}),
                      mentions("each draw"));
  const std::stop_source stop;
  stop.request_stop();
  REQUIRE_THROWS_AS(Sampler(sentence_of("Tree[E]"), 100, {.stop = stop.get_token()}), Cancelled);
  if (!is_thorough) return;  // The rest need many trials.
  REQUIRE_THROWS_WITH(Sampler(sentence_of("Connected[E] V = 1 |E| = 10"), 30),
                      mentions("nothing to draw"));
  REQUIRE_THROWS_WITH(Sampler(sentence_of("StronglyConnected[E, 3]"), 40),
                      mentions("one trial in about 10^"));
  REQUIRE_THROWS_WITH(Sampler(sentence_of(R"(Acyclic[E] & \forall X: (\exists_{<=2} Y: (E(Y,X))))"),
                              100, {.memory = 300'000, .time_limit = 1000}),
                      mentions("of memory"));
}

TEST_CASE("methods that lose are not planned to the end", "[samples]") {
  const MarkovNetwork network(sentence_of(
      R"(Acyclic[E] & WeaklyConnected[E, 2] & \forall X: (\forall Y: (E(X,Y) -> (P(X) <-> ~P(Y)))) &
         (A0 <-> \exists_{1 mod 2} X: (\exists Y: (E(X,Y)))) V = 7 ~E(V1,V2) ~E(V0,V1))"));
  const std::vector<std::string> domain = detail::default_domain(network, 7);
  const Options options{.time_limit = 1};
  if (is_thorough) {
    const detail::ModelDrawer drawer(network, domain, options, true);
    REQUIRE(drawer.planners().size() == 1);
    REQUIRE(drawer.planners()[0]->forecast_seconds() < options.time_limit);
  }
  REQUIRE_THROWS_AS(detail::ModelDrawer(network, domain, options, true, {{}, -1}),
                    detail::OutOfTime);
}

TEST_CASE("many nullary predicates, and DAGs of many components, are drawn", "[samples]") {
  std::string chain = "Z0";
  for (int k = 0; k < 40; ++k)
    chain += fmt::format(" & (Z{} <-> ~Z{}) & (Y{} | Y{} | Z{})", k, k + 1, k, k + 1, k);
  std::mt19937_64 engine(1);  // NOLINT(cert-msc*): a test must repeat.
  REQUIRE(Sampler(sentence_of(chain), 1)(engine).relations.back().tuples.empty());  // Z9
  if (!is_thorough) return;  // Under sanitizers the clock could end the planning.
  MarkovNetwork scattered(acyclic(edge()));
  REQUIRE(Sampler(scattered.add_soft_components(40, edge()), 12, {.time_limit = 10})(engine)
              .relations[0]
              .tuples.empty());
}

TEST_CASE("samples are written in four formats", "[samples]") {
  const Model model = read_model(
      R"(Undirected[E] & Z & \forall X: (\forall Y: (F(X,Y) <-> P(X) & ~P(Y))) V = {b, 7, a}
                                    E(b,7) ~E(b,a) E(7,a) P(7) ~P(a) ~P(b))");
  std::mt19937 engine;  // NOLINT(cert-msc*): there is one model.
  const Sample sample = Sampler(model.network(), model.domain())(engine);
  REQUIRE(to_string(sample) == "E(b,7), E(7,b), E(7,a), E(a,7), F(7,b), F(7,a), P(7), Z");
  REQUIRE_THAT(
      to_string(sample, SampleFormat::json),
      mentions(
          R"({"domain": ["b", "7", "a"], "relations": [{"predicate": "E", "arity": 2, "tuples": [["b", "7"], )") &&
          mentions(
              R"({"predicate": "P", "arity": 1, "tuples": [["7"]]}, {"predicate": "Z", "arity": 0, "tuples": [[]]}]})"));
  REQUIRE_THAT(to_string(sample, SampleFormat::dot),
               mentions(R"(n1 [label="7", fillcolor="salmon"])") &&
                   mentions("dir=none];\n  n0 -> n1;\n  n1 -> n2;\n  edge"));
  REQUIRE(to_string(sample, SampleFormat::graph6, "E") == "Bg");
  const Graph arcs =
      read_graphs(to_string(sample, SampleFormat::graph6, "F"), {.directed = true})[0];
  REQUIRE(arcs.joins() == std::map<Graph::Edge, std::size_t>{{{1, 0}, 1}, {{1, 2}, 1}});
  REQUIRE_THROWS_AS(to_string(sample, SampleFormat::graph6), InputError);
}

}  // namespace
}  // namespace liftcount::test

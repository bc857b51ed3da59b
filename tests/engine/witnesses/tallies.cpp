// The routes that carry tallies or cut a marker's series, on random sentences made to suit each:
// against brute force, and at a larger size against the degree filter or the marker's points.
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "harness/brute_force.hpp"
#include "harness/by_routes.hpp"
#include "harness/comparisons.hpp"
#include "harness/defined_axioms.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

using Texts = std::vector<std::string>;

/// Sentences that one route is to count.
struct Family {
  std::string route;  // What its description says.
  RouteNames rivals;  // Are left out, to force it.
  RouteNames itself;  // Is left out, for the comparison.
  std::vector<Texts> axioms;
  std::vector<Texts> witnesses;  // A sentence counts each of one of these lists.
  Texts conditions = {};         // One holds for all X and Y.
  Texts constraints = {};
};

std::string counting(Dice& dice, const std::string& witness) {
  const auto quantified = [&] {
    return fmt::format(R"(\exists{} Y: ({}{}))",
                       dice.one_of<std::string>({"_{=1}", "_{=2}", "_{<=1}", "_{<=2}", "_{<=2}",
                                                 "_{!=1}", "_{>=2}", "_{0 mod 2}", "_{1 mod 3}"}),
                       witness, dice.percent(20) ? " & P(Y)" : "");
  };
  const std::string first = quantified();
  const std::string form = dice.one_of<std::string>(
      {"{0}", "{0}", "P(X) -> {0}", "P(X) <-> {0}", R"({0} | ~\exists Y: ({1}))", "{0} | {2}"});
  return R"(\forall X: ()" + fmt::format(fmt::runtime(form), first, witness, quantified()) + ")";
}

/// All but the axioms.
Sentence<Rational> random_sentence(Dice& dice, const Family& family) {
  std::string text = R"(\forall X: (E(X,X) | ~E(X,X) | P(X)))";
  const auto maybe = [&](std::size_t chance, const Texts& choices, std::string_view form) {
    if (dice.percent(chance)) text += fmt::format(fmt::runtime(form), dice.one_of(choices));
  };
  for (const std::string& witness : dice.one_of(family.witnesses))
    text += " & " + counting(dice, witness);
  constexpr std::string_view for_all = R"( & \forall X: (\forall Y: ({})))";
  if (!family.conditions.empty()) maybe(100, family.conditions, for_all);
  maybe(40,
        {"~E(X,X)", "E(X,Y) -> P(X) | P(Y)", "E(X,Y) & P(X) -> P(Y)", "E(X,X) <-> P(X)",
         "E(X,Y) -> ~P(Y)", "P(X) & P(Y) & X != Y -> E(X,Y) | E(Y,X)"},
        for_all);
  maybe(15, {R"(\exists Y: (E(X,Y) & P(Y)) | P(X))", R"(P(X) <-> \exists Y: (E(Y,X)))"},
        R"( & \forall X: ({}))");
  maybe(20, {"P(a)", "~P(a) & P(b)", "~E(a,b)", "(E(a,b) | E(b,a))"}, " & {}");
  text += "\nV = {a, b}\n";
  maybe(50, {"2 3", "-1 2", "1/2 1", "5 1"}, "{} E\n");
  maybe(50, {"2 1", "-2 3", "1 1/3"}, "{} P\n");
  if (!family.constraints.empty()) maybe(100, family.constraints, "{}\n");
  maybe(25, {"|P| = 2", "|P| <= 1", "|P| != 1", "|E| - |P| >= 2", "|E| <= n"}, "{}\n");
  return sentence_of(text);
}

/// None if the route does not apply, or is estimated to be dear.
template <detail::Native T>
std::optional<RoutedIn<T>> if_cheap(const Sentence<T>& sentence, std::size_t n,
                                    const RouteNames& without,
                                    const detail::ExtraWeight& extra = {}, std::size_t first = 0) {
  try {
    return by_routes(sentence, n, without, extra, {.threads = 1, .time_limit = 0.05}, first);
  } catch (const LimitExceeded&) {
    return std::nullopt;
  }
}

/// The route in other number types, over a range, and with a kept variable.
void check_other_questions(const Sentence<Rational>& sentence, std::size_t n, const Family& family,
                           const Rational& count, std::size_t question, Comparisons& compared) {
  if (question == 0) {
    if (const auto residue = if_cheap(convert(sentence, Modular(1, 1009)), n, family.rivals))
      compared.check("residue", residue->answer.constant() == Modular(count, 1009));
  } else if (question == 1) {
    if (const auto ball = if_cheap(convert(sentence, Ball(Rational(1), 300)), n, family.rivals))
      compared.check("ball", ball->answer.constant().contains(count));
  } else if (question == 2) {
    const auto range = if_cheap(sentence, n, family.rivals, {}, 2);
    for (std::size_t size = 2; range && size <= n; ++size) {
      if (const auto single = if_cheap(sentence, size, family.rivals))
        compared.check("range", range->by_size[size - 2] == single->answer);
    }
  } else {
    const detail::ExtraWeight marked = detail::marking(true_atoms({"P", 1}));
    const auto kept = if_cheap(sentence, n, family.rivals, marked);
    if (!kept) return;
    compared.check("distribution's total", kept->answer.at(u, 1) == count);
    if (const auto other = if_cheap(sentence, n, family.itself, marked))
      compared.check("distribution", kept->answer == other->answer);
  }
}

void check_family(const Family& family, std::size_t sentences = 60) {
  INFO(family.route);
  const std::vector<Defined> defined = definitions();
  Comparisons compared;
  for (std::uint64_t seed = 0; seed < rounds(sentences); ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    Sentence<Rational> sentence = random_sentence(dice, family);
    Graphs graphs = BruteForce(sentence, 3).by_graph("E");
    for (const std::string& text : dice.one_of(family.axioms)) {
      const Defined& axiom = *std::find_if(defined.begin(), defined.end(),
                                           [&](const Defined& one) { return one.text == text; });
      sentence = sentence && axiom.formula();
      graphs = allowed(graphs, 3, axiom);
    }
    // A comparison says little if the count is 0, or if another route has made it.
    const auto is_telling = [&](const Routed& routed) {
      return !routed.answer.terms().empty() &&
             routed.routes.find(family.route) != std::string::npos;
    };
    const Polynomial<Rational> ewcp = ewcp_of(graphs, 3);
    if (const auto small = if_cheap(sentence, 3, family.rivals)) {
      compared.check(is_telling(*small) ? "brute force" : "idle",
                     small->answer == ewcp.at(u, 0).at(v, 1));
    }
    if (family.conditions.empty()) {  // The conditions speak of an order, which no WCP allows.
      const detail::ExtraWeight by_components = detail::by_components(edge(), u, 1, {});
      if (const auto wcp = if_cheap(sentence, 3, family.rivals, by_components))
        compared.check("WCP", wcp->answer == ewcp.at(v, 1));
    }
    const std::size_t n = 4 + seed % 3;
    const auto large = if_cheap(sentence, n, family.rivals);
    if (!large) continue;
    check_other_questions(sentence, n, family, large->answer.constant(), seed % 4, compared);
    if (const auto other = if_cheap(sentence, n, family.itself))
      compared.check(is_telling(*large) ? "other route" : "idle", large->answer == other->answer);
  }
  compared.require({"brute force"}, rounds(10));
  compared.require({"other route"}, rounds(8));
  compared.require({"residue", "ball", "range", "distribution's total", "distribution"}, rounds(4));
  if (family.conditions.empty()) compared.require({"WCP"}, rounds(10));
}

std::vector<Texts> one_side() { return {{"E(X,Y)"}, {"E(Y,X)"}}; }
std::vector<Texts> both_sides() { return {{"E(X,Y)", "E(Y,X)"}}; }

/// They leave the degree filter.
RouteNames tallying() {
  return {"tree recursion", "peeling", "closed form", "witness DP", "element DP"};
}

TEST_CASE("trees carry tallies", "[tallies]") {
  check_family({"rooted-tree recursion",
                {"degree filter", "Kirchhoff"},
                tallying(),
                {{"Tree[E]"},
                 {"Forest[E]"},
                 {"Forest[E]", "Connected[E, 2]"},
                 {"DirectedTree[E]"},
                 {"DirectedForest[E]"},
                 {"Polytree[E]"},
                 {"Polyforest[E]"}},
                {{"E(X,Y)"}, {"E(Y,X)"}, {"E(X,Y)", "E(Y,X)"}, {"(E(X,Y) | E(Y,X))"}}});
}

TEST_CASE("peeling carries tallies", "[tallies]") {
  const RouteNames rivals{"degree filter", "element DP", "joins", "edgeless series", "low powers"};
  check_family(
      {"DAGs by peeling",
       rivals,
       tallying(),
       {{"Acyclic[E]"}, {"Acyclic[E]", "WeaklyConnected[E]"}, {"Acyclic[E]", "TwoColorable[E]"}},
       one_side()});
  check_family(
      {"strong components by peeling", rivals, tallying(), {{"StronglyConnected[E]"}}, one_side()});
}

TEST_CASE("DAGs by layers carry tallies on both sides", "[tallies]") {
  check_family({"DP over layers",
                {"degree filter", "peeling"},
                tallying(),
                {{"Acyclic[E]"}, {"Acyclic[E]"}, {"Acyclic[E]", "WeaklyConnected[E, 2]"}},
                {{"E(X,Y)", "E(Y,X)"}, {"(E(X,Y) | E(Y,X))"}, {"~E(X,Y)"}}});
}

TEST_CASE("the closed form feeds the series of components", "[tallies]") {
  check_family({"closed form",
                {"degree filter", "witness DP", "element DP"},
                tallying(),
                {{}, {"WeaklyConnected[E]"}, {"WeaklyConnected[E, 2]"}, {"TwoColorable[E]"}},
                one_side()});
}

TEST_CASE("elements split into rows and columns", "[tallies]") {
  check_family({"rows and columns",
                {"degree filter", "whole elements", "closed form", "element DP"},
                {"rows and columns"},
                {{}, {}, {"WeaklyConnected[E]"}},
                both_sides()});
}

TEST_CASE("the DP along an order carries tallies", "[tallies]") {
  const Texts orders{"E(X,Y) -> LEQ(X,Y)",
                     "PRED(X,Y) -> ~E(X,Y)",
                     "CIRCULAR_PRED(X,Y) -> ~E(X,Y)",
                     "PRED2(X,Y) & E(Y,X) -> P(X)",
                     "PRED(X,Y) -> E(X,Y) | E(Y,X)",
                     "E(X,Y) & LEQ(Y,X) -> P(Y)"};
  // The degree filter leaves a graph without counters, and that too takes the DP.
  const RouteNames itself{"tallies in orders"};
  check_family({"along the order",
                {"degree filter"},
                itself,
                {{}, {"Undirected[E]"}},
                {{"E(X,Y)"}, {"E(Y,X)"}, {"(E(X,Y) | PRED(X,Y))"}, {"E(X,Y) & LEQ(X,Y)"}},
                orders});
  check_family({"order, by rows and columns",
                {"degree filter"},
                {"rows and columns"},
                {{}},
                both_sides(),
                orders});
}

Texts few_edges() {
  return {"|E| = 4",  "|E| = 2*n - 2", "|E| = n",   "|E| <= n + 1",      "|E| >= 3",
          "|E| != 4", "|E| + |P| = 5", "|E| = 2*n", "|E| >= n*n - n - 2"};
}

TEST_CASE("a marker's series is cut off at the wanted power", "[tallies]") {
  check_family({"low powers",
                {"joins", "edgeless series", "peeling", "excess", "element DP"},
                {"low powers", "excess", "complement"},
                {{},
                 {"Undirected[E]"},
                 {"Connected[E]"},
                 {"Bipartite[E]"},
                 {"Acyclic[E]"},
                 {"WeaklyConnected[E, 2]"},
                 {"StronglyConnected[E]"},
                 {"StronglyConnected[E, 3]"},
                 {"Acyclic[E]", "WeaklyConnected[E]"}},
                {{}},
                {},
                few_edges()},
               200);
}

TEST_CASE("connected graphs are counted by their excess", "[tallies]") {
  check_family({"excess",
                {"joins", "low powers"},
                {"low powers", "excess", "complement"},
                {{"Connected[E]"},
                 {"Connected[E, 2]"},
                 {"WeaklyConnected[E]"},
                 {"WeaklyConnected[E, 2]"},
                 {"WeaklyConnected[E]", "TwoColorable[E]"}},
                {{}},
                {},
                few_edges()},
               200);
}

TEST_CASE("degree conditions and few edges reach large sizes", "[tallies]") {
  using detail::binomial;
  using detail::factorial;
  using detail::integer_power;
  const auto every = [](std::string_view counts, std::string_view witness) {
    return fmt::format(R"(\forall X: (\exists_{{{}}} Y: ({})))", counts, witness);
  };
  REQUIRE(count_of("Tree[E] & " + every("<=2", "E(X,Y)") + " V = 200") == factorial(200) / 2);
  REQUIRE(count_of("Acyclic[E] & " + every("<=1", "E(Y,X)") + " V = 200") ==
          integer_power(201, 199));
  REQUIRE(count_of("StronglyConnected[E] & " + every("=1", "E(X,Y)") + " V = 200") ==
          factorial(199));
  REQUIRE(count_of(every("=1", "E(X,Y)") +
                   R"( & \forall X: (\forall Y: (E(X,Y) -> LEQ(X,Y))) V = 200)") ==
          factorial(200) * factorial(200));
  REQUIRE(count_of("Connected[E] V = 200 |E| = 2*n - 2") == integer_power(200, 198));
  REQUIRE(count_of(R"(Connected[E] & \forall X: (\exists Y: (E(X,Y))) V = 600 |E| = 2*n - 2)",
                   {.time_limit = 5}) == integer_power(600, 598));
  REQUIRE(count_of("Undirected[E] V = 200 |E| = 2*n") == binomial(19900, 200));
  REQUIRE(count_of("Undirected[E] V = 200 |E| = n*(n-1) - 2*n") == binomial(19900, 200));
  REQUIRE(count_of("Undirected[E] V = 50000 |E| = 4") == binomial(1249975000, 2));
  REQUIRE(count_of("Undirected[E] V = 200 |E| >= 4") == integer_power(2, 19900) - 19901);
  REQUIRE(count_of("Acyclic[E] V = 200 |E| = 2") == 4 * binomial(19900, 2));
}

TEST_CASE("a DAG's forced sinks need no axis", "[tallies]") {
  const Sentence<Rational> sentence = sentence_of(
      R"(Acyclic[E] & \forall X: (\exists_{<=2} Y: (E(Y,X)) & (S(X) <-> ~\exists Y: (E(X,Y)))) V = 1 3 2 S)");
  const Routed peeled = by_routes(sentence, 14, {"degree filter", "element DP"});
  REQUIRE_THAT(peeled.routes, mentions("first those that must be such"));
  REQUIRE(peeled.answer == by_routes(sentence, 14, {"degree filter", "peeling"}).answer);

  // The other elements then make a plain inverse.
  const Sentence<Rational> sources =
      sentence_of(R"(Acyclic[E] & \forall X: (S(X) <-> ~\exists Y: (E(Y,X))) V = 1 3 2 S S(V0))");
  const Routed range = by_routes(sources, 300, {}, {}, {}, 298);
  REQUIRE_THAT(range.routes, mentions("first those that must be such"));
  const Routed inverse = by_routes(sources, 30, {"peeling"}, {}, {}, 28);
  REQUIRE(by_routes(sources, 30, {"edgeless series"}, {}, {}, 28).by_size == inverse.by_size);
  REQUIRE(range.by_size[0] == by_routes(sources, 298, {}).answer);
}

}  // namespace
}  // namespace liftcount::test

// Past brute force: the total weight of a direct method's recursion must be the count.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <liftcount/sample.hpp>
#include <liftcount/sample/model_drawer.hpp>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

/// Sentences that a method draws without rejection. Each has one choice from each list.
struct DirectFamily {
  std::string method;
  std::vector<std::vector<std::string>> conjuncts;
  std::vector<std::string> facts = {""};
  std::size_t least_size = 45;
};

std::vector<DirectFamily> direct_families() {
  using Texts = std::vector<std::string>;
  const auto each = [](const Texts& counts, const std::string& witness) {
    Texts result;
    for (const std::string& count : counts)
      result.push_back(fmt::format(R"(\forall X: (\exists_{{{}}} Y: ({})))", count, witness));
    return result;
  };
  const auto pairs = [](Texts rules) {
    for (std::string& rule : rules) rule = fmt::format(R"(\forall X: (\forall Y: ({})))", rule);
    return rules;
  };
  const Texts two_kinds =
      pairs({"E(X,Y) -> ~(P(X) & P(Y))", "E(X,Y) & P(X) -> P(Y)", "E(X,Y) -> P(X) | P(Y)"});
  const Texts one_kind = pairs({"P(X) | ~P(X) | E(X,Y)"});
  const Texts evidence{"", "P(V0)", "P(V0), ~P(V1), ~P(V2)"};
  const Texts out = each({"=1", "<=1", "=2", "<=2"}, "E(X,Y)");
  const Texts in = each({"<=1", "<=2"}, "E(Y,X)");
  const Texts orders = pairs({"PRED(X,Y) & P(X) -> ~P(Y)", "E(X,Y) & P(X) -> LEQ(X,Y)",
                              "CIRCULAR_PRED(X,Y) -> E(X,Y) | P(X)"});
  const Texts trees{"Tree[E]", "Forest[E]", "Polytree[E]", "DirectedForest[E]"};
  const Texts reach{"Reachable[E, P]", "Reachable[E, P, Q]"};
  const Texts directions{"Undirected[E]", one_kind[0]};
  const Texts classes{"Equivalence[E]", "Equivalence[E, 1]", "Equivalence[E, 4]"};
  return {
      {"cells", {two_kinds}, {"", "P(V0)", "E(V0,V1), ~E(V2,V1), E(V2,V3), E(V3,V4), ~E(V4,V5)"}},
      {"cells tracking constraints", {two_kinds}, {"|P| = 8", "|P| != 9", "3|P| <= n"}},
      {"independent witnesses with tallies", {out, two_kinds}, evidence},
      {"witness DP with tallies",
       {{"Undirected[E]"}, each({"=2", "<=2", ">=1"}, "E(X,Y)"), one_kind}},
      {"component search with tallies",
       {{"Connected[E]", "Connected[E, 3]"}, each({"=2", "<=2"}, "E(X,Y)"), one_kind}},
      {"rooted", {{"Connected[E]", "WeaklyConnected[E, 2]", "Forest[E]"}, one_kind}, evidence},
      {"rooted", {{"Tree[E]", "Polyforest[E]", "DirectedTree[E]"}, two_kinds}},
      {"rooted with tallies", {trees, each({"<=2", "<=3", "!=2"}, "E(X,Y)"), two_kinds}},
      {"sources", {{"Acyclic[E]"}, one_kind}, evidence},
      {"sinks", {{"Acyclic[E]"}, one_kind}, evidence},
      {"sources with tallies", {{"Acyclic[E]"}, each({"<=1", "<=2"}, "E(X,Y)"), one_kind}},
      {"sinks with tallies", {{"Acyclic[E]"}, in, one_kind}},
      {"ordered", {orders, one_kind}, evidence},
      {"ordered with tallies", {pairs({"E(X,Y) -> LEQ(X,Y)"}), in, one_kind}},
      {"reach search", {reach, directions}, evidence, 25},
      {"reach search", {{"Reachable[E, Q]"}, two_kinds}, {"", "Q(V0)"}, 25},
      {"reach search tracking constraints", {reach, directions}, {"|P| = 1", "|P| <= 3"}, 25},
      {"reach search with tallies",
       {{"Reachable[E, P] & Undirected[E]"}, each({"=2", "<=2"}, "E(X,Y)")},
       {""},
       25},
      // With directions it is the count that is dear.
      {"reach search with tallies", {{"Reachable[E, P]"}, each({"=1", "<=1"}, "E(X,Y)")}, {""}, 10},
      {"rooted",
       {{"Reachable[E, P]"}, {"Connected[E, 3]", "Forest[E]", "Equivalence[E]"}},
       {""},
       25},
      {"rooted", {classes, two_kinds}, {""}, 25},
      {"rooted", {classes, one_kind}, evidence, 25}};
}

TEST_CASE("the total of each direct method is the count", "[samples]") {
  std::uint64_t seed = 0;
  for (const DirectFamily& family : direct_families()) {
    for (std::size_t round = 0; round < rounds(5); ++round) {
      Dice dice(++seed);
      std::vector<std::string> conjuncts;
      conjuncts.reserve(family.conjuncts.size());
      for (const auto& choices : family.conjuncts) conjuncts.push_back(dice.one_of(choices));
      std::string text = fmt::format("{}\nV = 9\n", fmt::join(conjuncts, " & "));
      text += dice.one_of<std::string>({"", "1/7 1 E\n", "2 3 E\n"});
      text += dice.one_of<std::string>({"", "5 1 P\n", "1/2 3 P\n"});
      text += dice.one_of(family.facts);
      const std::size_t n = (is_thorough ? family.least_size : 10) + dice.below(10);
      INFO(family.method << ", n = " << n << ": " << text);
      const MarkovNetwork network(sentence_of(text));
      const detail::ModelDrawer drawer(network, detail::default_domain(network, n), {}, false, {},
                                       family.method);
      double log2_total = 0;
      bool has_method = false;
      for (const auto& part : drawer.parts()) {
        REQUIRE(part->is_direct());
        has_method = has_method || part->route() == family.method;
        log2_total += part->log2_total();
      }
      REQUIRE(has_method);
      const Rational count = wfomc(network.sentence(), n);
      CHECK(std::abs(log2_total - detail::RoughRing::from(count).log2()) < 1e-9);
    }
  }
}

}  // namespace
}  // namespace liftcount::test

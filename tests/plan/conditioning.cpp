// Counts that are conditioned on a unary predicate, against counts of the whole sentence.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "harness/by_routes.hpp"
#include "harness/catch.hpp"
#include "harness/comparisons.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

/// A sentence whose pieces share only P. Piece k has the predicates Ak and Rk.
struct TiedPieces {
  Sentence<Rational> sentence{Formula()};
  std::vector<std::string> features;
};

Formula random_piece(Dice& dice, const Predicate& own, const Predicate& relation) {
  const Predicate shared{"P", 1};
  const Formula arc = relation(x, y);
  return dice.one_of<Formula>({
      forall(x, y, implies(arc && own(x), shared(y))),
      forall(x, y, iff(arc, own(x) && own(y))) && forall(x, shared(x) || own(x)),
      forall(x, y, implies(arc && shared(x), shared(y) || own(y))),
      forall(x, implies(own(x), exists(y, arc && shared(y)))),
      forall(x, iff(own(x), exists(exactly(1), y, arc && !shared(y)))),
      forall(x, y, implies(arc, shared(x) || own(y))) && exists(x, own(x) && shared(x)),
      forall(x, y, implies(arc, own(x) || shared(y))) && (own("c") || !shared("c")),
  });
}

TiedPieces random_pieces(Dice& dice, std::size_t pieces) {
  const Predicate shared{"P", 1};
  const std::vector<std::string> weights{"1", "2", "1/3", "5/2", "3", "-2", "1e9", "1e-9", "0"};
  TiedPieces result;
  Formula formula;
  std::vector<Predicate> predicates{shared};
  std::size_t with_evidence = 0;
  for (std::size_t k = 0; k < pieces; ++k) {
    const Predicate own{"A" + std::to_string(k), 1};
    predicates.push_back(own);
    predicates.push_back({"R" + std::to_string(k), 2});
    formula = formula && random_piece(dice, own, predicates.back());
    if (dice.percent(40)) continue;
    ++with_evidence;
    const auto name = dice.one_of<std::string>({"a", "b"});
    formula = formula && (dice.percent(50) ? own(name) : !own(name));
  }
  if (with_evidence > 1) result.features.emplace_back("evidence in several pieces");
  if (dice.percent(30)) {
    formula = formula && (dice.percent(50) ? shared("a") : !shared("b"));
    result.features.emplace_back("evidence on P");
  }
  if (dice.percent(40)) {
    const LinearForm own = cardinality(dice.one_of(predicates));
    const auto form =
        dice.one_of<LinearForm>({own, cardinality(shared), own + cardinality(shared)});
    const auto bound = dice.one_of<Bound>({2, 3});
    formula = formula && dice.one_of<Formula>({form == bound, form != bound, form <= bound});
    result.features.emplace_back("constraint");
  }
  result.sentence = Sentence<Rational>(formula);
  for (const Predicate& predicate : predicates) {
    const Rational if_true = number(dice.one_of(weights));
    result.sentence.weigh(predicate, if_true, dice.percent(70) ? 1 : 3);
  }
  return result;
}

bool has_coefficients_of(const Polynomial<Ball>& balls, const Polynomial<Rational>& exact) {
  for (std::int64_t k = std::max(balls.degree(v), exact.degree(v)); k >= 0; --k) {
    if (!balls.coefficient(v, k).constant().contains(exact.coefficient(v, k).constant()))
      return false;
  }
  return true;
}

TEST_CASE("conditioned counts agree with counts of the whole sentence", "[configurations]") {
  const std::vector<std::string> marks{"", "P", "A0", "A1", "R1"};
  const Options options{.threads = 1, .time_limit = 0.3};
  const Modular unit(1, 1009);
  Comparisons compared;
  for (std::uint64_t seed = 0; seed < rounds(150); ++seed) {
    Dice dice(seed);
    const TiedPieces tied = random_pieces(dice, seed % 4 == 0 ? 3 : 2);
    const std::size_t n = 3 + dice.below(3);
    const detail::ExtraWeight extra{.marked = marks[seed % 5]};
    try {
      const Routed whole = by_routes(
          tied.sentence, n, {"conditioning", "walk", "group totals", "bins"}, extra, options);
      REQUIRE_THAT(whole.routes, !mentions("conditioned on"));
      // By cost, so small a count stays whole. Under a route seed, a coin decides.
      for (std::uint64_t draw = 0; draw < 2; ++draw) {
        INFO("seed " << seed << ", draw " << draw);
        const RouteSeed route_seed(2 * seed + draw);
        const Routed cut = by_routes(tied.sentence, n, {}, extra, options);
        const bool agrees = cut.answer == whole.answer;
        REQUIRE(cut.answer == whole.answer);
        if (cut.routes.find("conditioned on") == std::string::npos || whole.answer.terms().empty())
          continue;
        compared.check("marks " + extra.marked, agrees);
        for (const std::string& feature : tied.features) compared.check(feature, agrees);
        const auto residue = by_routes(convert(tied.sentence, unit), n, {}, extra, options);
        compared.check("residue", residue.answer == detail::lowered(whole.answer, unit));
        const Ball one(Rational(1), draw == 0 ? 100 : 200);
        const auto ball = by_routes(convert(tied.sentence, one), n, {}, extra, options);
        compared.check("ball", has_coefficients_of(ball.answer, whole.answer));
      }
    } catch (const LimitExceeded& refusal) {
      REQUIRE_THAT(refusal.what(), mentions("limit"));
    }
  }
  compared.require({"residue", "ball"}, rounds(50));
  compared.require({"marks ", "marks P", "marks A0", "marks A1", "marks R1", "constraint",
                    "evidence in several pieces", "evidence on P"},
                   rounds(6));
}

TEST_CASE("three traits on three relations are conditioned, and stay accurate",
          "[configurations]") {
  const std::string text = R"(\forall X: (\forall Y: ((R(X,Y) & A(X) -> A(Y)) &
      (S(X,Y) & P(X) -> P(Y)) & (T(X,Y) & B(X) -> B(Y)) & (C(X) <-> A(X) & P(X)) &
      (D(X) <-> B(X) & ~P(X)))) V = 1 A(V0), ~B(V1), ~B(V2))";
  for (std::uint64_t seed = 0; seed < rounds(6); ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    Sentence<Rational> sentence = sentence_of(text);
    for (const char* name : {"R", "S", "T"}) {
      sentence.weigh({name, 2}, number(dice.one_of<std::string>({"1/16", "1/2", "3"})), 1);
    }
    for (const char* name : {"C", "D"}) {
      sentence.weigh({name, 1}, number(dice.one_of<std::string>({"1e20", "1e-20", "5/3"})), 1);
    }
    const detail::ExtraWeight extra{.marked = seed % 2 == 0 ? "" : "P"};
    const Routed exact = by_routes(sentence, 40, {}, extra);
    const auto ball = by_routes(convert(sentence, Ball(Rational(1), 100)), 40, {}, extra);
    REQUIRE_THAT(exact.routes, mentions("conditioned on"));
    REQUIRE_THAT(ball.routes, mentions("conditioned on"));
    REQUIRE(has_coefficients_of(ball.answer, exact.answer));
    for (const auto& term : ball.answer.terms()) REQUIRE(term.coefficient.accuracy() >= 60);
  }
}

}  // namespace
}  // namespace liftcount::test

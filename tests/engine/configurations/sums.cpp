// The walk, the groups' totals and the bins, against the other routes and against exact counts.

#include <algorithm>
#include <barrier>
#include <cstddef>
#include <cstdint>
#include <future>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/engine/configurations/boxes.hpp>

#include "harness/by_routes.hpp"
#include "harness/catch.hpp"
#include "harness/comparisons.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

enum class Weights : std::uint8_t { mild, extreme, tied, with_zeros, with_signs };

/// The weight of kinds i and j as a pair. If `tied`, kinds 0 and 1 each prefer their own kind.
Rational weight_of_pair(Dice& dice, Weights weights, std::size_t i, std::size_t j) {
  if (weights == Weights::tied) return i == j && i < 2 ? number("9/8") : detail::ratio(16 - j, 16);
  if (weights == Weights::extreme) return number(dice.one_of<std::string>({"1000", "1/1024", "3"}));
  if (weights == Weights::with_zeros && i > 0 && dice.percent(40)) return 0;
  const Rational near_one = detail::ratio(29 + dice.below(7), 32);
  return weights == Weights::with_signs && dice.percent(30) ? -near_one : near_one;
}

Rational weight_of_kind(Dice& dice, Weights weights, std::size_t i) {
  if (weights == Weights::tied) return i == 0 ? number("1.000000000001") : Rational(1);
  if (weights == Weights::extreme) return number(dice.one_of<std::string>({"1e40", "1e-40", "1"}));
  const Rational moderate = detail::ratio(1 + dice.below(9), 3);
  return weights == Weights::with_signs && dice.percent(30) ? -moderate : moderate;
}

Predicate kind_predicate(std::size_t i) { return {"K" + std::to_string(i), 1}; }

/// Each element has one of the predicates K0, K1, ..., which the pair weights see. They do not see
/// U. Up to `most_named` elements have each of two sorts of evidence.
Sentence<Rational> block_model(Dice& dice, std::size_t kinds, Weights weights,
                               std::size_t most_named) {
  const Predicate unseen{"U", 1};
  std::vector<Predicate> alternatives;
  std::vector<std::pair<Predicate, Rational>> weighed{{unseen, weight_of_kind(dice, weights, 2)}};
  Formula formula = forall(x, !unseen(x) || !kind_predicate(kinds - 1)(x));
  for (std::size_t j = 0; j < kinds; ++j) {
    alternatives.push_back(kind_predicate(j));
    weighed.emplace_back(kind_predicate(j), weight_of_kind(dice, weights, j));
    for (std::size_t i = 0; i <= j; ++i) {
      const Predicate pair{fmt::format("W{}{}", i, j), 2};
      const Formula has_kinds = kind_predicate(i)(x) && kind_predicate(j)(y);
      formula = formula && forall(x, y, iff(pair(x, y), has_kinds));
      weighed.emplace_back(pair, weight_of_pair(dice, weights, i, j));
    }
  }
  for (const char* sort : {"a", "b"}) {
    const Predicate known = dice.percent(30) ? unseen : kind_predicate(dice.below(kinds));
    const bool holds = dice.percent(30);
    for (std::size_t e = dice.below(most_named + 1); e > 0; --e) {
      const std::string name = sort + std::to_string(e);
      formula = formula && (holds ? known(name) : !known(name));
    }
  }
  Sentence<Rational> sentence(formula && exactly_one(alternatives));
  for (const auto& [predicate, weight] : weighed) sentence.weigh(predicate, weight, 1);
  return sentence;
}

/// The names that leave only this route, for a sentence without axioms.
RouteNames all_but(std::string_view route) {
  RouteNames names{"joins",      "walk",          "group totals", "closed form", "witness DP",
                   "element DP", "degree filter", "conditioning", "cases",       "complement"};
  std::erase(names, route);
  return names;
}

/// None if the routes that are left do not apply, or are dear.
template <detail::Native T>
std::optional<RoutedIn<T>> if_quick(const Sentence<T>& sentence, std::size_t n,
                                    const RouteNames& without, const std::string& marked) {
  try {
    return by_routes(sentence, n, without, {.marked = marked}, {.threads = 1, .time_limit = 0.04});
  } catch (const LimitExceeded&) {
    return std::nullopt;
  }
}

/// Whether each coefficient's ball holds the exact one, and has these good bits unless that is 0.
bool holds_coefficients(const Polynomial<Ball>& balls, const Polynomial<Rational>& exact,
                        std::optional<std::int64_t> bits = {}) {
  for (std::int64_t k = std::max(balls.degree(v), exact.degree(v)); k >= 0; --k) {
    const Ball ball = balls.coefficient(v, k).constant();
    const Rational value = exact.coefficient(v, k).constant();
    if (!ball.contains(value) || (bits && value != 0 && ball.accuracy() < *bits)) return false;
  }
  return true;
}

bool says(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

TEST_CASE("sums over configurations agree with the other routes", "[configurations]") {
  const std::vector<std::string> marks{"", "K0", "U", "E"};
  const Predicate unseen{"U", 1};
  Comparisons compared;
  for (std::uint64_t seed = 0; seed < rounds(180); ++seed) {
    Dice dice(seed);
    const bool has_witnesses = seed % 3 == 0;
    const std::string& marked = marks[seed % 4];
    const std::size_t n = 4 + dice.below(4);
    const std::size_t constraints = dice.below(3);
    Sentence<Rational> sentence =
        block_model(dice, 2 + dice.below(2), static_cast<Weights>(seed % 5), 2) &&
        forall(x, y, implies(edge()(x, y), kind_predicate(0)(x) || kind_predicate(1)(y)));
    if (has_witnesses) {
      const Formula witness = Predicate{"F", 2}(x, y) && !kind_predicate(1)(y);
      sentence = sentence && forall(x, exists(at_most(1 + dice.below(2)), y, witness));
    }
    for (std::size_t c = 0; c < constraints; ++c) {
      const LinearForm form = dice.one_of<LinearForm>(
          {cardinality(kind_predicate(c)), cardinality(unseen), cardinality(edge()),
           cardinality(kind_predicate(1)) + Rational(-2) * cardinality(unseen)});
      const auto bound = dice.one_of<Bound>({1, 2, 3});
      sentence = sentence &&
                 dice.one_of<Formula>({form == bound, form != bound, form <= bound, form > bound});
    }
    const auto expected =
        if_quick(sentence, n, {"walk", "group totals", "bins", "conditioning"}, marked);
    if (!expected) continue;
    const Modular unit(1, 1'000'003);
    for (std::uint64_t draw = 0; draw < 4; ++draw) {
      const std::string route = has_witnesses ? "closed form" : draw < 2 ? "walk" : "group totals";
      INFO("seed " << seed << ", draw " << draw << ", " << route);
      const RouteSeed route_seed(4 * seed + draw);
      const auto exact = if_quick(sentence, n, all_but(route), marked);
      if (!exact) continue;
      REQUIRE(exact->answer == expected->answer);
      if (expected->answer.terms().empty()) continue;
      std::vector<std::string> kinds{route};
      if (says(exact->routes, "held in bins")) {
        kinds = {route + " with bins", "bins of " + marked, fmt::format("{} held", constraints)};
      }
      for (const std::string& kind : kinds) compared.check(kind, exact->answer == expected->answer);
      if (const auto residue = if_quick(convert(sentence, unit), n, all_but(route), marked)) {
        compared.check("residue", residue->answer == detail::lowered(expected->answer, unit));
      }
      const Ball one(Rational(1), draw % 2 == 0 ? 100 : 200);
      if (const auto ball = if_quick(convert(sentence, one), n, all_but(route), marked)) {
        compared.check("ball", holds_coefficients(ball->answer, expected->answer));
      }
    }
  }
  compared.require({"residue", "ball"}, rounds(200));
  compared.require(
      {"walk", "group totals", "walk with bins", "group totals with bins", "closed form with bins",
       "bins of ", "bins of K0", "bins of U", "bins of E", "0 held", "1 held", "2 held"},
      rounds(10));
}

TEST_CASE("rounded sums hold the exact value, and are accurate", "[configurations]") {
  const std::vector<std::string> marks{"", "K0", "", "U"};
  Comparisons compared;
  for (std::uint64_t seed = 0; seed < rounds(40); ++seed) {
    Dice dice(seed);
    const auto weights = static_cast<Weights>(seed % 5);
    const std::string& marked = marks[seed % 4];
    const std::size_t kinds = seed % 3 == 0 ? 4 : 3;
    const bool is_dear = kinds == 4 || weights == Weights::extreme || !marked.empty();
    const std::size_t n = 40 + dice.below(is_dear ? 8 : 111);
    Sentence<Rational> sentence = block_model(dice, kinds, weights, kinds == 4 ? 1 : 2);
    const bool is_constrained = seed % 8 == 2;  // It cuts off the largest terms.
    if (is_constrained) sentence = sentence && cardinality(kind_predicate(1)) <= Bound(7);
    const auto exact = if_quick(sentence, n, {}, marked);
    if (!exact || exact->answer.terms().empty()) continue;
    // The walk runs by cost, and under route seeds, which can make its boxes tiny.
    for (std::uint64_t draw = 0; draw < 8; ++draw) {
      const std::string route = draw < 2 ? "group totals" : "walk";
      INFO("seed " << seed << ", draw " << draw << ", " << route);
      std::optional<RouteSeed> route_seed;
      if (draw >= 4) route_seed.emplace(8 * seed + draw);
      const std::int64_t precision = draw % 2 == 0 ? 100 : 200;
      const Ball one(Rational(1), static_cast<std::size_t>(precision));
      const auto ball = if_quick(convert(sentence, one), n, all_but(route), marked);
      if (!ball) continue;
      compared.check(fmt::format("weights {}", seed % 5),
                     holds_coefficients(ball->answer, exact->answer));
      const bool interpolates = (is_constrained || !marked.empty()) && !says(ball->routes, "bins");
      if (interpolates || weights >= Weights::with_zeros) continue;
      compared.check(route + (says(ball->routes, "two-word") ? " in two words" : " in balls"),
                     holds_coefficients(ball->answer, exact->answer, precision - 35));
    }
  }
  compared.require({"weights 0", "weights 1", "weights 2", "weights 3", "weights 4"}, rounds(10));
  compared.require({"walk in two words", "walk in balls"}, rounds(15));
  compared.require({"group totals in two words", "group totals in balls"}, rounds(4));
}

/// The exact terms of a walk over one split, inside a cover and outside it.
struct CoveredTerms {
  const detail::WalkPlan* plan;
  const detail::WeightPool* pool;
  const detail::Cover* cover;
  Rational inside = 0;
  Rational outside = 0;
  double terms_inside = 0;

  /// Goes through the counts on the axes after those in `counts`. `left` is for the bases.
  void add(const std::vector<std::size_t>& counts, detail::Split left) {
    if (counts.size() == plan->axes.size()) return add_term(counts, left);
    std::size_t& room = left[plan->axes[counts.size()].share];
    std::vector<std::size_t> more = counts;
    for (more.push_back(0); room > 0; ++more.back(), --room) add(more, left);
    add(more, left);
  }

  void add_term(const std::vector<std::size_t>& counts, const detail::Split& left) {
    std::vector<std::pair<detail::Cell, std::size_t>> cells;
    cells.reserve(counts.size() + left.size());
    for (std::size_t i = 0; i < counts.size(); ++i)
      cells.emplace_back(plan->axes[i].cell, counts[i]);
    for (std::size_t g = 0; g < left.size(); ++g) cells.emplace_back(plan->shares[g].base, left[g]);
    Rational term = 1;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const auto [cell, c] = cells[i];
      term *= detail::rational_power((*pool)[cell.weight].constant(), c) / detail::factorial(c);
      for (std::size_t j = 0; j <= i; ++j) {
        const detail::WeightId pair = plan->binning.graph.pairs(cell.kind, cells[j].first.kind);
        term *= detail::rational_power((*pool)[pair].constant(),
                                       i == j ? detail::pairs_among(c) : c * cells[j].second);
      }
    }
    const auto has_it = [&](const detail::Box& box) {
      return std::equal(box.begin(), box.end(), counts.begin(), [](auto range, std::size_t c) {
        return range.low <= c && c <= range.low + range.width;
      });
    };
    const bool is_inside = std::any_of(cover->boxes.begin(), cover->boxes.end(), has_it);
    (is_inside ? inside : outside) += abs(term);
    terms_inside += is_inside ? 1 : 0;
  }
};

TEST_CASE("a cover bounds the terms that it drops", "[configurations]") {
  using Words = detail::TwoWordRing;
  Comparisons compared;
  for (std::uint64_t seed = 0; seed < rounds(200); ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    const auto weights = static_cast<Weights>(seed % 5);
    const std::size_t kinds = 2 + dice.below(3);
    detail::WeightPool pool;
    detail::CellGraph graph{.sizes = {}, .pairs = {kinds, detail::WeightPool::one}};
    for (std::size_t j = 0; j < kinds; ++j) {
      for (std::size_t i = 0; i <= j; ++i) {
        const Rational r =
            detail::rational_power(weight_of_pair(dice, weights, i, j), 1 + seed % 3);
        graph.pairs(i, j) = graph.pairs(j, i) = pool.intern(detail::Weight(r));
      }
    }
    const std::size_t large = kinds == 2 ? 30 : kinds == 3 ? 12 : 7;
    for (const std::size_t size : {dice.below(3), large}) {
      detail::Group& group = graph.groups.emplace_back(detail::Group{size, {}});
      for (std::size_t i = size == large ? 0 : kinds - 2; i < kinds; ++i) {
        group.cells.push_back({i, pool.intern(detail::Weight(weight_of_kind(dice, weights, i)))});
      }
      graph.sizes.first = graph.sizes.last += size;
    }
    const auto plan = detail::plan_walk(detail::BinningPlanner::plan(graph, pool, {}));
    if (!plan) continue;
    const detail::Arithmetic<Words> numbers({}, graph.sizes.last, {});
    const auto value_of = [&](detail::WeightId id) {
      return Words::from(abs(pool[id].constant()));
    };
    const detail::CoverFinder finder(*plan, numbers, value_of);
    const detail::Split split = plan->needed_splits().at(0);
    const detail::CoverGoal goal{dice.below(4), dice.one_of<std::size_t>({8, 1000}),
                                 dice.one_of<double>({1, 2, 9})};
    const detail::Cover cover = finder.cover(split, goal, 1);
    CoveredTerms exact{&*plan, &pool, &cover};
    exact.add({}, split);

    const Rational dropped =
        detail::ball_of({cover.dropped.mantissa(), cover.dropped.exponent(), {}, 0})
            .interval()
            .first;
    compared.check(exact.outside > 0 ? "some dropped" : "none dropped", exact.outside <= dropped);
    REQUIRE(dropped <= 2 * exact.inside);
    REQUIRE(cover.terms == exact.terms_inside);
    detail::TwoWords sum;
    for (const detail::Box& box : cover.boxes) {
      sum = Words::add(sum, finder.walk().sum(split, finder.walk().start_of(split), box));
    }
    REQUIRE(Words::to_ball(sum, 128).contains(exact.inside));
  }
  compared.require({"some dropped"}, rounds(70));
}

/// A thread that stands in for a process, and notes the length of the last message that it sent.
struct Teammate : Executor {
  std::vector<Words>* board = nullptr;
  std::barrier<>* meeting = nullptr;
  std::size_t place = 0;
  std::size_t sent = 0;

  [[nodiscard]] std::size_t processes() const override { return board->size(); }
  [[nodiscard]] std::size_t rank() const override { return place; }
  std::vector<Words> exchange(Words own) override {
    sent = own.size();
    (*board)[place] = std::move(own);
    meeting->arrive_and_wait();
    std::vector<Words> all = *board;
    meeting->arrive_and_wait();
    return all;
  }
};

TEST_CASE("processes share a rounded walk, and get the bits of one process", "[configurations]") {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    INFO("seed " << seed);
    Dice dice(seed);
    // A distribution shares its splits, and a count shares its boxes.
    const detail::ExtraWeight extra{.marked = seed % 2 == 0 ? "K0" : ""};
    const Sentence<Ball> sentence =
        convert(block_model(dice, 4, Weights::mild, 0), Ball(Rational(1), seed < 2 ? 100 : 200));
    const auto ends_by = [&](const Options& options) {
      std::vector<std::pair<Rational, Rational>> ends;
      const RoutedIn<Ball> routed = by_routes(sentence, 70, all_but("walk"), extra, options);
      for (const auto& term : routed.answer.terms()) ends.push_back(term.coefficient.interval());
      return ends;
    };
    const auto alone = ends_by({.threads = 1});
    std::vector<std::size_t> sent;
    for (const std::size_t processes : {2U, 3U}) {
      std::vector<Executor::Words> board(processes);
      std::barrier<> meeting(static_cast<std::ptrdiff_t>(processes));
      std::vector<Teammate> team(processes);
      std::vector<std::future<bool>> agrees(processes);
      for (std::size_t rank = 0; rank < processes; ++rank) {
        team[rank].board = &board;
        team[rank].meeting = &meeting;
        team[rank].place = rank;
        agrees[rank] = std::async(std::launch::async, [&, rank] {
          return ends_by({.threads = rank + 1, .executor = &team[rank]}) == alone;
        });
      }
      for (std::future<bool>& result : agrees) CHECK(result.get());
      sent.push_back(team.back().sent);
    }
    // The last process sends only its own results, which are fewer in a larger team.
    REQUIRE((0 < sent[1] && sent[1] < sent[0]));
  }
}

}  // namespace
}  // namespace liftcount::test

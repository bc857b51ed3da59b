// Identities between the answers for one random sentence, at sizes past brute force.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "harness/catch.hpp"
#include "harness/defined_axioms.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

/// A sentence over E and P. Each identity throws LimitExceeded if one of its counts is dear.
struct Subject {
  Sentence<Rational> sentence;
  bool has_axiom;
  std::size_t n;
  Dice* dice;
  Options fast = {.threads = 1, .time_limit = 0.02};
  Options paper = {.engine = Engine::paper, .threads = 1, .time_limit = 0.05};

  [[nodiscard]] Rational count(const Formula& more = {}) const {
    return wfomc(sentence && more, n, fast);
  }

  [[nodiscard]] Predicate predicate() const {
    return dice->percent(50) ? edge() : Predicate{"P", 1};
  }

  [[nodiscard]] Formula query() const {
    const Formula arcs =
        exists(dice->one_of<Counts>({at_least(1), exactly(1), congruent(0, 2)}), y, edge()(x, y));
    const Formula marked = Predicate{"P", 1}(x);
    return exists(dice->one_of<Counts>({exactly(0), at_most(2), congruent(1, 3)}), x,
                  dice->one_of<Formula>({arcs, marked, iff(marked, arcs)}));
  }

  void complement() const {
    const Formula asked = query();
    const Rational sum = count(asked) + count(!asked);
    const Rational all = count();
    REQUIRE(sum == all);
  }

  void trichotomy() const {
    const LinearForm left = cardinality(edge()) - Rational(2) * cardinality({"P", 1});
    const Rational sum = count(left < n) + count(left == n) + count(left > n);
    const Rational all = count();
    REQUIRE(sum == all);
  }

  void weak_components() const {
    std::map<std::size_t, Rational> by_axiom;
    for (std::size_t k = 1; k <= n; ++k) by_axiom[k] = count(weakly_connected(edge(), k));
    std::erase_if(by_axiom, [](const auto& entry) { return entry.second == 0; });
    const std::map<std::size_t, Rational> at_once =
        distribution(sentence, n, components(edge()), fast);
    REQUIRE(by_axiom == at_once);
  }

  void strong_components() const {
    Rational rest = count();
    for (std::size_t k = 1; k <= n; ++k) rest -= count(strongly_connected(edge(), k));
    REQUIRE(rest == 0);
  }

  void true_atoms_add_up() const {
    const Predicate of = predicate();
    std::map<std::size_t, Rational> weights = distribution(sentence, n, true_atoms(of), fast);
    Rational rest = count();
    for (const auto& entry : weights) rest -= entry.second;
    const std::size_t k = weights.empty() ? 1 : weights.rbegin()->first;
    const Rational constrained = count(cardinality(of) == k);
    REQUIRE(rest == 0);
    REQUIRE(weights[k] == constrained);
  }

  void range() const {
    std::map<std::size_t, Rational> counts;
    wfomc_range(
        sentence, 2, n, [&](std::size_t m, const Rational& value) { counts[m] = value; }, fast);
    const std::size_t m = 2 + dice->below(n - 1);
    const Rational alone = wfomc(sentence, m, fast);
    REQUIRE(counts[m] == alone);
  }

  void residue_and_digits() const {
    const Rational exact = count();
    const Modular one(1, dice->one_of<Integer>({2, 35, 41, 1000003, (Integer(1) << 64) + 13}));
    const Modular residue = wfomc(convert(sentence, one), n, fast);
    const Decimal rounded = wfomc(MarkovNetwork(sentence), n, 12, fast);
    REQUIRE(residue == Modular(exact, one.modulus()));
    REQUIRE(rounded == to_decimal(exact, 12));
  }

  /// One of the four polynomials that the sentence's axioms allow.
  [[nodiscard]] decltype(&ewcp<Rational>) polynomial() const {
    return has_axiom ? ewcp<Rational>
                     : dice->one_of<decltype(&ewcp<Rational>)>(
                           {ewcp<Rational>, nscp<Rational>, sscp<Rational>});
  }

  void point() const {
    const auto kind = polynomial();
    const Point at{{dice->percent(50) ? u : v, dice->one_of<Rational>({0, -1, -2, number("5/3")})}};
    const Polynomial<Rational> whole = kind(sentence, n, edge(), {}, fast);
    const Polynomial<Rational> line = kind(sentence, n, edge(), at, fast);
    REQUIRE(line == put_in(whole, at));
  }

  void paper_engine() const {
    const auto agree = [&](const auto& ask) {
      const auto by_paper = ask(paper);
      const auto by_series = ask(fast);
      REQUIRE(by_paper == by_series);
    };
    const Statistic statistic = dice->percent(30) ? components(edge()) : true_atoms(predicate());
    const auto kind = polynomial();
    const Formula asked = query();
    switch (dice->below(5)) {
      case 0:
        return agree([&](const Options& options) { return wfomc(sentence, n, options); });
      case 1:
        return agree(
            [&](const Options& options) { return kind(sentence, n, edge(), {}, options); });
      case 2:
        if (count() == 0)
          return agree(
              [&](const Options& options) { return wcp(sentence, n, edge(), {}, options); });
        return agree(
            [&](const Options& options) { return probability(sentence, n, asked, options); });
      default:
        return agree(
            [&](const Options& options) { return distribution(sentence, n, statistic, options); });
    }
  }
};

TEST_CASE("answers for one sentence satisfy their identities", "[identities]") {
  using Identity = void (Subject::*)() const;
  const std::vector<Identity> identities{&Subject::complement,         &Subject::trichotomy,
                                         &Subject::weak_components,    &Subject::strong_components,
                                         &Subject::true_atoms_add_up,  &Subject::range,
                                         &Subject::residue_and_digits, &Subject::point,
                                         &Subject::paper_engine,       &Subject::paper_engine};
  const std::vector<Defined> axioms = definitions();
  std::vector<std::size_t> compared(identities.size(), 0);
  for (std::uint64_t seed = 0; seed < rounds(200); ++seed) {
    Dice dice(seed);
    const Formula marked = Predicate{"P", 1}(x);
    Subject subject{random_problem(seed, {.counting = seed % 3 == 0,
                                          .constants = seed % 7 == 0,
                                          .fractions = false,
                                          .most_atoms = 0})
                            .sentence &&
                        forall(x, marked || !marked),
                    dice.percent(60), 0, &dice};
    if (subject.has_axiom) subject.sentence = subject.sentence && dice.one_of(axioms).formula();
    const std::size_t which = seed % identities.size();
    std::optional<RouteSeed> route_seed;
    if (dice.percent(50)) route_seed.emplace(seed);
    for (const std::size_t n : {13U, 8U, 5U}) {
      INFO("seed " << seed << ", identity " << which << ", n = " << n);
      subject.n = n;
      try {
        (subject.*identities[which])();
        ++compared[which];
        break;
      } catch (const LimitExceeded&) {
        continue;
      } catch (const Unsupported& error) {
        REQUIRE_THAT(error.what(), mentions("the paper's engine has no reduction"));
      }
    }
  }
  for (const std::size_t times : compared) REQUIRE(times >= rounds(10));
}

TEST_CASE("the paper's engine gives the polynomials of graphs, and rounded values",
          "[identities]") {
  const Options paper{.engine = Engine::paper};
  const Sentence<Rational> cones = sentence_of(
      R"(\forall X: (\forall Y: (E(X,Y) <-> X != Y & (P(X) | P(Y)))) & \exists_{>=2} X: (P(X)))");
  const Polynomial<Rational> mean = tutte(cones, 5, edge());
  REQUIRE(tutte(cones, 5, edge(), {}, paper) == mean);
  Rational subsets = 0;  // T(2, 2) is 2 to the number of edges.
  for (const auto& [atoms, share] : normalized_distribution(cones, 5, true_atoms(edge()))) {
    subsets += share * detail::integer_power(2, atoms / 2);
  }
  REQUIRE(mean.at(x, 2).at(y, 2) == subsets);
  REQUIRE(strict_chromatic(cones, 4, edge(), {}, paper) == strict_chromatic(cones, 4, edge()));
  REQUIRE(nonstrict_chromatic(cones, 4, edge(), {}, paper) ==
          nonstrict_chromatic(cones, 4, edge()));
  const Graph graph = complete_multipartite({1, 2, 3});
  using OfGraph = Polynomial<Rational> (*)(const Graph&, const Point&, const Options&);
  for (const OfGraph kind : std::vector<OfGraph>{tutte, chromatic, flow, reliability,
                                                 strict_chromatic, nonstrict_chromatic}) {
    REQUIRE(kind(graph, {}, paper) == kind(graph, {}, {}));
  }
  MarkovNetwork network{Sentence<Rational>(acyclic(edge()))};
  network.add_soft(number("0.7"), edge()(x, y));
  REQUIRE(distribution(network, 4, true_atoms(edge()), 12, paper) ==
          distribution(network, 4, true_atoms(edge()), 12));
  REQUIRE(distribution(Sentence<Rational>(connected(edge())), 3, true_atoms(edge()), paper) ==
          std::map<std::size_t, Rational>{{4, 3}, {6, 1}});
}

}  // namespace
}  // namespace liftcount::test

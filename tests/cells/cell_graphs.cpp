// A cell graph's defining sum equals brute force, and the rewritings of a graph keep that sum.

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/cells/enumeration.hpp>
#include <liftcount/cells/markers.hpp>
#include <liftcount/logic/normalizer.hpp>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

using detail::Cell;
using detail::CellGraph;
using detail::Weight;
using detail::WeightId;
using detail::WeightPool;

/// The sum over all ways to give cells to the elements that follow those with the `chosen` kinds.
Weight sum_over_cells(const CellGraph& graph, const WeightPool& pool,
                      const std::vector<std::size_t>& group_of, std::vector<std::size_t>& chosen) {
  if (chosen.size() == group_of.size()) return 1;
  Weight sum;
  for (const Cell& cell : graph.groups[group_of[chosen.size()]].cells) {
    Weight term = pool[cell.weight];
    for (const std::size_t earlier : chosen) term = term * pool[graph.pairs(earlier, cell.kind)];
    chosen.push_back(cell.kind);
    sum = sum + term * sum_over_cells(graph, pool, group_of, chosen);
    chosen.pop_back();
  }
  return sum;
}

/// The count on n elements, by the formula at the top of cell_graph.hpp.
Weight defining_sum(const CellGraph& graph, const WeightPool& pool, std::size_t n) {
  std::vector<std::size_t> group_of;
  for (std::size_t g = 0; g < graph.groups.size(); ++g) {
    group_of.insert(group_of.end(), graph.group_size(g, n), g);
  }
  std::vector<std::size_t> chosen;
  Weight sum = sum_over_cells(graph, pool, group_of, chosen);
  for (const auto& [weight, times] : graph.factors) {
    for (std::size_t k = 0; k < times; ++k) sum = sum * pool[weight];
  }
  return sum;
}

Formula random_body(Dice& dice, int depth) {
  const Predicate unary{"P", 1};
  const Predicate e = edge();
  if (depth == 0) {
    const auto atom = dice.one_of<Formula>(
        {unary(x), unary(y), e(x, y), e(y, x), e(x, x), equal(x, y), Predicate{"Z", 0}()});
    return dice.percent(50) ? atom : !atom;
  }
  const Formula a = random_body(dice, depth - 1);
  const Formula b = random_body(dice, depth - 1);
  return dice.one_of<Formula>({a || b, a || b, a && b, iff(a, b)});
}

/// A universal sentence, sometimes with unary evidence.
Sentence<Rational> random_universal_sentence(Dice& dice) {
  Formula formula = forall(x, y, random_body(dice, 2));
  if (dice.percent(40)) formula = formula && Predicate{"P", 1}("a");
  if (dice.percent(40)) formula = formula && !edge()("b", "b");
  Sentence<Rational> sentence(formula);
  const detail::Vocabulary vocabulary(formula);
  for (const auto& [name, arity] : vocabulary.arities()) {
    const int if_true = dice.one_of<int>({1, 2, 3, -1, 0});
    sentence.weigh({name, arity}, if_true, dice.one_of<int>({1, 1, 5, -2}));
  }
  return sentence;
}

/// The product over the sentence's parts of the sum over their cell graphs.
Weight count_by_cell_graphs(const Sentence<Rational>& sentence, std::size_t n) {
  detail::NormalForm form = detail::normal_form(sentence.formula(), n, {});
  detail::PredicateWeights weights;
  for (const auto& [name, pair] : sentence.weights()) {
    weights.given[form.numbers.at(name)] = {Weight(pair.first), Weight(pair.second)};
  }
  WeightPool pool;
  Weight product = 1;
  for (const detail::IndependentPart& part : detail::independent_parts(form, {})) {
    detail::CellFinder finder(form, part, weights, pool, {n, n});
    Weight sum;
    for (const CellGraph& graph : finder.graphs()) sum = sum + defining_sum(graph, pool, n);
    product = product * sum;
  }
  return product;
}

/// A graph in which kinds are often alike, cells often cancel and groups are sometimes empty. Its
/// weights are small multiples of powers of symbol::kept, with exponents in steps of `stride`.
CellGraph random_graph(Dice& dice, WeightPool& pool, std::int64_t stride) {
  const auto weight = [&] {
    const Monomial power(detail::symbol::kept, stride * dice.one_of<std::int64_t>({0, 0, 1, -1}));
    return pool.intern(Weight(power, Rational(dice.one_of<int>({1, 1, -1, 2, 0}))));
  };
  constexpr std::size_t kinds = 4;
  detail::Matrix<WeightId> rows(kinds, WeightPool::zero);
  for (std::size_t i = 0; i < kinds; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      rows(i, j) = weight();
      rows(j, i) = rows(i, j);
    }
  }
  std::vector<std::size_t> row_of(kinds);
  for (std::size_t& row : row_of) row = dice.below(kinds);

  CellGraph graph{{}};
  graph.pairs = rows.select(row_of);
  graph.labels.resize(kinds);
  graph.groups.resize(1 + dice.below(3));
  for (detail::Group& group : graph.groups) {
    group.size = dice.below(3);
    graph.sizes.last += group.size;
    group.cells.resize(1 + dice.below(3));
    for (Cell& cell : group.cells) cell = {dice.below(kinds), weight()};
  }
  graph.sizes.first = graph.sizes.last - dice.below(graph.groups.back().size + 1);
  graph.factors.emplace_back(weight(), 2);
  return graph;
}

TEST_CASE("The cell graphs of a universal sentence count its models", "[cells]") {
  for (std::size_t seed = 0; seed < rounds(200); ++seed) {
    Dice dice(seed);
    const Sentence<Rational> sentence = random_universal_sentence(dice);
    const std::size_t n = 2 + dice.below(2);
    CAPTURE(seed, n);
    CHECK(count_by_cell_graphs(sentence, n) == Weight(BruteForce(sentence, n).count()));
  }
}

TEST_CASE("Simplifying a cell graph keeps its count at every size", "[cells]") {
  for (std::size_t seed = 0; seed < rounds(400); ++seed) {
    Dice dice(seed);
    WeightPool pool;
    const CellGraph graph = random_graph(dice, pool, dice.percent(50) ? 0 : 1);
    CellGraph simplified = graph;
    const bool may_have_models = detail::simplify(simplified, pool);
    for (std::size_t n = graph.sizes.first; n <= graph.sizes.last; ++n) {
      CAPTURE(seed, n);
      const Weight count = may_have_models ? defining_sum(simplified, pool, n) : Weight();
      CHECK(count == defining_sum(graph, pool, n));
    }
  }
}

TEST_CASE("A marker's offset and stride restore the count's exponents", "[cells]") {
  constexpr Variable z = detail::symbol::kept;
  for (std::size_t seed = 0; seed < rounds(400); ++seed) {
    Dice dice(seed);
    WeightPool pool;
    const CellGraph graph = random_graph(dice, pool, dice.one_of<std::int64_t>({1, 3}));
    CellGraph lowered = graph;
    const detail::Marker marker = detail::make_marker(lowered, pool, z, {}, {});
    const Weight count = defining_sum(lowered, pool, graph.sizes.last);
    CAPTURE(seed);
    Weight restored;
    for (const auto& [monomial, coefficient] : count.terms()) {
      const std::int64_t t = monomial.exponent(z);
      CHECK((0 <= t && std::cmp_less_equal(t, marker.degree)));
      restored = restored + Weight(Monomial(z, marker.offset + marker.stride * t), coefficient);
    }
    CHECK(restored == defining_sum(graph, pool, graph.sizes.last));
  }
}

}  // namespace
}  // namespace liftcount::test

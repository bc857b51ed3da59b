// A connected digraph of small width, by tables over the colours of a few vertices.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/graph/pieces.hpp>
#include <liftcount/graph/twins.hpp>
#include <liftcount/graph/variable_elimination.hpp>
#include <liftcount/graph/ways.hpp>
#include <liftcount/number/poly/interpolation.hpp>
#include <liftcount/plan/bounds.hpp>

namespace liftcount::detail {

inline bool is_acyclic(const Adjacency& arcs) {
  Vertices entering(arcs.size(), 0);
  for (const Vertices& heads : arcs) {
    for (const std::uint32_t v : heads) ++entering[v];
  }
  Vertices sorted;
  for (std::uint32_t v = 0; v < arcs.size(); ++v) {
    if (entering[v] == 0) sorted.push_back(v);
  }
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    for (const std::uint32_t v : arcs[sorted[i]]) {
      if (--entering[v] == 0) sorted.push_back(v);
    }
  }
  return sorted.size() == arcs.size();
}

/// The component as a graph of blocks, without parallel arcs.
inline Graph graph_of(const TwinComponent& component) {
  Graph graph;
  for (const std::size_t size : component.sizes) graph.add_block(size);
  for (const auto& entry : component.arcs) graph.join(entry.first.first, entry.first.second);
  return graph;
}

/// Evaluates a digraph's directed chromatic polynomial from its tables, as a polynomial in v = x -
/// 1 or at a given x.
struct ColouringEvaluator {
  ColourTables tables;
  std::size_t vertices;
  bool strict;
  /// By Stanley's reciprocity, an acyclic digraph's polynomial at -x is (-1)^n times the other
  /// kind's at x. So it is taken at -negatives..n-negatives, where the tables are smaller.
  std::size_t negatives;
  std::optional<Rational> colours;  // The given x.
  /// The given x, if it is so small a whole number that the polynomial is not needed.
  std::optional<std::size_t> few_colours;

  Elements<LaneRing> operator()(const Arithmetic<LaneRing>& numbers,
                                WeightValues<LaneRing>& /*weights*/) const {
    if (few_colours) return {tables.count(numbers, *few_colours, strict)};
    const LaneRing& ring = numbers.ring();
    Elements<LaneRing> values;
    for (std::size_t x = negatives; x > 0; --x) {
      const Lanes other = tables.count(numbers, x, !strict);
      values.push_back(vertices % 2 == 0 ? other : negate(ring, other));
    }
    for (std::size_t x = 0; x + negatives <= vertices; ++x)
      values.push_back(tables.count(numbers, x, strict));
    values = interpolate(numbers, std::move(values), 0, vertices + 1);
    values = taylor_shift(numbers, std::move(values), ring.from(colours.value_or(1) + negatives));
    if (colours) values.resize(1);
    return values;
  }
};

/// The bound and the cost of the evaluations. `cost` is that of the largest number of colours.
inline Workload colouring_workload(const ColouringEvaluator& evaluator, const ExtraWeight& extra,
                                   Cost cost) {
  const std::size_t n = evaluator.vertices;
  Workload work{.sizes = {n, n}, .reach = n};
  Magnitude bound = power(Magnitude(evaluator.few_colours.value_or(1)), n);
  if (!evaluator.few_colours) {
    const GraphRules rules{extra};
    work.width = rules.colour_powers(n);
    work.denominator = [rules](std::size_t size) { return common_denominator(rules, size, 0); };
    bound = extra_weight_bound(rules, n, 0);
    // The costs for fewer colours add up like an integral.
    cost = cost.times(static_cast<double>(n) / static_cast<double>(evaluator.tables.width() + 1)) +
           Cost{10 * static_cast<double>(n * n)};
  }
  work.bits = {std::max<std::int64_t>(bound.bits(), 1)};
  work.cost = cost + evaluation_overhead(n, work.outputs());
  return work;
}

/// The same answer as by_twins gives. The search for an order keeps well below `rival` seconds.
inline GraphChoice by_colours(const Graph& graph, const ExtraWeight& extra,
                              const Resources& resources, double rival) {
  constexpr std::size_t dense = 32;  // Arcs for each vertex.
  const std::size_t n = graph.vertices();
  std::size_t pairs = 0;
  for (const auto& entry : graph.joins()) pairs += pairs_of(graph, entry.first);
  if (pairs > dense * n) return abandoned_way();
  Adjacency arcs(n);
  const Adjacency around = neighbours_in(graph);
  for_each_edge(graph,
                [&](std::uint32_t u, std::uint32_t v, std::size_t /*count*/, bool both_ways) {
                  arcs[u].push_back(v);
                  if (both_ways) arcs[v].push_back(u);
                });
  const bool strict = extra.colouring == Colouring::strict;
  const bool acyclic = is_acyclic(arcs);
  if (strict && !acyclic)
    return ready_way({}, {[](const Resources& /*resources*/) { return Polynomial<Rational>(); }});

  const std::size_t negatives = acyclic ? n / 2 : 0;
  std::optional<std::size_t> few;
  if (const auto& x = extra.colours; x && bottom(*x) == 1 && *x >= 0 && *x <= n - negatives)
    few = top(*x).convert_to<std::size_t>();
  const std::size_t colours = few.value_or(n - negatives);
  Deadline deadline = planning_deadline(*resources.options);
  const auto backward = [&](Vertices order) {
    std::reverse(order.begin(), order.end());
    return ColourTables(arcs, order);
  };
  ColourTables tables = backward(tree_order(around, deadline));
  const double search = std::min({1.0, rival / 8, 1e-10 * tables.cost(colours).work});
  ColourTables swept =
      backward(narrow_order(around, {static_cast<double>(colours), 1, search}, deadline));
  if (Lottery(resources.route_seed, n).decide(swept.cost(colours).work < tables.cost(colours).work))
    tables = std::move(swept);

  const auto evaluator = std::make_shared<const ColouringEvaluator>(
      ColouringEvaluator{std::move(tables), n, strict, negatives, extra.colours, few});
  Workload work = colouring_workload(*evaluator, extra, evaluator->tables.cost(colours));
  work.estimate = graph_estimate(work, std::nullopt, resources);
  const auto run = [evaluator, work](const Resources& given) {
    return polynomial_from(exact_coefficients(work, WeightPool(), *evaluator, given),
                           [](std::int64_t k) { return Monomial(variables::v, k); });
  };
  return ready_way(work.estimate, {run, fmt::format("width {}", evaluator->tables.width())});
}

}  // namespace liftcount::detail

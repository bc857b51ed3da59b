// Plans the directed chromatic polynomial of a connected digraph by variable elimination. That
// polynomial counts the colourings in 1..x whose colours rise along every arc (strict), or never
// fall (non-strict). The result is a way to compute it, with its estimated cost.
//
// A strict colouring rises along every arc, so a digraph with a cycle has none. In all other cases
// the plan takes the cheaper of two elimination orders, and colouring_evaluator.hpp interpolates
// the polynomial from the counts of variable_elimination.hpp. Every order gives the same counts.
//
// Cost: for n vertices and tables over w vertices, O(n^(w+2)) operations for each prime, or
// O(n x^w) at a given small whole number x.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/graph/colouring_evaluator.hpp>
#include <liftcount/graph/edges.hpp>
#include <liftcount/graph/twins.hpp>
#include <liftcount/graph/variable_elimination.hpp>
#include <liftcount/graph/ways.hpp>

namespace liftcount::detail {

/// Sorts the vertices topologically (Kahn, 1962), which reaches them all unless there is a cycle.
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

/// For each vertex, the heads of the arcs that leave it.
inline Adjacency successors_in(const Graph& graph) {
  Adjacency arcs(graph.vertices());
  for_each_edge(graph,
                [&](std::uint32_t u, std::uint32_t v, std::size_t /*count*/, bool both_ways) {
                  arcs[u].push_back(v);
                  if (both_ways) arcs[v].push_back(u);
                });
  return arcs;
}

/// Whether the graph has so many arcs that planning an elimination is not worth the time.
inline bool is_too_dense_to_eliminate(const Graph& graph) {
  constexpr std::size_t most_arcs_per_vertex = 32;
  std::size_t pairs = 0;
  for (const auto& entry : graph.joins()) pairs += pairs_of(graph, entry.first);
  return pairs > most_arcs_per_vertex * graph.vertices();
}

/// The given x, if there is one and it is a whole number in 0..most_colours.
inline std::optional<std::size_t> whole_colours_up_to(const std::optional<Rational>& x,
                                                      std::size_t most_colours) {
  if (x && bottom(*x) == 1 && *x >= 0 && *x <= most_colours)
    return top(*x).convert_to<std::size_t>();
  return std::nullopt;
}

/// The cheaper of the eliminations along the reverses of `tree_order` and of `narrow_order`. The
/// search for the second order takes well below `rival` seconds.
inline VariableElimination cheapest_elimination(const Graph& graph, const Adjacency& arcs,
                                                std::size_t colours, const Resources& resources,
                                                double rival) {
  constexpr double search_seconds_per_work = 1e-10;
  const Adjacency neighbours = neighbours_in(graph);
  Deadline deadline = planning_deadline(*resources.options);
  const auto in_reverse = [&](Vertices order) {
    std::reverse(order.begin(), order.end());
    return VariableElimination(arcs, order);
  };
  VariableElimination along_tree = in_reverse(tree_order(neighbours, deadline));
  const double tree_work = along_tree.cost(colours).work;
  const double search_seconds = std::min({1.0, rival / 8, search_seconds_per_work * tree_work});
  VariableElimination along_path = in_reverse(
      narrow_order(neighbours, {static_cast<double>(colours), 1, search_seconds}, deadline));
  const bool path_is_cheaper = along_path.cost(colours).work < tree_work;
  if (Lottery(resources.route_seed, graph.vertices()).decide(path_is_cheaper)) return along_path;
  return along_tree;
}

/// The way that runs the evaluator modulo many primes. It counts in at most `colours` colours.
inline GraphChoice way_from_evaluator(const std::shared_ptr<const ColouringEvaluator>& evaluator,
                                      const ExtraWeight& extra, std::size_t colours,
                                      const Resources& resources) {
  Workload work = colouring_workload(*evaluator, extra, evaluator->elimination.cost(colours));
  work.estimate = graph_estimate(work, std::nullopt, resources);
  const auto run = [evaluator, work](const Resources& given) {
    return polynomial_from(exact_coefficients(work, WeightPool(), *evaluator, given),
                           [](std::int64_t k) { return Monomial(variables::v, k); });
  };
  return ready_way(work.estimate, {run, fmt::format("width {}", evaluator->elimination.width())});
}

/// The way to the polynomial in v = x - 1, or to its value at the given x, as `by_twins` also gives
/// it. `rival` is the time in seconds of the best other way.
inline GraphChoice by_variable_elimination(const Graph& graph, const ExtraWeight& extra,
                                           const Resources& resources, double rival) {
  if (is_too_dense_to_eliminate(graph)) return abandoned_way();
  const Adjacency arcs = successors_in(graph);
  const bool strict = extra.colouring == Colouring::strict;
  const bool acyclic = is_acyclic(arcs);
  if (strict && !acyclic)
    return ready_way({}, {[](const Resources& /*resources*/) { return Polynomial<Rational>(); }});

  const std::size_t n = graph.vertices();
  const std::size_t negatives = acyclic ? n / 2 : 0;
  const std::optional<std::size_t> direct_colours =
      whole_colours_up_to(extra.colours, n - negatives);
  const std::size_t colours = direct_colours.value_or(n - negatives);
  const auto evaluator = std::make_shared<const ColouringEvaluator>(
      ColouringEvaluator{cheapest_elimination(graph, arcs, colours, resources, rival), n, strict,
                         negatives, extra.colours, direct_colours});
  return way_from_evaluator(evaluator, extra, colours, resources);
}

}  // namespace liftcount::detail

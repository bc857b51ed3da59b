// A connected digraph of small width, by tables over the colours of a few vertices.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>

#include <liftcount/graph/pieces.hpp>
#include <liftcount/graph/twins.hpp>
#include <liftcount/graph/ways.hpp>
#include <liftcount/plan/routes/colour_tables.hpp>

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

/// The same answer as by_twins gives. The search for an order keeps well below `rival` seconds.
inline Way by_colours(const Graph& graph, const ExtraWeight& extra, const Resources& resources,
                      double rival) {
  constexpr std::size_t dense = 32;  // Arcs for each vertex.
  const std::size_t n = graph.vertices();
  std::size_t pairs = 0;
  for (const auto& entry : graph.joins()) pairs += pairs_of(graph, entry.first);
  if (pairs > dense * n) return {};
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
    return {{}, [](const Resources& /*resources*/) { return Polynomial<Rational>(); }};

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

  const std::size_t width = tables.width();
  Cost cost = tables.cost(colours);
  Plan plan{.rules = {}, .graph = {.sizes = {n, n}}, .component_weight = WeightPool::one};
  if (!few) {  // The costs for fewer colours add up like an integral.
    cost = cost.times(static_cast<double>(n) / static_cast<double>(width + 1)) +
           Cost{10 * static_cast<double>(n * n)};
    plan.rules.extra = extra;
  }
  set_bits(plan, {few ? power(Magnitude(colours), n) : Magnitude(1)});
  Way way = exact_way(lone_plan(
      routed(std::move(plan), ColourTablesRoute{std::move(tables), strict, negatives, few},
             ColourTablesRoute::name, cost),
      std::make_shared<WeightPool>(), {}, resources));
  way.cause = fmt::format("width {}", width);
  return way;
}

}  // namespace liftcount::detail

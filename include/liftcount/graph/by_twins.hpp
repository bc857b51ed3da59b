// A connected graph as a cell graph of its twin classes, counted by the same routes as any other.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include <liftcount/graph/twins.hpp>
#include <liftcount/graph/ways.hpp>
#include <liftcount/plan/analysis.hpp>

namespace liftcount::detail {

/// The weight of a pair with so many arcs from its first vertex, and from its second.
using PairOfArcs = std::function<Weight(std::int64_t, std::int64_t)>;

inline Weight exactly_these_arcs(std::int64_t forth, std::int64_t back) {
  return {Monomial(symbol::forth, forth) * Monomial(symbol::back, back), 1};
}

inline CellGraph cell_graph_of(const TwinComponent& component, const PairOfArcs& pair,
                               WeightPool& pool) {
  const std::size_t classes = component.sizes.size();
  const auto arcs = [&](std::size_t a, std::size_t b) {
    const auto entry = component.arcs.find({a, b});
    return entry == component.arcs.end() ? 0 : saturated(entry->second);
  };
  CellGraph graph{.sizes = {}, .pairs = {classes, WeightPool::zero}};
  for (std::size_t a = 0; a < classes; ++a) {
    graph.sizes.first = graph.sizes.last += component.sizes[a];
    graph.groups.push_back({component.sizes[a], {{a, WeightPool::one}}});
    graph.labels.push_back(fmt::format("class {}", a));
    for (std::size_t b = 0; b < classes; ++b) {
      graph.pairs(a, b) = pool.intern(pair(arcs(a, b), arcs(b, a)));
    }
  }
  merge_groups(graph, pool);
  return graph;
}

/// The extra weight of one component. If its table of configurations is out of all reach, it is not
/// planned. Only its number of spanning trees needs no such table.
inline GraphChoice by_twins(const TwinComponent& component, const ExtraWeight& extra,
                            const Resources& resources,
                            const PairOfArcs& pair = exactly_these_arcs) {
  constexpr std::size_t many = 4;
  constexpr std::size_t most_for_tables = 48;
  constexpr std::size_t most_for_trees = 512;
  GraphRules rules{extra};
  rules.extra.one_graph = true;
  restrict_subgraphs(rules);
  const std::size_t classes = component.sizes.size();
  const std::size_t most =
      rules.demands.treelike && rules.demands.weak ? most_for_trees : most_for_tables;
  std::string cause;
  if (classes >= many) cause = fmt::format("{} twin classes", classes);
  if (classes > most) {
    Estimate least{.seconds = 1e-8, .bytes = 100};
    for (const std::size_t size : component.sizes) {
      least.bytes *= simplex_size(1, size);
      least.seconds *= simplex_size(2, size);
    }
    return abandoned_way(least, fmt::format("{} (the limit is {})", cause, most));
  }
  Planner planner({}, {}, resources);
  planner.add_factor({{rules, cell_graph_of(component, pair, planner.pool()),
                       planner.pool().intern(rules.extra.component_weight)}},
                     {});
  const auto planned = [&] {
    const auto count = std::make_shared<const CountPlan>(std::move(planner).finish(Depth::run));
    const auto run = [count](const Resources& given) {
      return std::move(solve_exactly(*count, given)[0]);
    };
    return ready_way(count->estimate, {run, cause});
  };
  return within_limits(planned, [&](const LimitExceeded& /*refusal*/) {
    return abandoned_way({.seconds = forever, .bytes = forever}, cause);
  });
}

}  // namespace liftcount::detail

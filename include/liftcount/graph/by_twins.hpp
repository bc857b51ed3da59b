// Counts a connected graph through its twin classes, by the same routes as any cell graph.
//
// Twins are interchangeable, so each class becomes a group with a single cell. The pair weight of
// two classes is a monomial that marks the arcs between two of their vertices. The only model is
// then the graph itself, with the weight 1. So the weighted count is that graph's extra weight,
// which the caller chooses to be the polynomial that it wants. This is the paper's treatment of
// block-structured graphs.
//
// Cost: with classes of sizes n_i, tables of about prod (n_i + 1) configurations, and about
// prod n_i^2 operations for each product of two tables.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include <liftcount/graph/twins.hpp>
#include <liftcount/graph/ways.hpp>
#include <liftcount/plan/decomposition.hpp>
#include <liftcount/plan/planning.hpp>

namespace liftcount::detail {

/// The weight of a pair from the numbers of arcs that leave its first and its second vertex.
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
    graph.sizes.last += component.sizes[a];
    graph.sizes.first = graph.sizes.last;
    graph.groups.push_back({component.sizes[a], {{a, WeightPool::one}}});
    graph.labels.push_back(fmt::format("class {}", a));
    for (std::size_t b = 0; b < classes; ++b) {
      graph.pairs(a, b) = pool.intern(pair(arcs(a, b), arcs(b, a)));
    }
  }
  merge_groups(graph, pool);
  return graph;
}

/// The way to the extra weight of one component. With too many classes, the way is abandoned before
/// any planning. The limit is higher for spanning trees, which need no table of configurations.
inline GraphChoice by_twins(const TwinComponent& component, const ExtraWeight& extra,
                            const Resources& resources,
                            const PairOfArcs& pair = exactly_these_arcs) {
  constexpr std::size_t fewest_classes_to_blame = 4;
  constexpr std::size_t most_for_tables = 48;
  constexpr std::size_t most_for_trees = 512;
  GraphRules rules{extra};
  rules.extra.one_graph = true;
  restrict_subgraphs(rules);
  const std::size_t classes = component.sizes.size();
  const std::size_t most_classes =
      rules.demands.treelike && rules.demands.weak ? most_for_trees : most_for_tables;
  std::string cause;
  if (classes >= fewest_classes_to_blame) cause = fmt::format("{} twin classes", classes);
  if (classes > most_classes) {
    Estimate least{.seconds = 1e-8, .bytes = 100};
    for (const std::size_t size : component.sizes) {
      least.bytes *= simplex_size(1, size);
      least.seconds *= simplex_size(2, size);
    }
    return abandoned_way(least, fmt::format("{} (the limit is {})", cause, most_classes));
  }
  const auto cell_graph = [&](WeightPool& pool) { return cell_graph_of(component, pair, pool); };
  const auto planned = [&] {
    const auto count =
        std::make_shared<const CountPlan>(plan_cell_graph(rules, cell_graph, resources));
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

// The polynomials of a graph that multiply over its components, by the same routes as any count.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include <liftcount/graph/twins.hpp>
#include <liftcount/plan/analysis.hpp>
#include <liftcount/run/drivers.hpp>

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

inline std::string describe_twins(std::size_t classes) {
  constexpr std::size_t many = 4;
  if (classes < many) return "this graph";
  return fmt::format(
      "the cost grows exponentially with the number of twin classes, and a component with {}",
      classes);
}

/// Refuses, before any planning, a component whose table of configurations is out of all reach.
/// Only its number of spanning trees needs no such table.
inline void check_classes(const TwinComponent& component, const GraphRules& rules) {
  constexpr std::size_t most_for_tables = 48;
  constexpr std::size_t most_for_trees = 512;
  const std::size_t classes = component.sizes.size();
  if (classes <=
      (rules.demands.treelike && rules.demands.weak ? most_for_trees : most_for_tables)) {
    return;
  }
  double entries = 0;  // As powers of ten.
  double steps = 0;
  for (const std::size_t size : component.sizes) {
    entries += std::log10(simplex_size(1, size));
    steps += std::log10(simplex_size(2, size));
  }
  throw LimitExceeded(fmt::format(
      "{} would take an estimated 10^{:.0f} bytes of memory and 10^{:.0f} seconds, past any limit",
      describe_twins(classes), entries + 2, steps - 8));
}

/// The product of the extra weight over the components. All are planned before any is computed.
inline Polynomial<Rational> product_over(const std::vector<TwinComponent>& components,
                                         const ExtraWeight& extra, const Options& options,
                                         const PairOfArcs& pair = exactly_these_arcs) {
  if (components.empty()) return 1;
  const Resources resources(options);
  GraphRules rules{extra};
  rules.extra.one_graph = true;
  restrict_subgraphs(rules);
  std::size_t most_classes = 0;
  Planner planner({}, {}, resources);
  for (const TwinComponent& component : components) {
    check_classes(component, rules);
    most_classes = std::max(most_classes, component.sizes.size());
    planner.add_factor({{rules, cell_graph_of(component, pair, planner.pool()),
                         planner.pool().intern(rules.extra.component_weight)}},
                       {});
  }
  const CountPlan whole = std::move(planner).finish(Depth::run);
  if (!fits(whole.estimate, resources)) {
    throw refusal(whole.estimate, resources, describe_twins(most_classes), false);
  }
  return std::move(solve_exactly(whole, resources)[0]);
}

}  // namespace liftcount::detail

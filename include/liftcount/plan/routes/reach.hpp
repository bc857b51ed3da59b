// The route for Reachable by the formula of axioms/reachable.hpp. A symmetric relation can also
// take the routes for components. If it takes this one, its twist is `none`, since no edge leaves
// the reached set.
//
// It applies if the plan has no counters, since an arc between the reached elements and the others
// may be a witness, and a twist sees no tallies. No other axiom may restrict the kind of component,
// except to two colours. The count is the total of W * (1 / U), where W is the series of all
// structures and U that of the structures on the cells that must be reached and are no sources (see
// axioms/reachable.hpp). Both come from joins. A cell's weight holds symbol::anchor unless it is
// such a cell, and symbol::spreading marks the arcs that start in the reached set.
//
// Cost: the two series, one inverse on the m axes of U, and O(n^(a + m)) terms for a axes of W.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/axioms/reachable.hpp>
#include <liftcount/engine/series/joins.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct ReachRoute {
  static constexpr std::string_view name = "reach";

  ReachAxes axes;
  JoinPlan all;
  JoinPlan unreached;
  bool only_full;  // Whether one total is all that is needed.

  static void offer(const Plan& unrouted, Offers& offers) {
    const Demands& demands = unrouted.rules.demands;
    if (unrouted.has_counters || !demands.reach || demands.treelike || demands.complete ||
        demands.cuts_components()) {
      return;
    }
    WeightPool& pool = offers.pool();
    Plan plan = unrouted;
    plan.rules.demands.reach.reset();  // Nothing of the axiom is left to the assembly.
    set_axes(plan, pool, Yields::graphs);
    const Matrix<WeightId> any = offers.pairs(plan, Arcs::any);
    const Matrix<WeightId> between =
        offers.pairs(plan, demands.symmetric ? Arcs::none : Arcs::not_spreading);
    const CellGraph inner = without_anchors(plan.graph, pool);
    // An axis of W is seen only by the cells of U, and only as the first element of their pairs.
    Matrix<WeightId> seen_by_inner(any.size(), WeightPool::zero);
    for (const Group& group : inner.groups) {
      for (const Cell& cell : group.cells) {
        for (std::size_t i = 0; i < any.size(); ++i)
          seen_by_inner(i, cell.kind) = between(i, cell.kind);
      }
    }
    const std::vector<std::size_t>& coarse = plan.coarse.layout.classes();
    const ReachAxes axes{{plan.graph, pool, refined(alike_rows(seen_by_inner), coarse)},
                         {inner, pool, refined(alike_kinds(any.size(), {between}), coarse)},
                         between};
    ReachRoute route{axes, JoinPlanner(plan.graph, pool, any, &axes.all).plan(),
                     JoinPlanner(inner, pool, any, &axes.unreached).plan(),
                     !plan.rules.assembles() && plan.graph.sizes.count() == 1};
    const Cost cost = route.cost();
    offers.add(std::move(plan), std::move(route), "all structures, less the unreached elements",
               cost);
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    const Arithmetic<R>& numbers = assembly.numbers();
    WeightValues<R>& values = assembly.values();
    const Layout& target = assembly.plan().coarse.layout;
    Series<R> reached = reached_graphs(axes, JoinEngine<R>(all, numbers, values).run(),
                                       JoinEngine<R>(unreached, numbers, values).run(), target,
                                       only_full, numbers, values);
    return assembly.from_graphs(assembly.coarsened(std::move(terms_of(reached)), target));
  }

 private:
  /// The graph of the cells of U. A group that has none becomes empty.
  static CellGraph without_anchors(CellGraph graph, WeightPool& pool) {
    for (Group& group : graph.groups) {
      const Cell nothing{group.cells[0].kind, WeightPool::zero};
      for (Cell& cell : group.cells) {
        cell.weight = with_power(symbol::anchor, 0, {1, cell.weight}, pool)(0, 0);
      }
      std::erase_if(group.cells, [](const Cell& cell) { return cell.weight == WeightPool::zero; });
      if (group.cells.empty()) group = {0, {nothing}};
    }
    return graph;
  }

  [[nodiscard]] Cost cost() const {
    const Shape& first = axes.all.shape();
    const Shape& second = axes.unreached.shape();
    double terms = 1;
    for (std::size_t g = 0; g < first.groups().size(); ++g) {
      const auto [inner_axes, inner_room] = second.groups()[g];
      const std::size_t free_axes =
          first.groups()[g].axes + (inner_room.limit > 0 ? inner_axes : 0);
      terms = std::min(size_estimate_cap, terms * simplex_size(free_axes - (only_full ? 1 : 0),
                                                               first.groups()[g].room.limit));
    }
    const auto count = static_cast<double>(first.axes());
    const double fields =
        second.estimated_size() * count * static_cast<double>(first.elements() + 20);
    return all.cost + unreached.cost +
           axes.unreached.pass_cost(axes.unreached.by_axis(axes.between)) +
           Cost{(terms * (count + 6) + fields) * Cost::product};
  }
};

}  // namespace liftcount::detail

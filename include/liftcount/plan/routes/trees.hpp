// Trees and forests by the recursion for rooted trees, which takes witnesses on the edges.
#pragma once

#include <string_view>
#include <utility>

#include <liftcount/engine/series/rooted_trees.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct TreesRoute {
  static constexpr std::string_view name = "tree recursion";

  RootedTreePlan trees;

  static void offer(const Plan& counted, Offers& offers) {
    if (!counted.rules.demands.treelike || !offers.witnesses_lie_on_arcs(counted)) return;
    Plan plan = counted;
    set_axes(plan, offers.pool(), Yields::components);
    if (const auto trees = plan_rooted_trees(plan.graph, offers.pool(), plan.counters,
                                             offers.pairs(plan, plan.rules.tree_edges()),
                                             offers.pairs(plan, Arcs::none))) {
      offers.add(plan, TreesRoute{*trees}, "trees by the rooted-tree recursion", trees->cost);
    }
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    Series<R> rooted = rooted_trees(trees, assembly.numbers(), assembly.values());
    return assembly.from_rooted_trees(
        terms_of(assembly.coarsened(std::move(terms_of(rooted)), trees.layout)));
  }
};

}  // namespace liftcount::detail

// Trees and forests by Kirchhoff's theorem, which divides by the weight of a missing edge.
#pragma once

#include <string_view>
#include <utility>

#include <liftcount/engine/series/kirchhoff.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct KirchhoffRoute {
  static constexpr std::string_view name = "Kirchhoff";

  KirchhoffPlan trees;

  static void offer(const Plan& plain, Offers& offers) {
    if (!plain.is_plain() || !plain.rules.demands.treelike) return;
    if (!offers.planning().setting.may_divide) return;
    Plan plan = plain;
    set_axes(plan, offers.pool(), Yields::components);
    if (const auto trees = plan_kirchhoff(
            plan.graph, offers.pool(), offers.pairs(plan, plan.rules.tree_edges()),
            offers.pairs(plan, Arcs::none), plan.coarse.layout, is_spanning_tree(plan))) {
      offers.add(plan, KirchhoffRoute{*trees}, "trees by Kirchhoff's theorem", trees->cost);
    }
  }

  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    Elements<R> rooted = trees_by_kirchhoff(trees, assembly.numbers(), assembly.values());
    return trees.spanning ? assembly.from_spanning_trees(rooted[0])
                          : assembly.from_rooted_trees(std::move(rooted));
  }
};

}  // namespace liftcount::detail

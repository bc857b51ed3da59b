// The route that counts trees and forests by Kirchhoff's matrix-tree theorem (in the directed form
// of Tutte, 1948).
//
// It applies to an axiom that makes the graph a tree or a forest, if the plan has no counters and
// no order, and if the ring may divide by `none`, the weight of a pair without an edge. The theorem
// weighs each edge by itself, so it cannot test an element's number of witnesses. trees.hpp allows
// counters, and does not divide by weights.
//
// A tree weighs as much as the structure without edges, times edge / none for each of its edges,
// where `edge` is the weight of a pair with an edge. By the theorem, the rooted trees on the
// configuration c therefore weigh
//
//     all(w, none)[c] * (the sum of the principal minors of order |c| - 1 of the Laplacian matrix),
//
// where all(w, none) is the series of the structures without edges for the cell weights w, and the
// matrix has the weights edge / none. Elements on one axis are alike, so a matrix with one row for
// each axis is enough. The details are in engine/series/kirchhoff.hpp. plan/assembly.hpp forgets
// the roots and assembles the forests.
//
// Cost: O(k^4 + k log n) ring operations for each of the O(n^k) configurations of n elements on k
// axes. If the graph is one tree and only one size is asked for, just the O(n^(k - 1))
// configurations of exactly n elements are needed.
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

  static void offer(const Plan& unrouted, Offers& offers) {
    if (!unrouted.is_plain() || !unrouted.rules.demands.treelike) return;
    if (!offers.planning().setting.may_divide) return;
    Plan plan = unrouted;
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

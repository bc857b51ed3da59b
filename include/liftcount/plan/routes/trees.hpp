// The route that counts trees and forests by the recursion for rooted trees.
//
// It applies to every axiom that makes the graph a tree or a forest, directed or not. Counting
// quantifiers are allowed if all witnesses lie on the edges, since an element's tally is then known
// from its parent and its children. Unlike kirchhoff.hpp, it divides by no weight.
//
// A rooted tree is a root and a set of branches, which for plain trees is the classical equation
// T = x exp(T). With cells, the series of the trees whose root is in cell i is
//
//     T_i = w_i x_i exp(B_i),  under the twist `none`.
//
// Here w_i is the cell's weight, x_i is the variable of its axis, and B_i is the series of the
// rooted trees with an edge to a parent in cell i. The constant term 1 of exp gives the tree on one
// element, and each larger entry of T_i follows from smaller ones. The details, with tallies, are
// in engine/series/rooted_trees.hpp. plan/assembly.hpp forgets the roots and assembles the forests.
//
// Cost: O(n^(2k)) ring operations for each cell and each pair of tallies, with n elements on k
// axes.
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

  static void offer(const Plan& unrouted, Offers& offers) {
    if (!unrouted.rules.demands.treelike || !offers.witnesses_lie_on_arcs(unrouted)) return;
    Plan plan = unrouted;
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

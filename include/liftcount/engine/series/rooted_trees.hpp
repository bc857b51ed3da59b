// Computes the series of rooted trees, in which witnesses may lie on the edges.
//
// A rooted tree is a root and a set of branches, and a branch is a rooted tree with an edge to that
// root. For plain labelled trees this is the classical equation T = x exp(T). With cells and
// tallies, there are three families of series:
//
//     T_j^q    the trees whose root is in cell j, and passes its tests once an edge to a parent has
//              added the tally q. All other elements pass their tests.
//     B_i      one branch below a parent in cell i, as a polynomial in the tally of the parent.
//     E_i      a set of such branches.
//
// Each way to hang a child in cell j under a parent in cell i has a weight e, and adds a tally p to
// the parent and a tally q to the child. Let w_j be the weight of cell j, x_j the variable of its
// axis, and y^p the monomial that records p. With exp under the twist `none`,
//
//     B_i   = the sum over these ways of e y^p T_j^q, times `none` for each pair of the parent and
//             an element below the child,
//     E_i   = exp(B_i),
//     T_j^q = w_j x_j times the sum of the coefficients of y^t in E_j for which t + q passes.
//
// The result is the sum of all T_j^0. E on a configuration gives T and B on configurations with one
// more element, so one pass over the configurations in order finds everything. Cells need separate
// axes only if `none` tells them apart, and nothing is divided by a weight.
//
// Cost: O(n^(2k)) ring operations for each E_i and each pair of tallies (p, t), with n elements on
// k axes.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <liftcount/engine/series/online_exp.hpp>
#include <liftcount/engine/series/pair_powers.hpp>
#include <liftcount/engine/series/rooted_tree_plan.hpp>
#include <liftcount/engine/witnesses/witness_choices.hpp>
#include <liftcount/series/series.hpp>

namespace liftcount::detail {

template <Ring R>
class RootedTreeRecursion {
 public:
  RootedTreeRecursion(const RootedTreePlan& plan, const Arithmetic<R>& numbers,
                      WeightValues<R>& values)
      : plan_(&plan),
        numbers_(&numbers),
        apart_(numbers, shape(), values(plan.none), true),
        powers_(ring(), values, plan.none, shape().elements()),
        no_edges_(plan.parents.size(), ring().zero()) {
    for (const RootedTreePlan::Parent& parent : plan.parents) {
      branches_.emplace_back(numbers, shape(), apart_, parent.tallies, parent.steps.keys());
    }
    for (const RootedTreePlan::Subtree& subtree : plan.subtrees) {
      passing_.push_back(values(subtree.passing));
      edge_weights_.emplace_back();
      for (const RootedTreePlan::Attachment& attachment : subtree.attachments) {
        edge_weights_.back().push_back(values(attachment.weight));
      }
    }
  }

  Series<R> run() {
    Series<R> trees(*numbers_, shape());
    std::vector<AxisCount> scratch;
    // The configuration c holds the elements below a root.
    shape().walk(shape().rooms(), [&](std::size_t index, Configuration c) {
      if (total(c) == shape().elements()) return;
      advance_parents(index, c);
      for (std::size_t s = 0; s < plan_->subtrees.size(); ++s) {
        const RootedTreePlan::Subtree& subtree = plan_->subtrees[s];
        const std::optional<std::size_t> with_root =
            shape().index_with_one_more(scratch, c, subtree.axis);
        if (!with_root) continue;
        const Element<R> tree =
            passing_part(ring(), branches_[subtree.root].entries(), passing_[s]);
        if (subtree.stands_alone) add_each(ring(), &terms_of(trees)[*with_root], &tree, 1);
        attach(s, *with_root, tree);
      }
    });
    return trees;
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }
  [[nodiscard]] const Shape& shape() const { return plan_->layout.shape(); }

  /// Finds E_i[c] for each parent i, and the weight of having no edge between that parent and c.
  void advance_parents(std::size_t index, Configuration c) {
    for (std::size_t i = 0; i < branches_.size(); ++i) {
      branches_[i].advance(index, c);
      for (const auto [axis, count] : c) powers_.add(plan_->parents[i].axis, axis, count);
      no_edges_[i] = powers_.take();
    }
  }

  /// `tree` is the entry of subtree s at this index. Adds it to each B_i that it can be a branch
  /// of.
  void attach(std::size_t s, std::size_t index, const Element<R>& tree) {
    const std::vector<RootedTreePlan::Attachment>& attachments = plan_->subtrees[s].attachments;
    for (std::size_t k = 0; k < attachments.size(); ++k) {
      const std::size_t parent = attachments[k].parent;
      const Element<R> with_edge = ring().mul(tree, edge_weights_[s][k]);
      branches_[parent].add(attachments[k].step, index, ring().mul(with_edge, no_edges_[parent]));
    }
  }

  const RootedTreePlan* plan_;
  const Arithmetic<R>* numbers_;
  TwistedRows<R> apart_;  // The product under `none`.
  PairPowers<R> powers_;
  std::vector<OnlineExp<R>> branches_;  // B_i and E_i for each parent i.
  Elements<R> no_edges_;  // For each parent, `none` towards all of the current configuration.
  std::vector<Elements<R>> passing_;       // By subtree and tally.
  std::vector<Elements<R>> edge_weights_;  // By subtree and attachment.
};

/// The series of rooted trees, on the plan's axes.
template <Ring R>
Series<R> rooted_trees(const RootedTreePlan& plan, const Arithmetic<R>& numbers,
                       WeightValues<R>& values) {
  return RootedTreeRecursion<R>(plan, numbers, values).run();
}

}  // namespace liftcount::detail

// Plans the recursion by which rooted_trees.hpp counts rooted trees with witnesses on their edges.
// A tree is a root and a set of *branches*, each of which is a tree with an edge to that root. The
// recursion has three families of series. T_j^q holds the trees whose root is in cell j, and in
// which every element passes its tests once an edge to a parent has added the tally q to the root.
// B_i holds one branch below a parent in cell i, by the tally that it adds to the parent.
// E_i = exp(B_i) holds the sets of such branches.
//
// From a cell graph and the weights of edges, the planner makes a RootedTreePlan. That lists the
// E_i and the T_j^q that the recursion needs, and the terms by which each T_j^q enters each B_i.
// The weight of an edge is a polynomial in the marks of witnesses. Each of its terms adds some
// tally p to the parent and some tally q to the child, and so attaches T_j^q to the parent. A term
// is dropped if p or q alone already has too many witnesses.
//
// Cost: O(m^2 e) look-ups for m cells and e terms in the weight of an edge, where a cell counts
// once for each of its sets of tests. Each T_j^q also takes one sum for each tally.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/layout.hpp>
#include <liftcount/engine/series/online_exp.hpp>
#include <liftcount/engine/witnesses/witness_choices.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

struct RootedTreePlan {
  /// One series E_i. Cells share it if they have the same tests, and `edge` and `none` treat them
  /// alike as parents.
  struct Parent {
    std::size_t axis;
    std::size_t kind;
    Tallies tallies;
    Numbering<std::size_t> steps = {};  // The tallies p that one child can add.
  };

  /// One way to hang a subtree under a parent.
  struct Attachment {
    std::size_t parent;  // An index into `parents`.
    std::size_t step;    // The number of p in that parent's `steps`.
    WeightId weight;     // The weight e of the edge.
  };

  /// One series T_j^q.
  struct Subtree {
    std::size_t axis;  // The axis of the root.
    std::size_t root;  // The index in `parents` of the root's series E_j.
    /// For each tally t that the children give the root, the root's weight if it passes with t + q.
    std::vector<WeightId> passing;
    bool stands_alone;  // Whether q is 0, so that the subtree also counts as a whole tree.
    std::vector<Attachment> attachments = {};
  };

  Layout layout;          // It tells apart only the cells that `none` treats differently.
  Matrix<WeightId> none;  // By axis.
  std::vector<Parent> parents = {};
  std::vector<Subtree> subtrees = {};
  Cost cost = {};
};

/// Fills in the parents, subtrees and cost of a plan that has its layout.
class RootedTreePlanner {
 public:
  RootedTreePlanner(RootedTreePlan& plan, WeightPool& pool, const Matrix<WeightId>& edge)
      : plan_(&plan), pool_(&pool), edge_(&edge) {}

  void complete(const std::vector<TestedCell>& cells) {
    const std::vector<std::size_t> roots = add_parents(cells);
    for (std::size_t j = 0; j < cells.size(); ++j) add_subtrees(cells[j], roots[j]);
    plan_->cost = cost();
  }

 private:
  /// Returns the index in `parents` of each cell.
  std::vector<std::size_t> add_parents(const std::vector<TestedCell>& cells) {
    const std::vector<std::size_t> classes = refined(alike_rows(*edge_), plan_->layout.classes());
    Numbering<std::pair<std::size_t, Monomial>> numbering;
    std::vector<std::size_t> indices;
    indices.reserve(cells.size());
    for (const TestedCell& cell : cells) {
      indices.push_back(numbering({classes[cell.kind], cell.tests}));
      if (indices.back() == plan_->parents.size()) {
        plan_->parents.push_back({cell.axis, cell.kind, cell.tallies});
      }
    }
    return indices;
  }

  /// Adds T_j^0 for this cell j, and each T_j^q that an edge can attach to some parent.
  void add_subtrees(const TestedCell& cell, std::size_t root) {
    std::map<std::size_t, std::size_t> subtree_of_q{{0, plan_->subtrees.size()}};
    add_subtree(cell, root, 0);
    for (std::size_t i = 0; i < plan_->parents.size(); ++i) {
      RootedTreePlan::Parent& parent = plan_->parents[i];
      for (const auto& [marks, weight] : terms_of_edge(parent.kind, cell.kind)) {
        products_for_entry_ += products_for_edge_term;
        const std::optional<std::size_t> p = parent.tallies.of(marks);
        const std::optional<std::size_t> q = cell.tallies.of(mirrored(marks));
        if (!p || !q) continue;
        const auto [entry, is_new] = subtree_of_q.try_emplace(*q, plan_->subtrees.size());
        if (is_new) add_subtree(cell, root, *q);
        plan_->subtrees[entry->second].attachments.push_back({i, parent.steps(*p), weight});
      }
    }
  }

  void add_subtree(const TestedCell& cell, std::size_t root, std::size_t q) {
    std::vector<WeightId> passing;
    for (std::size_t tally = 0; tally < cell.passing.size(); ++tally) {
      const std::optional<std::size_t> sum = cell.tallies.sum(tally, q);
      passing.push_back(sum ? cell.passing[*sum] : WeightPool::zero);
    }
    plan_->subtrees.push_back({cell.axis, root, std::move(passing), q == 0});
    products_for_entry_ +=
        products_for_subtree + products_for_tally * cell.tallies.estimated_size();
  }

  /// The weight of an edge, split by the witnesses that it marks.
  const std::map<Monomial, WeightId>& terms_of_edge(std::size_t parent_kind,
                                                    std::size_t child_kind) {
    const auto [entry, is_new] = edge_terms_.try_emplace((*edge_)(parent_kind, child_kind));
    if (is_new) entry->second = pool_->split(entry->first, is_witness);
    return entry->second;
  }

  [[nodiscard]] Cost cost() const {
    constexpr double tables = 4;
    const double size = plan_->layout.shape().estimated_size();
    Cost sum{size * products_for_entry_ * Cost::product, tables * size};
    for (const RootedTreePlan::Parent& parent : plan_->parents) {
      const auto steps = static_cast<double>(parent.steps.size());
      sum = sum + online_exp_cost(plan_->layout, plan_->none, parent.tallies, steps,
                                  steps * parent.tallies.estimated_size());
    }
    return sum;
  }

  // The estimated multiplications at each configuration, outside the exponentials.
  static constexpr double products_for_subtree = 8;
  static constexpr double products_for_tally = 2;
  static constexpr double products_for_edge_term = 4;

  RootedTreePlan* plan_;
  WeightPool* pool_;
  const Matrix<WeightId>* edge_;
  std::map<WeightId, std::map<Monomial, WeightId>> edge_terms_;
  double products_for_entry_ = 0;
};

/// edge(i, j) weighs an edge from a parent of kind i to a child of kind j. Every other pair weighs
/// `none`, which must mark no witness. There is no plan if a cell has too many tallies.
inline std::optional<RootedTreePlan> plan_rooted_trees(const CellGraph& graph, WeightPool& pool,
                                                       const std::vector<IntegerSet>& counters,
                                                       const Matrix<WeightId>& edge,
                                                       const Matrix<WeightId>& none) {
  RootedTreePlan plan{Layout(graph, pool, {none}), {}};
  plan.none = plan.layout.by_axis(none);
  const std::optional<std::vector<TestedCell>> cells =
      tested_cells(graph, pool, counters, plan.layout, alike_kinds(edge.size(), {edge}));
  if (!cells) return std::nullopt;
  RootedTreePlanner(plan, pool, edge).complete(*cells);
  return plan;
}

}  // namespace liftcount::detail

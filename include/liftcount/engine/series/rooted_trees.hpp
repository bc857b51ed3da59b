// The series of rooted trees, by the recursion "a tree is a root and a set of branches". Witnesses
// may lie on the edges.
//
// A way to hang a child j under a parent i has a weight e, and adds p to the parent's tally and q
// to the child's. The branches below a root are E_i = exp(the sum of e [p] T_j^q), and T_j^q is the
// part of w_j x_j E_j that passes j's tests with q added. A branch also has `none` between the
// parent and all that lies below the child. Only `none` needs axes, and nothing is divided by a
// weight.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/series/online_exp.hpp>
#include <liftcount/engine/series/pair_powers.hpp>
#include <liftcount/engine/witnesses/witness_choices.hpp>
#include <liftcount/series/series.hpp>

namespace liftcount::detail {

struct RootedTreePlan {
  /// The cells that have one E_i.
  struct Parent {
    std::size_t axis;
    std::size_t kind;
    Tallies tallies;
    Numbering<std::size_t> steps = {};  // The p of its ways.
  };
  struct Way {
    std::size_t parent;
    std::size_t step;
    WeightId weight;
  };
  /// One T_j^q.
  struct Subtree {
    std::size_t axis;
    std::size_t parent;             // What its root is to the elements below.
    std::vector<WeightId> passing;  // By the tally that those give it.
    bool is_whole;                  // q is 0, so it is also a tree by itself.
    std::vector<Way> ways = {};
  };

  Layout layout;
  Matrix<WeightId> none;  // By axis.
  std::vector<Parent> parents = {};
  std::vector<Subtree> subtrees = {};
  Cost cost = {};
};

/// edge(i, j) joins a parent of kind i to a child of kind j, and every other pair weighs `none`,
/// which marks no witness. None if there are too many tallies.
inline std::optional<RootedTreePlan> plan_rooted_trees(const CellGraph& graph, WeightPool& pool,
                                                       const std::vector<IntegerSet>& counters,
                                                       const Matrix<WeightId>& edge,
                                                       const Matrix<WeightId>& none) {
  RootedTreePlan plan{Layout(graph, pool, {none}), {}};
  plan.none = plan.layout.by_axis(none);
  const std::optional<std::vector<TestedCell>> cells =
      tested_cells(graph, pool, counters, plan.layout, alike_kinds(edge.size(), {edge}));
  if (!cells) return std::nullopt;

  const std::vector<std::size_t> classes = refined(alike_rows(edge), plan.layout.classes());
  Numbering<std::pair<std::size_t, Monomial>> parents;
  for (const TestedCell& cell : *cells) {
    if (parents({classes[cell.kind], cell.tests}) == plan.parents.size()) {
      plan.parents.push_back({cell.axis, cell.kind, cell.tallies});
    }
  }

  double for_each_entry = 0;
  std::map<WeightId, std::map<Monomial, WeightId>> ways;
  for (const TestedCell& cell : *cells) {
    std::map<std::size_t, std::size_t> by_q;
    const auto subtree = [&](std::size_t q) -> RootedTreePlan::Subtree& {
      const auto [entry, is_new] = by_q.try_emplace(q, plan.subtrees.size());
      if (!is_new) return plan.subtrees[entry->second];
      std::vector<WeightId> passing;
      for (std::size_t tally = 0; tally < cell.passing.size(); ++tally) {
        const std::optional<std::size_t> sum = cell.tallies.sum(tally, q);
        passing.push_back(sum ? cell.passing[*sum] : WeightPool::zero);
      }
      for_each_entry += 8 + 2 * cell.tallies.estimated_size();
      plan.subtrees.push_back(
          {cell.axis, parents({classes[cell.kind], cell.tests}), passing, q == 0});
      return plan.subtrees.back();
    };
    subtree(0);
    for (std::size_t i = 0; i < plan.parents.size(); ++i) {
      RootedTreePlan::Parent& parent = plan.parents[i];
      const auto [entry, is_new] = ways.try_emplace(edge(parent.kind, cell.kind));
      if (is_new) entry->second = pool.split(entry->first, is_witness);
      for (const auto& [marks, weight] : entry->second) {
        const std::optional<std::size_t> p = parent.tallies.of(marks);
        const std::optional<std::size_t> q = cell.tallies.of(mirrored(marks));
        if (p && q) subtree(*q).ways.push_back({i, parent.steps(*p), weight});
        for_each_entry += 4;
      }
    }
  }

  const double size = plan.layout.shape().estimated_size();
  plan.cost = {size * for_each_entry * Cost::product, 4 * size};
  for (const RootedTreePlan::Parent& parent : plan.parents) {
    const auto steps = static_cast<double>(parent.steps.size());
    plan.cost = plan.cost + growing_exp_cost(plan.layout, plan.none, parent.tallies, steps,
                                             steps * parent.tallies.estimated_size());
  }
  return plan;
}

/// On the plan's axes.
template <Ring R>
Series<R> rooted_trees(const RootedTreePlan& plan, const Arithmetic<R>& numbers,
                       WeightValues<R>& values) {
  const R& ring = numbers.ring();
  const Shape& shape = plan.layout.shape();
  const TwistedRows<R> apart(numbers, shape, values(plan.none), true);
  PairPowers<R> powers(ring, values, plan.none, shape.elements());
  std::vector<GrowingExp<R>> branches;
  for (const RootedTreePlan::Parent& parent : plan.parents) {
    branches.emplace_back(numbers, shape, apart, parent.tallies, parent.steps.keys());
  }
  std::vector<Elements<R>> passing;
  Elements<R> way_weights;
  for (const RootedTreePlan::Subtree& subtree : plan.subtrees) {
    passing.push_back(values(subtree.passing));
    for (const RootedTreePlan::Way& way : subtree.ways) way_weights.push_back(values(way.weight));
  }

  Series<R> trees(numbers, shape);
  Elements<R> beside(plan.parents.size(), ring.zero());  // `none` between a parent and all of c.
  std::vector<AxisCount> scratch;
  shape.walk(shape.rooms(), [&](std::size_t index, Configuration c) {
    if (total(c) == shape.elements()) return;
    for (std::size_t i = 0; i < branches.size(); ++i) {
      branches[i].advance(index, c);
      for (const auto [j, count] : c) powers.add(plan.parents[i].axis, j, count);
      beside[i] = powers.take();
    }
    for (std::size_t s = 0, w = 0; s < passing.size(); w += plan.subtrees[s++].ways.size()) {
      const RootedTreePlan::Subtree& subtree = plan.subtrees[s];
      const std::optional<std::size_t> whole = shape.index_with_one_more(scratch, c, subtree.axis);
      if (!whole) continue;
      const Element<R> tree = passing_part(ring, branches[subtree.parent].entries(), passing[s]);
      if (subtree.is_whole) add_each(ring, &terms_of(trees)[*whole], &tree, 1);
      for (std::size_t k = 0; k < subtree.ways.size(); ++k) {
        const RootedTreePlan::Way& way = subtree.ways[k];
        branches[way.parent].add(way.step, *whole,
                                 ring.mul(ring.mul(tree, way_weights[w + k]), beside[way.parent]));
      }
    }
  });
  return trees;
}

}  // namespace liftcount::detail

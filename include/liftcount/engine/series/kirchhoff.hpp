// Computes the series of rooted trees by Kirchhoff's matrix-tree theorem, in its directed form
// (Tutte, 1948). Its entry trees[c] is the weight of all rooted trees on the elements of the
// configuration c, over c!. `plan_kirchhoff` lists the configurations that a tree can have, and
// `trees_by_kirchhoff` evaluates the formula below on each.
//
// edge(i, j) is the weight of an edge from a parent on axis i to a child on axis j, and every other
// pair weighs `none`. Let all(w, none) be the series of the graphs without edges, for the cell
// weights w. A tree on c adds to trees[c] the entry all(w, none)[c], times edge / none for each of
// its edges. The theorem says that the sum of these products over all rooted trees is the sum of
// the principal minors of order |c| - 1 of the Laplacian matrix, which has a row for each element.
//
// Elements on one axis are alike, so a row for each axis is enough. An element on axis i chooses a
// parent on axis j with the weight P_ij = c_j edge(j, i) / none(j, i). Let d_i be the sum of row i
// of P. The vectors that are 0 outside axis i and add up to 0 are eigenvectors of the Laplacian,
// and give it the eigenvalue d_i, c_i - 1 times. Its other eigenvalues are those of diag(d) - P. So
//
//     trees[c] = all(w, none)[c] * prod d_i^(c_i - 1) * sum_of_minors(diag(d) - P),
//
// over the axes with c_i > 0, where sum_of_minors adds up the principal minors that leave out one
// row. For one axis with all weights 1, that is Cayley's n^(n-1), over n!.
//
// Cost: O(k^4 + k log n) ring operations for each of the O(n^k) configurations of n elements on k
// axes. It divides by the weight `none` of each pair that can be an edge.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/layout.hpp>
#include <liftcount/engine/series/berkowitz.hpp>
#include <liftcount/engine/series/pair_powers.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

struct KirchhoffPlan {
  /// A set of axes that edges can link, directly or not. Every tree lies within one family.
  struct Family {
    std::vector<std::size_t> axes;
    Shape shape;  // The configurations on these axes alone.
  };

  Layout layout;          // It tells apart the cells that `edge` or `none` treats differently.
  Matrix<WeightId> edge;  // By axis.
  Matrix<WeightId> none;  // By axis.
  std::vector<std::size_t> target_axes;  // For each axis, its axis in the result.
  std::vector<Family> families;
  Shape target;           // The shape of the result.
  bool spanning = false;  // If so, the result has one entry: the trees on the whole domain.
  Cost cost;
};

/// The configurations that a tree can have on the axes of one family.
inline Shape tree_family_shape(const KirchhoffPlan& plan, const CellGraph& graph,
                               const std::vector<std::size_t>& members) {
  // Without an edge, a tree has only one element.
  const bool edgeless =
      members.size() == 1 && plan.edge(members[0], members[0]) == WeightPool::zero;
  std::vector<Shape::Group> groups;
  for (std::size_t m = 0; m < members.size(); ++m) {
    const std::size_t g = plan.layout.axes()[members[m]].group;
    if (m == 0 || g != plan.layout.axes()[members[m - 1]].group) {
      const std::size_t size = graph.groups[g].size;
      groups.push_back({0, {edgeless ? std::min<std::size_t>(size, 1) : size, plan.spanning}});
    }
    ++groups.back().axes;
  }
  return Shape(std::move(groups));
}

/// `target` is the layout of the result, and must tell no more cells apart than `none` does. With
/// `spanning`, only the trees on the whole domain are counted, and `target` must have one axis for
/// each group. There is no plan if `none` is 0 for a pair that can be an edge.
inline std::optional<KirchhoffPlan> plan_kirchhoff(const CellGraph& graph, WeightPool& pool,
                                                   const Matrix<WeightId>& edge,
                                                   const Matrix<WeightId>& none,
                                                   const Layout& target, bool spanning) {
  KirchhoffPlan plan;
  plan.layout = Layout(graph, pool, {edge, none});
  plan.edge = plan.layout.by_axis(edge);
  plan.none = plan.layout.by_axis(none);
  plan.target_axes = target.images_of(plan.layout);
  const std::size_t axes = plan.edge.size();
  std::vector<Shape::Group> target_groups = target.shape().groups();
  for (Shape::Group& group : target_groups) group.room.exact = spanning;
  plan.target = Shape(std::move(target_groups));
  plan.spanning = spanning;
  DisjointSets linked(axes);
  for (std::size_t e = 0; e < axes * axes; ++e) {
    if (plan.edge.entries()[e] == WeightPool::zero) continue;
    linked.unite(e / axes, e % axes);
    if (plan.none.entries()[e] == WeightPool::zero) return std::nullopt;
  }
  const auto n = static_cast<double>(graph.sizes.last);
  for (const std::vector<std::size_t>& members : linked.parts()) {
    plan.families.push_back({members, tree_family_shape(plan, graph, members)});
    const double present = std::min(static_cast<double>(members.size()), n);
    // A configuration takes some powers for each axis that is present in it, and the minors.
    const double products = 20 + 3 * present * std::log2(n + 2) + std::pow(present, 4) / 2;
    plan.cost.work += plan.families.back().shape.estimated_size() * Cost::product * products;
  }
  return plan;
}

/// The matrix edge / none, by axis.
template <Ring R>
Matrix<Element<R>> tree_edge_odds(const KirchhoffPlan& plan, const R& ring,
                                  WeightValues<R>& values) {
  Matrix<Element<R>> odds = values(plan.edge);
  for (std::size_t e = 0; e < odds.entries().size(); ++e) {
    if (plan.edge.entries()[e] == WeightPool::zero) continue;
    odds.entries()[e] =
        ring.mul(odds.entries()[e], reciprocal(ring, values(plan.none.entries()[e])));
  }
  return odds;
}

/// trees[c] for a configuration that is not empty. `no_edges` is the weight under `none` of all
/// pairs within c, and `odds` is edge / none.
template <Ring R>
Element<R> kirchhoff_entry(const Arithmetic<R>& numbers, const Elements<R>& w,
                           const Matrix<Element<R>>& odds, Configuration c,
                           const Element<R>& no_edges) {
  const R& ring = numbers.ring();
  Element<R> term = no_edges;
  Matrix<Element<R>> laplacian(c.size(), ring.zero());  // diag(d) - P
  for (std::size_t i = 0; i < c.size(); ++i) {
    const auto [axis, count] = c[i];
    Element<R> d_i = ring.zero();
    for (std::size_t j = 0; j < c.size(); ++j) {
      const Element<R> p_ij = ring.mul(numbers.integers()[c[j].count], odds(c[j].axis, axis));
      d_i = ring.add(d_i, p_ij);
      if (j == i) continue;
      laplacian(i, j) = negate(ring, p_ij);
      laplacian(i, i) = ring.add(laplacian(i, i), p_ij);
    }
    term = ring.mul(term, ring.mul(w[axis], numbers.inverse_factorials()[count]));
    multiply_by_power(ring, term, ring.mul(w[axis], d_i), count - 1);
  }
  return ring.mul(term, sum_of_minors(ring, laplacian));
}

/// The table of rooted trees, on the plan's target.
template <Ring R>
Elements<R> trees_by_kirchhoff(const KirchhoffPlan& plan, const Arithmetic<R>& numbers,
                               WeightValues<R>& values) {
  const Shape& target = plan.target;
  const R& ring = numbers.ring();
  Elements<R> out(target.size(), ring.zero());
  const Matrix<Element<R>> odds = tree_edge_odds(plan, ring, values);
  const Elements<R> w = values(plan.layout.weights());
  PairPowers<R> powers(ring, values, plan.none, pairs_among(target.elements()));
  std::vector<AxisCount> c;
  std::vector<AxisCount> scratch;
  for (const KirchhoffPlan::Family& family : plan.families) {
    family.shape.walk(family.shape.rooms(), [&](std::size_t /*index*/, Configuration in_family) {
      numbers.poll();
      c.clear();
      for (const auto [axis, count] : in_family) c.push_back({family.axes[axis], count});
      powers.add_within(c);
      Element<R> no_edges = ring.one();
      if (!powers.multiply(no_edges) || c.empty()) return;
      if (plan.spanning && total(c) != target.elements()) return;
      Element<R>& sum = out[target.index_of_image(scratch, c, plan.target_axes)];
      sum = ring.add(sum, kirchhoff_entry(numbers, w, odds, c, std::move(no_edges)));
    });
  }
  return out;
}

}  // namespace liftcount::detail

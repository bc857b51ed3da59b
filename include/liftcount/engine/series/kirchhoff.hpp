// The series of rooted trees, where edge(i, j) joins a parent in cell i to a child in cell j and
// every other pair weighs `none`.
//
// Kirchhoff's theorem gives each configuration by one small determinant. It divides by `none`.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include <liftcount/engine/layout.hpp>
#include <liftcount/engine/series/pair_powers.hpp>
#include <liftcount/series/series.hpp>

namespace liftcount::detail {

struct KirchhoffPlan {
  /// Cells that edges can link, directly or not. A tree lies within one such family.
  struct Family {
    std::vector<std::size_t> axes;
    Shape shape;
  };

  Layout layout;  // Tells apart what `edge` and `none` do.
  Matrix<WeightId> edge;
  Matrix<WeightId> none;
  std::vector<std::size_t> target_axes;
  std::vector<Family> families;
  Shape target;
  bool spanning = false;  // Then the target has one entry: the trees on the whole domain.
  Cost cost;
};

/// The target tells no more cells apart than `none` does. With `spanning`, it has one axis a group.
/// None if two cells that an edge can join must be joined.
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
    const bool edgeless =
        members.size() == 1 && plan.edge(members[0], members[0]) == WeightPool::zero;
    std::vector<Shape::Group> groups;
    for (std::size_t m = 0; m < members.size(); ++m) {
      const std::size_t g = plan.layout.axes()[members[m]].group;
      if (m == 0 || g != plan.layout.axes()[members[m - 1]].group) {
        const std::size_t size = graph.groups[g].size;
        groups.push_back({0, {edgeless ? std::min<std::size_t>(size, 1) : size, spanning}});
      }
      ++groups.back().axes;
    }
    plan.families.push_back({members, Shape(std::move(groups))});
    const double present = std::min(static_cast<double>(members.size()), n);
    plan.cost.work += plan.families.back().shape.estimated_size() * Cost::product *
                      (20 + 3 * present * std::log2(n + 2) + std::pow(present, 4) / 2);
  }
  return plan;
}

/// The sum of the principal minors that leave out one row: up to sign, the linear coefficient of
/// the characteristic polynomial. Berkowitz's method finds that in O(k^4) without dividing.
template <Ring R>
Element<R> sum_of_minors(const R& ring, const Matrix<Element<R>>& a) {
  const std::size_t k = a.size();
  if (k <= 2) return k == 1 ? ring.one() : ring.add(a(0, 0), a(1, 1));
  const auto row_times = [&](std::size_t i, const Elements<R>& column) {
    Element<R> sum = ring.zero();
    for (std::size_t j = 0; j < column.size(); ++j) {
      sum = ring.add(sum, ring.mul(a(i, j), column[j]));
    }
    return sum;
  };
  Elements<R> polynomial{ring.one()};  // det(1 - z A) for the leading block A of m rows.
  for (std::size_t m = 0; m < k; ++m) {
    Elements<R> factor{ring.one(),
                       negate(ring, a(m, m))};  // 1 - z a_mm - z^2 row (1 - z A)^-1 column
    Elements<R> column;
    for (std::size_t i = 0; i < m; ++i) column.push_back(a(i, m));
    while (factor.size() < m + 2) {
      factor.push_back(negate(ring, row_times(m, column)));
      Elements<R> next;
      for (std::size_t i = 0; i < m && factor.size() < m + 2; ++i) {
        next.push_back(row_times(i, column));
      }
      column = std::move(next);
    }
    polynomial.push_back(ring.zero());
    Elements<R> product(m + 2, ring.zero());
    convolve(ring, product.data(), 0, m + 2, polynomial.data(), factor.data());
    polynomial = std::move(product);
  }
  return k % 2 == 1 ? polynomial[k - 1] : negate(ring, polynomial[k - 1]);
}

/// With pull_ij = c_j edge_ji / none_ji and d_i = the sum of row i, the rooted trees on c weigh
/// all(w, none)[c] * prod d_i^(c_i - 1) * the sum of minors of diag(d) - pull.
template <Ring R>
Elements<R> trees_by_kirchhoff(const KirchhoffPlan& plan, const Arithmetic<R>& numbers,
                               WeightValues<R>& values) {
  const Shape& target = plan.target;
  const R& ring = numbers.ring();
  Elements<R> out(target.size(), ring.zero());
  Matrix<Element<R>> odds = values(plan.edge);
  for (std::size_t e = 0; e < odds.entries().size(); ++e) {
    if (plan.edge.entries()[e] == WeightPool::zero) continue;
    odds.entries()[e] =
        ring.mul(odds.entries()[e], reciprocal(ring, values(plan.none.entries()[e])));
  }
  const Elements<R> w = values(plan.layout.weights());
  PairPowers<R> powers(ring, values, plan.none, pairs_among(target.elements()));
  std::vector<AxisCount> c;
  std::vector<AxisCount> scratch;
  for (const KirchhoffPlan::Family& family : plan.families) {
    family.shape.walk(family.shape.rooms(), [&](std::size_t /*index*/, Configuration local) {
      numbers.poll();
      c.clear();
      for (const auto [axis, count] : local) c.push_back({family.axes[axis], count});
      powers.add_within(c);
      Element<R> term = ring.one();
      if (!powers.multiply(term) || c.empty()) return;
      if (plan.spanning && total(c) != target.elements()) return;
      Matrix<Element<R>> laplacian(c.size(), ring.zero());
      for (std::size_t i = 0; i < c.size(); ++i) {
        Element<R> degree = ring.zero();
        for (std::size_t j = 0; j < c.size(); ++j) {
          const Element<R> pull =
              ring.mul(numbers.integers()[c[j].count], odds(c[j].axis, c[i].axis));
          degree = ring.add(degree, pull);
          if (j == i) continue;
          laplacian(i, j) = negate(ring, pull);
          laplacian(i, i) = ring.add(laplacian(i, i), pull);
        }
        term = ring.mul(term, ring.mul(w[c[i].axis], numbers.inverse_factorials()[c[i].count]));
        multiply_by_power(ring, term, ring.mul(w[c[i].axis], degree), c[i].count - 1);
      }
      Element<R>& sum = out[target.index_of_image(scratch, c, plan.target_axes)];
      sum = ring.add(sum, ring.mul(term, sum_of_minors(ring, laplacian)));
    });
  }
  return out;
}

}  // namespace liftcount::detail

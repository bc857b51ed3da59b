// Connected graphs with few more edges than a tree, where a marker z counts the edges.
//
// Take a root away, and each component that is left has some edge to it. So with exp under `none`,
//
//     theta_i C = w_i x_i exp(the sum of C[c] x^c (prod any_ij^c_j - prod none_ij^c_j)).
//
// If an edge weighs at least z^g, each term of that difference holds z^g. Dividing by it leaves
// only the excess of the power over g (|c| - 1), which is cut off like a tally. No term is
// negative.
#pragma once

#include <cstddef>
#include <numeric>
#include <optional>
#include <vector>

#include <liftcount/engine/series/online_exp.hpp>
#include <liftcount/engine/witnesses/tally_powers.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

struct ExcessPlan {
  Layout layout;          // Tells apart what `any` and `none` do.
  Matrix<WeightId> none;  // By axis.
  Tallies excess;
  std::size_t g;
  std::vector<Tallies::Sparse> weights = {};  // Of each axis.
  std::vector<TallyRows> any = {};            // For each axis, up to the excess and g more.
  Cost cost = {};
};

/// `none` does not hold z, and each other term of `any` holds z^g.
inline ExcessPlan plan_excess(const CellGraph& graph, WeightPool& pool, const Matrix<WeightId>& any,
                              const Matrix<WeightId>& none, Variable z, std::size_t g,
                              std::size_t most) {
  const auto up_to = [&](std::size_t power) {
    return Tallies({{z, {.low = 0, .high = saturated(power)}}});
  };
  ExcessPlan plan{Layout(graph, pool, {any, none}), {}, up_to(most), g};
  plan.none = plan.layout.by_axis(none);
  const double size = plan.layout.shape().estimated_size();
  const double powers = plan.excess.estimated_size();
  for (const Axis& axis : plan.layout.axes()) {
    plan.weights.push_back(plan.excess.terms(axis.weight, pool));
    plan.any.emplace_back(up_to(most + g), any, axis.kind, plan.layout, size, pool);
    plan.cost =
        plan.cost + plan.any.back().cost +
        growing_exp_cost(plan.layout, plan.none, plan.excess, powers, powers * (powers + 1) / 2) +
        Cost{2 * size * tally_product_work(plan.excess), size * powers};
  }
  return plan;
}

/// For each excess in turn, the table of C on the plan's axes.
template <Ring R>
Elements<R> connected_by_excess(const ExcessPlan& plan, const Arithmetic<R>& numbers,
                                WeightValues<R>& values) {
  const R& ring = numbers.ring();
  const Shape& shape = plan.layout.shape();
  const TwistedRows<R> apart(numbers, shape, values(plan.none), true);
  std::vector<std::size_t> steps(plan.excess.size());
  std::iota(steps.begin(), steps.end(), 0);
  std::vector<GrowingExp<R>> branches;
  std::vector<TallyPowers<R>> any;
  std::vector<Elements<R>> weights;
  for (std::size_t i = 0; i < shape.axes(); ++i) {
    branches.emplace_back(numbers, shape, apart, plan.excess, steps);
    any.emplace_back(plan.any[i], numbers, values);
    weights.push_back(tally_values(ring, plan.excess, plan.weights[i], values));
  }

  Elements<R> connected(steps.size() * shape.size(), ring.zero());
  Elements<R> here(steps.size(), ring.zero());
  std::vector<AxisCount> scratch;
  shape.walk(shape.rooms(), [&](std::size_t index, Configuration c) {
    for (const std::size_t e : steps) here[e] = connected[e * shape.size() + index];
    for (std::size_t i = 0; i < shape.axes(); ++i) {
      const std::optional<std::size_t> whole = shape.index_with_one_more(scratch, c, i);
      if (!whole) continue;
      Elements<R> edges = any[i](c);  // The terms below z^g are those of `none`.
      edges.erase(edges.begin(), iterator_at(edges, plan.g));
      const Elements<R> branch = tally_product(numbers, plan.excess, here, edges);
      for (const std::size_t e : steps) branches[i].add(e, index, branch[e]);
      branches[i].advance(index, c);
      if (!c.empty() && c[0].axis < i) continue;  // One root is enough: one on the first axis.
      const Element<R> share =
          numbers.reciprocal(1 + (!c.empty() && c[0].axis == i ? c[0].count : 0));
      const Elements<R> rooted =
          tally_product(numbers, plan.excess, weights[i], branches[i].entries());
      for (const std::size_t e : steps)
        connected[e * shape.size() + *whole] = ring.mul(rooted[e], share);
    }
  });
  return connected;
}

}  // namespace liftcount::detail

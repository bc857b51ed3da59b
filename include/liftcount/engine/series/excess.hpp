// Computes the series C of connected graphs that have few more edges than a tree, where a marker z
// counts the edges. The result has one series for each *excess* from 0 up to a given bound. If each
// edge carries just z, the excess is the number of edges beyond those of a spanning tree.
//
// Take a root on axis i away from a connected graph. What remains is a set of connected components,
// each with at least one edge to the root. Let x_i be the variable of axis i and w_i its weight,
// and let theta_i multiply the entry for c by c_i, which chooses the root. With exp under `none`,
//
//     theta_i C = w_i x_i exp(B_i),    B_i[c] = C[c] (prod_j any_ij^c_j - prod_j none_ij^c_j).
//
// The difference weighs all ways to set the pairs between the root and a component so that at least
// one of these pairs is an edge.
//
// Suppose that every edge carries z^g or a higher power. A connected graph on |c| elements has at
// least |c| - 1 edges, so C[c] is divisible by z^(g (|c| - 1)). The difference is divisible by z^g.
// The equation still holds with these powers divided out. The power of z that remains is the
// excess, and the terms above a given excess are dropped. The subtraction only drops the terms
// below z^g, so no term is negative.
//
// Cost: O(k e^2 n^(2k)) ring operations for n elements on k axes, and e values of the excess.
#pragma once

#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/layout.hpp>
#include <liftcount/engine/series/online_exp.hpp>
#include <liftcount/engine/witnesses/tally_powers.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

struct ExcessPlan {
  Layout layout;          // It tells apart the cells that `any` or `none` treats differently.
  Matrix<WeightId> none;  // By axis.
  Tallies excess;         // The powers of z that are kept.
  std::size_t g;          // The least power of z in an edge.
  std::vector<Tallies::Sparse> weights = {};  // Each w_i, as a polynomial in z.
  std::vector<TallyRows> any = {};            // Each row of `any`, up to z^(largest excess + g).
  Cost cost = {};
};

/// `none` must not mention z, and every term of `any` - `none` must be divisible by z^g.
inline ExcessPlan plan_excess(const CellGraph& graph, WeightPool& pool, const Matrix<WeightId>& any,
                              const Matrix<WeightId>& none, Variable z, std::size_t g,
                              std::size_t largest_excess) {
  const auto up_to = [&](std::size_t power) {
    return Tallies({{z, {.low = 0, .high = saturated(power)}}});
  };
  ExcessPlan plan{Layout(graph, pool, {any, none}), {}, up_to(largest_excess), g};
  plan.none = plan.layout.by_axis(none);
  const double size = plan.layout.shape().estimated_size();
  const double powers = plan.excess.estimated_size();
  for (const Axis& axis : plan.layout.axes()) {
    plan.weights.push_back(plan.excess.terms(axis.weight, pool));
    plan.any.emplace_back(up_to(largest_excess + g), any, axis.kind, plan.layout, size, pool);
    plan.cost =
        plan.cost + plan.any.back().cost +
        online_exp_cost(plan.layout, plan.none, plan.excess, powers, powers * (powers + 1) / 2) +
        Cost{2 * size * tally_product_work(plan.excess), size * powers};
  }
  return plan;
}

/// Runs the recursion over the configurations in order.
template <Ring R>
class ExcessRecursion {
 public:
  ExcessRecursion(const ExcessPlan& plan, const Arithmetic<R>& numbers, WeightValues<R>& values)
      : plan_(&plan),
        numbers_(&numbers),
        apart_(numbers, shape(), values(plan.none), true),
        connected_(plan.excess.size() * shape().size(), ring().zero()),
        component_(plan.excess.size(), ring().zero()) {
    std::vector<std::size_t> excesses(plan.excess.size());
    std::iota(excesses.begin(), excesses.end(), 0);
    for (std::size_t i = 0; i < shape().axes(); ++i) {
      branches_.emplace_back(numbers, shape(), apart_, plan.excess, excesses);
      any_.emplace_back(plan.any[i], numbers, values);
      weights_.push_back(tally_values(ring(), plan.excess, plan.weights[i], values));
    }
  }

  Elements<R> run() && {
    std::vector<AxisCount> scratch;
    shape().walk(shape().rooms(), [&](std::size_t index, Configuration c) {
      for (std::size_t e = 0; e < component_.size(); ++e) component_[e] = connected(e, index);
      for (std::size_t i = 0; i < shape().axes(); ++i) {
        const std::optional<std::size_t> with_root = shape().index_with_one_more(scratch, c, i);
        if (!with_root) continue;
        advance_branches(i, index, c);
        // Any one axis determines an entry of C, so the root is taken on the first that is in use.
        if (c.empty() || i <= c[0].axis) add_root(i, c, *with_root);
      }
    });
    return std::move(connected_);
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }
  [[nodiscard]] const Shape& shape() const { return plan_->layout.shape(); }
  Element<R>& connected(std::size_t excess, std::size_t index) {
    return connected_[excess * shape().size() + index];
  }

  /// Finds B_i[c], and then exp(B_i)[c].
  void advance_branches(std::size_t i, std::size_t index, Configuration c) {
    Elements<R> edges = any_[i](c);
    // The terms below z^g are the product of `none`. Dropping them subtracts, and divides by z^g.
    edges.erase(edges.begin(), iterator_at(edges, plan_->g));
    const Elements<R> branch = tally_product(*numbers_, plan_->excess, component_, edges);
    for (std::size_t e = 0; e < branch.size(); ++e) branches_[i].add(e, index, branch[e]);
    branches_[i].advance(index, c);
  }

  /// Sets C at the index `with_root` to w_i exp(B_i)[c] / (c_i + 1). No axis of c comes before i.
  void add_root(std::size_t i, Configuration c, std::size_t with_root) {
    const std::size_t c_i = !c.empty() && c[0].axis == i ? c[0].count : 0;
    const Element<R> share = numbers_->reciprocal(c_i + 1);
    const Elements<R> rooted =
        tally_product(*numbers_, plan_->excess, weights_[i], branches_[i].entries());
    for (std::size_t e = 0; e < rooted.size(); ++e)
      connected(e, with_root) = ring().mul(rooted[e], share);
  }

  const ExcessPlan* plan_;
  const Arithmetic<R>* numbers_;
  TwistedRows<R> apart_;                // The product under `none`.
  Elements<R> connected_;               // A table of C for each excess.
  Elements<R> component_;               // C at the current configuration, by excess.
  std::vector<OnlineExp<R>> branches_;  // exp(B_i) for each axis i.
  std::vector<TallyPowers<R>> any_;
  std::vector<Elements<R>> weights_;
};

/// The tables of C on the plan's axes, one after another for the excess 0, 1, 2, ...
template <Ring R>
Elements<R> connected_by_excess(const ExcessPlan& plan, const Arithmetic<R>& numbers,
                                WeightValues<R>& values) {
  return ExcessRecursion<R>(plan, numbers, values).run();
}

}  // namespace liftcount::detail

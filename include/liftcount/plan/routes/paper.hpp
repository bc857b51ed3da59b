// The route that runs the paper's own algorithms, with an axis for every kind of cell. It is the
// reference for the other routes.
//
// It applies only under Engine::paper, to a plan without counters and without an order, since these
// algorithms see only the cells' weights and one matrix of pair weights. Without an axiom, it takes
// the sum over configurations. For weak components it runs Algorithm 1, which spreads the models
// over u + 1 layers that no arc joins, and so weighs each by (u + 1)^components. For colourings it
// runs Algorithm 2, which also splits each layer into v + 1 colour classes, with arcs only from a
// lower colour to a higher one, or within a class if the colouring is non-strict. Both algorithms
// interpolate the polynomial in all its variables, and its coefficients are then weighed as the
// extra weight says. The details are in paper/layers.hpp.
//
// Cost: with n elements and L cells, adding one layer takes O(n^(2L)) ring operations. Algorithm 1
// takes n such steps, and Algorithm 2 about n^2.
#pragma once

#include <cstddef>
#include <numeric>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/paper/layers.hpp>
#include <liftcount/plan/assembly.hpp>
#include <liftcount/plan/axes.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

struct PaperRoute {
  static constexpr std::string_view name = "paper";

  Matrix<WeightId> any;  // By axis.

  static void offer(const Plan& unrouted, Offers& offers) {
    if (!unrouted.is_plain()) return;
    Plan plan = unrouted;
    std::vector<std::size_t> kinds(plan.graph.pairs.size());
    std::iota(kinds.begin(), kinds.end(), 0);
    plan.fine = axes_of(plan.graph, offers.pool(), Layout(plan.graph, offers.pool(), kinds));
    const Shape& shape = plan.fine.layout.shape();
    const auto n = static_cast<double>(plan.graph.sizes.last);
    const bool grid = plan.rules.extra.colouring != Colouring::none;
    double steps = 0;
    std::string_view text = "the sum over configurations";
    if (grid) {
      steps = (n + 1) * (n + 1);
      text = "the paper's Algorithm 2";
    } else if (plan.rules.assembles() && n > 0) {
      steps = n;
      text = "the paper's Algorithm 1";
    }
    constexpr double products_per_term = 50;
    offers.add(plan, PaperRoute{plan.fine.layout.by_axis(offers.pairs(plan, Arcs::any))}, text,
               {products_per_term * Cost::product *
                    (shape.estimated_size() + steps * shape.estimated_splits()),
                4 * shape.estimated_size()});
  }

  /// The paper counts labelled structures, but a route's outputs are divided by the factorials of
  /// the groups' sizes.
  template <Ring R>
  Elements<R> run(Assembly<R>& assembly) const {
    Elements<R> outputs = labelled(assembly);
    const R& ring = assembly.ring();
    for (const Group& group : assembly.plan().graph.groups) {
      scale(ring, outputs.data(), outputs.data(), outputs.size(),
            assembly.numbers().inverse_factorials()[group.size], ring.one(), ring.one());
    }
    return outputs;
  }

 private:
  /// The outputs as counts of labelled structures.
  template <Ring R>
  Elements<R> labelled(Assembly<R>& assembly) const {
    const Plan& plan = assembly.plan();
    const ExtraWeight& extra = plan.rules.extra;
    WeightValues<R>& values = assembly.values();
    const PaperEngine<R> engine(assembly.numbers(), plan.fine.layout.shape(),
                                values(plan.fine.layout.weights()));
    const Matrix<Element<R>> r = values(any);
    const Matrix<Element<R>> none = values(plan.fine.none);
    if (!plan.rules.needs_series()) return {engine.sum_at_n(engine.w_in(r))};
    if (extra.colouring == Colouring::none) {
      return assembly.from_counts_by_components(engine.layered(engine.w_in(r), none));
    }
    std::vector<Elements<R>> grid = engine.grid(extra.colouring == Colouring::strict ? none : r,
                                                values(plan.fine.forward), none);
    // For x colours, a Taylor shift makes the value at v = x - 1 the constant term.
    for (Elements<R>& in_v : grid) {
      if (const auto& colours = extra.colours) {
        in_v =
            taylor_shift(assembly.numbers(), std::move(in_v), assembly.ring().from(*colours - 1));
      }
    }
    const std::size_t powers = plan.rules.colour_powers(plan.graph.sizes.last);
    Elements<R> outputs(plan.outputs(), assembly.ring().zero());
    for (std::size_t j = 0; j < powers; ++j) {
      Elements<R> by_count;
      for (const Elements<R>& in_v : grid) by_count.push_back(in_v[j]);
      const Elements<R> column = assembly.from_counts_by_components(std::move(by_count));
      for (std::size_t i = 0; i < column.size(); ++i) outputs[i * powers + j] = column[i];
    }
    return outputs;
  }
};

}  // namespace liftcount::detail

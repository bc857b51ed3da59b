// The paper's algorithms, on an axis for every cell. They give whole polynomials, which are then
// weighed as the extra weight says.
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

  static void offer(const Plan& plain, Offers& offers) {
    if (!plain.is_plain()) return;
    Plan plan = plain;
    std::vector<std::size_t> kinds(plan.graph.pairs.size());
    std::iota(kinds.begin(), kinds.end(), 0);
    plan.fine = axes_of(plan.graph, offers.pool(), Layout(plan.graph, offers.pool(), kinds));
    const Shape& shape = plan.fine.layout.shape();
    const auto n = static_cast<double>(plan.graph.sizes.last);
    const bool grid = plan.rules.extra.colouring != Colouring::none;
    const double steps = grid ? (n + 1) * (n + 1) : plan.rules.assembles() ? n : 0;
    offers.add(plan, PaperRoute{plan.fine.layout.by_axis(offers.pairs(plan, Arcs::any))},
               grid        ? "the paper's Algorithm 2"
               : steps > 0 ? "the paper's Algorithm 1"
                           : "the sum over configurations",
               {50 * Cost::product * (shape.estimated_size() + steps * shape.estimated_splits()),
                4 * shape.estimated_size()});
  }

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

// Chooses the axes of a plan's series, and estimates the cost of the assembly on them.
//
// Cells can share an axis if no twist in use tells them apart, since a product then depends only on
// their total number. The coarse axes separate the cells that the twist `none` tells apart, and the
// fine axes also separate those that `forward` tells apart.
//
// Cost: the matrix of pair weights, which has k^2 entries for k kinds, is read a few times. The
// estimate counts passes, where a pass is one product, inverse, log or exp of series in
// assembly.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/witnesses/tally_powers.hpp>
#include <liftcount/plan/plan.hpp>

namespace liftcount::detail {

/// Whether a model is a single component, so that no series of components are multiplied.
inline bool is_one_component(const Plan& plan) {
  return plan.rules.demands.weak == 1 && plan.rules.demands.custom.empty();
}

/// Whether a model is one tree on a domain of one given size, so that no series is needed.
inline bool is_spanning_tree(const Plan& plan) {
  const CellGraph& graph = plan.graph;
  return plan.rules.demands.treelike && is_one_component(plan) && graph.sizes.count() == 1 &&
         !plan.rules.demands.needs_sources_in_components() && graph.sizes.last > 0;
}

inline Axes axes_of(const CellGraph& graph, WeightPool& pool, Layout layout) {
  Axes axes{std::move(layout), {}, {}};
  axes.none = axes.layout.by_axis(allowing(Arcs::none, graph.pairs, pool));
  axes.forward = axes.layout.by_axis(allowing(Arcs::forward, graph.pairs, pool));
  return axes;
}

/// The cost of one pass under a twist, on these axes and those of the plan's truncated markers.
inline Cost pass_cost(const Plan& plan, const Layout& layout, const Matrix<WeightId>& twist) {
  if (plan.truncation.markers.empty()) return layout.pass_cost(twist);
  const double twistings = 2 * layout.shape().estimated_size();
  return layout.pass_cost(twist, plan.truncation.degrees()) + plan.truncation.cost(twistings, 0) +
         Cost{twistings * tally_product_work(plan.truncation.powers)};
}

/// The cost of the passes under `forward`, for DAGs, k strong components or colourings.
inline Cost directed_cost(const Plan& plan) {
  const ExtraWeight& extra = plan.rules.extra;
  const auto n = static_cast<double>(plan.graph.sizes.last);
  const double k = std::min(n, static_cast<double>(plan.rules.demands.strong.value_or(1)));
  // These counts of passes and of tables are those of the formulas in axioms/directed.hpp.
  double passes = plan.rules.marks_strong_components() ? 4 : 1 + (k - 1) * (k + 4) / 2;
  if (extra.colouring != Colouring::none) {
    const bool is_integer = extra.colours && bottom(*extra.colours) == 1;
    passes = is_integer ? std::min(n, 2 * static_cast<double>(bit_length(top(*extra.colours)))) : n;
  }
  const Cost pass = pass_cost(plan, plan.fine.layout, plan.fine.forward);
  return pass.times(passes, 1 + k / 3);
}

/// What a route hands to the assembly: a series on which the steps under `forward`, if any, are
/// still to be done; the series of the graphs that obey the directed axioms; or the series of
/// single components.
enum class Yields : std::uint8_t { fine_series, graphs, components };

/// The cost of the passes under `none`, which take components apart and put them together.
inline Cost coarse_assembly_cost(const Plan& plan, Yields yields) {
  const std::optional<std::size_t> weak = plan.rules.demands.weak;
  const std::size_t size = plan.graph.sizes.last;
  const auto n = static_cast<double>(size);
  // All n powers of a series are found by baby steps and giant steps, unless markers are truncated.
  const double baby_steps = plan.rules.extra.component_variable && !weak ? std::sqrt(n) : 0;
  const double passes_per_step = plan.truncation.markers.empty() ? 1.5 : baby_steps;
  const double power_passes =
      weak ? 1.5 * std::log2(std::clamp(static_cast<double>(*weak), 1.0, n + 1))
           : std::max(1.0, baby_steps * passes_per_step);
  const double log_passes = yields == Yields::components ? 0 : 1;
  const double passes = plan.rules.assembles() ? power_passes + log_passes : 0;
  const Cost pass = pass_cost(plan, plan.coarse.layout, plan.coarse.none);
  return pass.times(passes * static_cast<double>(plan.rules.colour_powers(size)),
                    1 + baby_steps / 6);
}

/// Sets as few axes as the twists in use allow, and counts the cost of all that is done on them.
inline void set_axes(Plan& plan, WeightPool& pool, Yields yields) {
  const CellGraph& graph = plan.graph;
  const Demands& demands = plan.rules.demands;
  const Matrix<WeightId> none = allowing(Arcs::none, graph.pairs, pool);
  if (plan.rules.assembles() && !(demands.treelike && is_one_component(plan))) {
    plan.coarse = axes_of(graph, pool, Layout(graph, pool, {none}));
  } else {
    // No product is taken under `none` on the coarse axes, so one axis for each group is enough.
    plan.coarse.layout = Layout(graph, pool, std::vector<std::size_t>(none.size(), 0));
    plan.coarse.none = {graph.groups.size(), WeightPool::one};
  }
  if (plan.rules.is_directed() && yields == Yields::fine_series) {
    plan.fine = axes_of(graph, pool,
                        Layout(graph, pool, {none, allowing(Arcs::forward, graph.pairs, pool)}));
    plan.fine_to_coarse = plan.coarse.layout.images_of(plan.fine.layout);
    plan.cost = plan.cost + directed_cost(plan);
  }
  if (!is_spanning_tree(plan)) plan.cost = plan.cost + coarse_assembly_cost(plan, yields);
}

}  // namespace liftcount::detail

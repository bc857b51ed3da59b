// Turns the series that a route yields into a plan's outputs, as the axioms and the extra weight
// demand. The outputs are the weighted counts for each domain size. If the extra weight has a
// variable for the components or the colours, they are the counts' coefficients in those variables.
//
// A graph is a set of weak components with no arc between them. Let G be the series of the graphs,
// C that of the connected graphs, and c the weight of a component. With products under the twist
// `none`, the exponential formula gives
//
//     C = log G,    (c C)^k / k! for exactly k components,    exp(c C) for any number.
//
// A route may also yield C itself. A route for trees yields rooted trees, and if they are
// undirected, each entry is divided by its number of possible roots. Custom axioms act on C before
// the components are put together.
//
// Directed axioms and colourings are dealt with first, under the twist `forward`. DAGs and strong
// components follow from an inverse (Robinson, 1973), and the colourings in x colours are the x-th
// power of the series of one colour class. That step needs the plan's fine axes, which are then
// merged into the coarse axes.
//
// Cost: a few operations on series; O(log k) products for k components; O(sqrt n) products for all
// numbers of components at once, or n with truncated markers; and n + 1 assemblies if the number of
// colours is a variable. One operation on series takes O(n^(2a)) ring operations for n elements on
// a axes, and less where transforms apply. axes.hpp has the estimates.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/axioms/components.hpp>
#include <liftcount/axioms/custom.hpp>
#include <liftcount/cells/weight_values.hpp>
#include <liftcount/number/poly/interpolation.hpp>
#include <liftcount/plan/truncated_axes.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// A route calls the function `from_...` that fits its result. Each returns the outputs divided by
/// the factorials of the groups' sizes. Series lie on the coarse axes unless they are said to be
/// fine.
template <Ring R>
class Assembly {
 public:
  Assembly(const Plan& plan, const Arithmetic<R>& numbers, WeightValues<R>& values)
      : plan_(&plan),
        numbers_(&numbers),
        values_(&values),
        n_(plan.graph.sizes.last),
        component_weight_(values(plan.component_weight)),
        factor_(ring().one()),
        fine_(plan.truncation, plan.fine.layout.shape()),
        coarse_(plan.truncation, plan.coarse.layout.shape()) {
    // The ordinary twists take the weights' constant terms; see truncated_axes.hpp.
    for (const Marker& marker : plan.truncation.markers) values.set(marker.symbol, ring().zero());
    for (const auto& [weight, times] : plan.graph.factors) {
      multiply_by_power(ring(), factor_, values(weight), times);
    }
    if (extra().over_subgraphs && !demands().treelike) {
      // Tutte's expansion weighs a subgraph by (y - 1)^nullity, and the nullity is
      // edges + components - n. The pair weights already hold y - 1 for each edge. So each
      // component gets one more factor y - 1, and (y - 1)^n is divided out.
      const std::optional<Rational>& fixed_y = extra().y;
      const Element<R> y = fixed_y ? ring().from(*fixed_y) : values.symbol(symbol::kept);
      const Element<R> edge = ring().sub(y, ring().one());
      component_weight_ = ring().mul(component_weight_, edge);
      multiply_by_power(ring(), factor_, reciprocal(ring(), edge), n_);
    }
  }

  [[nodiscard]] const Plan& plan() const { return *plan_; }
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }
  [[nodiscard]] const Arithmetic<R>& numbers() const { return *numbers_; }
  [[nodiscard]] WeightValues<R>& values() const { return *values_; }

  /// The twist that sets structures side by side.
  const Twist<R>& apart() {
    if (!apart_) apart_.emplace(coarse_.twist(*numbers_, *values_, plan_->coarse.none));
    return *apart_;
  }

  /// The twist on the fine axes that allows arcs from the first structure to the second.
  const Twist<R>& forward() {
    if (!forward_) forward_.emplace(fine_.twist(*numbers_, *values_, plan_->fine.forward));
    return *forward_;
  }

  /// Moves a series from the fine axes to the coarse axes.
  [[nodiscard]] Series<R> coarsened(Series<R> f) const {
    return merge_axes(*numbers_, std::move(f), fine(), coarse(),
                      fine_.padded(plan_->fine_to_coarse));
  }

  /// Moves a table from a route's own axes to the coarse axes.
  [[nodiscard]] Series<R> coarsened(Elements<R> table, const Layout& layout) const {
    const TruncatedAxes<R> from(plan_->truncation, layout.shape());
    return merge_axes(*numbers_, Series<R>(*numbers_, from.shape(), std::move(table)), from.shape(),
                      coarse(), from.padded(plan_->coarse.layout.images_of(layout)));
  }

  /// Takes the weights of all structures. The table is a fine series if the rules are directed,
  /// just the totals if the rules need no series, and otherwise a coarse series.
  Elements<R> from_all_structures(Elements<R> table) {
    if (!rules().needs_series()) return table;
    if (!rules().is_directed()) return from_graphs({*numbers_, coarse(), std::move(table)});
    const Series<R> all(*numbers_, fine(), std::move(table));
    const std::optional<std::size_t> strong = demands().strong;
    return strong ? with_strong(*strong, all) : from_colour_classes(all);
  }

  /// Takes the fine table of the structures without arcs. If the rules are acyclic, each element's
  /// weight must be negated in the table.
  Elements<R> from_edgeless(Elements<R> table) {
    const Series<R> edgeless(*numbers_, fine(), std::move(table));
    if (!demands().acyclic) return from_colour_classes(edgeless);
    return from_graphs(coarsened(acyclic_graphs(edgeless, forward())));
  }

  /// Takes the weight of the rooted trees on the whole domain. An undirected tree has n possible
  /// roots.
  [[nodiscard]] Elements<R> from_spanning_trees(const Element<R>& rooted) const {
    const Element<R> sum = ring().mul(rooted, component_weight_);
    return with_components(1,
                           {demands().branching ? sum : ring().mul(sum, numbers_->reciprocal(n_))});
  }

  Elements<R> from_rooted_trees(Elements<R> table) {
    Series<R> rooted(*numbers_, coarse(), std::move(table));
    return from_components(demands().branching ? std::move(rooted)
                                               : over_size(apart(), std::move(rooted)));
  }

  /// Takes the fine series of one colour class. The classes are layers with all arcs going forward.
  /// If the number of colours v + 1 is a variable, the outputs are interpolated from v = 0..n.
  Elements<R> from_colour_classes(const Series<R>& layer) {
    if (const auto& colours = extra().colours) {
      return from_graphs(coarsened(layered_graphs(layer, *colours, n_, forward())));
    }
    std::vector<Elements<R>> by_v(rules().component_powers(n_));
    Series<R> layers = layer;
    for (std::size_t v = 0; v <= n_; ++v) {
      if (v > 0) layers = forward().product(layers, layer);
      const Elements<R> column = from_graphs(coarsened(layers));
      for (std::size_t i = 0; i < column.size(); ++i) by_v[i].push_back(column[i]);
    }
    Elements<R> outputs;
    for (Elements<R>& row : by_v) {
      for (Element<R>& c : interpolate(*numbers_, std::move(row), 0, n_ + 1)) {
        outputs.push_back(std::move(c));
      }
    }
    return outputs;
  }

  /// Takes the series of the graphs whose components are all of the kind that the axioms demand.
  /// For an equivalence, it takes the series of the complete graphs.
  Elements<R> from_graphs(const Series<R>& graphs) {
    if (!rules().assembles()) return totals_of(graphs);
    if (!demands().complete) return from_components(apart().log(graphs));
    // A complete graph with an element is connected.
    Series<R> components = graphs;
    terms_of(components)[0] = ring().zero();
    return from_components(std::move(components));
  }

  /// Takes the series C of one component. A connected bipartite graph has two proper 2-colourings,
  /// so C is halved for that axiom. Under an undirected Reachable, `evaluate` in routes.hpp runs
  /// the route twice. The first call then takes the components that lack a source, and returns
  /// nothing. The second call subtracts those from C.
  Elements<R> from_components(Series<R> components) {
    if (demands().needs_sources_in_components()) {
      if (!without_sources_) {
        without_sources_ = std::move(components);
        return {};
      }
      components = std::move(components) - *without_sources_;
    }
    if (demands().two_colourable) components = ratio(1, 2) * std::move(components);
    const CustomRule* assembly = nullptr;
    for (const CustomRule& rule : demands().custom) {
      if (rule.assembles) {
        assembly = &rule;
      } else {
        components = rule_in<R>(rule)(components, apart());
      }
    }
    if (assembly != nullptr) return totals_of(rule_in<R>(*assembly)(components, apart()));
    components = times(std::move(components), component_weight_);
    const std::optional<std::size_t> weak = demands().weak;
    if (!weak && !extra().component_variable) return totals_of(apart().exp(components));
    if (!weak) {
      Elements<R> by_count = totals_of_powers(components);
      multiply_each(ring(), by_count.data(), by_count.data(), numbers_->inverse_factorials().data(),
                    n_ + 1);
      return in_component_variable(std::move(by_count));
    }
    const std::size_t k = *weak;
    if (k > n_) return Elements<R>(plan_->outputs(), ring().zero());
    if (k != 1) components = times(apart().power(components, k), numbers_->inverse_factorials()[k]);
    return with_components(k, totals_of(components));
  }

  /// Takes the weights of the models with 0, ..., n components.
  [[nodiscard]] Elements<R> from_counts_by_components(Elements<R> by_count) const {
    scale(ring(), by_count.data(), by_count.data(), n_ + 1, ring().one(), component_weight_,
          ring().one());
    if (extra().component_variable) return in_component_variable(std::move(by_count));
    Element<R> sum = ring().zero();
    for (const Element<R>& term : by_count) sum = ring().add(sum, term);
    return {sum};
  }

  /// The outputs times the graph's factors, and times the ways to label each group's elements.
  [[nodiscard]] Elements<R> labelled(Elements<R> outputs) const {
    const std::size_t width = plan_->width();
    for (std::size_t k = 0; k < plan_->graph.sizes.count(); ++k) {
      const std::size_t n = plan_->graph.sizes.first + k;
      Element<R> factor = demands().size.value_or(n) == n ? factor_ : ring().zero();
      for (std::size_t g = 0; g < plan_->graph.groups.size(); ++g) {
        factor = ring().mul(factor, numbers_->factorials()[plan_->graph.group_size(g, n)]);
      }
      scale(ring(), &outputs[k * width], &outputs[k * width], width, factor, ring().one(),
            ring().one());
    }
    return outputs;
  }

 private:
  [[nodiscard]] const GraphRules& rules() const { return plan_->rules; }
  [[nodiscard]] const ExtraWeight& extra() const { return rules().extra; }
  [[nodiscard]] const Demands& demands() const { return rules().demands; }
  [[nodiscard]] const Shape& fine() const { return fine_.shape(); }
  [[nodiscard]] const Shape& coarse() const { return coarse_.shape(); }

  [[nodiscard]] Elements<R> totals_of(const Series<R>& f) const {
    return coarse_.totals_of(ring(), terms_of(f), plan_->graph.sizes.count());
  }

  /// The total of f^k for k = 0..n.
  Elements<R> totals_of_powers(const Series<R>& f) {
    if (plan_->truncation.markers.empty()) return power_totals(apart(), f, n_);
    Elements<R> by_count;
    for (Series<R> power = apart().one();; power = apart().product(power, f)) {
      by_count.push_back(totals_of(power)[0]);
      if (by_count.size() > n_) return by_count;
    }
  }

  /// The outputs for the graphs with k strong components, from the fine series of all structures.
  Elements<R> with_strong(std::size_t k, const Series<R>& all) {
    if (k > n_) return Elements<R>(plan_->outputs(), ring().zero());
    Series<R> inverse = forward().inverse(all);
    if (k == 1) return from_components(strong_graphs(coarsened(std::move(inverse)), apart()));
    const Twist<R> fine_apart = fine_.twist(*numbers_, *values_, plan_->fine.none);
    const Series<R> strong = strong_graphs(inverse, fine_apart);
    return from_graphs(coarsened(
        rules().marks_strong_components()
            ? by_strong_components(strong, values_->symbol(symbol::strong), fine_apart, forward())
            : with_strong_components(strong, k, fine_apart, forward())));
  }

  /// The outputs, when all models have k <= n components.
  [[nodiscard]] Elements<R> with_components(std::size_t k, Elements<R> sums) const {
    if (!extra().component_variable) return sums;
    Elements<R> by_count(n_ + 1, ring().zero());
    by_count[k] = sums[0];
    return in_component_variable(std::move(by_count));
  }

  /// The coefficients in u of the sum over k of by_count[k] (u + shift)^(k - fewest components).
  [[nodiscard]] Elements<R> in_component_variable(Elements<R> by_count) const {
    by_count.erase(by_count.begin(), iterator_at(by_count, extra().fewest_components));
    if (extra().component_shift == 0) return by_count;
    return taylor_shift(*numbers_, std::move(by_count), ring().from(extra().component_shift));
  }

  const Plan* plan_;
  const Arithmetic<R>* numbers_;
  WeightValues<R>* values_;
  std::size_t n_;
  Element<R> component_weight_;
  Element<R> factor_;
  TruncatedAxes<R> fine_;
  TruncatedAxes<R> coarse_;
  std::optional<Series<R>> without_sources_;
  std::optional<Twist<R>> apart_;
  std::optional<Twist<R>> forward_;
};

}  // namespace liftcount::detail

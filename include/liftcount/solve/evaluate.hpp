// One evaluation of a plan: in one ring, with a value for each marker.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include <liftcount/axioms/components.hpp>
#include <liftcount/axioms/custom.hpp>
#include <liftcount/engine/free.hpp>
#include <liftcount/engine/paper.hpp>
#include <liftcount/solve/plan.hpp>

namespace liftcount::detail {

template <Ring R>
class Evaluation {
 public:
  /// `numbers` must reach n + 1.
  Evaluation(const Plan& plan, const Arithmetic<R>& numbers, WeightValues<R>& values)
      : plan_(&plan),
        numbers_(&numbers),
        values_(&values),
        n_(plan.graph.sizes.last),
        component_weight_(values(plan.component_weight)) {}

  /// The plan's outputs, by size, then power of the component variable, then power of v. The
  /// graph's content is left out.
  Elements<R> run() {
    Element<R> factor = ring().one();
    for (const auto& [weight, times] : plan_->graph.factors) {
      multiply_by_power(ring(), factor, (*values_)(weight), times);
    }
    if (measure().over_subgraphs && !demands().treelike) {
      // Edges weigh y - 1, and the nullity is edges + components - n.
      const std::optional<Rational>& fixed_y = measure().y;
      const Element<R> y = fixed_y ? ring().from(*fixed_y) : values_->symbol(symbol::kept);
      const Element<R> edge = ring().sub(y, ring().one());
      component_weight_ = ring().mul(component_weight_, edge);
      multiply_by_power(ring(), factor, reciprocal(ring(), edge), n_);
    }
    const auto* paper = std::get_if<PaperPlan>(&plan_->start);
    Elements<R> outputs = paper != nullptr        ? by_paper(*paper)
                          : goal().needs_series() ? by_series()
                                                  : start_table();
    const std::size_t width = plan_->width();
    for (std::size_t k = 0; k < plan_->graph.sizes.count(); ++k) {
      const std::size_t n = plan_->graph.sizes.first + k;
      Element<R> labellings = demands().size.value_or(n) == n ? factor : ring().zero();
      for (std::size_t g = 0; paper == nullptr && g < plan_->graph.groups.size(); ++g) {
        labellings = ring().mul(labellings, numbers_->factorials()[plan_->graph.group_size(g, n)]);
      }
      scale(ring(), &outputs[k * width], &outputs[k * width], width, labellings, ring().one(),
            ring().one());
    }
    return outputs;
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }
  [[nodiscard]] const Goal& goal() const { return plan_->goal; }
  [[nodiscard]] const Measure& measure() const { return goal().measure; }
  [[nodiscard]] const Demands& demands() const { return goal().demands; }
  [[nodiscard]] const Shape& fine() const { return plan_->fine.layout.shape(); }
  [[nodiscard]] const Shape& coarse() const { return plan_->coarse.layout.shape(); }

  [[nodiscard]] Elements<R> totals_of(const Series<R>& f) const {
    return totals(ring(), coarse(), terms_of(f), plan_->graph.sizes.count());
  }

  /// The totals or the series of all structures.
  Elements<R> start_table() {
    if (const auto* circuit = std::get_if<Circuit>(&plan_->start)) {
      return run_circuit(*circuit, *numbers_, *values_);
    }
    if (const auto* closed = std::get_if<IndependentPlan>(&plan_->start)) {
      return IndependentEngine<R>(*closed, *numbers_, *values_).totals();
    }
    const auto& joins = std::get<FreePlan>(plan_->start);
    return goal().needs_series()
               ? FreeEngine<R>(joins, *numbers_, *values_).run()
               : free_totals(joins, *numbers_, *values_, plan_->graph.sizes.count());
  }

  Series<R> all_structures(const Shape& shape) { return {*numbers_, shape, start_table()}; }

  Series<R> edgeless_structures(bool negated) {
    Elements<R> w = (*values_)(plan_->fine.layout.weights());
    for (Element<R>& weight : w) {
      if (negated) weight = negate(ring(), weight);
    }
    return free_series(*numbers_, fine(), w, (*values_)(plan_->fine.none));
  }

  [[nodiscard]] Series<R> coarsened(Series<R> f) const {
    return merge_axes(*numbers_, std::move(f), fine(), coarse(), plan_->fine_to_coarse);
  }

  Elements<R> by_series() {
    const auto* trees = std::get_if<TreePlan>(&plan_->start);
    if (trees != nullptr && trees->spanning) {
      Element<R> sum = ring().mul(rooted_trees(*trees, *numbers_, *values_)[0], component_weight_);
      if (!demands().branching) sum = ring().mul(sum, numbers_->reciprocal(n_));
      return with_components(1, {sum});
    }
    const Twist<R> apart(*numbers_, coarse(), (*values_)(plan_->coarse.none), true);
    if (trees != nullptr) {
      Series<R> rooted(*numbers_, coarse(), rooted_trees(*trees, *numbers_, *values_));
      return from_components(
          demands().branching ? std::move(rooted) : over_size(apart, std::move(rooted)), apart);
    }
    if (const auto* peeling = std::get_if<PeelingPlan>(&plan_->start)) {
      return from_graphs(peeled_dags(*peeling, *numbers_, *values_, coarse()), apart);
    }
    if (!goal().is_directed()) return from_graphs(all_structures(coarse()), apart);
    const Matrix<WeightId>& arcs = plan_->fine.forward;
    const Twist<R> forward(*numbers_, fine(), (*values_)(arcs),
                           arcs.entries() == arcs.transposed().entries());
    if (demands().acyclic) {
      return from_graphs(coarsened(acyclic_graphs(edgeless_structures(true), forward)), apart);
    }
    if (const auto k = demands().strong) return with_strong(*k, forward, apart);
    return with_colourings(forward, apart);
  }

  Elements<R> with_strong(std::size_t k, const Twist<R>& forward, const Twist<R>& apart) {
    if (k > n_) return Elements<R>(plan_->outputs(), ring().zero());
    Series<R> inverse = forward.inverse(all_structures(fine()));
    if (k == 1) return from_components(strong_graphs(coarsened(std::move(inverse)), apart), apart);
    const Twist<R> fine_apart(*numbers_, fine(), (*values_)(plan_->fine.none), true);
    const Series<R> strong = strong_graphs(inverse, fine_apart);
    return from_graphs(coarsened(goal().marks_strong_components()
                                     ? by_strong_components(strong, values_->symbol(symbol::strong),
                                                            fine_apart, forward)
                                     : with_strong_components(strong, k, fine_apart, forward)),
                       apart);
  }

  /// The colour classes are layers: edgeless ones if colours must rise along arcs.
  Elements<R> with_colourings(const Twist<R>& forward, const Twist<R>& apart) {
    const Series<R> layer = measure().colouring == Colouring::strict ? edgeless_structures(false)
                                                                     : all_structures(fine());
    if (const auto& colours = measure().colours) {
      return from_graphs(coarsened(layered_graphs(layer, *colours, n_, forward)), apart);
    }
    std::vector<Elements<R>> by_v(goal().component_powers(n_));
    Series<R> layers = layer;
    for (std::size_t v = 0; v <= n_; ++v) {
      if (v > 0) layers = forward.product(layers, layer);
      const Elements<R> column = from_graphs(coarsened(layers), apart);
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

  Elements<R> from_graphs(const Series<R>& graphs, const Twist<R>& apart) {
    return goal().assembles() ? from_components(apart.log(graphs), apart) : totals_of(graphs);
  }

  /// k components of kind C are C^k / k!, and any number exp C.
  Elements<R> from_components(Series<R> components, const Twist<R>& apart) {
    if (demands().two_colourable) components = ratio(1, 2) * std::move(components);
    const CustomRule* assembly = nullptr;
    for (const CustomRule& rule : demands().custom) {
      if (rule.assembles) {
        assembly = &rule;
      } else {
        components = rule_in<R>(rule)(components, apart);
      }
    }
    if (assembly != nullptr) return totals_of(rule_in<R>(*assembly)(components, apart));
    components = times(std::move(components), component_weight_);
    const std::optional<std::size_t> weak = demands().weak;
    if (!weak && !measure().component_variable) return totals_of(apart.exp(components));
    if (!weak) {
      Elements<R> by_count = power_totals(apart, components, n_);
      multiply_each(ring(), by_count.data(), by_count.data(), numbers_->inverse_factorials().data(),
                    n_ + 1);
      return in_component_variable(std::move(by_count));
    }
    const std::size_t k = *weak;
    if (k > n_) return Elements<R>(plan_->outputs(), ring().zero());
    return with_components(
        k, totals_of(times(apart.power(components, k), numbers_->inverse_factorials()[k])));
  }

  /// The outputs, when all models have k <= n components.
  [[nodiscard]] Elements<R> with_components(std::size_t k, Elements<R> sums) const {
    if (!measure().component_variable) return sums;
    Elements<R> by_count(n_ + 1, ring().zero());
    by_count[k] = sums[0];
    return in_component_variable(std::move(by_count));
  }

  [[nodiscard]] Elements<R> in_component_variable(Elements<R> by_count) const {
    by_count.erase(by_count.begin(),
                   by_count.begin() + static_cast<std::ptrdiff_t>(measure().fewest_components));
    if (measure().component_shift == 0) return by_count;
    return taylor_shift(*numbers_, std::move(by_count), ring().from(measure().component_shift));
  }

  /// The paper's algorithms give whole polynomials, which are then weighed as the measure says.
  Elements<R> by_paper(const PaperPlan& paper) {
    const PaperEngine<R> engine(*numbers_, fine(), (*values_)(plan_->fine.layout.weights()));
    const Matrix<Element<R>> any = (*values_)(paper.any);
    const Matrix<Element<R>> none = (*values_)(plan_->fine.none);
    if (!goal().needs_series()) return {engine.sum_at_n(engine.w_in(any))};
    if (measure().colouring == Colouring::none) {
      return weighed(engine.layered(engine.w_in(any), none));
    }
    std::vector<Elements<R>> grid =
        engine.grid(measure().colouring == Colouring::strict ? none : any,
                    (*values_)(plan_->fine.forward), none);
    for (Elements<R>& in_v : grid) {
      if (const auto& colours = measure().colours) {
        in_v = taylor_shift(*numbers_, std::move(in_v), ring().from(*colours - 1));
      }
    }
    const std::size_t powers = goal().colour_powers(n_);
    Elements<R> outputs(plan_->outputs(), ring().zero());
    for (std::size_t j = 0; j < powers; ++j) {
      Elements<R> by_count;
      for (const Elements<R>& in_v : grid) by_count.push_back(in_v[j]);
      const Elements<R> column = weighed(std::move(by_count));
      for (std::size_t i = 0; i < column.size(); ++i) outputs[i * powers + j] = column[i];
    }
    return outputs;
  }

  [[nodiscard]] Elements<R> weighed(Elements<R> by_count) const {
    scale(ring(), by_count.data(), by_count.data(), n_ + 1, ring().one(), component_weight_,
          ring().one());
    if (measure().component_variable) return in_component_variable(std::move(by_count));
    Element<R> sum = ring().zero();
    for (const Element<R>& term : by_count) sum = ring().add(sum, term);
    return {sum};
  }

  const Plan* plan_;
  const Arithmetic<R>* numbers_;
  WeightValues<R>* values_;
  std::size_t n_;
  Element<R> component_weight_;
};

template <Ring R>
Elements<R> evaluate(const Plan& plan, const Arithmetic<R>& numbers, WeightValues<R>& values) {
  return Evaluation<R>(plan, numbers, values).run();
}

template <Ring R>
Element<R> value_of(const R& ring, const PowerProduct& product) {
  Element<R> value = ring.one();
  for (const auto& [base, exponent] : product) {
    multiply_by_power(ring, value, ring.from(base), exponent);
  }
  return value;
}

/// For each size, the polynomial with these coefficients: the plan's outputs for each power of its
/// kept marker in turn.
template <Number T>
std::vector<Polynomial<T>> polynomials_of(const Plan& plan, std::vector<T> coefficients) {
  const Measure& measure = plan.goal.measure;
  const std::size_t colour_powers = plan.goal.colour_powers(plan.graph.sizes.last);
  const Marker kept = plan.keeps_a_marker() ? plan.markers[0] : Marker{symbol::kept};
  const T zero(0);
  std::vector<Polynomial<T>> result;
  for (std::size_t size = 0; size < plan.graph.sizes.count(); ++size) {
    std::vector<typename Polynomial<T>::Term> terms;
    for (std::size_t entry = 0; entry < plan.width(); ++entry) {
      const Monomial base = Monomial(measure.component_variable.value_or(variables::u),
                                     saturated(entry / colour_powers)) *
                            Monomial(variables::v, saturated(entry % colour_powers));
      for (std::size_t t = 0; t <= kept.degree; ++t) {
        T& coefficient = coefficients[t * plan.outputs() + size * plan.width() + entry];
        if (coefficient == zero) continue;
        terms.push_back(
            {base * Monomial(measure.kept_variable, kept.offset + kept.stride * saturated(t)),
             std::move(coefficient)});
      }
    }
    result.push_back(Polynomial<T>::sum_of(std::move(terms)));
  }
  return result;
}

/// A job's answer for each size, from those of its plans.
template <Number T>
std::vector<Polynomial<T>> combine(const Job& job,
                                   const std::function<std::vector<T>(const Plan&)>& solve) {
  std::vector<std::vector<Polynomial<T>>> factors;
  for (const std::vector<Plan>& plans : job.factors) {
    std::vector<Polynomial<T>>& sums = factors.emplace_back(job.sizes.count());
    for (const Plan& plan : plans) {
      std::vector<Polynomial<T>> terms = polynomials_of(plan, solve(plan));
      for (std::size_t k = 0; k < sums.size(); ++k) {
        sums[k] = sums[k].terms().empty() ? std::move(terms[k]) : std::move(sums[k]) + terms[k];
      }
    }
  }
  for (std::size_t f = 0; f + 1 < factors.size(); f += 2) {  // Balanced, as there may be thousands.
    std::vector<Polynomial<T>> products = std::move(factors[f]);
    for (std::size_t k = 0; k < products.size(); ++k) products[k] = products[k] * factors[f + 1][k];
    factors[f + 1].clear();
    factors.push_back(std::move(products));
  }
  return std::move(factors.back());
}

}  // namespace liftcount::detail

// Proven bounds on answers, from which the number of primes follows.
//
// A count is a sum over some of the models, so the count of all models under absolute weights
// bounds it. Each tightening below names its reason. All arithmetic rounds up.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include <liftcount/cells/content.hpp>
#include <liftcount/cells/degree_filter.hpp>
#include <liftcount/engine/free.hpp>
#include <liftcount/engine/ordered.hpp>
#include <liftcount/number/magnitude.hpp>
#include <liftcount/solve/question.hpp>

namespace liftcount::detail {

/// A multiple of the denominator of every coefficient, when the weights are integers.
inline PowerProduct common_denominator(const Goal& goal, std::size_t n, std::size_t edges) {
  const Measure& measure = goal.measure;
  PowerProduct result{{Rational(bottom(measure.component_weight.constant())), n}};
  if (goal.demands.two_colourable) result.emplace_back(2, n);
  if (measure.colouring != Colouring::none) result.emplace_back(Rational(factorial(n)), 1);
  if (measure.colours) result.emplace_back(Rational(bottom(*measure.colours)), n);
  if (measure.y) result.emplace_back(Rational(bottom(*measure.y)), edges);
  std::erase_if(result, [](const auto& factor) { return factor.first == 1; });
  return result;
}

/// A bound on every coefficient of what the measure makes of one model, times that denominator.
inline Magnitude measure_bound(const Goal& goal, std::size_t n, std::size_t edges) {
  const Measure& measure = goal.measure;
  const Magnitude one(1);
  const Magnitude component = Magnitude::above(measure.component_weight.constant());
  Magnitude bound = one;
  for (const auto& [base, exponent] : common_denominator(goal, n, edges)) {
    bound = bound * power(Magnitude::above(base), exponent);
  }
  if (measure.over_subgraphs) {
    // Tutte's coefficients are positive and add up to the number of maximal forests. In those each
    // vertex picks a parent edge or none, and the product of 1 + degree is at most its mean^n.
    bound = bound * power(Magnitude::above(1 + ratio(2 * edges, std::max<std::size_t>(n, 1))), n);
    if (measure.y) bound = bound * power(std::max(one, Magnitude::above(*measure.y)), edges);
    return measure.component_variable ? bound : bound * power(one + component, n);
  }
  bound =
      bound * power(std::max(one, component) * Magnitude(measure.component_variable ? 2 : 1), n);
  if (measure.colouring == Colouring::none) return bound;
  // The colourings are the sum of a_k (x choose k), where the a_k add up to at most n^n. In v = x -
  // 1 the coefficients of (x choose k) add up to at most 2, and its value is at most (1 + |x|)^n.
  bound = bound * power(Magnitude(n), n);
  return bound *
         (measure.colours ? power(one + Magnitude::above(*measure.colours), n) : Magnitude(2));
}

/// Bounds the count of a graph with integer weights whose counters and markers are still there.
///
/// If f has no negative coefficient, those up to z^m add up to at most f(z) / z^m for any z <= 1,
/// and those from z^m on for any z >= 1. That serves for markers and for counters alike.
class CountBound {
 public:
  CountBound(CellGraph graph, WeightPool& pool, const Goal& goal,
             const std::vector<Marker>& markers, const std::vector<IntegerSet>& counters,
             const std::optional<Placements>& placements)
      : graph_(std::move(graph)),
        pool_(&pool),
        placements_(placements),
        acyclic_(goal.demands.acyclic),
        treelike_(goal.demands.treelike && !goal.measure.over_subgraphs) {
    const auto absolute = [](const Weight::Term& term) {
      Monomial marks;
      for (const auto& [name, exponent] : term.monomial.powers()) {
        marks = std::move(marks) *
                Monomial(is_witness(name) ? symbol::own(symbol::number(name)) : name, exponent);
      }
      return Weight(marks, abs(term.coefficient));
    };
    for (const std::size_t k : tested_counters(graph_, pool)) {
      if (counters[k].modulus == 1) {
        knobs_.push_back({symbol::own(k), 0, static_cast<std::size_t>(counters[k].high)});
      }
    }
    for (const Marker& marker : markers) {
      if (const auto span = marker.span()) {
        knobs_.push_back({marker.symbol, span->first, span->second});
      }
    }
    graph_.pairs = pool.rewrite(graph_.pairs, absolute);
    for (Group& group : graph_.groups) {
      for (Cell& cell : group.cells) cell.weight = pool.rewrite(cell.weight, absolute);
    }
    for (const Arcs arcs : {Arcs::any, Arcs::none, Arcs::forward, Arcs::some}) {
      const Matrix<WeightId> matrix = allowing(arcs, graph_.pairs, pool);
      by_arcs_[arcs] = distinct(placements ? placed(matrix, 0, pool) : matrix);
      if (arcs == Arcs::any) near_ = distinct(matrix);
    }
    tune();
  }

  /// For each size, from the largest pair weight alone.
  [[nodiscard]] std::vector<Magnitude> quick() const {
    WeightValues<MagnitudeRing> values = symbol_values();
    std::vector<Magnitude> bounds;
    Magnitude orders = factorial_bound(graph_.sizes.first);
    for (std::size_t n = graph_.sizes.first; n <= graph_.sizes.last;
         orders = orders * Magnitude(++n)) {
      bounds.push_back(quick(values, n, orders));
    }
    return bounds;
  }

  /// Also counts all models under absolute weights, if that takes at most `most_work`.
  [[nodiscard]] std::vector<Magnitude> tight(double most_work, const std::stop_token& stop) const {
    std::vector<Magnitude> bounds = quick();
    if (placements_ || treelike_ || near_.size() == 1) return bounds;
    const FreePlan plan =
        FreePlanner(graph_, *pool_, allowing(Arcs::any, graph_.pairs, *pool_), nullptr).plan();
    if (plan.cost.work > most_work || plan.cost.elements > 1e7) return bounds;
    WeightValues<MagnitudeRing> values = symbol_values();
    const Arithmetic<MagnitudeRing> numbers(ring_, graph_.sizes.last, stop);
    const std::vector<Magnitude> totals = free_totals(plan, numbers, values, bounds.size());
    for (std::size_t k = 0; k < bounds.size(); ++k) {
      Magnitude bound = totals[k] * outer_factors(values);
      for (std::size_t g = 0; g < graph_.groups.size(); ++g) {
        bound = bound * numbers.factorials()[graph_.group_size(g, graph_.sizes.first + k)];
      }
      bounds[k] = std::min(bounds[k], bound);
    }
    return bounds;
  }

 private:
  /// A symbol of which only the powers least..most count, and its value 2^(setting / 2), roughly.
  struct Knob {
    Variable symbol;
    std::size_t least;
    std::size_t most;
    std::int64_t setting = 0;

    [[nodiscard]] bool is_counter() const { return is_witness(symbol); }
    [[nodiscard]] Magnitude value() const {
      const std::int64_t odd = setting & 1;
      return Magnitude(odd == 1 ? 3 : 2, (setting - odd) / 2 - 1);
    }
    [[nodiscard]] Magnitude correction() const {
      return power(value().reciprocal(), setting < 0 ? most : least);
    }
  };

  static std::set<WeightId> distinct(const Matrix<WeightId>& matrix) {
    return {matrix.entries().begin(), matrix.entries().end()};
  }

  [[nodiscard]] WeightValues<MagnitudeRing> symbol_values() const {
    WeightValues<MagnitudeRing> values(ring_, *pool_, {});
    for (const Knob& knob : knobs_) {
      values.set(knob.symbol, knob.value());
      // A counter limits each element that it tests.
      if (knob.is_counter()) {
        values.set(symbol::test(symbol::number(knob.symbol)), knob.correction());
      }
    }
    return values;
  }

  [[nodiscard]] Magnitude outer_factors(WeightValues<MagnitudeRing>& values) const {
    Magnitude product(1);
    for (const auto& [weight, times] : graph_.factors) {
      product = product * power(values(weight), times);
    }
    for (const Knob& knob : knobs_) {
      if (!knob.is_counter()) product = product * knob.correction();
    }
    return product;
  }

  [[nodiscard]] Magnitude quick(WeightValues<MagnitudeRing>& values, std::size_t n,
                                Magnitude orders) const {
    const Magnitude one(1);
    const auto largest = [&](const std::set<WeightId>& ids) {
      Magnitude most;
      for (const WeightId id : ids) most = std::max(most, values(id));
      return most;
    };
    const std::uint64_t pairs = pairs_among(n);
    const Magnitude any = largest(by_arcs_.at(Arcs::any));
    Magnitude bound = power(any, pairs);
    if (placements_) {
      bound = orders * power(std::max(one, any), pairs) *
              power(std::max(one, largest(near_)), placements_->near_pairs(n));
    } else if (treelike_) {  // Each vertex picks a parent or none.
      const Magnitude none = std::max(one, largest(by_arcs_.at(Arcs::none)));
      const Magnitude choices =
          one + Magnitude(n) * largest(by_arcs_.at(Arcs::some)) * none.reciprocal();
      bound = std::min(bound, power(none, pairs) * power(choices, n));
    } else if (acyclic_) {  // A DAG has a topological order.
      bound = std::min(bound, orders * power(largest(by_arcs_.at(Arcs::forward)), pairs));
    }
    for (std::size_t g = 0; g < graph_.groups.size(); ++g) {
      Magnitude choices;
      for (const Cell& cell : graph_.groups[g].cells) choices = choices + values(cell.weight);
      bound = bound * power(choices, graph_.group_size(g, n));
    }
    return bound * outer_factors(values);
  }

  /// Any setting gives a bound. This descends, a knob at a time, towards the best.
  void tune() {
    constexpr std::int64_t short_enough = 200;
    constexpr std::int64_t farthest = 96;
    if (knobs_.empty()) return;
    const Magnitude orders = factorial_bound(graph_.sizes.last);
    const auto bits = [&] {
      WeightValues<MagnitudeRing> values = symbol_values();
      return quick(values, graph_.sizes.last, orders).bits();
    };
    std::int64_t best = bits();
    for (std::int64_t step = 8; step > 0 && best > short_enough;) {
      const std::int64_t before = best;
      for (Knob& knob : knobs_) {
        for (const std::int64_t setting : {knob.setting - step, knob.setting + step}) {
          if (setting < -farthest || setting > (knob.is_counter() ? 0 : farthest)) continue;
          const std::int64_t old = std::exchange(knob.setting, setting);
          const std::int64_t tried = bits();
          if (tried >= best) knob.setting = old;
          best = std::min(best, tried);
        }
      }
      if (best == before) step /= 2;
    }
  }

  MagnitudeRing ring_;
  CellGraph graph_;
  WeightPool* pool_;
  std::optional<Placements> placements_;
  bool acyclic_;
  bool treelike_;
  std::vector<Knob> knobs_;
  std::map<Arcs, std::set<WeightId>> by_arcs_;  // In an order, of far pairs.
  std::set<WeightId> near_;                     // Summed over all placements.
};

}  // namespace liftcount::detail

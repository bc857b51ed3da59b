// Proven bounds on answers, from which the number of primes follows.
//
// A plan's count is a sum, over structures, of a product of weights times what the extra weight
// makes of the structure. Axioms, counters and markers only leave structures out. So it is at most
// the sum of all structures under absolute weights, times the largest extra weight. Each step below
// is one inequality with its reason. All arithmetic rounds up.
//
// A plan may be one case of an inclusion and exclusion. Its structures then need not be models, so
// no step may use what only the models are known to satisfy.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include <liftcount/cells/common_factor.hpp>
#include <liftcount/cells/degree_filter.hpp>
#include <liftcount/engine/series/joins.hpp>
#include <liftcount/number/real/magnitude.hpp>
#include <liftcount/plan/plan.hpp>
#include <liftcount/support/lottery.hpp>

namespace liftcount::detail {

/// For Tutte's expansion of a graph with c components, which is (x - 1)^c T(x, y).
inline Magnitude subgraphs_bound(const ExtraWeight& extra, std::size_t n, std::size_t edges) {
  const Magnitude one(1);
  // T has no negative coefficient, and T(1, 1) counts the maximal forests. In those each vertex
  // picks a parent edge or none, and the product of 1 + degree is at most its mean^n.
  Magnitude bound = power(Magnitude::above(1 + ratio(2 * edges, std::max<std::size_t>(n, 1))), n);
  // The degree of T in y is at most the number of edges.
  if (extra.y) bound = bound * power(std::max(one, Magnitude::above(*extra.y)), edges);
  // Its degree in x is at most n - c, and both |x| and |x - 1| are at most 1 + |x - 1|. With
  // x - 1 = 1 that also bounds each coefficient in x - 1, of which one is taken at x = 1.
  if (!extra.component_variable) {
    return bound * power(one + Magnitude::above(extra.component_weight.constant()), n);
  }
  // The lowest powers of x - 1 are dropped. For one graph that leaves T. For others, the
  // coefficients in x - 1 add up to at most 2^n T(1, 1), and so do those of each (x - 1)^k in x.
  return extra.one_graph ? bound : bound * power(Magnitude(4), n);
}

/// For the number of colourings, which is the sum of a_k (x choose k). Here a_k counts maps onto k
/// colours, so the a_k add up to at most n^n.
inline Magnitude colourings_bound(const ExtraWeight& extra, std::size_t n) {
  // Each factor (x - i) / (i + 1) of (x choose k) is at most 1 + |x|. In v = x - 1, the absolute
  // coefficients of (x choose k) add up to 2 (k - 1)! / k! for k > 0.
  return power(Magnitude(n), n) *
         (extra.colours ? power(Magnitude(1) + Magnitude::above(*extra.colours), n) : Magnitude(2));
}

/// A bound on every coefficient of what the extra weight makes of one structure, times the
/// common denominator.
inline Magnitude extra_weight_bound(const GraphRules& rules, std::size_t n, std::size_t edges) {
  const ExtraWeight& extra = rules.extra;
  Magnitude bound(1);
  for (const auto& [base, exponent] : common_denominator(rules, n, edges)) {
    bound = bound * power(Magnitude::above(base), exponent);
  }
  if (extra.over_subgraphs) return bound * subgraphs_bound(extra, n, edges);
  // Each of at most n components has its weight, and a factor u + 1 at most doubles coefficients.
  const Magnitude component =
      std::max(Magnitude(1), Magnitude::above(extra.component_weight.constant()));
  bound = bound * power(component * Magnitude(extra.component_variable ? 2 : 1), n);
  return extra.colouring == Colouring::none ? bound : bound * colourings_bound(extra, n);
}

/// Bounds the count of a graph with integer weights whose counters and markers are still there.
///
/// If f has no negative coefficient, those up to z^m add up to at most f(z) / z^m for any z <= 1,
/// and those from z^m on for any z >= 1. That serves for each symbol that the weights carry and of
/// which only some powers count: the constraints' markers, and each element's witnesses.
class CountBound {
 public:
  CountBound(const Plan& plan, WeightPool& pool, Lottery& lottery)
      : graph_(plan.graph),
        pool_(&pool),
        gaps_(plan.gaps),
        acyclic_(plan.rules.demands.acyclic),
        treelike_(plan.rules.demands.treelike && !plan.rules.extra.over_subgraphs) {
    const auto absolute = [](const Weight::Term& term) {
      Monomial marks;
      for (const auto& [name, exponent] : term.monomial.powers()) {
        marks = std::move(marks) *
                Monomial(is_witness(name) ? symbol::own(symbol::number(name)) : name, exponent);
      }
      return Weight(marks, abs(term.coefficient));
    };
    for (const std::size_t k : tested_counters(graph_, pool)) {
      if (plan.counters[k].modulus == 1) {
        knobs_.push_back({symbol::own(k), 0, static_cast<std::size_t>(plan.counters[k].high)});
      }
    }
    // The marker of strong components is in no weight, so f does not fall with it.
    for (const Marker& marker : plan.markers) {
      const auto span = marker.span();
      if (span && symbol::family(marker.symbol) == symbol::Family::marker) {
        knobs_.push_back({marker.symbol, span->first, span->second});
      }
    }
    graph_.pairs = pool.rewrite(graph_.pairs, absolute);
    for (Group& group : graph_.groups) {
      for (Cell& cell : group.cells) cell.weight = pool.rewrite(cell.weight, absolute);
    }
    for (const Arcs arcs : {Arcs::any, Arcs::none, Arcs::forward, Arcs::some}) {
      const Matrix<WeightId> matrix = allowing(arcs, graph_.pairs, pool);
      by_arcs_[arcs] =
          distinct((gaps_ ? with_power(symbol::gap, 0, matrix, pool) : matrix).entries());
      if (arcs == Arcs::any) near_ = distinct(matrix.entries());
    }
    for (std::size_t sort = 0; graph_.links && sort < graph_.links->counts.size(); ++sort) {
      by_sort_.push_back(distinct(with_power(symbol::link, sort, graph_.pairs, pool).entries()));
    }
    tune(lottery);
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
  [[nodiscard]] std::vector<Magnitude> tight(double most_work) const {
    std::vector<Magnitude> bounds = quick();
    if (gaps_ || graph_.links || treelike_ || near_.size() == 1) return bounds;
    const JoinPlan plan =
        JoinPlanner(graph_, *pool_, allowing(Arcs::any, graph_.pairs, *pool_), nullptr).plan();
    if (plan.cost.work > most_work || plan.cost.elements > 1e7) return bounds;
    WeightValues<MagnitudeRing> values = symbol_values();
    const Arithmetic<MagnitudeRing> numbers(ring_, graph_.sizes.last, pool_->deadline().stop());
    const std::vector<Magnitude> totals = joined_totals(plan, numbers, values, bounds.size());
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

  [[nodiscard]] WeightValues<MagnitudeRing> symbol_values() const {
    WeightValues<MagnitudeRing> values(ring_, *pool_, {});
    for (const Knob& knob : knobs_) {
      values.set(knob.symbol, knob.value());
      // Only tested elements have witnesses, and the counter limits each one's.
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
    const auto largest = [&](const std::vector<WeightId>& ids) {
      Magnitude most;
      for (const WeightId id : ids) most = std::max(most, values(id));
      return most;
    };
    const std::uint64_t pairs = pairs_among(n);
    const Magnitude any = largest(by_arcs_.at(Arcs::any));
    // Once the cells are chosen, the sum over the ways of each pair is at most the largest one.
    Magnitude bound = power(any, pairs);
    if (gaps_) {  // For each order; all pairs but the near ones are far apart.
      bound = orders * power(std::max(one, any), pairs) *
              power(std::max(one, largest(near_)), gaps_->near_pairs(n));
    } else if (graph_.links) {  // The same for each sort of evidence.
      bound = one;
      for (std::size_t sort = 0; sort < by_sort_.size(); ++sort)
        bound = bound * power(largest(by_sort_[sort]), graph_.links->counts[sort]);
    } else if (treelike_) {
      // A forest with e edges weighs at most none^(pairs - e) some^e, and each vertex picks a
      // parent or none.
      const Magnitude none = std::max(one, largest(by_arcs_.at(Arcs::none)));
      const Magnitude choices =
          one + Magnitude(n) * largest(by_arcs_.at(Arcs::some)) * none.reciprocal();
      bound = std::min(bound, power(none, pairs) * power(choices, n));
    } else if (acyclic_) {  // Each DAG has an order in which all its arcs go forward.
      bound = std::min(bound, orders * power(largest(by_arcs_.at(Arcs::forward)), pairs));
    }
    for (std::size_t g = 0; g < graph_.groups.size(); ++g) {
      Magnitude choices;
      for (const Cell& cell : graph_.groups[g].cells) choices = choices + values(cell.weight);
      bound = bound * power(choices, graph_.group_size(g, n));
    }
    return bound * outer_factors(values);
  }

  /// Any setting gives a bound. This descends, a knob at a time, towards the best. By lot it does
  /// so for short answers too, and then turns the knobs a little.
  void tune(Lottery& lottery) {
    constexpr std::int64_t short_answer = 200;
    constexpr std::int64_t farthest = 96;
    if (knobs_.empty()) return;
    const std::int64_t short_enough = lottery.decide(true) ? short_answer : 1;
    const Magnitude orders = factorial_bound(graph_.sizes.last);
    const auto bits = [&] {
      WeightValues<MagnitudeRing> values = symbol_values();
      return quick(values, graph_.sizes.last, orders).bits();
    };
    std::int64_t best = bits();
    const auto turn = [&](Knob& knob, std::int64_t setting, std::int64_t must_beat) {
      if (setting < -farthest || setting > (knob.is_counter() ? 0 : farthest)) return;
      pool_->deadline().poll();
      const std::int64_t old = std::exchange(knob.setting, setting);
      if (const std::int64_t tried = bits(); tried < must_beat) {
        best = tried;
      } else {
        knob.setting = old;
      }
    };
    for (std::int64_t step = 8; step > 0 && best > short_enough;) {
      const std::int64_t before = best;
      for (Knob& knob : knobs_) {
        for (const std::int64_t setting : {knob.setting - step, knob.setting + step}) {
          turn(knob, setting, best);
        }
      }
      if (best == before) step /= 2;
    }
    const std::int64_t tolerated = best + best / 4 + short_answer;
    for (Knob& knob : knobs_) {
      if (lottery.decide(false))
        turn(knob, knob.setting - 4 + saturated(lottery.below(9)), tolerated);
    }
  }

  MagnitudeRing ring_;
  CellGraph graph_;
  WeightPool* pool_;
  std::optional<OrderGaps> gaps_;
  bool acyclic_;
  bool treelike_;
  std::vector<Knob> knobs_;
  std::map<Arcs, std::vector<WeightId>> by_arcs_;  // In an order, of far pairs.
  std::vector<WeightId> near_;                     // Summed over all gaps.
  std::vector<std::vector<WeightId>> by_sort_;     // Of binary evidence.
};

}  // namespace liftcount::detail

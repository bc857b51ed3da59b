// Proves an upper bound on the absolute value of each coefficient of a plan's count, for each
// domain size. The number of primes follows from it.
//
// A plan's count is a sum over structures S of w(S) e(S), where w is the product of the weights of
// cells and pairs, and e is the extra weight. Axioms, counters and markers only leave structures
// out. That is so even for the axioms whose formulas divide by weights or invert series, since only
// their result is bounded. Therefore
//
//     |count| <= (sum over all structures S of |w(S)|) (max over S of |e(S)|).
//
// CountBound bounds the first factor, and extra_weight_bound() the second. CountBound has a *quick*
// bound, which gives every pair the largest pair weight, and a *tight* bound, which adds up the
// absolute weights of all structures. Where a constraint or a counter accepts only some powers of a
// symbol, both are lowered by the saddle-point bound, as CountBound explains. Each step below is
// one inequality with its reason. All arithmetic rounds up.
//
// A plan may be one case of an inclusion and exclusion. Its structures then need not be models, so
// no step may use what only the models are known to satisfy.
//
// Cost: for each size, the quick bound takes time linear in the numbers of cells and of distinct
// pair weights, and a few powers. Tuning repeats it for the largest size. The tight bound is one
// count by joins (routes/joins.hpp), in magnitudes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/common_factor.hpp>
#include <liftcount/cells/degree_filter.hpp>
#include <liftcount/engine/series/joins.hpp>
#include <liftcount/number/real/magnitude.hpp>
#include <liftcount/plan/plan.hpp>
#include <liftcount/support/lottery.hpp>

namespace liftcount::detail {

/// Bounds Tutte's expansion of a graph with n vertices, c components and at most `edges` edges. The
/// expansion is (x - 1)^c T(x, y), where T is the Tutte polynomial.
inline Magnitude subgraphs_bound(const ExtraWeight& extra, std::size_t n, std::size_t edges) {
  const Magnitude one(1);
  // T has no negative coefficient, and T(1, 1) counts the maximal forests. In such a forest each
  // vertex picks a parent edge or none, so T(1, 1) is at most the product of 1 + degree over the
  // vertices. By the inequality of the means, that product is at most (1 + 2 edges / n)^n.
  Magnitude bound = power(Magnitude::above(1 + ratio(2 * edges, std::max<std::size_t>(n, 1))), n);
  // The degree of T in y is at most the number of edges.
  if (extra.y) bound = bound * power(std::max(one, Magnitude::above(*extra.y)), edges);
  // The degree of T in x is at most n - c, and both |x| and |x - 1| are at most 1 + |x - 1|. With
  // x - 1 = 1, this also bounds each coefficient in x - 1. The answer at x = 1 is such a
  // coefficient.
  if (!extra.component_variable) {
    return bound * power(one + Magnitude::above(extra.component_weight.constant()), n);
  }
  // The lowest powers of x - 1 are dropped. If the sentence has one graph as its model, that leaves
  // T. Otherwise the coefficients in x - 1 add up to at most 2^n T(1, 1), and the absolute
  // coefficients in x of each (x - 1)^k add up to at most 2^n.
  return extra.one_graph ? bound : bound * power(Magnitude(4), n);
}

/// Bounds the number of colourings in x colours, which is the sum over k of a_k (x choose k). Here
/// a_k counts the colourings onto exactly k colours, so the a_k add up to at most n^n.
inline Magnitude colourings_bound(const ExtraWeight& extra, std::size_t n) {
  // Each factor (x - i) / (i + 1) of (x choose k) is at most 1 + |x| in absolute value. As a
  // polynomial in v = x - 1, (x choose k) has absolute coefficients that add up to at most
  // 2 (k - 1)! / k! <= 2 for k > 0.
  return power(Magnitude(n), n) *
         (extra.colours ? power(Magnitude(1) + Magnitude::above(*extra.colours), n) : Magnitude(2));
}

/// Bounds every coefficient of the extra weight of one structure, times the common denominator.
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

/// Bounds the count of a cell graph with integer weights, before its counters and markers are
/// removed.
///
/// Let f be a polynomial in z without negative coefficients. Its coefficients up to z^m add up to
/// at most f(z) / z^m for any 0 < z <= 1, and those from z^m on add up to at most f(z) / z^m for
/// any z >= 1. This is the saddle-point bound, as in Chernoff's inequality. It is applied to each
/// symbol in the weights of which only some powers count: the constraints' markers, and each
/// element's witnesses. The value z of such a symbol is its tilt.
class CountBound {
 public:
  CountBound(const Plan& plan, WeightPool& pool, Lottery& lottery)
      : graph_(plan.graph),
        pool_(&pool),
        gaps_(plan.gaps),
        acyclic_(plan.rules.demands.acyclic),
        complete_(plan.rules.demands.complete),
        treelike_(plan.rules.demands.treelike && !plan.rules.extra.over_subgraphs) {
    add_tilts(plan, pool);
    take_absolute_weights(pool);
    collect_pair_weights(pool);
    tune(lottery);
  }

  /// A bound for each size, in which every pair has the largest pair weight.
  [[nodiscard]] std::vector<Magnitude> quick() const {
    WeightValues<MagnitudeRing> values = symbol_values();
    std::vector<Magnitude> bounds;
    Magnitude orders = factorial_bound(graph_.sizes.first);
    for (std::size_t n = graph_.sizes.first; n <= graph_.sizes.last; ++n) {
      bounds.push_back(quick(values, n, orders));
      orders = orders * Magnitude(n + 1);
    }
    return bounds;
  }

  /// Improves the quick bounds by counting all structures under absolute weights, if that takes at
  /// most `work_limit` nanoseconds and little memory. Orders, binary evidence and forests keep
  /// their quick bounds.
  [[nodiscard]] std::vector<Magnitude> tight(double work_limit) const {
    std::vector<Magnitude> bounds = quick();
    if (gaps_ || graph_.links || treelike_ || over_all_gaps_.size() == 1) return bounds;
    const JoinPlan plan =
        JoinPlanner(graph_, *pool_, allowing(Arcs::any, graph_.pairs, *pool_), nullptr).plan();
    constexpr double element_limit = 1e7;
    if (plan.cost.work > work_limit || plan.cost.elements > element_limit) return bounds;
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
  /// A symbol of which only the powers least..most count. Its value z is about 2^(level / 2): the
  /// levels 0, 1, 2, 3 give 1, 1.5, 2, 3.
  struct SymbolTilt {
    Variable symbol;
    std::size_t least;
    std::size_t most;
    std::int64_t level = 0;

    [[nodiscard]] bool is_counter() const { return is_witness(symbol); }
    [[nodiscard]] Magnitude value() const {
      const std::int64_t odd = level & 1;
      return Magnitude(odd == 1 ? 3 : 2, (level - odd) / 2 - 1);
    }
    // The factor 1 / z^m, where m is the highest power that counts if z < 1, and else the lowest.
    [[nodiscard]] Magnitude correction() const {
      return power(value().reciprocal(), level < 0 ? most : least);
    }
  };

  /// Adds a tilt for each counter with a highest value, and for each constraint's marker.
  void add_tilts(const Plan& plan, WeightPool& pool) {
    for (const std::size_t k : tested_counters(graph_, pool)) {
      if (plan.counters[k].modulus == 1) {
        tilts_.push_back({symbol::own(k), 0, static_cast<std::size_t>(plan.counters[k].high)});
      }
    }
    // The marker of strong components occurs in no weight, so the saddle-point bound does not apply
    // to it, and it gets no tilt.
    for (const Marker& marker : plan.markers) {
      const auto span = marker.span();
      if (span && symbol::family(marker.symbol) == symbol::Family::marker) {
        tilts_.push_back({marker.symbol, span->first, span->second});
      }
    }
  }

  /// Replaces each coefficient by its absolute value. A counter's witnesses at both ends of a pair
  /// get the same symbol, since they have the same tilt.
  void take_absolute_weights(WeightPool& pool) {
    const auto absolute = [](const Weight::Term& term) {
      Monomial marks;
      for (const auto& [name, exponent] : term.monomial.powers()) {
        marks = std::move(marks) *
                Monomial(is_witness(name) ? symbol::own(symbol::number(name)) : name, exponent);
      }
      return Weight(marks, abs(term.coefficient));
    };
    graph_.pairs = pool.rewrite(graph_.pairs, absolute);
    for (Group& group : graph_.groups) {
      for (Cell& cell : group.cells) cell.weight = pool.rewrite(cell.weight, absolute);
    }
  }

  /// Lists the distinct pair weights, over which the quick bound takes its maxima.
  void collect_pair_weights(WeightPool& pool) {
    for (const Arcs arcs : {Arcs::any, Arcs::none, Arcs::forward, Arcs::some}) {
      const Matrix<WeightId> matrix = allowing(arcs, graph_.pairs, pool);
      by_arcs_[arcs] =
          distinct((gaps_ ? with_power(symbol::gap, 0, matrix, pool) : matrix).entries());
      if (arcs == Arcs::any) over_all_gaps_ = distinct(matrix.entries());
    }
    for (std::size_t sort = 0; graph_.links && sort < graph_.links->counts.size(); ++sort) {
      by_sort_.push_back(distinct(with_power(symbol::link, sort, graph_.pairs, pool).entries()));
    }
  }

  [[nodiscard]] WeightValues<MagnitudeRing> symbol_values() const {
    WeightValues<MagnitudeRing> values(ring_, *pool_, {});
    for (const SymbolTilt& tilt : tilts_) {
      values.set(tilt.symbol, tilt.value());
      if (tilt.is_counter()) {
        // Only tested elements have witnesses, and the counter limits the witnesses of each. So
        // every tested element gets the correction.
        values.set(symbol::test(symbol::number(tilt.symbol)), tilt.correction());
      }
    }
    return values;
  }

  /// The graph's outer factors, times the correction of each constraint's marker.
  [[nodiscard]] Magnitude outer_factors(WeightValues<MagnitudeRing>& values) const {
    Magnitude product(1);
    for (const auto& [weight, times] : graph_.factors) {
      product = product * power(values(weight), times);
    }
    for (const SymbolTilt& tilt : tilts_) {
      if (!tilt.is_counter()) product = product * tilt.correction();
    }
    return product;
  }

  /// A bound on the pairs' weights, times (sum of cell weights)^size for each group, times the
  /// outer factors. `orders` is at least n!.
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
    // Once the cells are chosen, the sum over each pair's atoms is at most the largest pair weight.
    Magnitude bound = power(any, pairs);
    if (gaps_) {  // In each of the n! orders, all pairs but the near ones are far apart.
      bound = orders * power(std::max(one, any), pairs) *
              power(std::max(one, largest(over_all_gaps_)), gaps_->near_pairs(n));
    } else if (graph_.links) {  // Each sort of evidence has its own largest pair weight.
      bound = one;
      for (std::size_t sort = 0; sort < by_sort_.size(); ++sort)
        bound = bound * power(largest(by_sort_[sort]), graph_.links->counts[sort]);
    } else if (treelike_) {
      // Let `none` bound the weight of a pair without an edge, and `some` that of an edge. A forest
      // with e edges weighs at most none^(pairs - e) some^e. It is determined by each vertex's
      // choice of one of n parents, or of no parent.
      const Magnitude none = std::max(one, largest(by_arcs_.at(Arcs::none)));
      const Magnitude choices =
          one + Magnitude(n) * largest(by_arcs_.at(Arcs::some)) * none.reciprocal();
      bound = std::min(bound, power(none, pairs) * power(choices, n));
    } else if (complete_) {
      // An equivalence is determined by each element's choice of the least element of its class.
      // The k-th element has k choices, and each pair is then either related or not.
      const Magnitude pair =
          std::max(largest(by_arcs_.at(Arcs::none)), largest(by_arcs_.at(Arcs::some)));
      bound = std::min(bound, orders * power(pair, pairs));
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

  /// Every choice of levels gives a valid bound, and coordinate descent looks for the least. The
  /// search is skipped for short answers. Under a route seed it may run for those too, and the
  /// levels may then be shifted a little at random, so that tests meet many tilts.
  void tune(Lottery& lottery) {
    constexpr std::int64_t short_answer = 200;  // Bits.
    constexpr std::int64_t max_level = 96;
    if (tilts_.empty()) return;
    const std::int64_t short_enough = lottery.decide(true) ? short_answer : 1;
    const Magnitude orders = factorial_bound(graph_.sizes.last);
    const auto bits = [&] {
      WeightValues<MagnitudeRing> values = symbol_values();
      return quick(values, graph_.sizes.last, orders).bits();
    };
    std::int64_t best = bits();
    const auto try_level = [&](SymbolTilt& tilt, std::int64_t level, std::int64_t must_beat) {
      if (level < -max_level || level > (tilt.is_counter() ? 0 : max_level)) return;
      pool_->deadline().poll();
      const std::int64_t old = std::exchange(tilt.level, level);
      if (const std::int64_t tried = bits(); tried < must_beat) {
        best = tried;
      } else {
        tilt.level = old;
      }
    };
    for (std::int64_t step = 8; step > 0 && best > short_enough;) {
      const std::int64_t before = best;
      for (SymbolTilt& tilt : tilts_) {
        for (const std::int64_t level : {tilt.level - step, tilt.level + step}) {
          try_level(tilt, level, best);
        }
      }
      if (best == before) step /= 2;
    }
    const std::int64_t tolerated = best + best / 4 + short_answer;
    for (SymbolTilt& tilt : tilts_) {
      if (lottery.decide(false))
        try_level(tilt, tilt.level - 4 + saturated(lottery.below(9)), tolerated);
    }
  }

  MagnitudeRing ring_;
  CellGraph graph_;
  WeightPool* pool_;
  std::optional<OrderGaps> gaps_;
  bool acyclic_;
  bool complete_;
  bool treelike_;
  std::vector<SymbolTilt> tilts_;
  std::map<Arcs, std::vector<WeightId>> by_arcs_;  // In an ordered domain, of far pairs only.
  std::vector<WeightId> over_all_gaps_;            // These bound the near pairs too.
  std::vector<std::vector<WeightId>> by_sort_;     // For each sort of binary evidence.
};

}  // namespace liftcount::detail

// Products of powers of weights, as series in some markers that are cut off above their last wanted
// powers.
//
// The weights are short polynomials q_s, so f = prod q_s^e_s has a linear recurrence. With theta
// the total degree, theta f is the sum of the g_s, where q_s g_s = e_s (theta q_s) f. That takes a
// few products for each coefficient, however large the exponents are.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/markers.hpp>
#include <liftcount/cells/tallies.hpp>
#include <liftcount/cells/weight_values.hpp>
#include <liftcount/engine/axis_pairs.hpp>
#include <liftcount/engine/layout.hpp>
#include <liftcount/number/tables.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// Whether only pairs and cells carry the marker of a constraint, and some pair does.
inline bool counts_pairs(const Marker& marker, const CellGraph& graph, const WeightPool& pool) {
  const auto is_marker = [&](Variable name) { return name == marker.symbol; };
  return symbol::family(marker.symbol) == symbol::Family::marker &&
         pool.mentions(graph.pairs, is_marker) &&
         std::none_of(graph.factors.begin(), graph.factors.end(),
                      [&](const auto& factor) { return pool.mentions(factor.first, is_marker); });
}

struct Truncation {
  /// A weight is lead * lowest * a base whose constant term is 1.
  struct Parts {
    WeightId lead = WeightPool::zero;
    Monomial lowest = {};
    std::size_t base = 0;
  };

  std::vector<Marker> markers = {};  // Each is cut off above its `degree`.
  Tallies powers = {};
  std::map<WeightId, Parts> parts = {};
  Numbering<WeightId> numbers = {};         // Of the bases.
  std::vector<Tallies::Sparse> bases = {};  // Without their constant terms.

  Truncation() = default;
  explicit Truncation(std::vector<Marker> truncation) : markers(std::move(truncation)) {
    std::vector<Tallies::Count> counts;
    for (Marker& marker : markers) {
      marker.degree = marker.span().value_or(std::pair{0, 0}).second;
      counts.push_back({marker.symbol, {.low = 0, .high = saturated(marker.degree)}});
    }
    powers = Tallies(std::move(counts));
  }

  [[nodiscard]] bool is_truncated(Variable name) const {
    return std::any_of(markers.begin(), markers.end(),
                       [&](const Marker& marker) { return marker.symbol == name; });
  }

  [[nodiscard]] std::vector<std::size_t> degrees() const {
    std::vector<std::size_t> result;
    for (const Marker& marker : markers) result.push_back(marker.degree);
    return result;
  }

  /// The greatest total degree.
  [[nodiscard]] std::size_t degree() const {
    std::size_t sum = 0;
    for (const Marker& marker : markers) sum += marker.degree;
    return sum;
  }

  [[nodiscard]] bool wants(std::size_t size_index, std::size_t tally) const {
    for (std::size_t m = 0; m < markers.size(); ++m) {
      if (!markers[m].wants(size_index, powers.count(tally, m))) return false;
    }
    return true;
  }

  /// Makes a weight known. False unless its lowest term divides all others.
  bool add(WeightId weight, WeightPool& pool) {
    const auto [entry, is_new] = parts.try_emplace(weight);
    if (!is_new) return true;
    WeightId base = WeightPool::one;
    if (weight != WeightPool::zero) {
      const auto terms = pool.split(weight, [&](Variable name) { return is_truncated(name); });
      const auto& [lowest, lead] = *terms.begin();
      entry->second = {lead, lowest};
      for (const auto& [marks, part] : terms) {
        const Monomial rest = marks * inverted(lowest);
        for (const Monomial::Power& power : rest.powers()) {
          if (power.second < 0) return false;
        }
        if (rest.powers().empty()) continue;
        const WeightId odds = pool.quotient(part, lead);
        base = pool.add(base, pool.mul(odds, pool.intern(Weight(rest, 1))));
      }
    }
    entry->second.base = numbers(base);
    if (entry->second.base == bases.size()) {
      bases.push_back(powers.terms(pool.sub(base, WeightPool::one), pool));
    }
    return true;
  }

  /// Of so many products, each of so many weights.
  [[nodiscard]] Cost cost(double products, double weights) const {
    double steps = 1;
    double terms = 0;
    for (const Tallies::Sparse& base : bases) {
      steps += base.empty() ? 0 : 1;
      terms += base.empty() ? 0 : 1 + 2 * static_cast<double>(base.size());
    }
    const double size = powers.estimated_size();
    const double each = size * (1.5 * Cost::product * steps + 2 * Cost::convolved * terms);
    return {products * (each + 400 * steps + 40 * Cost::product * weights) + 15 * size * terms,
            size * (steps + 2 + terms / 4)};
  }
};

/// The recurrence as a straight-line program. The slots hold f and then each g_s. The factors are
/// 1 / d for each total degree d, and then two for each term q of a base: -q and e theta q.
struct TruncatedRecurrence {
  std::vector<Step> steps;
  std::vector<StepTerm> terms;
  std::vector<std::size_t> degrees;  // Of each tally.

  explicit TruncatedRecurrence(const Truncation& plan) : degrees(plan.powers.size(), 0) {
    const std::size_t size = degrees.size();
    for (std::size_t t = 0; t < size; ++t) {
      for (std::size_t m = 0; m < plan.markers.size(); ++m) degrees[t] += plan.powers.count(t, m);
    }
    std::vector<StepTerm> sum;
    for (std::size_t t = 1; t < size; ++t) {
      std::uint32_t factor = narrow(plan.degree() + 1);
      for (const Tallies::Sparse& base : plan.bases) {
        if (base.empty()) continue;
        const std::size_t g = (sum.size() + 1) * size;
        const std::size_t before = terms.size();
        for (const Tallies::Term& term : base) {
          // A subtraction that borrows changes the sum of the digits.
          if (term.tally <= t && degrees[t - term.tally] + degrees[term.tally] == degrees[t]) {
            terms.push_back({narrow(g + t - term.tally), factor});
            terms.push_back({narrow(t - term.tally), factor + 1});
          }
          factor += 2;
        }
        steps.push_back({narrow(g + t), narrow(terms.size() - before)});
        sum.push_back({narrow(g + t), narrow(degrees[t])});
      }
      steps.push_back({narrow(t), narrow(sum.size())});
      append(terms, sum);
      sum.clear();
    }
  }
};

/// Collects powers of weights that the plan knows, and then multiplies them out. `numbers` must
/// reach the plan's degree.
template <Ring R>
class TruncatedPowers {
 public:
  TruncatedPowers(const Truncation& plan, const Arithmetic<R>& numbers, WeightValues<R>& values)
      : plan_(&plan),
        numbers_(&numbers),
        values_(&values),
        recurrence_(plan),
        exponents_(plan.bases.size(), 0),
        factors_(1, ring().one()),
        slots_(plan.powers.size(), ring().zero()) {
    for (std::size_t d = 1; d <= plan.degree(); ++d) factors_.push_back(numbers.reciprocal(d));
    for (const Tallies::Sparse& base : plan.bases) {
      if (!base.empty()) slots_.resize(slots_.size() + plan.powers.size(), ring().zero());
      for (const Tallies::Term& term : base) {
        factors_.resize(factors_.size() + 2, negate(ring(), values(term.weight)));
      }
    }
  }

  void add(WeightId weight, std::uint64_t exponent) {
    if (exponent > 0 && weight != WeightPool::one) added_.emplace_back(weight, exponent);
  }

  /// Adds all pairs among the elements of a configuration.
  void add_within(const Matrix<WeightId>& pairs, Configuration c) {
    for_each_axis_pair(
        c, [&](std::size_t i, std::size_t j, std::uint64_t count) { add(pairs(i, j), count); });
  }

  /// `first` times what was added, with a coefficient for each tally; null if that is 0. It lasts
  /// until the next product.
  const Element<R>* take(const Element<R>& first) {
    Element<R> factor = first;
    const Tallies& powers = plan_->powers;
    Monomial lowest;
    bool vanishes = false;
    for (const auto& [weight, exponent] : added_) {
      const Truncation::Parts& parts = plan_->parts.at(weight);
      multiply_by_power(ring(), factor, (*values_)(parts.lead), exponent);
      vanishes = vanishes || weight == WeightPool::zero;
      for (const auto& [name, power] : parts.lowest.powers()) {
        const std::int64_t times = saturated(std::min<std::uint64_t>(exponent, powers.size()));
        lowest =
            std::move(lowest) * Monomial(name, std::min(power, saturated(powers.size())) * times);
      }
    }
    const std::size_t shift = powers.of(lowest).value_or(powers.size());
    if (vanishes || shift == powers.size()) {
      added_.clear();
      return nullptr;
    }
    take_bases(factor, 1);
    const std::vector<std::size_t>& degrees = recurrence_.degrees;
    for (std::size_t t = powers.size(); shift != 0 && t-- > 0;) {
      const bool held = t >= shift && degrees[t - shift] + degrees[shift] == degrees[t];
      slots_[t] = held ? slots_[t - shift] : ring().zero();
    }
    return slots_.data();
  }

  /// The same for the bases alone, to the power `sign`.
  const Element<R>* take_bases(const Element<R>& factor, int sign) {
    for (const auto& [weight, exponent] : added_)
      exponents_[plan_->parts.at(weight).base] += exponent;
    added_.clear();
    std::size_t at = plan_->degree() + 1;
    for (std::size_t s = 0; s < exponents_.size(); ++s) {
      const std::uint64_t exponent = std::exchange(exponents_[s], 0);
      if (plan_->bases[s].empty()) continue;
      const Element<R> minus_e = ring().from(Rational(Integer(exponent) * -sign));
      for (const Tallies::Term& term : plan_->bases[s]) {
        const Element<R>& degree = numbers_->integers()[recurrence_.degrees[term.tally]];
        factors_[at + 1] = ring().mul(ring().mul(factors_[at], minus_e), degree);
        at += 2;
      }
    }
    slots_[0] = factor;
    run_steps_polling(*numbers_, recurrence_.steps, recurrence_.terms.data(), factors_.data(),
                      slots_.data());
    return slots_.data();
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  const Truncation* plan_;
  const Arithmetic<R>* numbers_;
  WeightValues<R>* values_;
  TruncatedRecurrence recurrence_;
  std::vector<std::pair<WeightId, std::uint64_t>> added_;
  std::vector<std::uint64_t> exponents_;  // Of the bases.
  Elements<R> factors_;
  Elements<R> slots_;
};

}  // namespace liftcount::detail

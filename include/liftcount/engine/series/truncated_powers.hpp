// Computes products of powers of weights, as power series in some markers. A Truncation names those
// markers, and the power above which each is cut off. The caller gives weights with their
// exponents, and gets the coefficients of the product up to those powers.
//
// Apart from a constant and a monomial, such a product is f = prod q_s^e_s, where each base q_s is
// a short polynomial with the constant term 1. Let theta multiply each term by its total degree. By
// the product rule, theta f is the sum of the series g_s with q_s g_s = e_s (theta q_s) f. So for
// each monomial t of total degree |t| > 0, with u ranging over the monomials of q_s other than 1,
//
//     g_s[t] = the sum over u of q_s[u] (e_s |u| f[t - u] - g_s[t - u]),
//     f[t]   = the sum over s of g_s[t] / |t|.
//
// This extends J. C. P. Miller's recurrence for one power of a series (Knuth, The Art of Computer
// Programming, section 4.7). Monomials are numbered like tallies (see cells/tallies.hpp), with a
// digit for each marker's exponent.
//
// Cost: for each coefficient of f, two multiplications for each term of each base, however large
// the exponents e_s are. Only the constant in front of f takes O(log e) multiplications for each
// weight with the exponent e.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/tallies.hpp>
#include <liftcount/cells/weight_values.hpp>
#include <liftcount/engine/axis_pairs.hpp>
#include <liftcount/engine/series/truncation.hpp>
#include <liftcount/number/tables.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The recurrence as a straight-line program. Its slots hold the coefficients of f, and then those
/// of g_s for each base other than 1. Its factors are 1, then 1 / d for each total degree d, and
/// then two for each term u of each base: -q_s[u] and e_s |u| q_s[u].
struct TruncatedRecurrence {
  std::vector<Step> steps;
  std::vector<StepTerm> terms;
  std::vector<std::size_t> degrees;  // The total degree of each monomial.

  explicit TruncatedRecurrence(const Truncation& plan) : degrees(plan.powers.size(), 0) {
    const std::size_t size = degrees.size();
    for (std::size_t t = 0; t < size; ++t) {
      for (std::size_t m = 0; m < plan.markers.size(); ++m) degrees[t] += plan.powers.count(t, m);
    }
    std::vector<StepTerm> terms_of_f;
    for (std::size_t t = 1; t < size; ++t) {
      std::size_t first_slot = 0;
      std::size_t first_factor = plan.degree() + 1;
      for (const Tallies::Sparse& base : plan.bases) {
        if (base.empty()) continue;
        first_slot += size;
        add_step_for_g(base, t, first_slot, first_factor);
        first_factor += 2 * base.size();
        terms_of_f.push_back({narrow(first_slot + t), narrow(degrees[t])});
      }
      steps.push_back({narrow(t), narrow(terms_of_f.size())});
      append(terms, terms_of_f);
      terms_of_f.clear();
    }
  }

  /// Whether the monomial u divides the monomial t. If it does not, the subtraction t - u borrows,
  /// and a borrow changes the sum of the digits.
  [[nodiscard]] bool divides(std::size_t u, std::size_t t) const {
    return u <= t && degrees[t - u] + degrees[u] == degrees[t];
  }

 private:
  /// Adds the step that finds g_s[t], given where the slots of g_s and the factors of q_s begin.
  void add_step_for_g(const Tallies::Sparse& base, std::size_t t, std::size_t first_slot,
                      std::size_t first_factor) {
    const std::size_t terms_before = terms.size();
    for (std::size_t k = 0; k < base.size(); ++k) {
      const std::size_t u = base[k].tally;
      if (!divides(u, t)) continue;
      terms.push_back({narrow(first_slot + t - u), narrow(first_factor + 2 * k)});
      terms.push_back({narrow(t - u), narrow(first_factor + 2 * k + 1)});
    }
    steps.push_back({narrow(first_slot + t), narrow(terms.size() - terms_before)});
  }
};

/// Collects the factors of one product at a time. Each weight must have been added to the
/// Truncation, and `numbers` must hold the integers up to the Truncation's total degree.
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

  /// Adds the factor weight^exponent to the product.
  void add(WeightId weight, std::uint64_t exponent) {
    if (exponent > 0 && weight != WeightPool::one) added_.emplace_back(weight, exponent);
  }

  /// Adds a factor for each pair of elements of c.
  void add_within(const Matrix<WeightId>& pairs, Configuration c) {
    for_each_axis_pair(
        c, [&](std::size_t i, std::size_t j, std::uint64_t count) { add(pairs(i, j), count); });
  }

  /// Returns the coefficients of `first` times the product, and starts a new product. They stay
  /// valid until the next product is taken. The result is null if a factor is the weight 0, or if
  /// even the lowest term is cut off.
  const Element<R>* take(const Element<R>& first) {
    Element<R> lead = first;
    bool vanishes = false;
    Monomial lowest;
    for (const auto& [weight, exponent] : added_) {
      const Truncation::Parts& parts = plan_->parts.at(weight);
      multiply_by_power(ring(), lead, (*values_)(parts.lead), exponent);
      vanishes = vanishes || weight == WeightPool::zero;
      multiply_by_capped_power(lowest, parts.lowest, exponent);
    }
    const std::optional<std::size_t> shift = plan_->powers.of(lowest);
    if (vanishes || !shift) {
      added_.clear();
      return nullptr;
    }
    take_bases(lead, 1);
    if (*shift != 0) multiply_by_monomial(*shift);
    return slots_.data();
  }

  /// Like `take`, but gives `factor` times the product of the bases alone, to the power `sign`,
  /// which is 1 or -1. The result is never null.
  const Element<R>* take_bases(const Element<R>& factor, int sign) {
    for (const auto& [weight, exponent] : added_) {
      exponents_[plan_->parts.at(weight).base] += exponent;
    }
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

  /// product *= monomial^exponent. Both exponents are first capped at the number of coefficients,
  /// which avoids overflow, and changes only powers that are cut off anyway.
  void multiply_by_capped_power(Monomial& product, const Monomial& monomial,
                                std::uint64_t exponent) const {
    for (const auto& [name, power] : monomial.powers()) {
      const std::size_t cap = plan_->powers.size();
      const std::int64_t times = saturated(std::min<std::uint64_t>(exponent, cap));
      product = std::move(product) * Monomial(name, std::min(power, saturated(cap)) * times);
    }
  }

  /// Multiplies f, in its slots, by the monomial with the number `shift`.
  void multiply_by_monomial(std::size_t shift) {
    for (std::size_t t = plan_->powers.size(); t-- > 0;) {
      slots_[t] = recurrence_.divides(shift, t) ? slots_[t - shift] : ring().zero();
    }
  }

  const Truncation* plan_;
  const Arithmetic<R>* numbers_;
  WeightValues<R>* values_;
  TruncatedRecurrence recurrence_;
  std::vector<std::pair<WeightId, std::uint64_t>> added_;  // Weights with their exponents.
  std::vector<std::uint64_t> exponents_;                   // e_s for each base; 0 between products.
  Elements<R> factors_;
  Elements<R> slots_;
};

}  // namespace liftcount::detail

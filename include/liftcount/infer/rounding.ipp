// Rounds a quantity of a Markov logic network to a given number of significant digits, so that
// every digit is right. The quantity is the weight of the worlds that satisfy a query, perhaps for
// each value of a statistic, and perhaps divided by the weight of all worlds. Rounder does this for
// one domain size, and `rounded_range` rounds the weight of all worlds for several sizes.
//
// The engines run over balls, and the precision doubles until each value rounds one way only, as in
// Ziv's strategy (1991). That never ends for a value that is 0 or lies on a tie between two
// decimals. So a value that looks like either is also computed modulo a prime. Let q be the common
// denominator of the soft weights. The value is a rational function of e^(1/q), which is
// transcendental, so an equality stays true with any fixed residue in place of e^(1/q). If the
// residue differs from that of 0 or of the tie, so does the value, and the precision goes on
// rising. If the residues agree:
//
// - with rational weights, the value is computed exactly;
// - a zero is settled by the exact count without the soft weights, which are all positive;
// - a suspected tie is rounded to the even neighbour. The ball has by then proven that the value
//   differs from the tie by at most 2^-64 units of the last digit, so the error exceeds half a unit
//   by no more than that.
//
// Cost: the counts over balls for each precision tried, and at most one modular and one exact run.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/driver/ranges.hpp>
#include <liftcount/infer/rounding.hpp>
#include <liftcount/infer/worlds.hpp>

namespace liftcount::detail {

/// Custom axioms are made for one number type, so they cannot run over balls.
inline bool has_custom_axiom(const Formula& formula) {
  bool found = false;
  for_each_node(formula, [&](const FormulaNode& node) {
    const auto* axiom = std::any_cast<Demands>(&node.payload);
    found = found || (axiom != nullptr && !axiom->custom.empty());
  });
  return found;
}

template <std::same_as<Ball> Real, std::same_as<Modular> Remainder = Modular>
class Rounder {
 public:
  Rounder(const MarkovNetwork& network, std::size_t n, Quantity quantity, std::size_t digits,
          const Options& options)
      : network_(&network),
        n_(n),
        quantity_(std::move(quantity)),
        digits_(digits),
        resources_(options) {
    check_digits(digits);
    const ModelSum sum = sum_of_worlds(network, [&](const Rational& w) {
      rational_ = false;
      denominator_ = lcm(denominator_, bottom(w));
      return Weight(1);
    });
    for (const auto& [name, pair] : sum.weights) {
      if (!rational_ && (pair.first.constant() < 0 || pair.second.constant() < 0)) {
        throw Unsupported(
            fmt::format("{} has a negative weight, which cannot stand beside soft rules", name));
      }
    }
  }

  /// The rounded quantity for each value of the statistic, or under the key 0 if there is no
  /// statistic. Zeros are left out.
  std::map<std::size_t, Decimal> run() {
    const double exact_seconds = seconds_for_exact();
    const std::size_t max_precision = 4 * digits_ + limits::guard_bits;
    for (std::size_t precision = first_precision(digits_, n_);;
         precision = std::min(2 * precision, max_precision)) {
      const bool is_first = precision == first_precision(digits_, n_);
      const ModelSumOver<Real> all =
          over_balls(*network_, precision, is_first ? first_accuracy(digits_) : precision);
      if (prefers_exact(exact_seconds, all)) return exactly();
      const Values<Real> values = solved(all);
      if (auto decimals = rounded(values)) return *std::move(decimals);
      if (needs_exact_ || (precision == max_precision && rational_)) return exactly();
      if (precision == max_precision) {
        throw LimitExceeded(fmt::format(
            "the limit of {} bits of precision does not settle this value: it is the difference of "
            "far larger numbers, or lies almost on a tie; milder soft weights, a constraint such "
            "as "
            "|P| >= 1 in place of \\exists, or another number of digits would help",
            max_precision));
      }
    }
  }

 private:
  template <Native T>
  struct Values {
    std::map<std::size_t, T> parts;
    T divisor;
  };

  [[nodiscard]] ModelSum unit_weights() const {
    return sum_of_worlds(*network_, [](const Rational& /*w*/) { return Weight(1); });
  }

  /// The estimated time of the exact computation. It is 0 with a custom axiom, which leaves no
  /// choice.
  [[nodiscard]] double seconds_for_exact() const {
    if (!rational_) return forever;
    return custom_ ? 0 : seconds(ModelSumOver<Rational>(unit_weights(), 1));
  }

  /// Whether to compute exactly in place of running the sum `all` over balls.
  bool prefers_exact(double exact_seconds, const ModelSumOver<Real>& all) {
    constexpr double negligible = 0.05;  // Seconds.
    if (exact_seconds <= negligible) return custom_ || lottery_.decide(true) || seconds(all) > 1;
    return exact_seconds < forever && exact_seconds <= seconds(all);
  }

  /// Restricts the sum over all worlds to one term of the query, and marks the statistic.
  template <Native T>
  [[nodiscard]] ModelSumOver<T> asked(ModelSumOver<T> over, const QueryTerm& term) const {
    over.formula = over.formula && term.conjunction;
    if (quantity_.statistic) over.extra = marking(*quantity_.statistic, over.extra);
    return over;
  }

  template <Native T>
  [[nodiscard]] double seconds(const ModelSumOver<T>& all) const {
    if (resources_.options->engine == Engine::paper) return 0;
    double sum = 0;
    for (const QueryTerm& term : query_terms_) {
      sum += estimated_seconds(asked(all, term), {n_, n_}, resources_);
      if (sum == forever) return sum;
    }
    return quantity_.relative ? sum + estimated_seconds(all, {n_, n_}, resources_) : sum;
  }

  template <Native T>
  [[nodiscard]] Values<T> solved(const ModelSumOver<T>& all) const {
    Polynomial<T> sum;
    for (const QueryTerm& term : query_terms_) {
      Polynomial<T> count = solve(asked(all, term), n_, resources_);
      if (term.coefficient != 1) count = count * from_rational(term.coefficient, all.one);
      sum = std::move(sum) + count;
    }
    Values<T> values{by_power(sum), all.one};
    if (quantity_.relative) values.divisor = number_of(solve(all, n_, resources_), all.one);
    return values;
  }

  /// The exact values with every e^w set to 1. They are the true values if the weights are
  /// rational, and otherwise are 0 exactly where the true values are.
  const Values<Rational>& exact_values() {
    if (!exact_) exact_ = solved(ModelSumOver<Rational>(unit_weights(), 1));
    if (exact_->divisor == 0) refuse_zero_weight();
    return *exact_;
  }

  std::map<std::size_t, Decimal> exactly() {
    const Values<Rational>& values = exact_values();
    std::map<std::size_t, Decimal> result;
    for (const auto& [k, value] : values.parts) {
      result[k] = to_decimal(value / values.divisor, digits_);
    }
    return result;
  }

  /// The values modulo the prime, with a fixed residue in place of e^(1/q).
  Values<Remainder>& residues() {
    if (!residues_) {
      const ModelSum sum = sum_of_worlds(*network_, [&](const Rational& w) {
        const Word exponent = word_residue(top(w * Rational(denominator_)), prime_ - 1);
        return Weight(Rational(pow_mod(scatter(0) % prime_, exponent, prime_)));
      });
      residues_ = solved(ModelSumOver<Remainder>(sum, Remainder(Rational(1), prime_)));
    }
    return *residues_;
  }

  [[nodiscard]] Remainder residue_of(const Decimal& decimal) const {
    const Word exponent = word_residue(Integer(decimal.exponent) + 1 - digits_, prime_ - 1);
    return {Rational(decimal.significand * pow_mod(10, exponent, prime_)), prime_};
  }

  /// Rounds all values. Returns none if the precision must rise, or after setting `needs_exact_`.
  std::optional<std::map<std::size_t, Decimal>> rounded(const Values<Real>& values) {
    if (values.divisor.accuracy() < 2) {
      if (values.divisor == Real(0)) refuse_zero_weight();
      if (residues().divisor == Remainder(0)) exact_values();
      return std::nullopt;
    }
    std::map<std::size_t, Decimal> result;
    for (const auto& [k, part] : values.parts) {
      const Real value = part / values.divisor;
      const auto ends = round_ends(value, digits_);
      if (ends && ends->first == ends->second) {
        result[k] = ends->first;
        continue;
      }
      if (ends && value.accuracy() < saturated(4 * digits_ + 64)) return std::nullopt;
      // The suspected value is the tie midway between the two roundings, or else 0.
      const Remainder twice_suspect =
          ends ? residue_of(ends->first) + residue_of(ends->second) : Remainder(0);
      if (residues().parts[k] * 2 != twice_suspect * residues().divisor) return std::nullopt;
      needs_exact_ = rational_;
      if (needs_exact_ || (!ends && exact_values().parts.contains(k))) return std::nullopt;
      if (ends) result[k] = ends->first.significand % 2 == 0 ? ends->first : ends->second;
    }
    return result;
  }

  const MarkovNetwork* network_;
  std::size_t n_;
  Quantity quantity_;
  std::vector<QueryTerm> query_terms_ = query_terms(quantity_.query);
  bool custom_ = has_custom_axiom(network_->sentence().formula() && quantity_.query);
  std::size_t digits_;
  Resources resources_;
  Lottery lottery_{resources_.route_seed, 2};
  bool rational_ = true;
  Integer denominator_ = 1;  // q, the common denominator of the soft weights.
  Word prime_ = PrimeSupply(60, 1).next();
  bool needs_exact_ = false;
  std::optional<Values<Rational>> exact_;
  std::optional<Values<Remainder>> residues_;
};

template <std::same_as<Ball> Real>
std::map<std::size_t, Decimal> rounded_values(const MarkovNetwork& network, std::size_t n,
                                              const Quantity& quantity, std::size_t digits,
                                              const Options& options) {
  return Rounder<Real>(network, n, quantity, digits, options).run();
}

/// The sizes share one run over balls, and only those that it leaves in doubt are computed again.
template <std::same_as<Ball> Real>
void rounded_range(const MarkovNetwork& network, std::size_t first, std::size_t last,
                   std::size_t digits,
                   const std::function<void(std::size_t, const Decimal&)>& report,
                   const Options& options) {
  check_digits(digits);
  const auto alone = [&](std::size_t n) { return rounded_number(network, n, {}, digits, options); };
  if (first == last || has_custom_axiom(network.sentence().formula())) {
    for (std::size_t n = first; n <= last; ++n) report(n, alone(n));
    return;
  }
  const auto round = [&](std::size_t n, const Real& value) {
    const std::optional<Decimal> decimal = to_decimal(value, digits);
    report(n, decimal ? *decimal : alone(n));
  };
  count_range<Real>(over_balls(network, 2 * first_precision(digits, last), first_accuracy(digits)),
                    {first, last}, round, Resources(options));
}

}  // namespace liftcount::detail

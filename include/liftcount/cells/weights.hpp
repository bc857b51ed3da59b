// The pool holds the symbolic weights of one count, each stored once and named by a number (hash
// consing). Comparing two weights is then comparing two numbers, which is how cells are found to be
// alike. Sums, products and quotients are cached. The pool can also rewrite a weight term by term,
// and split it into its coefficients with respect to chosen symbols.
//
// A polynomial in parameters can have exponentially many terms. So a long one is replaced by a new,
// derived symbol. That keeps every value, but two equal weights may then fail to be seen as equal.
// A divisor that leaves a remainder becomes a derived symbol too, with the exponent -1.
//
// Cost: a new sum or product costs the operation on polynomials, and a repeated one costs a
// look-up.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include <liftcount/cells/symbols.hpp>
#include <liftcount/support/containers.hpp>
#include <liftcount/support/deadline.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// A weight in a WeightPool. Equal weights have equal numbers.
using WeightId = std::uint32_t;

inline Monomial inverted(const Monomial& monomial) {
  Monomial result;
  for (const auto& [name, exponent] : monomial.powers()) {
    result = std::move(result) * Monomial(name, -exponent);
  }
  return result;
}

class WeightPool {
 public:
  static constexpr WeightId zero = 0;
  static constexpr WeightId one = 1;

  /// Every step of planning makes weights, so the pool is the place that polls the deadline.
  explicit WeightPool(Deadline deadline = {}) : deadline_(std::move(deadline)) {
    intern(0);
    intern(1);
  }

  Deadline& deadline() { return deadline_; }

  [[nodiscard]] const Weight& operator[](WeightId id) const { return weights_[id]; }

  /// What each derived symbol stands for, in terms of symbols that came before it.
  [[nodiscard]] const std::vector<WeightId>& derived() const { return derived_; }

  WeightId intern(Weight weight) {
    deadline_.poll();
    const std::uint64_t key = hash(weight);
    for (auto [entry, end] = ids_.equal_range(key); entry != end; ++entry) {
      if (weights_[entry->second] == weight) return entry->second;
    }
    weights_.push_back(std::move(weight));
    return ids_.emplace(key, narrow(weights_.size() - 1))->second;
  }

  WeightId add(WeightId a, WeightId b) {
    if (a == zero || b == zero) return a + b;  // The number of `zero` is 0.
    return cached(sums_, a, b, std::plus<>());
  }

  WeightId mul(WeightId a, WeightId b) {
    if (a <= one || b <= one) return a * b;  // The number of `one` is 1.
    return cached(products_, a, b, std::multiplies<>());
  }

  WeightId sub(WeightId a, WeightId b) { return add(a, mul(b, intern(-1))); }

  /// The quotient of the weights a and b, where b is not 0. Long division is tried for as many
  /// steps as a has terms. If a remainder is left, the result is a times the inverse of a derived
  /// symbol for b. Its value then needs a division in the ring, and the markers of b no longer show
  /// in it.
  WeightId quotient(WeightId a, WeightId b) {
    if (b == one) return a;
    if (const auto known = quotients_.find({a, b}); known != quotients_.end()) return known->second;
    const Weight::Term& lead = weights_[b].terms().back();
    const Weight over_lead(inverted(lead.monomial), 1 / lead.coefficient);
    Weight rest = weights_[a];
    Weight result;
    for (std::size_t steps = rest.terms().size(); steps > 0 && !rest.terms().empty(); --steps) {
      const Weight step =
          Weight(rest.terms().back().monomial, rest.terms().back().coefficient) * over_lead;
      result = std::move(result) + step;
      rest = rest - step * weights_[b];
    }
    if (!rest.terms().empty())
      result = weights_[a] * Weight(Monomial(derived_symbol_for(b), -1), 1);
    const WeightId id = intern(std::move(result));
    quotients_[{a, b}] = id;
    return id;
  }

  /// The product, entry by entry.
  Matrix<WeightId> mul(Matrix<WeightId> a, const Matrix<WeightId>& b) {
    for (std::size_t e = 0; e < a.entries().size(); ++e) {
      a.entries()[e] = mul(a.entries()[e], b.entries()[e]);
    }
    return a;
  }
  /// The quotient, entry by entry. It is 1 where b is 0.
  Matrix<WeightId> quotient(Matrix<WeightId> a, const Matrix<WeightId>& b) {
    for (std::size_t e = 0; e < a.entries().size(); ++e) {
      a.entries()[e] = b.entries()[e] == zero ? one : quotient(a.entries()[e], b.entries()[e]);
    }
    return a;
  }

  /// Multiplies in a balanced order, which keeps long products cheap.
  WeightId product(std::vector<WeightId> factors) {
    for (std::size_t i = 0; i + 1 < factors.size(); i += 2) {
      factors.push_back(mul(factors[i], factors[i + 1]));
    }
    return factors.empty() ? one : factors.back();
  }

  /// The sum of change(term) over the terms of a weight.
  WeightId rewrite(WeightId id, FunctionRef<Weight(const Weight::Term&)> change) {
    std::vector<Weight::Term> terms;
    for (const Weight::Term& term : weights_[id].terms()) {
      const Weight changed = change(term);
      terms.insert(terms.end(), changed.terms().begin(), changed.terms().end());
    }
    return intern(Weight::sum_of(std::move(terms)));
  }

  /// The same for each entry of a matrix.
  Matrix<WeightId> rewrite(Matrix<WeightId> matrix,
                           FunctionRef<Weight(const Weight::Term&)> change) {
    std::map<WeightId, WeightId> done;
    for (WeightId& id : matrix.entries()) {
      const auto [entry, is_new] = done.try_emplace(id, zero);
      if (is_new) entry->second = rewrite(id, change);
      id = entry->second;
    }
    return matrix;
  }

  /// A weight's coefficients with respect to the symbols that `chosen` accepts.
  std::map<Monomial, WeightId> split(WeightId id, FunctionRef<bool(Variable)> chosen) {
    std::map<Monomial, WeightId> result;
    for (auto& [key, terms] : collect(weights_[id], chosen)) {
      result[key] = intern(Weight::sum_of(std::move(terms)));
    }
    return result;
  }

  [[nodiscard]] bool mentions(WeightId id, FunctionRef<bool(Variable)> chosen) const {
    for (const Weight::Term& term : weights_[id].terms()) {
      for (const Monomial::Power& power : term.monomial.powers()) {
        if (chosen(power.first)) return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool mentions(const Matrix<WeightId>& matrix,
                              FunctionRef<bool(Variable)> chosen) const {
    return std::any_of(matrix.entries().begin(), matrix.entries().end(),
                       [&](WeightId id) { return mentions(id, chosen); });
  }

 private:
  using Cache = std::unordered_map<std::uint64_t, WeightId>;

  static std::uint64_t hash(const Weight& weight) {
    constexpr std::uint64_t prime = (std::uint64_t{1} << 61) - 1;
    std::uint64_t key = 0;
    for (const Weight::Term& term : weight.terms()) {
      key = scatter(key + word_residue(top(term.coefficient), prime));
      key = scatter(key + word_residue(bottom(term.coefficient), prime));
      for (const auto& [variable, exponent] : term.monomial.powers()) {
        key = scatter(scatter(key + variable.name()) + static_cast<std::uint64_t>(exponent));
      }
    }
    return key;
  }

  static std::map<Monomial, std::vector<Weight::Term>> collect(const Weight& weight,
                                                               FunctionRef<bool(Variable)> chosen) {
    std::map<Monomial, std::vector<Weight::Term>> result;
    for (const Weight::Term& term : weight.terms()) {
      Monomial key;
      Monomial rest;
      for (const auto& [variable, exponent] : term.monomial.powers()) {
        Monomial& side = chosen(variable) ? key : rest;
        side = std::move(side) * Monomial(variable, exponent);
      }
      result[key].push_back({std::move(rest), term.coefficient});
    }
    return result;
  }

  /// The result of a commutative operation, from its cache if it is there.
  WeightId cached(Cache& cache, WeightId a, WeightId b,
                  FunctionRef<Weight(const Weight&, const Weight&)> operation) {
    const std::uint64_t key = std::uint64_t{std::min(a, b)} << 32 | std::max(a, b);
    if (const auto entry = cache.find(key); entry != cache.end()) return entry->second;
    const WeightId id = intern(abbreviated(operation(weights_[a], weights_[b])));
    cache[key] = id;
    return id;
  }

  /// The derived symbol that stands for this weight.
  Variable derived_symbol_for(WeightId meaning) {
    const auto [entry, is_new] = derived_numbers_.try_emplace(meaning, derived_.size());
    if (is_new) derived_.push_back(meaning);
    return symbol::derived(entry->second);
  }

  /// Replaces each long polynomial in parameters by a derived symbol. Without this, a Markov logic
  /// network with k soft rules, each with its own parameter, could give 2^k terms.
  Weight abbreviated(Weight weight) {
    constexpr std::size_t longest = 48;
    if (weight.terms().size() <= longest) return weight;
    std::vector<Weight::Term> result;
    for (auto& [marks, terms] : collect(weight, std::not_fn(symbol::is_number))) {
      if (terms.size() > longest) {
        const Variable name = derived_symbol_for(intern(Weight::sum_of(std::move(terms))));
        terms = {{Monomial(name), 1}};
      }
      for (const Weight::Term& term : terms) {
        result.push_back({marks * term.monomial, term.coefficient});
      }
    }
    return Weight::sum_of(std::move(result));
  }

  Deadline deadline_;
  std::deque<Weight> weights_;  // A deque, so that references to weights last.
  std::unordered_multimap<std::uint64_t, WeightId> ids_;
  Cache sums_;
  Cache products_;
  std::map<std::pair<WeightId, WeightId>, WeightId> quotients_;
  std::vector<WeightId> derived_;
  std::map<WeightId, std::size_t> derived_numbers_;
};

}  // namespace liftcount::detail

// Products of long polynomials with integer coefficients, by Kronecker's substitution.
//
// Each factor is packed into one integer, with a *slot* of w bits for each monomial that the
// product can have. That is, each variable is replaced by a power of 2^w. If no coefficient of the
// product overflows its slot, the product of the two integers holds the product's coefficients. In
// decimal, with slots of two digits, (2 x + 3) (4 x + 5) becomes 203 * 405 = 8 22 15.
//
// KroneckerProduct computes one such product. WholeProducts uses it where it is estimated to be
// faster than multiplying term by term. It also gives powers and products of many factors, and can
// reduce the coefficients by a modulus.
//
// Cost: one product of integers of s w bits, for s slots. With GMP that is nearly linear in s w.
// Sparse factors leave most slots empty, and are then multiplied term by term instead.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <set>
#include <stop_token>
#include <utility>
#include <vector>

#include <liftcount/number/modular/words.hpp>
#include <liftcount/number/poly/polynomial.hpp>
#include <liftcount/support/containers.hpp>
#include <liftcount/support/parallel.hpp>

namespace liftcount::detail {

/// A polynomial whose coefficients are all integers, and which has no negative power.
using WholePolynomial = Polynomial<Rational>;

class KroneckerProduct {
 public:
  /// Neither factor may be 0.
  KroneckerProduct(const WholePolynomial& a, const WholePolynomial& b) : factors_{&a, &b} {
    find_variables();
    find_spans();
    slot_words_ = (coefficient_bits() + 63) / 64;
  }

  /// Whether the substitution is estimated to be faster than multiplying term by term.
  [[nodiscard]] bool pays() const {
    double slots = 1;
    for (const std::size_t span : spans_) slots *= static_cast<double>(span);
    const auto words = static_cast<double>(slot_words_);
    const auto pairs =
        static_cast<double>(factors_[0]->terms().size() * factors_[1]->terms().size());
    const double cost_by_terms = pairs * (500 + 10 * words);
    const double cost_packed = 3000 + slots * (100 + 200 * words);
    return cost_by_terms > cost_packed;
  }

  [[nodiscard]] WholePolynomial result() const {
    std::size_t slots = 1;
    for (const std::size_t span : spans_) slots *= span;
    // Half a slot's range is added to each slot, so that no slot is negative. A negative slot would
    // borrow from the next.
    std::vector<Word> words(slots * slot_words_, 0);
    for (std::size_t s = 1; s <= slots; ++s) words[s * slot_words_ - 1] = Word{1} << 63;
    const Integer half = from_words(words.data(), slot_words_);
    const Integer first = packed(0);
    const Integer sum = (factors_[0] == factors_[1] ? first * first : first * packed(1)) +
                        from_words(words.data(), words.size());
    words.back() = 0;
    to_words(sum, words.data());
    std::vector<WholePolynomial::Term> terms;
    for (std::size_t s = 0; s < slots; ++s) {
      Integer coefficient = from_words(&words[s * slot_words_], slot_words_) - half;
      if (coefficient.is_zero()) continue;
      Monomial monomial;
      for (std::size_t v = variables_.size(), rest = s; v-- > 0; rest /= spans_[v]) {
        monomial = std::move(monomial) *
                   Monomial(variables_[v], static_cast<std::int64_t>(rest % spans_[v]) +
                                               lowest_powers_[0][v] + lowest_powers_[1][v]);
      }
      terms.push_back({std::move(monomial), coprime_ratio(std::move(coefficient), 1)});
    }
    return WholePolynomial::sum_of(std::move(terms));
  }

 private:
  void find_variables() {
    for (const WholePolynomial* factor : factors_) {
      for (const auto& term : factor->terms()) {
        for (const Monomial::Power& power : term.monomial.powers()) {
          if (!contains(variables_, power.first)) variables_.push_back(power.first);
        }
      }
    }
    std::sort(variables_.begin(), variables_.end());
  }

  /// Each factor's lowest power of a variable is taken out, so that it wastes no slots.
  void find_spans() {
    spans_.assign(variables_.size(), 1);
    for (std::size_t f = 0; f < 2; ++f) {
      for (std::size_t v = 0; v < variables_.size(); ++v) {
        const std::int64_t highest = factors_[f]->degree(variables_[v]);
        std::int64_t lowest = highest;
        for (const auto& term : factors_[f]->terms()) {
          lowest = std::min(lowest, term.monomial.exponent(variables_[v]));
        }
        lowest_powers_[f].push_back(lowest);
        spans_[v] += static_cast<std::size_t>(highest - lowest);
      }
    }
  }

  /// Enough bits for any coefficient of the product, with its sign. A coefficient is a sum of at
  /// most as many products as the shorter factor has terms.
  [[nodiscard]] std::size_t coefficient_bits() const {
    const std::size_t summands = std::min(factors_[0]->terms().size(), factors_[1]->terms().size());
    std::size_t bits = 1 + static_cast<std::size_t>(std::bit_width(summands));
    for (const WholePolynomial* factor : factors_) {
      std::size_t longest = 0;
      for (const auto& term : factor->terms()) {
        longest = std::max(longest, bit_length(top(term.coefficient)));
      }
      bits += longest;
    }
    return bits;
  }

  /// Factor f as one integer: its positive terms packed, less its negative terms packed.
  [[nodiscard]] Integer packed(std::size_t f) const {
    std::array<std::vector<Word>, 2> by_sign;
    for (const auto& [monomial, coefficient] : factors_[f]->terms()) {
      std::size_t slot = 0;
      for (std::size_t v = 0; v < variables_.size(); ++v) {
        slot = slot * spans_[v] +
               static_cast<std::size_t>(monomial.exponent(variables_[v]) - lowest_powers_[f][v]);
      }
      std::vector<Word>& words = by_sign[coefficient.sign() < 0 ? 1 : 0];
      words.resize((slot + 1) * slot_words_);  // The terms ascend as the slots do.
      to_words(top(coefficient), &words[slot * slot_words_]);
    }
    return from_words(by_sign[0].data(), by_sign[0].size()) -
           from_words(by_sign[1].data(), by_sign[1].size());
  }

  std::array<const WholePolynomial*, 2> factors_;
  std::vector<Variable> variables_;
  // Each factor's lowest power of each variable.
  std::array<std::vector<std::int64_t>, 2> lowest_powers_;
  std::vector<std::size_t> spans_;  // How many powers of each variable the product can have.
  std::size_t slot_words_ = 1;
};

/// Multiplies polynomials with integer coefficients, by Kronecker's substitution or term by term,
/// whichever is estimated to be faster.
struct WholeProducts {
  Integer modulus = 0;  // If this is not 0, the results are right only modulo it.
  std::stop_token stop = {};

  [[nodiscard]] WholePolynomial operator()(const WholePolynomial& a,
                                           const WholePolynomial& b) const {
    poll(stop);
    if (std::min(a.terms().size(), b.terms().size()) < 2) return reduced(a * b);
    const KroneckerProduct product(a, b);
    return reduced(product.pays() ? product.result() : a * b);
  }

  [[nodiscard]] WholePolynomial power(const WholePolynomial& base, std::size_t k) const {
    if (k < 2) return k == 0 ? 1 : base;
    const WholePolynomial half = power(base, k / 2);
    return k % 2 == 0 ? (*this)(half, half) : (*this)((*this)(half, half), base);
  }

  /// The product of all factors. The two with the fewest terms are always multiplied next, which
  /// keeps the products balanced.
  [[nodiscard]] WholePolynomial of_all(std::vector<WholePolynomial> factors) const {
    std::set<std::pair<std::size_t, std::size_t>> queue;  // A factor's terms, and its index.
    for (std::size_t f = 0; f < factors.size(); ++f) queue.emplace(factors[f].terms().size(), f);
    const auto take_shortest = [&] {
      return std::move(factors[queue.extract(queue.begin()).value().second]);
    };
    while (queue.size() > 1) {
      const WholePolynomial first = take_shortest();
      const WholePolynomial second = take_shortest();
      factors.push_back((*this)(first, second));
      queue.emplace(factors.back().terms().size(), factors.size() - 1);
    }
    return factors.empty() ? 1 : std::move(factors.back());
  }

  [[nodiscard]] WholePolynomial reduced(WholePolynomial a) const {
    if (modulus == 0) return a;
    return map_coefficients<Rational>(
        a, [&](const Rational& c) { return Rational(top(c) % modulus); });
  }
};

}  // namespace liftcount::detail

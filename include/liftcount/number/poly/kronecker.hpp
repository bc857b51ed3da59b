// Products of long polynomials with integer coefficients, by Kronecker's substitution: each factor
// is packed into one integer, with a slot for each monomial that the product can have.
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

/// Its coefficients are integers, and no power is negative.
using WholePolynomial = Polynomial<Rational>;

class KroneckerProduct {
 public:
  /// Neither factor may be 0.
  KroneckerProduct(const WholePolynomial& a, const WholePolynomial& b) : factors_{&a, &b} {
    for (const WholePolynomial* factor : factors_) {
      for (const auto& term : factor->terms()) {
        for (const Monomial::Power& power : term.monomial.powers()) {
          if (!contains(variables_, power.first)) variables_.push_back(power.first);
        }
      }
    }
    std::sort(variables_.begin(), variables_.end());
    spans_.assign(variables_.size(), 1);
    // A coefficient is a sum of at most as many products as a factor has terms. It also has a sign.
    std::size_t bits =
        1 + static_cast<std::size_t>(std::bit_width(std::min(a.terms().size(), b.terms().size())));
    for (std::size_t f = 0; f < 2; ++f) {
      std::size_t longest = 0;
      for (const auto& term : factors_[f]->terms())
        longest = std::max(longest, bit_length(top(term.coefficient)));
      bits += longest;
      for (std::size_t v = 0; v < variables_.size(); ++v) {
        const std::int64_t most = factors_[f]->degree(variables_[v]);
        std::int64_t& least = least_[f].emplace_back(most);
        for (const auto& term : factors_[f]->terms())
          least = std::min(least, term.monomial.exponent(variables_[v]));
        spans_[v] += static_cast<std::size_t>(most - least);
      }
    }
    words_ = (bits + 63) / 64;
  }

  /// Whether it is faster than multiplying term by term.
  [[nodiscard]] bool pays() const {
    double slots = 1;
    for (const std::size_t span : spans_) slots *= static_cast<double>(span);
    const auto words = static_cast<double>(words_);
    return static_cast<double>(factors_[0]->terms().size() * factors_[1]->terms().size()) *
               (500 + 10 * words) >
           3000 + slots * (100 + 200 * words);
  }

  [[nodiscard]] WholePolynomial result() const {
    std::size_t slots = 1;
    for (const std::size_t span : spans_) slots *= span;
    // With half a slot's range added to each, no coefficient is negative, and none borrows.
    std::vector<Word> words(slots * words_, 0);
    for (std::size_t s = 1; s <= slots; ++s) words[s * words_ - 1] = Word{1} << 63;
    const Integer half = from_words(words.data(), words_);
    const Integer first = packed(0);
    const Integer sum = (factors_[0] == factors_[1] ? first * first : first * packed(1)) +
                        from_words(words.data(), words.size());
    words.back() = 0;
    to_words(sum, words.data());
    std::vector<WholePolynomial::Term> terms;
    for (std::size_t s = 0; s < slots; ++s) {
      Integer coefficient = from_words(&words[s * words_], words_) - half;
      if (coefficient.is_zero()) continue;
      Monomial monomial;
      for (std::size_t v = variables_.size(), rest = s; v-- > 0; rest /= spans_[v]) {
        monomial = std::move(monomial) *
                   Monomial(variables_[v], static_cast<std::int64_t>(rest % spans_[v]) +
                                               least_[0][v] + least_[1][v]);
      }
      terms.push_back({std::move(monomial), coprime_ratio(std::move(coefficient), 1)});
    }
    return WholePolynomial::sum_of(std::move(terms));
  }

 private:
  [[nodiscard]] Integer packed(std::size_t f) const {
    std::array<std::vector<Word>, 2> by_sign;
    for (const auto& [monomial, coefficient] : factors_[f]->terms()) {
      std::size_t slot = 0;
      for (std::size_t v = 0; v < variables_.size(); ++v) {
        slot = slot * spans_[v] +
               static_cast<std::size_t>(monomial.exponent(variables_[v]) - least_[f][v]);
      }
      std::vector<Word>& words = by_sign[coefficient.sign() < 0 ? 1 : 0];
      words.resize((slot + 1) * words_);  // The terms ascend as the slots do.
      to_words(top(coefficient), &words[slot * words_]);
    }
    return from_words(by_sign[0].data(), by_sign[0].size()) -
           from_words(by_sign[1].data(), by_sign[1].size());
  }

  std::array<const WholePolynomial*, 2> factors_;
  std::vector<Variable> variables_;
  std::array<std::vector<std::int64_t>, 2> least_;  // Each factor's lowest power of each variable.
  std::vector<std::size_t> spans_;                  // How many powers of it the product can have.
  std::size_t words_ = 1;                           // Of a slot.
};

/// Multiplies whole polynomials in time about linear in their size.
struct WholeProducts {
  Integer modulus = 0;  // Unless it is 0, the results are right only modulo this.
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

  /// The shortest two are always multiplied first, as far as their numbers of terms say.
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

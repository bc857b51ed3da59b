// Variable, Monomial and Polynomial: sparse polynomials in any number of variables, over any
// Number.
//
// They serve as symbolic weights and as answers. A polynomial is the list of its non-zero terms,
// sorted by monomial, so equal polynomials have equal lists. Exponents may be negative. Each
// operation lists the terms of its result, and `sum_of` sorts and merges them.
//
// Cost: `sum_of` takes O(t log t) comparisons of monomials for t terms. For polynomials with m and
// n terms, t is m + n in a sum, and m n in a product; kronecker.hpp has a faster product for long
// polynomials. `constant` and `degree` read each term once, and `coefficient` also sorts the terms
// that it keeps. For a variable of degree d, `at` takes O(d) products of polynomials, and `shift`
// takes O(d^2) operations on coefficients for each monomial in the other variables. Both end with
// `sum_of`.
#pragma once

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/number/ring.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount {

/// A variable of a polynomial or of a formula, named by one letter.
class Variable {
 public:
  constexpr explicit Variable(char32_t name) : name_(name) {}

  /// A letter. Larger codes name variables internal to the library, which users never meet.
  [[nodiscard]] constexpr char32_t name() const { return name_; }

  friend constexpr bool operator==(Variable, Variable) = default;
  friend constexpr std::strong_ordering operator<=>(Variable, Variable) = default;

 private:
  char32_t name_;
};

/// The letters that the paper and the library's results use.
namespace variables {
inline constexpr Variable p{'p'};
inline constexpr Variable u{'u'};
inline constexpr Variable v{'v'};
inline constexpr Variable x{'x'};
inline constexpr Variable y{'y'};
}  // namespace variables

/// A product of powers of variables, ordered lexicographically.
class Monomial {
 public:
  using Power = std::pair<Variable, std::int64_t>;

  Monomial() = default;
  [[gnu::noinline]] explicit Monomial(Variable variable, std::int64_t exponent = 1) {
    if (exponent != 0) powers_.emplace_back(variable, exponent);
  }

  /// The powers in ascending order of their variables, without zero exponents.
  [[nodiscard]] const std::vector<Power>& powers() const { return powers_; }

  [[nodiscard]] std::int64_t exponent(Variable variable) const {
    for (const Power& power : powers_) {
      if (power.first == variable) return power.second;
    }
    return 0;
  }

  [[nodiscard, gnu::noinline]] Monomial without(Variable variable) const {
    Monomial result;
    for (const Power& power : powers_) {
      if (power.first != variable) result.powers_.push_back(power);
    }
    return result;
  }

  [[gnu::noinline]] friend Monomial operator*(Monomial a, const Monomial& b) {
    for (const Power& power : b.powers_) {
      const auto place =
          std::find_if(a.powers_.begin(), a.powers_.end(),
                       [&](const Power& present) { return present.first >= power.first; });
      if (place == a.powers_.end() || place->first != power.first) {
        a.powers_.insert(place, power);
      } else if (place->second == -power.second) {
        a.powers_.erase(place);
      } else {
        place->second += power.second;
      }
    }
    return a;
  }

  friend bool operator==(const Monomial&, const Monomial&) = default;

  /// Compares the exponents of the first variable in which a and b differ. A variable that a
  /// monomial lacks has exponent 0.
  friend bool operator<(const Monomial& a, const Monomial& b) {
    const auto [i, j] =
        std::mismatch(a.powers_.begin(), a.powers_.end(), b.powers_.begin(), b.powers_.end());
    const bool a_ended = i == a.powers_.end();
    const bool b_ended = j == b.powers_.end();
    if (a_ended && b_ended) return false;
    if (b_ended || (!a_ended && i->first < j->first)) return i->second < 0;
    if (a_ended || j->first < i->first) return j->second > 0;
    return i->second < j->second;
  }

 private:
  std::vector<Power> powers_;
};

template <Number T>
class Polynomial {
 public:
  struct Term {
    Monomial monomial;
    T coefficient;

    friend bool operator==(const Term& a, const Term& b) {
      return a.monomial == b.monomial && a.coefficient == b.coefficient;
    }
  };

  Polynomial() = default;

  // These loop over all terms, so inlining them gains no speed and makes programs much larger.
  [[gnu::noinline]] Polynomial(const Polynomial&) = default;
  Polynomial(Polynomial&&) noexcept = default;
  [[gnu::noinline]] Polynomial& operator=(const Polynomial&) = default;
  [[gnu::noinline]] Polynomial& operator=(Polynomial&&) noexcept = default;
  [[gnu::noinline]] ~Polynomial() = default;

  // NOLINTBEGIN(google-explicit-constructor): constants and variables are polynomials.
  Polynomial(int constant) : Polynomial(Monomial(), T(constant)) {}
  Polynomial(T constant) : Polynomial(Monomial(), std::move(constant)) {}
  Polynomial(Variable variable) : Polynomial(Monomial(variable), T(1)) {}
  // NOLINTEND(google-explicit-constructor)

  [[gnu::noinline]] Polynomial(Monomial monomial, T coefficient) {
    if (!(coefficient == T(0))) terms_.push_back({std::move(monomial), std::move(coefficient)});
  }

  /// The sum of the terms, which may come in any order.
  static Polynomial sum_of(std::vector<Term> terms) {
    const auto before = [&](std::size_t i, std::size_t j) {
      return terms[i].monomial < terms[j].monomial;
    };
    Polynomial sum;
    sum.terms_.reserve(terms.size());
    const T zero(0);
    const auto drop_zero = [&] {
      if (!sum.terms_.empty() && sum.terms_.back().coefficient == zero) sum.terms_.pop_back();
    };
    for (const std::size_t i : detail::sorted_order(terms.size(), before)) {
      Term& term = terms[i];
      if (!sum.terms_.empty() && sum.terms_.back().monomial == term.monomial) {
        sum.terms_.back().coefficient = sum.terms_.back().coefficient + term.coefficient;
      } else {
        drop_zero();
        sum.terms_.push_back(std::move(term));
      }
    }
    drop_zero();
    return sum;
  }

  /// The non-zero terms, in ascending lexicographic order.
  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }

  /// The term with no variable.
  [[nodiscard]] T constant() const {
    for (const Term& term : terms_) {
      if (term.monomial.powers().empty()) return term.coefficient;
    }
    return T(0);
  }

  /// The highest exponent of the variable, or 0 if none is positive.
  [[nodiscard]] std::int64_t degree(Variable variable) const {
    std::int64_t largest = 0;
    for (const Term& term : terms_) largest = std::max(largest, term.monomial.exponent(variable));
    return largest;
  }

  /// The coefficient of variable^k, which is a polynomial in the other variables.
  [[nodiscard]] Polynomial coefficient(Variable variable, std::int64_t k) const {
    std::vector<Term> kept;
    for (const Term& term : terms_) {
      if (term.monomial.exponent(variable) != k) continue;
      kept.push_back({term.monomial.without(variable), term.coefficient});
    }
    return sum_of(std::move(kept));
  }

  /// Puts `value`, a number or a polynomial, in the place of the variable. Throws InputError if the
  /// variable has a negative exponent in some term.
  [[nodiscard]] Polynomial at(Variable variable, const Polynomial& value) const {
    std::map<std::int64_t, std::vector<Term>> by_exponent;
    for (const Term& term : terms_) {
      by_exponent[term.monomial.exponent(variable)].push_back(
          {term.monomial.without(variable), term.coefficient});
    }
    std::vector<Term> result;
    Polynomial power = 1;
    std::int64_t reached = 0;
    for (const auto& [k, terms] : by_exponent) {
      if (k < 0) throw InputError("a variable with a negative power cannot be replaced");
      for (; reached < k; ++reached) power = power * value;
      append_products(result, terms, power.terms_);
    }
    return sum_of(std::move(result));
  }

  /// Puts variable + by in the place of the variable. Throws InputError if the variable has a
  /// negative exponent in some term.
  [[nodiscard]] Polynomial shift(Variable variable, const T& by) const {
    std::map<Monomial, std::vector<T>> rows;
    for (const Term& term : terms_) {
      const std::int64_t k = term.monomial.exponent(variable);
      if (k < 0) throw InputError("a variable with a negative power cannot be shifted");
      std::vector<T>& row = rows[term.monomial.without(variable)];
      row.resize(std::max(row.size(), static_cast<std::size_t>(k) + 1), T(0));
      row[static_cast<std::size_t>(k)] = term.coefficient;
    }
    std::vector<Term> result;
    for (auto& [others, row] : rows) {
      for (std::size_t k = 0; k < row.size(); ++k) {  // Horner's rule leaves row[k] finished.
        for (std::size_t i = row.size() - 1; i > k; --i) row[i - 1] = row[i - 1] + by * row[i];
        result.push_back({others * Monomial(variable, static_cast<std::int64_t>(k)), row[k]});
      }
    }
    return sum_of(std::move(result));
  }

  friend Polynomial operator+(Polynomial a, const Polynomial& b) {
    for (const Term& term : b.terms_) a.terms_.push_back(Term(term));
    return sum_of(std::move(a.terms_));
  }
  friend Polynomial operator-(Polynomial a) {
    for (Term& term : a.terms_) term.coefficient = T(0) - term.coefficient;
    return a;
  }
  friend Polynomial operator-(const Polynomial& a, const Polynomial& b) { return -b + a; }
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b) {
    std::vector<Term> products;
    append_products(products, a.terms_, b.terms_);
    return sum_of(std::move(products));
  }
  /// Throws NotInvertible unless the divisor is a constant that has an inverse.
  friend Polynomial operator/(const Polynomial& a, const Polynomial& b) {
    const bool is_constant = b.terms_.size() == 1 && b.terms_[0].monomial.powers().empty();
    const auto inverse = is_constant ? detail::try_inverse(b.constant(), T(1)) : std::nullopt;
    if (!inverse) throw NotInvertible("a polynomial can be divided only by an invertible constant");
    return a * Polynomial(*inverse);
  }
  friend bool operator==(const Polynomial& a, const Polynomial& b) { return a.terms_ == b.terms_; }

 private:
  static void append_products(std::vector<Term>& out, const std::vector<Term>& a,
                              const std::vector<Term>& b) {
    for (const Term& s : a) {
      for (const Term& t : b) {
        out.push_back({s.monomial * t.monomial, s.coefficient * t.coefficient});
      }
    }
  }

  std::vector<Term> terms_;
};

namespace detail {

/// The polynomial with `convert` applied to each coefficient.
template <Number To, Number From, std::invocable<const From&> Convert>
Polynomial<To> map_coefficients(const Polynomial<From>& polynomial, const Convert& convert) {
  std::vector<typename Polynomial<To>::Term> terms;
  terms.reserve(polynomial.terms().size());
  for (const auto& term : polynomial.terms()) {
    terms.push_back({term.monomial, convert(term.coefficient)});
  }
  return Polynomial<To>::sum_of(std::move(terms));
}

}  // namespace detail
}  // namespace liftcount

// The powers of a primitive m-th root of unity w, as polynomials in w of the least degree. They are
// reduced modulo the cyclotomic polynomial Phi_m, which is the minimal polynomial of w.
//
// After that reduction, two rational combinations of these powers are equal as numbers exactly if
// they are equal as polynomials. So for m = 3 the weight 1 + w + w^2 is seen to be 0, and no route
// plans to divide by it.
//
// Cost: O(m^2) operations on coefficients.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <liftcount/cells/weights.hpp>
#include <liftcount/number/modular/words.hpp>

namespace liftcount::detail {

/// The coefficients of Phi_order from the constant term up, for an order above 1. Starting from
/// 1 - w for k = 1, each prime p of the order is brought in by Phi_kp(w) = Phi_k(w^p) / Phi_k(w).
/// With k the product of those primes, Phi_order(w) = Phi_k(w^(order / k)).
inline std::vector<Integer> cyclotomic(std::size_t order) {
  std::vector<Integer> f{1, -1};
  const auto stretched = [&](std::size_t by) {
    std::vector<Integer> g((f.size() - 1) * by + 1);
    for (std::size_t k = 0; k < f.size(); ++k) g[k * by] = f[k];
    return g;
  };
  for (const Word p : prime_factors(order)) {
    std::vector<Integer> quotient = stretched(p);
    quotient.resize(quotient.size() + 1 - f.size());
    for (std::size_t k = 0; k < quotient.size(); ++k) {  // Division of series; f[0] is 1.
      for (std::size_t i = 1; i <= k && i < f.size(); ++i) quotient[k] -= f[i] * quotient[k - i];
    }
    f = std::move(quotient);
    order /= p;
  }
  return stretched(order);
}

/// w^0, ..., w^(order - 1), in symbol::root_of_unity.
inline std::vector<Weight> powers_of_root(std::size_t order) {
  std::vector<Weight> powers{1};
  if (order == 1) return powers;
  std::vector<Weight::Term> terms;
  for (const Integer& coefficient : cyclotomic(order)) {
    terms.push_back({Monomial(symbol::root_of_unity, static_cast<std::int64_t>(terms.size())),
                     Rational(coefficient)});
  }
  const Weight minimal = Weight::sum_of(std::move(terms));  // Its leading coefficient is 1.
  const std::int64_t degree = minimal.degree(symbol::root_of_unity);
  while (powers.size() < order) {
    const Weight next = powers.back() * symbol::root_of_unity;
    powers.push_back(next - next.coefficient(symbol::root_of_unity, degree) * minimal);
  }
  return powers;
}

}  // namespace liftcount::detail

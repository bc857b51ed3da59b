// The powers of a primitive root of unity w, as polynomials in w of the least degree.
//
// Weights that are sums of these are equal as numbers only if they are equal as polynomials. So a
// weight such as 1 + w + w^2 is seen to be 0, and no route plans to divide by it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include <liftcount/cells/weights.hpp>
#include <liftcount/number/modular/words.hpp>

namespace liftcount::detail {

/// The least polynomial that vanishes at w, for an order above 1. With each prime p of the order,
/// f(w) becomes f(w^p) / f(w); what is left of the order then raises w to a power.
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
    for (std::size_t k = 0; k < quotient.size(); ++k) {  // f[0] is 1.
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
  const Weight zero = Weight::sum_of(std::move(terms));  // Its leading coefficient is 1.
  const std::int64_t degree = zero.degree(symbol::root_of_unity);
  while (powers.size() < order) {
    const Weight next = powers.back() * symbol::root_of_unity;
    powers.push_back(next - next.coefficient(symbol::root_of_unity, degree) * zero);
  }
  return powers;
}

}  // namespace liftcount::detail

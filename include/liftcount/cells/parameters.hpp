// A sentence's weights as the symbolic ones that planning works with.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/cells/symbols.hpp>
#include <liftcount/logic/sentence.hpp>
#include <liftcount/number/lifting.hpp>

namespace liftcount::detail {

/// Rational weights are used by value, so that equal ones merge. Any other becomes a parameter, and
/// its value is appended to `parameters`.
template <Number T>
Weight symbolic(const T& value, const T& one, std::vector<T>& parameters) {
  if constexpr (Exact<T>) {
    return Weight(Lifting<T>::lift(value * one));  // The product refuses another modulus.
  } else {
    for (const int small : {0, 1, -1}) {
      if (value == T(small)) return small;
    }
    parameters.push_back(value * one);
    return symbol::parameter(parameters.size() - 1);
  }
}

/// The same for the weights of each predicate.
template <Number T>
std::map<std::string, std::pair<Weight, Weight>> symbolic_weights(const Sentence<T>& sentence,
                                                                  std::vector<T>& parameters) {
  std::map<std::string, std::pair<Weight, Weight>> weights;
  for (const auto& [name, pair] : sentence.weights()) {
    const Weight if_true = symbolic(pair.first, sentence.one(), parameters);
    weights[name] = {if_true, symbolic(pair.second, sentence.one(), parameters)};
  }
  return weights;
}

/// The way back, for a weight that holds only parameters and the derived symbols so far.
template <Number T>
[[gnu::noinline]] T value_of(const Weight& weight, const std::vector<T>& parameters,
                             const std::vector<T>& derived, const T& one) {
  T sum = T(0) * one;
  for (const auto& [monomial, coefficient] : weight.terms()) {
    T term = from_rational(coefficient, one);
    for (const auto& [name, exponent] : monomial.powers()) {
      const bool is_derived = symbol::family(name) == symbol::Family::derived;
      const T& base = (is_derived ? derived : parameters)[symbol::number(name)];
      for (std::int64_t k = 0; k < exponent; ++k) term = term * base;
    }
    sum = sum + term;
  }
  return sum;
}

}  // namespace liftcount::detail

// Converts between a sentence's weights, of the user's number type, and the symbolic weights that
// planning works with. A weight that is not exact, such as a Ball, is replaced by a variable, its
// parameter.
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

/// The symbolic weight for a value. Exact values, and 0, 1 and -1, become constants, so that equal
/// weights merge. Any other value becomes a new parameter, and is appended to `parameters`.
template <Number T>
Weight symbolic(const T& value, const T& one, std::vector<T>& parameters) {
  if constexpr (Exact<T>) {
    return Weight(Lifting<T>::lift(value * one));  // The product throws if the moduli differ.
  } else {
    for (const int small : {0, 1, -1}) {
      if (value == T(small)) return small;
    }
    parameters.push_back(value * one);
    return symbol::parameter(parameters.size() - 1);
  }
}

/// The symbolic weights of each predicate's true and false atoms.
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

/// The value of a weight that holds only parameters and the symbols in `derived`, to powers that
/// are not negative.
///
/// This function serves the paper's OneTypes, whose table holds plain polynomials and is evaluated
/// once, with T's own operators. WeightValues evaluates weights too, but it needs a WeightPool, and
/// using it here would instantiate a ring and its caches for each T.
template <Number T>
T value_of(const Weight& weight, const std::vector<T>& parameters, const std::vector<T>& derived,
           const T& one) {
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

// A sentence with its weights, and a problem: a sentence with its domain's size.
#pragma once

#include <concepts>
#include <cstddef>
#include <map>
#include <string>
#include <type_traits>
#include <utility>

#include <liftcount/logic/vocabulary.hpp>

namespace liftcount {

/// A closed formula, with a weight for the true and for the false atoms of each predicate.
/// Axioms, cardinality constraints and evidence are conjuncts of the formula.
template <Number T>
class Sentence {
 public:
  using Weights = std::map<std::string, std::pair<T, T>>;

  /// `one` is T's unit. It carries the modulus of a Modular, or the precision of a Ball.
  // NOLINTNEXTLINE(google-explicit-constructor): a formula is a sentence whose weights are 1.
  Sentence(Formula formula = {}, T one = T(1))
      : formula_(std::move(formula)), one_(std::move(one)) {
    detail::check_closed(formula_);
    detail::refuse_misplaced(node_of(formula_).global_under_connective);
  }

  /// Sets both weights of a predicate, which are 1 until then.
  Sentence& weigh(const Predicate& predicate, T if_true, T if_false = T(1)) {
    weights_.insert_or_assign(detail::canonical_name(predicate.name),
                              std::pair(std::move(if_true), std::move(if_false)));
    return *this;
  }

  [[nodiscard]] const Formula& formula() const { return formula_; }
  [[nodiscard]] const Weights& weights() const { return weights_; }
  [[nodiscard]] const T& one() const { return one_; }

  /// The sentence's predicate of this name. Throws InputError if there is none.
  [[nodiscard]] Predicate predicate(const std::string& name) const {
    return {name, detail::Vocabulary(formula_).find(name).arity};
  }

  friend Sentence operator&&(const Sentence& sentence, const Formula& conjunct) {
    Sentence result(sentence.formula_ && conjunct, sentence.one_);
    result.weights_ = sentence.weights_;
    return result;
  }

  friend Sentence operator&&(const Formula& conjunct, const Sentence& sentence) {
    return sentence && conjunct;
  }

 private:
  Formula formula_;
  Weights weights_;
  T one_;
};

template <Number T>
struct Problem {
  Sentence<T> sentence;
  std::size_t size = 0;
};

/// The same sentence over the number type whose unit is `one`.
template <Number T>
Sentence<T> convert(const Sentence<Rational>& sentence, const T& one = T(1)) {
  Sentence<T> result(sentence.formula(), one);
  for (const auto& [name, weights] : sentence.weights()) {
    result.weigh({name}, detail::from_rational(weights.first, one),
                 detail::from_rational(weights.second, one));
  }
  return result;
}

}  // namespace liftcount

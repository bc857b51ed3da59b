// The table on which the paper's algorithms run: the 1-types of a sentence, their weights, and the
// weights of their pairs.
//
// A 1-type gives a truth value to every atom of a single element. Once each element has its 1-type,
// the atoms between different pairs of elements are independent. So all models with those 1-types
// together weigh the product of the elements' weights W(C_i) and the pairs' weights r_ij. The table
// is made for one relation, and also gives each pair's weight without an arc of that relation, and
// without the arc in either one direction. A user can fill in a table by hand, or get it from a
// sentence by `one_types`; one_types.ipp does that work.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/cells/parameters.hpp>
#include <liftcount/logic/sentence.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount {

/// The unary atoms and the loops of one element.
template <Number T>
struct OneType {
  std::vector<std::string> literals = {};  // Such as "P(X)" and "~E(X,X)".
  T weight = T(1);                         // W(C) in the paper.
  bool loop = false;                       // Whether the relation holds from the element to itself.
};

/// The total weight of the ways to set the atoms between two elements, under four conditions on the
/// relation's arcs.
template <Number T>
struct PairWeights {
  T any = T(0);       // r
  T none = T(0);      // r^(¬−): no arc.
  T forward = T(0);   // r^→: no arc from the second element to the first.
  T backward = T(0);  // No arc from the first element to the second.
};

namespace detail {

/// One assignment to the nullary predicates. It has a weight, and the table's 1-types from `first`
/// up to but not including `end`. All elements of a model take their 1-types from the same case.
template <Number T>
struct TypeCase {
  T weight;
  std::size_t first;
  std::size_t end;
};

/// The table of a sentence whose weights are symbolic.
struct SymbolicTypes {
  std::vector<OneType<Weight>> types;
  Matrix<PairWeights<Weight>> pairs;
  std::vector<TypeCase<Weight>> cases;
  Weight on_empty_domain;
  std::vector<Weight> derived;  // What each derived symbol stands for.
};

/// The table of a formula, with the pairs' weights split by the arcs of r. `weights` gives the
/// weights of each predicate's true and false atoms.
SymbolicTypes symbolic_types(const Formula& formula,
                             const std::map<std::string, std::pair<Weight, Weight>>& weights,
                             const Predicate& r);

}  // namespace detail

/// A table of 1-types and of the weights of their pairs.
template <Number T>
class OneTypes {
 public:
  /// A table to fill in by hand, in which all pairs weigh 0 at first. `one` is T's unit, as in a
  /// Sentence.
  explicit OneTypes(const std::vector<OneType<T>>& types, T one = T(1))
      : types_(types.begin(), types.end()),
        pairs_(types_.size(), {}),
        cases_{{one, 0, types_.size()}},
        on_empty_domain_(one),
        one_(std::move(one)) {}

  /// For the library's internal use: a symbolic table, evaluated at these values of its parameters.
  OneTypes(const detail::SymbolicTypes& table, const std::vector<T>& parameters, const T& one)
      : pairs_(table.types.size(), {}), on_empty_domain_(one), one_(one) {
    std::vector<T> derived;
    const auto value = [&](const detail::Weight& weight) {
      return detail::value_of(weight, parameters, derived, one);
    };
    for (const detail::Weight& meaning : table.derived) derived.push_back(value(meaning));
    for (const auto& [literals, weight, loop] : table.types) {
      types_.push_back({literals, value(weight), loop});
    }
    for (std::size_t e = 0; e < pairs_.entries().size(); ++e) {
      const auto& [any, none, forward, backward] = table.pairs.entries()[e];
      pairs_.entries()[e] = {value(any), value(none), value(forward), value(backward)};
    }
    for (const auto& [weight, first, end] : table.cases)
      cases_.push_back({value(weight), first, end});
    on_empty_domain_ = value(table.on_empty_domain);
  }

  [[nodiscard]] std::size_t size() const { return types_.size(); }
  [[nodiscard]] const T& one() const { return one_; }
  const OneType<T>& operator[](std::size_t i) const { return types_[checked(i)]; }

  [[nodiscard]] const PairWeights<T>& pair(std::size_t i, std::size_t j) const {
    return pairs_(checked(i), checked(j));
  }

  /// Sets the weights of the pair (i, j), and the mirrored weights of (j, i). If i = j, `forward`
  /// serves for both directions.
  void set_pair(std::size_t i, std::size_t j, const PairWeights<T>& weights) {
    const T& backward = i == j ? weights.forward : weights.backward;
    pairs_(checked(j), checked(i)) = {weights.any, weights.none, backward, weights.forward};
    pairs_(i, j) = {weights.any, weights.none, weights.forward, backward};
  }

  /// The weight of the nullary atoms among the type's literals. All elements share them, so it
  /// counts once for the whole domain. It is 1 unless the sentence has closed parts under a
  /// connective, a closed ∃, or nullary predicates.
  [[nodiscard]] const T& shared_weight(std::size_t i) const {
    std::size_t c = 0;
    while (cases_[c].end <= checked(i)) ++c;
    return cases_[c].weight;
  }

  // For the library's internal use.
  friend const std::vector<detail::TypeCase<T>>& cases_of(const OneTypes& types) {
    return types.cases_;
  }
  friend const T& on_empty_domain(const OneTypes& types) { return types.on_empty_domain_; }

 private:
  [[nodiscard]] std::size_t checked(std::size_t i) const {
    if (i >= size()) throw InputError(fmt::format("there is no 1-type {} among {}", i, size()));
    return i;
  }

  std::vector<OneType<T>> types_;
  detail::Matrix<PairWeights<T>> pairs_;
  std::vector<detail::TypeCase<T>> cases_;
  T on_empty_domain_;
  T one_;
};

/// The valid 1-types of a sentence of two-variable logic, with the pairs' weights split by the arcs
/// of r. Each ∃ is Skolemised by new predicates, whose names start with @. Throws Unsupported for
/// what a single table cannot hold: counting quantifiers, constraints, named elements, orders and
/// graph axioms.
template <Number T>
OneTypes<T> one_types(const Sentence<T>& sentence, const Predicate& r) {
  std::vector<T> parameters;
  const auto weights = detail::symbolic_weights(sentence, parameters);
  return {detail::symbolic_types(sentence.formula(), weights, r), parameters, sentence.one()};
}

}  // namespace liftcount

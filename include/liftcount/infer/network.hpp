// Markov logic networks (Richardson and Domingos, 2006): a sentence of hard rules, and soft rules
// that weigh its models.
//
// A soft rule F with the weight w multiplies a world's weight by e^w for each true grounding of F.
// To make that a weighted model count, the rule gets a new predicate R with the hard rule R <-> F,
// and true atoms of R weigh e^w. F determines R, so the number of worlds does not change.
//
// The limits are these:
//
// - Like any formula, a rule has at most two free variables.
// - A soft rule cannot contain an axiom or a cardinality constraint; a hard rule can have them as
//   top-level conjuncts.
// - Only one relation's weak components can have a soft weight.
// - The sentence's own weights must not be negative if some soft weight is not 0. That is checked
//   not here, but when an answer is rounded.
// - e^w is irrational for w != 0, so answers are rounded decimals (rounding.hpp).
//
// Cost: each soft rule adds one predicate, and the time of a count can be exponential in the number
// of predicates.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/axioms/demands.hpp>
#include <liftcount/logic/sentence.hpp>

namespace liftcount {
namespace detail {

/// The w of each factor e^w.
struct SoftWeights {
  std::vector<std::pair<std::string, Rational>> rules;  // Each rule's predicate R, with its w.
  std::string relation;  // Each weak component of this relation weighs e^component.
  Rational component = 0;
};

}  // namespace detail

class MarkovNetwork {
 public:
  /// With no soft rules, the network is just this sentence. The functions of rounding.hpp then give
  /// the sentence's counts as rounded decimals.
  explicit MarkovNetwork(Sentence<Rational> hard = {}) : sentence_(std::move(hard)) {}

  /// Adds a rule that every world must satisfy. Its free variables are universally quantified.
  MarkovNetwork& add_hard(const Formula& rule) {
    sentence_ = sentence_ && detail::closed_rule(rule);
    return *this;
  }

  /// Multiplies a world's weight by e^weight for each true grounding of the rule's free variables.
  /// Throws Unsupported if the rule contains an axiom or a cardinality constraint.
  MarkovNetwork& add_soft(const Rational& weight, const Formula& rule) {
    detail::refuse_misplaced(node_of(rule).global);
    const std::vector<Variable>& free = node_of(rule).free;
    const Predicate holds{fmt::format("@rule{}", soft_.rules.size() + 1), free.size()};
    const Formula atom = [&] {
      if (free.empty()) return holds();
      return free.size() == 1 ? holds(free[0]) : holds(free[0], free[1]);
    }();
    definitions_.push_back(detail::universal_closure(iff(atom, rule)));
    soft_.rules.emplace_back(holds.name, weight);
    return *this;
  }

  /// Multiplies a world's weight by e^weight for each weak component of r. Throws if r is not
  /// binary, or if an earlier call named another relation.
  MarkovNetwork& add_soft_components(const Rational& weight, const Predicate& r) {
    if (!soft_.relation.empty() && soft_.relation != r.name) {
      throw detail::components_of_two(soft_.relation, r.name);
    }
    definitions_.push_back(detail::axiom_node("Components", r, {}, {}));
    soft_.relation = r.name;
    soft_.component += weight;
    return *this;
  }

  [[nodiscard]] bool has_soft_rules() const { return !definitions_.empty(); }

  /// The hard rules, over all predicates of the network: its worlds, without the soft weights.
  [[nodiscard]] Sentence<Rational> sentence() const { return sentence_ && all_of(definitions_); }

  /// For the library's own use.
  friend const detail::SoftWeights& soft_weights_of(const MarkovNetwork& network) {
    return network.soft_;
  }

 private:
  Sentence<Rational> sentence_;
  std::vector<Formula> definitions_;
  detail::SoftWeights soft_;
};

}  // namespace liftcount

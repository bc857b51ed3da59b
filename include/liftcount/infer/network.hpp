// Markov logic networks: a sentence of hard rules, and soft rules that weigh its models.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/infer/probability.hpp>

namespace liftcount {

class MarkovNetwork {
 public:
  /// With no soft rules, the network is just this sentence, and serves to round its counts.
  explicit MarkovNetwork(Sentence<Rational> hard = {}) : sentence_(std::move(hard)) {}

  /// Its free variables are universal.
  MarkovNetwork& add_hard(const Formula& rule) {
    std::vector<Formula> parts = detail::conjuncts(rule);
    for (Formula& part : parts) part = detail::universal_closure(part);
    sentence_ = sentence_ && all_of(parts);
    return *this;
  }

  /// Multiplies a world's weight by e^weight for each true grounding of the rule's free variables.
  MarkovNetwork& add_soft(const Rational& weight, const Formula& rule) {
    const std::vector<Variable>& free = node_of(rule).free;
    const Predicate holds{fmt::format("@rule{}", soft_.size() + 1), free.size()};
    const Formula atom = free.empty()       ? holds()
                         : free.size() == 1 ? holds(free[0])
                                            : holds(free[0], free[1]);
    definitions_.push_back(detail::universal_closure(iff(atom, rule)));
    soft_.emplace_back(holds.name, weight);
    return *this;
  }

  /// Multiplies a world's weight by e^weight for each weak component of r.
  MarkovNetwork& add_soft_components(const Rational& weight, const Predicate& r) {
    if (!relation_.empty() && relation_ != r.name) {
      throw detail::two_relations("Components[" + relation_ + "]", "Components[" + r.name + "]");
    }
    definitions_.push_back(detail::axiom_node("Components", r, {}, {}));
    relation_ = r.name;
    component_weight_ += weight;
    return *this;
  }

  [[nodiscard]] bool has_soft_rules() const { return !definitions_.empty(); }

  /// The hard rules, over all predicates of the network: its worlds, without the soft weights.
  [[nodiscard]] Sentence<Rational> sentence() const { return sentence_ && all_of(definitions_); }

  /// For the library's own use: the count, with exponential(w) in the place of each e^w.
  friend detail::Question question_of(
      const MarkovNetwork& network,
      const std::function<detail::Weight(const Rational&)>& exponential) {
    detail::Question question = detail::Posed<Rational>(network.sentence()).question;
    const auto weight_of = [&](const Rational& w) {
      return w == 0 ? detail::Weight(1) : exponential(w);
    };
    for (const auto& [name, w] : network.soft_) question.weights[name] = {weight_of(w), 1};
    question.measure = {.relation = network.relation_,
                        .component_weight = weight_of(network.component_weight_)};
    return question;
  }

 private:
  Sentence<Rational> sentence_;
  std::vector<Formula> definitions_;
  std::vector<std::pair<std::string, Rational>> soft_;  // A predicate that says a rule holds.
  std::string relation_;
  Rational component_weight_ = 0;
};

}  // namespace liftcount

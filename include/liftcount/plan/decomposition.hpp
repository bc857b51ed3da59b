// From a sum over models to the independent parts of its normal form, each with its rules and
// weights.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <liftcount/axioms/undirected.hpp>
#include <liftcount/cells/enumeration.hpp>
#include <liftcount/plan/model_sum.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// Tutte's expansion divides by 0 at x = 1 and at y = 1. There it keeps just the subgraphs with
/// fewest components, or just the forests.
inline void restrict_subgraphs(GraphRules& rules) {
  if (!rules.extra.over_subgraphs) return;
  rules.demands.treelike = rules.extra.y == Rational(1);
  if (rules.extra.component_weight == Weight(0)) {
    rules.extra.component_weight = 1;
    rules.demands.weak = rules.extra.fewest_components;
  }
}

/// The side conditions that the rules add.
inline Formula side_conditions(const GraphRules& rules) {
  const Predicate relation{rules.demands.relation, 2};
  const Formula formula =
      rules.extra.colouring == Colouring::strict ? loopless(relation) : Formula();
  return rules.demands.two_colourable ? formula && properly_coloured(relation) : formula;
}

/// The rules of the one relation in this part that has any. Refuses a second, and an order beside
/// it.
inline GraphRules rules_in(const IndependentPart& part, const NormalForm& form,
                           const std::vector<GraphRules>& all) {
  GraphRules own;
  for (const GraphRules& rules : all) {
    if (!contains(part.predicates, form.numbers.at(rules.demands.relation))) continue;
    if (!own.demands.relation.empty()) {
      throw Unsupported(fmt::format(
          "{} and {} speak of different relations that the sentence ties together, and counting "
          "under both is not known to take polynomial time; only Undirected, Tournament and "
          "Permutation without k may be used on the second, unless the two share no predicate",
          own.demands.axiom, rules.demands.axiom));
    }
    own = rules;
  }
  for (const std::size_t p : part.predicates) {
    if (!form.predicates[p].order || own.demands.relation.empty()) continue;
    throw Unsupported(
        fmt::format("{} cannot be tied to the order predicate {}: the order is itself an axiom on "
                    "another relation",
                    own.demands.axiom, form.predicates[p].name));
  }
  return own;
}

/// Whether the part's binary evidence must be stated through names: no sweep knows axioms or
/// orders.
inline bool needs_names(const IndependentPart& part, const NormalForm& form,
                        const GraphRules& rules) {
  const auto is_order = [&](std::size_t p) { return form.predicates[p].order.has_value(); };
  return !part.links.empty() &&
         (!rules.demands.relation.empty() ||
          std::any_of(part.predicates.begin(), part.predicates.end(), is_order));
}

struct Decomposition {
  struct Part {
    IndependentPart logic;
    GraphRules rules;
    PredicateWeights weights;
  };

  NormalForm form;
  std::vector<Part> parts = {};
};

/// `by_names` is as for the normal form, and grows where it must.
inline Decomposition decompose(const ModelSum& sum, Sizes sizes, const Deadline& deadline,
                               std::set<std::size_t>* by_names, Signs signs = Signs::allowed) {
  const Vocabulary vocabulary(sum.formula);
  check_domain(vocabulary, sizes.first, sizes.last);
  std::vector<GraphRules> all_rules = rules_of(sum, vocabulary);
  Formula formula = sum.formula;
  for (GraphRules& rules : all_rules) {
    restrict_subgraphs(rules);
    formula = formula && side_conditions(rules);
  }
  Decomposition whole{normal_form(formula, sizes.last, deadline, by_names, signs)};
  NormalForm& form = whole.form;

  PredicateWeights weights;
  for (const auto& [name, pair] : sum.weights) {
    weights.given[form.numbers.at(vocabulary.find(name).name)] = pair;
  }
  std::vector<std::size_t> watched;
  for (const GraphRules& rules : all_rules)
    watched.push_back(form.numbers.at(rules.demands.relation));
  const ExtraWeight& extra = sum.extra;
  if (!extra.marked.empty()) {
    watched.push_back(form.numbers.at(vocabulary.find(extra.marked).name));
    Weight& if_true = weights.given.try_emplace(watched.back(), 1, 1).first->second.first;
    if_true = if_true * (extra.mark ? Weight(*extra.mark) : Weight(symbol::kept));
  }
  bool again = false;
  for (IndependentPart& part : independent_parts(form, watched)) {
    GraphRules rules = rules_in(part, form, all_rules);
    if (needs_names(part, form, rules)) {
      for (const std::size_t p : part.predicates) by_names->insert(p);
      again = true;
    }
    if (!extra.marked.empty() && contains(part.predicates, watched.back())) {
      rules.extra.marked = extra.marked;
      rules.extra.mark = extra.mark;
      rules.extra.kept_variable = extra.kept_variable;
    }
    rules.indeterminates = sum.indeterminates;
    PredicateWeights own;
    for (const std::size_t p : part.predicates) {
      if (const auto entry = weights.given.find(p); entry != weights.given.end())
        own.given[p] = entry->second;
    }
    if (rules.demands.linear && !rules.assembles()) {
      form.predicates[form.numbers.at(rules.demands.relation)].order = order_meaning("LEQ");
      rules.demands.acyclic = false;
    } else if (!rules.demands.relation.empty()) {
      own.relation = form.numbers.at(rules.demands.relation);
    }
    whole.parts.push_back({std::move(part), std::move(rules), std::move(own)});
  }
  return again ? decompose(sum, sizes, deadline, by_names, signs) : std::move(whole);
}

}  // namespace liftcount::detail

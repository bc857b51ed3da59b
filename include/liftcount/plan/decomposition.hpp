// Splits a sum over models into independent parts, each with its weights and its *rules*, which are
// what the axioms and the extra weight ask of a relation's graph (GraphRules in model_sum.hpp).
//
// The sentence, with the side conditions of its rules, is brought to normal form. Two sets of
// clauses that share no predicate and no constraint restrict different atoms, so
//
//     WFOMC(part 1 and part 2) = WFOMC(part 1) WFOMC(part 2).
//
// This is the decomposition rule of lifted inference. An axiom looks at one relation only, and so
// belongs to the part that holds this relation. A part may have rules for at most one relation.
//
// Cost: that of building the normal form. It is built again if binary evidence shares a part with
// an axiom or an order, as that evidence must be restated as clauses about named elements.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include <liftcount/axioms/undirected.hpp>
#include <liftcount/cells/enumeration.hpp>
#include <liftcount/logic/normalizer.hpp>
#include <liftcount/plan/model_sum.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The Tutte polynomial of a graph with c components is the sum over its spanning subgraphs of
/// (x - 1)^(components - c) (y - 1)^nullity. Counting it divides by powers of x - 1 and y - 1, so
/// the points x = 1 and y = 1 are handled here. At x = 1 only the subgraphs with the fewest
/// components count, and at y = 1 only the forests.
inline void restrict_subgraphs(GraphRules& rules) {
  if (!rules.extra.over_subgraphs) return;
  rules.demands.treelike = rules.extra.y == Rational(1);
  if (rules.extra.component_weight == Weight(0)) {
    rules.extra.component_weight = 1;
    rules.demands.weak = rules.extra.fewest_components;
  }
}

/// For Reachable, the predicate that holds at the elements that need no path.
inline Predicate anchors_of(const Demands& demands) { return {"@anchor_" + demands.relation, 1}; }
/// For Reachable, the arcs that start in the reached set.
inline Predicate spreading_of(const Demands& demands) {
  return {"@spreads_" + demands.relation, 2};
}

/// What Reachable adds to its side condition; see axioms/reachable.hpp. In a DAG that settles the
/// axiom. Otherwise it defines the predicates above, which get marks.
inline Formula reach_conditions(const Demands& demands, const Reach& reach) {
  using variables::x;
  using variables::y;
  const Predicate r{demands.relation, 2};
  const Formula source = Predicate{reach.sources, 1}(x);
  const auto reached = [&](Variable element) {
    return reach.reached.empty() ? Formula() : Predicate{reach.reached, 1}(element);
  };
  if (demands.acyclic) {
    return forall(x,
                  implies(reached(x), source || exists(y, r(y, x) && reached(y) && !equal(x, y))));
  }
  const Formula anchors = iff(anchors_of(demands)(x), source || !reached(x));
  if (!demands.follows_arcs()) return forall(x, anchors);
  return universal_closure(anchors && iff(spreading_of(demands)(x, y), r(x, y) && reached(x)));
}

/// The first-order conditions that the rules add to the sentence: no loops for a strict colouring,
/// a proper 2-colouring for a bipartite graph, and those of Reachable.
inline Formula side_conditions(const GraphRules& rules) {
  const Demands& demands = rules.demands;
  const Predicate relation{demands.relation, 2};
  Formula formula = rules.extra.colouring == Colouring::strict ? loopless(relation) : Formula();
  if (demands.two_colourable) formula = formula && properly_coloured(relation);
  return demands.reach ? formula && reach_conditions(demands, *demands.reach) : formula;
}

/// The numbers of the predicates that the routes for these demands look at.
inline std::vector<std::size_t> watched_by(const Demands& demands, const NormalForm& form) {
  std::vector<std::size_t> predicates{form.numbers.at(demands.relation)};
  if (demands.reach) predicates.push_back(form.numbers.at(anchors_of(demands).name));
  if (demands.follows_arcs()) predicates.push_back(form.numbers.at(spreading_of(demands).name));
  return predicates;
}

/// The rules of the part's relation, or empty rules if it has none. Throws Unsupported if the part
/// has rules for two relations, or has both rules and an order predicate.
inline GraphRules rules_in(const IndependentPart& part, const NormalForm& form,
                           const std::vector<GraphRules>& all) {
  GraphRules found;
  for (const GraphRules& rules : all) {
    if (!contains(part.predicates, form.numbers.at(rules.demands.relation))) continue;
    if (!found.demands.relation.empty()) {
      throw Unsupported(fmt::format(
          "{} and {} speak of different relations that the sentence ties together, and counting "
          "under both is not known to take polynomial time; only Undirected, Tournament and "
          "Permutation without k may be used on the second, unless the two share no predicate",
          found.demands.axiom, rules.demands.axiom));
    }
    found = rules;
  }
  for (const std::size_t p : part.predicates) {
    if (!form.predicates[p].order || found.demands.relation.empty()) continue;
    throw Unsupported(
        fmt::format("{} cannot be tied to the order predicate {}: the order is itself an axiom on "
                    "another relation",
                    found.demands.axiom, form.predicates[p].name));
  }
  return found;
}

/// Whether the part's binary evidence must be stated as clauses about named elements. That is so
/// beside an axiom or an order, since the sweep over evidence handles neither.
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

/// The sum's weights, by the numbers that the predicates have in the normal form.
inline PredicateWeights given_weights(const ModelSum& sum, const Vocabulary& vocabulary,
                                      const NormalForm& form) {
  PredicateWeights weights;
  for (const auto& [name, pair] : sum.weights) {
    weights.given[form.numbers.at(vocabulary.find(name).name)] = pair;
  }
  return weights;
}

/// Multiplies the weight of each true atom of the marked predicate by the extra weight's mark. If
/// the mark has no value, it is the kept marker.
inline void mark_true_atoms(PredicateWeights& weights, std::size_t marked,
                            const ExtraWeight& extra) {
  Weight& if_true = weights.given.try_emplace(marked, 1, 1).first->second.first;
  if_true = if_true * (extra.mark ? Weight(*extra.mark) : Weight(symbol::kept));
}

inline PredicateWeights weights_in_part(const IndependentPart& part, const PredicateWeights& all) {
  PredicateWeights weights;
  for (const std::size_t p : part.predicates) {
    const auto entry = all.given.find(p);
    if (entry != all.given.end()) weights.given[p] = entry->second;
  }
  return weights;
}

/// Decides how the part's relation is counted. A linear order whose components do not matter
/// becomes the domain's order predicate. Any other relation with rules has its arcs marked in the
/// weights, and so have the predicates that Reachable looks at.
inline void settle_relation(Decomposition::Part& part, NormalForm& form) {
  Demands& demands = part.rules.demands;
  if (demands.linear && !part.rules.assembles()) {
    form.predicates[form.numbers.at(demands.relation)].order = order_meaning("LEQ");
    demands.acyclic = false;
  } else if (!demands.relation.empty()) {
    part.weights.relation = form.numbers.at(demands.relation);
  }
  if (demands.reach)
    part.weights.given[form.numbers.at(anchors_of(demands).name)] = {symbol::anchor, 1};
  if (demands.follows_arcs()) part.weights.spreading = form.numbers.at(spreading_of(demands).name);
}

/// `by_names` holds the predicates whose binary evidence is stated through named elements, and null
/// stands for all predicates. The predicates of each part that needs_names() are added to the set.
inline Decomposition decompose(const ModelSum& sum, Sizes sizes, const Deadline& deadline,
                               std::set<std::size_t>* by_names, Signs signs = Signs::allowed) {
  const Vocabulary vocabulary(sum.formula);
  check_domain(vocabulary, sizes.first, sizes.last);
  std::vector<GraphRules> all_rules = rules_of(sum, vocabulary);
  Formula formula = sum.formula;
  for (GraphRules& rules : all_rules) {
    restrict_subgraphs(rules);
    formula = formula && side_conditions(rules);
    if (rules.demands.acyclic) rules.demands.reach.reset();  // The conditions say it all.
  }
  Decomposition decomposition{normal_form(formula, sizes.last, deadline, by_names, signs)};
  NormalForm& form = decomposition.form;
  PredicateWeights weights = given_weights(sum, vocabulary, form);

  Watched watched;
  watched.reserve(all_rules.size());
  for (const GraphRules& rules : all_rules) watched.push_back(watched_by(rules.demands, form));
  const ExtraWeight& extra = sum.extra;
  std::optional<std::size_t> marked;
  if (!extra.marked.empty()) {
    marked = form.numbers.at(vocabulary.find(extra.marked).name);
    watched.push_back({*marked});
    mark_true_atoms(weights, *marked, extra);
  }

  bool must_restate_evidence = false;
  for (IndependentPart& part : independent_parts(form, watched)) {
    GraphRules rules = rules_in(part, form, all_rules);
    if (needs_names(part, form, rules)) {
      for (const std::size_t p : part.predicates) by_names->insert(p);
      must_restate_evidence = true;
    }
    if (marked && contains(part.predicates, *marked)) {
      rules.extra.marked = extra.marked;
      rules.extra.mark = extra.mark;
      rules.extra.kept_variable = extra.kept_variable;
    }
    rules.indeterminates = sum.indeterminates;
    PredicateWeights part_weights = weights_in_part(part, weights);
    decomposition.parts.push_back({std::move(part), std::move(rules), std::move(part_weights)});
    settle_relation(decomposition.parts.back(), form);
  }
  if (must_restate_evidence) return decompose(sum, sizes, deadline, by_names, signs);
  return decomposition;
}

}  // namespace liftcount::detail

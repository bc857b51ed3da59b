// From a sum over models to a plan: axioms, normal form, independent parts, cell graphs, routes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include <liftcount/axioms/undirected.hpp>
#include <liftcount/cells/enumeration.hpp>
#include <liftcount/plan/planner.hpp>
#include <liftcount/support/list.hpp>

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
                           const List<GraphRules>& all) {
  GraphRules own;
  for (const GraphRules& rules : all) {
    if (!part.predicates.contains(form.numbers.at(rules.demands.relation))) continue;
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

/// A planner that has been given its cell graphs, and what those were made from.
struct Analysis {
  NormalForm form;
  Planner planner;
};

/// Whether the part's binary evidence must be stated through names: no sweep knows axioms or
/// orders.
inline bool needs_names(const IndependentPart& part, const NormalForm& form,
                        const GraphRules& rules) {
  const auto is_order = [&](std::size_t p) { return form.predicates[p].order.has_value(); };
  return !part.links.empty() &&
         (!rules.demands.relation.empty() ||
          std::any_of(part.predicates.begin(), part.predicates.end(), is_order));
}

/// `by_names` is as for the normal form, and grows where it must.
inline Analysis analyse(const ModelSum& sum, Sizes sizes, const Setting& setting,
                        const Resources& resources, Set<std::size_t>* by_names) {
  const Vocabulary vocabulary(sum.formula);
  check_domain(vocabulary, sizes.first, sizes.last);
  List<GraphRules> all_rules = rules_of(sum, vocabulary);
  Formula formula = sum.formula;
  for (GraphRules& rules : all_rules) {
    restrict_subgraphs(rules);
    formula = formula && side_conditions(rules);
  }
  Planner planner(sizes, setting, resources);
  WeightPool& pool = planner.pool();
  NormalForm form = normal_form(formula, sizes.last, pool.deadline(), by_names);

  PredicateWeights weights;
  for (const auto& [name, pair] : sum.weights) {
    weights.given[form.numbers.at(vocabulary.find(name).name)] = pair;
  }
  List<std::size_t> watched;
  for (const GraphRules& rules : all_rules)
    watched.push_back(form.numbers.at(rules.demands.relation));
  const ExtraWeight& extra = sum.extra;
  if (!extra.marked.empty()) {
    watched.push_back(form.numbers.at(vocabulary.find(extra.marked).name));
    Weight& if_true = weights.given.try_emplace(watched.back(), {1, 1}).entry->second.first;
    if_true = if_true * (extra.mark ? Weight(*extra.mark) : Weight(symbol::kept));
  }
  const List<IndependentPart> parts = independent_parts(form, watched);
  List<GraphRules> rules_by_part;
  bool again = false;
  for (const IndependentPart& part : parts) {
    rules_by_part.push_back(rules_in(part, form, all_rules));
    if (!needs_names(part, form, rules_by_part.back())) continue;
    for (const std::size_t p : part.predicates) by_names->insert(p);
    again = true;
  }
  if (again) return analyse(sum, sizes, setting, resources, by_names);
  if (!form.linked.empty() && sizes.count() > 1) {
    constexpr std::size_t few = 8;
    if (form.linked.size() <= few) return analyse(sum, sizes, setting, resources, nullptr);
    throw LimitExceeded("this much binary evidence is counted for one size at a time");
  }

  List<std::pair<List<Plan>, Constraints>> factors;
  for (const IndependentPart& part : parts) {
    GraphRules& own = rules_by_part[factors.size()];
    if (!extra.marked.empty() && part.predicates.contains(watched.back())) {
      own.extra.marked = extra.marked;
      own.extra.mark = extra.mark;
      own.extra.kept_variable = extra.kept_variable;
    }
    weights.relation.reset();
    if (own.demands.linear && !own.assembles()) {
      form.predicates[form.numbers.at(own.demands.relation)].order = order_meaning("LEQ");
      own.demands.acyclic = false;
    } else if (!own.demands.relation.empty()) {
      weights.relation = form.numbers.at(own.demands.relation);
    }
    auto& [terms, constraints] = factors.emplace_back();
    for (const std::size_t c : part.constraints) {
      constraints[symbol::marker(c)] = form.constraints[c].accepted;
    }
    CellFinder finder(form, part, weights, pool, sizes);
    for (CellGraph& graph : own.demands.impossible ? List<CellGraph>() : finder.graphs()) {
      terms.push_back({.rules = own,
                       .graph = std::move(graph),
                       .component_weight = pool.intern(own.extra.component_weight),
                       .counters = form.counters,
                       .gaps = sizes.last > 0 ? finder.gaps() : std::nullopt});
    }
    if (terms.empty()) {  // The count is 0, whatever the other parts are.
      factors.assign(1, {});
      break;
    }
  }
  for (auto& [terms, constraints] : factors) planner.add_factor(std::move(terms), constraints);
  return {std::move(form), std::move(planner)};
}

/// Binary evidence is swept, or its elements become kinds of their own, for all routes to count.
/// That is exponential in most cases, so it is tried only with few elements or if the sweep is
/// slow.
inline Analysis analyse(const ModelSum& sum, Sizes sizes, const Setting& setting,
                        const Resources& resources) {
  constexpr double quick = 0.005;
  constexpr double slow = 5;
  constexpr std::size_t few = 16;
  const auto by_names = [&] { return analyse(sum, sizes, setting, resources, nullptr); };
  if (resources.options->engine == Engine::paper ||
      setting.without.contains(EvidenceSweepRoute::name))
    return by_names();
  Set<std::size_t> named;
  Analysis swept = analyse(sum, sizes, setting, resources, &named);
  const std::size_t elements = swept.form.linked.size();
  if (elements == 0 || elements > limits::constants || setting.without.contains("names"))
    return swept;
  const auto score = [](Planner& planner, double rival) {
    while (planner.score() < rival && planner.advance(Depth::estimate, rival)) {
    }
    return planner.score();
  };
  const double seconds = score(swept.planner, forever);
  Lottery lottery(resources.route_seed, 7);
  const double rival = lottery && seconds < 1 ? (lottery.decide(false) ? 1 : 0) : seconds;
  if (rival < (elements <= few ? quick : slow)) return swept;
  return within_limits(
      [&] {
        Analysis other = by_names();
        const bool wins =
            score(other.planner, rival) < rival && fits(other.planner.estimate(), resources);
        return std::move(wins ? other : swept);
      },
      [&](const LimitExceeded& /*refusal*/) { return std::move(swept); });
}

}  // namespace liftcount::detail

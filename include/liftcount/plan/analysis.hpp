// Turns a sum over models into a planner that holds the cell graphs of the sum's independent parts.
//
// The count is the product over the parts of the sum over each part's cell graphs. Binary evidence
// can be counted by a sweep (routes/evidence_sweep.hpp), or be stated as clauses about named
// elements. A part that is held together by one unary predicate can be counted whole, or be
// conditioned on that predicate (conditioning.hpp). In both choices the count is the same, and the
// estimates decide.
//
// Cost: one decomposition and one enumeration of cells for each treatment of evidence that is
// tried. The cells can be exponentially many in the number of predicates.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/plan/conditioning.hpp>
#include <liftcount/plan/decomposition.hpp>
#include <liftcount/plan/planner.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// A planner that has been given its cell graphs, and what those were made from.
struct Analysis {
  NormalForm form;
  Planner planner;
};

/// The planner's score once it has been advanced until its estimate is known, or passes `rival`.
inline double settled_score(Planner& planner, double rival) {
  while (planner.score() < rival && planner.advance(Depth::estimate, rival)) {
  }
  return planner.score();
}

/// The terms of one factor of the count, which have no markers or routes yet.
struct Factor {
  std::vector<Plan> terms;
  Constraints constraints;
};

/// `adjust` is as for CellFinder::graphs.
inline Factor factor_of(NormalForm& form, const Decomposition::Part& part, Sizes sizes,
                        const Planner& planner, FunctionRef<void(CellGraph&)> adjust) {
  WeightPool& pool = planner.pool();
  Factor factor;
  if (part.rules.demands.impossible) return factor;
  for (const std::size_t c : part.logic.constraints) {
    factor.constraints[symbol::marker(c)] = form.constraints[c].accepted;
  }
  CellFinder finder(form, part.logic, part.weights, pool, sizes, planner.most_kinds());
  for (CellGraph& graph : finder.graphs(adjust)) {
    factor.terms.push_back({.rules = part.rules,
                            .graph = std::move(graph),
                            .component_weight = pool.intern(part.rules.extra.component_weight),
                            .counters = form.counters,
                            .gaps = sizes.last > 0 ? finder.gaps() : std::nullopt});
  }
  return factor;
}

/// Gives the planner a factor for each part. If cuts[p] is set, part p gives a factor for each of
/// its pieces instead. Returns the largest product of the pieces' numbers of kinds, which is about
/// the number of kinds of the whole part.
inline double add_factors(Planner& planner, Decomposition& decomposition, Sizes sizes,
                          const std::vector<std::optional<Cut>>& cuts) {
  WeightPool& pool = planner.pool();
  std::vector<std::vector<Factor>> by_part;
  double most_kinds = 1;
  for (std::size_t p = 0; p < cuts.size(); ++p) {
    const std::optional<Cut>& cut = cuts[p];
    double kinds = 1;
    by_part.emplace_back();
    for (std::size_t k = 0; k < (cut ? cut->pieces.size() : 1); ++k) {
      const auto adjust = [&](CellGraph& graph) {
        if (cut) cut->mark_classes(k, graph, pool);
      };
      Factor& factor = by_part[p].emplace_back(
          factor_of(decomposition.form, cut ? cut->pieces[k] : decomposition.parts[p], sizes,
                    planner, adjust));
      if (factor.terms.empty()) {  // The count is 0, whatever the other parts are.
        planner.add_factor({}, {});
        return forever;
      }
      if (!cut) continue;
      kinds *= static_cast<double>(factor.terms[0].graph.pairs.size());
      for (Plan& term : factor.terms) {
        term.route_text = fmt::format("conditioned on {}; ", term.rules.extra.marked);
      }
    }
    most_kinds = std::max(most_kinds, kinds);
  }
  for (std::size_t p = 0; p < cuts.size(); ++p) {
    for (auto& [terms, constraints] : by_part[p]) planner.add_factor(std::move(terms), constraints);
    if (const std::optional<Cut>& cut = cuts[p]) planner.condition(cut->conditioning);
  }
  return most_kinds;
}

/// Chooses whether to condition the parts that allow it. Finding the cells of a whole part can take
/// long, so that is not tried if the part has many kinds.
inline Planner planner_for(Planner whole, Decomposition& decomposition, Sizes sizes,
                           const Setting& setting, const Resources& resources) {
  constexpr double many_kinds = 32;
  constexpr double quick_seconds = 0.002;
  const bool may_cut = sizes.count() == 1 && resources.options->engine != Engine::paper &&
                       !contains(setting.without, "conditioning");
  const std::vector<std::optional<Cut>> uncut(decomposition.parts.size());
  std::vector<std::optional<Cut>> cuts = uncut;
  bool has_cut = false;
  for (std::size_t p = 0; p < cuts.size() && may_cut; ++p) {
    cuts[p] = find_cut(decomposition.form, decomposition.parts[p], sizes.last);
    has_cut = has_cut || cuts[p];
  }
  if (!has_cut) {
    add_factors(whole, decomposition, sizes, uncut);
    return whole;
  }
  Planner conditioned(sizes, setting, resources);
  const double kinds = add_factors(conditioned, decomposition, sizes, cuts);
  const double rival = settled_score(conditioned, forever);
  if (kinds > many_kinds && rival < forever) return conditioned;
  add_factors(whole, decomposition, sizes, uncut);
  const double seconds = settled_score(whole, std::max(rival, quick_seconds));
  bool stays_whole = seconds <= std::max(rival, quick_seconds);
  if (std::max(seconds, rival) < 1) {
    stays_whole = Lottery(resources.route_seed, 8).decide(stays_whole);
  }
  return std::move(stays_whole ? whole : conditioned);
}

/// `by_names` is as for decompose(). If it is null, all binary evidence is stated through names. A
/// sweep serves only one size. So for several sizes a few linked elements are named too, and more
/// of them cause LimitExceeded.
inline Analysis analyse(const ModelSum& sum, Sizes sizes, const Setting& setting,
                        const Resources& resources, std::set<std::size_t>* by_names) {
  Planner planner(sizes, setting, resources);
  Decomposition decomposition = decompose(sum, sizes, planner.pool().deadline(), by_names);
  if (const std::size_t linked = decomposition.form.linked.size();
      linked > 0 && sizes.count() > 1) {
    constexpr std::size_t few_elements = 8;
    if (linked <= few_elements) return analyse(sum, sizes, setting, resources, nullptr);
    throw LimitExceeded("this much binary evidence is counted for one size at a time");
  }
  planner = planner_for(std::move(planner), decomposition, sizes, setting, resources);
  return {std::move(decomposition.form), std::move(planner)};
}

/// Chooses how binary evidence is treated. The alternative to a sweep makes each linked element a
/// group of one, which every route can count. That mostly takes exponential time, so it is tried
/// only if the elements are few or the sweep is slow.
inline Analysis analyse(const ModelSum& sum, Sizes sizes, const Setting& setting,
                        const Resources& resources) {
  constexpr double quick_seconds = 0.005;
  constexpr double slow_seconds = 5;
  constexpr std::size_t few_elements = 16;
  const auto by_names = [&] { return analyse(sum, sizes, setting, resources, nullptr); };
  if (resources.options->engine == Engine::paper ||
      contains(setting.without, EvidenceSweepRoute::name))
    return by_names();
  std::set<std::size_t> named;
  Analysis swept = analyse(sum, sizes, setting, resources, &named);
  const std::size_t elements = swept.form.linked.size();
  if (elements == 0 || elements > limits::constants || contains(setting.without, "names"))
    return swept;
  const double seconds = settled_score(swept.planner, forever);
  Lottery lottery(resources.route_seed, 7);
  double rival = seconds;
  if (lottery && seconds < 1) rival = lottery.decide(false) ? 1 : 0;
  if (rival < (elements <= few_elements ? quick_seconds : slow_seconds)) return swept;
  return within_limits(
      [&] {
        Analysis other = by_names();
        const bool wins = settled_score(other.planner, rival) < rival &&
                          fits(other.planner.estimate(), resources);
        return std::move(wins ? other : swept);
      },
      [&](const LimitExceeded& /*refusal*/) { return std::move(swept); });
}

}  // namespace liftcount::detail

// Turns a sum over models into a planner that holds the cell graphs of the sum's independent parts.
//
// The count is the product over the parts of the sum over each part's cell graphs. Binary evidence
// can be counted by a sweep (routes/evidence_sweep.hpp), or be stated as clauses about named
// elements. Both give the same count, and the estimates decide.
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

#include <liftcount/plan/decomposition.hpp>
#include <liftcount/plan/planner.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// A planner that has been given its cell graphs, and what those were made from.
struct Analysis {
  NormalForm form;
  Planner planner;
};

/// `by_names` is as for decompose(). If it is null, all binary evidence is stated through names. A
/// sweep serves only one size. So for several sizes a few linked elements are named too, and more
/// of them cause LimitExceeded.
inline Analysis analyse(const ModelSum& sum, Sizes sizes, const Setting& setting,
                        const Resources& resources, std::set<std::size_t>* by_names) {
  Planner planner(sizes, setting, resources);
  WeightPool& pool = planner.pool();
  auto [form, parts] = decompose(sum, sizes, pool.deadline(), by_names);
  if (!form.linked.empty() && sizes.count() > 1) {
    constexpr std::size_t few_elements = 8;
    if (form.linked.size() <= few_elements) return analyse(sum, sizes, setting, resources, nullptr);
    throw LimitExceeded("this much binary evidence is counted for one size at a time");
  }

  std::vector<std::pair<std::vector<Plan>, Constraints>> factors;
  for (const auto& [part, rules, weights] : parts) {
    auto& [terms, constraints] = factors.emplace_back();
    for (const std::size_t c : part.constraints) {
      constraints[symbol::marker(c)] = form.constraints[c].accepted;
    }
    CellFinder finder(form, part, weights, pool, sizes);
    for (CellGraph& graph : rules.demands.impossible ? std::vector<CellGraph>() : finder.graphs()) {
      terms.push_back({.rules = rules,
                       .graph = std::move(graph),
                       .component_weight = pool.intern(rules.extra.component_weight),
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
  const auto score = [](Planner& planner, double rival) {
    while (planner.score() < rival && planner.advance(Depth::estimate, rival)) {
    }
    return planner.score();
  };
  const double seconds = score(swept.planner, forever);
  Lottery lottery(resources.route_seed, 7);
  double rival = seconds;
  if (lottery && seconds < 1) rival = lottery.decide(false) ? 1 : 0;
  if (rival < (elements <= few_elements ? quick_seconds : slow_seconds)) return swept;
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

// Draws the pairs under the axiom Reachable, by a graph search from the sources. The search is the
// DP over missing witnesses (witness_recursion.hpp), so it can follow counting quantifiers too.
//
// An element is *active* once it needs no further path. At the start that holds for the sources and
// for the elements outside the reached set T; their species have the mark symbol::anchor. All other
// elements are *waiting*. In each step an active element is *eliminated*: its pairs with all others
// are decided. Each waiting element to which it spreads, by an arc that starts in T, becomes
// active. Let a pair weigh s if its first element spreads to its second, and t if it does not. With
// one kind of element, of which a are active and w are waiting,
//
//     V(a, w) = (s + t)^(a - 1) * sum over k = 0..w of  C(w, k) s^k t^(w - k) V(a - 1 + k, w - k),
//
// with V(0, 0) = 1. For w > 0 we have V(0, w) = 0, as no path leads to those elements. Each pair is
// decided once, so each structure in which the sources reach all of T is counted once.
//
// In an undirected graph no edge joins T to the other elements, so any edge spreads.
//
// Cost: O(n^3) terms for one kind of element in T and no counting quantifier. A walk takes O(n^2)
// steps.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include <liftcount/sample/witness_recursion.hpp>

namespace liftcount::detail {

class ReachSearch final : public WitnessRecursion {
 public:
  explicit ReachSearch(const SamplingProblem& problem)
      : WitnessRecursion(problem, distinguishing_weights(problem)) {
    set_statuses(2);
    const Matrix<WeightId> spreading = problem.pairs(pair_rules(problem, waiting)[0].condition());
    for (std::uint32_t c = 0; c < classes().size(); ++c) {
      bool spreads = false;
      for (std::size_t kind = 0; kind < spreading.size(); ++kind)
        spreads = spreads || spreading(classes().kind(c), kind) != WeightPool::zero;
      const std::vector<std::size_t> lacks = classes().lacks(c);
      priorities_.emplace_back(spreads,
                               std::accumulate(lacks.begin(), lacks.end(), std::size_t{0}));
    }
  }

  [[nodiscard]] Words axes_of(std::size_t species) const override {
    const std::uint32_t c = classes().of(species);
    if (c == WitnessClasses::dead) return {};
    return {bucket_for(problem().species[species].is_anchor() ? active : waiting, c)};
  }

  [[nodiscard]] Words start(State counts) const override { return joined({1, 0}, counts); }

  void expand(State state, Terms& terms) override {
    // A state has two fixed words, and then each bucket with its count (see WitnessRecursion).
    if (state.size() == 2) return terms.add({}, {}, {});
    // Buckets ascend, so the active ones come first.
    std::uint32_t first = state[2];
    if (status_of(first) != active) return;
    for (std::size_t e = 4; e < state.size() && status_of(state[e]) == active; e += 2)
      first = priorities_[class_of(state[e])] < priorities_[class_of(first)] ? state[e] : first;
    eliminate(
        state, 0, first, [](std::size_t /*status*/) { return std::size_t{0}; },
        [&](std::size_t status) { return pair_rules(problem(), status); }, terms);
  }

 private:
  static constexpr std::size_t active = 0;
  static constexpr std::size_t waiting = 1;

  /// For a waiting element, the rule by which the search spreads to it comes first.
  static std::vector<PairRule> pair_rules(const SamplingProblem& problem, std::size_t status) {
    if (status == active) return {{Arcs::any, 0, active}};
    if (!problem.demands.follows_arcs()) return {{Arcs::some, 0, active}, {Arcs::none, 0, waiting}};
    return {{.arcs = Arcs::any, .gap = 0, .status = active, .spreads = true},
            {Arcs::not_spreading, 0, waiting}};
  }

  static std::vector<Matrix<WeightId>> distinguishing_weights(const SamplingProblem& problem) {
    std::vector<Matrix<WeightId>> matrices;
    for (const PairRule& rule : pair_rules(problem, waiting))
      matrices.push_back(problem.pairs(rule.condition()));
    return matrices;
  }

  /// By class: whether it can spread, and how many witnesses it lacks. The active element with the
  /// least such pair is eliminated first, which keeps the numbers of states and terms small.
  std::vector<std::pair<bool, std::size_t>> priorities_;
};

}  // namespace liftcount::detail

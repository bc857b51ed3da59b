// The closed form for counting quantifiers, as a recurrence for the recursive method. It applies if
// each element's witnesses are independent of all other elements' witnesses, as for a function.
// Given the elements of each class, it draws every element's witnesses in proportion to their
// weight, and writes them into the skeleton as conditions on the pairs.
//
// The weight of a pair of classes i and j then factors as p_ij f_ij f_ji. The *pivot* p_ij has no
// marks, and f_ij is a polynomial in the marks of the first element's witnesses (see
// pair_factors.hpp). With c_i elements in class i, the weight of all pairs is
//
//     V(c) = product over i of  p_ii^C(c_i, 2) * (product over j < i of p_ij^(c_i c_j)) * P_i^c_i,
//
// where P_i is the sum of those terms of the product over j of f_ij^(c_j - [i = j]) that pass the
// tests of class i. A walk chooses a term of P_i for each element. The term says how many witnesses
// the element has in each class, and these are then chosen uniformly.
//
// Cost: for each configuration and class, the terms of P_i, whose number is polynomial in n, and
// O(log n) states of one term each for its power. A walk takes O(n^2) steps.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/engine/witnesses/pair_factors.hpp>
#include <liftcount/sample/skeleton.hpp>

namespace liftcount::detail {

/// Builds each pair's condition from the witnesses that its two elements choose. The element with
/// the lower number is the pair's first.
class WitnessWriter {
 public:
  explicit WitnessWriter(const SamplingProblem& problem) : problem_(&problem) {}

  void reset(Skeleton& skeleton) const {
    skeleton.reset(problem_->number({.witnesses = {WeightPool::one}}));
  }

  /// Adds witnesses to the pair of `element` and `other`. The marks are written from the side of
  /// `element`.
  void add(std::uint32_t element, std::uint32_t other, WeightId marks, Skeleton& skeleton) {
    const auto [a, b] = std::minmax(element, other);
    const std::size_t before = skeleton.at(a, b) / 2;
    const auto [entry, is_new] =
        extended_.try_emplace({2 * before + (a == element ? 0 : 1), marks});
    if (is_new) {
      WeightPool& pool = *problem_->pool;
      const Monomial& monomial = pool[marks].terms()[0].monomial;
      const WeightId more = pool.intern({a == element ? monomial : mirrored(monomial), 1});
      entry->second = problem_->number(
          {.witnesses = {pool.mul(problem_->conditions->keys()[before].witnesses[0], more)}});
    }
    skeleton.set(a, b, entry->second);
  }

 private:
  const SamplingProblem* problem_;
  std::map<std::pair<std::size_t, WeightId>, std::uint32_t> extended_;
};

/// Multiplies by the pivots of the pairs within the axis at counts[e], and of the pairs between
/// that axis and the earlier axes.
inline void times_pivots(const Matrix<WeightId>& pivots, State counts, std::size_t e,
                         FunctionRef<std::size_t(std::uint32_t)> kind, Terms& terms) {
  for (std::size_t d = 0; d <= e; d += 2) {
    terms.times(pivots(kind(counts[d]), kind(counts[e])),
                d == e ? pairs_among(counts[e + 1]) : std::uint64_t{counts[d + 1]} * counts[e + 1],
                0);
  }
}

/// The recurrence for V(c) above. It splits V into a factor for each class, and each power of P_i
/// into halves, until it reaches the terms of one P_i. An axis is a class. A state is a Rule, its
/// two arguments, and (class, count) for each class.
class IndependentWitnesses final : public PairRecursion {
 public:
  /// `factors.first` is the matrix f.
  IndependentWitnesses(const SamplingProblem& problem, PairFactors factors)
      : problem_(&problem),
        factors_(std::move(factors)),
        classes_(problem, {problem.pairs(Arcs::any)}) {}

  [[nodiscard]] Words axes_of(std::size_t species) const override {
    return classes_.of(species) == WitnessClasses::dead ? Words() : Words{classes_.of(species)};
  }
  [[nodiscard]] Words start(State counts) const override {
    return joined({classes_from, 0, 0}, counts);
  }

  void expand(State state, Terms& terms) override {
    const State counts = state.subspan(head);
    if (state[0] == classes_from) {
      const std::size_t e = state[1];
      if (e == counts.size()) return terms.add({}, {}, {});
      times_pivots(
          factors_.pivots, counts, e, [&](std::uint32_t c) { return classes_.kind(c); }, terms);
      return terms.add(joined({elements_of, counts[e], counts[e + 1]}, counts),
                       joined({classes_from, narrow(e + 2), 0}, counts), {});
    }
    if (const std::uint32_t k = state[2]; k > 1) {
      return terms.add(joined({elements_of, state[1], k / 2}, counts),
                       joined({elements_of, state[1], k - k / 2}, counts), {});
    }
    std::vector<Stayers> others;
    for (std::size_t e = 0; e < counts.size(); e += 2) {
      const std::uint32_t count = counts[e + 1] - (counts[e] == state[1] ? 1 : 0);
      if (count > 0) others.push_back({&outcomes(state[1], counts[e]), count});
    }
    terms_ = &terms;
    Meeting<IndependentWitnesses>{&classes_, others, this}.settle(state[1]);
  }

  bool walk(RecursiveSampler& recursion, std::uint32_t id, std::vector<Vertices> elements,
            Skeleton& skeleton, RandomSource& rng) override {
    writer_.reset(skeleton);
    const State start = recursion.states()[id].subspan(head);
    const Words counts(start.begin(), start.end());
    for (std::size_t e = 0; e < counts.size(); e += 2) {
      const std::uint32_t single = recursion.number(joined({elements_of, counts[e], 1}, counts));
      for (const std::uint32_t element : elements[counts[e]]) {
        const State note = recursion.choose(single, rng).note;
        std::vector<Vertices> others = elements;
        others[counts[e]].erase(
            std::find(others[counts[e]].begin(), others[counts[e]].end(), element));
        for (std::size_t p = 0; p < note.size(); p += 2) {
          const FactorTerm& term = factor_terms_[note[p]];
          for (std::size_t k = 0; k < note[p + 1] && term.marks != WeightPool::one; ++k)
            writer_.add(element, rng.take(others[term.among]), term.marks, skeleton);
        }
      }
    }
    return true;
  }

  // The next three functions make this class a MeetingVisitor, which adds each term of P_i. In the
  // place of a weight they are passed an index into `factor_terms_`.

  std::size_t enter(std::uint32_t /*bucket*/, WeightId term, std::uint32_t count,
                    std::uint32_t among) {
    note_.push_back(term);
    note_.push_back(count);
    return terms_->times(factor_terms_[term].weight, count, among);
  }

  void leave(std::uint32_t /*bucket*/, WeightId /*term*/, std::uint32_t /*count*/,
             std::uint32_t /*among*/, std::size_t mark) {
    note_.pop_back();
    note_.pop_back();
    terms_->back_to(mark);
  }

  void finish(std::uint32_t chooser) {
    if (classes_.is_satisfied(chooser)) terms_->add({}, {}, note_);
  }

 private:
  enum Rule : std::uint8_t {
    classes_from = 1,  // (e, 0): the factors of V for the classes from counts[e] on.
    elements_of,       // (i, k): P_i^k, by halving k.
  };
  static constexpr std::size_t head = 3;

  /// One term of f_ij, where j is the class `among`.
  struct FactorTerm {
    std::uint32_t among;
    WeightId marks;
    WeightId weight;
  };

  const std::vector<WitnessClasses::PairOutcome>& outcomes(std::uint32_t chooser,
                                                           std::uint32_t among) {
    const auto [entry, is_new] = outcomes_.try_emplace({chooser, among});
    if (!is_new) return entry->second;
    WeightPool& pool = *problem_->pool;
    for (const auto& [marks, weight] :
         pool.split(factors_.first(classes_.kind(chooser), classes_.kind(among)), is_witness)) {
      entry->second.insert(entry->second.begin(),
                           {classes_.gain_of(marks), 0, narrow(factor_terms_.size())});
      factor_terms_.push_back({among, pool.intern({marks, 1}), weight});
    }
    return entry->second;
  }

  const SamplingProblem* problem_;
  PairFactors factors_;
  SpeciesClasses classes_;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<WitnessClasses::PairOutcome>>
      outcomes_;
  std::vector<FactorTerm> factor_terms_;
  WitnessWriter writer_{*problem_};
  Terms* terms_ = nullptr;
  Words note_;
};

}  // namespace liftcount::detail

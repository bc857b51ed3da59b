// The closed form, for walks: each element picks its own witnesses, where those are independent of
// all other elements'.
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

/// Builds each pair's condition from the witnesses that its two elements pick. The one with the
/// lower number is the pair's first.
class WitnessWriter {
 public:
  explicit WitnessWriter(const Subject& subject) : subject_(&subject) {}

  void reset(Skeleton& skeleton) const {
    skeleton.reset(subject_->number({.witnesses = {WeightPool::one}}));
  }

  /// The marks are as `element` sees them.
  void add(std::uint32_t element, std::uint32_t other, WeightId marks, Skeleton& skeleton) {
    const auto [a, b] = std::minmax(element, other);
    const std::size_t before = skeleton.at(a, b) / 2;
    const auto [entry, is_new] =
        extended_.try_emplace({2 * before + (a == element ? 0 : 1), marks});
    if (is_new) {
      WeightPool& pool = *subject_->pool;
      const Monomial& own = pool[marks].terms()[0].monomial;
      const WeightId more = pool.intern({a == element ? own : mirrored(own), 1});
      entry->second = subject_->number(
          {.witnesses = {pool.mul(subject_->conditions->keys()[before].witnesses[0], more)}});
    }
    skeleton.set(a, b, entry->second);
  }

 private:
  const Subject* subject_;
  std::map<std::pair<std::size_t, WeightId>, std::uint32_t> extended_;
};

/// Those of the pairs of the axis at counts[e], with itself and with the earlier ones.
inline void times_pivots(const Matrix<WeightId>& pivots, State counts, std::size_t e,
                         FunctionRef<std::size_t(std::uint32_t)> kind, Terms& terms) {
  for (std::size_t d = 0; d <= e; d += 2) {
    terms.times(pivots(kind(counts[d]), kind(counts[e])),
                d == e ? pairs_among(counts[e + 1]) : std::uint64_t{counts[d + 1]} * counts[e + 1],
                0);
  }
}

/// An axis is a class. A state is its rule, a class, a number of elements, and the counts.
class Picking final : public Structure {
 public:
  /// The first of the factors has the witnesses of a pair's first element.
  Picking(const Subject& subject, PairFactors factors)
      : subject_(&subject),
        factors_(std::move(factors)),
        classes_(subject, {subject.pairs(Arcs::any)}) {}

  [[nodiscard]] Words axes_of(std::size_t species) const override {
    return classes_.of(species) == WitnessClasses::dead ? Words() : Words{classes_.of(species)};
  }
  [[nodiscard]] Words start(State counts) const override {
    return joined({classes_from, 0, 0}, counts);
  }

  void expand(State state, Terms& terms) override {
    const State counts = state.subspan(head);
    if (state[0] == classes_from) {  // The class is given by where its count stands.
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
      if (count > 0) others.push_back({&ways(state[1], counts[e]), count});
    }
    terms_ = &terms;
    Meeting<Picking>{&classes_, others, this}.settle(state[1]);
  }

  bool walk(Recursion& recursion, std::uint32_t id, std::vector<Vertices> elements,
            Skeleton& skeleton, Dice& dice) override {
    writer_.reset(skeleton);
    const State start = recursion.states()[id].subspan(head);
    const Words counts(start.begin(), start.end());
    for (std::size_t e = 0; e < counts.size(); e += 2) {
      const std::uint32_t one = recursion.number(joined({elements_of, counts[e], 1}, counts));
      for (const std::uint32_t element : elements[counts[e]]) {
        const State note = recursion.choose(one, dice).note;
        std::vector<Vertices> others = elements;
        others[counts[e]].erase(
            std::find(others[counts[e]].begin(), others[counts[e]].end(), element));
        for (std::size_t p = 0; p < note.size(); p += 2) {
          const Pick& pick = picks_[note[p]];
          for (std::size_t k = 0; k < note[p + 1] && pick.marks != WeightPool::one; ++k)
            writer_.add(element, dice.take(others[pick.among]), pick.marks, skeleton);
        }
      }
    }
    return true;
  }

  // As a MeetingVisitor, this adds a term for each way. It is given a pick's number for a weight.

  std::size_t enter(std::uint32_t /*place*/, WeightId pick, std::uint32_t count,
                    std::uint32_t among) {
    note_.push_back(pick);
    note_.push_back(count);
    return terms_->times(picks_[pick].weight, count, among);
  }

  void leave(std::uint32_t /*place*/, WeightId /*pick*/, std::uint32_t /*count*/,
             std::uint32_t /*among*/, std::size_t mark) {
    note_.pop_back();
    note_.pop_back();
    terms_->back_to(mark);
  }

  void finish(std::uint32_t picker) {
    if (classes_.is_satisfied(picker)) terms_->add({}, {}, note_);
  }

 private:
  enum Rule : std::uint8_t { classes_from = 1, elements_of };
  static constexpr std::size_t head = 3;

  struct Pick {
    std::uint32_t among;
    WeightId marks;
    WeightId weight;
  };

  const std::vector<WitnessClasses::PairOutcome>& ways(std::uint32_t picker, std::uint32_t among) {
    const auto [entry, is_new] = ways_.try_emplace({picker, among});
    if (!is_new) return entry->second;
    WeightPool& pool = *subject_->pool;
    for (const auto& [marks, weight] :
         pool.split(factors_.first(classes_.kind(picker), classes_.kind(among)), is_witness)) {
      entry->second.insert(entry->second.begin(),
                           {classes_.gain_of(marks), 0, narrow(picks_.size())});
      picks_.push_back({among, pool.intern({marks, 1}), weight});
    }
    return entry->second;
  }

  const Subject* subject_;
  PairFactors factors_;
  SpeciesClasses classes_;
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<WitnessClasses::PairOutcome>> ways_;
  std::vector<Pick> picks_;
  WitnessWriter writer_{*subject_};
  Terms* terms_ = nullptr;
  Words note_;
};

}  // namespace liftcount::detail

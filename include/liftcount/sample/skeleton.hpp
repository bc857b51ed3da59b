// A *skeleton* is what a recursion decides of a model: a species for each element, and a condition
// for each pair. Given that, all elements and all pairs are independent.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include <liftcount/axioms/demands.hpp>
#include <liftcount/cells/order_gaps.hpp>
#include <liftcount/engine/width/vertex_separation.hpp>
#include <liftcount/engine/witnesses/witness_classes.hpp>
#include <liftcount/sample/recursion.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The cells of a group that all pairs treat alike and that have the same tests, witnesses and
/// markers.
struct Species {
  std::size_t group;
  std::size_t kind;
  Monomial marks;
  WeightId weight;
};

/// The ways that a pair may be, seen from its first element.
struct Condition {
  Arcs arcs = Arcs::any;
  std::size_t gap = 0;
  std::vector<WeightId> witnesses =
      {};  // The sets of them that it may have, as marks; any if there is none.

  friend bool operator<(const Condition& a, const Condition& b) {
    return std::tie(a.arcs, a.gap, a.witnesses) < std::tie(b.arcs, b.gap, b.witnesses);
  }
};

class Skeleton {
 public:
  std::vector<std::size_t> species;
  /// If set, each of so many blocks was drawn as a component, and is yet to be tested as one.
  std::optional<std::size_t> blocks;

  explicit Skeleton(std::size_t n) : species(n) {}

  /// Gives every pair this condition. Until then all have number 0, which is none.
  void reset(std::size_t condition) {
    pairs_.assign(pairs_among(species.size()), static_cast<std::uint16_t>(2 * condition));
  }

  void set(std::size_t first, std::size_t second, std::size_t condition) {
    pairs_[pairs_among(std::max(first, second)) + std::min(first, second)] =
        static_cast<std::uint16_t>(2 * condition + (first < second ? 0 : 1));
  }

  /// For a < b: twice the condition's number, plus 1 if b is the first.
  [[nodiscard]] std::size_t at(std::size_t a, std::size_t b) const {
    return pairs_.empty() ? 0 : pairs_[pairs_among(b) + a];
  }

 private:
  std::vector<std::uint16_t> pairs_;
};

/// What the recursions are told of one case of a part of the sentence.
struct Subject {
  CellGraph graph;  // Unless tallies are followed, its pairs have no witnesses.
  std::vector<Species> species;
  const std::vector<IntegerSet>* counters;
  bool follows_tallies;
  Demands demands;
  WeightId component_weight;
  std::optional<OrderGaps> gaps;
  WeightPool* pool;
  Numbering<Condition>* conditions;

  [[nodiscard]] Matrix<WeightId> pairs(Arcs arcs, std::size_t gap = 0) const {
    return allowing(arcs, gaps ? with_power(symbol::gap, gap, graph.pairs, *pool) : graph.pairs,
                    *pool);
  }

  [[nodiscard]] std::uint32_t number(const Condition& condition) const {
    constexpr std::size_t most = 1 << 15;
    if ((*conditions)(condition) >= most)
      throw LimitExceeded("a draw needs too many kinds of pair");
    return narrow((*conditions)(condition));
  }
};

/// The classes of the DP over missing witnesses, for species and for the pairs between them.
class SpeciesClasses : public WitnessClasses {
 public:
  /// A way for a pair to be, with the condition that says so.
  struct Joint : PairOutcome {
    std::uint32_t condition;
  };

  SpeciesClasses(const Subject& subject, const std::vector<Matrix<WeightId>>& seen)
      : WitnessClasses({}, *subject.pool, *subject.counters,
                       alike_kinds(subject.graph.pairs.size(), seen)),
        subject_(&subject) {
    for (const Species& one : subject.species) {
      Monomial tests;
      for (const Monomial::Power& power : one.marks.powers()) {
        if (subject.follows_tallies && is_test(power.first))
          tests = std::move(tests) * Monomial(power.first);
      }
      of_species_.push_back(find(one.kind, tests, one.marks));
    }
  }

  /// It may be `dead`.
  [[nodiscard]] std::uint32_t of(std::size_t species) const { return of_species_[species]; }

  /// As `find_outcomes`, for pairs under the condition `base`. Ways that come to the same are one.
  std::vector<Joint> joints(const Matrix<WeightId>& pairs, const Condition& base,
                            std::uint32_t moving, std::uint32_t staying) {
    WeightPool& pool = *subject_->pool;
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::pair<WeightId, Condition>> merged;
    for (const auto& [marks, weight] : pool.split(pairs(kind(moving), kind(staying)), is_witness)) {
      const std::uint32_t gain = gain_of(marks);
      const std::uint32_t becomes = after(staying, gain_of(mirrored(marks)));
      if (becomes == dead || after(moving, gain) == dead) continue;
      auto& [sum, condition] = merged
                                   .try_emplace({after(moving, gain) == moving ? 0 : gain, becomes},
                                                WeightPool::zero, base)
                                   .first->second;
      sum = pool.add(sum, weight);
      if (subject_->follows_tallies) condition.witnesses.push_back(pool.intern({marks, 1}));
    }
    std::vector<Joint> result;
    for (const auto& [outcome, way] : merged)
      result.insert(result.begin(),
                    {{outcome.first, outcome.second, way.first}, subject_->number(way.second)});
    return result;
  }

 private:
  const Subject* subject_;
  std::vector<std::uint32_t> of_species_;
};

/// A recursion that starts from the number of elements on each of its axes. Its states do not begin
/// with 0.
class Structure {
 public:
  Structure() = default;
  Structure(const Structure&) = delete;
  Structure& operator=(const Structure&) = delete;
  virtual ~Structure() = default;

  /// Whether it chooses and weighs each element's species itself, given the axis.
  [[nodiscard]] virtual bool picks_species() const { return false; }
  /// Where an element of this species can be. With several, each structure counts on just one.
  [[nodiscard]] virtual Words axes_of(std::size_t species) const = 0;
  /// `counts` has pairs of an axis and its count, ascending.
  [[nodiscard]] virtual Words start(State counts) const = 0;
  virtual void expand(State state, Terms& terms) = 0;
  /// From the start, with the elements on each axis. False if it rejects what it has drawn.
  virtual bool walk(Recursion& recursion, std::uint32_t id, std::vector<Vertices> elements,
                    Skeleton& skeleton, Dice& dice) = 0;
};

inline Words joined(Words head, State tail) {
  append(head, tail);
  return head;
}

}  // namespace liftcount::detail

// The types that the sampler's recurrences share.
//
// A model is drawn in two steps. A recurrence first draws a *skeleton*: a species for each element,
// and a condition for each pair, such as "no arc". Given the skeleton, the atoms of different
// elements and pairs are independent, and atom_drawer.hpp draws them. For example, the skeleton of
// a tree says which pairs are edges, and leaves the pairs' other predicates open.
//
// A SamplingProblem is the input of a recurrence, and PairRecursion is the interface of the
// recurrences that draw the conditions. SpeciesClasses gives them the class in which each species
// starts, and the outcomes of each pair with the conditions that enforce them.
//
// Cost: a skeleton takes two bytes for each pair.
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
#include <liftcount/sample/recursive_method.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The cells of one group that have the same kind, and the same marks of tests, witnesses,
/// constraints and anchors. The weight is the sum of their weights.
struct Species {
  std::size_t group;
  std::size_t kind;
  Monomial marks;
  WeightId weight;

  /// For Reachable, whether the element needs no path: it is a source, or not in the reached set.
  [[nodiscard]] bool is_anchor() const { return marks.exponent(symbol::anchor) != 0; }
};

/// A restriction on the atoms of a pair, as seen from the pair's first element.
struct Condition {
  Arcs arcs = Arcs::any;
  std::size_t gap = 0;  // The distance of the pair in the order, as OrderGaps numbers it.
  /// The allowed sets of witnesses, each as a product of marks. An empty list allows all sets.
  std::vector<WeightId> witnesses = {};
  bool spreads = false;  // Whether the pair must have the arc that symbol::spreading marks.

  /// The terms of the pair weights whose arcs are allowed, with the marks of the arcs removed.
  [[nodiscard]] Matrix<WeightId> allowed_terms(const Matrix<WeightId>& pairs,
                                               WeightPool& pool) const {
    return allowing(arcs, spreads ? with_power(symbol::spreading, 1, pairs, pool) : pairs, pool);
  }

  friend bool operator<(const Condition& a, const Condition& b) {
    return std::tie(a.arcs, a.gap, a.witnesses, a.spreads) <
           std::tie(b.arcs, b.gap, b.witnesses, b.spreads);
  }
};

class Skeleton {
 public:
  std::vector<std::size_t> species;
  /// If set, the number of blocks that were drawn as components without being sure to be connected.
  /// Rejection must then find exactly this number of components.
  std::optional<std::size_t> blocks;

  explicit Skeleton(std::size_t n) : species(n) {}

  /// Gives every pair this condition. Before the first call all pairs have condition 0, which
  /// allows everything.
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

/// The input of the recurrences: one case of one independent part of the sentence.
struct SamplingProblem {
  CellGraph graph;  // Unless tallies are followed, its pairs have no witnesses.
  std::vector<Species> species;
  const std::vector<IntegerSet>* counters;
  bool follows_tallies;
  Demands demands;
  WeightId component_weight;
  std::optional<OrderGaps> gaps;
  WeightPool* pool;
  Numbering<Condition>* conditions;

  /// The pair weights with only these arcs allowed, for pairs at this gap in the order.
  [[nodiscard]] Matrix<WeightId> pairs(Arcs arcs, std::size_t gap = 0) const {
    return pairs(Condition{arcs, gap});
  }

  /// The pair weights with a condition's arcs and gap, whatever their witnesses.
  [[nodiscard]] Matrix<WeightId> pairs(const Condition& condition) const {
    return condition.allowed_terms(
        gaps ? with_power(symbol::gap, condition.gap, graph.pairs, *pool) : graph.pairs, *pool);
  }

  /// The number of a condition. Twice the number must fit a skeleton's 16 bits.
  [[nodiscard]] std::uint32_t number(const Condition& condition) const {
    constexpr std::size_t max_conditions = 1 << 15;
    if ((*conditions)(condition) >= max_conditions)
      throw LimitExceeded("a draw needs too many kinds of pair");
    return narrow((*conditions)(condition));
  }
};

/// The classes of the DP over missing witnesses, for species and for the pairs between them.
class SpeciesClasses : public WitnessClasses {
 public:
  /// An outcome of a pair, with the number of the condition that enforces the outcome.
  struct Joint : PairOutcome {
    std::uint32_t condition;
  };

  /// Kinds share a class if all the matrices in `seen` treat them alike.
  SpeciesClasses(const SamplingProblem& problem, const std::vector<Matrix<WeightId>>& seen)
      : WitnessClasses({}, *problem.pool, *problem.counters,
                       alike_kinds(problem.graph.pairs.size(), seen)),
        problem_(&problem) {
    for (const Species& species : problem.species) {
      Monomial tests;
      for (const Monomial::Power& power : species.marks.powers()) {
        if (problem.follows_tallies && is_test(power.first))
          tests = std::move(tests) * Monomial(power.first);
      }
      of_species_.push_back(find(species.kind, tests, species.marks));
    }
  }

  /// The class in which an element of this species starts. It is `dead` if the element cannot pass
  /// its tests.
  [[nodiscard]] std::uint32_t of(std::size_t species) const { return of_species_[species]; }

  /// The outcomes of a pair under the condition `base`, between an element of class `moving` and an
  /// element of class `staying`. Sets of witnesses that have the same effect on both tallies are
  /// merged into one outcome.
  std::vector<Joint> joints(const Matrix<WeightId>& pairs, const Condition& base,
                            std::uint32_t moving, std::uint32_t staying) {
    WeightPool& pool = *problem_->pool;
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::pair<WeightId, Condition>> merged;
    for (const auto& [marks, weight] : pool.split(pairs(kind(moving), kind(staying)), is_witness)) {
      const std::uint32_t gain = gain_of(marks);
      const std::uint32_t becomes = after(staying, gain_of(mirrored(marks)));
      if (becomes == dead || after(moving, gain) == dead) continue;
      const std::uint32_t effective_gain = after(moving, gain) == moving ? 0 : gain;
      const auto entry =
          merged.try_emplace({effective_gain, becomes}, WeightPool::zero, base).first;
      auto& [sum, condition] = entry->second;
      sum = pool.add(sum, weight);
      if (problem_->follows_tallies) condition.witnesses.push_back(pool.intern({marks, 1}));
    }
    std::vector<Joint> result;
    for (const auto& [effect, entry] : merged) {
      const auto& [weight, condition] = entry;
      result.insert(result.begin(),
                    {{effect.first, effect.second, weight}, problem_->number(condition)});
    }
    return result;
  }

 private:
  const SamplingProblem* problem_;
  std::vector<std::uint32_t> of_species_;
};

/// A recurrence that weighs and draws the pairs' conditions, given the number of elements on each
/// of its axes. ConfigurationRecursion draws those numbers. The two share one table, so the states
/// of a PairRecursion must not begin with the word 0.
class PairRecursion {
 public:
  PairRecursion() = default;
  PairRecursion(const PairRecursion&) = delete;
  PairRecursion& operator=(const PairRecursion&) = delete;
  virtual ~PairRecursion() = default;

  /// Whether this recurrence chooses and weighs each element's species, given the element's axis.
  [[nodiscard]] virtual bool chooses_species() const { return false; }
  /// The axes on which an element of this species can start. If there are several, each skeleton
  /// must arise from just one of them.
  [[nodiscard]] virtual Words axes_of(std::size_t species) const = 0;
  /// The initial state. `counts` lists (axis, number of elements), by ascending axis.
  [[nodiscard]] virtual Words start(State counts) const = 0;
  /// Lists the terms of a state.
  virtual void expand(State state, Terms& terms) = 0;
  /// Walks from the initial state `id`, and fills in the skeleton. `elements` lists the elements on
  /// each axis. Returns false if the draw is rejected.
  virtual bool walk(RecursiveSampler& recursion, std::uint32_t id, std::vector<Vertices> elements,
                    Skeleton& skeleton, RandomSource& rng) = 0;
};

inline Words joined(Words head, State tail) {
  append(head, tail);
  return head;
}

}  // namespace liftcount::detail

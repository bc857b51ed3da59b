// Merges the classes of the element DP that no later element can tell apart, so that the DP has
// fewer states. From the classes and the pair weights it finds a partition into *blocks*, and the
// outcomes of a pair with an element of each block. It also tells the DP how far a block need be
// counted (`cap`), and which states can no longer pass their tests (`may_be_satisfied`).
//
// The classes are the states of an automaton whose inputs are the *newcomers*, the elements that
// arrive later. For a newcomer a, a class c, a gain g of the newcomer and a set B of classes, let
// r(a, c, g, B) be the weight of the outcomes of their pair that have this gain and move c into B.
// The blocks are the coarsest partition of the classes in which c and d share a block only if
//
//     need(c) = need(d),   and   r(a, c, g, B) = r(a, d, g, B) for all a, g and blocks B.
//
// The *need* of a class is the fewest newcomers after which its element can pass its tests:
//
//     need(c) = 0 if c passes them, and otherwise 1 + the least need(d) over all outcomes c -> d.
//
// By induction on the number of newcomers, elements of one block contribute the same weight to
// every continuation. So a state need only count the elements by block. This forgets a tally that
// can no longer change. A class of infinite need gets no block, and the DP drops a state that holds
// such an element. The partition is found by repeated refinement, as in the minimisation of an
// automaton (Moore, 1956).
//
// Cost: O(q) rounds for q classes. Each round lists the outcomes of every class with every
// newcomer.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/witnesses/witness_classes.hpp>

namespace liftcount::detail {

class ClassEquivalence {
 public:
  using PairOutcome = WitnessClasses::PairOutcome;
  static constexpr std::uint32_t dead = WitnessClasses::dead;
  static constexpr std::uint32_t unlimited = ~std::uint32_t{0};

  /// An element of class c is first replaced by one of class kept[c], which may be just its row or
  /// its column. A newcomer is in one of the starts of `classes`. It is the first element of its
  /// pairs, whose weights come from one of the matrices `pairs`.
  ClassEquivalence(WitnessClasses& classes, WeightPool& pool, std::vector<std::uint32_t> kept,
                   std::vector<Matrix<WeightId>> pairs)
      : classes_(&classes),
        pool_(&pool),
        pairs_(std::move(pairs)),
        kept_(std::move(kept)),
        members_(distinct(kept_)),
        blocks_(classes.size(), dead) {
    for (const WitnessClasses::Start& start : classes.starts()) newcomers_.push_back(start.in);
    newcomers_ = distinct(std::move(newcomers_));
    find_needs();
    while (refine()) {
    }
    find_supply();
    outcomes_.resize(pairs_.size() * classes.starts().size() * size());
  }

  /// The number of blocks.
  [[nodiscard]] std::size_t size() const { return examples_.size(); }
  /// The block of a class, or `dead` if its elements can never pass their tests.
  [[nodiscard]] std::uint32_t block_of(std::uint32_t c) const { return blocks_[kept_[c]]; }
  /// One of the classes in a block.
  [[nodiscard]] std::uint32_t example(std::size_t block) const { return examples_[block]; }

  /// A state stores min(count, cap) as the count of this block, since further elements make no
  /// difference. The cap is 0 if the block has no effect on any newcomer. It is 1 if the only
  /// effect is to rule out some newcomers, since one element rules them out just as many elements
  /// do. Otherwise it is `unlimited`.
  [[nodiscard]] std::uint32_t cap(std::size_t block) const { return caps_[block]; }

  /// Whether counts[b] elements in each block b might all pass their tests after `newcomers` more
  /// elements. If the answer is false, they cannot. If it is true, they may still fail, unless
  /// `newcomers` is 0.
  [[nodiscard]] bool may_be_satisfied(const std::uint32_t* counts, std::size_t newcomers) const {
    std::uint64_t demand = 0;
    for (std::size_t block = 0; block < size(); ++block) {
      if (counts[block] > 0 && needs_[examples_[block]] > newcomers) return false;
      demand += std::uint64_t{counts[block]} * needs_[examples_[block]];
    }
    return demand <= std::uint64_t{supply_} * newcomers;
  }

  /// The outcomes of the pair of a newcomer in a start with an element of a block. In these
  /// outcomes, `becomes` is a block.
  const std::vector<PairOutcome>& outcomes(std::size_t matrix, std::size_t start,
                                           std::size_t block) {
    std::optional<std::vector<PairOutcome>>& known =
        outcomes_[(matrix * classes_->starts().size() + start) * size() + block];
    if (!known)
      find_outcomes(matrix, classes_->starts()[start].in, examples_[block], known.emplace());
    return *known;
  }

 private:
  /// Sets `outcomes` to the values r(newcomer, c, g, B) for the present blocks B. They are sorted
  /// by falling gain and then by block, so that equal lists mean equal behaviour.
  void find_outcomes(std::size_t matrix, std::uint32_t newcomer, std::uint32_t c,
                     std::vector<PairOutcome>& outcomes) {
    classes_->find_outcomes(pairs_[matrix], newcomer, c, found_);
    outcomes.clear();
    const auto order = [](const PairOutcome& outcome) {
      return std::pair(~outcome.gain, outcome.becomes);
    };
    for (PairOutcome outcome : found_) {
      outcome.becomes = blocks_[outcome.becomes];
      if (outcome.becomes == dead) continue;
      auto place = outcomes.begin();
      while (place != outcomes.end() && order(*place) < order(outcome)) ++place;
      if (place != outcomes.end() && order(*place) == order(outcome)) {
        place->weight = pool_->add(place->weight, outcome.weight);
      } else {
        outcomes.insert(place, outcome);
      }
    }
  }

  /// Calls visit(newcomer, its outcomes with class c) for each matrix and each newcomer.
  void for_each_newcomer(std::uint32_t c,
                         FunctionRef<void(std::uint32_t, const std::vector<PairOutcome>&)> visit) {
    pool_->deadline().poll();
    std::vector<PairOutcome> outcomes;
    for (std::size_t matrix = 0; matrix < pairs_.size(); ++matrix) {
      for (const std::uint32_t newcomer : newcomers_) {
        find_outcomes(matrix, newcomer, c, outcomes);
        visit(newcomer, outcomes);
      }
    }
  }

  /// Finds the need of each class by relaxing the recurrence until nothing changes, as for shortest
  /// paths. The needs are also the first partition: block k holds the classes of need k.
  void find_needs() {
    for (const std::uint32_t c : members_) blocks_[c] = classes_->is_satisfied(c) ? 0 : dead;
    bool changed = true;
    while (changed) {
      changed = false;
      for (std::size_t m = members_.size(); m-- > 0;) {
        const std::uint32_t c = members_[m];
        if (blocks_[c] == 0) continue;
        for_each_newcomer(
            c, [&](std::uint32_t /*newcomer*/, const std::vector<PairOutcome>& outcomes) {
              for (const PairOutcome& outcome : outcomes) {
                changed = changed || outcome.becomes + 1 < blocks_[c];
                blocks_[c] = std::min(blocks_[c], outcome.becomes + 1);
              }
            });
      }
    }
    std::erase_if(members_, [&](std::uint32_t c) { return blocks_[c] == dead; });
    needs_ = blocks_;
  }

  /// An upper bound on the number of pairs in which a newcomer can take a gain, or `unlimited`. A
  /// gain that adds to a bounded count uses up one of the witnesses that the newcomer lacks. So if
  /// the newcomer can take the gain more often than it lacks witnesses, the gain adds to no bounded
  /// count, and the result is `unlimited`.
  [[nodiscard]] std::uint32_t repeats_of_gain(std::uint32_t newcomer, std::uint32_t gain) const {
    const std::vector<std::size_t> lacks = classes_->lacks(newcomer);
    const auto lacking = narrow(std::accumulate(lacks.begin(), lacks.end(), std::size_t{0}));
    std::uint32_t c = newcomer;
    for (std::uint32_t k = 0; k <= lacking; ++k) c = classes_->after(c, gain);
    return c == dead ? lacking : unlimited;
  }

  /// Bounds the number of elements whose need one newcomer can lower. If every outcome that lowers
  /// a need also gives the newcomer a witness, the witnesses that it lacks are such a bound.
  void find_supply() {
    for (const std::uint32_t c : examples_) {
      if (needs_[c] == 0) continue;
      for_each_newcomer(c, [&](std::uint32_t newcomer, const std::vector<PairOutcome>& outcomes) {
        for (const PairOutcome& outcome : outcomes) {
          if (needs_[examples_[outcome.becomes]] >= needs_[c]) continue;
          supply_ = std::max(supply_, repeats_of_gain(newcomer, outcome.gain));
        }
      });
    }
  }

  /// One round of refinement. The *signature* of a class lists its block and all its outcomes, and
  /// classes with the same signature form a new block. Returns whether the number of blocks grew.
  bool refine() {
    const std::size_t before = std::exchange(examples_, {}).size();
    caps_.clear();
    Numbering<std::vector<std::uint32_t>> signatures;
    std::vector<std::uint32_t> finer = blocks_;
    for (const std::uint32_t c : members_) {
      std::vector<std::uint32_t> signature{blocks_[c]};
      std::uint32_t cap = 0;
      for_each_newcomer(
          c, [&](std::uint32_t /*newcomer*/, const std::vector<PairOutcome>& outcomes) {
            const bool unchanged =
                outcomes.size() == 1 && outcomes[0].gain == 0 && outcomes[0].becomes == blocks_[c];
            if (unchanged) {
              signature.push_back(outcomes[0].weight);
              if (outcomes[0].weight != WeightPool::one) cap = unlimited;
              return;
            }
            cap = std::max(cap, outcomes.empty() ? 1 : unlimited);
            // The length is stored as `dead` - length, so that it cannot be mistaken for a weight.
            signature.push_back(dead - narrow(outcomes.size()));
            for (const PairOutcome& outcome : outcomes) {
              for (const std::uint32_t word : {outcome.gain, outcome.becomes, outcome.weight})
                signature.push_back(word);
            }
          });
      finer[c] = narrow(signatures(signature));
      if (finer[c] < examples_.size()) continue;
      examples_.push_back(c);
      caps_.push_back(cap);
    }
    blocks_ = std::move(finer);
    return examples_.size() != before;
  }

  WitnessClasses* classes_;
  WeightPool* pool_;
  std::vector<Matrix<WeightId>> pairs_;
  std::vector<std::uint32_t> kept_;
  std::vector<std::uint32_t> members_;    // The classes in `kept_` that have a finite need.
  std::vector<std::uint32_t> newcomers_;  // The classes in which an element can start.
  std::vector<std::uint32_t> blocks_;     // By class.
  std::vector<std::uint32_t> examples_;   // By block.
  std::vector<std::uint32_t> caps_;       // By block.
  std::vector<std::uint32_t> needs_;      // By class.
  std::uint32_t supply_ = 0;        // One newcomer lowers the need of at most this many elements.
  std::vector<PairOutcome> found_;  // Scratch space for `find_outcomes`.
  /// By matrix, start and block. Each entry is found when first needed.
  std::vector<std::optional<std::vector<PairOutcome>>> outcomes_;
};

}  // namespace liftcount::detail

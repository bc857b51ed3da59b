// What the elements that are yet to come can tell apart of those that are there.
//
// Two classes are seen alike if every newcomer has the same ways with both, and these again lead to
// classes that are seen alike. That is the least automaton, found by refining a partition. It
// forgets a count that can no longer change, and drops an element that can no longer pass its
// tests.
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

class ClassView {
 public:
  using PairOutcome = WitnessClasses::PairOutcome;
  static constexpr std::uint32_t dead = WitnessClasses::dead;

  /// Class c is kept as class kept[c]. A newcomer is in one of the classes' starts, and is the
  /// first of each pair in one of the matrices `pairs`.
  ClassView(WitnessClasses& classes, WeightPool& pool, std::vector<std::uint32_t> kept,
            std::vector<Matrix<WeightId>> pairs)
      : classes_(&classes),
        pool_(&pool),
        pairs_(std::move(pairs)),
        kept_(std::move(kept)),
        members_(distinct(kept_)),
        blocks_(classes.size(), dead) {
    for (const WitnessClasses::Start& start : classes.starts()) newcomers_.push_back(start.in);
    newcomers_ = distinct(std::move(newcomers_));
    find_living();
    while (refine()) {
    }
    find_supply();
    ways_.resize(pairs_.size() * classes.starts().size() * size());
  }

  /// The number of blocks: sets of classes that are seen alike.
  [[nodiscard]] std::size_t size() const { return examples_.size(); }
  [[nodiscard]] std::uint32_t block_of(std::uint32_t c) const { return blocks_[kept_[c]]; }
  [[nodiscard]] std::uint32_t example(std::size_t block) const { return examples_[block]; }

  /// How many elements of a block can be told from more. Of one that only rules out some newcomers,
  /// it matters just whether there is an element, and of one that rules out none not even that.
  [[nodiscard]] std::uint32_t cap(std::size_t block) const { return caps_[block]; }

  /// Whether so many more newcomers might satisfy all the elements, with a count for each block.
  [[nodiscard]] bool may_be_satisfied(const std::uint32_t* counts, std::size_t newcomers) const {
    std::uint64_t demand = 0;
    for (std::size_t block = 0; block < size(); ++block) {
      if (counts[block] > 0 && needs_[examples_[block]] > newcomers) return false;
      demand += std::uint64_t{counts[block]} * needs_[examples_[block]];
    }
    return demand <= std::uint64_t{supply_} * newcomers;
  }

  /// For a newcomer in a start; they lead to blocks.
  const std::vector<PairOutcome>& ways(std::size_t matrix, std::size_t start, std::size_t block) {
    std::optional<std::vector<PairOutcome>>& known =
        ways_[(matrix * classes_->starts().size() + start) * size() + block];
    if (!known)
      find_outcomes(matrix, classes_->starts()[start].in, examples_[block], known.emplace());
    return *known;
  }

 private:
  /// Ways that lead to no block are dropped, and those that are then alike are added up.
  void find_outcomes(std::size_t matrix, std::uint32_t newcomer, std::uint32_t c,
                     std::vector<PairOutcome>& ways) {
    classes_->find_outcomes(pairs_[matrix], newcomer, c, found_);
    ways.clear();
    const auto order = [](const PairOutcome& way) { return std::pair(~way.gain, way.becomes); };
    for (PairOutcome way : found_) {
      way.becomes = blocks_[way.becomes];
      if (way.becomes == dead) continue;
      auto place = ways.begin();
      while (place != ways.end() && order(*place) < order(way)) ++place;
      if (place != ways.end() && order(*place) == order(way)) {
        place->weight = pool_->add(place->weight, way.weight);
      } else {
        ways.insert(place, way);
      }
    }
  }

  /// For each matrix and each newcomer.
  void for_all_ways(std::uint32_t c,
                    FunctionRef<void(std::uint32_t, const std::vector<PairOutcome>&)> visit) {
    pool_->deadline().poll();
    std::vector<PairOutcome> ways;
    for (std::size_t matrix = 0; matrix < pairs_.size(); ++matrix) {
      for (const std::uint32_t newcomer : newcomers_) {
        find_outcomes(matrix, newcomer, c, ways);
        visit(newcomer, ways);
      }
    }
  }

  /// Block k takes the classes that k newcomers can satisfy, and no fewer.
  void find_living() {
    for (const std::uint32_t c : members_) blocks_[c] = classes_->is_satisfied(c) ? 0 : dead;
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::size_t m = members_.size(); m-- > 0;) {
        const std::uint32_t c = members_[m];
        if (blocks_[c] == 0) continue;
        for_all_ways(c, [&](std::uint32_t /*newcomer*/, const std::vector<PairOutcome>& ways) {
          for (const PairOutcome& way : ways) {
            changed = changed || way.becomes + 1 < blocks_[c];
            blocks_[c] = std::min(blocks_[c], way.becomes + 1);
          }
        });
      }
    }
    std::erase_if(members_, [&](std::uint32_t c) { return blocks_[c] == dead; });
    needs_ = blocks_;
  }

  /// If a newcomer gains a witness whenever it meets a need, it meets no more than it lacks.
  void find_supply() {
    for (const std::uint32_t c : examples_) {
      if (needs_[c] == 0) continue;
      for_all_ways(c, [&](std::uint32_t newcomer, const std::vector<PairOutcome>& ways) {
        for (const PairOutcome& way : ways) {
          if (needs_[examples_[way.becomes]] >= needs_[c]) continue;
          // A gain that can be taken without end adds to no count that has a top.
          const std::vector<std::size_t> lacks = classes_->lacks(newcomer);
          const auto most = narrow(std::accumulate(lacks.begin(), lacks.end(), std::size_t{0}));
          std::uint32_t moving = newcomer;
          for (std::uint32_t k = 0; k <= most; ++k) moving = classes_->after(moving, way.gain);
          supply_ = std::max(supply_, moving == dead ? most : dead);
        }
      });
    }
  }

  /// False once no block has split.
  bool refine() {
    const std::size_t before = std::exchange(examples_, {}).size();
    caps_.clear();
    Numbering<std::vector<std::uint32_t>> looks;
    std::vector<std::uint32_t> finer = blocks_;
    for (const std::uint32_t c : members_) {
      std::vector<std::uint32_t> look{blocks_[c]};
      std::uint32_t cap = 0;
      for_all_ways(c, [&](std::uint32_t /*newcomer*/, const std::vector<PairOutcome>& ways) {
        const bool unchanged =
            ways.size() == 1 && ways[0].gain == 0 && ways[0].becomes == blocks_[c];
        if (unchanged) {
          look.push_back(ways[0].weight);
          if (ways[0].weight != WeightPool::one) cap = dead;
          return;
        }
        cap = std::max(cap, ways.empty() ? 1 : dead);
        look.push_back(dead - narrow(ways.size()));
        for (const PairOutcome& way : ways) {
          for (const std::uint32_t word : {way.gain, way.becomes, way.weight}) look.push_back(word);
        }
      });
      finer[c] = narrow(looks(look));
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
  std::vector<std::uint32_t> members_;
  std::vector<std::uint32_t> newcomers_;
  std::vector<std::uint32_t> blocks_;    // Of each class.
  std::vector<std::uint32_t> examples_;  // A class of each block.
  std::vector<std::uint32_t> caps_;
  std::vector<std::uint32_t> needs_;  // Of each class: the fewest newcomers that can satisfy it.
  std::uint32_t supply_ = 0;          // The most needs that one newcomer can meet.
  std::vector<PairOutcome> found_;
  std::vector<std::optional<std::vector<PairOutcome>>> ways_;
};

}  // namespace liftcount::detail

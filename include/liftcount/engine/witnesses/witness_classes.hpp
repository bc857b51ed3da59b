// The classes by which the DPs count elements: a kind of cell, its tests, and its tally so far.
#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/cells/tallies.hpp>
#include <liftcount/engine/circuit.hpp>

namespace liftcount::detail {

class WitnessClasses {
 public:
  /// Of an element that has too many witnesses.
  static constexpr std::uint32_t dead = ~std::uint32_t{0};

  /// A class in which an element of a group can start.
  struct Start {
    std::size_t group;
    std::size_t kind;
    std::uint32_t in;
    WeightId weight;
  };

  /// One way for the pair of a moving and a staying element to be.
  struct PairOutcome {
    std::uint32_t gain;     // The moving element's new witnesses, for `after`; 0 if there are none.
    std::uint32_t becomes;  // The staying element's new class.
    WeightId weight;
  };

  /// Kinds that share a number in `alike` share their classes. Throws OverBudget if there are too
  /// many classes, as `find` does.
  WitnessClasses(const CellGraph& graph, WeightPool& pool, const std::vector<IntegerSet>& counters,
                 const std::vector<std::size_t>& alike)
      : pool_(&pool), counters_(&counters), stand_ins_(stand_ins(alike)) {
    gains_({});
    for (std::size_t g = 0; g < graph.groups.size(); ++g) {
      for (const Cell& cell : graph.groups[g].cells) add_starts(g, cell);
    }
  }

  [[nodiscard]] std::size_t size() const { return role_of_.size(); }
  [[nodiscard]] const std::vector<Start>& starts() const { return starts_; }
  [[nodiscard]] std::size_t kind(std::uint32_t c) const { return role(c).kind; }
  [[nodiscard]] const Monomial& tests(std::uint32_t c) const { return role(c).tests; }
  [[nodiscard]] Monomial witnesses(std::uint32_t c) const {
    return role(c).tallies.marks(c - role(c).first);
  }
  [[nodiscard]] std::vector<std::size_t> lacks(std::uint32_t c) const {
    return role(c).tallies.lacks(c - role(c).first);
  }
  /// Whether an element of this class may do without further witnesses.
  [[nodiscard]] bool is_satisfied(std::uint32_t c) const { return satisfied_[c]; }

  /// It may make new classes, so it must not be called once `find_outcomes` has been.
  std::uint32_t find(std::size_t kind, const Monomial& tests, const Monomial& witnesses) {
    constexpr double most_tallies = 1024;
    const auto [entry, is_new] =
        role_numbers_.try_emplace({stand_ins_[kind], tests}, roles_.size());
    if (is_new) {
      const Tallies tallies(tests, *counters_);
      if (static_cast<double>(size() - roles_.size()) + tallies.estimated_size() > most_tallies) {
        throw OverBudget(0, HUGE_VAL);
      }
      roles_.push_back({stand_ins_[kind], tests, tallies, narrow(size())});
      for (std::size_t tally = 0; tally < tallies.size(); ++tally) {
        role_of_.push_back(entry->second);
        satisfied_.push_back(tallies.passes(tally));
      }
    }
    const Role& found = roles_[entry->second];
    const std::optional<std::size_t> tally = found.tallies.of(witnesses);
    return tally ? found.first + narrow(*tally) : dead;
  }

  /// The number of a set of witnesses, which gets its table of successors when it is new.
  std::uint32_t gain_of(const Monomial& marks) {
    Monomial own;
    for (const auto& [name, exponent] : marks.powers()) {
      if (is_own(name)) own = std::move(own) * Monomial(name, exponent);
    }
    const std::size_t known = gains_.size();
    const std::size_t gain = gains_(own);
    for (std::uint32_t c = 0; gain == known && c < size(); ++c) {
      successors_.push_back(find(kind(c), tests(c), witnesses(c) * own));
    }
    return narrow(gain);
  }

  [[nodiscard]] std::uint32_t after(std::uint32_t c, std::uint32_t gain) const {
    return c == dead || gain == 0 ? c : successors_[(gain - 1) * size() + c];
  }

  /// Replaces `ways`. The moving element is the first of the pair. A way that gives it no witness
  /// comes last.
  void find_outcomes(const Matrix<WeightId>& pairs, std::uint32_t moving, std::uint32_t staying,
                     std::vector<PairOutcome>& ways) {
    ways.clear();
    for (PairOutcome way : terms_of(pairs(kind(moving), kind(staying)))) {
      way.becomes = after(staying, way.becomes);
      if (way.becomes != dead && after(moving, way.gain) != dead) ways.push_back(way);
    }
  }

 private:
  /// The classes of one kind and one set of tests, numbered from `first` by their tallies.
  struct Role {
    std::size_t kind;
    Monomial tests;
    Tallies tallies;
    std::uint32_t first;
  };

  [[nodiscard]] const Role& role(std::uint32_t c) const { return roles_[role_of_[c]]; }

  void add_starts(std::size_t group, const Cell& cell) {
    for (const auto& [tests, weight] : pool_->split(cell.weight, is_test)) {
      const std::uint32_t first = find(cell.kind, tests, {});
      for (const auto& [loops, part] : role(first).tallies.terms(weight, *pool_)) {
        starts_.push_back({group, cell.kind, first + narrow(loops), part});
      }
    }
  }

  /// The ways of a pair weight, with the staying element's gain in place of its new class.
  const std::vector<PairOutcome>& terms_of(WeightId pair) {
    if (terms_.size() <= pair) terms_.resize(pair + 1);
    std::vector<PairOutcome>& terms = terms_[pair];
    if (!terms.empty()) return terms;
    for (const auto& [marks, weight] : pool_->split(pair, is_witness)) {
      const std::uint32_t gain = gain_of(marks);
      terms.insert(gain == 0 ? terms.end() : terms.begin(),
                   {gain, gain_of(mirrored(marks)), weight});
    }
    return terms;
  }

  WeightPool* pool_;
  const std::vector<IntegerSet>* counters_;
  std::vector<std::size_t> stand_ins_;
  std::map<std::pair<std::size_t, Monomial>, std::size_t> role_numbers_;
  std::vector<Role> roles_;
  std::vector<std::size_t> role_of_;
  std::vector<bool> satisfied_;
  std::vector<Start> starts_;
  Numbering<Monomial> gains_;
  std::vector<std::uint32_t> successors_;        // By gain, then by class.
  std::vector<std::vector<PairOutcome>> terms_;  // By weight.
};

/// The staying elements of one class.
struct Stayers {
  const std::vector<WitnessClasses::PairOutcome>* ways;
  std::uint32_t count;
  std::uint32_t place = 0;  // Of the first count in a state that their new classes refer to.
};

/// Is told how a moving element's pairs are settled: `enter` and `leave` bracket all that follows
/// once `count` stayers take a way, and `finish` is given the moving element's class at the end.
template <class V>
concept MeetingVisitor = requires(V& visitor, std::uint32_t k, WeightId weight, std::size_t mark) {
  { visitor.enter(/*place*/ k, weight, /*count*/ k, /*among*/ k) } -> std::same_as<std::size_t>;
  visitor.leave(/*place*/ k, weight, /*count*/ k, /*among*/ k, mark);
  visitor.finish(k);
};

/// Visits all ways to settle the pairs of one moving element with some stayers.
template <MeetingVisitor Visitor>
struct Meeting {
  const WitnessClasses* classes;
  std::span<const Stayers> stayers;
  Visitor* visitor;

  /// From stayers[s] on.
  void settle(std::uint32_t moving, std::size_t s = 0) const {
    if (s == stayers.size()) {
      visitor->finish(moving);
    } else if (!stayers[s].ways->empty()) {
      share_out(moving, s, 0, stayers[s].count);
    }
  }

  /// Shares `left` of stayers[s] among the ways from w on. The last way takes all that remain.
  void share_out(std::uint32_t moving, std::size_t s, std::size_t w, std::uint32_t left) const {
    constexpr std::uint32_t dead = WitnessClasses::dead;
    const WitnessClasses::PairOutcome& way = (*stayers[s].ways)[w];
    const std::uint32_t place = stayers[s].place + way.becomes;
    std::uint32_t count = w + 1 == stayers[s].ways->size() ? left : 0;
    for (std::uint32_t k = 0; k < count && moving != dead && way.gain != 0; ++k) {
      moving = classes->after(moving, way.gain);
    }
    for (; count <= left && moving != dead; ++count, moving = classes->after(moving, way.gain)) {
      const std::size_t mark = visitor->enter(place, way.weight, count, left);
      if (count == left) {
        settle(moving, s + 1);
      } else {
        share_out(moving, s, w + 1, left - count);
      }
      visitor->leave(place, way.weight, count, left, mark);
    }
  }
};

}  // namespace liftcount::detail

// The classes by which the DPs over witnesses count elements, and how a pair changes the classes of
// its two elements. WitnessClasses numbers the classes of a cell graph, and lists the starts of
// each group and the outcomes of each pair. Meeting enumerates the terms of one step of a DP.
//
// A *class* is a kind of cell, a set of tests, and the tally so far. For example, an element that
// needs exactly 2 neighbours is in one of three classes: it has 0, 1 or 2 so far. A third neighbour
// makes it `dead`. Elements of one class are interchangeable, so a DP need only count them.
//
// A pair weight is a polynomial in the marks of witnesses. Each term is an *outcome* of the pair,
// with a weight r_o and new witnesses for both elements. In a *meeting*, one moving element settles
// its pairs with m staying elements of one class. If k_o of those pairs have the outcome o, the
// meeting weighs
//
//     m! / (k_1! k_2! ...) * r_1^k_1 r_2^k_2 ...,
//
// which Meeting builds up as one factor C(pairs left, k_o) r_o^k_o for each outcome.
//
// Cost: a meeting with m elements and q outcomes has at most C(m + q - 1, q - 1) terms. It has far
// fewer if most outcomes give the moving element a witness, and it can take only a few.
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
  /// Stands for the class of an element that has too many witnesses to pass its tests.
  static constexpr std::uint32_t dead = ~std::uint32_t{0};

  /// A class in which an element of a group can start.
  struct Start {
    std::size_t group;
    std::size_t kind;
    std::uint32_t in;  // The class, whose tally counts the witnesses on the element's loops.
    WeightId weight;
  };

  /// One outcome of the pair of a moving and a staying element.
  struct PairOutcome {
    std::uint32_t gain;     // The moving element's new witnesses, for `after`; 0 if there are none.
    std::uint32_t becomes;  // The staying element's new class.
    WeightId weight;
  };

  /// Kinds that have the same number in `alike` share their classes. Throws OverBudget if there are
  /// too many classes.
  WitnessClasses(const CellGraph& graph, WeightPool& pool, const std::vector<IntegerSet>& counters,
                 const std::vector<std::size_t>& alike)
      : pool_(&pool), counters_(&counters), representatives_(class_representatives(alike)) {
    gains_({});  // Gain 0 is "no new witness".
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
  /// The class with the same kind and tests, and the tally 0.
  [[nodiscard]] std::uint32_t first_of(std::uint32_t c) const { return role(c).first; }
  /// Whether an element of this class passes its tests if it gets no further witness.
  [[nodiscard]] bool is_satisfied(std::uint32_t c) const { return satisfied_[c] != 0; }

  /// The class of an element with this kind, these tests and these witnesses, or `dead`. This may
  /// make new classes, which is not allowed once `gain_of` or `find_outcomes` has been called.
  /// Throws OverBudget if there are too many classes.
  std::uint32_t find(std::size_t kind, const Monomial& tests, const Monomial& witnesses) {
    constexpr double tally_limit = 1024;
    const auto [entry, is_new] =
        role_numbers_.try_emplace({representatives_[kind], tests}, roles_.size());
    if (is_new) {
      const Tallies tallies(tests, *counters_);
      if (static_cast<double>(size() - roles_.size()) + tallies.estimated_size() > tally_limit) {
        throw OverBudget(0, HUGE_VAL);
      }
      roles_.push_back({representatives_[kind], tests, tallies, narrow(size())});
      for (std::size_t tally = 0; tally < tallies.size(); ++tally) {
        role_of_.push_back(entry->second);
        satisfied_.push_back(tallies.passes(tally) ? 1 : 0);
      }
    }
    const Role& found = roles_[entry->second];
    const std::optional<std::size_t> tally = found.tallies.of(witnesses);
    return tally ? found.first + narrow(*tally) : dead;
  }

  /// Numbers the *gain* in a pair's marks: the new witnesses of the pair's first element. A gain
  /// that is met for the first time gets its row in the table of successors.
  std::uint32_t gain_of(const Monomial& marks) {
    Monomial gained;
    for (const auto& [name, exponent] : marks.powers()) {
      if (is_own(name)) gained = std::move(gained) * Monomial(name, exponent);
    }
    const std::size_t known = gains_.size();
    const std::size_t gain = gains_(gained);
    if (gain == known) {
      for (std::uint32_t c = 0; c < size(); ++c) {
        successors_.push_back(find(kind(c), tests(c), witnesses(c) * gained));
      }
    }
    return narrow(gain);
  }

  /// The class that an element of class c has after a gain, or `dead`.
  [[nodiscard]] std::uint32_t after(std::uint32_t c, std::uint32_t gain) const {
    return c == dead || gain == 0 ? c : successors_[(gain - 1) * size() + c];
  }

  /// Sets `outcomes` to those outcomes of a pair that leave neither element dead. The moving
  /// element is the first of the pair. Outcomes that give it no witness come last.
  void find_outcomes(const Matrix<WeightId>& pairs, std::uint32_t moving, std::uint32_t staying,
                     std::vector<PairOutcome>& outcomes) {
    outcomes.clear();
    for (PairOutcome outcome : terms_of(pairs(kind(moving), kind(staying)))) {
      outcome.becomes = after(staying, outcome.becomes);
      if (outcome.becomes != dead && after(moving, outcome.gain) != dead)
        outcomes.push_back(outcome);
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

  /// Splits a cell into one start for each set of tests and each tally of its loops.
  void add_starts(std::size_t group, const Cell& cell) {
    for (const auto& [tests, weight] : pool_->split(cell.weight, is_test)) {
      const std::uint32_t first = find(cell.kind, tests, {});
      for (const auto& [loops, part] : role(first).tallies.terms(weight, *pool_)) {
        starts_.push_back({group, cell.kind, first + narrow(loops), part});
      }
    }
  }

  /// The outcomes of a pair weight, in which `becomes` holds the staying element's gain in place of
  /// its new class.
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
  std::vector<std::size_t> representatives_;  // For each kind, the first kind that is alike.
  std::map<std::pair<std::size_t, Monomial>, std::size_t> role_numbers_;
  std::vector<Role> roles_;
  std::vector<std::size_t> role_of_;     // By class.
  std::vector<std::uint8_t> satisfied_;  // Bytes, as the DPs read one for every transition.
  std::vector<Start> starts_;
  Numbering<Monomial> gains_;
  std::vector<std::uint32_t> successors_;        // By gain, then by class.
  std::vector<std::vector<PairOutcome>> terms_;  // By weight.
};

/// The staying elements of one class.
struct Stayers {
  const std::vector<WitnessClasses::PairOutcome>* ways;  // The outcomes of a pair with one of them.
  std::uint32_t count;
  std::uint32_t place = 0;  // A state counts those that move to class c at index place + c.
};

/// Receives the terms of a meeting, as a depth-first search finds them. `enter` says that `count`
/// of `among` remaining stayers take an outcome with this weight, and so go to this place of the
/// state. `leave` undoes the matching `enter`, and is handed the number that `enter` returned.
/// `finish` is called when all pairs are settled, with the class that the moving element has
/// reached.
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

  /// Settles the pairs with stayers[s] and all later stayers. `moving` is the moving element's
  /// class.
  void settle(std::uint32_t moving, std::size_t s = 0) const {
    if (s == stayers.size()) {
      visitor->finish(moving);
    } else if (!stayers[s].ways->empty()) {
      share_out(moving, s, 0, stayers[s].count);
    }
  }

  /// Shares `left` elements of stayers[s] among the outcomes from number w on. The last outcome
  /// takes all elements that remain.
  void share_out(std::uint32_t moving, std::size_t s, std::size_t w, std::uint32_t left) const {
    constexpr std::uint32_t dead = WitnessClasses::dead;
    const WitnessClasses::PairOutcome& outcome = (*stayers[s].ways)[w];
    const std::uint32_t place = stayers[s].place + outcome.becomes;
    std::uint32_t count = w + 1 == stayers[s].ways->size() ? left : 0;
    for (std::uint32_t k = 0; k < count && moving != dead && outcome.gain != 0; ++k) {
      moving = classes->after(moving, outcome.gain);
    }
    for (; count <= left && moving != dead;
         ++count, moving = classes->after(moving, outcome.gain)) {
      const std::size_t mark = visitor->enter(place, outcome.weight, count, left);
      if (count == left) {
        settle(moving, s + 1);
      } else {
        share_out(moving, s, w + 1, left - count);
      }
      visitor->leave(place, outcome.weight, count, left, mark);
    }
  }
};

}  // namespace liftcount::detail

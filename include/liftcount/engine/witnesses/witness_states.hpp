// Records the recurrence of the DP over missing witnesses (witness_dp.hpp) as steps of a circuit.
//
// A state s gives the number of elements in each class, which is a kind with its tests and its
// tally so far (see witness_classes.hpp). Its value V(s) is the weight of all ways to settle the
// pairs among those elements so that each passes its tests. One element leaves at a time, and
// settles its pairs with all elements that stay. So V(0) = 1, and
//
//     V(s) = sum over k of V(s') * product over b of (m_b! * product over o of r_bo^k_bo / k_bo!).
//
// Here m_b elements of class b stay, and k_bo of their pairs with the leaving element have the
// outcome o, of weight r_bo. The sum is over the k with which the leaving element passes its tests,
// and s' counts the stayers by their new classes. Each pair is settled exactly once, when the first
// of its elements leaves.
//
// Most pairs have the *idle* outcome, which weighs 1 and gives no witness. The search for the terms
// goes only through the other outcomes, the *moves*, and ends once the leaving element can take no
// more witnesses. A class that has only idle outcomes and passes its tests is *inert*, and states
// do not count it.
//
// Elements that lack the fewest witnesses leave first, which keeps the states few. A *free* element
// takes no test. Free elements leave last, so they never choose among the tested ones and never
// change class: a tested element picks its j free neighbours in C(m, j) ways. If elements are split
// into rows and columns (witness_dp.hpp), the side with more classes leaves before the other side.
//
// Cost: O(n^q) states for n elements and q classes that are not inert. A state takes one look-up
// for each term. The number of a state's terms does not grow with n if the tests bound the number
// of witnesses, and every move gives the leaving element a witness, as for regular graphs.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include <liftcount/engine/witnesses/packed_states.hpp>
#include <liftcount/engine/witnesses/witness_classes.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

class WitnessStates {
 public:
  /// `starts` lists the classes in which up to n elements start. `pairs` is over `kinds` kinds, or
  /// else comes from `rows_and_columns`.
  WitnessStates(WitnessClasses& classes, const Matrix<WeightId>& pairs, std::size_t kinds,
                const std::vector<std::uint32_t>& starts, std::size_t n, CircuitBuilder& builder)
      : classes_(&classes), pairs_(&pairs), builder_(&builder), fields_(classes.size()) {
    set_leaving_order(starts, kinds);
    // A state's counts are packed into words, so that a move changes it by two additions.
    const auto bits = static_cast<std::size_t>(std::bit_width(n + 1));
    count_mask_ = (Word{1} << bits) - 1;
    for (std::size_t place = 0; place < order_.size(); ++place) {
      const std::size_t in_word = 64 / bits;
      const std::uint32_t shift = narrow(place % in_word * bits);
      fields_[order_[place]] = {Word{1} << shift, narrow(place / in_word), shift, 1};
      key_.resize(place / in_word + 1);
    }
    if (key_.empty()) key_.resize(1);
    set_outer_class(kinds);
    layers_.resize(outer_.size != 0 ? n + 1 : 1);
    leavers_.resize(order_.size());
    staying_.resize(order_.size());
  }

  /// The classes that states count.
  [[nodiscard]] const std::vector<std::uint32_t>& counted() const { return order_; }
  [[nodiscard]] bool counts(std::uint32_t c) const { return fields_[c].size != 0; }

  /// Adds `count` elements of class c to the current state. A negative count takes them away.
  void put(std::uint32_t c, std::int64_t count) {
    const Field& field = fields_[c];
    key_[field.word] += field.unit * static_cast<Word>(count);
    size_ += field.size * static_cast<std::size_t>(count);
  }

  /// The slot that will hold the value of the current state.
  std::uint32_t slot() {
    if (size_ == 0) return Circuit::unit;
    std::vector<PackedStates>& by_size = layers_[outer_.size != 0 ? count_in(outer_) : 0];
    if (by_size.size() <= size_) by_size.resize(size_ + 1, PackedStates(key_.size()));
    return by_size[size_].find(key_, free_runs_, *builder_);
  }

  /// Records the values of all states whose slot has been asked for, and of the states that they
  /// need. A state is recorded before those that it needs, so the blocks must run in reverse.
  void record() {
    for (std::size_t outer = layers_.size(); outer-- > 0;) {
      for (std::size_t size = layers_[outer].size(); size-- > 1;) {
        record_layer(std::exchange(layers_[outer][size], {}), size);
      }
      layers_[outer] = {};
    }
  }

 private:
  using Multiple = CircuitBuilder::Multiple;
  using PairOutcome = WitnessClasses::PairOutcome;
  static constexpr std::uint32_t dead = WitnessClasses::dead;

  /// Where a state keeps the count of one class. All members are 0 if it is not counted.
  struct Field {
    Word unit = 0;
    std::uint32_t word = 0;
    std::uint32_t shift = 0;  // `unit` is 2^shift.
    std::uint32_t size = 0;   // What one element adds to the state's size.
  };

  /// An outcome with the stayers at a place of `order_`.
  struct Move : PairOutcome {
    std::uint32_t place;
    bool takes_rest;  // All of them that have made no move must make this one.
  };

  /// What an element of one class can do when it leaves.
  struct Leaver {
    bool is_known = false;
    std::vector<Move> moves = {};
    /// The moves from this one on give the element a witness, and no stayer has to make them.
    std::size_t first_optional = 0;
    /// By class, whether the element can take the gain of any of those moves.
    std::vector<std::uint8_t> can_gain = {};
  };

  static bool is_idle(const PairOutcome& outcome, std::uint32_t staying) {
    return outcome.gain == 0 && outcome.becomes == staying && outcome.weight == WeightPool::one;
  }

  bool is_inert(std::uint32_t c, const std::vector<std::uint32_t>& others) {
    std::vector<PairOutcome> outcomes;
    for (const std::uint32_t other : others) {
      classes_->find_outcomes(*pairs_, c, other, outcomes);
      if (outcomes.size() != 1 || !is_idle(outcomes[0], other)) return false;
    }
    return classes_->is_satisfied(c);
  }

  void set_leaving_order(std::vector<std::uint32_t> starts, std::size_t kinds) {
    for (std::uint32_t& c : starts) c = classes_->first_of(c);
    std::vector<std::uint32_t> possible;
    for (std::uint32_t c = 0; c < classes_->size(); ++c) {
      if (contains(starts, classes_->first_of(c))) possible.push_back(c);
    }
    std::array<std::size_t, 3> on_side{};  // Whole elements, rows and columns.
    for (const std::uint32_t c : possible) {
      if (is_inert(c, possible)) continue;
      order_.push_back(c);
      ++on_side.at(classes_->kind(c) / kinds);
    }
    const std::size_t staying_side = on_side[1] < on_side[2] ? 1 : 2;
    const auto key = [&](std::uint32_t c) {
      const std::vector<std::size_t> lacks = classes_->lacks(c);
      std::vector<std::size_t> words{lacks.empty() ? 1U : 0U,
                                     classes_->kind(c) / kinds == staying_side ? 1U : 0U,
                                     std::accumulate(lacks.begin(), lacks.end(), std::size_t{0})};
      append(words, lacks);
      words.push_back(classes_->kind(c));
      return words;
    };
    std::sort(order_.begin(), order_.end(), [&](std::uint32_t a, std::uint32_t b) {
      return std::pair(key(a), a) < std::pair(key(b), b);
    });
  }

  /// The moves of an element at this place, with the stayers at this and all later places. Stayers
  /// whose moves are all optional come last.
  Leaver leaver_at(std::size_t first) {
    Leaver leaver{.is_known = true, .can_gain = std::vector<std::uint8_t>(classes_->size())};
    std::vector<Move> optional;
    std::vector<PairOutcome> outcomes;
    for (std::size_t place = first; place < order_.size(); ++place) {
      classes_->find_outcomes(*pairs_, order_[first], order_[place], outcomes);
      const bool has_idle = std::erase_if(outcomes, [&](const PairOutcome& outcome) {
                              return is_idle(outcome, order_[place]);
                            }) > 0;
      // If a pair has no outcome at all, one such stayer ends the term.
      if (!has_idle && outcomes.empty()) outcomes.push_back({0, dead, WeightPool::zero});
      const bool is_optional = has_idle && (outcomes.empty() || outcomes.back().gain != 0);
      for (const PairOutcome& outcome : outcomes) {
        (is_optional ? optional : leaver.moves)
            .push_back({outcome, narrow(place), !has_idle && &outcome == &outcomes.back()});
      }
    }
    for (const Move& move : optional) {
      for (std::uint32_t c = 0; c < classes_->size(); ++c) {
        if (classes_->after(c, move.gain) != dead) leaver.can_gain[c] = 1;
      }
    }
    leaver.first_optional = leaver.moves.size();
    append(leaver.moves, optional);
    return leaver;
  }

  /// Looks for a class whose count never grows, and falls only when one of its own elements leaves:
  /// the last class of the side that leaves first, or a free class. The states are then grouped
  /// into layers by that count as well as by their size, which keeps the layers small enough for
  /// the processor's cache. With few classes they are small in any case.
  void set_outer_class(std::size_t kinds) {
    constexpr std::size_t many_classes = 4;
    if (order_.size() < many_classes) return;
    std::uint32_t outer = order_.back();
    if (!classes_->lacks(outer).empty()) {
      const std::size_t side = classes_->kind(order_[0]) / kinds;
      if (side == 0) return;
      for (const std::uint32_t c : order_) outer = classes_->kind(c) / kinds == side ? c : outer;
    }
    // The class must have the tally 0. Only a tally that is taken modulo m can return to that.
    if (classes_->first_of(outer) != outer) return;
    std::vector<PairOutcome> outcomes;
    for (const std::uint32_t staying : order_) {
      if (staying == outer || classes_->first_of(staying) != outer) continue;
      for (const std::uint32_t leaving : order_) {
        classes_->find_outcomes(*pairs_, leaving, staying, outcomes);
        for (const PairOutcome& outcome : outcomes) {
          if (outcome.becomes == outer) return;
        }
      }
    }
    outer_ = fields_[outer];
  }

  [[nodiscard]] std::uint32_t count_in(const Field& field) const {
    return narrow(key_[field.word] >> field.shift & count_mask_);
  }

  void record_layer(const PackedStates& layer, std::size_t size) {
    builder_->end_block();
    for (std::size_t i = 0; i < layer.size(); ++i) {
      for (std::size_t word = 0; word < key_.size(); ++word) key_[word] = layer.state(i)[word];
      size_ = size;
      record_state(layer.slot(i));
    }
    // The layers that are recorded later are computed earlier, so they may use these slots too.
    layer.release(free_runs_);
  }

  /// Records V of the current state, from which an element of its first class leaves.
  void record_state(std::uint32_t slot) {
    for (std::size_t place = 0; place < order_.size(); ++place) {
      staying_[place] = count_in(fields_[order_[place]]);
    }
    std::size_t first = 0;
    while (staying_[first] == 0) ++first;
    --staying_[first];
    put(order_[first], -1);
    if (!leavers_[first].is_known) leavers_[first] = leaver_at(first);
    builder_->forget_temporaries();
    sum_.clear();
    add_terms(leavers_[first], 0, order_[first], {});
    builder_->emit(slot, sum_);
    builder_->end_block_if_long();
  }

  /// Adds to `sum_` the terms that take only the moves from number `next` on, each times `ways`.
  /// The leaving element has reached the class `leaving`.
  void add_terms(const Leaver& leaver, std::size_t next, std::uint32_t leaving, Multiple ways) {
    const std::size_t end =
        leaver.can_gain[leaving] != 0 ? leaver.moves.size() : leaver.first_optional;
    for (; next < end; ++next) {
      const Move& move = leaver.moves[next];
      if (staying_[move.place] == 0) continue;
      if (move.becomes != dead) add_terms_with(leaver, next, leaving, ways);
      if (move.takes_rest) return;
    }
    end_term(leaving, ways);
  }

  void end_term(std::uint32_t leaving, Multiple ways) {
    if (classes_->is_satisfied(leaving)) {
      const std::uint32_t smaller = slot();
      StepTerm& term = sum_.emplace_back();
      term.slot = smaller;
      term.factor = ways.factor;
    } else if (++dead_ends_ == dead_end_batch) {
      builder_->spend(std::exchange(dead_ends_, 0));
    }
  }

  /// Adds the terms in which one or more stayers make the move with this number. While the factor
  /// of such terms is a small whole number, it is passed on in `ways`. Otherwise it multiplies
  /// their sum.
  void add_terms_with(const Leaver& leaver, std::size_t number, std::uint32_t leaving,
                      Multiple ways) {
    const Move& move = leaver.moves[number];
    const std::uint32_t among = staying_[move.place];
    const std::uint32_t step = move.takes_rest && move.gain == 0 ? among : 1;
    std::uint64_t value =
        move.weight == WeightPool::one && !move.takes_rest ? ways.value : Multiple::limit;
    std::uint32_t count = 0;
    while (count < among) {
      leaving = classes_->after(leaving, move.gain);
      if (leaving == dead) break;
      if (value < Multiple::limit)
        value = count == 0 ? value * among : value * (among - count) / (count + 1);
      count += step;
      put(order_[move.place], -std::int64_t{step});
      put(move.becomes, step);
      if (move.takes_rest && count < among) continue;
      staying_[move.place] = among - count;
      const std::size_t before = sum_.size();
      const bool is_small = value < Multiple::limit;
      const Multiple more =
          is_small ? builder_->times_binomial(ways, among, count, narrow(value)) : ways;
      if (leaver.can_gain[leaving] == 0 && number + 1 >= leaver.first_optional) {
        end_term(leaving, more);
      } else {
        add_terms(leaver, number + 1, leaving, more);
      }
      if (!is_small && sum_.size() > before)
        builder_->scale_tail(sum_, before, builder_->factor(move.weight, count, among));
    }
    staying_[move.place] = among;
    put(order_[move.place], count);
    put(move.becomes, -std::int64_t{count});
  }

  /// Searches that end without a term are charged to the budget in batches of this size.
  static constexpr std::size_t dead_end_batch = 1024;

  WitnessClasses* classes_;
  const Matrix<WeightId>* pairs_;
  CircuitBuilder* builder_;
  std::vector<std::uint32_t> order_;  // The classes that states count, in leaving order.
  std::vector<Field> fields_;         // By class.
  Word count_mask_ = 0;
  std::vector<Leaver> leavers_;           // By place. Each is found when first needed.
  std::vector<std::uint32_t> free_runs_;  // The runs of slots that no layer uses.
  Field outer_;  // See `set_outer_class`. It counts nothing if there is no such class.
  /// By the count of the outer class, and then by the number of elements.
  std::vector<std::vector<PackedStates>> layers_;

  // The current state, and the step that is being recorded.
  std::vector<Word> key_;
  std::size_t size_ = 0;
  std::vector<std::uint32_t> staying_;  // By place, the stayers that have made no move.
  std::vector<StepTerm> sum_;
  std::size_t dead_ends_ = 0;
};

}  // namespace liftcount::detail

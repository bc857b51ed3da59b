// The recursive method of Nijenhuis and Wilf (1978): sampling from a recurrence with no negative
// term.
//
// The recurrence gives each state s a value V(s), the total weight of the objects that s stands
// for:
//
//     V(s) = sum over the terms t of s of  w_t V(a_t) V(b_t),     V(empty state) = 1.
//
// Here w_t >= 0 is a product of weights and binomials, and a_t and b_t are smaller states. The
// values are tabulated first. A *walk* from s then takes term t with the chance
// w_t V(a_t) V(b_t) / V(s), and goes on from both a_t and b_t. The values cancel along the walk, so
// an object comes with the chance (the product of its w_t) / V(s).
//
// This file holds the table and the choice of a term. The caller supplies an `Expand`, which lists
// a state's terms, and gives each term a *note* that says what the term means for the model.
// ValueTable computes V, and RecursiveSampler takes one step of a walk.
//
// The values are tabulated as rough numbers, whose error has a proven bound. If that error leaves a
// choice in doubt, the values are computed again as balls, at a precision that doubles until the
// choice is certain. So rounding never decides a choice, and the draws are exact.
//
// Cost: O(1) ring operations for each factor of each term of the reachable states. A walk lists a
// state's terms again on its first visit, and caches them so that later visits need only a binary
// search. The cache is cleared whenever it holds more than about a million terms.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/engine/circuit.hpp>
#include <liftcount/sample/draw_values.hpp>
#include <liftcount/support/containers.hpp>
#include <liftcount/support/state_numbers.hpp>

namespace liftcount::detail {

/// A state is a list of words, whose meaning is up to the recurrence.
using State = std::span<const std::uint32_t>;
using Words = std::vector<std::uint32_t>;

/// Receives the terms of one state. It keeps a running product as a stack of factors, so that terms
/// can share their first factors.
class Terms {
 public:
  virtual ~Terms() = default;

  /// Multiplies the running product by weight^power, and also by C(among, power) unless `among` is
  /// 0. `among` must be 0 or at least `power`. Returns a mark for `back_to`.
  virtual std::size_t times(WeightId weight, std::uint64_t power, std::size_t among) = 0;
  /// Undoes the call of `times` that returned this mark, and all later calls.
  virtual void back_to(std::size_t mark) = 0;
  /// Adds the term (running product) V(first) V(second). A walk that takes the term gets the note.
  virtual void add(State first, State second, State note) = 0;
};

/// Lists the terms of a state.
using Expand = std::function<void(State, Terms&)>;

using States = StateNumbers<std::uint32_t>;

/// Is called at intervals with the number of terms listed so far, and with the states found. The
/// number measures work, so terms are weighted by length: a term whose two states have w > 10 words
/// counts as w / 10 terms. A watch may throw to stop the work.
using Watch = std::function<void(double terms, const States&)>;

/// The values V(s) in one ring. Each is computed when it is first needed.
template <Ring R>
class ValueTable final : public Terms {
 public:
  struct Term {
    Element<R> weight;
    std::array<std::uint32_t, 2> states;
  };

  /// Every binomial C(m, k) must have m <= n, and no state may depend on itself.
  ValueTable(const Expand& expand, States& states, const R& ring, WeightValues<R>& values,
             std::size_t n, Watch watch)
      : expand_(&expand),
        states_(&states),
        weights_(&values),
        numbers_(ring, n, {}),
        max_power_(n * n + 1),
        watch_(std::move(watch)),
        values_{ring.one()},
        known_{true} {}

  [[nodiscard]] double terms_met() const { return terms_met_; }

  /// V of the state with this number, by a depth-first search. The stack is explicit, as chains of
  /// states can be too long for the call stack.
  const Element<R>& value(std::uint32_t id) {
    struct Frame {
      std::uint32_t id;
      std::size_t first;  // The index in `terms_` of the state's first term.
      std::size_t next;   // The first term whose states may still lack values.
    };
    std::vector<Frame> stack;
    const auto push_if_unknown = [&](std::uint32_t state) {
      if (state < known_.size() && known_[state]) return false;
      stack.push_back({state, terms_.size(), terms_.size()});
      expand(state);
      return true;
    };
    push_if_unknown(id);
    while (!stack.empty()) {
      if (const std::size_t next = stack.back().next; next < terms_.size()) {
        if (!push_if_unknown(terms_[next].states[0]) && !push_if_unknown(terms_[next].states[1]))
          ++stack.back().next;
        continue;
      }
      const Frame frame = stack.back();
      stack.pop_back();
      values_.resize(states_->size(), ring().zero());
      known_.resize(states_->size(), false);
      for (std::size_t t = frame.first; t < terms_.size(); ++t)
        values_[frame.id] = ring().add(values_[frame.id], product(terms_[t]));
      known_[frame.id] = true;
      terms_.erase(iterator_at(terms_, frame.first), terms_.end());
    }
    return values_[id];
  }

  /// A state's terms, each with the weight w_t V(a_t) V(b_t). Their notes are appended to `notes`,
  /// unless that is null.
  std::vector<Term> terms_of(std::uint32_t id, std::vector<Words>* notes) {
    value(id);
    notes_ = notes;
    expand(id);
    notes_ = nullptr;
    for (Term& term : terms_) term.weight = product(term);
    return std::exchange(terms_, {});
  }

  std::size_t times(WeightId weight, std::uint64_t power, std::size_t among) override {
    Element<R>& value = partial_.emplace_back(partial_.back());
    if (power > 0 && among > power) value = ring().mul(value, numbers_.binomial(among, power));
    if (power > 0 && weight == WeightPool::zero) zero_at_ = std::min(zero_at_, partial_.size() - 1);
    if (power > 0 && weight > WeightPool::one) {
      if (powers_.size() <= weight) powers_.resize(weight + 1);
      if (!powers_[weight])
        powers_[weight] = std::make_unique<PowerTable<R>>(ring(), (*weights_)(weight), max_power_);
      powers_[weight]->multiply(value, power);
    }
    return partial_.size() - 1;
  }

  void back_to(std::size_t mark) override {
    partial_.erase(iterator_at(partial_, mark), partial_.end());
    if (mark <= zero_at_) zero_at_ = never;
  }

  void add(State first, State second, State note) override {
    constexpr double watch_interval = 1 << 14;
    constexpr double words_of_a_short_term = 10;  // Longer states take longer to build and find.
    const auto words = static_cast<double>(first.size() + second.size());
    terms_met_ += std::max(1.0, words / words_of_a_short_term);
    if (terms_met_ >= watched_at_ + watch_interval) {
      watched_at_ = terms_met_;
      watch_(terms_met_, *states_);
    }
    if (zero_at_ != never) return;
    terms_.push_back(
        {partial_.back(), {states_->number(first), second.empty() ? 0 : states_->number(second)}});
    if (notes_ != nullptr) notes_->emplace_back(note.begin(), note.end());
  }

 private:
  static constexpr std::size_t never = ~std::size_t{0};

  [[nodiscard]] const R& ring() const { return numbers_.ring(); }

  [[nodiscard]] Element<R> product(const Term& term) const {
    const Element<R> part = ring().mul(term.weight, values_[term.states[0]]);
    return term.states[1] == 0 ? part : ring().mul(part, values_[term.states[1]]);
  }

  void expand(std::uint32_t id) {
    const State stored = (*states_)[id];
    state_.clear();
    append(state_, stored);  // A copy, as numbering new states may move the stored words.
    partial_.assign(1, ring().one());
    zero_at_ = never;
    (*expand_)(state_, *this);
  }

  const Expand* expand_;
  States* states_;
  WeightValues<R>* weights_;
  Arithmetic<R> numbers_;
  std::uint64_t max_power_;
  Watch watch_;
  std::vector<std::unique_ptr<PowerTable<R>>> powers_;  // By weight.
  Elements<R> values_;
  std::vector<bool> known_;
  std::vector<Term> terms_;  // The terms of the states on the search's stack.
  double terms_met_ = 0;
  double watched_at_ = 0;  // `terms_met_` at the last call of the watch.

  // Scratch space for the state that is being expanded.
  Words state_;
  Elements<R> partial_;
  std::size_t zero_at_ = never;  // The first partial product that is 0.
  std::vector<Words>* notes_ = nullptr;
};

/// A recurrence under one set of values, ready for walks. The inverse-CDF tables of visited states
/// are cached, and all are dropped when the cache is full.
class RecursiveSampler {
 public:
  /// The term that a walk has taken. The note is valid until the next choice.
  struct ChosenTerm {
    std::array<std::uint32_t, 2> states;
    State note;
  };

  RecursiveSampler(Expand expand, DrawValues& values, std::size_t n, Watch watch)
      : expand_(std::move(expand)),
        values_(&values),
        n_(n),
        watch_(std::move(watch)),
        rough_(expand_, states_, values.ring(), values.rough(), n, watch_) {
    states_.number({});  // The empty state has the number 0.
  }
  RecursiveSampler(const RecursiveSampler&) = delete;
  RecursiveSampler& operator=(const RecursiveSampler&) = delete;

  [[nodiscard]] const States& states() const { return states_; }
  [[nodiscard]] double terms_met() const { return rough_.terms_met(); }
  [[nodiscard]] DrawValues& values() const { return *values_; }
  std::uint32_t number(State state) { return states_.number(state); }
  const Rough& rough_value(std::uint32_t id) { return rough_.value(id); }
  const Ball& value_at(std::uint32_t id, std::size_t precision) {
    return precise(precision).value(id);
  }

  /// Chooses one of a state's terms in proportion to its value. V of the state must not be 0.
  ChosenTerm choose(std::uint32_t id, RandomSource& rng) {
    constexpr std::size_t max_cached = 1 << 20;  // Terms.
    if (cached_terms_ > max_cached) choices_.clear();
    if (choices_.empty()) cached_terms_ = 0;
    if (choices_.size() <= id) choices_.resize(id + 1);
    if (!choices_[id]) choices_[id] = choice_at(id);
    const TermChoice& choice = *choices_[id];
    const std::size_t t = choice.cdf.draw(rng, [&](std::size_t precision) {
      std::vector<Ball> weights;
      for (auto& term : precise(precision).terms_of(id, nullptr))
        weights.push_back(std::move(term.weight));
      return weights;
    });
    return {choice.states[t], choice.notes[t]};
  }

 private:
  /// The terms of one state, among which a walk chooses.
  struct TermChoice {
    InverseCdf cdf;
    std::vector<std::array<std::uint32_t, 2>> states;
    std::vector<Words> notes;
  };

  std::unique_ptr<TermChoice> choice_at(std::uint32_t id) {
    auto choice = std::make_unique<TermChoice>();
    std::vector<Rough> weights;
    for (const auto& term : rough_.terms_of(id, &choice->notes)) {
      weights.push_back(term.weight);
      choice->states.push_back(term.states);
    }
    constexpr std::size_t overhead = 4;  // The memory of an empty entry, counted in terms.
    cached_terms_ += weights.size() + overhead;
    choice->cdf = InverseCdf(std::move(weights));
    return choice;
  }

  ValueTable<BallRing>& precise(std::size_t precision) {
    std::shared_ptr<ValueTable<BallRing>>& table = precise_[precision];
    DrawValues::Precise& balls = values_->at(precision);
    if (!table)
      table = std::make_shared<ValueTable<BallRing>>(expand_, states_, balls.ring, balls.values, n_,
                                                     watch_);
    return *table;
  }

  Expand expand_;
  DrawValues* values_;
  std::size_t n_;
  Watch watch_;
  States states_;
  ValueTable<RoughRing> rough_;
  std::map<std::size_t, std::shared_ptr<ValueTable<BallRing>>> precise_;
  std::vector<std::unique_ptr<TermChoice>> choices_;  // By state.
  std::size_t cached_terms_ = 0;
};

}  // namespace liftcount::detail

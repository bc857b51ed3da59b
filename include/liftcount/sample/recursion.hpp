// A recursion with no negative term, its table, and the random walk back through it.
//
// The value of a state is a sum of terms, each a product of weights and of the values of at most
// two other states. A walk takes each term with a chance in proportion to it. A route says only
// what the terms are, and what each means for the model.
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
#include <liftcount/sample/values.hpp>
#include <liftcount/support/containers.hpp>
#include <liftcount/support/state_numbers.hpp>

namespace liftcount::detail {

/// Words that a route chooses. The empty state has the value 1.
using State = std::span<const std::uint32_t>;
using Words = std::vector<std::uint32_t>;

/// Takes the terms of one state. They share their first factors, as on a stack.
class Terms {
 public:
  virtual ~Terms() = default;

  /// Multiplies by weight^power, and unless `among` is 0 by (among choose power). Returns the mark
  /// to which `back_to` undoes that and all after it.
  virtual std::size_t times(WeightId weight, std::uint64_t power, std::size_t among) = 0;
  virtual void back_to(std::size_t mark) = 0;
  /// The note is given back to a walk that takes the term.
  virtual void add(State first, State second, State note) = 0;
};

using Expand = std::function<void(State, Terms&)>;

using States = StateNumbers<std::uint32_t>;

/// Is told, now and then, how many terms and states a table has met. It may throw.
using Watch = std::function<void(double terms, const States&)>;

/// The values of the states in one ring, each found when it is first needed.
template <Ring R>
class ValueTable final : public Terms {
 public:
  struct Term {
    Element<R> weight;
    std::array<std::uint32_t, 2> states;
  };

  /// No binomial may be among more than n, and no state may lead back to itself.
  ValueTable(const Expand& expand, States& states, const R& ring, WeightValues<R>& values,
             std::size_t n, Watch watch)
      : expand_(&expand),
        states_(&states),
        weights_(&values),
        numbers_(ring, n, {}),
        most_power_(n * n + 1),
        watch_(std::move(watch)),
        values_{ring.one()},
        known_{true} {}

  [[nodiscard]] double terms_met() const { return terms_met_; }

  const Element<R>& value(std::uint32_t id) {
    struct Frame {
      std::uint32_t id;
      std::size_t first;  // Of its terms,
      std::size_t next;   // and the one whose states are to be found.
    };
    std::vector<Frame> stack;
    const auto needs = [&](std::uint32_t state) {
      if (state < known_.size() && known_[state]) return false;
      stack.push_back({state, terms_.size(), terms_.size()});
      expand(state);
      return true;
    };
    for (needs(id); !stack.empty();) {
      if (const std::size_t next = stack.back().next; next < terms_.size()) {
        if (!needs(terms_[next].states[0]) && !needs(terms_[next].states[1])) ++stack.back().next;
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

  /// A state's terms, each with its whole value as its weight, and their notes.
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
        powers_[weight] = std::make_unique<PowerTable<R>>(ring(), (*weights_)(weight), most_power_);
      powers_[weight]->multiply(value, power);
    }
    return partial_.size() - 1;
  }

  void back_to(std::size_t mark) override {
    partial_.erase(iterator_at(partial_, mark), partial_.end());
    if (mark <= zero_at_) zero_at_ = never;
  }

  void add(State first, State second, State note) override {
    constexpr double now_and_then = 1 << 14;
    constexpr double words_of_a_short_term = 10;  // Longer states take longer to build and find.
    const auto words = static_cast<double>(first.size() + second.size());
    terms_met_ += std::max(1.0, words / words_of_a_short_term);
    if (terms_met_ >= watched_at_ + now_and_then) watch_(watched_at_ = terms_met_, *states_);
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
    const State own = (*states_)[id];
    state_.clear();
    append(state_, own);  // New states may move it.
    partial_.assign(1, ring().one());
    zero_at_ = never;
    (*expand_)(state_, *this);
  }

  const Expand* expand_;
  States* states_;
  WeightValues<R>* weights_;
  Arithmetic<R> numbers_;
  std::uint64_t most_power_;
  Watch watch_;
  std::vector<std::unique_ptr<PowerTable<R>>> powers_;  // By weight.
  Elements<R> values_;
  std::vector<bool> known_;
  std::vector<Term> terms_;  // Of the states that are under way.
  double terms_met_ = 0;
  double watched_at_ = 0;  // The terms that had been met when the watch was last told.

  // Of the state that is being expanded.
  Words state_;
  Elements<R> partial_;
  std::size_t zero_at_ = never;  // The first partial product that is 0.
  std::vector<Words>* notes_ = nullptr;
};

/// A recursion under one set of values. Wheels are kept for the states that walks have seen.
class Recursion {
 public:
  /// What a walk has taken. The note lasts until the next choice.
  struct Taken {
    std::array<std::uint32_t, 2> states;
    State note;
  };

  Recursion(Expand expand, DrawValues& values, std::size_t n, Watch watch)
      : expand_(std::move(expand)),
        values_(&values),
        n_(n),
        watch_(std::move(watch)),
        rough_(expand_, states_, values.ring(), values.rough(), n, watch_) {
    states_.number({});  // The empty state has the number 0.
  }
  Recursion(const Recursion&) = delete;
  Recursion& operator=(const Recursion&) = delete;

  [[nodiscard]] const States& states() const { return states_; }
  [[nodiscard]] double terms_met() const { return rough_.terms_met(); }
  [[nodiscard]] DrawValues& values() const { return *values_; }
  std::uint32_t number(State state) { return states_.number(state); }
  const Rough& rough_value(std::uint32_t id) { return rough_.value(id); }
  const Ball& value_at(std::uint32_t id, std::size_t precision) {
    return precise(precision).value(id);
  }

  /// The state's value must not be 0.
  Taken choose(std::uint32_t id, Dice& dice) {
    constexpr std::size_t most_kept = 1 << 20;  // Terms.
    if (kept_ > most_kept) forks_.clear();
    if (forks_.empty()) kept_ = 0;
    if (forks_.size() <= id) forks_.resize(id + 1);
    if (!forks_[id]) forks_[id] = fork_at(id);
    const Fork& fork = *forks_[id];
    const std::size_t t = fork.wheel.spin(dice, [&](std::size_t precision) {
      std::vector<Ball> weights;
      for (auto& term : precise(precision).terms_of(id, nullptr))
        weights.push_back(std::move(term.weight));
      return weights;
    });
    return {fork.states[t], fork.notes[t]};
  }

 private:
  struct Fork {
    Wheel wheel;
    std::vector<std::array<std::uint32_t, 2>> states;
    std::vector<Words> notes;
  };

  std::unique_ptr<Fork> fork_at(std::uint32_t id) {
    auto fork = std::make_unique<Fork>();
    std::vector<Rough> weights;
    for (const auto& term : rough_.terms_of(id, &fork->notes)) {
      weights.push_back(term.weight);
      fork->states.push_back(term.states);
    }
    kept_ += weights.size() + 4;
    fork->wheel = Wheel(std::move(weights));
    return fork;
  }

  ValueTable<BallRing>& precise(std::size_t precision) {
    std::shared_ptr<ValueTable<BallRing>>& table = precise_[precision];
    DrawValues::Precise& own = values_->at(precision);
    if (!table)
      table = std::make_shared<ValueTable<BallRing>>(expand_, states_, own.ring, own.values, n_,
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
  std::vector<std::unique_ptr<Fork>> forks_;  // By state.
  std::size_t kept_ = 0;
};

}  // namespace liftcount::detail

// Counts models by a DP that adds the elements one at a time. Each *newcomer* settles its pairs
// with all earlier elements, so every pair is settled exactly once. From a cell graph, its counters
// and the pair weights in `Arrivals`, ElementDpPlanner records the DP as a circuit. The circuit's
// outputs are a series, or the total for each domain size.
//
// Later elements see an earlier element only through its *block*: its kind, tests and tally, as far
// as they can still matter (see class_equivalence.hpp). So a state s holds the number s_b of
// elements in each block b. If F_t(s) is the weight of all structures on t elements with the state
// s, then F_0(0) = 1, and
//
//     F_(t+1)(s') = sum over s, a, k of F_t(s) w_a * product over b of M_b,
//     M_b         = s_b! * product over o of r_abo^k_bo / k_bo!.
//
// Here the newcomer starts in class a, of weight w_a, and k_bo of its pairs with block b have the
// outcome o, of weight r_abo. The sum is over the choices that lead from s to s'. The count is the
// sum of F_n over the states in which every element passes its tests.
//
// A state also holds how many elements of each group are used, the configuration on the axes of the
// series that is asked for, and the powers of some markers (see constraint_counters.hpp). The DP
// has three uses:
//
// - In an ordered domain, the elements arrive along the order (Tóth and Kuželka, 2023). Predicates
//   such as PRED give other weights to pairs at a short distance. So the state lists the block of
//   each of the last few elements, the *window*, and of the first element if the order is circular.
//   These elements are *named*. The others are *far*, and are only counted by block.
// - An unordered count takes the groups in one fixed order.
// - DAGs are summed over sequences of layers with all arcs going forward, where a layer of m
//   elements weighs -(-1)^m / m!. That is Robinson's inclusion and exclusion (1973), unrolled. The
//   elements of earlier layers are far, and those of the latest layer have separate counts.
//
// Cost: O(n^d) states in all for n elements, if d of a state's entries can vary independently up to
// n. Each state has one term for each choice of a and k. Without counting quantifiers there is only
// one k.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/order_gaps.hpp>
#include <liftcount/engine/layout.hpp>
#include <liftcount/engine/witnesses/class_equivalence.hpp>
#include <liftcount/engine/witnesses/constraint_counters.hpp>
#include <liftcount/engine/witnesses/pair_factors.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// How a newcomer meets the elements before it.
struct Arrivals {
  enum class Order : std::uint8_t {
    every,  // An ordered domain: the groups' elements may arrive in every order.
    fixed,  // An unordered count: the groups arrive one after another.
    layers  // DAGs, as sequences of layers.
  };

  Order order;
  /// The pair weights for each gap (see cells/order_gaps.hpp), with the newcomer as the first
  /// element. For layers, matrix 0 is for a pair with an earlier layer, and matrix 1 for a pair
  /// within a layer.
  std::vector<Matrix<WeightId>> pairs;
  OrderGaps gaps = {};
  /// If set, the two directions of a far pair are independent. A state then counts the rows and the
  /// columns of the far elements separately.
  std::optional<Directions> directions = {};
};

/// Records the DP as a circuit.
class ElementDpPlanner {
 public:
  /// The circuit's outputs are the series on the axes of the layout `target`. If that is null, they
  /// are the totals for each domain size, with only the wanted powers of the `held` markers.
  ElementDpPlanner(const CellGraph& graph, WeightPool& pool, const Arrivals& arrivals,
                   const std::vector<IntegerSet>& counters, const Layout* target,
                   std::vector<Marker> held, double word_budget)
      : graph_(&graph),
        pool_(&pool),
        arrivals_(&arrivals),
        target_(target),
        classes_(graph, pool, counters, alike_kinds(graph.pairs.size(), arrivals.pairs)),
        builder_(output_count(graph.sizes, target, word_budget), word_budget, pool.deadline()),
        held_(std::move(held), pool) {
    make_views();
    std::size_t width = graph.groups.size() + (target != nullptr ? target->axes().size() : 0);
    for (std::size_t v = 0; v < counted_views_; ++v) {
      counts_at_.push_back(narrow(width));
      width += views_[v].size();
    }
    window_at_ = width;
    first_at_ = window_at_ + gaps().reach();
    powers_at_ = first_at_ + (gaps().circular() ? 1 : 0);
  }

  /// Records the circuit. Throws OverBudget.
  Circuit plan() && {
    const std::size_t width = powers_at_ + held_.size();
    next_ = StateTable(width);
    successor_.resize(width, 0);
    store({Circuit::unit, Circuit::unit}, next_);
    if (is_wanted(0)) add_output({Circuit::unit, Circuit::unit});
    for (; position_ < graph_->sizes.last; ++position_) {
      StateTable states = std::exchange(next_, StateTable(width));
      if (has_layers()) close_layers(states);
      for (std::size_t i = 0; i < states.size(); ++i) {
        expand(states.state(i), states.slot(i));
        builder_.release(states.slot(i));
        builder_.end_block_if_long();
      }
    }
    return std::move(builder_).finish();
  }

  // The next three functions make this class a MeetingVisitor. They add each term of the recurrence
  // to the state that the term leads to.

  std::size_t enter(std::uint32_t place, WeightId weight, std::uint32_t count,
                    std::uint32_t among) {
    state_[place] += count;
    factors_.push_back(builder_.factor(weight, count, among));
    return 0;
  }

  void leave(std::uint32_t place, WeightId /*weight*/, std::uint32_t count, std::uint32_t /*among*/,
             std::size_t /*mark*/) {
    state_[place] -= count;
    factors_.pop_back();
  }

  void finish(std::uint32_t newcomer) {
    builder_.spend(2);
    std::copy(state_.begin(), state_.end(), successor_.begin());
    const std::size_t still_to_come = ends_ ? 0 : graph_->sizes.last - position_ - 1;
    if (!admit(newcomer) || !may_pass(still_to_come)) return;
    builder_.forget_temporaries();
    StepTerm term{slot_, Circuit::unit};
    for (const std::uint32_t factor : factors_) term = builder_.times({&term, 1}, factor);
    if (ends_) {
      add_output(term);
    } else {
      store(term, next_);
    }
  }

 private:
  using Start = WitnessClasses::Start;
  using PairOutcome = WitnessClasses::PairOutcome;
  static constexpr std::uint32_t dead = WitnessClasses::dead;

  [[nodiscard]] const OrderGaps& gaps() const { return arrivals_->gaps; }
  [[nodiscard]] bool has_layers() const { return arrivals_->order == Arrivals::Order::layers; }
  /// The blocks of the *near* elements: the named elements, or those of the latest layer.
  ClassEquivalence& near() { return views_.back(); }
  /// The number of views of the far elements, which come first in `views_`.
  [[nodiscard]] std::size_t far_views() const { return counted_views_ - (has_layers() ? 1 : 0); }

  /// A *view* is a partition of the classes into blocks. The far elements have one view, or with
  /// directions one for their columns and one for their rows. The near elements have another.
  void make_views() {
    std::vector<std::uint32_t> identity(classes_.size());
    std::iota(identity.begin(), identity.end(), 0);
    if (const std::optional<Directions>& directions = arrivals_->directions) {
      std::array<std::vector<std::uint32_t>, 2> halves{identity, identity};
      for (const bool row : {false, true}) {
        for (std::uint32_t& c : halves.at(row ? 1 : 0)) {
          c = classes_.find(classes_.kind(c), directions->tests_of(row, classes_.tests(c)),
                            classes_.witnesses(c));
        }
      }
      const PairFactors& factors = directions->factors;
      add_view(halves[0], {pool_->mul(factors.first, factors.pivots)});
      add_view(halves[1], {factors.second});
    } else {
      add_view(identity, {arrivals_->pairs[0]});
    }
    counted_views_ = views_.size() + (has_layers() ? 1 : 0);
    if (arrivals_->pairs.size() > 1) add_view(identity, arrivals_->pairs);
  }

  void add_view(const std::vector<std::uint32_t>& kept, std::vector<Matrix<WeightId>> pairs) {
    views_.emplace_back(classes_, *pool_, kept, std::move(pairs));
  }

  /// Records all terms that lead on from a state. A newcomer in each start arrives up to twice: as
  /// the last element of a domain, and as an element with more to come.
  void expand(StateTable::State state, std::uint32_t slot) {
    slot_ = slot;
    std::size_t first_open = 0;
    while (state[first_open] == graph_->groups[first_open].size) ++first_open;
    for (start_ = 0; start_ < classes_.starts().size(); ++start_) {
      const Start& start = classes_.starts()[start_];
      if (state[start.group] == graph_->groups[start.group].size) continue;
      if (arrivals_->order == Arrivals::Order::fixed && start.group != first_open) continue;
      builder_.spend(2);
      state_.clear();
      append(state_, state);
      ++state_[start.group];
      if (target_ != nullptr)
        ++state_[graph_->groups.size() + target_->axis_of(start.group, start.kind)];
      const WeightId weight = pool_->mul(start.weight, take_stayers());
      for (const bool ends : {true, false}) {
        ends_ = ends;
        if (ends ? is_wanted(position_ + 1) : position_ + 1 < graph_->sizes.last) {
          meet_named(window_at_, start.in, weight);
        }
      }
    }
  }

  /// Moves the *counted* elements, which are all but the named ones, from `state_` to `stayers_`.
  /// Returns the factor by which the newcomer changes the weight of its layer: -1 / (k + 1) if it
  /// joins k > 0 elements, and otherwise 1.
  WeightId take_stayers() {
    stayers_.clear();
    std::size_t in_layer = 0;
    for (std::size_t v = 0; v < counted_views_; ++v) {
      const bool is_layer = has_layers() && v + 1 == counted_views_;
      for (std::size_t block = 0; block < views_[v].size(); ++block) {
        const std::uint32_t count = std::exchange(state_[counts_at_[v] + block], 0);
        if (count == 0) continue;
        stayers_.push_back(
            {&views_[v].outcomes(is_layer ? 1 : 0, start_, block), count, counts_at_[v]});
        in_layer += is_layer ? count : 0;
      }
    }
    while (layer_weights_.size() <= in_layer) {
      layer_weights_.push_back(pool_->intern(ratio(-1, layer_weights_.size() + 1)));
    }
    return layer_weights_[in_layer];
  }

  /// Settles the newcomer's pairs with the named elements from `place` on, and then its pairs with
  /// the counted elements. A named element's place holds 1 + its block, or 0 if there is no element
  /// yet. `weight` is the product of the newcomer's weights so far.
  void meet_named(std::size_t place, std::uint32_t newcomer, WeightId weight) {
    while (place < powers_at_ && state_[place] == 0) ++place;
    if (place == powers_at_) {
      meet_counted(newcomer, weight);
      return;
    }
    const std::uint32_t entry = state_[place];
    const std::size_t gap = place == first_at_ ? gaps().number(position_, ends_)
                                               : gaps().number(place - window_at_ + 1, false);
    for (const PairOutcome& outcome : near().outcomes(gap, start_, entry - 1)) {
      const std::uint32_t next = classes_.after(newcomer, outcome.gain);
      state_[place] = outcome.becomes + 1;
      if (next != dead) meet_named(place + 1, next, pool_->mul(weight, outcome.weight));
    }
    state_[place] = entry;
  }

  /// Adds the held markers' powers in `weight` to the state, and settles the newcomer's pairs with
  /// the counted elements.
  void meet_counted(std::uint32_t newcomer, WeightId weight) {
    const std::vector<std::uint32_t> powers(state_.data() + powers_at_,
                                            state_.data() + state_.size());
    for (const auto& [marks, part] : held_.split(weight)) {
      if (held_.add(state_.data() + powers_at_, marks)) {
        factors_.assign(1, builder_.factor(part, 1, 1));
        Meeting<ElementDpPlanner>{&classes_, stayers_, this}.settle(newcomer);
      }
      std::copy(powers.begin(), powers.end(), state_.data() + powers_at_);
    }
  }

  /// Puts the newcomer into `successor_`. It enters the latest layer or the window, or is far at
  /// once if there is neither. The oldest element of a full window becomes far. Returns false if
  /// that element or the newcomer can no longer pass its tests.
  bool admit(std::uint32_t newcomer) {
    if (arrivals_->pairs.size() == 1) return add_far(newcomer, 1);
    const std::uint32_t block = near().block_of(newcomer);
    if (block == dead) return false;
    if (has_layers()) {
      ++successor_[counts_at_.back() + block];
      return true;
    }
    std::uint32_t entry = block + 1;
    if (position_ == 0 && gaps().circular()) std::swap(entry, successor_[first_at_]);
    for (std::size_t place = window_at_; place < first_at_; ++place)
      std::swap(entry, successor_[place]);
    return entry == 0 || add_far(near().example(entry - 1), 1);
  }

  /// Adds `count` far elements of class c to `successor_`. Returns false if they can never pass
  /// their tests.
  bool add_far(std::uint32_t c, std::uint32_t count) {
    for (std::size_t v = 0; v < far_views(); ++v) {
      const std::uint32_t block = views_[v].block_of(c);
      if (block == dead) return false;
      successor_[counts_at_[v] + block] += count;
    }
    return true;
  }

  /// Adds each state's value to the state in which its latest layer has become far, so that the
  /// next element begins a new layer.
  void close_layers(StateTable& states) {
    if (position_ == 0) return;
    for (std::size_t i = states.size(); i-- > 0;) {
      std::copy(states.state(i).begin(), states.state(i).end(), successor_.begin());
      bool alive = true;
      for (std::size_t block = 0; block < near().size(); ++block) {
        const std::uint32_t count = std::exchange(successor_[counts_at_.back() + block], 0);
        alive = alive && (count == 0 || add_far(near().example(block), count));
      }
      if (alive) store({states.slot(i), Circuit::unit}, states);
    }
  }

  /// Adds a term to the value of the state `successor_`, after capping the counts of its far
  /// elements.
  void store(StepTerm term, StateTable& states) {
    for (std::size_t v = 0; v < far_views(); ++v) {
      for (std::size_t block = 0; block < views_[v].size(); ++block) {
        std::uint32_t& count = successor_[counts_at_[v] + block];
        count = std::min(count, views_[v].cap(block));
      }
    }
    if (const auto [slot, is_new] = states.find(successor_, builder_); is_new) {
      builder_.emit(slot, {&term, 1});
    } else {
      builder_.add_to(slot, term);
    }
  }

  /// Whether the n elements that `state_` has used make up the domain of an output.
  [[nodiscard]] bool is_wanted(std::size_t n) const {
    const std::size_t last = graph_->groups.size() - 1;
    return target_ != nullptr ||
           (n >= graph_->sizes.first && (n == 0 || state_[last] == graph_->group_size(last, n)));
  }

  /// Whether every element of `successor_` might pass its tests when `more` elements are still to
  /// come. If `more` is 0, the answer is exact.
  bool may_pass(std::size_t more) {
    for (std::size_t v = 0; v < counted_views_; ++v) {
      if (!views_[v].may_be_satisfied(successor_.data() + counts_at_[v], more)) return false;
    }
    for (std::size_t place = window_at_; place < powers_at_ && more == 0; ++place) {
      if (successor_[place] != 0 && !classes_.is_satisfied(near().example(successor_[place] - 1)))
        return false;
    }
    return true;
  }

  /// Adds a term to the output of the state `successor_`. Each output is later multiplied by the
  /// factorials of the groups' sizes. With Order::fixed, the DP has already counted all structures
  /// on the labelled elements, so the term is divided by those factorials here.
  void add_output(StepTerm term) {
    const std::size_t groups = graph_->groups.size();
    for (std::size_t g = 0; g < groups && arrivals_->order == Arrivals::Order::fixed; ++g) {
      term = builder_.times(
          {&term, 1}, builder_.factor(WeightPool::one, successor_[g], Circuit::Factor::alone));
    }
    if (target_ != nullptr) {
      std::vector<AxisCount> c;
      c.reserve(target_->axes().size());
      for (std::size_t axis = 0; axis < target_->axes().size(); ++axis) {
        c.push_back({axis, successor_[groups + axis]});
      }
      builder_.add_to(narrow(1 + target_->shape().index(c)), term);
      return;
    }
    const std::size_t size_index =
        std::accumulate(successor_.data(), successor_.data() + groups, std::size_t{0}) -
        graph_->sizes.first;
    if (held_.are_wanted(successor_.data() + powers_at_, size_index)) {
      builder_.add_to(narrow(1 + size_index), term);
    }
  }

  const CellGraph* graph_;
  WeightPool* pool_;
  const Arrivals* arrivals_;
  const Layout* target_;
  WitnessClasses classes_;
  CircuitBuilder builder_;
  ConstraintCounters held_;
  std::vector<ClassEquivalence> views_;
  std::size_t counted_views_ = 0;  // A state has a count for each block of this many leading views.
  std::vector<WeightId> layer_weights_{
      WeightPool::one};  // By the size of the layer; see `take_stayers`.

  // Where the parts of a state begin. The counts of the groups and of the target's axes come first.
  std::vector<std::uint32_t> counts_at_;  // The counts of the blocks, for each counted view.
  std::size_t window_at_ = 0;             // The last few elements, the latest first.
  std::size_t first_at_ = 0;              // The first element, if the order is circular.
  std::size_t powers_at_ = 0;             // The powers of the held markers.

  // The step that is being recorded.
  std::size_t position_ = 0;              // The number t of earlier elements.
  std::uint32_t slot_ = 0;                // The slot of F_t(s).
  std::size_t start_ = 0;                 // The newcomer's start.
  bool ends_ = false;                     // Whether the newcomer is a domain's last element.
  std::vector<std::uint32_t> state_;      // The state while the newcomer meets the others.
  std::vector<std::uint32_t> successor_;  // The state s', which includes the newcomer.
  std::vector<Stayers> stayers_;
  std::vector<std::uint32_t> factors_;  // The factors of the term so far.
  StateTable next_{0};                  // The states with t + 1 elements.
};

}  // namespace liftcount::detail

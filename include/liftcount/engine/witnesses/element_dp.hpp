// A DP that adds the elements one at a time. Each newcomer settles its pairs with all who are
// there.
//
// The state counts the earlier elements by how later ones see them, which includes the witnesses
// that they lack. It also holds how much of each group is used, and the powers of some markers.
// Three kinds of count run this way:
//
// - In an ordered domain, the state also names the last few elements, and the first if the order is
//   circular.
// - An unordered count takes the groups in one fixed order.
// - DAGs are summed over sequences of layers with all arcs going forward, where a layer of k
//   elements weighs -(-1)^k / k!. The state counts the latest layer apart.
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
  enum class Order : std::uint8_t { every, fixed, layers };

  Order order;
  /// With the newcomer first, by gap. For layers: with an earlier one, and then with its own.
  std::vector<Matrix<WeightId>> pairs;
  OrderGaps gaps = {};
  /// Of far pairs. A far element then counts as a row and a column, each by itself.
  std::optional<Directions> directions = {};
};

class OrderPlanner {
 public:
  /// With a target, the circuit's outputs are the series on its axes. Without, they are the totals,
  /// with only the wanted powers of the `held` markers.
  OrderPlanner(const CellGraph& graph, WeightPool& pool, const Arrivals& arrivals,
               const std::vector<IntegerSet>& counters, const Layout* target,
               std::vector<Marker> held, double most_words)
      : graph_(&graph),
        pool_(&pool),
        arrivals_(&arrivals),
        target_(target),
        classes_(graph, pool, counters, alike_kinds(graph.pairs.size(), arrivals.pairs)),
        builder_(output_count(graph.sizes, target, most_words), most_words, pool.deadline()),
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

  /// Throws OverBudget.
  Circuit plan() && {
    const std::size_t width = powers_at_ + held_.size();
    next_ = StateTable(width);
    done_.resize(width, 0);
    store({Circuit::unit, Circuit::unit}, next_);
    if (is_wanted(0)) add_output({Circuit::unit, Circuit::unit});
    for (; position_ < graph_->sizes.last; ++position_) {
      StateTable states = std::exchange(next_, StateTable(width));
      if (has_layers()) close_layers(states);
      for (std::size_t i = 0; i < states.size(); ++i) {
        expand(states.state(i), states.slot(i));
        builder_.release(states.slot(i));
      }
    }
    return std::move(builder_.circuit());
  }

  // As a MeetingVisitor, this adds the term of each way to the state that it leads to.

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
    std::copy(state_.begin(), state_.end(), done_.begin());
    if (!admit(newcomer) || !may_pass(ends_ ? 0 : graph_->sizes.last - position_ - 1)) return;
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
  /// Of the elements that are named, or in the latest layer. The views before it are of far ones.
  ClassView& near() { return views_.back(); }

  void make_views() {
    std::vector<std::uint32_t> whole(classes_.size());
    std::iota(whole.begin(), whole.end(), 0);
    if (const std::optional<Directions>& directions = arrivals_->directions) {
      std::array<std::vector<std::uint32_t>, 2> halves{whole, whole};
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
      add_view(whole, {arrivals_->pairs[0]});
    }
    counted_views_ = views_.size() + (has_layers() ? 1 : 0);
    if (arrivals_->pairs.size() > 1) add_view(whole, arrivals_->pairs);
  }

  void add_view(const std::vector<std::uint32_t>& kept, std::vector<Matrix<WeightId>> pairs) {
    views_.emplace_back(classes_, *pool_, kept, std::move(pairs));
  }

  /// Lets each start arrive: as the last element of a domain, and as one with more to come.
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

  /// Moves the counted elements from the state to `stayers_`, and returns what one more element
  /// adds to the weight of its layer.
  WeightId take_stayers() {
    stayers_.clear();
    std::size_t in_layer = 0;
    for (std::size_t v = 0; v < counted_views_; ++v) {
      const bool is_layer = has_layers() && v + 1 == counted_views_;
      for (std::size_t block = 0; block < views_[v].size(); ++block) {
        const std::uint32_t count = std::exchange(state_[counts_at_[v] + block], 0);
        if (count == 0) continue;
        stayers_.push_back(
            {&views_[v].ways(is_layer ? 1 : 0, start_, block), count, counts_at_[v]});
        in_layer += is_layer ? count : 0;
      }
    }
    while (layer_weights_.size() <= in_layer) {
      layer_weights_.push_back(pool_->intern(ratio(-1, layer_weights_.size() + 1)));
    }
    return layer_weights_[in_layer];
  }

  /// Settles the pairs with the named elements from `place` on, and then those with all others. A
  /// place holds 1 + a block, or 0 for no element.
  void meet_named(std::size_t place, std::uint32_t newcomer, WeightId weight) {
    while (place < powers_at_ && state_[place] == 0) ++place;
    if (place == powers_at_) {
      meet_counted(newcomer, weight);
      return;
    }
    const std::uint32_t entry = state_[place];
    const std::size_t gap = place == first_at_ ? gaps().number(position_, ends_)
                                               : gaps().number(place - window_at_ + 1, false);
    for (const PairOutcome& way : near().ways(gap, start_, entry - 1)) {
      const std::uint32_t next = classes_.after(newcomer, way.gain);
      state_[place] = way.becomes + 1;
      if (next != dead) meet_named(place + 1, next, pool_->mul(weight, way.weight));
    }
    state_[place] = entry;
  }

  void meet_counted(std::uint32_t newcomer, WeightId weight) {
    const std::vector<std::uint32_t> powers(state_.data() + powers_at_,
                                            state_.data() + state_.size());
    for (const auto& [marks, part] : held_.split(weight)) {
      if (held_.add(state_.data() + powers_at_, marks)) {
        factors_.assign(1, builder_.factor(part, 1, 1));
        Meeting<OrderPlanner>{&classes_, stayers_, this}.settle(newcomer);
      }
      std::copy(powers.begin(), powers.end(), state_.data() + powers_at_);
    }
  }

  /// Gives the newcomer its place in `done_`. False if some element can no longer pass its tests.
  bool admit(std::uint32_t newcomer) {
    if (arrivals_->pairs.size() == 1) return add_far(newcomer, 1);
    std::uint32_t entry = near().block_of(newcomer);
    if (entry++ == dead) return false;
    if (has_layers()) {
      ++done_[counts_at_.back() + entry - 1];
      return true;
    }
    if (position_ == 0 && gaps().circular()) std::swap(entry, done_[first_at_]);
    for (std::size_t place = window_at_; place < first_at_; ++place) std::swap(entry, done_[place]);
    return entry == 0 || add_far(near().example(entry - 1), 1);
  }

  bool add_far(std::uint32_t c, std::uint32_t count) {
    for (std::size_t v = 0; v < counted_views_ - (has_layers() ? 1 : 0); ++v) {
      const std::uint32_t block = views_[v].block_of(c);
      if (block == dead) return false;
      done_[counts_at_[v] + block] += count;
    }
    return true;
  }

  /// Each state also leads to the one in which the next element begins a new layer.
  void close_layers(StateTable& states) {
    for (std::size_t i = states.size(); i-- > 0 && position_ > 0;) {
      std::copy(states.state(i).begin(), states.state(i).end(), done_.begin());
      bool alive = true;
      for (std::size_t block = 0; block < near().size(); ++block) {
        const std::uint32_t count = std::exchange(done_[counts_at_.back() + block], 0);
        alive = alive && (count == 0 || add_far(near().example(block), count));
      }
      if (alive) store({states.slot(i), Circuit::unit}, states);
    }
  }

  /// Adds a term to the state `done_`.
  void store(StepTerm term, StateTable& states) {
    for (std::size_t v = 0; v < counted_views_ - (has_layers() ? 1 : 0); ++v) {
      for (std::size_t block = 0; block < views_[v].size(); ++block) {
        std::uint32_t& count = done_[counts_at_[v] + block];
        count = std::min(count, views_[v].cap(block));
      }
    }
    if (const auto [slot, is_new] = states.find(done_, builder_); is_new) {
      builder_.emit(slot, {&term, 1});
    } else {
      builder_.add_to(slot, term);
    }
  }

  /// Whether the n elements used are just those of an output.
  [[nodiscard]] bool is_wanted(std::size_t n) const {
    const std::size_t last = graph_->groups.size() - 1;
    return target_ != nullptr ||
           (n >= graph_->sizes.first && (n == 0 || state_[last] == graph_->group_size(last, n)));
  }

  /// Whether every element of `done_` may pass its tests, with so many more to come. With none, it
  /// is certain.
  bool may_pass(std::size_t more) {
    for (std::size_t v = 0; v < counted_views_; ++v) {
      if (!views_[v].may_be_satisfied(done_.data() + counts_at_[v], more)) return false;
    }
    for (std::size_t place = window_at_; place < powers_at_ && more == 0; ++place) {
      if (done_[place] != 0 && !classes_.is_satisfied(near().example(done_[place] - 1)))
        return false;
    }
    return true;
  }

  /// An output is later multiplied by the number of orders within each group.
  void add_output(StepTerm term) {
    const std::size_t groups = graph_->groups.size();
    for (std::size_t g = 0; g < groups && arrivals_->order == Arrivals::Order::fixed; ++g) {
      term = builder_.times({&term, 1},
                            builder_.factor(WeightPool::one, done_[g], Circuit::Factor::alone));
    }
    if (target_ != nullptr) {
      std::vector<AxisCount> c;
      for (std::size_t axis = 0; axis < target_->axes().size(); ++axis) {
        c.push_back({axis, done_[groups + axis]});
      }
      builder_.add_to(narrow(1 + target_->shape().index(c)), term);
      return;
    }
    const std::size_t size_index =
        std::accumulate(done_.data(), done_.data() + groups, std::size_t{0}) - graph_->sizes.first;
    if (held_.are_wanted(done_.data() + powers_at_, size_index)) {
      builder_.add_to(narrow(1 + size_index), term);
    }
  }

  const CellGraph* graph_;
  WeightPool* pool_;
  const Arrivals* arrivals_;
  const Layout* target_;
  WitnessClasses classes_;
  CircuitBuilder builder_;
  HeldPowers held_;
  std::vector<ClassView> views_;
  std::size_t counted_views_ = 0;  // The first so many have a count for each block.
  std::vector<WeightId> layer_weights_{WeightPool::one};

  // Where the parts of a state begin. The counts of the groups and of the target's axes come first.
  std::vector<std::uint32_t> counts_at_;
  std::size_t window_at_ = 0;
  std::size_t first_at_ = 0;
  std::size_t powers_at_ = 0;

  // The step that is under way.
  std::size_t position_ = 0;
  std::uint32_t slot_ = 0;
  std::size_t start_ = 0;
  bool ends_ = false;                 // The newcomer is a domain's last element.
  std::vector<std::uint32_t> state_;  // While the newcomer meets the others,
  std::vector<std::uint32_t> done_;   // and once it is one of them.
  std::vector<Stayers> stayers_;
  std::vector<std::uint32_t> factors_;
  StateTable next_{0};
};

}  // namespace liftcount::detail

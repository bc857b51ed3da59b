// The DP over missing witnesses, for walks: one element leaves at a time, and settles its pairs
// with all who stay.
//
// A state counts the elements by *place*, which is a class in one of some rows. The rows serve the
// axioms and orders, in a way that has no negative term:
//
// - Components are searched. The first row has not been reached, and an arc brings an element from
//   there to the second, from which elements leave.
// - In a DAG the second row has the sources. An element comes there with the arc from its last
// parent.
//   The same goes for sinks.
// - In an order, the next few elements and the last one have a row each.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/sample/skeleton.hpp>

namespace liftcount::detail {

class Leaving : public Structure {
 public:
  bool walk(Recursion& recursion, std::uint32_t id, std::vector<Vertices> elements,
            Skeleton& skeleton, Dice& dice) override {
    skeleton.reset(0);
    walk_settling(recursion, id, std::move(elements), skeleton, dice,
                  [&](std::uint32_t first, std::uint32_t second, std::uint32_t condition) {
                    skeleton.set(first, second, condition);
                  });
    return true;
  }

  /// Tells `settle` the condition of each pair.
  void walk_settling(Recursion& recursion, std::uint32_t id, std::vector<Vertices> elements,
                     Skeleton& skeleton, Dice& dice,
                     FunctionRef<void(std::uint32_t, std::uint32_t, std::uint32_t)> settle) {
    elements.resize(next_.size());
    std::vector<Vertices> arrived(next_.size());
    while (id != 0) {
      const auto [states, note] = recursion.choose(id, dice);
      id = states[0];
      if (note.empty()) continue;
      const std::uint32_t element = dice.take(elements[note[1]]);
      if (note[0] == moves) {
        elements[note[2]].push_back(element);
        if (note.size() > 3) skeleton.species[element] = note[3];
        continue;
      }
      for (std::size_t e = 2; e < note.size(); e += 2) {
        const Change& change = changes_[note[e]];
        Vertices& from = elements[change.from];
        const bool all = note[e + 1] == from.size();
        for (std::size_t k = 0; k < note[e + 1]; ++k) {
          settle(element, arrived[change.to].emplace_back(all ? from[k] : dice.take(from)),
                 change.condition);
        }
        if (all) from.clear();
      }
      std::swap(elements, arrived);
    }
  }

  // As a MeetingVisitor, this adds a term for each way. It is given a change's number for a weight.

  std::size_t enter(std::uint32_t place, WeightId change, std::uint32_t count,
                    std::uint32_t among) {
    next_[place] += count;
    note_.push_back(change);
    note_.push_back(count);
    return terms_->times(changes_[change].weight, count, among);
  }

  void leave(std::uint32_t place, WeightId /*change*/, std::uint32_t count, std::uint32_t /*among*/,
             std::size_t mark) {
    next_[place] -= count;
    note_.pop_back();
    note_.pop_back();
    terms_->back_to(mark);
  }

  void finish(std::uint32_t leaving) {
    if (classes_.is_satisfied(leaving)) add_next(*terms_);
  }

 protected:
  /// Pairs under one condition, and the row to which they bring a stayer.
  struct Passage {
    Arcs arcs;
    std::size_t gap;
    std::size_t row;
  };

  Leaving(const Subject& subject, const std::vector<Matrix<WeightId>>& seen)
      : subject_(&subject), classes_(subject, seen) {}

  [[nodiscard]] const Subject& subject() const { return *subject_; }
  [[nodiscard]] const SpeciesClasses& classes() const { return classes_; }
  [[nodiscard]] std::uint32_t place(std::size_t row, std::uint32_t c) const {
    return narrow(row * classes_.size() + c);
  }
  [[nodiscard]] std::size_t row_of(std::size_t place) const { return place / classes_.size(); }
  [[nodiscard]] std::uint32_t class_of(std::size_t place) const {
    return narrow(place % classes_.size());
  }
  void set_rows(std::size_t rows) { next_.assign(rows * classes_.size(), 0); }

  // A state is 1, a word of the route's own, and each place that is not empty with its count.

  /// Adds the term in which an element goes to another place, and may get its species.
  void move(State state, std::uint32_t own, std::uint32_t from, std::uint32_t to,
            std::optional<std::size_t> species, Terms& terms) {
    for (std::size_t e = 2; e < state.size(); e += 2) next_[state[e]] = state[e + 1];
    --next_[from];
    ++next_[to];
    own_ = own;
    note_ = {moves, from, to};
    if (species) note_.push_back(narrow(*species));
    add_next(terms);
    next_.assign(next_.size(), 0);
  }

  /// Adds the terms in which an element leaves from this place. `passages` may depend on a stayer's
  /// row and on its `variant`, but on nothing else.
  void leave_from(State state, std::uint32_t own, std::uint32_t from,
                  FunctionRef<std::size_t(std::size_t row)> variant,
                  FunctionRef<std::vector<Passage>(std::size_t row)> passages, Terms& terms) {
    stayers_.clear();
    for (std::size_t e = 2; e < state.size(); e += 2) {
      const std::uint32_t count = state[e + 1] - (state[e] == from ? 1 : 0);
      if (count == 0) continue;
      const std::size_t key =
          (variant(row_of(state[e])) * next_.size() + state[e]) * classes_.size() + class_of(from);
      const auto [entry, is_new] = ways_.try_emplace(key);
      if (is_new) entry->second = ways_for(class_of(from), state[e], passages(row_of(state[e])));
      stayers_.push_back({&entry->second, count});
    }
    own_ = own;
    terms_ = &terms;
    note_.assign(2, from);
    note_[0] = leaves;
    Meeting<Leaving>{&classes_, stayers_, this}.settle(class_of(from));
  }

 private:
  using PairOutcome = WitnessClasses::PairOutcome;
  static constexpr std::uint32_t moves = 0;
  static constexpr std::uint32_t leaves = 1;

  /// What one way does to a stayer.
  struct Change {
    std::uint32_t from;
    std::uint32_t to;
    std::uint32_t condition;
    WeightId weight;
  };

  std::vector<PairOutcome> ways_for(std::uint32_t leaving, std::uint32_t from,
                                    const std::vector<Passage>& passages) {
    std::vector<PairOutcome> ways;
    for (const auto& [arcs, gap, row] : passages) {
      const auto [entry, is_new] = matrices_.try_emplace({arcs, gap});
      if (is_new) entry->second = subject_->pairs(arcs, gap);
      for (const SpeciesClasses::Joint& joint :
           classes_.joints(entry->second, {arcs, gap}, leaving, class_of(from))) {
        ways.insert(joint.gain == 0 ? ways.end() : ways.begin(),
                    {joint.gain, place(row, joint.becomes), narrow(changes_.size())});
        changes_.push_back({from, place(row, joint.becomes), joint.condition, joint.weight});
      }
    }
    return ways;
  }

  void add_next(Terms& terms) {
    state_.clear();
    state_.push_back(1);
    state_.push_back(own_);
    for (std::uint32_t p = 0; p < next_.size(); ++p) {
      if (next_[p] == 0) continue;
      state_.push_back(p);
      state_.push_back(next_[p]);
    }
    terms.add(state_, {}, note_);
  }

  const Subject* subject_;
  SpeciesClasses classes_;
  std::map<std::pair<Arcs, std::size_t>, Matrix<WeightId>> matrices_;
  std::map<std::size_t, std::vector<PairOutcome>> ways_;
  std::vector<Change> changes_;

  // Of the state that is being expanded.
  Terms* terms_ = nullptr;
  std::vector<Stayers> stayers_;
  Words next_;  // By place.
  std::uint32_t own_ = 0;
  Words state_;
  Words note_;
};

/// The own word is 1 + the number of components that are still to begin, or 0 if any number may.
class UnorderedLeaving final : public Leaving {
 public:
  enum class Rows : std::uint8_t { one, components, sources, sinks };

  /// Elements of the kinds from `late` on leave after all others.
  UnorderedLeaving(const Subject& subject, Rows rows, std::size_t late = ~std::size_t{0})
      : Leaving(subject, seen(subject, rows)), rows_(rows) {
    set_rows(2);
    for (std::uint32_t c = 0; c < classes().size(); ++c) {
      const std::vector<std::size_t> lacks = classes().lacks(c);
      lacking_.push_back(std::accumulate(lacks.begin(), lacks.end(),
                                         classes().kind(c) < late ? 0 : limits::cells));
    }
  }

  [[nodiscard]] Words axes_of(std::size_t species) const override {
    const std::uint32_t c = classes().of(species);
    if (c == WitnessClasses::dead) return {};
    if (rows_ == Rows::sources || rows_ == Rows::sinks) return {place(0, c), place(1, c)};
    return {place(rows_ == Rows::one ? 1 : 0, c)};
  }

  [[nodiscard]] Words start(State counts) const override {
    const std::optional<std::size_t>& weak = subject().demands.weak;
    return joined(
        {1, rows_ == Rows::components && weak ? narrow(std::min(*weak, limits::domain_size + 1) + 1)
                                              : 0},
        counts);
  }

  /// Those that lack fewest leave first, which keeps the states few.
  void expand(State state, Terms& terms) override {
    const std::uint32_t own = state[1];
    if (state.size() == 2) return own > 1 ? void() : terms.add({}, {}, {});
    std::uint32_t first = state[2];
    const auto turn = [&](std::uint32_t p) {
      return std::pair(1 - row_of(p), lacking_[class_of(p)]);
    };
    for (std::size_t e = 4; e < state.size(); e += 2)
      first = turn(state[e]) < turn(first) ? state[e] : first;
    if (row_of(first) == 1) {
      leave_from(
          state, own, first, [](std::size_t /*row*/) { return std::size_t{0}; },
          [&](std::size_t row) { return passages(subject(), rows_, row); }, terms);
    } else if (rows_ == Rows::components && own != 1) {
      terms.times(subject().component_weight, 1, 0);
      move(state, own == 0 ? 0 : own - 1, first, place(1, class_of(first)), {}, terms);
    }
  }

 private:
  static std::vector<Passage> passages(const Subject& subject, Rows rows, std::size_t row) {
    const bool any = rows == Rows::one || (rows == Rows::components && !subject.demands.treelike);
    if (row == 1 || rows == Rows::one) return {{any ? Arcs::any : Arcs::none, 0, 1}};
    if (rows == Rows::components) return {{Arcs::some, 0, 1}, {Arcs::none, 0, 0}};
    if (rows == Rows::sources) return {{Arcs::forward_only, 0, 1}, {Arcs::forward, 0, 0}};
    return {{Arcs::backward_only, 0, 1}, {Arcs::backward, 0, 0}};
  }

  static std::vector<Matrix<WeightId>> seen(const Subject& subject, Rows rows) {
    std::vector<Matrix<WeightId>> matrices;
    for (const std::size_t row : {0U, 1U}) {
      for (const Passage& passage : passages(subject, rows, row))
        matrices.push_back(subject.pairs(passage.arcs));
    }
    return matrices;
  }

  Rows rows_;
  std::vector<std::size_t> lacking_;  // By class.
};

/// The rows are the next elements, the last one of a circular order, and the far ones. If far pairs
/// have no witnesses, those count only by how such pairs see them, in a row for each axis. The own
/// word is 1 until the first element has left.
class OrderedLeaving final : public Leaving {
 public:
  OrderedLeaving(const Subject& subject, const OrderGaps& gaps)
      : Leaving(subject, seen(subject, gaps)),
        gaps_(gaps),
        last_(gaps.reach() + 1),
        picks_(!subject.pool->mentions(subject.pairs(Arcs::any), is_witness)) {
    const std::vector<std::size_t> far =
        alike_kinds(subject.graph.pairs.size(), {subject.pairs(Arcs::any)});
    Numbering<std::pair<std::size_t, std::size_t>> axes;
    for (std::size_t s = 0; s < subject.species.size(); ++s) {
      const Species& species = subject.species[s];
      places_.emplace_back();
      if (classes().of(s) == WitnessClasses::dead) continue;
      const std::size_t axis = picks_ ? axes({species.group, far[species.kind]}) : 0;
      if (axis == by_axis_.size()) by_axis_.emplace_back();
      by_axis_[axis].push_back(s);
      places_.back() = {place(last_ + 1 + axis, classes().of(picks_ ? by_axis_[axis][0] : s))};
    }
    set_rows(last_ + 1 + by_axis_.size());
  }

  [[nodiscard]] bool picks_species() const override { return picks_; }
  [[nodiscard]] Words axes_of(std::size_t species) const override { return places_[species]; }
  [[nodiscard]] Words start(State counts) const override {
    return joined({1, gaps_.circular() ? 1U : 0U}, counts);
  }

  void expand(State state, Terms& terms) override {
    if (state.size() == 2) return terms.add({}, {}, {});
    std::size_t near = 0;
    std::size_t all = 0;
    bool has_last = !gaps_.circular();
    for (std::size_t e = 2; e < state.size(); e += 2) {
      near += row_of(state[e]) < last_ ? 1U : 0U;
      has_last = has_last || row_of(state[e]) == last_;
      all += state[e + 1];
    }
    if (row_of(state[state.size() - 2]) > last_ && (near < last_ || !has_last))
      return bring_near(state, has_last ? near : last_, terms);
    const auto gap = [&](std::size_t row) {
      return row > last_    ? 0
             : row == last_ ? gaps_.number(all - 1, state[1] == 1)
                            : gaps_.number(row, false);
    };
    leave_from(
        state, 0, state[2], gap,
        [&](std::size_t row) {
          return std::vector<Passage>{{Arcs::any, gap(row), row < last_ ? row - 1 : row}};
        },
        terms);
  }

 private:
  static std::vector<Matrix<WeightId>> seen(const Subject& subject, const OrderGaps& gaps) {
    std::vector<Matrix<WeightId>> matrices;
    for (const std::size_t gap : gaps.all()) matrices.push_back(subject.pairs(Arcs::any, gap));
    return matrices;
  }

  /// Any far element may take this row.
  void bring_near(State state, std::size_t row, Terms& terms) {
    for (std::size_t e = 2; e < state.size(); e += 2) {
      if (row_of(state[e]) <= last_) continue;
      const std::size_t mark = terms.times(WeightPool::one, 1, state[e + 1]);
      if (!picks_) move(state, state[1], state[e], place(row, class_of(state[e])), {}, terms);
      for (const std::size_t s :
           picks_ ? by_axis_[row_of(state[e]) - last_ - 1] : std::vector<std::size_t>()) {
        const std::size_t inner = terms.times(subject().species[s].weight, 1, 0);
        move(state, state[1], state[e], place(row, classes().of(s)), s, terms);
        terms.back_to(inner);
      }
      terms.back_to(mark);
    }
  }

  OrderGaps gaps_;
  std::size_t last_;  // The row.
  bool picks_;
  std::vector<Words> places_;                      // Of each species, while it is far.
  std::vector<std::vector<std::size_t>> by_axis_;  // Species.
};

}  // namespace liftcount::detail

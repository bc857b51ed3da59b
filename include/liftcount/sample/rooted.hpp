// Components, by the rooted recursions. Without its root, a component falls into *branches*. In a
// tree each hangs on the root by one edge; in any connected graph, by at least one. A set of
// components or of branches is the one with its first element, and then the rest.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/sample/leaving.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// Trees follow tallies whose witnesses lie on their edges, and only `none` needs axes for them.
/// Other graphs follow no tallies.
class Rooted final : public Structure {
 public:
  /// With `blocks`, that draws each component. What it draws need not be connected, and is rejected
  /// then.
  explicit Rooted(const Subject& subject, std::unique_ptr<UnorderedLeaving> blocks = {})
      : subject_(&subject),
        blocks_(std::move(blocks)),
        trees_(subject.demands.treelike),
        edges_(subject.demands.branching ? Arcs::forward_only : Arcs::some),
        none_(subject.pairs(Arcs::none)),
        some_(subject.pairs(edges_)),
        any_(subject.pairs(Arcs::any)),
        classes_(subject, {none_, some_}) {
    const std::vector<std::size_t> alike =
        alike_kinds(none_.size(), {none_, trees_ ? none_ : some_});
    Numbering<std::pair<std::size_t, std::size_t>> axes;
    for (std::size_t s = 0; s < subject.species.size(); ++s) {
      const Species& species = subject.species[s];
      axes_.emplace_back();
      if (classes_.of(s) == WitnessClasses::dead) continue;
      for (const std::uint32_t place :
           blocks_ ? blocks_->axes_of(s) : Words{narrow(alike[species.kind])}) {
        const std::size_t axis = axes({trees_ ? species.group : 0, place});
        if (axis == by_axis_.size()) places_.push_back(place);
        by_axis_.resize(places_.size());
        by_axis_[axis].push_back(s);
        axes_.back().push_back(narrow(axis));
      }
    }
  }

  [[nodiscard]] bool picks_species() const override { return trees_; }
  [[nodiscard]] Words axes_of(std::size_t species) const override { return axes_[species]; }

  /// A state is its rule, two words of that rule's, and the count on each axis.
  [[nodiscard]] Words start(State counts) const override {
    const std::optional<std::size_t>& weak = subject_->demands.weak;
    Words state{components, weak ? narrow(std::min(*weak, limits::domain_size + 1) + 1) : 0, 0};
    state.resize(head + by_axis_.size(), 0U);
    for (std::size_t e = 0; e < counts.size(); e += 2) state[head + counts[e]] = counts[e + 1];
    return state;
  }

  void expand(State state, Terms& terms) override {
    if (state[0] < components) return blocks_->expand(state, terms);
    first_.clear();
    append(first_, state);
    second_ = first_;
    const std::size_t axis = first_axis(state.subspan(head));
    const bool empty = axis == by_axis_.size();
    switch (state[0]) {
      case components:
        if (empty || state[1] == 1) return empty && state[1] <= 1 ? terms.add({}, {}, {}) : void();
        terms.times(subject_->component_weight, 1, 0);
        set(first_, component, 0, 0);
        set(second_, components, state[1] == 0 ? 0 : state[1] - 1, 0);
        return split(state, axis, axis, state[1] == 2, terms);
      case component:
        return blocks_ ? add_block(state, terms) : add_roots(state, axis, terms);
      case branches:
        if (empty) return classes_.is_satisfied(state[1]) ? terms.add({}, {}, {}) : void();
        for (const std::uint32_t gain : gains_of(state[1])) {
          set(first_, branch, state[1], gain);
          set(second_, branches, classes_.after(state[1], gain), 0);
          split(state, axis, axis, false, terms);
        }
        return;
      case branch:
        if (trees_) return add_children(state, terms);
        set(first_, attached, state[1], 0);
        set(second_, component, 0, 0);
        return terms.add(first_, second_, {});
      default:
        if (!empty) add_attachments(state, axis, terms);
    }
  }

  bool walk(Recursion& recursion, std::uint32_t id, std::vector<Vertices> elements,
            Skeleton& skeleton, Dice& dice) override {
    skeleton.reset(subject_->number({Arcs::none}));
    const std::uint32_t arc = subject_->number({Arcs::some});
    elements.resize(by_axis_.size());
    std::vector<Task> tasks;
    for (tasks.push_back({id, 0, std::move(elements)}); !tasks.empty();) {
      Task task = std::move(tasks.back());
      tasks.pop_back();
      if (task.id == 0) continue;
      const std::uint32_t rule = recursion.states()[task.id][0];
      const auto [states, note] = recursion.choose(task.id, dice);
      task.id = states[0];
      if (rule == components || rule == branches) {
        if (task.id == 0) continue;
        tasks.push_back({task.id, task.root, part_of(task.elements, note.subspan(head), dice)});
        task.id = states[1];
      } else if (blocks_) {
        walk_block(recursion, std::move(task), skeleton, dice);
        continue;
      } else if (rule == branch && !trees_) {
        tasks.push_back({states[1], 0, task.elements});
      } else if (rule == attached) {
        const std::uint32_t element = dice.take(task.elements[note[0]]);
        if (task.id == 0) skeleton.set(task.root, element, arc);
        for (std::size_t a = 0; a < by_axis_.size() && task.id == 0; ++a) {
          for (const std::uint32_t other : task.elements[a]) skeleton.set(task.root, other, 0);
        }
      } else {
        const std::uint32_t element = dice.take(task.elements[note[0]]);
        if (trees_) skeleton.species[element] = note[1];
        if (rule == branch) skeleton.set(task.root, element, note[2]);
        task.root = element;
      }
      tasks.push_back(std::move(task));
    }
    return true;
  }

 private:
  enum Rule : std::uint8_t {
    components = 2,  // With 1 + their number, or 0 for any.
    component,
    branches,  // Below a root of this class.
    branch,    // Below a root of this class, which it gives this gain.
    attached,  // The pairs of a root of this class with a branch, of which some have arcs.
  };
  static constexpr std::size_t head = 3;

  struct Task {
    std::uint32_t id;
    std::uint32_t root;
    std::vector<Vertices> elements;  // By axis.
  };

  static void set(Words& state, Rule rule, std::uint32_t a, std::uint32_t b) {
    state[0] = rule;
    state[1] = a;
    state[2] = b;
  }

  static std::size_t first_axis(State counts) {
    return static_cast<std::size_t>(
        std::find_if(counts.begin(), counts.end(), [](std::uint32_t k) { return k > 0; }) -
        counts.begin());
  }

  /// Takes so many from each axis. They hold its last element if it is the first axis with any.
  static std::vector<Vertices> part_of(std::vector<Vertices>& elements, State counts, Dice& dice) {
    std::vector<Vertices> part(elements.size());
    const std::size_t axis = first_axis(counts);
    part[axis].push_back(elements[axis].back());
    elements[axis].pop_back();
    for (std::size_t a = 0; a < part.size(); ++a) {
      if (counts[a] == part[a].size() + elements[a].size()) {
        append(part[a], elements[a]);
        elements[a].clear();
      }
      while (part[a].size() < counts[a]) part[a].push_back(dice.take(elements[a]));
    }
    return part;
  }

  [[nodiscard]] std::size_t kind(std::size_t axis) const {
    return subject_->species[by_axis_[axis][0]].kind;
  }

  /// The pairs of an element of this kind with those of `first_`.
  void meet(const Matrix<WeightId>& pairs, std::size_t own, Terms& terms) const {
    for (std::size_t a = 0; a < by_axis_.size(); ++a)
      terms.times(pairs(own, kind(a)), first_[head + a], 0);
  }

  /// Shares the elements from axis a on between `first_`, which has one of the axis `marked` for
  /// sure, and `second_`.
  void split(State state, std::size_t marked, std::size_t a, bool takes_all, Terms& terms) {
    if (a == by_axis_.size()) return terms.add(first_, second_, first_);
    const std::uint32_t count = state[head + a];
    const std::uint32_t sure = a == marked ? 1 : 0;
    for (std::uint32_t k = takes_all ? count : sure; k <= count; ++k) {
      first_[head + a] = k;
      second_[head + a] = count - k;
      const std::size_t mark = terms.times(WeightPool::one, k - sure, count - sure);
      for (std::size_t b = marked; b <= a; ++b) {
        const std::uint64_t across = std::uint64_t{k} * second_[head + b] +
                                     (b < a ? std::uint64_t{count - k} * first_[head + b] : 0);
        terms.times(none_(kind(a), kind(b)), across, 0);
      }
      split(state, marked, a + 1, takes_all, terms);
      terms.back_to(mark);
    }
  }

  void add_block(State state, Terms& terms) const {
    Words counts;
    for (const std::size_t a : sorted_order(places_.size(), [&](std::size_t i, std::size_t j) {
           return places_[i] < places_[j];
         })) {
      if (state[head + a] > 0)
        counts = joined(std::move(counts), std::array{places_[a], state[head + a]});
    }
    terms.add(blocks_->start(counts), {}, {});
  }

  void walk_block(Recursion& recursion, Task task, Skeleton& skeleton, Dice& dice) const {
    std::vector<Vertices> by_place(*std::max_element(places_.begin(), places_.end()) + 1);
    for (std::size_t a = 0; a < places_.size(); ++a)
      by_place[places_[a]] = std::move(task.elements[a]);
    skeleton.blocks = skeleton.blocks.value_or(0) + 1;
    blocks_->walk_settling(recursion, task.id, std::move(by_place), skeleton, dice,
                           [&](std::uint32_t first, std::uint32_t second, std::uint32_t condition) {
                             skeleton.set(first, second, condition);
                           });
  }

  /// The root is any one element, unless arcs lead away from it.
  void add_roots(State state, std::size_t first, Terms& terms) {
    const bool any = subject_->demands.branching;
    for (std::size_t a = first; a < (any ? by_axis_.size() : first + 1); ++a) {
      if (state[head + a] == 0) continue;
      --first_[head + a];
      for (const std::size_t s : std::span(by_axis_[a]).first(trees_ ? by_axis_[a].size() : 1)) {
        const std::size_t mark = terms.times(trees_ ? subject_->species[s].weight : WeightPool::one,
                                             1, any ? state[head + a] : 0);
        set(first_, branches, classes_.of(s), 0);
        terms.add(first_, {}, std::array{narrow(a), narrow(s)});
        terms.back_to(mark);
      }
      ++first_[head + a];
    }
  }

  const std::vector<SpeciesClasses::Joint>& joints(std::uint32_t parent, std::size_t species) {
    const auto [entry, is_new] = joints_.try_emplace({parent, classes_.of(species)});
    if (is_new) entry->second = classes_.joints(some_, {edges_}, parent, classes_.of(species));
    return entry->second;
  }

  Words gains_of(std::uint32_t parent) {
    Words gains(trees_ ? 0 : 1, 0);
    for (std::size_t s = 0; s < axes_.size() && trees_; ++s) {
      if (axes_[s].empty()) continue;
      for (const SpeciesClasses::Joint& joint : joints(parent, s)) gains.push_back(joint.gain);
    }
    return distinct(std::move(gains));
  }

  void add_children(State state, Terms& terms) {
    for (std::size_t a = 0; a < by_axis_.size(); ++a) {
      if (state[head + a] == 0) continue;
      --first_[head + a];
      const std::size_t mark = terms.times(WeightPool::one, 1, state[head + a]);
      meet(none_, classes_.kind(state[1]), terms);
      for (const std::size_t s : by_axis_[a]) {
        for (const SpeciesClasses::Joint& joint : joints(state[1], s)) {
          if (joint.gain != state[2]) continue;
          const std::size_t inner = terms.times(joint.weight, 1, 0);
          terms.times(subject_->species[s].weight, 1, 0);
          set(first_, branches, joint.becomes, 0);
          terms.add(first_, {}, std::array{narrow(a), narrow(s), joint.condition});
          terms.back_to(inner);
        }
      }
      terms.back_to(mark);
      ++first_[head + a];
    }
  }

  /// One element has an arc with the root and the others are free, or it has none and some other
  /// has.
  void add_attachments(State state, std::size_t axis, Terms& terms) {
    const std::size_t root = classes_.kind(state[1]);
    --first_[head + axis];
    const std::size_t mark = terms.times(none_(root, kind(axis)), 1, 0);
    terms.add(first_, {}, std::array{narrow(axis)});
    terms.back_to(mark);
    terms.times(some_(root, kind(axis)), 1, 0);
    meet(any_, root, terms);
    terms.add({}, {}, std::array{narrow(axis)});
  }

  const Subject* subject_;
  std::unique_ptr<UnorderedLeaving> blocks_;
  Words places_;  // Its place for each axis.
  bool trees_;
  Arcs edges_;
  Matrix<WeightId> none_;
  Matrix<WeightId> some_;
  Matrix<WeightId> any_;
  SpeciesClasses classes_;
  std::vector<Words> axes_;                        // Of each species.
  std::vector<std::vector<std::size_t>> by_axis_;  // Species.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<SpeciesClasses::Joint>> joints_;
  Words first_;  // The states of the term that is under way.
  Words second_;
};

}  // namespace liftcount::detail

// Draws trees, forests and graphs with given components, by the recursive method. Given the
// elements on each axis, a walk draws a graph in proportion to its weight. It writes the graph into
// the skeleton as a condition on each pair: no arc, an edge, or anything. For trees it also draws
// the species.
//
// A set of components is the component of its first element, and then the rest (Nijenhuis and Wilf,
// 1978). Without its root, a component falls into *branches*, which are split off likewise. In a
// tree each branch hangs on the root by one edge, and in a connected graph by at least one.
//
// Let a and c be configurations, e_i one element of axis i, and r the class of a root. Let
// none(a, b), some(a, b) and any(a, b) be the weights of the pairs between two sets with no arc,
// with an edge, and with anything. S(c, a) is none(a, c - a) times the number of subsets of c with
// the configuration a that hold the first element. Each function below is the total weight of what
// it names, on the elements of c or a: for example, components(k, c) is that of the graphs with k
// components. A graph falls apart in only one such way, so it is counted once. With u the weight of
// a component,
//
//     components(k, c) = u * sum over a of S(c, a) component(a) components(k - 1, c - a)
//     component(c)     = branches(class of i, c - e_i), for the first element's axis i
//     branches(r, c)   = sum over g and a of S(c, a) branch(r, g, a) branches(r + g, c - a)
//
// where g is what the branch adds to the root's tally, and branches(r, 0) is 1 if r passes its
// tests and else 0. Likewise components(k, 0) is 1 if k = 0 and else 0, and components(0, c) is 0
// for every other c. If arcs lead away from the root, component(c) sums over all elements as the
// root. In a tree,
//
//     branch(r, g, a)  = sum over i of a_i some(r, e_i) none(r, a - e_i) branches(r', a - e_i)
//
// over the edges that add g, where r' is the child's class after that edge. Each root and child
// also sums over its species, with their weights. In any other graph g is 0. Let attached(r, a)
// weigh the pairs between the root and a, of which at least one must be an edge. With i the first
// axis on which a has an element,
//
//     branch(r, 0, a)  = attached(r, a) component(a)
//     attached(r, a)   = none(r, e_i) attached(r, a - e_i) + some(r, e_i) any(r, a - e_i)
//
// with attached(r, 0) = 0.
//
// Two axioms change only what a whole component may be. In an equivalence it is a complete graph,
//
//     component(c)     = product over i of some(e_i, e_i)^C(c_i, 2) * product over j < i of
//                        some(e_i, e_j)^(c_i c_j).
//
// Under Reachable on an undirected graph, a component that has no *anchor* (a source, or an element
// outside the reached set) weighs 0. Anchors then have axes of their own.
//
// Cost: O(n^(2d)) terms on d axes, for each class and each k. A walk takes O(n^2) steps.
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

#include <liftcount/sample/witness_recursion.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// For trees, the recurrence follows tallies whose witnesses lie on the edges, and kinds need
/// separate axes only if `none` tells them apart. For other graphs the rules above follow no
/// tallies, since a root's edges into a branch would change the classes inside it.
class RootedDecomposition final : public PairRecursion {
 public:
  /// If `blocks` is given, it draws each component in place of the rule `component`. Such a block
  /// need not be connected, and the draw is later rejected if it is not.
  explicit RootedDecomposition(const SamplingProblem& problem,
                               std::unique_ptr<UnorderedWitnessRecursion> blocks = {})
      : problem_(&problem),
        blocks_(std::move(blocks)),
        trees_(problem.demands.treelike),
        edges_(problem.demands.branching ? Arcs::forward_only : Arcs::some),
        none_(problem.pairs(Arcs::none)),
        some_(problem.pairs(edges_)),
        any_(problem.pairs(Arcs::any)),
        classes_(problem, {none_, some_}) {
    const std::vector<std::size_t> alike =
        alike_kinds(none_.size(), {none_, trees_ ? none_ : some_});
    Numbering<std::array<std::size_t, 3>> axes;
    for (std::size_t s = 0; s < problem.species.size(); ++s) {
      const Species& species = problem.species[s];
      axes_.emplace_back();
      if (classes_.of(s) == WitnessClasses::dead) continue;
      const bool is_anchor = problem.demands.needs_sources_in_components() && species.is_anchor();
      for (const std::uint32_t bucket :
           blocks_ ? blocks_->axes_of(s) : Words{narrow(alike[species.kind])}) {
        const std::size_t axis = axes({trees_ ? species.group : 0, bucket, is_anchor ? 1U : 0U});
        if (axis == by_axis_.size()) buckets_.push_back(bucket);
        by_axis_.resize(buckets_.size());
        by_axis_[axis].push_back(s);
        axes_.back().push_back(narrow(axis));
      }
    }
  }

  [[nodiscard]] bool chooses_species() const override { return trees_; }
  [[nodiscard]] Words axes_of(std::size_t species) const override { return axes_[species]; }

  /// A state is a Rule, its two arguments, and the count on each axis.
  [[nodiscard]] Words start(State counts) const override {
    const std::optional<std::size_t>& weak = problem_->demands.weak;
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
        if (empty && state[1] <= 1) terms.add({}, {}, {});
        if (empty || state[1] == 1) return;
        terms.times(problem_->component_weight, 1, 0);
        set(first_, component, problem_->demands.needs_sources_in_components() ? 1 : 0, 0);
        set(second_, components, state[1] == 0 ? 0 : state[1] - 1, 0);
        return split(state, axis, axis, state[1] == 2, terms);
      case component:
        if (state[1] == 1 && !has_anchor(state)) return;
        if (problem_->demands.complete) return add_complete_graph(state, terms);
        return blocks_ ? add_block(state, terms) : add_roots(state, axis, terms);
      case branches:
        if (empty) {
          if (classes_.is_satisfied(state[1])) terms.add({}, {}, {});
          return;
        }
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

  bool walk(RecursiveSampler& recursion, std::uint32_t id, std::vector<Vertices> elements,
            Skeleton& skeleton, RandomSource& rng) override {
    skeleton.reset(problem_->number({Arcs::none}));
    const std::uint32_t arc = problem_->number({Arcs::some});
    elements.resize(by_axis_.size());
    std::vector<Task> tasks;
    tasks.push_back({id, 0, std::move(elements)});
    while (!tasks.empty()) {
      Task task = std::move(tasks.back());
      tasks.pop_back();
      if (task.id == 0) continue;
      const std::uint32_t rule = recursion.states()[task.id][0];
      const auto [states, note] = recursion.choose(task.id, rng);
      task.id = states[0];
      if (rule == components || rule == branches) {
        if (task.id == 0) continue;
        tasks.push_back({task.id, task.root, take_subset(task.elements, note.subspan(head), rng)});
        task.id = states[1];
      } else if (blocks_) {
        walk_block(recursion, std::move(task), skeleton, rng);
        continue;
      } else if (problem_->demands.complete) {
        join_all(task, arc, skeleton);
      } else if (rule == branch && !trees_) {
        tasks.push_back({states[1], 0, task.elements});
      } else if (rule == attached) {
        const std::uint32_t element = rng.take(task.elements[note[0]]);
        if (task.id == 0) attach(task, element, arc, skeleton);
      } else {
        const std::uint32_t element = rng.take(task.elements[note[0]]);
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
    components = 2,  // Its argument is 1 + k, or 0 for any number of components.
    component,       // Its argument is 1 if the component must hold an anchor.
    branches,        // Its argument is r.
    branch,          // Its arguments are r and g.
    attached,        // Its argument is r.
  };
  static constexpr std::size_t head = 3;

  /// A state that the walk has yet to visit, with its root and its elements.
  struct Task {
    std::uint32_t id;
    std::uint32_t root;
    std::vector<Vertices> elements;  // By axis.
  };

  /// Joins the root to `element` by the condition `arc`, and frees its pairs with the rest of the
  /// branch.
  static void attach(const Task& task, std::uint32_t element, std::uint32_t arc,
                     Skeleton& skeleton) {
    skeleton.set(task.root, element, arc);
    for (const Vertices& on_axis : task.elements) {
      for (const std::uint32_t other : on_axis) skeleton.set(task.root, other, 0);
    }
  }

  /// Gives the condition `arc` to all pairs of the task's elements.
  static void join_all(const Task& task, std::uint32_t arc, Skeleton& skeleton) {
    Vertices all;
    for (const Vertices& on_axis : task.elements) append(all, on_axis);
    for (std::size_t b = 0; b < all.size(); ++b) {
      for (std::size_t a = 0; a < b; ++a) skeleton.set(all[a], all[b], arc);
    }
  }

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

  /// Removes a random subset with the configuration `counts` from `elements`, and returns it. The
  /// subset always holds the "first element" of the recurrence, which is stored last on the first
  /// axis that is not empty.
  static std::vector<Vertices> take_subset(std::vector<Vertices>& elements, State counts,
                                           RandomSource& rng) {
    std::vector<Vertices> part(elements.size());
    const std::size_t axis = first_axis(counts);
    part[axis].push_back(elements[axis].back());
    elements[axis].pop_back();
    for (std::size_t a = 0; a < part.size(); ++a) {
      if (counts[a] == part[a].size() + elements[a].size()) {
        append(part[a], elements[a]);
        elements[a].clear();
      }
      while (part[a].size() < counts[a]) part[a].push_back(rng.take(elements[a]));
    }
    return part;
  }

  [[nodiscard]] std::size_t kind(std::size_t axis) const {
    return problem_->species[by_axis_[axis][0]].kind;
  }

  [[nodiscard]] bool has_anchor(State state) const {
    for (std::size_t a = 0; a < by_axis_.size(); ++a) {
      if (state[head + a] > 0 && problem_->species[by_axis_[a][0]].is_anchor()) return true;
    }
    return false;
  }

  /// Multiplies by the weights of the pairs between one element of `root_kind` and the elements of
  /// `first_`.
  void times_pairs(const Matrix<WeightId>& pairs, std::size_t root_kind, Terms& terms) const {
    for (std::size_t a = 0; a < by_axis_.size(); ++a)
      terms.times(pairs(root_kind, kind(a)), first_[head + a], 0);
  }

  /// Adds the terms of a sum over S: shares the elements from axis a on between `first_` and
  /// `second_` in all ways. The first element, which is on the axis `marked`, goes to `first_`.
  /// With `takes_all`, every element does.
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

  /// The one term of `component` in an equivalence.
  void add_complete_graph(State state, Terms& terms) const {
    for (std::size_t a = 0; a < by_axis_.size(); ++a) {
      const std::uint64_t count = state[head + a];
      terms.times(some_(kind(a), kind(a)), pairs_among(count), 0);
      for (std::size_t b = 0; b < a; ++b)
        terms.times(some_(kind(a), kind(b)), count * state[head + b], 0);
    }
    terms.add({}, {}, {});
  }

  void add_block(State state, Terms& terms) const {
    Words counts;
    for (const std::size_t a : sorted_order(buckets_.size(), [&](std::size_t i, std::size_t j) {
           return buckets_[i] < buckets_[j];
         })) {
      if (state[head + a] > 0)
        counts = joined(std::move(counts), std::array{buckets_[a], state[head + a]});
    }
    terms.add(blocks_->start(counts), {}, {});
  }

  void walk_block(RecursiveSampler& recursion, Task task, Skeleton& skeleton,
                  RandomSource& rng) const {
    std::vector<Vertices> by_bucket(*std::max_element(buckets_.begin(), buckets_.end()) + 1);
    for (std::size_t a = 0; a < buckets_.size(); ++a)
      by_bucket[buckets_[a]] = std::move(task.elements[a]);
    skeleton.blocks = skeleton.blocks.value_or(0) + 1;
    blocks_->walk_settling(recursion, task.id, std::move(by_bucket), skeleton, rng,
                           [&](std::uint32_t first, std::uint32_t second, std::uint32_t condition) {
                             skeleton.set(first, second, condition);
                           });
  }

  /// The terms of `component`. The root is one fixed element, unless arcs lead away from the root;
  /// then each element gives different trees.
  void add_roots(State state, std::size_t first, Terms& terms) {
    const bool any = problem_->demands.branching;
    for (std::size_t a = first; a < (any ? by_axis_.size() : first + 1); ++a) {
      if (state[head + a] == 0) continue;
      --first_[head + a];
      for (const std::size_t s : std::span(by_axis_[a]).first(trees_ ? by_axis_[a].size() : 1)) {
        const std::size_t mark = terms.times(trees_ ? problem_->species[s].weight : WeightPool::one,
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

  /// The values of g for a root of this class.
  Words gains_of(std::uint32_t parent) {
    Words gains(trees_ ? 0 : 1, 0);
    for (std::size_t s = 0; s < axes_.size() && trees_; ++s) {
      if (axes_[s].empty()) continue;
      for (const SpeciesClasses::Joint& joint : joints(parent, s)) gains.push_back(joint.gain);
    }
    return distinct(std::move(gains));
  }

  /// The terms of `branch` in a tree.
  void add_children(State state, Terms& terms) {
    for (std::size_t a = 0; a < by_axis_.size(); ++a) {
      if (state[head + a] == 0) continue;
      --first_[head + a];
      const std::size_t mark = terms.times(WeightPool::one, 1, state[head + a]);
      times_pairs(none_, classes_.kind(state[1]), terms);
      for (const std::size_t s : by_axis_[a]) {
        for (const SpeciesClasses::Joint& joint : joints(state[1], s)) {
          if (joint.gain != state[2]) continue;
          const std::size_t inner = terms.times(joint.weight, 1, 0);
          terms.times(problem_->species[s].weight, 1, 0);
          set(first_, branches, joint.becomes, 0);
          terms.add(first_, {}, std::array{narrow(a), narrow(s), joint.condition});
          terms.back_to(inner);
        }
      }
      terms.back_to(mark);
      ++first_[head + a];
    }
  }

  /// The terms of `attached`. Either the first element has no arc with the root and a later element
  /// has one, or the first element has an arc and the later pairs are free.
  void add_attachments(State state, std::size_t axis, Terms& terms) {
    const std::size_t root = classes_.kind(state[1]);
    --first_[head + axis];
    const std::size_t mark = terms.times(none_(root, kind(axis)), 1, 0);
    terms.add(first_, {}, std::array{narrow(axis)});
    terms.back_to(mark);
    terms.times(some_(root, kind(axis)), 1, 0);
    times_pairs(any_, root, terms);
    terms.add({}, {}, std::array{narrow(axis)});
  }

  const SamplingProblem* problem_;
  std::unique_ptr<UnorderedWitnessRecursion> blocks_;
  Words buckets_;  // For each axis, its bucket in `blocks_`, or else its kind.
  bool trees_;
  Arcs edges_;
  Matrix<WeightId> none_;
  Matrix<WeightId> some_;
  Matrix<WeightId> any_;
  SpeciesClasses classes_;
  std::vector<Words> axes_;                        // The axes of each species.
  std::vector<std::vector<std::size_t>> by_axis_;  // The species on each axis.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::vector<SpeciesClasses::Joint>> joints_;
  Words first_;  // The two states of the term that is being built.
  Words second_;
};

}  // namespace liftcount::detail

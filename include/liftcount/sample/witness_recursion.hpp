// The DP over missing witnesses, as a recurrence for the recursive method. It draws the pairs under
// counting quantifiers, and also serves components, DAGs and orders. Given the elements in each
// bucket (see below), a walk writes a condition for every pair into the skeleton, with a chance in
// proportion to the weight of the structures that meet those conditions.
//
// One element x at a time is *eliminated*: its pairs with all remaining elements are decided. The
// remaining elements matter only by their *bucket*, which is a class (a kind, tests and a tally so
// far) with a *status*, such as whether a graph search has reached the element. A state m gives the
// number m_b of elements in each bucket b. With m_b not counting x,
//
//     V(m) = sum over k of  V(m') * product over b of T_b,
//     T_b  = m_b! * product over j of  w_bj^k_bj / k_bj!.
//
// An *outcome* j of a pair has the weight w_bj, adds to the tally of x, and moves the other element
// from b to a new bucket. k_bj is the number of elements of b whose pair has outcome j, and m'
// counts the new buckets. The sum is over those k with which x passes its tests. Each pair is
// decided exactly once, so V is the weight of all ways to set the pairs. V is 1 when no element
// remains, unless a demanded component has yet to begin; then it is 0.
//
// The status enforces an axiom or an order without negative terms. In UnorderedWitnessRecursion it
// says whether a search of the components has reached the element, or whether the element is a
// source or a sink of the remaining DAG. In OrderedWitnessRecursion it says how soon the element's
// turn comes. Some states eliminate no element, but *move* one to another status, to begin a
// component or to fill a position in the order. Each term of such a state is V(m') times the weight
// of the move.
//
// Cost: O(n^B) states for B buckets. Each state has a term for each k, and the number of those is
// polynomial in n. A walk takes O(n^2) steps.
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

class WitnessRecursion : public PairRecursion {
 public:
  bool walk(RecursiveSampler& recursion, std::uint32_t id, std::vector<Vertices> elements,
            Skeleton& skeleton, RandomSource& rng) override {
    skeleton.reset(0);
    walk_settling(recursion, id, std::move(elements), skeleton, rng,
                  [&](std::uint32_t first, std::uint32_t second, std::uint32_t condition) {
                    skeleton.set(first, second, condition);
                  });
    return true;
  }

  /// The walk, which reports the condition of each pair to `settle`. A note begins with one of the
  /// constants `moves` and `eliminates`. It is either (`moves`, old bucket, new bucket, perhaps a
  /// species), or (`eliminates`, bucket) followed by pairs (number of a transition, number of
  /// elements that take it).
  void walk_settling(RecursiveSampler& recursion, std::uint32_t id, std::vector<Vertices> elements,
                     Skeleton& skeleton, RandomSource& rng,
                     FunctionRef<void(std::uint32_t, std::uint32_t, std::uint32_t)> settle) {
    elements.resize(next_.size());
    std::vector<Vertices> arrived(next_.size());
    while (id != 0) {
      const auto [states, note] = recursion.choose(id, rng);
      id = states[0];
      if (note.empty()) continue;
      const std::uint32_t element = rng.take(elements[note[1]]);
      if (note[0] == moves) {
        elements[note[2]].push_back(element);
        if (note.size() > 3) skeleton.species[element] = note[3];
        continue;
      }
      for (std::size_t e = 2; e < note.size(); e += 2) {
        const Transition& transition = transitions_[note[e]];
        Vertices& from = elements[transition.from];
        const bool all = note[e + 1] == from.size();
        for (std::size_t k = 0; k < note[e + 1]; ++k) {
          const std::uint32_t other = all ? from[k] : rng.take(from);
          arrived[transition.to].push_back(other);
          settle(element, other, transition.condition);
        }
        if (all) from.clear();
      }
      std::swap(elements, arrived);
    }
  }

  // The next three functions make this class a MeetingVisitor, which adds a term for each k. In the
  // place of a weight they are passed an index into `transitions_`.

  std::size_t enter(std::uint32_t bucket, WeightId transition, std::uint32_t count,
                    std::uint32_t among) {
    next_[bucket] += count;
    note_.push_back(transition);
    note_.push_back(count);
    return terms_->times(transitions_[transition].weight, count, among);
  }

  void leave(std::uint32_t bucket, WeightId /*transition*/, std::uint32_t count,
             std::uint32_t /*among*/, std::size_t mark) {
    next_[bucket] -= count;
    note_.pop_back();
    note_.pop_back();
    terms_->back_to(mark);
  }

  void finish(std::uint32_t eliminated) {
    if (classes_.is_satisfied(eliminated)) add_next(*terms_);
  }

 protected:
  /// A condition that a pair with the eliminated element may have, and the status that the other
  /// element then gets.
  struct PairRule {
    Arcs arcs;
    std::size_t gap;
    std::size_t status;
    bool spreads = false;

    [[nodiscard]] Condition condition() const { return {arcs, gap, {}, spreads}; }
  };

  WitnessRecursion(const SamplingProblem& problem, const std::vector<Matrix<WeightId>>& seen)
      : problem_(&problem), classes_(problem, seen) {}

  [[nodiscard]] const SamplingProblem& problem() const { return *problem_; }
  [[nodiscard]] const SpeciesClasses& classes() const { return classes_; }
  [[nodiscard]] std::uint32_t bucket_for(std::size_t status, std::uint32_t c) const {
    return narrow(status * classes_.size() + c);
  }
  [[nodiscard]] std::size_t status_of(std::size_t bucket) const { return bucket / classes_.size(); }
  [[nodiscard]] std::uint32_t class_of(std::size_t bucket) const {
    return narrow(bucket % classes_.size());
  }
  void set_statuses(std::size_t count) { next_.assign(count * classes_.size(), 0); }

  // A state is the word 1, a `context` word that the subclass defines, and (bucket, count) for each
  // bucket that is not empty, by ascending bucket. The leading 1 tells it from the states of other
  // recurrences in the same table: those of ConfigurationRecursion begin with 0.

  /// Adds the term in which one element moves to another bucket. If `species` is given, the element
  /// gets that species.
  void move(State state, std::uint32_t context, std::uint32_t from, std::uint32_t to,
            std::optional<std::size_t> species, Terms& terms) {
    for (std::size_t e = 2; e < state.size(); e += 2) next_[state[e]] = state[e + 1];
    --next_[from];
    ++next_[to];
    context_ = context;
    note_ = {moves, from, to};
    if (species) note_.push_back(narrow(*species));
    add_next(terms);
    next_.assign(next_.size(), 0);
  }

  /// Adds the terms that eliminate an element of the bucket `from`. Results of `pair_rules` are
  /// cached, so they may depend only on the status and on `variant(status)`.
  void eliminate(State state, std::uint32_t context, std::uint32_t from,
                 FunctionRef<std::size_t(std::size_t status)> variant,
                 FunctionRef<std::vector<PairRule>(std::size_t status)> pair_rules, Terms& terms) {
    stayers_.clear();
    for (std::size_t e = 2; e < state.size(); e += 2) {
      const std::uint32_t count = state[e + 1] - (state[e] == from ? 1 : 0);
      if (count == 0) continue;
      const std::size_t key =
          (variant(status_of(state[e])) * next_.size() + state[e]) * classes_.size() +
          class_of(from);
      const auto [entry, is_new] = outcomes_.try_emplace(key);
      if (is_new)
        entry->second = outcomes_for(class_of(from), state[e], pair_rules(status_of(state[e])));
      stayers_.push_back({&entry->second, count});
    }
    context_ = context;
    terms_ = &terms;
    note_.assign(2, from);
    note_[0] = eliminates;
    Meeting<WitnessRecursion>{&classes_, stayers_, this}.settle(class_of(from));
  }

 private:
  using PairOutcome = WitnessClasses::PairOutcome;
  static constexpr std::uint32_t moves = 0;
  static constexpr std::uint32_t eliminates = 1;

  /// What one outcome does to a remaining element, whose bucket changes from `from` to `to`.
  struct Transition {
    std::uint32_t from;
    std::uint32_t to;
    std::uint32_t condition;
    WeightId weight;
  };

  std::vector<PairOutcome> outcomes_for(std::uint32_t eliminated, std::uint32_t from,
                                        const std::vector<PairRule>& pair_rules) {
    std::vector<PairOutcome> outcomes;
    for (const PairRule& rule : pair_rules) {
      const auto [entry, is_new] = matrices_.try_emplace(rule.condition());
      if (is_new) entry->second = problem_->pairs(entry->first);
      for (const SpeciesClasses::Joint& joint :
           classes_.joints(entry->second, entry->first, eliminated, class_of(from))) {
        outcomes.insert(
            joint.gain == 0 ? outcomes.end() : outcomes.begin(),
            {joint.gain, bucket_for(rule.status, joint.becomes), narrow(transitions_.size())});
        transitions_.push_back(
            {from, bucket_for(rule.status, joint.becomes), joint.condition, joint.weight});
      }
    }
    return outcomes;
  }

  void add_next(Terms& terms) {
    state_.clear();
    state_.push_back(1);
    state_.push_back(context_);
    for (std::uint32_t p = 0; p < next_.size(); ++p) {
      if (next_[p] == 0) continue;
      state_.push_back(p);
      state_.push_back(next_[p]);
    }
    terms.add(state_, {}, note_);
  }

  const SamplingProblem* problem_;
  SpeciesClasses classes_;
  std::map<Condition, Matrix<WeightId>> matrices_;
  std::map<std::size_t, std::vector<PairOutcome>> outcomes_;
  std::vector<Transition> transitions_;

  // Scratch space for the state that is being expanded.
  Terms* terms_ = nullptr;
  std::vector<Stayers> stayers_;
  Words next_;  // The counts of the next state, by bucket.
  std::uint32_t context_ = 0;
  Words state_;
  Words note_;
};

/// The recurrence without an order. Only *active* elements are eliminated; the others are
/// *waiting*.
///
/// - `plain`: all elements are active.
/// - `components`: a graph search. The active elements have been reached, and an arc with the
///   eliminated element activates a waiting one. When none is active a new component begins, and
///   its weight is a factor of the term.
/// - `sources`: the active elements are the sources of the remaining DAG, as in Kahn's topological
///   sort (1962). An element is activated by the arc from its last remaining parent. The first
///   sources are guessed with the configuration, as `axes_of` lets each element start active or
///   waiting. Later, each arc is guessed to be its head's last or not. Wrong guesses drop out: an
///   active element gets no further parent, and a waiting element with no parent left is never
///   activated, which leads to a state without terms. So each DAG is counted once.
/// - `sinks`: the same with all arcs reversed.
///
/// The context word is 1 + the number of components still to begin, or 0 if that is not limited.
class UnorderedWitnessRecursion final : public WitnessRecursion {
 public:
  enum class Mode : std::uint8_t { plain, components, sources, sinks };

  /// Among the elements of one status, those of the kinds from number `late` on are taken last. For
  /// that, a large penalty (`limits::cells`) is added to their numbers of missing witnesses.
  UnorderedWitnessRecursion(const SamplingProblem& problem, Mode mode,
                            std::size_t late = ~std::size_t{0})
      : WitnessRecursion(problem, seen(problem, mode)), mode_(mode) {
    set_statuses(2);
    for (std::uint32_t c = 0; c < classes().size(); ++c) {
      const std::vector<std::size_t> lacks = classes().lacks(c);
      missing_.push_back(std::accumulate(lacks.begin(), lacks.end(),
                                         classes().kind(c) < late ? 0 : limits::cells));
    }
  }

  [[nodiscard]] Words axes_of(std::size_t species) const override {
    const std::uint32_t c = classes().of(species);
    if (c == WitnessClasses::dead) return {};
    if (mode_ == Mode::sources || mode_ == Mode::sinks)
      return {bucket_for(waiting, c), bucket_for(active, c)};
    return {bucket_for(mode_ == Mode::plain ? active : waiting, c)};
  }

  [[nodiscard]] Words start(State counts) const override {
    const std::optional<std::size_t>& weak = problem().demands.weak;
    const std::uint32_t context = mode_ == Mode::components && weak
                                      ? narrow(std::min(*weak, limits::domain_size + 1) + 1)
                                      : 0;
    return joined({1, context}, counts);
  }

  /// The active element that lacks the fewest witnesses is eliminated first, which keeps the number
  /// of states small.
  void expand(State state, Terms& terms) override {
    const std::uint32_t context = state[1];
    if (state.size() == 2) {
      if (context <= 1) terms.add({}, {}, {});
      return;
    }
    std::uint32_t first = state[2];
    const auto priority = [&](std::uint32_t p) {
      return std::pair(active - status_of(p), missing_[class_of(p)]);
    };
    for (std::size_t e = 4; e < state.size(); e += 2)
      first = priority(state[e]) < priority(first) ? state[e] : first;
    if (status_of(first) == active) {
      eliminate(
          state, context, first, [](std::size_t /*status*/) { return std::size_t{0}; },
          [&](std::size_t status) { return pair_rules(problem(), mode_, status); }, terms);
    } else if (mode_ == Mode::components && context != 1) {
      terms.times(problem().component_weight, 1, 0);
      move(state, context == 0 ? 0 : context - 1, first, bucket_for(active, class_of(first)), {},
           terms);
    }
  }

 private:
  static constexpr std::size_t waiting = 0;
  static constexpr std::size_t active = 1;

  static std::vector<PairRule> pair_rules(const SamplingProblem& problem, Mode mode,
                                          std::size_t status) {
    const bool any = mode == Mode::plain || (mode == Mode::components && !problem.demands.treelike);
    if (status == active || mode == Mode::plain) return {{any ? Arcs::any : Arcs::none, 0, active}};
    if (mode == Mode::components) return {{Arcs::some, 0, active}, {Arcs::none, 0, waiting}};
    if (mode == Mode::sources)
      return {{Arcs::forward_only, 0, active}, {Arcs::forward, 0, waiting}};
    return {{Arcs::backward_only, 0, active}, {Arcs::backward, 0, waiting}};
  }

  static std::vector<Matrix<WeightId>> seen(const SamplingProblem& problem, Mode mode) {
    std::vector<Matrix<WeightId>> matrices;
    for (const std::size_t status : {waiting, active}) {
      for (const PairRule& rule : pair_rules(problem, mode, status))
        matrices.push_back(problem.pairs(rule.arcs));
    }
    return matrices;
  }

  Mode mode_;
  std::vector<std::size_t> missing_;  // By class: the missing witnesses, plus the penalty if late.
};

/// The recurrence under a linear order: elements are eliminated from first to last, and the order
/// is drawn on the way. The order predicates tell distances apart only up to their *reach*, which
/// is 1 for PRED. So only the next element to be eliminated, and those within reach of it, need
/// positions. All others are *far*: it is enough to know that they come later. Whenever a position
/// within reach is empty, a move fills it with any one far element.
///
/// A status d = 0..reach is that of the element d positions after the next to be eliminated. The
/// status `last_` = reach + 1 is that of the last element of a circular order, which is chosen at
/// the start because it is next to the first. Higher statuses are those of far elements. If pairs
/// with far elements have no witnesses, a far element's species is chosen only when it comes near,
/// and until then it has one status for each axis. In a circular order the context word is 1 until
/// the first element is eliminated; otherwise it is 0.
class OrderedWitnessRecursion final : public WitnessRecursion {
 public:
  OrderedWitnessRecursion(const SamplingProblem& problem, const OrderGaps& gaps)
      : WitnessRecursion(problem, seen(problem, gaps)),
        gaps_(gaps),
        last_(gaps.reach() + 1),
        chooses_species_(!problem.pool->mentions(problem.pairs(Arcs::any), is_witness)) {
    const std::vector<std::size_t> far =
        alike_kinds(problem.graph.pairs.size(), {problem.pairs(Arcs::any)});
    Numbering<std::pair<std::size_t, std::size_t>> axes;
    for (std::size_t s = 0; s < problem.species.size(); ++s) {
      const Species& species = problem.species[s];
      far_buckets_.emplace_back();
      if (classes().of(s) == WitnessClasses::dead) continue;
      const std::size_t axis = chooses_species_ ? axes({species.group, far[species.kind]}) : 0;
      if (axis == by_axis_.size()) by_axis_.emplace_back();
      by_axis_[axis].push_back(s);
      far_buckets_.back() = {
          bucket_for(last_ + 1 + axis, classes().of(chooses_species_ ? by_axis_[axis][0] : s))};
    }
    set_statuses(last_ + 1 + by_axis_.size());
  }

  [[nodiscard]] bool chooses_species() const override { return chooses_species_; }
  [[nodiscard]] Words axes_of(std::size_t species) const override { return far_buckets_[species]; }
  [[nodiscard]] Words start(State counts) const override {
    return joined({1, gaps_.circular() ? 1U : 0U}, counts);
  }

  void expand(State state, Terms& terms) override {
    if (state.size() == 2) return terms.add({}, {}, {});
    std::size_t near = 0;
    std::size_t all = 0;
    bool has_last = !gaps_.circular();
    for (std::size_t e = 2; e < state.size(); e += 2) {
      near += status_of(state[e]) < last_ ? 1U : 0U;
      has_last = has_last || status_of(state[e]) == last_;
      all += state[e + 1];
    }
    if (status_of(state[state.size() - 2]) > last_ && (near < last_ || !has_last))
      return bring_near(state, has_last ? near : last_, terms);
    const auto gap = [&](std::size_t status) -> std::size_t {
      if (status > last_) return 0;
      return status == last_ ? gaps_.number(all - 1, state[1] == 1) : gaps_.number(status, false);
    };
    eliminate(
        state, 0, state[2], gap,
        [&](std::size_t status) {
          return std::vector<PairRule>{
              {Arcs::any, gap(status), status < last_ ? status - 1 : status}};
        },
        terms);
  }

 private:
  static std::vector<Matrix<WeightId>> seen(const SamplingProblem& problem, const OrderGaps& gaps) {
    std::vector<Matrix<WeightId>> matrices;
    for (const std::size_t gap : gaps.all()) matrices.push_back(problem.pairs(Arcs::any, gap));
    return matrices;
  }

  /// Adds the terms in which any one far element takes the position with this status.
  void bring_near(State state, std::size_t status, Terms& terms) {
    for (std::size_t e = 2; e < state.size(); e += 2) {
      if (status_of(state[e]) <= last_) continue;
      const std::size_t mark = terms.times(WeightPool::one, 1, state[e + 1]);
      if (chooses_species_) {
        for (const std::size_t s : by_axis_[status_of(state[e]) - last_ - 1]) {
          const std::size_t inner = terms.times(problem().species[s].weight, 1, 0);
          move(state, state[1], state[e], bucket_for(status, classes().of(s)), s, terms);
          terms.back_to(inner);
        }
      } else {
        move(state, state[1], state[e], bucket_for(status, class_of(state[e])), {}, terms);
      }
      terms.back_to(mark);
    }
  }

  OrderGaps gaps_;
  std::size_t last_;  // The status of a circular order's last element.
  bool chooses_species_;
  std::vector<Words> far_buckets_;                 // The bucket of each species while it is far.
  std::vector<std::vector<std::size_t>> by_axis_;  // The species on each axis.
};

}  // namespace liftcount::detail

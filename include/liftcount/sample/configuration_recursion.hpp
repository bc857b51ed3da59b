// Draws the configuration: how many elements of each group take each species. This is the first
// stage of every method. Each configuration comes with a chance in proportion to the weight of its
// structures, and the species are then dealt to the elements uniformly. A method may have a second
// stage, a *PairRecursion*, which weighs and draws the conditions of the pairs for a given number
// of elements on each of its axes. The two stages together yield a skeleton.
//
// Species that this stage need not tell apart form one *option*. The options are taken one at a
// time, group by group. Let option o have the weight w_o and the pair weights r_oj, let m_j
// elements have taken the earlier option j, and let l elements of o's group be left. Then the
// weight of all ways to give options to the remaining elements is
//
//     V(o, l, m) = sum over k = 0..l of  C(l, k) w_o^k r_oo^C(k, 2)
//                  * (product over j of r_oj^(m_j k)) * V(o + 1, l - k, m + k e_o),
//
// where e_o is one element of option o, and a group's last option takes k = l. As in the joins of a
// count, the m_j that all later options treat alike are merged. After the last option V is 1. If a
// PairRecursion follows, V is instead that recurrence's value for m, and all r are 1 here.
//
// Elements with binary evidence come first, one at a time, as in the sweep of a count. The state
// then also holds the options of the frontier. If a constraint counts no atom of a pair, a state
// can also carry the constraint's left side, and the terms that violate the constraint are dropped.
//
// Cost: O(n^d) states with up to n + 1 terms each, where d is the number of counts and sums that a
// state holds. A frontier of width f multiplies the states by up to (number of options)^f.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/engine/width/evidence_order.hpp>
#include <liftcount/sample/skeleton.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// A cardinality constraint that counts no atom of a pair, so that a state can carry its left side.
struct TrackedConstraint {
  Variable marker;
  IntegerSet accepted;
};

class ConfigurationRecursion {
 public:
  ConfigurationRecursion(const SamplingProblem& problem, PairRecursion* pair_recursion,
                         std::vector<TrackedConstraint> tracked)
      : problem_(&problem), pair_recursion_(pair_recursion), tracked_(std::move(tracked)) {
    const CellGraph& graph = problem.graph;
    for (std::size_t sort = 0; sort < (graph.links ? graph.links->counts.size() : 1); ++sort) {
      by_sort_.push_back(
          pair_recursion != nullptr
              ? Matrix<WeightId>(graph.pairs.size(), WeightPool::one)
              : with_power(symbol::link, sort, problem.pairs(Arcs::any), *problem.pool));
    }
    add_options();
    if (graph.links) add_linked();
    for (std::size_t g = 0; g < graph.groups.size(); ++g) {
      if (unlinked(g) == 0) continue;
      possible_ = possible_ && !sweep_.groups[g].empty();
      for (const EvidenceSweep::Choice& choice : sweep_.groups[g]) schedule_.push_back(choice.axis);
    }
    find_stand_ins();
  }

  /// An estimate of the number of terms in the sweep over binary evidence; 0 if there is no such
  /// evidence.
  [[nodiscard]] double sweep_terms() const {
    return sweep_.elements.empty() || !possible_ ? 0 : sweep_.cost().work / Cost::product;
  }

  /// The initial state. A state lists: the word 0; the step; l; the sum so far of each tracked
  /// constraint; the size of the frontier; (position in the sweep, option) for each element of the
  /// frontier; and (option, count) for each merged m_j.
  [[nodiscard]] Words start() const {
    Words state{0, 0, 0};
    for (const TrackedConstraint& constraint : tracked_) {
      std::int64_t sum = 0;
      for (const auto& [weight, times] : problem_->graph.factors)
        sum += (*problem_->pool)[weight].terms()[0].monomial.exponent(constraint.marker) *
               saturated(times);
      state.push_back(static_cast<std::uint32_t>(sum));
    }
    state.push_back(0);
    return state;
  }

  void expand(State state, Terms& terms) {
    if (state[0] != 0) return pair_recursion_->expand(state, terms);
    if (!possible_) return;
    const std::size_t step = state[1];
    const State rest = state.subspan(3 + tracked_.size());
    const State frontier = rest.subspan(1, 2 * std::size_t{rest[0]});
    const State counts = rest.subspan(1 + frontier.size());
    if (step < sweep_.elements.size()) return add_element(state, frontier, counts, terms);
    if (step == sweep_.elements.size() + schedule_.size()) return finish(state, counts, terms);
    add_option_terms(state, counts, step - sweep_.elements.size(), terms);
  }

  /// Draws a skeleton, and returns false if the PairRecursion rejects it. `groups` lists each
  /// group's elements without binary evidence, and `linked` lists the other elements by their
  /// numbers in the links.
  bool walk(RecursiveSampler& recursion, std::vector<Vertices> groups, const Vertices& linked,
            Skeleton& skeleton, RandomSource& rng) {
    std::vector<Vertices> by_axis(axes_);
    std::uint32_t id = recursion.number(start());
    for (std::size_t step = 0; step < sweep_.elements.size() + schedule_.size(); ++step) {
      const auto [states, note] = recursion.choose(id, rng);
      id = states[0];
      const Option& option = options_[note[0]];
      if (note[1] == 0) continue;
      const WeightedChoice of_species(option.species_weights, recursion.values());
      for (std::size_t k = 0; k < note[1]; ++k) {
        const std::uint32_t element = step < sweep_.elements.size()
                                          ? linked[numbers_[sweep_.elements[step].number]]
                                          : rng.take(groups[option.group]);
        by_axis[option.axis].push_back(element);
        if (!defers_species()) skeleton.species[element] = option.species[of_species.draw(rng)];
      }
    }
    return pair_recursion_ == nullptr ||
           pair_recursion_->walk(recursion, recursion.choose(id, rng).states[0], std::move(by_axis),
                                 skeleton, rng);
  }

 private:
  /// The species of one group that agree in their pair weights, their axis and their tracked
  /// markers.
  struct Option {
    std::size_t group;
    std::size_t kind;
    std::uint32_t axis;
    std::vector<std::int64_t> powers;  // The exponents of the tracked markers.
    WeightId weight = WeightPool::zero;
    std::vector<std::size_t> species = {};
    std::vector<WeightId> species_weights = {};
  };

  [[nodiscard]] bool defers_species() const {
    return pair_recursion_ != nullptr && pair_recursion_->chooses_species();
  }
  [[nodiscard]] std::size_t unlinked(std::size_t g) const {
    const Group& group = problem_->graph.groups[g];
    return group.size - (problem_->graph.links ? group.linked.size() : 0);
  }

  void add_options() {
    const std::vector<std::size_t> alike = alike_kinds(by_sort_[0].size(), by_sort_);
    Numbering<std::vector<std::int64_t>> numbers;
    for (std::size_t s = 0; s < problem_->species.size(); ++s) {
      const Species& species = problem_->species[s];
      std::vector<std::int64_t> powers;
      powers.reserve(tracked_.size());
      for (const TrackedConstraint& constraint : tracked_)
        powers.push_back(species.marks.exponent(constraint.marker));
      for (const std::uint32_t axis :
           pair_recursion_ != nullptr ? pair_recursion_->axes_of(s) : Words{0}) {
        std::vector<std::int64_t> key = powers;
        for (const std::size_t word : {species.group, alike[species.kind], std::size_t{axis}})
          key.push_back(saturated(word));
        if (numbers(key) == options_.size())
          options_.push_back({species.group, species.kind, axis, powers});
        Option& option = options_[numbers(key)];
        option.weight =
            defers_species() ? WeightPool::one : problem_->pool->add(option.weight, species.weight);
        option.species.push_back(s);
        option.species_weights.push_back(species.weight);
        axes_ = std::max<std::size_t>(axes_, axis + 1);
      }
    }
    sweep_.groups.resize(problem_->graph.groups.size());
    for (std::size_t o = 0; o < options_.size(); ++o)
      sweep_.groups[options_[o].group].push_back({options_[o].kind, options_[o].weight, o});
  }

  void add_linked() {
    const CellGraph& graph = problem_->graph;
    std::vector<std::size_t> groups;
    for (std::size_t g = 0; g < graph.groups.size(); ++g) {
      append(numbers_, graph.groups[g].linked);
      groups.resize(numbers_.size(), g);
      possible_ = possible_ && (graph.groups[g].linked.empty() || !sweep_.groups[g].empty());
    }
    const std::vector<std::size_t> edges =
        edges_by_default(*graph.links, by_sort_, numbers_.size());
    const auto usual =
        static_cast<std::size_t>(std::min_element(edges.begin(), edges.end()) - edges.begin());
    order_elements(sweep_, *graph.links, by_sort_, usual, numbers_, groups, 1e-5,
                   problem_->pool->deadline());
  }

  /// Finds which counts can be merged. stand_ins_[t][o] is the first option that the scheduled
  /// options from index t on cannot tell from o. The last entry of `stand_ins_` serves the sweep.
  /// Also finds the step at which each tracked sum is complete.
  void find_stand_ins() {
    std::vector<std::size_t> classes;
    classes.reserve(options_.size());
    for (const Option& option : options_) classes.push_back(option.axis);
    const auto tell_apart = [&](const Matrix<WeightId>& pairs, std::size_t kind) {
      std::vector<std::size_t> seen;
      seen.reserve(options_.size());
      for (const Option& option : options_) seen.push_back(pairs(option.kind, kind));
      classes = refined(std::move(classes), seen);
    };
    stand_ins_.resize(schedule_.size() + 2);
    completed_at_.assign(tracked_.size(), sweep_.elements.size());
    for (std::size_t index = schedule_.size() + 1; index-- > 0;) {
      if (index < schedule_.size()) tell_apart(by_sort_[0], options_[schedule_[index]].kind);
      stand_ins_[index] = class_representatives(classes);
      for (std::size_t h = 0; h < tracked_.size() && index < schedule_.size(); ++h) {
        if (options_[schedule_[index]].powers[h] != 0)
          completed_at_[h] = std::max(completed_at_[h], sweep_.elements.size() + index);
      }
    }
    if (sweep_.elements.empty()) return;
    for (const Option& option : options_) tell_apart(sweep_.matrices[0], option.kind);
    stand_ins_.back() = class_representatives(classes);
    sweep_.axes = distinct(classes).size();
  }

  /// Multiplies by the weights of the pairs between k elements of option o and the elements in
  /// `counts`.
  void times_counted_pairs(const Matrix<WeightId>& pairs, State counts, std::size_t o,
                           std::size_t k, Terms& terms) const {
    for (std::size_t e = 0; e < counts.size(); e += 2)
      terms.times(pairs(options_[counts[e]].kind, options_[o].kind), counts[e + 1] * k, 0);
  }

  /// Writes the next state up to its frontier, after k elements have taken option o. A tracked sum
  /// is tested once it is complete, and then set to 0 so that states merge. Returns false if such a
  /// test fails.
  bool begin_next(State state, std::size_t left, std::size_t o, std::size_t k) {
    next_.clear();
    for (const std::size_t word : {std::size_t{0}, std::size_t{state[1]} + 1, left})
      next_.push_back(narrow(word));
    for (std::size_t h = 0; h < tracked_.size(); ++h) {
      const std::int64_t sum =
          static_cast<std::int32_t>(state[3 + h]) + options_[o].powers[h] * saturated(k);
      if (state[1] == completed_at_[h] && !tracked_[h].accepted.contains(sum)) return false;
      next_.push_back(state[1] >= completed_at_[h] ? 0 : static_cast<std::uint32_t>(sum));
    }
    return true;
  }

  /// Completes the next state with `counts` and `gathered_`, merged by their stand-ins, and adds
  /// its term with the note (o, k).
  void add_next(State counts, std::size_t stage, std::size_t o, std::size_t k, Terms& terms) {
    for (std::size_t e = 0; e < counts.size(); e += 2)
      gathered_.push_back({counts[e], counts[e + 1]});
    for (AxisCount& entry : gathered_) entry.axis = stand_ins_[stage][entry.axis];
    append_gathered(next_);
    terms.add(next_, {}, std::array{narrow(o), narrow(k)});
  }

  /// Appends `gathered_` as (axis, count) by ascending axis, with equal axes summed and zeros left
  /// out.
  void append_gathered(Words& words) {
    std::sort(gathered_.begin(), gathered_.end(),
              [](AxisCount a, AxisCount b) { return a.axis < b.axis; });
    const std::size_t first = words.size();
    for (const auto [axis, count] : gathered_) {
      if (count > 0 && (words.size() == first || words[words.size() - 2] != axis)) {
        words.push_back(narrow(axis));
        words.push_back(0);
      }
      if (count > 0) words.back() += narrow(count);
    }
  }

  /// The terms of V(o, l, m), for the option o at this index of the schedule.
  void add_option_terms(State state, State counts, std::size_t index, Terms& terms) {
    const std::size_t o = schedule_[index];
    const auto shares_group = [&](std::size_t t) {
      return t < schedule_.size() && options_[schedule_[t]].group == options_[o].group;
    };
    const std::size_t left = shares_group(index - 1) ? state[2] : unlinked(options_[o].group);
    for (std::size_t k = shares_group(index + 1) ? 0 : left; k <= left; ++k) {
      const std::size_t mark = terms.times(options_[o].weight, k, left);
      terms.times(by_sort_[0](options_[o].kind, options_[o].kind), pairs_among(k), 0);
      times_counted_pairs(by_sort_[0], counts, o, k, terms);
      if (begin_next(state, left - k, o, k)) {
        next_.push_back(0);
        gathered_.assign(1, {o, k});
        add_next(counts, index + 1, o, k, terms);
      }
      terms.back_to(mark);
    }
  }

  /// The terms in which the next element with binary evidence takes each of its options.
  void add_element(State state, State frontier, State counts, Terms& terms) {
    const std::size_t position = state[1];
    const EvidenceSweep::Element& element = sweep_.elements[position];
    for (const auto [kind, weight, o] : sweep_.groups[element.group]) {
      if (!begin_next(state, 0, o, 1)) continue;
      const std::size_t mark = terms.times(weight, 1, 0);
      times_counted_pairs(sweep_.matrices[0], counts, o, 1, terms);
      const std::size_t size_at = next_.size();
      next_.push_back(0);
      gathered_.clear();
      const auto keep = [&](std::uint32_t earlier, std::uint32_t option) {
        if (sweep_.elements[earlier].last == position) {
          gathered_.push_back({option, 1});
          return;
        }
        ++next_[size_at];
        next_.push_back(earlier);
        next_.push_back(option);
      };
      for (std::size_t f = 0; f < frontier.size(); f += 2) {
        std::size_t matrix = 0;
        for (const EvidenceSweep::Edge& edge : element.edges)
          matrix = edge.earlier == frontier[f] ? edge.matrix : matrix;
        terms.times(sweep_.matrices[matrix](options_[frontier[f + 1]].kind, kind), 1, 0);
        keep(frontier[f], frontier[f + 1]);
      }
      keep(narrow(position), narrow(o));
      add_next(counts, schedule_.size() + 1, o, 1, terms);
      terms.back_to(mark);
    }
  }

  /// The term after the last option, which leads to the PairRecursion if there is one.
  void finish(State state, State counts, Terms& terms) {
    for (std::size_t h = 0; h < tracked_.size(); ++h) {
      if (state[1] == completed_at_[h] &&
          !tracked_[h].accepted.contains(static_cast<std::int32_t>(state[3 + h])))
        return;
    }
    if (pair_recursion_ == nullptr) return terms.add({}, {}, {});
    gathered_.clear();
    for (std::size_t e = 0; e < counts.size(); e += 2)
      gathered_.push_back({options_[counts[e]].axis, counts[e + 1]});
    next_.clear();
    append_gathered(next_);
    terms.add(pair_recursion_->start(next_), {}, {});
  }

  const SamplingProblem* problem_;
  PairRecursion* pair_recursion_;
  std::vector<TrackedConstraint> tracked_;
  std::vector<Matrix<WeightId>> by_sort_;  // The pair weights r, for each sort of link.
  std::vector<Option> options_;
  std::size_t axes_ = 1;
  bool possible_ = true;               // Every element has an option.
  EvidenceSweep sweep_;                // A choice's axis is the number of its option.
  Vertices numbers_;                   // The numbers of the elements with binary evidence.
  std::vector<std::size_t> schedule_;  // The options in the order of the recurrence.
  std::vector<std::vector<std::size_t>> stand_ins_;
  std::vector<std::size_t> completed_at_;  // The step that completes each tracked sum.
  Words next_;
  std::vector<AxisCount> gathered_;
};

}  // namespace liftcount::detail

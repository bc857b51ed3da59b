// The first part of every recursion: how many elements of each group take each species.
//
// Like the joins, it takes one cell at a time, and merges the counts that all later cells see
// alike. Elements with binary evidence come first, one by one, as in their sweep. If a structure
// follows, that weighs the pairs; otherwise they are weighed here.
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

/// A constraint that only cells and factors bear on, so that a state can hold its left side.
struct HeldConstraint {
  Variable marker;
  IntegerSet accepted;
};

class CellChoice {
 public:
  CellChoice(const Subject& subject, Structure* structure, std::vector<HeldConstraint> held)
      : subject_(&subject), structure_(structure), held_(std::move(held)) {
    const CellGraph& graph = subject.graph;
    for (std::size_t sort = 0; sort < (graph.links ? graph.links->counts.size() : 1); ++sort) {
      by_sort_.push_back(
          structure != nullptr
              ? Matrix<WeightId>(graph.pairs.size(), WeightPool::one)
              : with_power(symbol::link, sort, subject.pairs(Arcs::any), *subject.pool));
    }
    add_options();
    if (graph.links) add_linked();
    for (std::size_t g = 0; g < graph.groups.size(); ++g) {
      if (unlinked(g) == 0) continue;
      possible_ = possible_ && !sweep_.groups[g].empty();
      for (const EvidenceSweep::Choice& choice : sweep_.groups[g]) turns_.push_back(choice.axis);
    }
    find_stand_ins();
  }

  /// The sweep's states and terms, about; 0 without links.
  [[nodiscard]] double sweep_terms() const {
    return sweep_.elements.empty() || !possible_ ? 0 : sweep_.cost().work / Cost::product;
  }

  /// A state is 0, the step, the elements that its group has left, the held sums, the size of the
  /// frontier, each of its places with its option, and each option that stands in for some with
  /// their number.
  [[nodiscard]] Words start() const {
    Words state{0, 0, 0};
    for (const HeldConstraint& constraint : held_) {
      std::int64_t sum = 0;
      for (const auto& [weight, times] : subject_->graph.factors)
        sum += (*subject_->pool)[weight].terms()[0].monomial.exponent(constraint.marker) *
               saturated(times);
      state.push_back(static_cast<std::uint32_t>(sum));
    }
    state.push_back(0);
    return state;
  }

  void expand(State state, Terms& terms) {
    if (state[0] != 0) return structure_->expand(state, terms);
    if (!possible_) return;
    const std::size_t step = state[1];
    const State rest = state.subspan(3 + held_.size());
    const State frontier = rest.subspan(1, 2 * std::size_t{rest[0]});
    const State counts = rest.subspan(1 + frontier.size());
    if (step < sweep_.elements.size()) return add_element(state, frontier, counts, terms);
    if (step == sweep_.elements.size() + turns_.size()) return finish(state, counts, terms);
    const std::size_t turn = step - sweep_.elements.size();
    const std::size_t o = turns_[turn];
    const auto shares_group = [&](std::size_t t) {
      return t < turns_.size() && options_[turns_[t]].group == options_[o].group;
    };
    const std::size_t left = shares_group(turn - 1) ? state[2] : unlinked(options_[o].group);
    for (std::size_t k = shares_group(turn + 1) ? 0 : left; k <= left; ++k) {
      const std::size_t mark = terms.times(options_[o].weight, k, left);
      terms.times(by_sort_[0](options_[o].kind, options_[o].kind), pairs_among(k), 0);
      meet_counted(by_sort_[0], counts, o, k, terms);
      if (begin_next(state, left - k, o, k)) {
        next_.push_back(0);
        gathered_.assign(1, {o, k});
        add_next(counts, turn + 1, o, k, terms);
      }
      terms.back_to(mark);
    }
  }

  /// `groups` has the elements of each group without links, and `linked` the others by their
  /// numbers.
  bool walk(Recursion& recursion, std::vector<Vertices> groups, const Vertices& linked,
            Skeleton& skeleton, Dice& dice) {
    std::vector<Vertices> by_axis(axes_);
    std::uint32_t id = recursion.number(start());
    for (std::size_t step = 0; step < sweep_.elements.size() + turns_.size(); ++step) {
      const auto [states, note] = recursion.choose(id, dice);
      id = states[0];
      const Option& option = options_[note[0]];
      if (note[1] == 0) continue;
      const WeightedChoice of_species(option.species_weights, recursion.values());
      for (std::size_t k = 0; k < note[1]; ++k) {
        const std::uint32_t element = step < sweep_.elements.size()
                                          ? linked[numbers_[sweep_.elements[step].number]]
                                          : dice.take(groups[option.group]);
        by_axis[option.axis].push_back(element);
        if (!picks()) skeleton.species[element] = option.species[of_species.draw(dice)];
      }
    }
    return structure_ == nullptr ||
           structure_->walk(recursion, recursion.choose(id, dice).states[0], std::move(by_axis),
                            skeleton, dice);
  }

 private:
  /// The species of a group that nothing here tells apart.
  struct Option {
    std::size_t group;
    std::size_t kind;
    std::uint32_t axis;
    std::vector<std::int64_t> powers;  // Of the held markers.
    WeightId weight = WeightPool::zero;
    std::vector<std::size_t> species = {};
    std::vector<WeightId> species_weights = {};
  };

  [[nodiscard]] bool picks() const { return structure_ != nullptr && structure_->picks_species(); }
  [[nodiscard]] std::size_t unlinked(std::size_t g) const {
    const Group& group = subject_->graph.groups[g];
    return group.size - (subject_->graph.links ? group.linked.size() : 0);
  }

  void add_options() {
    const std::vector<std::size_t> alike = alike_kinds(by_sort_[0].size(), by_sort_);
    Numbering<std::vector<std::int64_t>> numbers;
    for (std::size_t s = 0; s < subject_->species.size(); ++s) {
      const Species& species = subject_->species[s];
      std::vector<std::int64_t> powers;
      for (const HeldConstraint& constraint : held_)
        powers.push_back(species.marks.exponent(constraint.marker));
      for (const std::uint32_t axis : structure_ != nullptr ? structure_->axes_of(s) : Words{0}) {
        std::vector<std::int64_t> key = powers;
        for (const std::size_t word : {species.group, alike[species.kind], std::size_t{axis}})
          key.push_back(saturated(word));
        if (numbers(key) == options_.size())
          options_.push_back({species.group, species.kind, axis, powers});
        Option& option = options_[numbers(key)];
        option.weight =
            picks() ? WeightPool::one : subject_->pool->add(option.weight, species.weight);
        option.species.push_back(s);
        option.species_weights.push_back(species.weight);
        axes_ = std::max<std::size_t>(axes_, axis + 1);
      }
    }
    sweep_.groups.resize(subject_->graph.groups.size());
    for (std::size_t o = 0; o < options_.size(); ++o)
      sweep_.groups[options_[o].group].push_back({options_[o].kind, options_[o].weight, o});
  }

  void add_linked() {
    const CellGraph& graph = subject_->graph;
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
                   subject_->pool->deadline());
  }

  /// Before each turn, for each option, the first that this turn and all later ones see alike. The
  /// linked elements have those after the last.
  void find_stand_ins() {
    std::vector<std::size_t> classes;
    for (const Option& option : options_) classes.push_back(option.axis);
    const auto tell_apart = [&](const Matrix<WeightId>& pairs, std::size_t kind) {
      std::vector<std::size_t> seen;
      for (const Option& option : options_) seen.push_back(pairs(option.kind, kind));
      classes = refined(std::move(classes), seen);
    };
    stand_ins_.resize(turns_.size() + 2);
    last_bearing_.assign(held_.size(), sweep_.elements.size());
    for (std::size_t turn = turns_.size() + 1; turn-- > 0;) {
      if (turn < turns_.size()) tell_apart(by_sort_[0], options_[turns_[turn]].kind);
      stand_ins_[turn] = stand_ins(classes);
      for (std::size_t h = 0; h < held_.size() && turn < turns_.size(); ++h) {
        if (options_[turns_[turn]].powers[h] != 0)
          last_bearing_[h] = std::max(last_bearing_[h], sweep_.elements.size() + turn);
      }
    }
    if (sweep_.elements.empty()) return;
    for (const Option& option : options_) tell_apart(sweep_.matrices[0], option.kind);
    stand_ins_.back() = stand_ins(classes);
    sweep_.axes = distinct(classes).size();
  }

  void meet_counted(const Matrix<WeightId>& pairs, State counts, std::size_t o, std::size_t k,
                    Terms& terms) const {
    for (std::size_t e = 0; e < counts.size(); e += 2)
      terms.times(pairs(options_[counts[e]].kind, options_[o].kind), counts[e + 1] * k, 0);
  }

  /// Writes the next state up to its frontier. A sum is tested and forgotten once it is complete.
  bool begin_next(State state, std::size_t left, std::size_t o, std::size_t k) {
    next_.clear();
    for (const std::size_t word : {std::size_t{0}, std::size_t{state[1]} + 1, left})
      next_.push_back(narrow(word));
    for (std::size_t h = 0; h < held_.size(); ++h) {
      const std::int64_t sum =
          static_cast<std::int32_t>(state[3 + h]) + options_[o].powers[h] * saturated(k);
      if (state[1] == last_bearing_[h] && !held_[h].accepted.contains(sum)) return false;
      next_.push_back(state[1] >= last_bearing_[h] ? 0 : static_cast<std::uint32_t>(sum));
    }
    return true;
  }

  /// Ends the next state with the counts and what has been gathered, and adds its term.
  void add_next(State counts, std::size_t stage, std::size_t o, std::size_t k, Terms& terms) {
    for (std::size_t e = 0; e < counts.size(); e += 2)
      gathered_.push_back({counts[e], counts[e + 1]});
    for (AxisCount& entry : gathered_) entry.axis = stand_ins_[stage][entry.axis];
    append_gathered(next_);
    terms.add(next_, {}, std::array{narrow(o), narrow(k)});
  }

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

  void add_element(State state, State frontier, State counts, Terms& terms) {
    const std::size_t place = state[1];
    const EvidenceSweep::Element& element = sweep_.elements[place];
    for (const auto [kind, weight, o] : sweep_.groups[element.group]) {
      if (!begin_next(state, 0, o, 1)) continue;
      const std::size_t mark = terms.times(weight, 1, 0);
      meet_counted(sweep_.matrices[0], counts, o, 1, terms);
      const std::size_t size_at = next_.size();
      next_.push_back(0);
      gathered_.clear();
      const auto keep = [&](std::uint32_t earlier, std::uint32_t option) {
        if (sweep_.elements[earlier].last == place) return gathered_.push_back({option, 1});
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
      keep(narrow(place), narrow(o));
      add_next(counts, turns_.size() + 1, o, 1, terms);
      terms.back_to(mark);
    }
  }

  void finish(State state, State counts, Terms& terms) {
    for (std::size_t h = 0; h < held_.size(); ++h) {
      if (state[1] == last_bearing_[h] &&
          !held_[h].accepted.contains(static_cast<std::int32_t>(state[3 + h])))
        return;
    }
    if (structure_ == nullptr) return terms.add({}, {}, {});
    gathered_.clear();
    for (std::size_t e = 0; e < counts.size(); e += 2)
      gathered_.push_back({options_[counts[e]].axis, counts[e + 1]});
    next_.clear();
    append_gathered(next_);
    terms.add(structure_->start(next_), {}, {});
  }

  const Subject* subject_;
  Structure* structure_;
  std::vector<HeldConstraint> held_;
  std::vector<Matrix<WeightId>> by_sort_;
  std::vector<Option> options_;
  std::size_t axes_ = 1;
  bool possible_ = true;            // Every element has an option.
  EvidenceSweep sweep_;             // A choice's axis is the number of its option.
  Vertices numbers_;                // Of the linked elements.
  std::vector<std::size_t> turns_;  // The options that the other elements take, group by group.
  std::vector<std::vector<std::size_t>> stand_ins_;
  std::vector<std::size_t> last_bearing_;  // The step at which each held sum is complete.
  Words next_;
  std::vector<AxisCount> gathered_;
};

}  // namespace liftcount::detail

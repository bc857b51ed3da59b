// Counts the models of a sentence with counting quantifiers, such as regular graphs, by a DP over
// the witnesses that the elements still lack. From a cell graph, its counters and its pair weights,
// WitnessDpPlanner records the DP as a circuit. The circuit's outputs are the series of the models,
// or its total for each domain size.
//
// A state s gives the number of elements in each class, which is a kind with its tests and its
// tally so far (see witness_classes.hpp). Its value V(s) is the weight of all ways to settle the
// pairs among those elements so that each passes its tests. One element leaves at a time, and
// settles its pairs with all elements that stay. So V(0) = 1, and
//
//     V(s) = sum over k of V(s') * product over b of (m_b! * product over o of r_bo^k_bo / k_bo!).
//
// Here m_b elements of class b stay, and k_bo of their pairs with the leaving element have the
// outcome o, of weight r_bo. The sum is over the k with which the leaving element passes its tests,
// and s' counts the stayers by their new classes. Each pair is settled exactly once, when the first
// of its elements leaves. If c_a elements start in class a, which weighs w_a, the series has the
// term V(c) * product over a of w_a^c_a / c_a!.
//
// The states are found from the largest down and the circuit runs from the smallest up, so one run
// serves every domain size.
//
// If a pair's two directions are independent, each element is split into a row and a column, which
// leave separately (see pair_factors.hpp). For d witnesses in each direction, that makes 2 (d + 1)
// classes in place of (d + 1)^2.
//
// Cost: O(n^q) states for n elements and q classes. The number of terms for each state is
// polynomial in n. It does not grow with n if the tests bound the number of witnesses, and at most
// one outcome of each pair gives the leaving element no witness, as for regular graphs.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/axis_pairs.hpp>
#include <liftcount/engine/witnesses/pair_factors.hpp>
#include <liftcount/engine/witnesses/witness_classes.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// Records the DP as a circuit.
class WitnessDpPlanner {
 public:
  /// The circuit's outputs are the series on the axes of the layout `target`. If that is null, they
  /// are the totals for each domain size. With directions, the graph must come from
  /// `with_diagonal_divided`.
  WitnessDpPlanner(const CellGraph& graph, WeightPool& pool, const Matrix<WeightId>& pairs,
                   const Directions* directions, const std::vector<IntegerSet>& counters,
                   const Layout* target, double word_budget)
      : graph_(&graph),
        target_(target),
        pivots_(directions != nullptr ? &directions->factors.pivots : nullptr),
        pairs_(directions != nullptr ? rows_and_columns(pairs.size(), *directions) : pairs),
        classes_(graph, pool, counters, alike_kinds(pairs_.size(), {pairs_})),
        builder_(output_count(graph.sizes, target, word_budget), word_budget, pool.deadline()) {
    for (const WitnessClasses::Start& start : classes_.starts()) {
      pieces_.push_back(pieces_of(start, directions, pairs.size()));
    }
    set_leaving_order(pairs.size());
    next_.resize(order_.size());
    outcomes_.resize(order_.size() * order_.size());
    layers_.resize(2 * graph.sizes.last + 1, StateTable(order_.size()));
  }

  /// Records the circuit. Throws OverBudget.
  Circuit plan() && {
    add_starts();
    for (std::size_t size = layers_.size(); size-- > 1;) {
      const StateTable layer = std::exchange(layers_[size], StateTable(0));
      for (std::size_t i = 0; i < layer.size(); ++i) expand(layer.state(i), layer.slot(i));
    }
    Circuit& circuit = builder_.circuit();
    std::reverse(circuit.steps.begin(), circuit.steps.end());
    std::reverse(circuit.terms.begin(), circuit.terms.end());
    return std::move(circuit);
  }

  // The next three functions make this class a MeetingVisitor. They collect the terms of V(s) in
  // `sum_`, nested as in Horner's rule: `leave` multiplies all terms since `enter` by their common
  // factor.

  std::size_t enter(std::uint32_t c, WeightId /*weight*/, std::uint32_t count,
                    std::uint32_t /*among*/) {
    put(c, count);
    return sum_.size();
  }

  void leave(std::uint32_t c, WeightId weight, std::uint32_t count, std::uint32_t among,
             std::size_t before) {
    take_back(c, count);
    if (sum_.size() == before) return;
    if (const std::uint32_t by = builder_.factor(weight, count, among); by != Circuit::unit) {
      sum_[before] = builder_.times(std::span(sum_).subspan(before), by);
      sum_.resize(before + 1);
    }
  }

  void finish(std::uint32_t leaving) {
    builder_.spend(1);
    if (classes_.is_satisfied(leaving)) sum_.push_back({slot_of_next(), Circuit::unit});
  }

 private:
  using PairOutcome = WitnessClasses::PairOutcome;
  /// In `rows_and_columns`, kind k of a side has the number side * kinds + k.
  static constexpr std::size_t row_side = 1;
  static constexpr std::size_t column_side = 2;
  /// The place of a class that the states do not count.
  static constexpr std::uint32_t forgotten = ~std::uint32_t{0};

  /// The classes that an element puts into a state when it starts: the class of the whole element,
  /// or with directions the classes of its row and its column.
  std::vector<std::uint32_t> pieces_of(const WitnessClasses::Start& start,
                                       const Directions* directions, std::size_t kinds) {
    if (directions == nullptr) return {start.in};
    std::vector<std::uint32_t> pieces;
    for (std::size_t side = row_side; side <= column_side; ++side) {
      const Monomial tests = directions->tests_of(side == row_side, classes_.tests(start.in));
      pieces.push_back(
          classes_.find(side * kinds + start.kind, tests, classes_.witnesses(start.in)));
    }
    return pieces;
  }

  /// Whether elements of this class have no more effect on the count, and can be forgotten.
  bool is_inert(std::uint32_t c) {
    std::vector<PairOutcome> outcomes;
    for (std::uint32_t other = 0; other < classes_.size(); ++other) {
      classes_.find_outcomes(pairs_, c, other, outcomes);
      if (outcomes.size() != 1 || outcomes[0].gain != 0 || outcomes[0].becomes != other ||
          outcomes[0].weight != WeightPool::one) {
        return false;
      }
    }
    return classes_.is_satisfied(c);
  }

  /// Chooses the classes that states count, and the order in which their elements leave. Elements
  /// that lack the fewest witnesses leave first, which keeps the states few. With rows and columns,
  /// the side with more classes leaves before the other side, so its elements never change class.
  void set_leaving_order(std::size_t kinds) {
    std::array<std::size_t, 3> on_side{};
    // For each kind and set of tests, whether some element starts with them. The index is their
    // class with the tally 0.
    std::vector<bool> occurs(classes_.size(), false);
    const auto first_of = [&](std::uint32_t c) {
      return classes_.find(classes_.kind(c), classes_.tests(c), {});
    };
    for (const std::vector<std::uint32_t>& pieces : pieces_) {
      for (const std::uint32_t c : pieces) occurs[first_of(c)] = true;
    }
    for (std::uint32_t c = 0; c < classes_.size(); ++c) {
      if (!occurs[first_of(c)] || is_inert(c)) continue;
      order_.push_back(c);
      ++on_side.at(classes_.kind(c) / kinds);
    }
    const std::size_t staying_side =
        on_side[row_side] < on_side[column_side] ? row_side : column_side;
    const auto key = [&](std::uint32_t c) {
      const std::vector<std::size_t> lacks = classes_.lacks(c);
      std::vector<std::size_t> words{classes_.kind(c) / kinds == staying_side ? 1U : 0U,
                                     std::accumulate(lacks.begin(), lacks.end(), std::size_t{0})};
      append(words, lacks);
      words.push_back(classes_.kind(c));
      return words;
    };
    std::sort(order_.begin(), order_.end(), [&](std::uint32_t a, std::uint32_t b) {
      return std::pair(key(a), a) < std::pair(key(b), b);
    });
    places_.resize(classes_.size(), forgotten);
    for (std::size_t place = 0; place < order_.size(); ++place)
      places_[order_[place]] = narrow(place);
  }

  /// Runs `emit_steps` and reverses the steps that it emits. The whole circuit is reversed at the
  /// end, which puts these steps back in their order.
  template <std::invocable Emit>
  void in_reverse(const Emit& emit_steps) {
    Circuit& circuit = builder_.circuit();
    const auto steps = circuit.steps.size();
    const auto terms = circuit.terms.size();
    builder_.forget_temporaries();
    emit_steps();
    std::reverse(iterator_at(circuit.steps, steps), circuit.steps.end());
    std::reverse(iterator_at(circuit.terms, terms), circuit.terms.end());
  }

  /// Adds `count` elements of class c to the state `next_`.
  void put(std::uint32_t c, std::uint32_t count) {
    if (places_[c] == forgotten) return;
    next_[places_[c]] += count;
    next_size_ += count;
  }

  /// Undoes `put`, by arithmetic modulo 2^32.
  void take_back(std::uint32_t c, std::uint32_t count) { put(c, 0 - count); }

  std::uint32_t slot_of_next() {
    return next_size_ == 0 ? Circuit::unit : layers_[next_size_].find(next_, builder_).first;
  }

  /// Records the outputs. Each is a sum over the configurations c of starts of V(c) w^c / c!.
  void add_starts() {
    const std::vector<WitnessClasses::Start>& starts = classes_.starts();
    std::vector<Shape::Group> groups;
    std::vector<std::size_t> axes;
    for (std::size_t g = 0, s = 0; g < graph_->groups.size(); ++g) {
      const std::size_t before = s;
      for (; s < starts.size() && starts[s].group == g; ++s) {
        axes.push_back(target_ != nullptr ? target_->axis_of(g, starts[s].kind) : 0);
      }
      const bool exact =
          target_ == nullptr && (g + 1 < graph_->groups.size() || graph_->sizes.count() == 1);
      if (s > before) groups.push_back({s - before, {graph_->groups[g].size, exact}});
      if (s == before && exact && graph_->groups[g].size > 0) return;
    }
    const Shape shape(std::move(groups));
    builder_.expect(shape.estimated_size());
    builder_.spend(shape.size());
    std::vector<AxisCount> scratch;
    shape.walk(shape.rooms(), [&](std::size_t /*index*/, Configuration c) {
      if (target_ == nullptr && total(c) < graph_->sizes.first) return;
      const std::size_t output = target_ != nullptr
                                     ? target_->shape().index_of_image(scratch, c, axes)
                                     : total(c) - graph_->sizes.first;
      in_reverse([&] { add_start(narrow(1 + output), c); });
    });
  }

  /// Appends the powers of the pivots for all pairs of a configuration of starts. Returns false if
  /// one of those powers is 0.
  bool append_pivot_powers(Configuration c, std::vector<std::uint32_t>& factors) {
    const std::vector<WitnessClasses::Start>& starts = classes_.starts();
    bool vanishes = false;
    for_each_axis_pair(c, [&](std::size_t i, std::size_t j, std::uint64_t pairs) {
      const WeightId pivot = (*pivots_)(starts[i].kind, starts[j].kind);
      vanishes = vanishes || (pivot == WeightPool::zero && pairs > 0);
      if (!vanishes) factors.push_back(builder_.high_power(pivot, pairs));
    });
    return !vanishes;
  }

  /// Adds the term of one configuration of starts to an output. With directions, the pair weights
  /// of the DP lack their pivots, so the term has those as further factors.
  void add_start(std::uint32_t output, Configuration c) {
    std::vector<std::uint32_t> factors;
    if (pivots_ != nullptr && !append_pivot_powers(c, factors)) return;
    for (const auto [s, count] : c) {
      const WeightId weight = classes_.starts()[s].weight;
      factors.push_back(builder_.factor(weight, narrow(count), Circuit::Factor::alone));
      for (const std::uint32_t piece : pieces_[s]) put(piece, narrow(count));
    }
    StepTerm term{slot_of_next(), Circuit::unit};
    next_.assign(next_.size(), 0);
    next_size_ = 0;
    for (const std::uint32_t factor : factors) term = builder_.times({&term, 1}, factor);
    builder_.add_to(output, term);
  }

  /// Records V(state), for which an element of the first class that is not empty leaves.
  void expand(StateTable::State state, std::uint32_t slot) {
    std::size_t first = 0;
    while (state[first] == 0) ++first;
    const std::uint32_t leaving = order_[first];
    stayers_.clear();
    for (std::size_t place = first; place < state.size(); ++place) {
      const std::uint32_t count = state[place] - (place == first ? 1 : 0);
      if (count == 0) continue;
      std::optional<std::vector<PairOutcome>>& outcomes = outcomes_[first * order_.size() + place];
      if (!outcomes) classes_.find_outcomes(pairs_, leaving, order_[place], outcomes.emplace());
      stayers_.push_back({&*outcomes, count});
    }
    in_reverse([&] {
      Meeting<WitnessDpPlanner>{&classes_, stayers_, this}.settle(leaving);
      builder_.emit(slot, sum_);
    });
    sum_.clear();
    builder_.release(slot);
  }

  const CellGraph* graph_;
  const Layout* target_;
  const Matrix<WeightId>* pivots_;
  Matrix<WeightId> pairs_;
  WitnessClasses classes_;
  CircuitBuilder builder_;
  std::vector<std::uint32_t> order_;   // The classes that states count, in leaving order.
  std::vector<std::uint32_t> places_;  // For each class, its place in `order_`, or `forgotten`.
  std::vector<std::vector<std::uint32_t>> pieces_;  // For each start; see `pieces_of`.
  /// By the places of the leaving and the staying class. Each entry is found when first needed.
  std::vector<std::optional<std::vector<PairOutcome>>> outcomes_;
  std::vector<StateTable> layers_;  // The states, by their number of elements.

  // The step that is being recorded.
  std::vector<std::uint32_t> next_;  // The state s' of the recurrence.
  std::uint32_t next_size_ = 0;      // The number of elements in `next_`.
  std::vector<Stayers> stayers_;
  std::vector<StepTerm> sum_;
};

}  // namespace liftcount::detail

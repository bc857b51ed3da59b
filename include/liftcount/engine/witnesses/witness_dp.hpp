// Counting quantifiers by a DP over missing witnesses.
//
// A state counts the elements by class, and its value is the weight of all ways to settle their
// pairs. One element leaves at a time and settles its pairs with all who stay. The states are found
// from the largest down and the circuit runs from the smallest up, so one run serves every size.
//
// If a pair's two directions are independent, each element is split into a row and a column, which
// leave one by one. For k witnesses each way, that makes 2 (k + 1) classes in place of (k + 1)^2.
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

#include <liftcount/engine/witnesses/pair_factors.hpp>
#include <liftcount/engine/witnesses/witness_classes.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

class DegreePlanner {
 public:
  /// With a target, the circuit's outputs are the series on its axes; without, the totals. With
  /// directions, the graph's diagonal must have been divided.
  DegreePlanner(const CellGraph& graph, WeightPool& pool, const Matrix<WeightId>& pairs,
                const Directions* directions, const std::vector<IntegerSet>& counters,
                const Layout* target, double most_words)
      : graph_(&graph),
        target_(target),
        pivots_(directions != nullptr ? &directions->factors.pivots : nullptr),
        pairs_(directions != nullptr ? rows_and_columns(pairs.size(), *directions) : pairs),
        classes_(graph, pool, counters, alike_kinds(pairs_.size(), {pairs_})),
        builder_(output_count(graph.sizes, target, most_words), most_words, pool.deadline()) {
    for (const WitnessClasses::Start& start : classes_.starts()) {
      std::vector<std::uint32_t>& pieces = pieces_.emplace_back();
      if (directions == nullptr) pieces.push_back(start.in);
      for (std::size_t side = 1; side <= 2 && directions != nullptr; ++side) {
        pieces.push_back(classes_.find(side * pairs.size() + start.kind,
                                       directions->tests_of(side == 1, classes_.tests(start.in)),
                                       classes_.witnesses(start.in)));
      }
    }
    set_leaving_order(pairs.size());
    next_.resize(order_.size());
    ways_.resize(order_.size() * order_.size());
    layers_.resize(2 * graph.sizes.last + 1, StateTable(order_.size()));
  }

  /// Throws OverBudget.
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

  // As a MeetingVisitor, this adds to `sum_` the terms of a state, nested as in Horner's rule.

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
  static constexpr std::uint32_t forgotten = ~std::uint32_t{0};

  /// Whether elements of this class have no more effect on the count, and can be forgotten.
  bool is_inert(std::uint32_t c) {
    std::vector<PairOutcome> ways;
    for (std::uint32_t other = 0; other < classes_.size(); ++other) {
      classes_.find_outcomes(pairs_, c, other, ways);
      if (ways.size() != 1 || ways[0].gain != 0 || ways[0].becomes != other ||
          ways[0].weight != WeightPool::one) {
        return false;
      }
    }
    return classes_.is_satisfied(c);
  }

  /// Those that lack fewest leave first, which keeps the states few. Of rows and columns, the side
  /// with more classes leaves before the other, and so is never changed.
  void set_leaving_order(std::size_t kinds) {
    std::array<std::size_t, 3> on_side{};
    std::vector<bool> starts(classes_.size(), false);  // By the first class of each kind and tests.
    const auto first_of = [&](std::uint32_t c) {
      return classes_.find(classes_.kind(c), classes_.tests(c), {});
    };
    for (const std::vector<std::uint32_t>& pieces : pieces_) {
      for (const std::uint32_t c : pieces) starts[first_of(c)] = true;
    }
    for (std::uint32_t c = 0; c < classes_.size(); ++c) {
      if (!starts[first_of(c)] || is_inert(c)) continue;
      order_.push_back(c);
      ++on_side.at(classes_.kind(c) / kinds);
    }
    const std::size_t stays = on_side[1] < on_side[2] ? 1 : 2;
    const auto key = [&](std::uint32_t c) {
      const std::vector<std::size_t> lacks = classes_.lacks(c);
      std::vector<std::size_t> words{classes_.kind(c) / kinds == stays ? 1U : 0U,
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

  /// Runs `emit_steps`, and turns what it emits round, since the whole circuit will be reversed.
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

  void put(std::uint32_t c, std::uint32_t count) {
    if (places_[c] == forgotten) return;
    next_[places_[c]] += count;
    next_size_ += count;
  }

  void take_back(std::uint32_t c, std::uint32_t count) { put(c, 0 - count); }

  std::uint32_t slot_of_next() {
    return next_size_ == 0 ? Circuit::unit : layers_[next_size_].find(next_, builder_).first;
  }

  /// Each output is the sum, over ways to start its elements in classes, of w^c / c! times a state.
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

  void add_start(std::uint32_t output, Configuration c) {
    const std::vector<WitnessClasses::Start>& starts = classes_.starts();
    std::vector<std::uint32_t> factors;
    for (std::size_t e = 0; e < c.size(); ++e) {
      const auto [s, count] = c[e];
      factors.push_back(builder_.factor(starts[s].weight, narrow(count), Circuit::Factor::alone));
      for (std::size_t d = 0; d <= e && pivots_ != nullptr; ++d) {
        const WeightId pivot = (*pivots_)(starts[c[d].axis].kind, starts[s].kind);
        const std::uint64_t pairs = d == e ? pairs_among(count) : c[d].count * count;
        if (pivot == WeightPool::zero && pairs > 0) return;
        factors.push_back(builder_.high_power(pivot, pairs));
      }
    }
    for (const auto [s, count] : c) {
      for (const std::uint32_t piece : pieces_[s]) put(piece, narrow(count));
    }
    StepTerm term{slot_of_next(), Circuit::unit};
    next_.assign(next_.size(), next_size_ = 0);
    for (const std::uint32_t factor : factors) term = builder_.times({&term, 1}, factor);
    builder_.add_to(output, term);
  }

  void expand(StateTable::State state, std::uint32_t slot) {
    std::size_t first = 0;
    while (state[first] == 0) ++first;
    const std::uint32_t leaving = order_[first];
    stayers_.clear();
    for (std::size_t place = first; place < state.size(); ++place) {
      const std::uint32_t count = state[place] - (place == first ? 1 : 0);
      if (count == 0) continue;
      std::optional<std::vector<PairOutcome>>& ways = ways_[first * order_.size() + place];
      if (!ways) classes_.find_outcomes(pairs_, leaving, order_[place], ways.emplace());
      stayers_.push_back({&*ways, count});
    }
    in_reverse([&] {
      Meeting<DegreePlanner>{&classes_, stayers_, this}.settle(leaving);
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
  std::vector<std::uint32_t> places_;  // Of each class in that order.
  std::vector<std::vector<std::uint32_t>>
      pieces_;  // For each start: its class, or its row and its column.
  std::vector<std::optional<std::vector<PairOutcome>>> ways_;
  std::vector<StateTable> layers_;  // By the number of elements.
  std::vector<std::uint32_t> next_;
  std::uint32_t next_size_ = 0;
  std::vector<Stayers> stayers_;
  std::vector<StepTerm> sum_;
};

}  // namespace liftcount::detail

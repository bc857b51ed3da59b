// Counts the models of a sentence with counting quantifiers, such as regular graphs, by a DP over
// the witnesses that the elements still lack. From a cell graph, its counters and its pair weights,
// WitnessDpPlanner records the DP as a circuit. The circuit's outputs are the series of the models,
// or its total for each domain size.
//
// An element starts in a class a, which is a kind with its tests and the tally of its loops and
// spare witnesses, and has the weight w_a. Each pair weight is a pivot p, which marks no witness,
// times a rest. If c_a elements start in class a, the series has the term
//
//     V(c) * product over a of w_a^c_a / c_a! * product over all pairs of elements of their pivots.
//
// V(c) is the weight of all ways to settle the pairs so that each element passes its tests, with
// the rests as pair weights. witness_states.hpp has its recurrence, in which one table serves every
// domain size. A c is skipped if its missing witnesses cannot all be supplied
// (witness_lattice.hpp).
//
// Starts share an *axis* here if they have the same group, the same pivots and the same axis in the
// output. The terms with the same totals on those axes are added up before their pivots are
// multiplied in. V does not depend on the number of elements that start in an inert class. So if
// several sizes are wanted, the sum is first taken without such elements, and then multiplied by
// their series exp(w x).
//
// If a pair's two directions are independent, each element is split into a row and a column, whose
// pairs are settled separately (see `Directions` in pair_factors.hpp). For d witnesses in each
// direction, that makes 2 (d + 1) classes in place of (d + 1)^2.
//
// Cost: that of the states, and O(n^(s - 1)) terms for one total with s starts.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/axis_pairs.hpp>
#include <liftcount/engine/witnesses/pair_factors.hpp>
#include <liftcount/engine/witnesses/witness_lattice.hpp>
#include <liftcount/engine/witnesses/witness_states.hpp>

namespace liftcount::detail {

/// The pair weights as the DP takes them.
struct DpPairs {
  Matrix<WeightId> pivots;  // By kind.
  Matrix<WeightId> rests;   // By kind, or with directions as `rows_and_columns` gives them.
  std::optional<Directions> directions = {};
};

/// The pairs of whole elements. If `divides` is set, a pair's pivot is its weight without
/// witnesses, so that the rest has an idle outcome. Otherwise, or if that weight is 0, the pivot
/// is 1.
inline DpPairs whole_pairs(const Matrix<WeightId>& pairs, bool divides, WeightPool& pool) {
  DpPairs result{{pairs.size(), WeightPool::one}, pairs};
  for (std::size_t e = 0; e < pairs.entries().size() && divides; ++e) {
    const std::map<Monomial, WeightId> outcomes = pool.split(pairs.entries()[e], is_witness);
    if (!outcomes.contains({})) continue;
    const WeightId pivot = outcomes.at({});
    WeightId rest = WeightPool::one;
    for (const auto& [marks, weight] : outcomes) {
      if (marks.powers().empty()) continue;
      rest = pool.add(rest, pool.mul(pool.intern({marks, 1}), pool.quotient(weight, pivot)));
    }
    result.pivots.entries()[e] = pivot;
    result.rests.entries()[e] = rest;
  }
  return result;
}

/// Records the DP as a circuit.
class WitnessDpPlanner {
 public:
  /// The circuit's outputs are the series on the axes of the layout `target`. If that is null, they
  /// are the totals for each domain size. With directions, the graph must come from
  /// `with_diagonal_divided`.
  WitnessDpPlanner(const CellGraph& graph, WeightPool& pool, const DpPairs& pairs,
                   const std::vector<IntegerSet>& counters, const Layout* target,
                   double word_budget)
      : graph_(&graph),
        pairs_(&pairs),
        target_(target),
        classes_(graph, pool, counters, alike_kinds(pairs.rests.size(), {pairs.rests})),
        builder_(output_count(graph.sizes, target, word_budget), word_budget, pool.deadline()),
        axes_(axes_of_starts()),
        states_(classes_, pairs.rests, pairs.pivots.size(), starting_classes(), graph.sizes.last,
                builder_),
        lattice_(classes_, states_.counted(), pairs.rests, counters),
        lack_(lattice_.zero()) {
    if (has_several_sizes()) set_inert_starts_aside(pool);
  }

  /// Records the circuit. Throws OverBudget.
  Circuit plan() && {
    if (const std::optional<Shape> shape = shape_of_axes()) record_outputs(*shape);
    states_.record();
    Circuit circuit = std::move(builder_).finish();
    std::reverse(circuit.blocks.begin(), circuit.blocks.end());
    return circuit;
  }

 private:
  struct Start {
    WeightId weight;
    std::vector<std::uint32_t> classes;  // That of the whole element, or of its row and its column.
  };

  struct StartAxis {
    std::size_t group;
    std::size_t kind;  // One of its kinds, which stands for all of them.
    std::vector<Start> starts = {};
    WeightId inert = WeightPool::zero;  // The weight of the starts that were set aside.
  };

  [[nodiscard]] bool has_several_sizes() const {
    return target_ != nullptr || graph_->sizes.count() > 1;
  }

  std::vector<StartAxis> axes_of_starts() {
    const std::size_t kinds = pairs_->pivots.size();
    std::vector<std::size_t> alike = alike_kinds(kinds, {pairs_->pivots});
    if (target_ != nullptr) alike = refined(alike, target_->classes());
    Numbering<std::pair<std::size_t, std::size_t>> numbers;
    std::vector<StartAxis> axes;
    for (const WitnessClasses::Start& start : classes_.starts()) {
      const std::size_t axis = numbers({start.group, alike[start.kind]});
      if (axis == axes.size()) axes.push_back({start.group, start.kind});
      std::vector<std::uint32_t> classes{start.in};
      if (const std::optional<Directions>& directions = pairs_->directions) {
        const Monomial tests = classes_.tests(start.in);
        const Monomial tally = classes_.witnesses(start.in);
        classes = {
            classes_.find(kinds + start.kind, directions->tests_of(true, tests), tally),
            classes_.find(2 * kinds + start.kind, directions->tests_of(false, tests), tally)};
      }
      axes[axis].starts.push_back({start.weight, std::move(classes)});
    }
    return axes;
  }

  [[nodiscard]] std::vector<std::uint32_t> starting_classes() const {
    std::vector<std::uint32_t> classes;
    for (const StartAxis& axis : axes_) {
      for (const Start& start : axis.starts) append(classes, start.classes);
    }
    return classes;
  }

  void set_inert_starts_aside(WeightPool& pool) {
    for (StartAxis& axis : axes_) {
      std::erase_if(axis.starts, [&](const Start& start) {
        for (const std::uint32_t c : start.classes) {
          if (states_.counts(c)) return false;
        }
        axis.inert = pool.add(axis.inert, start.weight);
        return true;
      });
    }
  }

  /// The possible numbers of elements on the axes. None if a group that must have elements has no
  /// start.
  [[nodiscard]] std::optional<Shape> shape_of_axes() const {
    std::vector<Shape::Group> groups;
    for (std::size_t g = 0, a = 0; g < graph_->groups.size(); ++g) {
      const std::size_t before = a;
      while (a < axes_.size() && axes_[a].group == g) ++a;
      if (a > before)
        groups.push_back({a - before, {graph_->groups[g].size, !has_several_sizes()}});
      const bool needs_elements =
          target_ == nullptr && graph_->group_size(g, graph_->sizes.first) > 0;
      if (a == before && needs_elements) return std::nullopt;
    }
    return Shape(std::move(groups));
  }

  /// The slot of the output to which the totals c add, if any. The outputs begin at slot 1.
  std::optional<std::uint32_t> output_of(Configuration c) {
    if (target_ != nullptr) {
      std::vector<AxisCount> image(c.begin(), c.end());
      for (AxisCount& entry : image) {
        entry.axis = target_->axis_of(axes_[entry.axis].group, axes_[entry.axis].kind);
      }
      return narrow(1 + target_->shape().index_of_image(scratch_, image, {}));
    }
    std::size_t in_last_group = 0;
    for (const auto [axis, count] : c) {
      if (axes_[axis].group + 1 == graph_->groups.size()) in_last_group += count;
    }
    const std::size_t n = total(c);
    const std::size_t last_group = graph_->groups.size() - 1;
    if (n < graph_->sizes.first || in_last_group != graph_->group_size(last_group, n)) return {};
    return narrow(1 + n - graph_->sizes.first);
  }

  /// Records the outputs, and then the sums without inert starts. The blocks will run in reverse,
  /// so those sums run first.
  void record_outputs(const Shape& shape) {
    builder_.expect(4 * shape.estimated_size());
    const bool has_inert = std::any_of(axes_.begin(), axes_.end(), [](const StartAxis& axis) {
      return axis.inert != WeightPool::zero;
    });
    std::vector<std::uint32_t> partial_sums(has_inert ? shape.size() : 0);
    for (std::uint32_t& slot : partial_sums) slot = builder_.allocate();
    shape.walk(shape.rooms(), [&](std::size_t /*index*/, Configuration c) {
      const std::optional<std::uint32_t> output = output_of(c);
      if (!output) return;
      begin_sum(c);
      if (has_inert) {
        add_inert_terms(shape, partial_sums, 0);
      } else {
        add_terms_from_axis(0);
      }
      for_each_axis_pair(c, [&](std::size_t i, std::size_t j, std::uint64_t pairs) {
        const WeightId pivot = pairs_->pivots(axes_[i].kind, axes_[j].kind);
        if (!sum_.empty()) builder_.scale_tail(sum_, 0, builder_.high_power(pivot, pairs));
      });
      if (sum_.empty()) return;
      sum_.push_back({*output, Circuit::unit});
      builder_.emit(*output, sum_);
    });
    if (!has_inert) return;
    builder_.end_block();
    shape.walk(shape.rooms(), [&](std::size_t index, Configuration c) {
      begin_sum(c);
      add_terms_from_axis(0);
      builder_.emit(partial_sums[index], sum_);
    });
  }

  void begin_sum(Configuration c) {
    builder_.spend(4);
    builder_.end_block_if_long();
    builder_.forget_temporaries();
    sum_.clear();
    totals_.assign(c.begin(), c.end());
  }

  /// Multiplies the terms since `before`, if there are any, by weight^count / count!.
  void weigh_since(std::size_t before, WeightId weight, std::size_t count) {
    if (sum_.size() == before) return;
    builder_.scale_tail(sum_, before,
                        builder_.factor(weight, narrow(count), Circuit::Factor::alone));
  }

  /// Adds the terms for each number of inert elements on the axes of totals_[e] and later entries.
  void add_inert_terms(const Shape& shape, const std::vector<std::uint32_t>& partial_sums,
                       std::size_t e) {
    if (e == totals_.size()) {
      builder_.expect(static_cast<double>(sum_.size()));
      sum_.push_back({partial_sums[shape.index(totals_)], Circuit::unit});
      return;
    }
    const auto [axis, all] = totals_[e];
    const WeightId weight = axes_[axis].inert;
    const std::size_t most = weight != WeightPool::zero ? all : 0;
    for (std::size_t count = axes_[axis].starts.empty() ? all : 0; count <= most; ++count) {
      const std::size_t before = sum_.size();
      totals_[e].count = all - count;
      add_inert_terms(shape, partial_sums, e + 1);
      weigh_since(before, weight, count);
    }
    totals_[e].count = all;
  }

  /// Adds the terms for each way to share the elements of totals_[e] and later entries among the
  /// starts of their axes.
  void add_terms_from_axis(std::size_t e) {
    if (e < totals_.size()) return add_terms_from_start(e, 0, totals_[e].count);
    builder_.spend(1);
    reduced_lack_ = lack_;
    if (lattice_.allows(reduced_lack_)) sum_.push_back({states_.slot(), Circuit::unit});
  }

  /// The same, if `left` elements of totals_[e] are to be shared among the starts from number s on.
  void add_terms_from_start(std::size_t e, std::size_t s, std::size_t left) {
    if (left == 0) return add_terms_from_axis(e + 1);
    const std::vector<Start>& starts = axes_[totals_[e].axis].starts;
    if (s == starts.size()) return;
    for (std::size_t count = s + 1 == starts.size() ? left : 0; count <= left; ++count) {
      const std::size_t before = sum_.size();
      put(starts[s], saturated(count));
      add_terms_from_start(e, s + 1, left - count);
      put(starts[s], -saturated(count));
      weigh_since(before, starts[s].weight, count);
    }
  }

  void put(const Start& start, std::int64_t count) {
    for (const std::uint32_t c : start.classes) {
      states_.put(c, count);
      lattice_.add(lack_, c, count);
    }
  }

  const CellGraph* graph_;
  const DpPairs* pairs_;
  const Layout* target_;
  WitnessClasses classes_;
  CircuitBuilder builder_;
  std::vector<StartAxis> axes_;  // In the order of their groups.
  WitnessStates states_;
  WitnessLattice lattice_;

  // The sum that is being recorded.
  std::vector<AxisCount> totals_;
  std::vector<StepTerm> sum_;
  WitnessLattice::Lack lack_;  // Of the elements that have been given a start.
  WitnessLattice::Lack reduced_lack_;
  std::vector<AxisCount> scratch_;
};

}  // namespace liftcount::detail

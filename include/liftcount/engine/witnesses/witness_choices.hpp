// The weight of an element that picks all its witnesses at once among the elements of a
// configuration: the part of a power, in tallies, that passes its tests.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/witnesses/tally_powers.hpp>

namespace liftcount::detail {

/// The part of a cell that has one set of tests.
struct TestedCell {
  std::size_t axis;
  std::size_t kind;
  Monomial tests;
  Tallies tallies;
  /// For each tally that its pairs give it: the weight of the cell and the loops that then pass.
  std::vector<WeightId> passing;
};

/// Each cell lies on one of `axes`, and cells that `classes` tells apart are not added up. None if
/// a cell has too many tallies.
inline std::optional<std::vector<TestedCell>> tested_cells(
    const CellGraph& graph, WeightPool& pool, const std::vector<IntegerSet>& counters,
    const Layout& axes, const std::vector<std::size_t>& classes) {
  std::vector<TestedCell> result;
  const Layout cells(graph, pool, refined(classes, axes.classes()));
  for (const Axis& cell : cells.axes()) {
    for (const auto& [tests, weight] : pool.split(cell.weight, is_test)) {
      const Tallies tallies(tests, counters);
      if (tallies.estimated_size() > Tallies::most) return std::nullopt;
      std::vector<WeightId> passing(tallies.size(), WeightPool::zero);
      for (const auto& [loops, part] : tallies.terms(weight, pool)) {
        for (std::size_t tally = 0; tally < passing.size(); ++tally) {
          const std::optional<std::size_t> sum = tallies.sum(tally, loops);
          if (sum && tallies.passes(*sum)) passing[tally] = pool.add(passing[tally], part);
        }
      }
      result.push_back({axes.axis_of(cell.group, cell.kind), cell.kind, tests, tallies, passing});
    }
  }
  return result;
}

/// The sum over the tallies of by_tally times passing.
template <Ring R>
Element<R> passing_part(const R& ring, const Elements<R>& by_tally, const Elements<R>& passing) {
  Element<R> sum = ring.zero();
  for (std::size_t tally = 0; tally < passing.size(); ++tally) {
    if (!ring.is_zero(passing[tally]))
      sum = ring.add(sum, ring.mul(by_tally[tally], passing[tally]));
  }
  return sum;
}

struct PickPlan {
  std::vector<TestedCell> cells;
  std::vector<TallyRows> rows = {};  // Of each cell.
  Cost cost = {};
};

/// picks(i, j) weighs the pair of a picking element of kind i and one of kind j, and marks only the
/// first one's witnesses. The axes must tell its columns apart. None if there are too many tallies.
inline std::optional<PickPlan> plan_picks(const CellGraph& graph, WeightPool& pool,
                                          const std::vector<IntegerSet>& counters,
                                          const Matrix<WeightId>& picks, const Layout& axes,
                                          double configurations) {
  std::optional<std::vector<TestedCell>> cells =
      tested_cells(graph, pool, counters, axes, alike_rows(picks));
  if (!cells) return std::nullopt;
  PickPlan plan{*std::move(cells)};
  for (const TestedCell& cell : plan.cells) {
    plan.rows.emplace_back(cell.tallies, picks, cell.kind, axes, configurations, pool);
    const double passing = 2 * Cost::product * configurations * cell.tallies.estimated_size();
    plan.cost = plan.cost + plan.rows.back().cost + Cost{passing};
  }
  return plan;
}

template <Ring R>
class Picks {
 public:
  Picks(const PickPlan& plan, std::size_t axes, const Arithmetic<R>& numbers,
        WeightValues<R>& values)
      : ring_(&numbers.ring()), cells_(axes) {
    for (std::size_t cell = 0; cell < plan.cells.size(); ++cell) {
      cells_[plan.cells[cell].axis].push_back(cell);
      powers_.emplace_back(plan.rows[cell], numbers, values);
      passing_.push_back(values(plan.cells[cell].passing));
    }
  }

  /// Of an element on this axis. If it is `one_of` the configuration, it picks among the others.
  Element<R> weight(std::size_t axis, Configuration c, bool one_of) {
    Element<R> sum = ring_->zero();
    for (const std::size_t cell : cells_[axis]) {
      const Elements<R> ways = powers_[cell](c, one_of ? axis : TallyPowers<R>::no_axis);
      sum = ring_->add(sum, passing_part(*ring_, ways, passing_[cell]));
    }
    return sum;
  }

 private:
  const R* ring_;
  std::vector<std::vector<std::size_t>> cells_;  // On each axis.
  std::vector<TallyPowers<R>> powers_;
  std::vector<Elements<R>> passing_;
};

}  // namespace liftcount::detail

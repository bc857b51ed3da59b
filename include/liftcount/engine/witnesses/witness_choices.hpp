// The weight of one element that picks all its witnesses at once, among the elements of a
// configuration c. It is used by closed_form.hpp and engine/series/robinson.hpp.
//
// Let a_ij be the weight of the pair of a picking element of kind i with an element on axis j. It
// is a polynomial in the tally that the pair gives the picking element. The pairs are independent,
// so all of them together weigh the product over j of a_ij^c_j. The element's weight is
//
//     sum over the tallies t of passing_i(t) * [t] (product over j of a_ij^c_j),
//
// where [t] takes a coefficient, and passing_i(t) is a part of the cell's weight: it sums over
// those values of the element's loops whose witnesses, together with t, pass the tests. For
// example, with a = 1 + x and the test "exactly 2", an element without loops has
// [x^2] (1 + x)^c = C(c, 2) choices.
//
// `plan_witness_choices` finds the a_ij and passing_i as symbolic weights, and WitnessChoices
// evaluates the sum in a ring.
//
// Cost: for each cell and configuration, one product of powers of polynomials in tallies. That
// takes O(k T^2 log n) ring operations at most, for T tallies and n elements on k axes (see
// tally_powers.hpp).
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
  /// For each tally t that the element's pairs can give it, passing(t) of the formula above.
  std::vector<WeightId> passing;
};

/// Splits the graph's cells by their tests. Cells are added up if they lie on the same one of
/// `axes` and their kinds have the same number in `classes`. Returns nothing if a cell has too many
/// tallies.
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

/// The sum over the tallies t of by_tally[t] * passing[t].
template <Ring R>
Element<R> passing_part(const R& ring, const Elements<R>& by_tally, const Elements<R>& passing) {
  Element<R> sum = ring.zero();
  for (std::size_t tally = 0; tally < passing.size(); ++tally) {
    if (!ring.is_zero(passing[tally]))
      sum = ring.add(sum, ring.mul(by_tally[tally], passing[tally]));
  }
  return sum;
}

struct WitnessChoicePlan {
  std::vector<TestedCell> cells;
  std::vector<TallyRows> rows = {};  // For each cell i, the polynomials a_ij.
  Cost cost = {};
};

/// picks(i, j) weighs the pair of a picking element of kind i with an element of kind j, and marks
/// only the picking element's witnesses. Kinds that share an axis must have equal columns in
/// `picks`. The cost is estimated for this number of `configurations`. Returns nothing if there are
/// too many tallies.
inline std::optional<WitnessChoicePlan> plan_witness_choices(
    const CellGraph& graph, WeightPool& pool, const std::vector<IntegerSet>& counters,
    const Matrix<WeightId>& picks, const Layout& axes, double configurations) {
  std::optional<std::vector<TestedCell>> cells =
      tested_cells(graph, pool, counters, axes, alike_rows(picks));
  if (!cells) return std::nullopt;
  WitnessChoicePlan plan{*std::move(cells)};
  for (const TestedCell& cell : plan.cells) {
    plan.rows.emplace_back(cell.tallies, picks, cell.kind, axes, configurations, pool);
    const double passing = 2 * Cost::product * configurations * cell.tallies.estimated_size();
    plan.cost = plan.cost + plan.rows.back().cost + Cost{passing};
  }
  return plan;
}

/// Evaluates a WitnessChoicePlan in one ring.
template <Ring R>
class WitnessChoices {
 public:
  WitnessChoices(const WitnessChoicePlan& plan, std::size_t axes, const Arithmetic<R>& numbers,
                 WeightValues<R>& values)
      : ring_(&numbers.ring()), cells_(axes) {
    for (std::size_t cell = 0; cell < plan.cells.size(); ++cell) {
      cells_[plan.cells[cell].axis].push_back(cell);
      powers_.emplace_back(plan.rows[cell], numbers, values);
      passing_.push_back(values(plan.cells[cell].passing));
    }
  }

  /// The weight of a picking element, summed over the cells on its axis. If `is_member` is set, c
  /// includes the element itself, which then picks among the other elements.
  Element<R> weight(std::size_t axis, Configuration c, bool is_member) {
    Element<R> sum = ring_->zero();
    for (const std::size_t cell : cells_[axis]) {
      const Elements<R> by_tally = powers_[cell](c, is_member ? axis : TallyPowers<R>::no_axis);
      sum = ring_->add(sum, passing_part(*ring_, by_tally, passing_[cell]));
    }
    return sum;
  }

 private:
  const R* ring_;
  std::vector<std::vector<std::size_t>> cells_;  // The numbers of the cells on each axis.
  std::vector<TallyPowers<R>> powers_;
  std::vector<Elements<R>> passing_;
};

}  // namespace liftcount::detail

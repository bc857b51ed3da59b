// Splits the draws of one independent part into disjoint cases, whose weights add up. `cases_of`
// returns them. Each DrawCase has a cell graph, the weight of its nullary predicates, and the
// accepted values of each constraint's left side.
//
// Assignments to the nullary predicates share a case if they leave the same clauses and have the
// same markers. A case is split again for a constraint whose accepted values are not one interval:
// |E| != 2 becomes |E| < 2 and |E| > 2, since one tilt can aim at only one end of an interval.
//
// Cost: one cell graph for each case of the nullary predicates. A constraint splits the cases only
// if there are at most 8 so far, since each case needs tables of its own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/markers.hpp>
#include <liftcount/plan/decomposition.hpp>
#include <liftcount/sample/atom_weights.hpp>

namespace liftcount::detail {

/// What the cases of a part share.
struct PartContext {
  const NormalForm* form;
  const Decomposition::Part* part;
  WeightPool* pool;
  const std::vector<Rational>* exponents;  // Parameter k stands for e^exponents[k].
  /// For each predicate, whether a draw must record its true atoms.
  const std::vector<bool>* wanted;
  std::size_t n;
  std::optional<OrderGaps> gaps;
  std::vector<Vertices> groups = {};  // Each group's elements, in the cell finder's order.
  Vertices linked = {};               // The elements with binary evidence, by their numbers.
};

struct DrawCase {
  std::shared_ptr<AtomWeights> atoms;     // Cases may share it, as it holds no values.
  WeightId weight = WeightPool::zero;     // The weight of the nullary predicates.
  std::vector<IntegerSet> accepted = {};  // The allowed left sides of each constraint.

  [[nodiscard]] CellGraph graph() const {
    CellGraph result = atoms->graph();
    result.factors.emplace_back(weight, 1);
    return result;
  }
};

/// Splits the accepted set of a constraint into intervals. Their ends are narrowed to values that
/// the left side might take, because a tilt aims at an end.
inline std::vector<IntegerSet> accepted_intervals(const IntegerSet& set, Variable symbol,
                                                  CellGraph graph, WeightPool& pool) {
  if (set.complemented && set.modulus > 1) return {set};
  const Marker marker =
      make_marker(graph, pool, symbol, {}, [&](std::size_t /*n*/) { return set; });
  std::vector<IntegerSet> result;
  for (const Run& run : marker.wanted[0]) {
    result.push_back({marker.offset + marker.stride * saturated(run.first),
                      marker.offset + marker.stride * saturated(run.last()), set.modulus,
                      set.rest});
  }
  return result;
}

inline std::vector<DrawCase> cases_of(const PartContext& context, CellFinder& finder) {
  constexpr std::size_t max_cases_to_split = 8;
  WeightPool& pool = *context.pool;
  std::vector<DrawCase> cases;
  Numbering<std::pair<Prop, Monomial>> numbers;
  try {
    finder.list_cases([&](const Assignment& values, WeightId weight, Prop rest) {
      if (weight == WeightPool::zero) return;
      const std::size_t number =
          numbers({rest, pool.split(weight, std::not_fn(symbol::is_number)).begin()->first});
      if (number >= limits::cells) throw ModelCounter::TooManyCells();
      if (number == cases.size()) cases.push_back({std::make_shared<AtomWeights>(finder, rest)});
      cases[number].weight = pool.add(cases[number].weight, weight);
      cases[number].atoms->add_nullary_values(values, weight);
    });
  } catch (const ModelCounter::TooManyCells&) {
    throw finder.too_many_cells();
  }
  for (const std::size_t c : context.part->logic.constraints) {
    const IntegerSet set = context.form->constraints[c].accepted(context.n);
    const bool may_split = cases.size() <= max_cases_to_split;
    for (const DrawCase& unsplit : std::exchange(cases, {})) {
      std::vector<IntegerSet> intervals =
          accepted_intervals(set, symbol::marker(c), unsplit.graph(), pool);
      if (intervals.size() > 1 && !may_split) intervals = {set};
      for (const IntegerSet& interval : intervals) {
        cases.push_back(unsplit);
        cases.back().accepted.push_back(interval);
      }
    }
  }
  return cases;
}

}  // namespace liftcount::detail

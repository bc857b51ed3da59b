// The cases into which the draws of one independent part fall: by its nullary predicates, and by
// the side of a constraint that leaves out a middle.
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
  const std::vector<Rational>* exponents;  // Of the parameters.
  const std::vector<bool>*
      wanted;  // For each predicate, whether a draw must record its true atoms.
  std::size_t n;
  std::optional<OrderGaps> gaps;
  std::vector<Vertices> groups = {};  // The elements of each, as the cell finder has them.
  Vertices linked = {};               // By their numbers.
};

struct DrawCase {
  std::shared_ptr<AtomWeights> atoms;     // Cases may share it, as it holds no values.
  WeightId weight = WeightPool::zero;     // Of the nullary predicates.
  std::vector<IntegerSet> accepted = {};  // By each of the part's constraints.

  [[nodiscard]] CellGraph graph() const {
    CellGraph result = atoms->graph();
    result.factors.emplace_back(weight, 1);
    return result;
  }
};

/// A set in stretches whose ends the left side might take, as a tilt is aimed at an end.
inline std::vector<IntegerSet> stretches_of(const IntegerSet& set, Variable symbol, CellGraph graph,
                                            WeightPool& pool) {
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
  constexpr std::size_t most_to_split = 8;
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
    const bool may_split = cases.size() <= most_to_split;
    for (const DrawCase& own : std::exchange(cases, {})) {
      std::vector<IntegerSet> stretches = stretches_of(set, symbol::marker(c), own.graph(), pool);
      if (stretches.size() > 1 && !may_split) stretches = {set};
      for (const IntegerSet& stretch : stretches)
        cases.emplace_back(own).accepted.push_back(stretch);
    }
  }
  return cases;
}

}  // namespace liftcount::detail

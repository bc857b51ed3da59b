// Restates a cardinality constraint on pairs so that it accepts only low powers of its marker.
//
// Replacing the marker z by 1 / z turns the constraint low <= k <= high on its exponent k into
// -high <= -k <= -low. Once the lowest power is factored out, the exponent counts the atoms that
// are missing. For example, "all but two of the possible edges" then needs only the powers up to 2,
// so the marker can be truncated. `count_what_is_missing` rewrites the cell graph and the
// constraint in place, if the lowest accepted power is above half the marker's degree.
//
// Cost: for each constraint, one bound on its marker's degree (cells/markers.hpp), and time linear
// in the terms of the graph's weights.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/cells/markers.hpp>
#include <liftcount/support/lottery.hpp>

namespace liftcount::detail {

/// What each constraint accepts at each size, by its marker.
using Constraints = std::map<Variable, std::function<IntegerSet(std::size_t)>>;

/// The constraints on all markers but these.
inline Constraints constraints_without(Constraints constraints,
                                       const std::vector<Variable>& markers) {
  for (const Variable marker : markers) constraints.erase(marker);
  return constraints;
}

/// Multiplies each of the marker's exponents by `times`.
inline void scale_exponents(CellGraph& graph, WeightPool& pool, Variable marker,
                            std::int64_t times) {
  const auto scaled = [&](const Weight::Term& term) {
    const Monomial power(marker, term.monomial.exponent(marker) * times);
    return Weight(term.monomial.without(marker) * power, term.coefficient);
  };
  rewrite_weights(graph, pool, scaled);
}

/// Whether pairs carry the marker, and its constraint is a plain range or the complement of one.
inline bool is_range_on_pairs(const CellGraph& graph, const WeightPool& pool, Variable marker,
                              const IntegerSet& set) {
  return set.modulus == 1 &&
         pool.mentions(graph.pairs, [&](Variable name) { return name == marker; });
}

/// Replaces z by 1 / z for each range on pairs whose lowest accepted power is above half the
/// marker's degree.
inline void count_what_is_missing(CellGraph& graph, WeightPool& pool, Constraints& constraints,
                                  Lottery& lottery) {
  const std::size_t n = graph.sizes.last;
  for (auto& [marker, accepted] : constraints) {
    const IntegerSet set = accepted(n);
    if (!is_range_on_pairs(graph, pool, marker, set)) continue;
    const bool dense =
        !set.complemented && 2 * Integer(set.low) > degree_bound(graph, pool, marker, {}, n);
    if (!lottery.decide(dense)) continue;
    scale_exponents(graph, pool, marker, -1);
    accepted = [before = accepted](std::size_t size) {
      const IntegerSet old = before(size);
      return IntegerSet{.low = -old.high, .high = -old.low, .complemented = old.complemented};
    };
  }
}

}  // namespace liftcount::detail

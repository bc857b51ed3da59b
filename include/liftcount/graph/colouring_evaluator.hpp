// Computes a digraph's directed chromatic polynomial modulo primes, by interpolation. The result is
// its coefficients in v = x - 1, or its value at a given x. `colouring_workload` gives the driver a
// bound on that result, and the cost.
//
// Along every arc, the colours of a strict colouring rise, and those of a non-strict one never
// fall. The number P(x) of strict, or of non-strict, colourings of n vertices in 1..x is a
// polynomial of degree at most n, so n + 1 values determine it. Counting is dearer with more
// colours. For an acyclic digraph, Stanley's reciprocity theorem (1970) gives
//
//     P(-x) = (-1)^n Q(x),
//
// where Q counts the non-strict colourings if P counts the strict ones, and the reverse. That
// halves the number of colours needed: P is evaluated at -m..n-m, with m = n / 2 for an acyclic
// digraph and m = 0 otherwise.
//
// Cost: n + 1 counts by variable elimination in at most n - m colours, and O(n^2) to interpolate.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include <liftcount/graph/variable_elimination.hpp>
#include <liftcount/graph/ways.hpp>
#include <liftcount/number/poly/interpolation.hpp>
#include <liftcount/plan/bounds.hpp>

namespace liftcount::detail {

/// Gives the coefficients in v = x - 1, or the single value at a given x.
struct ColouringEvaluator {
  VariableElimination elimination;
  std::size_t vertices;
  bool strict;
  /// The number m of negative points. It is 0 unless the digraph is acyclic.
  std::size_t negatives;
  std::optional<Rational> colours;  // The given x.
  /// The given x, if it is a whole number in 0..n-m. Then one count replaces the interpolation.
  std::optional<std::size_t> direct_colours;

  Elements<LaneRing> operator()(const Arithmetic<LaneRing>& numbers,
                                WeightValues<LaneRing>& /*weights*/) const {
    if (direct_colours) return {elimination.count(numbers, *direct_colours, strict)};
    const LaneRing& ring = numbers.ring();
    Elements<LaneRing> values;
    for (std::size_t x = negatives; x > 0; --x) {
      const Lanes reciprocal = elimination.count(numbers, x, !strict);
      values.push_back(vertices % 2 == 0 ? reciprocal : negate(ring, reciprocal));
    }
    for (std::size_t x = 0; x + negatives <= vertices; ++x)
      values.push_back(elimination.count(numbers, x, strict));
    values = interpolate(numbers, std::move(values), 0, vertices + 1);
    values = taylor_shift(numbers, std::move(values), ring.from(colours.value_or(1) + negatives));
    if (colours) values.resize(1);
    return values;
  }
};

/// Bounds the answer's size and estimates the work for one prime. `cost` is the cost of one count
/// with the largest number of colours.
inline Workload colouring_workload(const ColouringEvaluator& evaluator, const ExtraWeight& extra,
                                   Cost cost) {
  const std::size_t n = evaluator.vertices;
  Workload work{.sizes = {n, n}, .reach = n};
  Magnitude bound = power(Magnitude(evaluator.direct_colours.value_or(1)), n);
  if (!evaluator.direct_colours) {
    const GraphRules rules{extra};
    work.width = rules.colour_powers(n);
    work.denominator = [rules](std::size_t size) { return common_denominator(rules, size, 0); };
    bound = extra_weight_bound(rules, n, 0);
    // The sum of x^w over x = 1..n is about n^w n / (w + 1). Interpolation adds O(n^2).
    cost = cost.times(static_cast<double>(n) /
                      static_cast<double>(evaluator.elimination.width() + 1)) +
           Cost{10 * static_cast<double>(n * n)};
  }
  work.bits = {std::max<std::int64_t>(bound.bits(), 1)};
  work.cost = cost + evaluation_overhead(n, work.outputs());
  return work;
}

}  // namespace liftcount::detail

// Declares plan_count(), the planner's entry point, which turns a sum over models into plans that
// the drivers can run. Of the ways that it finds within the limits, it takes the one with the least
// estimated time. Its body is in planning.ipp.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include <liftcount/number/real/ball.hpp>
#include <liftcount/plan/estimate.hpp>

namespace liftcount::detail {

/// What the planner knows of a count over balls.
struct Reals {
  Ball one;                      // It has the precision.
  std::vector<Ball> parameters;  // Their values tell which terms of a sum matter.
  std::size_t accuracy;          // The good bits that the caller needs of the answer.
};

/// How a count is to be run, as far as planning needs to know.
struct Setting {
  /// The cost of the ring in which the count runs. It is empty for an exact count.
  std::optional<RingCost> ring = {};
  /// Set if that ring is the ring of balls.
  std::optional<Reals> reals = {};
  /// If not 0, the answer is a residue modulo this number, and may be taken from the exact count.
  Integer modulus = 0;
  /// Whether a route may divide by a weight.
  bool may_divide = true;
  /// Whether a rough estimate is enough. Planning then gives up early, and takes smaller samples.
  bool is_rough = false;
  /// The names of routes to leave out, so that tests can compare the other routes.
  std::vector<std::string_view> without = {};
};

/// Whether a prime up to n divides the modulus, so that there is no dividing by n!.
inline bool has_small_factor(const Integer& modulus, std::size_t n) {
  const auto capped_modulus = static_cast<std::size_t>(saturated(modulus));
  for (std::size_t k = 2; k <= n && k * k <= capped_modulus; k += 1 + k % 2) {
    if (word_residue(modulus, k) == 0) return true;
  }
  return capped_modulus <= n;
}

/// How far a count is planned: until its estimate is known, or until it can run.
enum class Depth : std::uint8_t { estimate, run };

/// Plans the sum for these domain sizes. A range of several sizes must not include 0, and is
/// allowed only if the extra weight holds no variable. Throws LimitExceeded if no way is found. A
/// finished plan is returned even if its estimate exceeds the limits.
CountPlan plan_count(const ModelSum& sum, Sizes sizes, const Setting& setting,
                     const Resources& resources, Depth depth = Depth::run);

/// The exact count of one cell graph that comes from no sentence. `make_graph` builds the graph
/// with its weights in the plan's pool. Throws as plan_count does.
CountPlan plan_cell_graph(const GraphRules& rules, FunctionRef<CellGraph(WeightPool&)> make_graph,
                          const Resources& resources);

}  // namespace liftcount::detail

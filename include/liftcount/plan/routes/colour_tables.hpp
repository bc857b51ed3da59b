// The directed chromatic polynomials of one narrow digraph, from their values at integers. The
// functions for graphs plan it themselves, so it makes no offer.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>

#include <liftcount/engine/colour_tables.hpp>
#include <liftcount/number/lanes/lane_ring.hpp>
#include <liftcount/plan/assembly.hpp>

namespace liftcount::detail {

struct ColourTablesRoute {
  static constexpr std::string_view name = "colour tables";

  ColourTables tables;
  bool strict;
  /// By Stanley's reciprocity, an acyclic digraph's polynomial at -x is (-1)^n times the other
  /// kind's at x. So it is taken at -negatives..n-negatives, where the tables are smaller.
  std::size_t negatives;
  /// The one number of colours, if the polynomial is not needed.
  std::optional<std::size_t> few_colours;

  Elements<LaneRing> run(Assembly<LaneRing>& assembly) const {
    const LaneRing& ring = assembly.ring();
    if (few_colours) return {tables.count(assembly.numbers(), *few_colours, strict)};
    const std::size_t n = assembly.plan().graph.sizes.last;
    Elements<LaneRing> values;
    for (std::size_t x = negatives; x > 0; --x) {
      const Lanes other = tables.count(assembly.numbers(), x, !strict);
      values.push_back(n % 2 == 0 ? other : negate(ring, other));
    }
    for (std::size_t x = 0; x + negatives <= n; ++x)
      values.push_back(tables.count(assembly.numbers(), x, strict));
    values = interpolate(assembly.numbers(), std::move(values), 0, n + 1);
    const std::optional<Rational>& colours = assembly.plan().rules.extra.colours;
    values = taylor_shift(assembly.numbers(), std::move(values),
                          ring.from(colours.value_or(1) + negatives));
    values.resize(assembly.plan().outputs());
    return values;
  }
};

}  // namespace liftcount::detail

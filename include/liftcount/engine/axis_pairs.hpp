// The walk over the pairs of elements of a configuration, grouped by the axes of the two elements.
//
// A configuration c has C(c_j, 2) pairs within axis j, and c_i c_j pairs between axes i < j. These
// numbers are the exponents of the pair weights in the weight of c.
//
// Cost: a (a + 1) / 2 visits, where a is the number of axes on which c has an element.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>

#include <liftcount/number/exact/integer.hpp>
#include <liftcount/series/shape.hpp>

namespace liftcount::detail {

/// Calls visit(i, j, pairs) for all axes i <= j on which c has an element, where `pairs` is the
/// number of pairs of elements on those axes. The axis j ascends. For each j, the first visit is
/// (j, j), even if `pairs` is 0, and the axes i < j follow in ascending order.
template <std::invocable<std::size_t, std::size_t, std::uint64_t> Visit>
void for_each_axis_pair(Configuration c, Visit visit) {
  for (std::size_t e = 0; e < c.size(); ++e) {
    const AxisCount& later = c[e];
    visit(later.axis, later.axis, pairs_among(later.count));
    for (const AxisCount& earlier : c.first(e)) {
      visit(earlier.axis, later.axis, std::uint64_t{earlier.count} * later.count);
    }
  }
}

}  // namespace liftcount::detail

// Finds a workload's outputs as polynomials in its indeterminates, by evaluation and Newton's
// interpolation in several variables.
//
// The possible exponent vectors e form a product of simplices (plan/indeterminates.hpp). The
// workload f is evaluated at the point s + e for each such e, where s is a pseudo-random start.
// With the forward difference D_i along axis i, Newton's formula is
//
//     f(x) = sum over e of (D^e f)(s) / e! * product over i of (x_i - s_i)...(x_i - s_i - e_i + 1).
//
// (D^e f)(s) needs only the points s + e' with e' <= e, and a simplex holds them all. So
// differences are taken along each axis in turn, and then the falling powers are multiplied out
// along each axis.
//
// Cost: for N terms, N evaluations, and O(N d) ring operations for each output and each axis of
// degree d.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/driver/drivers.hpp>
#include <liftcount/number/lanes/lane_ring.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// Lets `change` rewrite each line of the table along an axis, once for each output. The table
/// holds the outputs of each point of the shape in turn.
inline void change_lines(const Shape& shape, std::size_t axis, LaneVector& table,
                         FunctionRef<void(LaneVector&)> change) {
  const std::size_t outputs = table.size() / shape.size();
  std::vector<AxisCount> scratch;
  std::vector<std::size_t> indices;
  LaneVector line;
  shape.walk(shape.rooms(), [&](std::size_t /*index*/, Configuration c) {
    std::size_t room = shape.groups()[shape.group_of(axis)].room.limit;
    for (const AxisCount& entry : c) {
      if (entry.axis == axis) return;  // A line is visited only from its first point.
      if (shape.group_of(entry.axis) == shape.group_of(axis)) room -= entry.count;
    }
    if (room == 0) return;
    indices.clear();
    for (AxisCount step{axis, 0}; step.count <= room; ++step.count)
      indices.push_back(shape.index_of_image(scratch, c, {}, {&step, 1}));
    for (std::size_t output = 0; output < outputs; ++output) {
      line.clear();
      for (const std::size_t index : indices) line.push_back(table[index * outputs + output]);
      change(line);
      for (std::size_t k = 0; k < line.size(); ++k) table[indices[k] * outputs + output] = line[k];
    }
  });
}

/// Replaces the values f(s), f(s + 1), ... by the coefficients (D^k f)(s) / k! of Newton's form.
inline void values_to_newton_form(const Arithmetic<LaneRing>& numbers, LaneVector& line) {
  const LaneRing& ring = numbers.ring();
  for (std::size_t order = 1; order < line.size(); ++order) {
    for (std::size_t k = line.size(); k-- > order;) line[k] = ring.sub(line[k], line[k - 1]);
  }
  ring.multiply_each(line.data(), line.data(), numbers.inverse_factorials().data(), line.size());
}

/// Replaces the coefficients of Newton's form by those of the powers of x, by Horner's rule.
inline void newton_form_to_powers(const Arithmetic<LaneRing>& numbers, const Lanes& start,
                                  LaneVector& line) {
  const LaneRing& ring = numbers.ring();
  for (std::size_t j = line.size() - 1; j-- > 0;) {
    const Lanes root = ring.add(start, numbers.integers()[j]);
    for (std::size_t k = j; k + 1 < line.size(); ++k)
      line[k] = ring.sub(line[k], ring.mul(root, line[k + 1]));
  }
}

/// The workload's outputs for each term in its indeterminates, in the order of their shape.
inline LaneVector evaluate_terms(const Workload& work, Evaluator<LaneRing> evaluator,
                                 const Arithmetic<LaneRing>& numbers,
                                 WeightValues<LaneRing>& values) {
  if (!work.indeterminates || work.indeterminates->shape().axes() == 0)
    return evaluator(numbers, values);
  const LaneRing& ring = numbers.ring();
  const Shape& shape = work.indeterminates->shape();
  // The starts vary with the prime, so that no divisor vanishes modulo every prime.
  LaneVector starts;
  for (std::size_t axis = 0; axis < shape.axes(); ++axis) {
    starts.push_back(
        ring.by_lane([&](std::size_t /*lane*/, Word p) { return scatter(scatter(p) + axis) % p; }));
  }
  LaneVector table;
  shape.walk(shape.rooms(), [&](std::size_t /*index*/, Configuration c) {
    numbers.poll();
    for (std::size_t axis = 0; axis < shape.axes(); ++axis)
      values.set(symbol::parameter(axis), starts[axis]);
    for (const auto [axis, count] : c)
      values.set(symbol::parameter(axis), ring.add(starts[axis], numbers.integers()[count]));
    const LaneVector outputs = evaluator(numbers, values);
    append(table, outputs);
  });
  for (std::size_t axis = 0; axis < shape.axes(); ++axis) {
    change_lines(shape, axis, table, [&](LaneVector& line) {
      numbers.poll();
      values_to_newton_form(numbers, line);
    });
  }
  for (std::size_t axis = 0; axis < shape.axes(); ++axis) {
    change_lines(shape, axis, table, [&](LaneVector& line) {
      numbers.poll();
      newton_form_to_powers(numbers, starts[axis], line);
    });
  }
  return table;
}

}  // namespace liftcount::detail

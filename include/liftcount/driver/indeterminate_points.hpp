// Evaluating a workload at each point of its indeterminates' simplices, and interpolating.
//
// Indeterminate i takes the values c_i, c_i + 1, ... A set of points that is closed downward has
// the Newton form of a full grid, cut to that set. So differences are taken along each axis in
// turn, and then the falling powers are multiplied out along each.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/driver/drivers.hpp>
#include <liftcount/number/lanes/lane_ring.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// Calls `change` on the entries of each line along an axis, for each of the outputs of a point.
inline void change_lines(const Shape& shape, std::size_t axis, std::vector<Lanes>& table,
                         FunctionRef<void(std::vector<Lanes>&)> change) {
  const std::size_t outputs = table.size() / shape.size();
  std::vector<AxisCount> scratch;
  std::vector<std::size_t> places;
  std::vector<Lanes> line;
  shape.walk(shape.rooms(), [&](std::size_t /*index*/, Configuration c) {
    std::size_t room = shape.groups()[shape.group_of(axis)].room.limit;
    for (const AxisCount& entry : c) {
      if (entry.axis == axis) return;
      room -= shape.group_of(entry.axis) == shape.group_of(axis) ? entry.count : 0;
    }
    places.clear();
    for (AxisCount step{axis, 0}; step.count <= room && room > 0; ++step.count)
      places.push_back(shape.index_of_image(scratch, c, {}, {&step, 1}));
    for (std::size_t output = 0; output < outputs && room > 0; ++output) {
      line.clear();
      for (const std::size_t place : places) line.push_back(table[place * outputs + output]);
      change(line);
      for (std::size_t k = 0; k < line.size(); ++k) table[places[k] * outputs + output] = line[k];
    }
  });
}

/// The workload's outputs for each term in its indeterminates, in the order of their shape.
inline std::vector<Lanes> evaluate_terms(const Workload& work, Evaluator<LaneRing> evaluator,
                                         const Arithmetic<LaneRing>& numbers,
                                         WeightValues<LaneRing>& values) {
  if (!work.indeterminates || work.indeterminates->shape().axes() == 0)
    return evaluator(numbers, values);
  const LaneRing& ring = numbers.ring();
  const Shape& shape = work.indeterminates->shape();
  std::vector<Lanes>
      starts;  // They vary with the prime, so that no divisor vanishes again and again.
  for (std::size_t axis = 0; axis < shape.axes(); ++axis) {
    starts.push_back(
        ring.by_lane([&](std::size_t /*lane*/, Word p) { return scatter(scatter(p) + axis) % p; }));
  }
  std::vector<Lanes> table;
  shape.walk(shape.rooms(), [&](std::size_t /*index*/, Configuration c) {
    numbers.poll();
    for (std::size_t axis = 0; axis < shape.axes(); ++axis)
      values.set(symbol::parameter(axis), starts[axis]);
    for (const auto [axis, count] : c)
      values.set(symbol::parameter(axis), ring.add(starts[axis], numbers.integers()[count]));
    const std::vector<Lanes> outputs = evaluator(numbers, values);
    append(table, outputs);
  });
  for (std::size_t axis = 0; axis < shape.axes(); ++axis) {
    change_lines(shape, axis, table, [&](std::vector<Lanes>& line) {
      numbers.poll();
      for (std::size_t order = 1; order < line.size(); ++order) {
        for (std::size_t k = line.size(); k-- > order;) line[k] = ring.sub(line[k], line[k - 1]);
      }
      ring.multiply_each(line.data(), line.data(), numbers.inverse_factorials().data(),
                         line.size());
    });
  }
  for (std::size_t axis = 0; axis < shape.axes(); ++axis) {
    change_lines(shape, axis, table, [&](std::vector<Lanes>& line) {
      numbers.poll();
      for (std::size_t j = line.size() - 1; j-- > 0;) {
        const Lanes root = ring.add(starts[axis], numbers.integers()[j]);
        for (std::size_t k = j; k + 1 < line.size(); ++k)
          line[k] = ring.sub(line[k], ring.mul(root, line[k + 1]));
      }
    });
  }
  return table;
}

}  // namespace liftcount::detail

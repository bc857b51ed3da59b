// Computes the series G of the digraphs in which T is the set that paths reach from a set S.
//
// The side condition says that S lies in T and that no arc leaves T. So T holds all that S reaches,
// and perhaps more. Let M be the cells whose elements lie in T but not in S. The elements of T that
// S does not reach lie in M, and no arc enters them from the rest of T. Taking them away leaves a
// structure that G counts. So if W is the series of all structures with the side condition, and U
// that of the structures on M alone, then W = G * U, and
//
//     G = W * (1 / U).
//
// The twist t of both products forbids only one thing: an arc from the first element to the second,
// when the first lies in T. U has fewer axes than W, so the inverse is taken on the axes of U
// alone.
//
// Two kinds of relation need no division by U. If the relation is symmetric, a component of T is
// either reached or lies in M, so those in M can just be left out of the series of components
// (plan/assembly.hpp). In a DAG, a path that is followed backwards within T must end, so the
// first-order rule "T holds just at S and at the heads of arcs from T" is enough.
//
// Cost: one inverse on the m axes of U. The product has O(n^(a + m)) terms if W has a axes, and
// O(n^(a + m - 1)) for one total.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/cells/weight_values.hpp>
#include <liftcount/engine/layout.hpp>
#include <liftcount/series/twist.hpp>

namespace liftcount::detail {

struct ReachAxes {
  Layout all;                // The axes of W, in the groups of the cell graph.
  Layout unreached;          // The axes of U. A group without a cell in M is empty here.
  Matrix<WeightId> between;  // The twist t, by kind.
};

/// G on the axes of `target`, given the tables of W and U. If `only_full` is set, it has only the
/// entries that fill every group.
template <Ring R>
Series<R> reached_graphs(const ReachAxes& axes, const Elements<R>& all, Elements<R> unreached,
                         const Layout& target, bool only_full, const Arithmetic<R>& numbers,
                         WeightValues<R>& values) {
  const R& ring = numbers.ring();
  const Shape& first = axes.all.shape();
  const Shape& second = axes.unreached.shape();
  const Matrix<WeightId> t = axes.unreached.by_axis(axes.between);
  const Twist<R> twist(numbers, second, values(t), t.entries() == t.transposed().entries());
  const Series<R> inverse = twist.inverse({numbers, second, std::move(unreached)});

  const std::vector<std::size_t> first_images = target.images_of(axes.all);
  const std::vector<std::size_t> second_images = target.images_of(axes.unreached);
  Series<R> result(numbers, target.shape());
  std::vector<AxisCount> scratch;
  second.walk(second.rooms(), [&](std::size_t b_index, Configuration b) {
    numbers.poll();
    std::vector<Room> rooms = first.rooms();  // How many elements b leaves for W in each group.
    for (Room& room : rooms) room.exact = only_full;
    for (const auto [j, count] : b) rooms[second.group_of(j)].limit -= count;
    // For each axis of W: 1, f, f^2, ..., where f is the weight of one element's pairs with b.
    std::vector<Elements<R>> fields;
    for (const Axis& axis : axes.all.axes()) {
      Element<R> field = ring.one();
      for (const auto [j, count] : b) {
        const WeightId pair = axes.between(axis.kind, axes.unreached.axes()[j].kind);
        multiply_by_power(ring, field, values(pair), count);
      }
      Elements<R>& powers = fields.emplace_back(rooms[axis.group].limit + 1, ring.one());
      scale(ring, powers.data(), powers.data(), powers.size(), ring.one(), field, ring.one());
    }
    first.walk(rooms, [&](std::size_t a_index, Configuration a) {
      Element<R> term = ring.mul(all[a_index], terms_of(inverse)[b_index]);
      for (const auto [i, count] : a) term = ring.mul(term, fields[i][count]);
      const std::size_t index =
          target.shape().index_of_image(scratch, a, first_images, b, second_images);
      add_each(ring, &terms_of(result)[index], &term, 1);
    });
  });
  return result;
}

}  // namespace liftcount::detail

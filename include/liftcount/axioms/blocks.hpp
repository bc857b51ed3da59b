// Computes the series of the biconnected graphs, and of the connected graphs without a bridge, from
// the series C of the connected graphs.
//
// Here a vertex weighs 1, an edge between vertices on the axes i and j weighs e_ij, and a pair
// without an edge weighs 1. So all products are plain, and C = log all(1, 1 + e). The operator
// theta_i = x_i d/dx_i picks a root on axis i, and theta is their sum.
//
// Blocks (Riddell, 1951). A connected graph with a root is a set of blocks through the root, and
// each other vertex of those blocks is the root of a further connected graph. So the series B of
// the biconnected graphs obeys
//
//     dC/dx_i = exp((dB/dx_i)(y)),    y_j = theta_j C.
//
// Bridges. Cutting all bridges leaves the root in a connected graph without a bridge, and each
// vertex of that graph has a set of bridges to further rooted connected graphs. So the series D of
// the connected graphs without a bridge obeys
//
//     theta C = (theta D)(y),    y_j = x_j exp(sum over i of e_ji theta_i C).
//
// Both have the form f(x) = F(y) for F = theta B or theta D, which series/lagrange.hpp solves.
//
// Cost: that inversion, and k logs and products on k axes.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/series/lagrange.hpp>

namespace liftcount::detail {

template <Ring R>
Series<R> connected_graphs(const PowerSeries<R>& series, Matrix<Element<R>> e) {
  const R& ring = series.numbers().ring();
  for (Element<R>& edge : e.entries()) edge = ring.add(edge, ring.one());
  return series.log(
      structures(series.numbers(), series.shape(), Elements<R>(e.size(), ring.one()), e));
}

/// The series B. With L_j = log(dC/dx_j) we have y_j = x_j exp(L_j), and (theta B)(y) is the sum of
/// y_j L_j. `over_size` then undoes theta: it divides each entry by its number of elements.
template <Ring R>
Series<R> biconnected_graphs(const PowerSeries<R>& series, const Matrix<Element<R>>& e) {
  const Series<R> connected = connected_graphs(series, e);
  Series<R> rooted_blocks = series.zero();
  std::vector<Series<R>> logs;
  for (std::size_t j = 0; j < e.size(); ++j) {
    const Series<R> y = series.theta(j, connected);
    logs.push_back(series.log(series.over_variable(j, y)));
    rooted_blocks = std::move(rooted_blocks) + series.product(y, logs[j]);
  }
  return over_size(series, LagrangeInversion<R>::undo(series, rooted_blocks, logs));
}

/// The series D, in the same way with L_j = sum over i of e_ji theta_i C.
template <Ring R>
Series<R> bridgeless_graphs(const PowerSeries<R>& series, const Matrix<Element<R>>& e) {
  const Series<R> connected = connected_graphs(series, e);
  Series<R> rooted = series.zero();
  std::vector<Series<R>> logs(e.size(), series.zero());
  for (std::size_t i = 0; i < e.size(); ++i) {
    const Series<R> rooted_at_i = series.theta(i, connected);
    rooted = std::move(rooted) + rooted_at_i;
    for (std::size_t j = 0; j < e.size(); ++j) logs[j] = logs[j] + times(rooted_at_i, e(j, i));
  }
  return over_size(series, LagrangeInversion<R>::undo(series, rooted, logs));
}

}  // namespace liftcount::detail

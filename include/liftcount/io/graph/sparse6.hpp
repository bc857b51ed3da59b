// One line of sparse6, which lists edges and so can hold loops and parallel edges.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <vector>

#include <liftcount/io/graph/graph6.hpp>

namespace liftcount::detail {

/// The bits are pairs of one bit b and a vertex x. With v starting at 0, each adds b to v, and then
/// moves v up to x or else is the edge {x, v}. None unless only padding follows the last edge:
/// fewer than six bits, all 1 but perhaps the first. That shows most lines that were cut short.
inline std::optional<ListedGraph> read_sparse6_edges(SixBits bits, std::size_t n) {
  const std::size_t width =
      n == 0 ? 0 : 64 - static_cast<std::size_t>(std::countl_zero(std::uint64_t{n - 1}));
  ListedGraph graph{n};
  SixBits padding = bits;
  for (std::size_t v = 0; bits.left() > width;) {
    v += bits.take(1);
    const std::size_t x = bits.take(width);
    if (x > v) {
      v = x;
    } else if (v < n) {
      graph.edges.emplace_back(x, v);
      padding = bits;
    }
  }
  if (padding.left() >= 6) return std::nullopt;
  if (padding.left() > 0) padding.take(1);
  while (padding.left() > 0) {
    if (padding.take(1) == 0) return std::nullopt;
  }
  return graph;
}

/// What follows a colon.
inline std::optional<ListedGraph> read_sparse6(SixBits bits) {
  const std::optional<std::size_t> n = bits.take_vertices();
  return n ? read_sparse6_edges(bits, *n) : std::nullopt;
}

/// What follows a semicolon: the edges in which a graph differs from the one before. That is not
/// defined for parallel edges.
inline std::optional<ListedGraph> read_incremental_sparse6(SixBits bits, ListedGraph before) {
  std::optional<ListedGraph> change = read_sparse6_edges(bits, before.vertices);
  if (!change) return std::nullopt;
  for (std::vector<Graph::Edge>* edges : {&before.edges, &change->edges}) {
    std::sort(edges->begin(), edges->end());
    if (std::adjacent_find(edges->begin(), edges->end()) != edges->end()) return std::nullopt;
  }
  ListedGraph graph{before.vertices};
  std::set_symmetric_difference(before.edges.begin(), before.edges.end(), change->edges.begin(),
                                change->edges.end(), std::back_inserter(graph.edges));
  return graph;
}

}  // namespace liftcount::detail

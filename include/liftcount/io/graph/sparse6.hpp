// Decodes one line of sparse6, which Brendan McKay defines in nauty's "formats.txt". The format
// lists edges, so it can hold loops and parallel edges.
//
// After the number of vertices n come pairs (b, x), where b is one bit and x has as many bits as
// n - 1 needs. A current vertex v starts at 0. Each pair adds b to v. Then if x > v it sets v = x,
// and otherwise it is the edge {x, v}. For example, :BcN has n = 3 and the pairs (1, 0), (1, 0),
// (0, 1), which are the edges 01, 02 and 12, and then three bits of padding.
//
// Cost: linear in the line's length. An incremental line also sorts the edges of two graphs.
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

/// Reads the pairs of a graph on n vertices. Only padding may follow the last edge: fewer than six
/// bits, all 1 except perhaps the first. Returns nothing if anything else follows, which catches
/// most lines that were cut short.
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

/// Reads a line of sparse6, after its colon.
inline std::optional<ListedGraph> read_sparse6(SixBits bits) {
  const std::optional<std::size_t> n = bits.take_vertices();
  return n ? read_sparse6_edges(bits, *n) : std::nullopt;
}

/// Reads a line of incremental sparse6, after its semicolon. It lists the edges in which the graph
/// differs from `before`. That is not defined for parallel edges, so nothing is returned if either
/// list has them.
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

// Counts and lists the edges of a Graph, which stores only the joins between its blocks. A *join*
// stands for the edges between all vertices of two blocks, or within one block. Counting takes
// constant time for each block or join. Listing takes time for each pair of adjacent vertices.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/engine/width/vertex_separation.hpp>
#include <liftcount/graph/graph.hpp>
#include <liftcount/logic/cardinality.hpp>
#include <liftcount/support/containers.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// The number of loops in the graph.
inline std::size_t loops_of(const Graph& graph) {
  std::size_t loops = 0;
  for (const Graph::Block& block : graph.blocks()) loops += block.size * block.loops;
  return loops;
}

/// How many pairs of vertices a join makes neighbours.
inline std::size_t pairs_of(const Graph& graph, const Graph::Edge& join) {
  const std::size_t size = graph.blocks()[join.first].size;
  return join.first == join.second ? pairs_among(size) : size * graph.blocks()[join.second].size;
}

/// Calls visit(u, v, multiplicity, whether the arcs go both ways) for each pair that a join
/// connects. The vertices are numbered block by block.
inline void for_each_edge(
    const Graph& graph, FunctionRef<void(std::uint32_t, std::uint32_t, std::size_t, bool)> visit) {
  std::vector<std::uint32_t> firsts{0};
  for (const Graph::Block& block : graph.blocks())
    firsts.push_back(firsts.back() + narrow(block.size));
  for (const auto& [join, count] : graph.joins()) {
    const auto [a, b] = join;
    for (std::uint32_t u = firsts[a]; u < firsts[a + 1]; ++u) {
      for (std::uint32_t v = a == b ? u + 1 : firsts[b]; v < firsts[b + 1]; ++v)
        visit(u, v, count, a == b);
    }
  }
}

/// Each vertex's distinct neighbours, whatever the directions of the edges.
inline Adjacency neighbours_in(const Graph& graph) {
  Adjacency around(graph.vertices());
  for_each_edge(graph,
                [&](std::uint32_t u, std::uint32_t v, std::size_t /*count*/, bool /*both_ways*/) {
                  around[u].push_back(v);
                  around[v].push_back(u);
                });
  for (Vertices& list : around) list = distinct(std::move(list));
  return around;
}

}  // namespace liftcount::detail

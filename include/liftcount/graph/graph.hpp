// Defines Graph, the input of the graph polynomials. A graph is given by its edges, or by blocks of
// alike vertices and the joins between blocks. A *join* stands for the edges between all vertices
// of two blocks. The storage grows with the blocks and joins, so a complete graph of any size takes
// one block and one join.
#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/support/error.hpp>
#include <liftcount/support/limits.hpp>

namespace liftcount {

/// A multigraph. Its edges have directions, which only the directed polynomials look at.
/// A plain vertex is a block of size 1. The functions throw InputError for a block that does not
/// exist, and LimitExceeded for too many vertices or parallel edges.
class Graph {
 public:
  using Edge = std::pair<std::size_t, std::size_t>;

  struct Block {
    std::size_t size;
    std::size_t loops = 0;  // The number of loops at each vertex.
  };

  Graph() = default;

  /// Vertices 0..vertices-1. An edge that is listed twice is a parallel edge.
  Graph(std::size_t vertices, const std::vector<Edge>& edges) {
    check_size(vertices);
    for (std::size_t v = 0; v < vertices; ++v) add_block(1);
    for (const auto& [from, to] : edges) {
      if (from == to) {
        add_loops(from);
      } else {
        join(from, to);
      }
    }
  }

  /// Adds vertices with no edges, and returns their block's number.
  std::size_t add_block(std::size_t size) {
    check_size(size);
    vertices_ += size;
    blocks_.push_back({size});
    return blocks_.size() - 1;
  }

  /// Adds this many edges from each vertex of block a to each of block b. Joined to itself, a block
  /// becomes a clique: no loops, and with directions, arcs both ways.
  void join(std::size_t a, std::size_t b, std::size_t edges = 1) {
    check_block(a);
    check_block(b);
    if (edges > 0) add_edges(joins_[{a, b}], edges);
  }

  void add_loops(std::size_t block, std::size_t loops = 1) {
    check_block(block);
    add_edges(blocks_[block].loops, loops);
  }

  [[nodiscard]] std::size_t vertices() const { return vertices_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] const std::map<Edge, std::size_t>& joins() const { return joins_; }

 private:
  void check_size(std::size_t more) const {
    if (more > detail::limits::domain_size - vertices_) {
      throw LimitExceeded(fmt::format("the graph is too large; the limit is {} vertices",
                                      detail::limits::domain_size));
    }
  }

  void check_block(std::size_t block) const {
    if (block >= blocks_.size()) {
      throw InputError(fmt::format("the graph has no vertex or block {}", block));
    }
  }

  static void add_edges(std::size_t& count, std::size_t more) {
    if (more > detail::limits::parallel_edges - count) {
      throw LimitExceeded(
          fmt::format("the limit is {} parallel edges", detail::limits::parallel_edges));
    }
    count += more;
  }

  std::size_t vertices_ = 0;
  std::vector<Block> blocks_;
  std::map<Edge, std::size_t> joins_;
};

inline Graph complete_graph(std::size_t n) {
  Graph graph;
  graph.join(0, graph.add_block(n));
  return graph;
}

/// Edges point from earlier parts to later ones.
inline Graph complete_multipartite(const std::vector<std::size_t>& sizes) {
  Graph graph;
  for (const std::size_t size : sizes) {
    const std::size_t block = graph.add_block(size);
    for (std::size_t earlier = 0; earlier < block; ++earlier) graph.join(earlier, block);
  }
  return graph;
}

}  // namespace liftcount

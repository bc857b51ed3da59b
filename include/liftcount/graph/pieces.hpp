// A graph cut apart at its cut vertices. The Tutte polynomial is the product of those of the
// pieces.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/engine/width/vertex_separation.hpp>
#include <liftcount/graph/graph.hpp>
#include <liftcount/logic/cardinality.hpp>
#include <liftcount/support/containers.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// A connected graph with an edge and no loop.
struct Piece {
  Graph graph;
  std::size_t copies = 1;
  std::size_t edges = 0;  // Parallel ones count each,
  std::size_t pairs = 0;  // or together as one.

  [[nodiscard]] std::size_t rank() const { return graph.vertices() - 1; }
  [[nodiscard]] std::size_t nullity() const { return edges - rank(); }
};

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

/// Calls visit(u, v, how many, whether their arcs go both ways) for each join of two vertices,
/// which are numbered block by block.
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

inline Adjacency neighbours_in(const Graph& graph) {
  Adjacency around(graph.vertices());
  for_each_edge(graph,
                [&](std::uint32_t u, std::uint32_t v, std::size_t /*count*/, bool /*both_ways*/) {
                  around[u].push_back(v);
                  around[v].push_back(u);
                });
  for (Vertices& own : around) own = distinct(std::move(own));
  return around;
}

/// It works on the blocks of alike vertices, which may be vast. Only a block of one vertex can be a
/// cut vertex, as two alike ones stand in for each other.
class PieceFinder {
 public:
  explicit PieceFinder(const Graph& graph) : graph_(&graph), around_(graph.blocks().size()) {
    for (const auto& [join, count] : graph.joins()) {
      if (pairs_of(graph, join) == 0) continue;
      around_[join.first].push_back(joins_.size());
      if (join.first != join.second) around_[join.second].push_back(joins_.size());
      joins_.push_back({join, count});
    }
  }

  /// Those that are written alike come once.
  [[nodiscard]] std::vector<Piece> pieces() const {
    DisjointSets together = on_common_cycles();
    for (std::size_t a = 0; a < around_.size(); ++a) {
      for (const std::size_t j : around_[a]) {
        if (size(a) > 1) together.unite(j, around_[a][0]);
      }
    }
    std::vector<Piece> result;
    std::map<std::vector<std::size_t>, std::size_t> known;
    for (const std::vector<std::size_t>& members : together.parts()) {
      std::vector<std::size_t> key;
      Piece piece = piece_of(members, key);
      if (const auto [entry, is_new] = known.try_emplace(key, result.size()); is_new) {
        result.push_back(std::move(piece));
      } else {
        result[entry->second].copies += piece.copies;
      }
    }
    return result;
  }

 private:
  struct Join {
    Graph::Edge ends;
    std::size_t count;
  };

  [[nodiscard]] std::size_t size(std::size_t a) const { return graph_->blocks()[a].size; }
  [[nodiscard]] std::size_t across(std::size_t j, std::size_t a) const {
    return joins_[j].ends.first + joins_[j].ends.second - a;
  }

  /// Each join outside a search tree closes a cycle with the tree's path between its ends.
  [[nodiscard]] DisjointSets on_common_cycles() const {
    const std::size_t none = joins_.size();
    std::vector<std::size_t> upward(around_.size(), none);  // The join to each block's parent.
    std::vector<std::size_t> depth(around_.size(), 0);
    std::vector<std::size_t> found;  // In depth-first order, so all other joins lead to ancestors.
    std::vector<std::pair<std::size_t, std::size_t>> stack;
    for (std::size_t root = 0; root < around_.size(); ++root) {
      for (stack.emplace_back(root, none); !stack.empty();) {
        const auto [a, by] = stack.back();
        stack.pop_back();
        if (depth[a] != 0) continue;
        depth[a] = by == none ? 1 : depth[across(by, a)] + 1;
        upward[found.emplace_back(a)] = by;
        for (const std::size_t j : around_[a]) stack.emplace_back(across(j, a), j);
      }
    }
    DisjointSets together(joins_.size());
    std::vector<std::size_t> reach =
        depth;  // The least depth that a join from a block's subtree leads to.
    for (std::size_t i = found.size(); i-- > 0;) {
      const std::size_t a = found[i];
      if (upward[a] == none) continue;
      for (const std::size_t j : around_[a]) {
        if (depth[across(j, a)] >= depth[a]) continue;
        together.unite(j, upward[a]);
        reach[a] = std::min(reach[a], depth[across(j, a)]);
      }
      const std::size_t parent = across(upward[a], a);
      if (reach[a] < depth[parent]) together.unite(upward[a], upward[parent]);
      reach[parent] = std::min(reach[parent], reach[a]);
    }
    return together;
  }

  Piece piece_of(const std::vector<std::size_t>& members, std::vector<std::size_t>& key) const {
    Numbering<std::size_t> blocks;
    bool has_clique = false;
    for (const std::size_t j : members) {
      const auto [a, b] = joins_[j].ends;
      has_clique = has_clique || a == b;
      key.push_back(blocks(a));
      key.push_back(blocks(b));
      key.push_back(joins_[j].count);
    }
    std::vector<std::size_t> sizes;
    for (const std::size_t a : blocks.keys()) sizes.push_back(size(a));
    Piece piece;
    if (sizes.size() == 2 && !has_clique && contains(sizes, 1)) {  // A star is its rays.
      piece.copies = std::exchange(sizes[0], 1) * std::exchange(sizes[1], 1);
    }
    for (const std::size_t own : sizes) piece.graph.add_block(own);
    Integer edges = 0;
    for (std::size_t k = 0; k < key.size(); k += 3) {
      piece.graph.join(key[k], key[k + 1], key[k + 2]);
      const std::size_t pairs = pairs_of(piece.graph, {key[k], key[k + 1]});
      piece.pairs += pairs;
      edges += Integer(pairs) * key[k + 2];
    }
    piece.edges = static_cast<std::size_t>(saturated(edges));
    append(key, sizes);
    key.push_back(sizes.size());
    return piece;
  }

  const Graph* graph_;
  std::vector<Join> joins_;
  std::vector<std::vector<std::size_t>> around_;
};

}  // namespace liftcount::detail

// Splits a graph into its bicomponents (biconnected components), by the depth-first search of
// Hopcroft and Tarjan (1973). Two edges are in one bicomponent if some cycle passes through both,
// and a bridge is a bicomponent by itself. The Tutte polynomial is the product over the
// bicomponents.
//
// The search runs on the blocks of alike vertices, which may be vast, and on the joins (sets of
// edges) between blocks. If a vertex of a larger block is removed, another vertex of that block
// keeps the rest connected. So only a block of one vertex can be a cut vertex, and all joins at a
// larger block are put in one bicomponent. The exception is a star, whose leaves form a block: each
// leaf with its edges to the centre is a bicomponent.
//
// Cost: O(m log m) for m blocks and joins, whatever the sizes of the blocks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/graph/edges.hpp>
#include <liftcount/graph/graph.hpp>
#include <liftcount/logic/cardinality.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// A connected graph with an edge and no loop.
struct Bicomponent {
  Graph graph;
  std::size_t copies = 1;
  std::size_t edges = 0;  // Parallel edges count separately.
  std::size_t pairs = 0;  // The number of pairs of adjacent vertices.

  [[nodiscard]] std::size_t rank() const { return graph.vertices() - 1; }
  [[nodiscard]] std::size_t nullity() const { return edges - rank(); }
};

class BicomponentFinder {
 public:
  explicit BicomponentFinder(const Graph& graph) : graph_(&graph), around_(graph.blocks().size()) {
    for (const auto& [join, count] : graph.joins()) {
      if (pairs_of(graph, join) == 0) continue;
      around_[join.first].push_back(joins_.size());
      if (join.first != join.second) around_[join.second].push_back(joins_.size());
      joins_.push_back({join, count});
    }
  }

  /// Bicomponents with equal lists of blocks and joins appear once, with their number of copies.
  [[nodiscard]] std::vector<Bicomponent> bicomponents() const {
    DisjointSets together = on_common_cycles();
    for (std::size_t a = 0; a < around_.size(); ++a) {
      for (const std::size_t j : around_[a]) {
        if (size(a) > 1) together.unite(j, around_[a][0]);
      }
    }
    std::vector<Bicomponent> result;
    std::map<std::vector<std::size_t>, std::size_t> known;
    for (const std::vector<std::size_t>& members : together.parts()) {
      std::vector<std::size_t> key;
      Bicomponent bicomponent = bicomponent_of(members, key);
      if (const auto [entry, is_new] = known.try_emplace(key, result.size()); is_new) {
        result.push_back(std::move(bicomponent));
      } else {
        result[entry->second].copies += bicomponent.copies;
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
  [[nodiscard]] std::size_t other_end(std::size_t j, std::size_t a) const {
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
      stack.emplace_back(root, none);
      while (!stack.empty()) {
        const auto [a, by] = stack.back();
        stack.pop_back();
        if (depth[a] != 0) continue;
        depth[a] = by == none ? 1 : depth[other_end(by, a)] + 1;
        found.push_back(a);
        upward[a] = by;
        for (const std::size_t j : around_[a]) stack.emplace_back(other_end(j, a), j);
      }
    }
    DisjointSets together(joins_.size());
    // The least depth that a join from each block's subtree leads to.
    std::vector<std::size_t> lowpoint = depth;
    for (std::size_t i = found.size(); i-- > 0;) {
      const std::size_t a = found[i];
      if (upward[a] == none) continue;
      for (const std::size_t j : around_[a]) {
        if (depth[other_end(j, a)] >= depth[a]) continue;
        together.unite(j, upward[a]);
        lowpoint[a] = std::min(lowpoint[a], depth[other_end(j, a)]);
      }
      const std::size_t parent = other_end(upward[a], a);
      if (lowpoint[a] < depth[parent]) together.unite(upward[a], upward[parent]);
      lowpoint[parent] = std::min(lowpoint[parent], lowpoint[a]);
    }
    return together;
  }

  /// Builds the bicomponent of the joins `members`, and describes it in the empty vector `key`.
  Bicomponent bicomponent_of(const std::vector<std::size_t>& members,
                             std::vector<std::size_t>& key) const {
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
    Bicomponent bicomponent;
    if (sizes.size() == 2 && !has_clique && contains(sizes, 1)) {  // A star falls into its rays.
      bicomponent.copies = std::exchange(sizes[0], 1) * std::exchange(sizes[1], 1);
    }
    for (const std::size_t block_size : sizes) bicomponent.graph.add_block(block_size);
    Integer edges = 0;
    for (std::size_t k = 0; k < key.size(); k += 3) {
      bicomponent.graph.join(key[k], key[k + 1], key[k + 2]);
      const std::size_t pairs = pairs_of(bicomponent.graph, {key[k], key[k + 1]});
      bicomponent.pairs += pairs;
      edges += Integer(pairs) * key[k + 2];
    }
    bicomponent.edges = static_cast<std::size_t>(saturated(edges));
    append(key, sizes);
    key.push_back(sizes.size());
    return bicomponent;
  }

  const Graph* graph_;
  std::vector<Join> joins_;
  std::vector<std::vector<std::size_t>> around_;  // The joins at each block.
};

}  // namespace liftcount::detail

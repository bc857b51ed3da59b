// Finds a graph's connected components, and gathers the twins of each into classes.
//
// Two vertices are twins if swapping them leaves the graph unchanged. They then have the same arcs
// to and from every other vertex, and some number m >= 0 of arcs each way between them. List each
// vertex as its own neighbour with m arcs: twins then have equal lists of neighbours, which a map
// finds. by_twins.hpp then counts each class of twins as a group with one cell.
//
// Cost: one sorted list of neighbours and one look-up for each block and each candidate for m. The
// candidates are the multiplicities of the block's arcs, so a simple graph has at most two.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <set>
#include <vector>

#include <liftcount/graph/graph.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

struct TwinComponent {
  std::vector<std::size_t> sizes;  // The number of vertices in each class.
  /// For classes (a, b), the number of arcs from each vertex of a to each other vertex of b.
  std::map<Graph::Edge, std::size_t> arcs;
};

class TwinFinder {
 public:
  /// Unless `directed`, each edge counts as an arc both ways. Loops are left out.
  TwinFinder(const Graph& graph, bool directed)
      : blocks_(&graph.blocks()), neighbours_(blocks_->size()), inner_(blocks_->size(), 0) {
    for (const auto& [edge, count] : graph.joins()) {
      const auto [a, b] = edge;
      if (size(a) == 0 || size(b) == 0) continue;
      if (a == b) {
        inner_[a] = size(a) > 1 ? count : 0;
        continue;
      }
      Arcs& from_a = neighbours_[a][b];
      from_a = {from_a[0] + count, from_a[1] + (directed ? 0 : count)};
      neighbours_[b][a] = {from_a[1], from_a[0]};
    }
  }

  [[nodiscard]] std::size_t isolated_vertices() const {
    std::size_t count = 0;
    for (std::size_t a = 0; a < inner_.size(); ++a) count += is_isolated(a) ? size(a) : 0;
    return count;
  }

  /// The components that have an edge.
  [[nodiscard]] std::vector<TwinComponent> components() const {
    DisjointSets twins = twin_blocks();
    DisjointSets linked(inner_.size());
    for (std::size_t a = 0; a < inner_.size(); ++a) {
      for (const auto& entry : neighbours_[a]) linked.unite(a, entry.first);
    }
    std::vector<TwinComponent> result;
    for (const std::vector<std::size_t>& members : linked.parts()) {
      if (is_isolated(members[0])) continue;
      TwinComponent& component = result.emplace_back();
      Numbering<std::size_t> classes;
      for (const std::size_t a : members) {
        const std::size_t twin_class = classes(twins.find(a));
        if (inner_[a] > 0) component.arcs[{twin_class, twin_class}] = inner_[a];
        for (const auto& [b, arcs] : neighbours_[a]) {
          if (arcs[0] > 0) component.arcs[{twin_class, classes(twins.find(b))}] = arcs[0];
        }
        component.sizes.resize(classes.size());
        component.sizes[twin_class] += size(a);
      }
    }
    return result;
  }

 private:
  using Arcs = std::array<std::size_t, 2>;  // The numbers of outgoing and of incoming arcs.

  [[nodiscard]] std::size_t size(std::size_t a) const { return (*blocks_)[a].size; }
  [[nodiscard]] bool is_isolated(std::size_t a) const {
    return neighbours_[a].empty() && inner_[a] == 0;
  }

  /// Unites the blocks whose vertices are twins.
  [[nodiscard]] DisjointSets twin_blocks() const {
    DisjointSets twins(inner_.size());
    std::map<std::vector<std::size_t>, std::size_t> first_with;
    for (std::size_t a = 0; a < inner_.size(); ++a) {
      if (is_isolated(a)) continue;
      std::set<std::size_t> candidates;
      candidates.insert(inner_[a]);
      for (const auto& entry : neighbours_[a]) {
        if (size(a) == 1) candidates.insert(entry.second[0]);
      }
      for (const std::size_t m : candidates) {
        std::map<std::size_t, Arcs> around = neighbours_[a];
        if (m > 0) around[a] = {m, m};
        std::vector<std::size_t> signature{m};
        for (const auto& [b, arcs] : around) {
          for (const std::size_t word : {b, arcs[0], arcs[1]}) signature.push_back(word);
        }
        twins.unite(a, first_with.try_emplace(signature, a).first->second);
      }
    }
    return twins;
  }

  const std::vector<Graph::Block>* blocks_;
  std::vector<std::map<std::size_t, Arcs>> neighbours_;
  std::vector<std::size_t> inner_;  // The arcs between two vertices of one block.
};

}  // namespace liftcount::detail

// The tests by which rejection sampling checks a drawn world for the axioms on paths: Reachable,
// Biconnected, Bridgeless and Equivalence. Their first-order side conditions must already hold, and
// model_checks.hpp tests the number of components.
//
// - Reachable: the side condition keeps all that S reaches inside T. So the two sets are equal if
//   and only if a search from S finds |T| elements.
// - Biconnected and Bridgeless: cut vertices and bridges are found by the low points of a
//   depth-first search (Hopcroft and Tarjan, 1973).
// - Equivalence: a component of s elements is complete if and only if it has s^2 arcs, loops
//   included.
//
// Cost: nearly linear in n and the number of arcs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include <liftcount/sample/model_checks.hpp>

namespace liftcount::detail {

inline Adjacency heads_by_tail(const ArcList& arcs, std::size_t n) {
  Adjacency heads(n);
  for (const auto [tail, head] : arcs) heads[tail].push_back(head);
  return heads;
}

/// The number of elements to which a path leads from `sources`, the atoms of a unary predicate.
inline std::size_t count_reached(const ArcList& arcs, const ArcList& sources, std::size_t n) {
  const Adjacency heads = heads_by_tail(arcs, n);
  std::vector<bool> seen(n, false);
  Vertices found;
  for (const auto& arguments : sources) {
    if (!test_and_set(seen, arguments[0])) found.push_back(arguments[0]);
  }
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const std::uint32_t head : heads[found[next]]) {
      if (!test_and_set(seen, head)) found.push_back(head);
    }
  }
  return found.size();
}

struct GraphCuts {
  bool has_cut_vertex = false;
  bool has_bridge = false;
};

/// The cuts of an undirected graph. The *low point* of v is the least depth that v or a descendant
/// has or reaches by one edge outside the search tree. The edge from p to its child v is a bridge
/// if that exceeds the depth of p, and p is a cut vertex if it is at least that depth. The root is
/// instead a cut vertex if it has two children.
inline GraphCuts find_cuts(const ArcList& arcs, std::size_t n) {
  Adjacency left = heads_by_tail(arcs, n);
  std::vector<std::size_t> depth(n, 0);  // A root has depth 1, and an unseen vertex 0.
  std::vector<std::size_t> low(n, 0);
  GraphCuts cuts;
  for (std::uint32_t root = 0; root < n; ++root) {
    if (depth[root] != 0) continue;
    depth[root] = low[root] = 1;
    std::size_t children = 0;
    for (Vertices path{root}; path.size() > 1 || !left[root].empty();) {
      const std::uint32_t vertex = path.back();
      if (left[vertex].empty()) {
        path.pop_back();
        const std::uint32_t parent = path.back();
        low[parent] = std::min(low[parent], low[vertex]);
        if (low[vertex] > depth[parent]) cuts.has_bridge = true;
        if (parent == root ? ++children > 1 : low[vertex] >= depth[parent])
          cuts.has_cut_vertex = true;
        continue;
      }
      const std::uint32_t next = left[vertex].back();
      left[vertex].pop_back();
      if (depth[next] == 0) {
        path.push_back(next);
        depth[next] = low[next] = path.size();
      } else if (depth[next] + 1 != depth[vertex]) {
        low[vertex] = std::min(low[vertex], depth[next]);
      }
    }
  }
  return cuts;
}

inline bool has_complete_components(const ArcList& arcs, std::size_t n) {
  DisjointSets parts(n);
  for (const auto [a, b] : arcs) parts.unite(a, b);
  std::vector<std::size_t> sizes(n, 0);
  for (std::size_t a = 0; a < n; ++a) ++sizes[parts.find(a)];
  return arcs.size() ==
         std::inner_product(sizes.begin(), sizes.end(), sizes.begin(), std::size_t{0});
}

/// Whether the world meets what the axioms on paths demand of their relation.
inline bool has_demanded_paths(const World& world, const NormalForm& form, const Demands& demands,
                               std::size_t n) {
  const ArcList& arcs = world[form.numbers.at(demands.relation)];
  if (demands.complete && !has_complete_components(arcs, n)) return false;
  if (demands.cuts_components()) {
    const GraphCuts cuts = find_cuts(arcs, n);
    if (demands.biconnected && (n < 2 || cuts.has_cut_vertex)) return false;
    if (demands.bridgeless && cuts.has_bridge) return false;
  }
  if (!demands.reach) return true;
  const Reach& reach = *demands.reach;
  return count_reached(arcs, world[form.numbers.at(reach.sources)], n) ==
         (reach.reached.empty() ? n : world[form.numbers.at(reach.reached)].size());
}

}  // namespace liftcount::detail

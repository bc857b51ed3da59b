// Finds an order of a graph's vertices in which few vertices wait for a neighbour at any time.
//
// The *frontier* of a prefix of an order is the set of its vertices that have a neighbour outside
// the prefix. The order's *width* is the size of its largest frontier. The least width of any order
// is the graph's vertex separation, which equals its pathwidth (Kinnersley, 1992). A DP along the
// order needs a state for each way that the frontier can be. Only the DP's cost depends on the
// order, and the best order is NP-hard to find, so `narrow_order` uses two heuristics:
//
// - `tree_order` repeatedly *eliminates* a vertex of least degree: it removes the vertex and joins
//   its neighbours to each other. It then walks the resulting tree decomposition. If no vertex is
//   eliminated with a degree above k, the width on n vertices is O(k log n).
// - `improved_order` then runs ever broader beam searches on each component, and keeps the order
//   with the least estimated cost.
//
// Cost: the elimination takes O(k^2) for each vertex, with k < 20, beside one pass over the edges.
// The searches on a component get about a sixteenth of the time that the DP would take on the best
// order so far, but by default no more than one second. The first search gets O(n) further steps.
// The time is counted in steps, so the result does not depend on the clock.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include <liftcount/support/containers.hpp>
#include <liftcount/support/deadline.hpp>

namespace liftcount::detail {

using Vertices = std::vector<std::uint32_t>;
/// The neighbours of each vertex of an undirected graph. There are no loops and no repeated edges.
using Adjacency = std::vector<Vertices>;

/// For each vertex, its place in the order.
inline Vertices places_in(const Vertices& order) {
  Vertices places(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) places[order[i]] = narrow(i);
  return places;
}

/// For each vertex, the last place in the order among the vertex and its neighbours.
inline Vertices last_needed(const Adjacency& graph, const Vertices& places) {
  Vertices last = places;
  for (std::size_t v = 0; v < graph.size(); ++v) {
    for (const std::uint32_t u : graph[v]) last[v] = std::max(last[v], places[u]);
  }
  return last;
}

/// The frontier's size after each vertex.
inline Vertices frontier_sizes(const Adjacency& graph, const Vertices& order) {
  // Each entry first counts the vertices that leave the frontier at its place.
  Vertices sizes(order.size());
  for (const std::uint32_t place : last_needed(graph, places_in(order))) ++sizes[place];
  std::uint32_t size = 0;
  for (std::uint32_t& entry : sizes) {
    size = size + 1 - entry;
    entry = size;
  }
  return sizes;
}

inline std::size_t width_of(const Adjacency& graph, const Vertices& order) {
  const Vertices sizes = frontier_sizes(graph, order);
  return sizes.empty() ? 0 : *std::max_element(sizes.begin(), sizes.end());
}

/// The minimum-degree heuristic: repeatedly removes a vertex of least degree, and joins its
/// neighbours to each other. Once all degrees are too high for any DP, the remaining vertices
/// follow in the order of their numbers.
inline Vertices elimination_order(Adjacency graph, Deadline& deadline) {
  constexpr std::size_t hopeless = 20;
  constexpr std::uint32_t gone = ~std::uint32_t{0};
  const auto key = [](std::uint64_t u, std::uint64_t v) {
    return std::min(u, v) << 32 | std::max(u, v);
  };
  std::unordered_map<std::uint64_t, std::uint32_t> edges;
  Vertices degrees;
  // A vertex stays in its old list when its degree changes, and is skipped there.
  std::vector<Vertices> by_degree(hopeless + 1);
  for (std::uint32_t v = 0; v < graph.size(); ++v) {
    degrees.push_back(narrow(graph[v].size()));
    by_degree[std::min(graph[v].size(), hopeless)].push_back(v);
  }
  if (by_degree[hopeless].size() < graph.size()) {
    for (std::uint32_t v = 0; v < graph.size(); ++v) {
      for (const std::uint32_t u : graph[v]) edges.try_emplace(key(u, v));
    }
  }
  Vertices order;
  for (std::size_t least = 0; least < hopeless; ++least) {
    while (!by_degree[least].empty()) {
      deadline.poll();
      const std::uint32_t v = by_degree[least].back();
      by_degree[least].pop_back();
      if (degrees[v] != least) continue;
      order.push_back(v);
      degrees[v] = gone;
      std::erase_if(graph[v], [&](std::uint32_t u) { return degrees[u] == gone; });
      for (const std::uint32_t u : graph[v]) {
        for (const std::uint32_t w : graph[v]) {
          if (u >= w || !edges.try_emplace(key(u, w)).second) continue;
          graph[u].push_back(w);
          graph[w].push_back(u);
          ++degrees[u];
          ++degrees[w];
        }
      }
      for (const std::uint32_t u : graph[v]) {
        --degrees[u];
        by_degree[std::min<std::size_t>(degrees[u], hopeless)].push_back(u);
      }
      if (least > 0) --least;  // A neighbour's degree has fallen by at most 1.
    }
  }
  for (std::uint32_t v = 0; v < graph.size(); ++v) {
    if (degrees[v] != gone) order.push_back(v);
  }
  return order;
}

/// Orders each component in turn. The vertex that is eliminated last comes first. Without it the
/// component falls into parts, the subtrees of the elimination tree, and each is ordered in the
/// same way. The largest part comes last.
///
/// If no vertex is eliminated with a degree above k, the width is at most (k + 1) (log2(n) + 1).
/// Suppose that a part below a vertex is still to come. Then the current part is not the largest,
/// and has at most half the size of that vertex's subtree. So at most log2(n) ancestors of the
/// latest vertex have parts still to come. The parts below any one vertex have at most k + 1
/// neighbours outside them.
inline Vertices tree_order(const Adjacency& graph, Deadline& deadline) {
  const std::size_t n = graph.size();
  const Vertices eliminated = elimination_order(graph, deadline);
  const Vertices rank = places_in(eliminated);
  // Build the elimination tree. The extra vertex n is the parent of the components' roots.
  DisjointSets subtrees(n);
  Vertices parent(n, narrow(n));
  Vertices largest(n + 1, narrow(n));  // The child with the largest subtree.
  Vertices size(n + 1, 0);             // The number of vertices in each subtree.
  for (const std::uint32_t v : eliminated) {
    size[v] = 1;
    for (const std::uint32_t u : graph[v]) {
      const std::size_t root = subtrees.find(u);
      if (rank[u] > rank[v] || root == v) continue;
      parent[root] = v;
      subtrees.unite(root, v);
      size[v] += size[root];
      if (size[root] > size[largest[v]]) largest[v] = narrow(root);
    }
  }
  // Give each subtree a range of places within its parent's range, from the roots down.
  Vertices order(n);
  Vertices next(n + 1, 0);  // The first free place in each subtree's range.
  Vertices end(n);          // The place after each subtree's range.
  for (std::size_t i = n; i-- > 0;) {
    const std::uint32_t v = eliminated[i];
    const std::uint32_t above = parent[v];
    std::uint32_t place = next[above];
    if (largest[above] == v) {
      place = end[above] - size[v];
    } else {
      next[above] += size[v];
    }
    order[place] = v;
    next[v] = place + 1;
    end[v] = place + size[v];
  }
  return order;
}

/// The model of a DP's time: each vertex takes seconds * base^(the frontier's size).
struct OrderCost {
  double base;
  double seconds;
  double search_limit = 1;  // The limit on the search for an order, in seconds.

  [[nodiscard]] double at(std::size_t frontier) const {
    return seconds * std::pow(base, std::min(static_cast<double>(frontier), 30.0));
  }
};

/// A beam search for a narrow order of a connected graph. It extends several prefixes side by side,
/// each by a neighbour of its frontier, and keeps the best few at each length.
class BeamSearch {
 public:
  BeamSearch(const Adjacency& graph, OrderCost cost, Deadline& deadline)
      : graph_(&graph), cost_(cost), deadline_(&deadline) {}

  /// The number of steps of all searches so far. A step takes about 10 ns.
  [[nodiscard]] double effort() const { return effort_; }

  /// The best order found by keeping `breadth` prefixes. It is empty if the effort passes
  /// `effort_limit`.
  Vertices run(std::size_t breadth, double effort_limit) {
    const Adjacency& graph = *graph_;
    Prefix empty;
    for (const Vertices& neighbours : graph) empty.waiting.push_back(narrow(neighbours.size()));
    std::vector<Prefix> prefixes{empty};
    // One order starts at the rim of the graph, and the others at scattered vertices.
    const std::uint32_t peripheral = farthest_from(farthest_from(narrow(breadth % graph.size())));
    std::vector<Move> moves{move(prefixes[0], 0, peripheral)};
    for (std::size_t k = 1; k < breadth; ++k)
      moves.push_back(move(prefixes[0], 0, narrow(scatter(k * breadth) % graph.size())));
    trail_.clear();
    for (std::size_t length = 1;; ++length) {
      deadline_->poll();
      prefixes = best_of(moves, std::move(prefixes), breadth);
      if (length == graph.size()) break;
      moves.clear();
      for (std::size_t p = 0; p < prefixes.size(); ++p) {
        if (effort_ > effort_limit) return {};
        for (const std::uint32_t u : prefixes[p].frontier) {
          effort_ += static_cast<double>(graph[u].size());
          for (const std::uint32_t v : graph[u]) {
            if (prefixes[p].waiting[v] < placed) moves.push_back(move(prefixes[p], p, v));
          }
        }
      }
    }
    Vertices order(graph.size());
    std::size_t entry = prefixes[0].last;
    for (std::size_t i = order.size(); i-- > 0;) {
      order[i] = trail_[entry].vertex;
      entry = trail_[entry].previous;
    }
    return order;
  }

 private:
  static constexpr std::uint32_t placed = 1U << 31;

  /// The frontier's size, the number of edges that leave the prefix, and the DP's cost so far. They
  /// are compared in this order, and smaller is better.
  using Merit = std::tuple<std::size_t, std::size_t, double>;

  /// The first vertices of an order.
  struct Prefix {
    /// For each vertex, the number of its neighbours outside the prefix, plus `placed` if the
    /// vertex is in the prefix.
    Vertices waiting = {};
    Vertices frontier = {};
    Merit merit = {};
    std::uint64_t key = 0;   // A hash of the set of the prefix's vertices.
    std::uint32_t last = 0;  // The entry of `trail_` for the prefix's last vertex.
  };

  /// The extension of a prefix by one vertex.
  struct Move {
    Merit merit;
    std::size_t prefix;
    std::uint32_t vertex;
  };

  /// The prefixes share their vertices, as lists that are linked from the last vertex to the first.
  struct TrailEntry {
    std::uint32_t vertex;
    std::uint32_t previous;
  };

  /// A vertex at the greatest distance from `start`, by breadth-first search.
  [[nodiscard]] std::uint32_t farthest_from(std::uint32_t start) const {
    std::vector<bool> seen(graph_->size(), false);
    Vertices queue{start};
    seen[start] = true;
    for (std::size_t i = 0; i < queue.size(); ++i) {
      for (const std::uint32_t u : (*graph_)[queue[i]]) {
        if (!test_and_set(seen, u)) queue.push_back(u);
      }
    }
    return queue.back();
  }

  /// Rates the extension by v of the prefix with this number, without making the extension.
  Move move(const Prefix& prefix, std::size_t number, std::uint32_t v) {
    const Vertices& neighbours = (*graph_)[v];
    effort_ += static_cast<double>(10 + neighbours.size());
    auto [size, leaving, cost] = prefix.merit;
    size += prefix.waiting[v] > 0 ? 1U : 0U;
    for (const std::uint32_t u : neighbours) size -= prefix.waiting[u] == placed + 1 ? 1U : 0U;
    leaving = leaving + 2 * std::size_t{prefix.waiting[v]} - neighbours.size();
    return {{size, leaving, cost}, number, v};
  }

  /// Makes the best moves, up to `breadth` of them. Of moves that reach the same set of vertices,
  /// only the best is made.
  std::vector<Prefix> best_of(const std::vector<Move>& moves, std::vector<Prefix> prefixes,
                              std::size_t breadth) {
    std::unordered_map<std::uint64_t, std::uint32_t> seen;
    std::vector<Prefix> best;
    for (const std::size_t m : sorted_order(moves.size(), [&](std::size_t a, std::size_t b) {
           return moves[a].merit < moves[b].merit;
         })) {
      const auto& [merit, from, v] = moves[m];
      const std::uint64_t key = prefixes[from].key ^ scatter(v);
      if (!seen.try_emplace(key).second) continue;
      const bool last = best.size() + 1 == breadth;
      Prefix& prefix =
          last ? best.emplace_back(std::move(prefixes[from])) : best.emplace_back(prefixes[from]);
      effort_ += last ? 20 : 20 + static_cast<double>(graph_->size()) / 32;
      prefix.waiting[v] += placed;
      for (const std::uint32_t u : (*graph_)[v]) --prefix.waiting[u];
      prefix.frontier.push_back(v);
      std::erase_if(prefix.frontier, [&](std::uint32_t u) { return prefix.waiting[u] == placed; });
      prefix.merit = merit;
      std::get<2>(prefix.merit) += cost_.at(prefix.frontier.size());
      prefix.key = key;
      trail_.push_back({v, prefix.last});
      prefix.last = narrow(trail_.size() - 1);
      if (last) break;
    }
    return best;
  }

  const Adjacency* graph_;
  OrderCost cost_;
  Deadline* deadline_;
  double effort_ = 0;
  std::vector<TrailEntry> trail_;
};

/// An order of a connected graph that is no dearer than the order 0, 1, 2, ... Ever broader
/// searches go on for a small share of the time that the DP would take on the best order so far.
inline Vertices improved_order(const Adjacency& graph, OrderCost cost, Deadline& deadline) {
  constexpr double steps_per_second = 1e8;
  constexpr double out_of_reach = 1e7;  // A DP of this many seconds will not be run.
  constexpr double seconds_if_out_of_reach = 0.2;
  constexpr double search_share = 1.0 / 16;
  constexpr double greedy_steps_per_vertex = 400;  // The search of breadth 1 always gets these.
  constexpr std::size_t growth = 3;                // Of the breadth, from one search to the next.
  const auto seconds = [&](const Vertices& order) {
    double sum = 0;
    for (const std::uint32_t size : frontier_sizes(graph, order)) sum += cost.at(size);
    return sum;
  };
  Vertices best(graph.size());
  std::iota(best.begin(), best.end(), 0);
  double least = seconds(best);
  BeamSearch search(graph, cost, deadline);
  if (graph.size() <= 3) return best;
  // There are only 2^n sets of vertices, so a broader search would find nothing new.
  const std::size_t breadth_limit = std::size_t{1} << std::min<std::size_t>(graph.size(), 20);
  for (std::size_t breadth = 1; breadth < breadth_limit; breadth *= growth) {
    const double allowed = std::min(
        least > out_of_reach ? seconds_if_out_of_reach : least * search_share, cost.search_limit);
    const double greedy =
        breadth == 1 ? greedy_steps_per_vertex * static_cast<double>(graph.size()) : 0;
    const double effort_limit = greedy + steps_per_second * allowed;
    if (effort_limit < growth * search.effort()) break;
    Vertices order = search.run(breadth, effort_limit);
    if (order.empty()) break;
    if (const double time = seconds(order); time < least) {
      least = time;
      best = std::move(order);
    }
  }
  return best;
}

/// A narrow order of any graph, in which the vertices of each component are consecutive.
inline Vertices narrow_order(const Adjacency& graph, OrderCost cost, Deadline& deadline) {
  const Vertices first = tree_order(graph, deadline);
  const Vertices places = places_in(first);
  const Vertices sizes = frontier_sizes(graph, first);
  Vertices order;
  Adjacency component;
  for (std::size_t i = 0; i < first.size(); ++i) {
    const std::uint32_t start = narrow(order.size());
    for (std::uint32_t& u : component.emplace_back(graph[first[i]])) u = places[u] - start;
    if (sizes[i] > 0) continue;  // The frontier is empty only at the end of a component.
    for (const std::uint32_t v : improved_order(component, cost, deadline))
      order.push_back(first[start + v]);
    component.clear();
  }
  return order;
}

}  // namespace liftcount::detail

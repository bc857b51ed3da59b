// Orders of a graph's vertices in which few wait for a neighbour at any time.
//
// The *frontier* of a first part of an order is its vertices that have a neighbour in the rest, and
// the order's *width* is the size of the largest. A DP along the order needs a state for each way
// that the frontier can be. Nothing but its cost depends on which order is found.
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
/// The neighbours of each vertex of an undirected graph, once each and without itself.
using Adjacency = std::vector<Vertices>;

/// For each vertex, its place in the order.
inline Vertices places_in(const Vertices& order) {
  Vertices places(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) places[order[i]] = narrow(i);
  return places;
}

/// For each vertex, the place of the last among it and its neighbours.
inline Vertices last_needed(const Adjacency& graph, const Vertices& places) {
  Vertices last = places;
  for (std::size_t v = 0; v < graph.size(); ++v) {
    for (const std::uint32_t u : graph[v]) last[v] = std::max(last[v], places[u]);
  }
  return last;
}

/// The frontier's size after each vertex.
inline Vertices frontier_sizes(const Adjacency& graph, const Vertices& order) {
  Vertices sizes(order.size());
  for (const std::uint32_t place : last_needed(graph, places_in(order))) ++sizes[place];
  std::uint32_t size = 0;
  for (std::uint32_t& leaving : sizes) leaving = size = size + 1 - leaving;
  return sizes;
}

inline std::size_t width_of(const Adjacency& graph, const Vertices& order) {
  const Vertices sizes = frontier_sizes(graph, order);
  return sizes.empty() ? 0 : *std::max_element(sizes.begin(), sizes.end());
}

/// Takes away a vertex of least degree and joins its neighbours, again and again. Once all degrees
/// are too high for any DP, the rest come as they are numbered.
inline Vertices elimination_order(Adjacency graph, Deadline& deadline) {
  constexpr std::size_t hopeless = 20;
  constexpr std::uint32_t gone = ~std::uint32_t{0};
  const auto key = [](std::uint64_t u, std::uint64_t v) {
    return std::min(u, v) << 32 | std::max(u, v);
  };
  std::unordered_map<std::uint64_t, std::uint32_t> edges;
  Vertices degrees;
  std::vector<Vertices> by_degree(hopeless + 1);  // A vertex stays listed when its degree changes.
  for (std::uint32_t v = 0; v < graph.size(); ++v) {
    degrees.push_back(narrow(graph[v].size()));
    by_degree[std::min(graph[v].size(), hopeless)].push_back(v);
  }
  if (by_degree[hopeless].size() < graph.size()) {
    for (std::uint32_t v = 0; v < graph.size(); ++v) {
      for (const std::uint32_t u : graph[v]) edges[key(u, v)];
    }
  }
  Vertices order;
  for (std::size_t least = 0; least < hopeless; ++least) {
    while (!by_degree[least].empty()) {
      deadline.poll();
      const std::uint32_t v = by_degree[least].back();
      by_degree[least].pop_back();
      if (degrees[v] != least) continue;
      degrees[order.emplace_back(v)] = gone;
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
      for (const std::uint32_t u : graph[v])
        by_degree[std::min<std::size_t>(--degrees[u], hopeless)].push_back(u);
      least -= least > 0 ? 1 : 0;  // No neighbour's degree has fallen below that.
    }
  }
  for (std::uint32_t v = 0; v < graph.size(); ++v) {
    if (degrees[v] != gone) order.push_back(v);
  }
  return order;
}

/// Each component in turn, from the vertex that is eliminated last, and then in the same way the
/// parts into which it falls without that vertex. With the largest part last, the width is at most
/// log2 n + 1 times the highest degree in the elimination.
inline Vertices tree_order(const Adjacency& graph, Deadline& deadline) {
  const std::size_t n = graph.size();
  const Vertices eliminated = elimination_order(graph, deadline);
  const Vertices rank = places_in(eliminated);
  DisjointSets parts(n);
  Vertices parent(n, narrow(n));
  Vertices largest(n + 1, narrow(n));
  Vertices size(n + 1, 0);
  for (const std::uint32_t v : eliminated) {
    size[v] = 1;
    for (const std::uint32_t u : graph[v]) {
      const std::size_t root = parts.find(u);
      if (rank[u] > rank[v] || root == v) continue;
      parts.unite(root, parent[root] = v);
      size[v] += size[root];
      if (size[root] > size[largest[v]]) largest[v] = narrow(root);
    }
  }
  Vertices order(n);
  Vertices next(n + 1, 0);  // The first free place in each part,
  Vertices end(n);          // and the one after its last.
  for (std::size_t i = n; i-- > 0;) {
    const std::uint32_t v = eliminated[i];
    const std::uint32_t above = parent[v];
    const std::uint32_t place = largest[above] == v
                                    ? end[above] - size[v]
                                    : std::exchange(next[above], next[above] + size[v]);
    order[place] = v;
    next[v] = place + 1;
    end[v] = place + size[v];
  }
  return order;
}

/// What a DP is taken to cost: so many seconds at each vertex, times base^(the frontier's size).
struct OrderCost {
  double base;
  double seconds;
  double most_search = 1;  // Seconds.

  [[nodiscard]] double at(std::size_t frontier) const {
    return seconds * std::pow(base, std::min(static_cast<double>(frontier), 30.0));
  }
};

/// Grows several orders of a connected graph side by side, and keeps the narrowest at each length.
class BeamSearch {
 public:
  BeamSearch(const Adjacency& graph, OrderCost cost, Deadline& deadline)
      : graph_(&graph), cost_(cost), deadline_(&deadline) {}

  /// The steps of all searches so far. One takes about 10 ns.
  [[nodiscard]] double effort() const { return effort_; }

  /// Empty if the effort would pass `most`.
  Vertices run(std::size_t breadth, double most) {
    const Adjacency& graph = *graph_;
    Part none;
    for (const Vertices& around : graph) none.waiting.push_back(narrow(around.size()));
    std::vector<Part> parts{none};
    std::vector<Move> moves{
        move(parts[0], 0, farthest_from(farthest_from(narrow(breadth % graph.size()))))};
    for (std::size_t k = 1; k < breadth; ++k)
      moves.push_back(move(parts[0], 0, narrow(scatter(k * breadth) % graph.size())));
    trail_.clear();
    for (std::size_t length = 1;; ++length) {
      deadline_->poll();
      parts = best_of(moves, std::move(parts), breadth);
      if (length == graph.size()) break;
      moves.clear();
      for (std::size_t p = 0; p < parts.size(); ++p) {
        if (effort_ > most) return {};
        for (const std::uint32_t u : parts[p].frontier) {
          effort_ += static_cast<double>(graph[u].size());
          for (const std::uint32_t v : graph[u]) {
            if (parts[p].waiting[v] < placed) moves.push_back(move(parts[p], p, v));
          }
        }
      }
    }
    Vertices order(graph.size());
    for (std::size_t i = order.size(), at = parts[0].last; i-- > 0; at = trail_[at].second)
      order[i] = trail_[at].first;
    return order;
  }

 private:
  static constexpr std::uint32_t placed = 1U << 31;

  /// Smaller is better: the frontier's size, the edges that leave it, and the cost so far.
  using Merit = std::tuple<std::size_t, std::size_t, double>;

  /// The first part of an order.
  struct Part {
    Vertices waiting =
        {};  // For each vertex its neighbours in the rest, plus `placed` if it is in the part.
    Vertices frontier = {};
    Merit merit = {};
    std::uint64_t key = 0;   // Of the set of its vertices.
    std::uint32_t last = 0;  // In the trail.
  };

  struct Move {
    Merit merit;
    std::size_t part;
    std::uint32_t vertex;
  };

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

  Move move(const Part& part, std::size_t number, std::uint32_t v) {
    const Vertices& around = (*graph_)[v];
    effort_ += static_cast<double>(10 + around.size());
    auto [size, leaving, cost] = part.merit;
    size += part.waiting[v] > 0 ? 1U : 0U;
    for (const std::uint32_t u : around) size -= part.waiting[u] == placed + 1 ? 1U : 0U;
    leaving = leaving + 2 * std::size_t{part.waiting[v]} - around.size();
    return {{size, leaving, cost}, number, v};
  }

  std::vector<Part> best_of(const std::vector<Move>& moves, std::vector<Part> parts,
                            std::size_t breadth) {
    std::unordered_map<std::uint64_t, std::uint32_t> seen;
    std::vector<Part> best;
    for (const std::size_t m : sorted_order(moves.size(), [&](std::size_t a, std::size_t b) {
           return moves[a].merit < moves[b].merit;
         })) {
      const auto& [merit, from, v] = moves[m];
      const std::uint64_t key = parts[from].key ^ scatter(v);
      if (!seen.try_emplace(key).second) continue;
      const bool last = best.size() + 1 == breadth;
      Part& part =
          last ? best.emplace_back(std::move(parts[from])) : best.emplace_back(parts[from]);
      effort_ += last ? 20 : 20 + static_cast<double>(graph_->size()) / 32;
      part.waiting[v] += placed;
      for (const std::uint32_t u : (*graph_)[v]) --part.waiting[u];
      part.frontier.push_back(v);
      std::erase_if(part.frontier, [&](std::uint32_t u) { return part.waiting[u] == placed; });
      part.merit = merit;
      std::get<2>(part.merit) += cost_.at(part.frontier.size());
      part.key = key;
      trail_.emplace_back(v, part.last);
      part.last = narrow(trail_.size() - 1);
      if (last) break;
    }
    return best;
  }

  const Adjacency* graph_;
  OrderCost cost_;
  Deadline* deadline_;
  double effort_ = 0;
  std::vector<std::pair<std::uint32_t, std::uint32_t>>
      trail_;  // A vertex, and the entry before it.
};

/// For a connected graph that is numbered in a first order. Ever broader searches go on for a small
/// part of the time that the best order so far would take.
inline Vertices improved_order(const Adjacency& graph, OrderCost cost, Deadline& deadline) {
  constexpr double steps_per_second = 1e8;
  constexpr double out_of_reach = 1e7;  // Seconds.
  const auto seconds = [&](const Vertices& order) {
    double sum = 0;
    for (const std::uint32_t size : frontier_sizes(graph, order)) sum += cost.at(size);
    return sum;
  };
  Vertices best(graph.size());
  std::iota(best.begin(), best.end(), 0);
  double least = seconds(best);
  BeamSearch search(graph, cost, deadline);
  for (std::size_t breadth = 1;
       graph.size() > 3 && breadth >> std::min<std::size_t>(graph.size(), 20) == 0; breadth *= 3) {
    const double allowed = std::min(least > out_of_reach ? 0.2 : least / 16, cost.most_search);
    const double greedy = breadth == 1 ? 400 * static_cast<double>(graph.size()) : 0;
    if (greedy + steps_per_second * allowed < 3 * search.effort()) break;
    Vertices order = search.run(breadth, greedy + steps_per_second * allowed);
    if (order.empty()) break;
    if (const double own = seconds(order); own < least) {
      least = own;
      best = std::move(order);
    }
  }
  return best;
}

/// Each component comes in one stretch.
inline Vertices narrow_order(const Adjacency& graph, OrderCost cost, Deadline& deadline) {
  const Vertices first = tree_order(graph, deadline);
  const Vertices places = places_in(first);
  const Vertices sizes = frontier_sizes(graph, first);
  Vertices order;
  Adjacency component;
  for (std::size_t i = 0; i < first.size(); ++i) {
    const std::uint32_t start = narrow(order.size());
    for (std::uint32_t& u : component.emplace_back(graph[first[i]])) u = places[u] - start;
    if (sizes[i] > 0) continue;
    for (const std::uint32_t v : improved_order(component, cost, deadline))
      order.push_back(first[start + v]);
    component.clear();
  }
  return order;
}

}  // namespace liftcount::detail

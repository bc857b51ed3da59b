// Series-parallel reduction: replaces two edges a and b that lie in parallel, or in series at a
// vertex of degree 2, by one edge whose weights keep the sum Z unchanged. Repeating this turns a
// bicomponent into a simple graph in which each edge has its own weights.
//
// Z is a weighted sum over the subsets of the edges, which generalises the Tutte polynomial
// (expansion.hpp). Each edge in turn is chosen or left out, and the components of the chosen edges
// are called *parts*. An edge between two parts weighs `out` if it is left out, and `joins` if it
// is chosen. An edge inside a part weighs `within` for both choices together. At the end, every
// part but one weighs `part`. The new edge's weights are these:
//
//     In parallel:  out    = a.out b.out
//                   joins  = a.out b.joins + a.joins b.within
//                   within = a.within b.within
//     In series:    out    = cut + a.joins b.out
//                   joins  = a.joins b.joins
//                   within = cut + a.joins b.within,  where cut = a.out (b.joins + b.out part).
//
// Each line sums over the choices for a and then for b. In series, leaving a out makes b a bridge,
// which gives the term `cut`. Sokal (2005) has these rules for the multivariate Tutte polynomial.
//
// Cost: with m edges, O(log m) rounds that each sort the edges, and at most five products of
// polynomials for each distinct pair of weights that is combined.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include <liftcount/engine/width/vertex_separation.hpp>
#include <liftcount/graph/expansion.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// A simple graph on the vertices 0..n-1, in which each edge has separate weights.
struct ReducedGraph {
  struct Edge {
    std::uint32_t from;
    std::uint32_t to;
    std::size_t weights;  // An index into the graph's `weights`.
  };

  std::vector<Edge> edges;
  std::vector<EdgeWeights> weights;
  std::size_t vertices = 0;

  [[nodiscard]] Adjacency adjacency() const {
    Adjacency result(vertices);
    for (const Edge& edge : edges) {
      result[edge.from].push_back(edge.to);
      result[edge.to].push_back(edge.from);
    }
    return result;
  }
};

/// Each round merges disjoint pairs of edges, so the products are balanced. The reduction stops
/// after a few rounds that remove hardly any edges, because a ladder would lose only its end rungs
/// in each round, at quadratic cost.
class SeriesParallelReducer {
 public:
  SeriesParallelReducer(const Bicomponent& bicomponent, const Expansion& expansion,
                        WholeProducts times)
      : times_(std::move(times)), part_(expansion.part) {
    graph_.vertices = bicomponent.graph.vertices();
    graph_.weights.push_back(expansion.edge);
    for_each_edge(bicomponent.graph,
                  [&](std::uint32_t u, std::uint32_t v, std::size_t count, bool /*both ways*/) {
                    graph_.edges.push_back({std::min(u, v), std::max(u, v), bundle(count)});
                  });
  }

  /// Stops after `slow_rounds` rounds that each remove less than a sixteenth of the edges.
  ReducedGraph reduced(std::size_t slow_rounds) && {
    reduce_parallels();
    while (slow_rounds > 0) {
      const std::size_t before = graph_.edges.size();
      reduce_series();
      reduce_parallels();
      if (graph_.edges.size() == before) break;
      if (16 * graph_.edges.size() > 15 * before) --slow_rounds;
    }
    renumber_vertices();
    return std::move(graph_);
  }

 private:
  using Edge = ReducedGraph::Edge;
  static constexpr std::size_t gone = ~std::size_t{0};  // The `weights` of a merged edge.

  /// Numbers the vertices that still have an edge from 0. `numbers` holds 1 + the new number.
  void renumber_vertices() {
    Vertices numbers(graph_.vertices, 0);
    graph_.vertices = 0;
    for (Edge& edge : graph_.edges) {
      for (std::uint32_t* end : {&edge.from, &edge.to}) {
        if (numbers[*end] == 0) numbers[*end] = narrow(++graph_.vertices);
        *end = numbers[*end] - 1;
      }
    }
  }

  /// The index of the weights of `count` original edges in parallel, by repeated doubling.
  std::size_t bundle(std::size_t count) {
    if (count == 1) return 0;
    const std::size_t half = bundle(count / 2);
    const std::size_t even = combined(half, half, false);
    return count % 2 == 0 ? even : combined(even, 0, false);
  }

  /// The index of the weights of two edges in series or in parallel. Each pair is computed once.
  std::size_t combined(std::size_t first, std::size_t second, bool in_series) {
    const auto [entry, is_new] = known_.try_emplace(
        {2 * std::min(first, second) + (in_series ? 1 : 0), std::max(first, second)},
        graph_.weights.size());
    if (!is_new) return entry->second;
    const EdgeWeights& a = graph_.weights[first];
    const EdgeWeights& b = graph_.weights[second];
    if (in_series) {  // Without the first edge, the second is a bridge.
      const WholePolynomial cut = times_(a.out, b.joins + times_(b.out, part_));
      graph_.weights.push_back({cut + times_(a.joins, b.out), times_(a.joins, b.joins),
                                cut + times_(a.joins, b.within)});
    } else {
      graph_.weights.push_back({times_(a.out, b.out),
                                times_(a.out, b.joins) + times_(a.joins, b.within),
                                times_(a.within, b.within)});
    }
    return entry->second;
  }

  void reduce_parallels() {
    std::vector<Edge>& edges = graph_.edges;
    std::sort(edges.begin(), edges.end(), [](const Edge& a, const Edge& b) {
      return std::tie(a.from, a.to, a.weights) < std::tie(b.from, b.to, b.weights);
    });
    for (std::size_t before = 0; before != edges.size();) {
      before = edges.size();
      for (std::size_t e = 0; e + 1 < edges.size(); ++e) {
        if (edges[e].weights == gone || edges[e].from != edges[e + 1].from ||
            edges[e].to != edges[e + 1].to)
          continue;
        edges[e].weights =
            combined(edges[e].weights, std::exchange(edges[e + 1].weights, gone), false);
      }
      std::erase_if(edges, [](const Edge& edge) { return edge.weights == gone; });
    }
  }

  /// Merges pairs of edges at vertices of degree 2. No edges are parallel, so no loop arises.
  void reduce_series() {
    std::vector<Edge>& edges = graph_.edges;
    Vertices degrees(graph_.vertices, 0);
    Vertices incident(2 * graph_.vertices);  // The last two edges at each vertex.
    for (std::size_t e = 0; e < edges.size(); ++e) {
      for (const std::size_t end : {edges[e].from, edges[e].to}) {
        incident[2 * end + degrees[end] % 2] = narrow(e);
        ++degrees[end];
      }
    }
    std::vector<Edge> longer;
    for (std::size_t v = 0; v < degrees.size(); ++v) {
      Edge& a = edges[incident[2 * v]];
      Edge& b = edges[incident[2 * v + 1]];
      if (degrees[v] != 2 || a.weights == gone || b.weights == gone) continue;
      const std::uint32_t from = a.from + a.to - narrow(v);
      const std::uint32_t to = b.from + b.to - narrow(v);
      longer.push_back(
          {std::min(from, to), std::max(from, to), combined(a.weights, b.weights, true)});
      a.weights = b.weights = gone;
    }
    std::erase_if(edges, [](const Edge& edge) { return edge.weights == gone; });
    append(edges, longer);
  }

  WholeProducts times_;
  WholePolynomial part_;
  ReducedGraph graph_;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> known_;
};

}  // namespace liftcount::detail

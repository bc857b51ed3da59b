// Prepares a sweep over binary evidence, which is a DP that takes one element at a time (see
// evidence_sweep.hpp). One sort of evidence is the *default*, and the pairs of all other sorts are
// the edges of a graph. `edges_by_default` counts the edges for each possible default, so that the
// caller can choose one. Sort 0 is "no evidence". `order_elements` then writes into the sweep an
// order of the elements in which the frontier stays small, with each element's edges to earlier
// elements and their pair weights.
//
// Any sort of evidence that has no direction, so that its matrix of pair weights is symmetric, can
// be the default. For example, if the evidence says ~E for all pairs but those of a path, the
// default ~E leaves just the path, of width 1. The sweep has a state for each choice of cells in
// its frontier. An element with a single cell has no choice, so the order need only be narrow on
// the graph of the elements that have several cells. Every order gives the same count.
//
// Cost: linear in the number of links if the default is "no evidence", and otherwise quadratic in
// the number of *linked* elements, those that occur in a link. The search for the order (see
// vertex_separation.hpp) comes on top.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <liftcount/engine/width/evidence_sweep.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// For each sort, the number of edges if that sort is the default: the pairs of the `linked`
/// elements that have another sort. A sort with a direction cannot be the default, and gets the
/// largest size_t.
inline std::vector<std::size_t> edges_by_default(const Links& links,
                                                 const std::vector<Matrix<WeightId>>& by_sort,
                                                 std::size_t linked) {
  std::vector<std::size_t> edges{links.pairs.size()};
  for (std::size_t sort = 1; sort < by_sort.size(); ++sort) {
    const bool symmetric = by_sort[sort].entries() == by_sort[sort].transposed().entries();
    edges.push_back(symmetric ? pairs_among(linked) - links.counts[sort] : ~std::size_t{0});
  }
  return edges;
}

/// The pairs whose sort is not the default. Unless the default is sort 0, they include the pairs
/// without evidence. In the result, elements are numbered by their places in `linked`.
inline std::vector<Link> edges_of(const Links& links, const Vertices& linked,
                                  std::size_t default_sort) {
  const std::size_t elements = linked.size();
  Vertices numbers(*std::max_element(linked.begin(), linked.end()) + 1);
  for (std::size_t k = 0; k < elements; ++k) numbers[linked[k]] = narrow(k);
  std::vector<Link> edges;
  for (const auto [a, b, sort] : links.pairs) {
    if (sort != default_sort) edges.push_back({numbers[a], numbers[b], sort});
  }
  if (default_sort == 0) return edges;
  std::vector<bool> has_evidence(elements * elements, false);
  for (const auto [a, b, sort] : links.pairs) {
    has_evidence[std::min(numbers[a], numbers[b]) * elements + std::max(numbers[a], numbers[b])] =
        true;
  }
  for (std::size_t a = 0; a < elements; ++a) {
    for (std::size_t b = a + 1; b < elements; ++b) {
      if (!has_evidence[a * elements + b]) edges.push_back({narrow(a), narrow(b), 0});
    }
  }
  return edges;
}

/// Takes the elements with several cells in the order `narrowest`. Each element with a single cell
/// comes just before its first neighbour among those, or at the end if it has no such neighbour.
inline Vertices with_single_cell_elements(const Vertices& narrowest, const Adjacency& graph,
                                          const std::vector<bool>& has_choice, Deadline& deadline) {
  Vertices order;
  std::vector<bool> placed(graph.size(), false);
  const auto place = [&](std::uint32_t v) {
    if (!test_and_set(placed, v)) order.push_back(v);
  };
  for (const std::uint32_t v : narrowest) {
    if (!has_choice[v]) continue;
    for (const std::uint32_t u : graph[v]) {
      if (!has_choice[u]) place(u);
    }
    place(v);
  }
  for (const std::uint32_t v : tree_order(graph, deadline)) place(v);
  return order;
}

/// Fills in the matrices and the ordered elements of a sweep whose groups are already set. `groups`
/// gives the group of each element, and lists the linked elements first. Returns the order's width
/// among the elements that have several cells.
inline std::size_t order_elements(EvidenceSweep& sweep, const Links& links,
                                  const std::vector<Matrix<WeightId>>& by_sort,
                                  std::size_t default_sort, const Vertices& linked,
                                  const std::vector<std::size_t>& groups,
                                  double seconds_for_a_state, Deadline& deadline) {
  // Matrix 0 is the default. Matrix 2 s + 1 is that of sort s, and matrix 2 s + 2 is its transpose.
  sweep.matrices.push_back(by_sort[default_sort]);
  for (const Matrix<WeightId>& matrix : by_sort) {
    sweep.matrices.push_back(matrix);
    sweep.matrices.push_back(matrix.transposed());
  }

  const std::vector<Link> edges = edges_of(links, linked, default_sort);
  std::vector<bool> has_choice(groups.size());
  for (std::size_t v = 0; v < groups.size(); ++v)
    has_choice[v] = sweep.groups[groups[v]].size() > 1;
  Adjacency graph(groups.size());
  Adjacency choice_graph(groups.size());  // Only the edges between elements with several cells.
  std::size_t cells = 1;
  for (const auto [a, b, sort] : edges) {
    graph[a].push_back(b);
    graph[b].push_back(a);
    if (has_choice[a] && has_choice[b]) {
      choice_graph[a].push_back(b);
      choice_graph[b].push_back(a);
    }
    cells = std::max(cells, sweep.groups[groups[a]].size());
  }

  const Vertices narrowest =
      narrow_order(choice_graph, {static_cast<double>(cells), seconds_for_a_state}, deadline);
  const Vertices order = with_single_cell_elements(narrowest, graph, has_choice, deadline);
  const Vertices places = places_in(order);
  const Vertices last = last_needed(graph, places);
  for (const std::uint32_t v : order) sweep.elements.push_back({v, groups[v], {}, last[v]});
  for (const auto [a, b, sort] : edges) {
    sweep.elements[std::max(places[a], places[b])].edges.push_back(
        {std::min(places[a], places[b]), 2 * sort + (places[a] < places[b] ? 1 : 2)});
  }
  return width_of(choice_graph, narrowest);
}

}  // namespace liftcount::detail

// The order of an evidence sweep, and each element's edges to earlier ones.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <liftcount/engine/width/evidence_sweep.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// For each sort as the default, how many pairs of the linked elements have another. A default has
/// no direction, so for a sort that has one this is more than all.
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

/// The pairs that are not default. Unless sort 0 is, they include those without evidence. Elements
/// are numbered by their places in `linked`.
inline std::vector<Link> edges_of(const Links& links, const Vertices& linked, std::size_t usual) {
  const std::size_t elements = linked.size();
  Vertices numbers(*std::max_element(linked.begin(), linked.end()) + 1);
  for (std::size_t k = 0; k < elements; ++k) numbers[linked[k]] = narrow(k);
  std::vector<Link> edges;
  std::vector<bool> given(usual == 0 ? 0 : elements * elements, false);
  for (const auto [a, b, sort] : links.pairs) {
    if (sort != usual) edges.push_back({numbers[a], numbers[b], sort});
    if (usual != 0)
      given[std::min(numbers[a], numbers[b]) * elements + std::max(numbers[a], numbers[b])] = true;
  }
  for (std::size_t pair = 0; pair < given.size(); ++pair) {
    if (!given[pair] && pair / elements < pair % elements)
      edges.push_back({narrow(pair / elements), narrow(pair % elements), 0});
  }
  return edges;
}

/// Gives a sweep that has its groups its matrices and its elements, of which `groups` has the
/// linked first. Only elements with several cells make states. Each other one comes just before its
/// first neighbour among those. Returns the width.
inline std::size_t order_elements(EvidenceSweep& sweep, const Links& links,
                                  const std::vector<Matrix<WeightId>>& by_sort, std::size_t usual,
                                  const Vertices& linked, const std::vector<std::size_t>& groups,
                                  double seconds_for_a_state, Deadline& deadline) {
  sweep.matrices.push_back(by_sort[usual]);
  for (const Matrix<WeightId>& matrix : by_sort) {
    sweep.matrices.push_back(matrix);
    sweep.matrices.push_back(matrix.transposed());
  }
  const std::vector<Link> edges = edges_of(links, linked, usual);
  const auto is_free = [&](std::size_t v) { return sweep.groups[groups[v]].size() > 1; };
  Adjacency all(groups.size());
  Adjacency free(groups.size());
  std::size_t cells = 1;
  for (const auto [a, b, sort] : edges) {
    for (Adjacency* graph : {&all, &free}) {
      if (graph == &free && !(is_free(a) && is_free(b))) continue;
      (*graph)[a].push_back(b);
      (*graph)[b].push_back(a);
    }
    cells = std::max(cells, sweep.groups[groups[a]].size());
  }
  const Vertices narrowest =
      narrow_order(free, {static_cast<double>(cells), seconds_for_a_state}, deadline);
  Vertices order;
  std::vector<bool> placed(groups.size(), false);
  const auto place = [&](std::uint32_t v) {
    if (!test_and_set(placed, v)) order.push_back(v);
  };
  for (const std::uint32_t v : narrowest) {
    if (!is_free(v)) continue;
    for (const std::uint32_t u : all[v]) {
      if (!is_free(u)) place(u);
    }
    place(v);
  }
  for (const std::uint32_t v : tree_order(all, deadline)) place(v);
  const Vertices places = places_in(order);
  const Vertices last = last_needed(all, places);
  for (const std::uint32_t v : order) sweep.elements.push_back({v, groups[v], {}, last[v]});
  for (const auto [a, b, sort] : edges) {  // Each sort has its matrix, and then that transposed.
    sweep.elements[std::max(places[a], places[b])].edges.push_back(
        {std::min(places[a], places[b]), 2 * sort + (places[a] < places[b] ? 1 : 2)});
  }
  return width_of(free, narrowest);
}

}  // namespace liftcount::detail

// The order of an evidence sweep, and each element's edges to earlier ones.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include <liftcount/engine/evidence_sweep.hpp>

namespace liftcount::detail {

/// Only elements with several cells make states. Each other one comes just before its first
/// neighbour among those. Returns the width.
inline std::size_t order_elements(EvidenceSweep& sweep, const List<std::size_t>& groups,
                                  const List<Link>& edges, double seconds_for_a_state,
                                  Deadline& deadline) {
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
  List<bool> placed(groups.size(), false);
  const auto place = [&](std::uint32_t v) {
    if (!std::exchange(placed[v], true)) order.push_back(v);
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
  for (const std::uint32_t v : order) sweep.elements.push_back({groups[v], {}, last[v]});
  for (const auto [a, b, sort] : edges) {  // Each sort has its matrix, and then that transposed.
    sweep.elements[std::max(places[a], places[b])].edges.push_back(
        {std::min(places[a], places[b]), 2 * sort + (places[a] < places[b] ? 1 : 2)});
  }
  return width_of(free, narrowest);
}

}  // namespace liftcount::detail

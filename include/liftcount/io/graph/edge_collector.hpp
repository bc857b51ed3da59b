// The parts that the readers of graph files share. EdgeCollector gathers a graph's edges, and
// applies the options on directions and on repeated edges. The functions below it read vertex
// numbers, and limit the size of the graphs.
//
// Cost: O(log m) for each of m edges, to find the repeated ones.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/graph/graph_file.hpp>
#include <liftcount/io/text/numbers.hpp>
#include <liftcount/io/text/source.hpp>

namespace liftcount::detail {

/// An edge as a file lists it.
struct Arc {
  Graph::Edge ends;
  std::string_view place;
};

inline Graph::Edge undirected_edge(Graph::Edge edge) {
  return std::minmax(edge.first, edge.second);
}

class EdgeCollector {
 public:
  EdgeCollector(const Source& source, const GraphReadOptions& options)
      : source_(&source), options_(&options) {}

  /// `place` is where the file lists the edge, for the error on a repeat.
  void add(std::size_t from, std::size_t to, std::string_view place) {
    if (!options_->directed && from > to) std::swap(from, to);
    if (options_->repeats == Repeats::parallel || seen_.insert({from, to}).second) {
      edges_.emplace_back(from, to);
    } else if (options_->repeats == Repeats::refuse) {
      source_->fail(place,
                    "this edge is listed twice; use --multigraph for parallel edges, or --simple "
                    "to count it once");
    }
  }

  void add(const std::vector<Arc>& arcs) {
    for (const Arc& arc : arcs) add(arc.ends.first, arc.ends.second, arc.place);
  }

  [[nodiscard]] std::size_t size() const { return edges_.size(); }
  [[nodiscard]] Graph graph(std::size_t vertices) const { return {vertices, edges_}; }

 private:
  const Source* source_;
  const GraphReadOptions* options_;
  std::set<Graph::Edge> seen_;
  std::vector<Graph::Edge> edges_;
};

/// If every edge is listed once each way, and every loop once, keeps one arc of each pair.
inline void fold_both_ways(std::vector<Arc>& arcs) {
  std::set<Graph::Edge> all;
  for (const Arc& arc : arcs) all.insert(arc.ends);
  const auto has_reverse = [&](const Arc& arc) {
    return all.contains({arc.ends.second, arc.ends.first});
  };
  if (all.size() == arcs.size() && std::all_of(arcs.begin(), arcs.end(), has_reverse)) {
    std::erase_if(arcs, [](const Arc& arc) { return arc.ends.first > arc.ends.second; });
  }
}

inline std::size_t whole_number(const Source& source, std::string_view word) {
  if (!is_digits(word)) source.fail(word, "expected a whole number");
  return count_value(word);
}

/// Reads a vertex's number in 1..vertices, and returns it counted from 0.
inline std::size_t vertex_among(const Source& source, std::string_view word, std::size_t vertices) {
  const std::size_t number = whole_number(source, word);
  if (number == 0 || number > vertices) {
    source.fail(word, fmt::format("the vertices are 1 to {}", vertices));
  }
  return number - 1;
}

[[noreturn]] inline void refuse_directions(const Source& source, std::string_view place,
                                           std::string_view what) {
  source.fail(place, fmt::format("{} has no directions; give the arcs as an edge list, as digraph6 "
                                 "or as a digraph in DOT",
                                 what));
}

/// In some formats a few bytes can stand for any number of vertices or edges. `total_size` is the
/// number of vertices and edges in the file so far. Throws LimitExceeded if it passes
/// limits::domain_size plus 16 for each byte of the text, so the graphs' memory grows only linearly
/// with the file's length.
inline void check_expansion(const Source& source, std::string_view place, std::size_t total_size) {
  if (const std::size_t limit = limits::domain_size + 16 * source.text().size();
      total_size > limit) {
    source.fail<LimitExceeded>(
        place, fmt::format("the graphs are too large; the limit for a file of this length is {} "
                           "vertices and edges",
                           limit));
  }
}

}  // namespace liftcount::detail

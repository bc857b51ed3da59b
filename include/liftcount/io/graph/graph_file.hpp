// The public interface for reading graph files. docs/graph-files.md describes the formats, and
// graph_file.ipp tells them apart and calls the reader of each.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/graph/graph.hpp>

namespace liftcount {

/// `graph6` includes sparse6 and digraph6. `counted` is an edge list below a line with the numbers
/// of vertices and edges.
enum class GraphFormat : std::uint8_t {
  detect,
  edges,
  graph6,
  dimacs,
  counted,
  matrix_market,
  dot
};

/// What an edge that is listed twice means, where the format does not say.
enum class Repeats : std::uint8_t { refuse, parallel, merge };

struct GraphReadOptions {
  /// The file's name, for messages. With `detect`, a suffix such as .g6 also decides the format.
  /// Without such a suffix, the content does.
  std::string name = "<input>";
  GraphFormat format = GraphFormat::detect;
  Repeats repeats = Repeats::refuse;
  /// Whether "a b" and "b a" are different edges.
  bool directed = false;
  /// Whether a weighted edge counts as one edge. If not, a weight other than 1 is an error, or in
  /// DOT a warning.
  bool ignore_weights = false;
  /// Called with each warning, such as that the file could be read in another way.
  std::function<void(const std::string&)> warn = {};
};

/// The graphs in a file. A stream of graph6 may hold any number, DOT holds one or more, and every
/// other format holds one. Throws InputError if the file is malformed, and LimitExceeded if it or
/// its graphs are too large.
std::vector<Graph> read_graphs(std::string_view bytes, const GraphReadOptions& options = {});

}  // namespace liftcount

// What the readers of graph files share: their options, and the rule on repeated edges.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/graph/graph.hpp>
#include <liftcount/io/source.hpp>

namespace liftcount {

enum class GraphFormat : std::uint8_t { detect, edges, graph6, dimacs };

/// What an edge that is listed twice means.
enum class Repeats : std::uint8_t { refuse, parallel, merge };

struct GraphReadOptions {
  /// For messages. With `detect`, the suffix .g6 or .col decides the format, and then the content.
  std::string name = "<input>";
  GraphFormat format = GraphFormat::detect;
  Repeats repeats = Repeats::refuse;
  /// Whether "a b" and "b a" are different edges.
  bool directed = false;
};

namespace detail {

class EdgeCollector {
 public:
  EdgeCollector(const Source& source, const GraphReadOptions& options)
      : source_(&source), options_(&options) {}

  void add(std::size_t from, std::size_t to, std::string_view place) {
    if (!options_->directed && from > to) std::swap(from, to);
    if (options_->repeats == Repeats::parallel || seen_.emplace(from, to).second) {
      edges_.emplace_back(from, to);
    } else if (options_->repeats == Repeats::refuse) {
      source_->fail(place,
                    "this edge is listed twice; use --multigraph for parallel edges, or --simple "
                    "to count it once");
    }
  }

  [[nodiscard]] Graph graph(std::size_t vertices) const { return {vertices, edges_}; }

 private:
  const Source* source_;
  const GraphReadOptions* options_;
  std::set<Graph::Edge> seen_;
  std::vector<Graph::Edge> edges_;
};

inline std::vector<std::string_view> words_of(std::string_view line) {
  std::vector<std::string_view> words;
  for (line = trimmed(line); !line.empty(); line = trimmed(line.substr(words.back().size()))) {
    words.push_back(line.substr(0, line.find_first_of(" \t")));
  }
  return words;
}

}  // namespace detail
}  // namespace liftcount

// Reads streams of graphs as nauty writes them: one graph a line, in any mixture of four formats. A
// line's first character tells its format:
//
//     Bw      graph6, here a triangle (graph6.hpp)
//     &AO     digraph6, here one arc (graph6.hpp)
//     :BcN    sparse6, here a triangle (sparse6.hpp)
//     ;...    incremental sparse6, the changes to the graph before (sparse6.hpp)
//
// Cost: linear in the file's length, apart from sorting edges. check_expansion keeps short lines
// from standing for huge graphs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/graph/edge_collector.hpp>
#include <liftcount/io/graph/sparse6.hpp>

namespace liftcount::detail {

class GraphStream {
 public:
  GraphStream(const Source& source, const GraphReadOptions& options)
      : source_(&source), options_(&options) {
    for (std::string_view line : source.lines()) {
      has_header_ = has_header_ || line.starts_with(">>");
      for (const std::string_view header : {">>graph6<<", ">>sparse6<<", ">>digraph6<<"}) {
        while (line.starts_with(header)) line.remove_prefix(header.size());
      }
      // With >A and >Z, nauty's programs say that they start and end.
      const bool is_remark =
          line.starts_with('#') || line.starts_with(">A ") || line.starts_with(">Z ");
      if (!line.empty() && !is_remark) lines_.push_back(line);
    }
  }

  /// Whether the text is a stream, even a damaged one. A header such as >>graph6<< settles that.
  /// Without one, the lines could also be the lone vertices of an edge list, so two things are
  /// required. No line may look like an edge. And at least half of the lines must decode, unless
  /// some line holds characters that are rare in names.
  [[nodiscard]] bool is_likely() const {
    if (has_header_) return true;
    std::size_t valid_lines = 0;
    bool has_odd_characters = false;
    for (const std::string_view line : lines_) {
      if (!is_six_bit_text(without_mark(line))) continue;
      if (line[0] == ';' ? valid_lines > 0 : decoded(line, std::nullopt).has_value()) ++valid_lines;
      has_odd_characters = has_odd_characters || line.find("??") != std::string_view::npos ||
                           line.find_first_of("^`~") != std::string_view::npos ||
                           (line.data() == lines_[0].data() && (line[0] == ':' || line[0] == '&'));
    }
    const bool has_no_edge = std::all_of(lines_.begin(), lines_.end(), [](std::string_view line) {
      return without_mark(line).find_first_of(" \t,;-") == std::string_view::npos &&
             line.find("→") == std::string_view::npos;
    });
    if (!has_no_edge && valid_lines > 1 && 2 * valid_lines > lines_.size()) {
      source_->warn(lines_[0],
                    "most lines are graphs in graph6, but not all, so they are read as vertices of "
                    "an edge list; --input graph6 shows which is not, and --input edges confirms "
                    "this reading");
    }
    return has_no_edge &&
           ((valid_lines > 0 && 2 * valid_lines >= lines_.size()) || has_odd_characters);
  }

  std::vector<Graph> read() {
    std::vector<Graph> graphs;
    std::optional<ListedGraph> before;
    std::size_t total_size = 0;
    for (const std::string_view line : lines_) {
      std::optional<ListedGraph> listed = decoded(line, before);
      if (!listed) refuse(line);
      total_size += listed->vertices + listed->edges.size();
      check_expansion(*source_, line, total_size);
      graphs.push_back(graph_of(line, *listed));
      before = line[0] == '&' ? std::nullopt : std::move(listed);
    }
    if (lines_.empty() && options_->format == GraphFormat::detect) {
      source_->warn(source_->text(), "the file holds no graph, so there is no answer");
    }
    if (lines_.size() > 1 && is_sparse(lines_.back()) && source_->text().ends_with(lines_.back())) {
      source_->warn(
          lines_.back(),
          "this last line has no line ending, and sparse6 states no length; if the stream "
          "was cut short, edges are missing");
    }
    return graphs;
  }

 private:
  static bool is_sparse(std::string_view line) { return line[0] == ':' || line[0] == ';'; }

  /// The line without the first character that tells its format, which graph6 lacks.
  static std::string_view without_mark(std::string_view line) {
    return line.substr(is_sparse(line) || line[0] == '&' ? 1 : 0);
  }

  /// The line's graph, or nothing if the line is malformed. `before` is the graph that an
  /// incremental line changes.
  static std::optional<ListedGraph> decoded(std::string_view line,
                                            const std::optional<ListedGraph>& before) {
    if (!is_six_bit_text(without_mark(line))) return std::nullopt;
    const SixBits bits(without_mark(line));
    if (line[0] == ':') return read_sparse6(bits);
    if (line[0] == ';') return before ? read_incremental_sparse6(bits, *before) : std::nullopt;
    return read_graph6(bits, line[0] == '&');
  }

  [[noreturn]] void refuse(std::string_view line) const {
    source_->fail(line,
                  line[0] == ';'
                      ? "this line is not incremental sparse6, or follows no undirected graph "
                        "without parallel edges"
                      : "this line is not a graph in graph6, sparse6 or digraph6; is it cut "
                        "short? --input names another format");
  }

  /// Applies the options to a line's graph. These formats say which edges are parallel, so a
  /// repeated edge is no error, and only Repeats::merge removes it.
  Graph graph_of(std::string_view line, ListedGraph graph) {
    auto& [vertices, edges] = graph;
    if (options_->directed && line[0] != '&') {
      refuse_directions(*source_, line, is_sparse(line) ? "sparse6" : "graph6");
    }
    // In sparse6 for one vertex, nauty writes a vertex's number in no bits, and networkx in one
    // bit.
    if (vertices == 1 && !edges.empty() && edges.size() % 2 == 0) {
      source_->fail(line,
                    fmt::format("this one vertex has {} loops if nauty wrote the line, but {} "
                                "if networkx did; give them as an edge list",
                                edges.size(), edges.size() / 2));
    }
    const bool drops_directions = line[0] == '&' && !options_->directed;
    if (drops_directions)
      std::transform(edges.begin(), edges.end(), edges.begin(), undirected_edge);
    if (drops_directions || options_->repeats == Repeats::merge) {
      std::sort(edges.begin(), edges.end());
    }
    if (options_->repeats == Repeats::merge) {
      edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    } else if (options_->repeats == Repeats::refuse && drops_directions && !has_warned_ &&
               std::adjacent_find(edges.begin(), edges.end()) != edges.end()) {
      has_warned_ = true;
      source_->warn(line,
                    "two opposite arcs are read as two parallel edges; --simple counts them once, "
                    "and --multigraph confirms this reading");
    }
    return source_->at(line, [&] { return Graph(graph.vertices, graph.edges); });
  }

  const Source* source_;
  const GraphReadOptions* options_;
  std::vector<std::string_view> lines_;
  bool has_header_ = false;
  bool has_warned_ = false;
};

}  // namespace liftcount::detail

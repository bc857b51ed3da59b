// Reading graph files: graph6, DIMACS and edge lists.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include <liftcount/io/edge_list.hpp>

namespace liftcount {
namespace detail {

/// One graph in graph6: the number of vertices, then the upper triangle by columns, six bits to a
/// character. None if the line is anything else.
inline std::optional<Graph> read_graph6(std::string_view line) {
  if (line.empty() ||
      std::any_of(line.begin(), line.end(), [](char c) { return c < '?' || c > '~'; })) {
    return std::nullopt;
  }
  const auto bits = [&](std::size_t at) { return static_cast<std::size_t>(line[at] - '?'); };
  const std::size_t marks = line.starts_with("~~") ? 2 : line.starts_with('~') ? 1 : 0;
  const std::size_t start = marks == 0 ? 1 : 4 * marks;
  std::size_t n = 0;
  for (std::size_t at = marks; at < std::min(start, line.size()); ++at) n = n << 6 | bits(at);
  if (n > limits::domain_size || line.size() != start + (pairs_among(n) + 5) / 6) {
    return std::nullopt;
  }
  std::vector<Graph::Edge> edges;
  for (std::size_t bit = 0, i = 0, j = 1; bit < 6 * (line.size() - start); ++bit) {
    if (((bits(start + bit / 6) >> (5 - bit % 6)) & 1) != 0) {
      if (j >= n) return std::nullopt;  // The padding must be 0.
      edges.emplace_back(i, j);
    }
    if (++i == j) {
      i = 0;
      ++j;
    }
  }
  return Graph(n, edges);
}

/// With `certain`, a line that is not graph6 is an error; without, the result is then none.
inline std::optional<std::vector<Graph>> read_graph6_lines(const Source& source, bool certain) {
  constexpr std::string_view header = ">>graph6<<";
  std::vector<Graph> graphs;
  for (std::string_view line : source.lines()) {
    certain = certain || line.starts_with(">>");
    if (line.starts_with(header)) line.remove_prefix(header.size());
    if (line.empty() || line.starts_with('#')) continue;
    std::optional<Graph> graph = read_graph6(line);
    if (!graph && (line[0] == ':' || line[0] == '&') && words_of(line).size() == 1 &&
        graphs.empty()) {
      source.fail(line, "this is sparse6 or digraph6; nauty's copyg -g turns sparse6 into graph6");
    }
    if (!graph && !certain) return std::nullopt;
    if (!graph) {
      source.fail(line, "this line is not a graph in graph6; --input names another format");
    }
    graphs.push_back(*std::move(graph));
  }
  return graphs.empty() && !certain ? std::nullopt : std::optional(std::move(graphs));
}

inline bool is_dimacs_problem(const std::vector<std::string_view>& words) {
  return words.size() > 2 && words[0] == "p" &&
         (words[1] == "edge" || words[1] == "edges" || words[1] == "col");
}

inline Graph read_dimacs(const Source& source, const GraphReadOptions& options) {
  EdgeCollector edges(source, options);
  std::vector<std::string_view> problem;
  std::size_t count = 0;
  const auto number = [&](std::string_view word) {
    if (!is_digits(word)) source.fail(word, "expected a whole number");
    return count_value(word);
  };
  const auto vertex = [&](std::string_view word) {
    if (number(word) == 0 || number(word) > number(problem[2])) {
      source.fail(word, fmt::format("the vertices are 1 to {}", problem[2]));
    }
    return number(word) - 1;
  };
  for (const std::string_view line : source.lines()) {
    if (line[0] == 'c' || line[0] == '#') continue;
    const std::vector<std::string_view> words = words_of(line);
    if (problem.empty()) {
      if (!is_dimacs_problem(words) || words.size() != 4) {
        source.fail(line, "expected the line: p edge VERTICES EDGES");
      }
      problem = words;
    } else if (words[0] == "e" && words.size() == 3) {
      const std::size_t from = vertex(words[1]);
      edges.add(from, vertex(words[2]), line);
      ++count;
    } else if (words[0] != "n") {  // A vertex's weight, which no polynomial here uses.
      source.fail(line, "expected an edge, as in: e 1 2");
    }
  }
  if (problem.empty()) source.fail(source.text(), "the file lacks the line: p edge VERTICES EDGES");
  // Some files list each edge both ways and count it once.
  if (const std::size_t stated = number(problem[3]); count != stated && count != 2 * stated) {
    source.fail(problem[3],
                fmt::format("the file has {} edges, not {}; is it cut short?", count, stated));
  }
  const std::size_t vertices = number(problem[2]);
  return source.at(problem[2], [&] { return edges.graph(vertices); });
}

}  // namespace detail

/// The graphs in a file: one, or for graph6 one a line.
inline std::vector<Graph> read_graphs(std::string_view bytes,
                                      const GraphReadOptions& options = {}) {
  const detail::Source source(bytes, options.name);
  const std::vector<std::string_view> lines = source.lines();
  if (lines.empty()) source.fail(source.text(), "the file is empty; it needs a graph");
  GraphFormat format = options.format;
  if (format == GraphFormat::detect) {
    const auto is_problem = [](std::string_view line) {
      return line[0] == 'p' && detail::is_dimacs_problem(detail::words_of(line));
    };
    if (source.has_suffix(".g6")) {
      format = GraphFormat::graph6;
    } else if (source.has_suffix(".col") || std::any_of(lines.begin(), lines.end(), is_problem)) {
      format = GraphFormat::dimacs;
    }
  }
  if (format == GraphFormat::dimacs) return {detail::read_dimacs(source, options)};
  if (format != GraphFormat::edges) {
    if (auto graphs = detail::read_graph6_lines(source, format == GraphFormat::graph6)) {
      if (options.directed) {
        source.fail(source.text(), "graph6 has no directions; give the arcs as an edge list");
      }
      return *std::move(graphs);
    }
  }
  return {detail::EdgeListReader(source, options).read()};
}

}  // namespace liftcount

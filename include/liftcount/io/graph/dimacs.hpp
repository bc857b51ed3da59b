// Reads graphs in the format of the DIMACS challenge on cliques and colouring. The problem line
// gives the numbers of vertices and edges, and the vertices are numbered from 1:
//
//     c A path on three vertices.
//     p edge 3 2
//     e 1 2
//     e 2 3
//
// Cost: linear in the file's length, apart from the look-ups that find repeated edges.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include <liftcount/io/graph/edge_weights.hpp>

namespace liftcount::detail {

inline bool is_graph_problem(std::string_view kind) {
  return kind == "edge" || kind == "edges" || kind == "col";
}

/// Whether some line is a problem line. A problem that is no graph, such as "p cnf 3 2", counts
/// only on the first line below the comments, and read_dimacs then refuses it.
inline bool has_dimacs_problem(const std::vector<std::string_view>& lines) {
  bool is_first = true;
  for (const std::string_view line : lines) {
    if (line.starts_with("p ") || line.starts_with("p\t")) {
      const std::vector<std::string_view> words = words_of(line);
      if (words.size() > 2 && is_graph_problem(words[1])) return true;
      if (is_first && words.size() == 4 && is_digits(words[2]) && is_digits(words[3])) return true;
    }
    is_first = is_first && (line[0] == '#' || line == "c" || line.starts_with("c "));
  }
  return false;
}

inline Graph read_dimacs(const Source& source, const GraphReadOptions& options) {
  std::vector<std::string_view> problem;
  std::vector<Arc> arcs;
  std::size_t vertices = 0;
  for (const std::string_view line : source.lines()) {
    if (line[0] == 'c' || line[0] == '#') continue;
    const std::vector<std::string_view> words = words_of(line);
    if (problem.empty()) {
      if (words.size() != 4 || words[0] != "p" || !is_graph_problem(words[1])) {
        source.fail(line, "expected the line: p edge VERTICES EDGES");
      }
      problem = words;
      vertices = whole_number(source, problem[2]);
    } else if (words[0] == "e" &&
               (words.size() == 3 || (words.size() == 4 && is_weight(words[3])))) {
      if (words.size() == 4) check_weight(source, options, words[3]);
      arcs.push_back(
          {{vertex_among(source, words[1], vertices), vertex_among(source, words[2], vertices)},
           line});
    } else if (words[0] != "n") {  // An n line weighs a vertex, and is skipped.
      source.fail(line, "expected an edge, as in: e 1 2");
    }
  }
  if (problem.empty()) source.fail(source.text(), "the file lacks the line: p edge VERTICES EDGES");
  const std::size_t stated = whole_number(source, problem[3]);
  const std::size_t listed = arcs.size();
  if (listed < stated) {
    source.fail(problem[3],
                fmt::format("the file has {} edges, not {}; is it cut short?", listed, stated));
  }
  if (!options.directed && options.repeats != Repeats::parallel) fold_both_ways(arcs);
  EdgeCollector edges(source, options);
  edges.add(arcs);
  // Files that list each edge both ways differ in whether they count it twice.
  if (stated != listed && stated != edges.size()) {
    source.warn(problem[3],
                fmt::format("the file lists {} edges, not {}; all are read", listed, stated));
  }
  return source.at(problem[2], [&] { return edges.graph(vertices); });
}

}  // namespace liftcount::detail

// Reads a counted edge list, which starts with its numbers of vertices N and of edges M:
//
//     3 2
//     1 2
//     2 3
//
// M may be left out, or have the second line to itself. The vertices are 0..N-1 if 0 occurs, and
// otherwise 1..N. The first line could also be an edge, so this format is read only on request.
//
// Cost: linear in the file's length, apart from the look-ups that find repeated edges.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <vector>

#include <liftcount/io/graph/edge_list/edge_line.hpp>
#include <liftcount/io/graph/edge_weights.hpp>

namespace liftcount::detail {

inline Graph read_counted(const Source& source, const GraphReadOptions& options) {
  std::vector<std::string_view> counts;
  std::vector<Arc> arcs;
  bool from_zero = false;
  for (const std::string_view text : source.lines()) {
    if (counts.empty() && text.starts_with("sep=")) continue;  // Excel's hint.
    const EdgeLine line(source, text);
    std::vector<std::string_view> words;
    for (const EdgeLine::Field& field : line.fields) {
      words.insert(words.end(), field.words.begin(), field.words.end());
    }
    if (words.empty()) continue;
    if (counts.empty() || (counts.size() == 1 && arcs.empty() && words.size() == 1)) {
      if (words.size() > 2 || !std::all_of(words.begin(), words.end(), is_digits)) {
        source.fail(text, "expected the counts: VERTICES EDGES, or VERTICES alone");
      }
      counts.insert(counts.end(), words.begin(), words.end());
      continue;
    }
    if (words.size() != 2 && (words.size() != 3 || !is_weight(words[2]))) {
      source.fail(text, "expected an edge, as in: 1 2");
    }
    if (words.size() == 3 && !options.ignore_weights) refuse_third_number(source, words[2]);
    check_attributes(source, options, line.attributes);
    const std::size_t from = whole_number(source, words[0]);
    const std::size_t to = whole_number(source, words[1]);
    arcs.push_back({{from, to}, text});
    from_zero = from_zero || from == 0 || to == 0;
  }
  if (counts.empty()) source.fail(source.text(), "the file lacks its counts: VERTICES EDGES");
  // If neither 0 nor N occurs, both numberings give the same graph but for the names.
  const std::size_t vertices = count_value(counts[0]);
  const std::size_t first_vertex = from_zero ? 0 : 1;
  EdgeCollector edges(source, options);
  for (const auto& [ends, place] : arcs) {
    if (std::max(ends.first, ends.second) - first_vertex >= vertices) {
      source.fail(place, fmt::format("there are {} vertices, numbered from {}, so this edge has an "
                                     "end too high",
                                     vertices, first_vertex));
    }
    edges.add(ends.first - first_vertex, ends.second - first_vertex, place);
  }
  if (counts.size() == 2 && count_value(counts[1]) != arcs.size() &&
      count_value(counts[1]) != edges.size()) {
    source.fail(counts[1],
                fmt::format("the file has {} edges, not {}{}", arcs.size(), counts[1],
                            arcs.size() < count_value(counts[1]) ? "; is it cut short?" : ""));
  }
  return source.at(counts[0], [&] { return edges.graph(vertices); });
}

}  // namespace liftcount::detail

// Recognises graph formats that are not read: GML, GraphML, GEXF, Pajek, nauty's listings, Mermaid
// and TGF. Almost any text can pass for an edge list, and would then give the answer for a wrong
// graph. So a file that is surely in such a format is refused by name, and one that may be gets a
// warning.
//
// Cost: linear in the file's length, apart from look-ups of names for TGF.
#pragma once

#include <algorithm>
#include <cstddef>
#include <set>
#include <span>
#include <string_view>
#include <vector>

#include <liftcount/io/text/numbers.hpp>
#include <liftcount/io/text/source.hpp>

namespace liftcount::detail {

/// Fails on GML, GraphML, GEXF and Pajek. The message advises converting to DOT, since an edge list
/// from networkx would lose the lone vertices.
inline void refuse_foreign_formats(const Source& source,
                                   const std::vector<std::string_view>& lines) {
  const auto refuse = [&](std::string_view line, std::string_view format, std::string_view call) {
    source.fail(line, fmt::format("{} is not read; convert it to DOT, as networkx does by "
                                  "nx.nx_pydot.write_dot(nx.{}, new)",
                                  format, call));
  };
  for (const std::string_view& line : lines) {
    if (line.starts_with("graph")) {
      const std::string_view rest = trimmed(line.substr(5));
      const std::string_view next = rest.empty() && &line != &lines.back() ? *(&line + 1) : rest;
      if (next == "[" || (next.starts_with("[ ") && next.find('=') == std::string_view::npos)) {
        refuse(line, "GML", "read_gml(old, label=\"id\")");
      }
    } else if (line[0] == '<') {
      if (line.find("<graphml") != std::string_view::npos)
        refuse(line, "GraphML", "read_graphml(old)");
      if (line.find("<gexf") != std::string_view::npos) refuse(line, "GEXF", "read_gexf(old)");
    } else if (line[0] == '*' && lower_case(words_of(line)[0]) == "*vertices") {
      refuse(line, "Pajek", "read_pajek(old)");
    }
  }
}

/// Whether the lines list graphs as nauty's listg does without titles. Each graph is a line "N M",
/// with its numbers of vertices and edges, and then M pairs of numbers. Some line must hold several
/// pairs and a double space.
inline bool has_packed_edges(const std::vector<std::string_view>& lines) {
  std::size_t missing = 0;
  bool is_packed = false;
  for (const std::string_view line : lines) {
    const std::vector<std::string_view> words = words_of(line);
    const std::size_t pairs = words.size() / 2;
    if (words.size() % 2 != 0 || pairs > std::max<std::size_t>(missing, 1) ||
        !std::all_of(words.begin(), words.end(), is_digits)) {
      return false;
    }
    missing = missing == 0 ? count_value(words[1]) : missing - pairs;
    is_packed = is_packed || (pairs > 1 && line.find("  ") != std::string_view::npos);
  }
  return is_packed && missing == 0;
}

/// Fails on the listings of nauty's listg and showg, with their titles or without.
inline void refuse_listg(const Source& source, const std::vector<std::string_view>& lines) {
  const auto refuse = [&](std::string_view line) {
    source.fail(line,
                "this reads as a listing by nauty's listg, which is not read; give the graph6, "
                "sparse6 or digraph6 file itself, or write an edge a line");
  };
  // Removes a prefix and the digits after it from `rest`, and returns whether both were there.
  const auto skip = [](std::string_view& rest, std::string_view before_number) {
    if (!rest.starts_with(before_number)) return false;
    rest.remove_prefix(before_number.size());
    const std::size_t digits = digits_from(rest, 0);
    rest.remove_prefix(digits);
    return digits > 0;
  };
  for (const std::string_view line : lines) {
    std::string_view rest = line;
    if (skip(rest, "Graph ") && skip(rest, ", order ") && rest == ".") refuse(line);
    rest = line;
    if (skip(rest, "n=") && skip(rest, " $=")) refuse(lines[0]);
    rest = line;
    if (lines.back().ends_with(';') && skip(rest, "") && rest.starts_with(" : ") &&
        rest.find_first_not_of("0123456789 ", 2) >= rest.size() - 1) {
      refuse(line);
    }
  }
  if (has_packed_edges(lines)) refuse(lines[0]);
}

/// Mermaid starts with a line such as "graph TD" or "flowchart", which could also be an edge or a
/// vertex. So it is refused only if that line has a direction, such as TD, and the text has links,
/// such as -->. With just one of the two it gets a warning.
inline void check_mermaid(const Source& source, const std::vector<std::string_view>& lines) {
  constexpr std::string_view advice =
      "remove this line, and write each link as a --> b, without shapes or labels. --input edges "
      "takes the file for an edge list";
  const auto has = [&](std::string_view link) {
    return source.text().find(link) != std::string_view::npos;
  };
  const bool has_links = has("-->") || has("---") || has("==>") || has(".->");
  for (const std::string_view line : lines) {
    const std::string_view statement = line.substr(0, line.find(';'));
    const std::string_view kind = statement.substr(0, statement.find_first_of(" \t"));
    if (kind != "graph" && kind != "flowchart" && kind != "flowchart-elk" &&
        kind != "stateDiagram" && kind != "stateDiagram-v2") {
      continue;
    }
    const std::string_view direction = trimmed(statement.substr(kind.size()));
    const bool has_direction = direction == "TD" || direction == "TB" || direction == "BT" ||
                               direction == "LR" || direction == "RL";
    if (has_direction && has_links)
      source.fail(line, fmt::format("Mermaid is not read; {}", advice));
    if (has_direction || (direction.empty() && has_links)) {
      source.warn(line, fmt::format("this is read as part of the graph; if the file is Mermaid, {}",
                                    advice));
      return;
    }
  }
}

/// TGF has a vertex and its label on each line, then a lone #, then edges on those vertices.
/// Without labels, it means the same as an edge list.
inline void warn_of_tgf(const Source& source, const std::vector<std::string_view>& lines) {
  const auto mark = std::find(lines.begin(), lines.end(), "#");
  if (mark == lines.end()) return;
  std::set<std::string_view> vertices;
  bool has_labels = false;
  for (const std::string_view line : std::span(lines.begin(), mark)) {
    const std::vector<std::string_view> words = words_of(line);
    if (line[0] == '#' || line[0] == '%' || !vertices.insert(words[0]).second) return;
    has_labels = has_labels || words.size() > 1;
  }
  if (!has_labels) return;
  for (const std::string_view line : std::span(mark + 1, lines.end())) {
    const std::vector<std::string_view> words = words_of(line);
    if (words.size() < 2 || !vertices.contains(words[0]) || !vertices.contains(words[1])) return;
  }
  source.warn(
      *mark,
      "the lines above this are read as edges; if the file is TGF, remove its labels, so "
      "that one name a line stands above and two below. --input edges confirms this reading");
}

}  // namespace liftcount::detail

// Tells the formats of graph files apart, and calls the reader of each.
//
// Most formats show themselves by a suffix, such as .g6, or by a mark in the text, such as DIMACS's
// line "p edge 3 2". A file without either is a graph6 stream if it looks like one
// (GraphStream::is_likely), and otherwise an edge list. docs/graph-files.md describes the formats.
//
// Cost: telling the format takes a fixed number of passes over the text.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/io/graph/dimacs.hpp>
#include <liftcount/io/graph/dot.hpp>
#include <liftcount/io/graph/edge_list/counted.hpp>
#include <liftcount/io/graph/edge_list/edge_list.hpp>
#include <liftcount/io/graph/foreign_formats.hpp>
#include <liftcount/io/graph/graph_stream.hpp>
#include <liftcount/io/graph/matrix_market.hpp>
#include <liftcount/io/text/binary_formats.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount {
namespace detail {

/// The format that the file's suffix or a mark in its text shows, or `detect` if there is neither.
/// Fails on the mark of a format that is not read.
inline GraphFormat marked_graph_format(const Source& source) {
  if (source.has_suffix(".g6") || source.has_suffix(".s6") || source.has_suffix(".d6")) {
    return GraphFormat::graph6;
  }
  if (source.has_suffix(".col")) return GraphFormat::dimacs;
  const bool is_named_dot = source.has_suffix(".dot") || source.has_suffix(".gv");
  if (starts_as_dot(source) || (is_named_dot && source.text().find('{') != std::string_view::npos))
    return GraphFormat::dot;
  const std::vector<std::string_view> lines = source.lines();
  if (std::any_of(lines.begin(), lines.end(), is_matrix_banner)) return GraphFormat::matrix_market;
  if (has_dimacs_problem(lines)) return GraphFormat::dimacs;
  refuse_foreign_formats(source, lines);
  refuse_listg(source, lines);
  check_mermaid(source, lines);
  warn_of_tgf(source, lines);
  return GraphFormat::detect;
}

}  // namespace detail

LIFTCOUNT_INLINE std::vector<Graph> read_graphs(std::string_view bytes,
                                                const GraphReadOptions& options) {
  detail::refuse_binary_formats(bytes, options.name);
  const detail::Source source(bytes, options.name, options.warn);
  const GraphFormat format =
      options.format == GraphFormat::detect ? detail::marked_graph_format(source) : options.format;
  if (format == GraphFormat::detect) {
    detail::GraphStream stream(source, options);
    if (stream.is_likely()) return stream.read();
  }
  switch (format) {
    case GraphFormat::graph6:
      return detail::GraphStream(source, options).read();
    case GraphFormat::dimacs:
      return {detail::read_dimacs(source, options)};
    case GraphFormat::counted:
      return {detail::read_counted(source, options)};
    case GraphFormat::matrix_market:
      return {detail::MatrixMarketReader(source, options).read()};
    case GraphFormat::dot:
      return detail::DotReader(source, options).read();
    default:
      return {detail::EdgeListReader(source, options).read()};
  }
}

}  // namespace liftcount

// This file reads edge lists as people and spreadsheets save them. It takes the rows, lets a header
// pick their columns, checks for other readings, and makes an edge or a vertex of each row. A line
// that could mean two things is refused, since a stray vertex would change the answer unseen.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <liftcount/io/graph/edge_collector.hpp>
#include <liftcount/io/graph/edge_list/edge_rows.hpp>
#include <liftcount/io/graph/edge_list/lookalikes.hpp>
#include <liftcount/io/graph/edge_list/table_header.hpp>
#include <liftcount/io/graph/edge_list/table_layout.hpp>
#include <liftcount/io/graph/edge_list/vertex_names.hpp>

namespace liftcount::detail {

class EdgeListReader {
 public:
  EdgeListReader(const Source& source, const GraphReadOptions& options)
      : source_(&source),
        options_(&options),
        edges_(source, options),
        list_(EdgeRowReader(source, options).read()) {}

  Graph read() {
    std::vector<EdgeRow>& rows = list_.rows;
    if (rows.empty()) {
      source_->fail(source_->text(), "the file is empty; it needs an edge a line, as in: a b");
    }
    const bool is_confirmed = options_->format == GraphFormat::edges;
    if (!is_confirmed) warn_of_row_numbers(*source_, rows);
    const std::optional<TableHeader> header = find_header(*source_, rows);
    if (header) {
      header->keep_ends(*source_, *options_, rows);
    } else {
      check_index_column(*source_, *options_, rows);
      warn_of_empty_cells(*source_, *options_, rows);
    }
    for (EdgeRow& row : rows) {
      std::erase(row.names, std::string_view());
      for (const std::string_view name : row.names) ++uses_[name];
    }
    if (header) {
      check_units(*source_, *options_, rows);
    } else {
      refuse_unknown_header(*source_, rows);
      refuse_pairs();
    }
    if (!is_confirmed) Lookalikes(*source_, rows, header.has_value()).check();
    VertexNames vertices(*source_, rows);
    for (const EdgeRow& row : rows) read_row(row, vertices);
    return edges_.graph(vertices.size());
  }

 private:
  /// Without a header, only the caller can say that a third number is a weight.
  void check_third(const EdgeRow& row) const {
    const std::string_view middle = row.names[1];
    refuse_link(*source_, middle);
    if (row.names.size() > 3 || !is_weight(row.names[2]) || middle == "to") {
      source_->fail(
          row.names[2],
          "an edge has two names, as in a b or a--b, and this line has more; write an "
          "edge a line, a name with spaces or commas in \"quotes\", and # before a title, or "
          "give the table a header such as source,target");
    }
    if (!options_->ignore_weights) refuse_third_number(*source_, row.names[2]);
  }

  /// (0, 1) may be a vertex or an edge. A list of edges would have each only once.
  void refuse_pairs() const {
    std::optional<std::string_view> first;
    for (const EdgeRow& row : list_.rows) {
      for (const std::string_view name : row.names) {
        if (!is_tuple(name) || is_quoted(*source_, name)) continue;
        if (uses_.at(name) > 1 && row.names.size() > 1) return;
        first = first.value_or(name);
      }
    }
    if (first && !list_.has_certain_edge) {
      source_->fail(*first,
                    "is this an edge, or a vertex's name? Write an edge as a b, without brackets, "
                    "or join two such names by --");
    }
  }

  void read_row(const EdgeRow& row, VertexNames& vertices) {
    if (row.names.size() > 2) check_third(row);
    if (row.names.size() == 1) {
      const std::string_view name = row.names[0];
      const std::size_t mark = name.find_first_of("-|:/>");
      const bool two_numbers = mark != std::string_view::npos && is_number(name.substr(0, mark)) &&
                               is_number(name.substr(mark + 1));
      const bool odd_separator = name.find('|') != std::string_view::npos ||
                                 name.find("–") != std::string_view::npos ||
                                 name.find("—") != std::string_view::npos;
      if (uses_.at(name) == 1 && (two_numbers || odd_separator)) {
        source_->fail(name,
                      "is this an edge? Part its names by a space, tab, comma, semicolon or --");
      }
      vertices(name);
    } else if (row.names.size() >= 2) {
      const bool strangers = std::all_of(
          row.names.begin(), row.names.begin() + 2,
          [&](std::string_view name) { return uses_.at(name) == 1 && !is_number(name); });
      if (row.parted == EdgeRow::Parted::by_spaces &&
          (list_.has_spaced_names || (list_.has_commas && strangers))) {
        source_->fail(row.names[0],
                      "is this an edge, or one name? Use the separator of the other lines, "
                      "\"quotes\" for a name, or # for a title");
      }
      const std::size_t from = vertices(row.names[0]);
      edges_.add(from, vertices(row.names[1]), row.names[0]);
    }
  }

  const Source* source_;
  const GraphReadOptions* options_;
  EdgeCollector edges_;
  EdgeRows list_;
  std::unordered_map<std::string_view, std::size_t> uses_;  // How often each name stands.
};

}  // namespace liftcount::detail

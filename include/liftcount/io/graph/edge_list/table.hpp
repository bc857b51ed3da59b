// Finds out whether an edge list is a table, and if so cuts it into rows.
//
// A preamble of blank lines, comments and Excel's hint "sep=;" is skipped. The text is a table if
// the next line is a header (table_header.hpp), such as "source;target;note", with commas,
// semicolons or tabs. Only that separator then ends a cell, so the row "Avon, OH;Troy;x" has three
// cells. A later row can refute the header by showing that the headings are vertices: "start,end"
// above "end,x" is an edge, and that text is no table.
//
// Cost: linear in the text's length, apart from the odd rows that table_row.hpp describes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/graph/edge_list/table_header.hpp>
#include <liftcount/io/graph/edge_list/table_row.hpp>

namespace liftcount::detail {

struct Table {
  TableHeader header;
  char separator;
  std::vector<TableRow> rows;  // Those below the header.
};

/// The text from its first line that is not blank, a comment, or Excel's hint such as "sep=;".
/// Fails if a comment there is really a spreadsheet's error value, such as #N/A.
inline std::string_view without_preamble(const Source& source) {
  std::string_view rest = source.text();
  while (!rest.empty()) {
    const std::string_view line = first_line(rest);
    const std::size_t start = line.find_first_not_of(" \t,;");
    const bool is_hint = line.size() == 5 && line.starts_with("sep=");
    if (!is_hint && start != std::string_view::npos && line[start] != '#' && line[0] != '%') break;
    refuse_error_value(source, line.substr(std::min(start, line.size())));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  }
  return rest;
}

/// Returns nothing if the first line after the preamble is no header, or if a later row shows that
/// its headings are vertices.
inline std::optional<Table> find_table(const Source& source) {
  const std::string_view text = without_preamble(source);
  for (const char separator : {',', ';', '\t'}) {
    const TableRow top(text, separator, std::numeric_limits<std::size_t>::max());
    const std::optional<TableHeader> header = TableHeader::from(top.cells());
    if (!header) continue;
    Table table{*header, separator, {}};
    for (std::size_t at = top.text().size() + 1; at < text.size();) {
      const TableRow& row = table.rows.emplace_back(text.substr(at), separator, top.cells().size());
      if (header->is_refuted_by(row.cells())) return std::nullopt;
      at += row.text().size() + 1;
    }
    return table;
  }
  return std::nullopt;
}

}  // namespace liftcount::detail

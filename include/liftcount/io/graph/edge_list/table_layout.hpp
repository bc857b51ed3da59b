// Looks for the parts of a table that hold no edges but would be read as edges: a column of row
// numbers, a header that is not known, a row of units, and empty cells that shift the columns.
//
// For example, pandas saves the edge from a to b as "0,a,b" below the header ",0,1", and 0 would
// become a vertex. Each check fails where it is nearly certain, and warns otherwise.
//
// Cost: linear in the table's length.
#pragma once

#include <algorithm>
#include <cstddef>
#include <set>
#include <string_view>
#include <vector>

#include <liftcount/io/graph/edge_list/table_header.hpp>

namespace liftcount::detail {

/// pandas and R save a table's index as a first column, mostly under an empty heading. The other
/// headings may be numbers, and an adjacency matrix is saved in the same way. So the columns of an
/// edge's ends cannot be guessed, and the user must name them. Fails on such a table if it has
/// three columns or more, and warns if it has two.
inline void check_index_column(const Source& source, const GraphReadOptions& options,
                               const std::vector<EdgeRow>& rows) {
  const std::vector<std::string_view>& top = rows[0].names;
  if (rows[0].parted != EdgeRow::Parted::by_separators || rows.size() < 2) return;
  const auto repeats = [&](const EdgeRow& row) {
    return !top[0].empty() && row.names[0] == top[0];
  };
  const bool is_heading = top[0].empty() || top[0] == "Unnamed: 0" || top[0] == "index";
  if (!is_heading || std::any_of(rows.begin() + 1, rows.end(), repeats)) return;
  const auto is_wide = [](const EdgeRow& row) {
    return row.names.size() > 2 && !row.names[0].empty() && !row.names[1].empty() &&
           !row.names[2].empty();
  };
  if (top.size() > 2 && !top[2].empty() && std::any_of(rows.begin() + 1, rows.end(), is_wide) &&
      (top[0] != "index" || options.format != GraphFormat::edges)) {
    source.fail(rows[0].first_name(),
                "this reads as a header with an index column, as pandas and R write it; name the "
                "columns of an edge's ends, as in ,source,target. If it is an adjacency matrix, "
                "save it as a coordinate matrix in Matrix Market");
  }
  if (top[0].empty() && top.size() == 2 && !rows[1].names[0].empty() &&
      options.format != GraphFormat::edges) {
    source.warn(top[1],
                "this is read as a lone vertex; if it is a header, write source,target. --input "
                "edges confirms this reading");
  }
}

/// Warns if the first of three columns counts the rows from 0 or from 1, as an index without a
/// heading does.
inline void warn_of_row_numbers(const Source& source, const std::vector<EdgeRow>& rows) {
  const std::vector<std::string_view>& top = rows[0].names;
  const bool has_words = top.size() == 2 && !is_number(top[0]);
  const std::size_t start = top.size() == 2 ? 1 : 0;
  if (rows.size() < start + 2 || (!has_words && rows[0].parted != EdgeRow::Parted::by_separators))
    return;
  const std::size_t first_index = rows[start].names[0] == "1" ? 1 : 0;
  for (std::size_t r = start; r < rows.size(); ++r) {
    const std::vector<std::string_view>& names = rows[r].names;
    if (names.size() != 3 || !is_digits(names[0]) || !is_digits(names[2]) ||
        count_value(names[0]) != r - start + first_index) {
      return;
    }
  }
  source.warn(rows[start].names[0],
              "this column is read as vertices, but it counts the rows; if it is an index, the "
              "header must have three names, such as index, source and target. --input edges "
              "confirms this reading");
}

/// Without a header, empty cells are dropped, so "a,,5" among rows like "a,b,5" is an edge from a
/// to 5. Warns of such rows.
inline void warn_of_empty_cells(const Source& source, const GraphReadOptions& options,
                                const std::vector<EdgeRow>& rows) {
  const auto filled = [](const EdgeRow& row) {
    return row.names.size() -
           static_cast<std::size_t>(std::count(row.names.begin(), row.names.end(), ""));
  };
  std::size_t max_filled = 0;
  for (const EdgeRow& row : rows) max_filled = std::max(max_filled, filled(row));
  for (const EdgeRow& row : rows) {
    if (row.names.size() < 2 || filled(row) == max_filled) continue;
    if (row.names[0].empty() || row.names[1].empty()) {
      warn_of_empty_end(source, options, row.first_name());
    }
  }
}

/// Checks the first row below a header. It may give units, as "-,-" does, or underline the
/// headings. Fails on an underline, and on a row of words above rows of numbers, and warns of names
/// that look like units. The rows must already be reduced to their two ends.
inline void check_units(const Source& source, const GraphReadOptions& options,
                        const std::vector<EdgeRow>& rows) {
  const std::vector<std::string_view>& top = rows[0].names;
  if (rows.size() < 2 || top.empty() || rows[0].parted == EdgeRow::Parted::by_arrows) return;
  const auto is_numeric = [](const EdgeRow& row) {
    return std::all_of(row.names.begin(), row.names.end(), is_weight);
  };
  const auto has_two_ends = [](const EdgeRow& row) { return row.names.size() == 2; };
  const auto is_underline = [](std::string_view name) {
    return name.size() > 1 && name.find_first_not_of('-') == std::string_view::npos;
  };
  if (std::all_of(top.begin(), top.end(), is_underline) ||
      (std::none_of(top.begin(), top.end(), is_weight) &&
       std::any_of(rows.begin() + 1, rows.end(), has_two_ends) &&
       std::all_of(rows.begin() + 1, rows.end(), is_numeric))) {
    source.fail(top[0],
                "this row is unlike those below it; if it holds units or more headings, remove it "
                "or start it with #. If it is an edge, write a--b");
  }
  const auto looks_like_unit = [&](std::string_view name) {
    const auto has_name = [&](const EdgeRow& row) {
      return std::find(row.names.begin(), row.names.end(), name) != row.names.end();
    };
    const bool is_bracketed =
        (name[0] == '(' || name[0] == '[') && name.find(',') == std::string_view::npos;
    return (is_bracketed || std::none_of(name.begin(), name.end(), is_name_character)) &&
           std::none_of(rows.begin() + 1, rows.end(), has_name);
  };
  if (options.format != GraphFormat::edges &&
      std::all_of(top.begin(), top.end(), looks_like_unit)) {
    source.warn(top[0],
                "this row is read as part of the graph; remove it if it holds units. --input edges "
                "confirms this reading");
  }
}

/// Fails if the first row has distinct words and all other rows have only numbers. Such a row is
/// more likely a header or a title than an edge.
inline void refuse_unknown_header(const Source& source, const std::vector<EdgeRow>& rows) {
  const std::vector<std::string_view>& top = rows[0].names;
  const auto is_numeric = [](const EdgeRow& row) {
    return std::all_of(row.names.begin(), row.names.end(), is_number);
  };
  if (rows.size() > 1 && rows[0].parted != EdgeRow::Parted::by_arrows && !top.empty() &&
      std::none_of(top.begin(), top.end(), is_number) &&
      std::set(top.begin(), top.end()).size() == top.size() &&
      std::all_of(rows.begin() + 1, rows.end(), is_numeric)) {
    source.fail(top[0],
                "is this a header? If so, write source,target or start it with #; if it is an "
                "edge, write a--b");
  }
}

}  // namespace liftcount::detail

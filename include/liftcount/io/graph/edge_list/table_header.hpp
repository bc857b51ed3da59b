// Recognises the header of a table of edges, such as "source,target,note".
//
// A header is a row with a known pair of headings, which name the two columns that hold an edge's
// ends. Case, spaces, hyphens and underscores do not matter. The other columns are checked for
// weights, and then dropped.
//
// Cost: linear in the table's length.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/graph/edge_list/edge_line.hpp>
#include <liftcount/io/graph/edge_weights.hpp>

namespace liftcount::detail {

inline void warn_of_empty_end(const Source& source, const GraphReadOptions& options,
                              std::string_view place) {
  if (options.format == GraphFormat::edges) return;
  source.warn_once(
      place,
      "a cell for an edge's end is empty in this row; fill it in if an edge is meant, "
      "as one name alone is read as a lone vertex. --input edges confirms this reading");
}

class TableHeader {
 public:
  /// The header that these cells make, if two of them are the usual headings of an edge's ends.
  static std::optional<TableHeader> from(const std::vector<std::string_view>& cells) {
    using Pair = std::pair<std::string_view, std::string_view>;
    constexpr std::array<Pair, 14> headers{{{"source", "target"},
                                            {"from", "to"},
                                            {"src", "dst"},
                                            {"src", "dest"},
                                            {"source", "destination"},
                                            {"origin", "destination"},
                                            {"start", "end"},
                                            {"tail", "head"},
                                            {"parent", "child"},
                                            {"node1", "node2"},
                                            {"vertex1", "vertex2"},
                                            {"nodea", "nodeb"},
                                            {"id1", "id2"},
                                            {"fromnodeid", "tonodeid"}}};
    std::vector<std::string> keys;
    for (const std::string_view name : cells) {
      std::erase_if(keys.emplace_back(lower_case(name)),
                    [](char c) { return c == ' ' || c == '_' || c == '-'; });
    }
    const auto column = [&](std::string_view key) {
      return static_cast<std::size_t>(std::find(keys.begin(), keys.end(), key) - keys.begin());
    };
    for (const auto& [from, to] : headers) {
      if (column(from) < keys.size() && column(to) < keys.size()) {
        return TableHeader(cells, column(from), column(to));
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] const std::vector<std::string_view>& headings() const { return headings_; }
  [[nodiscard]] bool holds_ends(std::size_t column) const {
    return column == from_ || column == to_;
  }
  /// The number of columns up to the later of an edge's ends.
  [[nodiscard]] std::size_t needed_columns() const { return std::max(from_, to_) + 1; }

  /// Whether a row shows that the headings are vertices, and so are no header. It does if it has
  /// one of the two headings as an end, or if it continues their numbering, as node3 does after
  /// node1 and node2. A line with a third heading cannot be an edge, so nothing refutes it.
  [[nodiscard]] bool is_refuted_by(const std::vector<std::string_view>& cells) const {
    if (cells == headings_ || has_third_heading()) return false;
    for (std::size_t c = 0; c < cells.size(); ++c) {
      const bool is_end = holds_ends(c) || cells.size() <= 2;
      if (is_end && (cells[c] == headings_[from_] || cells[c] == headings_[to_])) return true;
    }
    if (!is_numbered() || cells.size() <= from_) return false;
    const std::string_view stem = headings_[from_].substr(0, headings_[from_].size() - 1);
    return cells[from_].starts_with(stem) && is_digits(cells[from_].substr(stem.size()));
  }

  /// Whether the headings are like node1 and node2, which are also usual names for vertices.
  [[nodiscard]] bool is_numbered() const { return headings_[from_].ends_with('1'); }

  /// Removes the header, also where it is repeated, and leaves each other row with its two ends.
  void keep_ends(const Source& source, const GraphReadOptions& options,
                 std::vector<EdgeRow>& rows) const {
    std::erase_if(rows, [&](const EdgeRow& row) { return row.names == headings_; });
    if (rows.empty()) {
      source.fail(headings_[from_],
                  "this reads as a header, and no edge follows; write a--b if it is an edge");
    }
    std::vector<std::vector<std::string_view>> skipped(headings_.size());
    for (EdgeRow& row : rows) {
      if (row.parted == EdgeRow::Parted::by_arrows || row.names.size() == 1) continue;
      for (std::size_t c = 0; c < row.names.size(); ++c) {
        if (row.names[c].empty() || holds_ends(c)) continue;
        check_skipped_cell(source, options, row, c);
        if (c < skipped.size()) skipped[c].push_back(row.names[c]);
      }
      const std::string_view place = row.first_name();
      row.names.resize(std::max(row.names.size(), needed_columns()));
      row.names = {row.names[from_], row.names[to_]};
      if (row.names[0].empty() || row.names[1].empty()) warn_of_empty_end(source, options, place);
    }
    warn_of_weight_columns(source, options, skipped);
  }

 private:
  TableHeader(std::vector<std::string_view> headings, std::size_t from, std::size_t to)
      : headings_(std::move(headings)), from_(from), to_(to) {}

  [[nodiscard]] bool has_third_heading() const {
    return std::count_if(headings_.begin(), headings_.end(), [](std::string_view heading) {
             return !heading.empty() && !is_weight(heading);
           }) > 2;
  }

  /// `skipped` holds the dropped cells of each column.
  void warn_of_weight_columns(const Source& source, const GraphReadOptions& options,
                              const std::vector<std::vector<std::string_view>>& skipped) const {
    for (std::size_t c = 0; c < skipped.size(); ++c) {
      if (!seems_to_weigh(headings_[c], skipped[c])) continue;
      const bool is_named = !headings_[c].empty();
      warn_of_skipped_weights(
          source, options, is_named ? headings_[c] : skipped[c][0],
          is_named ? std::string(headings_[c]) : fmt::format("column {}", c + 1));
    }
  }

  /// Fails on a weight other than 1, and on a cell to the right of the last heading. With
  /// ignore_weights, the row may end in one such cell if it is a number.
  void check_skipped_cell(const Source& source, const GraphReadOptions& options, const EdgeRow& row,
                          std::size_t column) const {
    const std::string_view cell = row.names[column];
    if (column < headings_.size()) {
      if (names_a_weight(headings_[column])) check_weight(source, options, cell);
    } else if (!options.ignore_weights || column + 1 < row.names.size() ||
               !is_weight(with_decimal_point(cell))) {
      source.fail(cell, "the header has no name for this column; give it one");
    }
  }

  /// Whether a column seems to hold weights. It does if its heading suggests weights and its cells
  /// are not all 1. It also does if all its cells lie in [0, 1], as probabilities do, and some lie
  /// strictly between.
  static bool seems_to_weigh(std::string_view heading, const std::vector<std::string_view>& cells) {
    bool all_ones = true;
    bool has_fraction = false;
    bool all_in_range = true;
    const bool is_suggested = suggests_weights(heading);
    for (const std::string_view cell : cells) {
      const std::string number = with_decimal_point(cell);
      if (is_unit_weight(number)) continue;
      all_ones = false;
      if (is_zero_weight(number)) continue;
      has_fraction = true;
      all_in_range = is_number(number) && (number.starts_with("0.") || number.starts_with('.'));
      if (!all_in_range) break;
    }
    return !all_ones && (is_suggested || (has_fraction && all_in_range));
  }

  std::vector<std::string_view> headings_;
  std::size_t from_;
  std::size_t to_;
};

/// Finds the header among the first eight rows. Returns nothing if there is none, or if a row
/// refutes it. A row above the header is an error, as it is probably a title.
inline std::optional<TableHeader> find_header(const Source& source, const GraphReadOptions& options,
                                              const std::vector<EdgeRow>& rows) {
  constexpr std::size_t rows_searched = 8;
  for (std::size_t r = 0; r < std::min(rows.size(), rows_searched); ++r) {
    if (rows[r].parted == EdgeRow::Parted::by_arrows) continue;
    std::optional<TableHeader> header = TableHeader::from(rows[r].names);
    if (!header) continue;
    for (const EdgeRow& row : rows) {
      if (!header->is_refuted_by(row.names)) continue;
      if (r == 0 && !header->is_numbered() && options.format != GraphFormat::edges) {
        source.warn(rows[0].first_name(),
                    "this line looks like a header, but is read as an edge, since one of its names "
                    "is a vertex below; start it with # if it is a header. --input edges confirms "
                    "this reading");
      }
      return std::nullopt;
    }
    if (r > 0) {
      source.fail(rows[0].first_name(),
                  "this line stands above the header; start it with # if it is a title");
    }
    return header;
  }
  return std::nullopt;
}

}  // namespace liftcount::detail

// Turns the text of an edge list into rows of names.
//
// If the text is a table (table.hpp), its rows are cut at the header's separator. Every other line
// is called free (edge_line.hpp), because its names may be parted by spaces, commas, semicolons,
// tabs or arrows. So "a b", "a,b" and "a -> b" all give the row (a, b), and "a -> b -> c" gives the
// rows (a, b) and (b, c). A table may have free lines among its rows, and gets a warning where such
// a line has two readings.
//
// Cost: linear in the text's length, apart from look-ups of names, and from the odd lines that
// edge_line.hpp and table_row.hpp describe.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/graph/edge_list/edge_line.hpp>
#include <liftcount/io/graph/edge_list/table.hpp>
#include <liftcount/io/graph/edge_list/vertex_names.hpp>
#include <liftcount/io/graph/edge_weights.hpp>

namespace liftcount::detail {

/// Whether the word looks like a link between two names, such as = or ⇒, or like the remains of a
/// longer arrow such as <-> or --->.
inline bool is_link(std::string_view word) {
  // The arrows of Unicode: U+2190 to U+21FF, and U+27F0 to U+27FF.
  const bool is_arrow = (word >= "←" && word <= "⇿") || (word >= "⟰" && word <= "⟿");
  return is_arrow || word.find_first_not_of("-=<>~:|/.") == std::string_view::npos || word == "–" ||
         word == "—";
}

inline void refuse_link(const Source& source, std::string_view word) {
  if (!is_link(word)) return;
  source.fail(word,
              "this is no arrow that is read; an edge has two names, as in a -- b or a -> b. For "
              "an arc each way, write a -> b -> a");
}

/// An edge list as rows, with what its lines show of the writer's habits.
struct EdgeRows {
  std::vector<EdgeRow> rows;
  bool has_certain_edge = false;  // Some edge has an arrow or attributes.
  bool has_commas = false;        // Some line has commas or semicolons.
  bool has_spaced_names = false;  // Some name holds a space, and is not in quotes.
};

class EdgeRowReader {
 public:
  EdgeRowReader(const Source& source, const GraphReadOptions& options)
      : source_(&source), options_(&options) {}

  /// The rows with all their columns, the header among them.
  EdgeRows read() && {
    refuse_control_characters(*source_, source_->text());
    if (const std::optional<Table> table = find_table(*source_)) {
      add_table(*table);
      return std::move(list_);
    }
    for (std::string_view rest = without_preamble(*source_); !rest.empty();) {
      const std::string_view line = first_line(rest);
      const bool is_hint = list_.rows.empty() && line.size() == 5 && line.starts_with("sep=");
      if (!is_hint) add_line(EdgeLine(*source_, line));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    }
    return std::move(list_);
  }

 private:
  using Parted = EdgeRow::Parted;

  /// Warns of a doubtful reading, unless the caller has named the format.
  void warn_of_doubt(std::string_view place, std::string_view message) const {
    if (options_->format == GraphFormat::edges) return;
    source_->warn_once(place, fmt::format("{}. --input edges confirms this reading", message));
  }

  [[noreturn]] void refuse_mixture(std::string_view place) const {
    source_->fail(place,
                  "this line mixes spaces with other separators; write one edge a line, or a--b "
                  "for each edge");
  }

  void add_table(const Table& table) {
    list_.rows.push_back({table.header.headings(), Parted::by_separators});
    list_.has_commas = table.separator != '\t';
    const bool are_all_parted = std::all_of(table.rows.begin(), table.rows.end(), is_parted);
    const auto vertices = are_all_parted ? std::set<std::string_view>() : parted_ends(table);
    const bool has_parted_rows = std::any_of(table.rows.begin(), table.rows.end(), is_parted);
    for (const TableRow& row : table.rows) {
      if (!has_parted_rows) {
        add_line(EdgeLine(*source_, row.text()));
        continue;
      }
      check_comment(table, row);
      if (is_parted(row)) {
        add_table_row(table, row);
      } else {
        add_unparted_row(row, vertices);
      }
    }
  }

  /// The ends of the edges in the rows that have the table's separator.
  static std::set<std::string_view> parted_ends(const Table& table) {
    std::set<std::string_view> ends;
    for (const TableRow& row : table.rows) {
      if (!is_parted(row)) continue;
      for (std::size_t c = 0; c < row.cells().size(); ++c) {
        if (table.header.holds_ends(c)) ends.insert(row.cells()[c]);
      }
    }
    return ends;
  }

  /// Whether the row has the table's separator. An empty row does not count. Nor does a free line,
  /// such as a -> b or "a" "b", that merely ends in the separator.
  static bool is_parted(const TableRow& row) {
    const std::vector<std::string_view>& cells = row.cells();
    const std::size_t filled =
        cells.size() - static_cast<std::size_t>(std::count(cells.begin(), cells.end(), ""));
    const bool is_free = has_arrow(cells[0]) || cells[0].starts_with('"');
    return filled > 1 || (filled == 1 && cells.size() > 1 && !is_free);
  }

  void add_table_row(const Table& table, const TableRow& row) {
    const std::vector<std::string_view>& cells = row.cells();
    check_attributes(*source_, *options_, row.attributes());
    for (std::size_t c = 0; c < cells.size(); ++c) {
      if (table.header.holds_ends(c) && !cells[c].empty()) check_end(cells[c]);
      // A lone quotation mark in a note, closed by one further down, would hide the rows between.
      const std::string_view later_lines = cells[c].substr(first_line(cells[c]).size());
      const auto separators = std::count(later_lines.begin(), later_lines.end(), table.separator);
      if (static_cast<std::size_t>(separators) + 1 >= table.header.headings().size()) {
        warn_of_doubt(
            cells[c],
            "this cell in quotes runs over lines that look like rows; if they are rows, remove "
            "the quotation marks");
      }
    }
    list_.rows.push_back({cells, Parted::by_separators});
  }

  /// Checks that a cell for an edge's end holds one name.
  void check_end(std::string_view cell) {
    if (is_quoted(*source_, cell)) return;
    refuse_error_value(*source_, cell);
    const std::vector<std::string_view> words = words_of(cell);
    if (const std::optional<QuotedName> quoted = quoted_name(cell)) {
      if (quoted->length == 0) source_->fail(cell, "this quotation mark is never closed");
      refuse_mixture(cell);
    }
    if (words.size() > 1 && std::all_of(words.begin(), words.end(), is_number)) {
      refuse_mixture(words[1]);
    }
    if (has_arrow(cell)) {
      warn_of_doubt(
          cell,
          "this cell is read as one name; if it is an edge, give it a line without the table's "
          "separator");
    }
    list_.has_spaced_names = list_.has_spaced_names || (words.size() > 1 && !is_tuple(cell));
  }

  /// Warns where what is read as a comment may be a cell, such as "#python" or "Gate # 2".
  void check_comment(const Table& table, const TableRow& row) const {
    const std::string_view comment = row.comment();
    const std::size_t cells = row.cells().size();
    if (comment.size() < 2 || cells > table.header.needed_columns()) return;
    const bool is_tight = comment[1] != ' ' && comment[1] != '#';
    const bool hides_cells = cells < table.header.needed_columns() &&
                             comment.find(table.separator) != std::string_view::npos;
    const bool is_whole_line = cells == 1 && row.cells()[0].empty();
    if (is_whole_line ? is_tight && hides_cells : hides_cells || (is_tight && cells > 1)) {
      refuse_error_value(*source_, comment);
      warn_of_doubt(comment,
                    "this is read as a comment; if it belongs to a cell, put that in \"quotes\"");
    }
  }

  /// Adds a row that lacks the separator which other rows have. `vertices` holds the ends in those
  /// rows. The row is one name if it is in quotes or among the `vertices`. So is a row like
  /// "Avon, OH" among rows with tabs, unless one of its parts is a number or among the `vertices`.
  /// Any other row is a free line.
  void add_unparted_row(const TableRow& row, const std::set<std::string_view>& vertices) {
    const std::string_view cell = row.cells()[0];
    if (!cell.empty() && (vertices.contains(cell) || is_quoted(*source_, cell))) {
      list_.rows.push_back({{cell}, Parted::by_separators});
      return;
    }
    const std::size_t before = list_.rows.size();
    add_line(EdgeLine(*source_, row.text()));
    if (list_.rows.size() == before) return;
    EdgeRow& added = list_.rows.back();
    if (added.parted == Parted::by_arrows || added.names.size() < 2) return;
    const auto is_vertex = [&](std::string_view name) {
      return !name.empty() && (vertices.contains(name) || is_number(name));
    };
    const auto has = [&](std::string_view part) {
      return cell.find(part) != std::string_view::npos;
    };
    if (added.parted == Parted::by_separators && (has(", ") || has("; ")) && !has("\"") &&
        std::none_of(added.names.begin(), added.names.end(), is_vertex)) {
      added.names = {cell};
      warn_of_doubt(
          cell,
          "this row lacks the header's separator, and is read as one name; use that separator if "
          "it is an edge");
    } else {
      warn_of_doubt(
          added.first_name(),
          "this row lacks the header's separator, and is parted in another way; put it in "
          "\"quotes\" if it is one name");
    }
  }

  void add_line(const EdgeLine& line) {
    if (line.is_blank()) return;
    check_attributes(*source_, *options_, line.attributes);
    list_.has_certain_edge = list_.has_certain_edge || !line.attributes.empty() || line.has(">");
    if (line.has(">")) {
      add_arrows(line);
      return;
    }
    const auto filled = std::count_if(line.fields.begin(), line.fields.end(),
                                      [](const auto& field) { return !field.words.empty(); });
    const bool table = line.has(",;") || filled > 1;
    list_.has_commas = list_.has_commas || line.has(",;");
    EdgeRow& row =
        list_.rows.emplace_back(EdgeRow{{}, table ? Parted::by_separators : Parted::by_spaces});
    for (const EdgeLine::Field& field : line.fields) {
      if (!table) {
        row.names.insert(row.names.end(), field.words.begin(), field.words.end());
      } else if (field.words.size() > 1 &&
                 (field.quoted || std::all_of(field.words.begin(), field.words.end(), is_number))) {
        refuse_mixture(field.words[1]);
      } else {
        row.names.push_back(field.whole());
        list_.has_spaced_names = list_.has_spaced_names || field.words.size() > 1;
      }
    }
  }

  /// Checks the words of a field in a line with arrows. A number after an edge is removed if
  /// ignore_weights is set, and is otherwise an error. An arrow stands before the field if it
  /// `ends_edge`, and after it if it `starts_edge`.
  void check_arrow_field(const EdgeLine& line, EdgeLine::Field& field, bool ends_edge,
                         bool starts_edge) const {
    if (field.words.size() > 1 && !field.quoted) {
      if (ends_edge) refuse_link(*source_, field.words.front());
      if (starts_edge) refuse_link(*source_, field.words.back());
    }
    if (ends_edge && !starts_edge && field.words.size() == 2 && is_weight(field.words[1])) {
      if (!options_->ignore_weights) refuse_third_number(*source_, field.words[1]);
      field.words.pop_back();
    }
    const std::size_t ends = (ends_edge ? 1U : 0U) + (starts_edge ? 1U : 0U);
    if (field.words.empty() && ends > 0) {
      source_->fail(line.text, "an arrow needs a name on each side");
    }
    if (field.words.size() > std::max<std::size_t>(ends, 1)) {
      source_->fail(field.words[1],
                    "this belongs to no edge; give each edge its own arrow, and put a name with "
                    "spaces in \"quotes\"");
    }
    if (ends_edge && field.words[0][0] == '-' && *(field.words[0].data() - 1) == '-') {
      warn_of_doubt(
          field.words[0],
          "this dash is read as part of the name; if it belongs to the arrow, write a--b");
    }
  }

  /// Adds a row for each arrow, and for each name that no arrow touches. In "a--b c--d", the middle
  /// field ends one edge and starts the next.
  void add_arrows(const EdgeLine& line) {
    if (options_->directed && line.has_undirected_arrow) {
      source_->warn_once(line.text,
                         "a--b has no direction, and is read as a -> b; write that if it is meant");
    }
    std::optional<std::string_view> tail;  // Of the edge that the next field ends.
    bool follows_edge_and_comma = false;
    for (EdgeLine::Field field : line.fields) {
      const bool starts_edge = field.ended_by == '>';
      check_arrow_field(line, field, tail.has_value(), starts_edge);
      if (tail) {
        list_.rows.push_back({{*tail, field.words.front()}, Parted::by_arrows});
      } else if (!starts_edge && !field.words.empty()) {
        list_.rows.push_back({field.words, Parted::by_arrows});
        if (follows_edge_and_comma) {
          warn_of_doubt(
              field.words[0],
              "this is read as a lone vertex; if it is one more neighbour, give it its own arrow");
        }
      }
      follows_edge_and_comma = tail.has_value() && field.ended_by == ',';
      tail = starts_edge ? std::optional(field.words.back()) : std::nullopt;
    }
  }

  const Source* source_;
  const GraphReadOptions* options_;
  EdgeRows list_;
};

}  // namespace liftcount::detail

// Reads edge lists as people and spreadsheets save them. In a plain list, a line holds an edge or a
// lone vertex. In a table, a header names the columns. Both of these have the edges ab and bc, and
// the list also has the lone vertex d:
//
//     A plain list:   A table:
//     a b             source,target,note
//     b -- c          a,b,first
//     d               b,c,second
//
// The steps are to cut the text into rows of names (edge_rows.hpp), to let a header pick the two
// columns of the ends (table_header.hpp), to check for other readings (table_layout.hpp,
// lookalikes.hpp), and to number the names (vertex_names.hpp). A stray vertex would change the
// answer unseen. So a line that could mean two things is refused, or gets a warning if one reading
// is the likelier. A caller who names the format as GraphFormat::edges confirms that reading, which
// turns most of the warnings off.
//
// Cost: linear in the file's length, apart from look-ups of names and edges, and from the odd lines
// that edge_line.hpp and table_row.hpp describe.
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
    // A caller who names the format has confirmed that the file is an edge list.
    const bool is_confirmed = options_->format == GraphFormat::edges;
    if (!is_confirmed) warn_of_row_numbers(*source_, rows);
    const std::optional<TableHeader> header = find_header(*source_, *options_, rows);
    if (header) {
      header->keep_ends(*source_, *options_, rows);
    } else {
      check_index_column(*source_, *options_, rows);
      warn_of_empty_cells(*source_, *options_, rows);
    }
    count_uses_of_names();
    if (header) {
      check_units(*source_, *options_, rows);
    } else {
      refuse_unknown_header(*source_, rows);
      refuse_ambiguous_tuples();
    }
    if (!is_confirmed) Lookalikes(*source_, rows, header.has_value()).check();
    VertexNames vertices(*source_, rows);
    for (const EdgeRow& row : rows) read_row(row, vertices);
    return edges_.graph(vertices.size());
  }

 private:
  /// Drops the empty cells from the rows, and counts how often each name occurs.
  void count_uses_of_names() {
    for (EdgeRow& row : list_.rows) {
      std::erase(row.names, std::string_view());
      for (const std::string_view name : row.names) ++uses_[name];
    }
  }

  /// Fails on a row with more than two names, unless it ends in a third that is a number and the
  /// option ignore_weights is set. Without a header, only that option can say that the number is a
  /// weight.
  void check_third_name(const EdgeRow& row) const {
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

  /// A tuple such as (0, 1) may be a vertex or an edge. Fails on a tuple without quotes, unless the
  /// file shows that its tuples are vertices. It does so if some edge is written with an arrow or
  /// with attributes. It also does if a tuple stands beside another name and occurs twice, since a
  /// list of edges would not repeat an edge.
  void refuse_ambiguous_tuples() const {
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

  /// Fails on a name such as 1-2 or a|b that stands alone and nowhere else, as it may be an edge.
  void check_lone_vertex(std::string_view name) const {
    const std::size_t mark = name.find_first_of("-|:/>");
    const bool has_two_numbers = mark != std::string_view::npos &&
                                 is_number(name.substr(0, mark)) &&
                                 is_number(name.substr(mark + 1));
    const bool has_odd_separator = name.find('|') != std::string_view::npos ||
                                   name.find("–") != std::string_view::npos ||
                                   name.find("—") != std::string_view::npos;
    if (uses_.at(name) == 1 && (has_two_numbers || has_odd_separator)) {
      source_->fail(name,
                    "is this an edge? Part its names by a space, tab, comma, semicolon or --");
    }
  }

  /// Fails on a row such as New York if the other rows suggest that it is one name. They do if they
  /// have names with spaces, or if they use commas and neither word occurs in them.
  void check_edge(const EdgeRow& row) const {
    const bool are_used_once =
        std::all_of(row.names.begin(), row.names.begin() + 2,
                    [&](std::string_view name) { return uses_.at(name) == 1 && !is_number(name); });
    if (row.parted == EdgeRow::Parted::by_spaces &&
        (list_.has_spaced_names || (list_.has_commas && are_used_once))) {
      source_->fail(row.names[0],
                    "is this an edge, or one name? Use the separator of the other lines, "
                    "\"quotes\" for a name, or # for a title");
    }
  }

  void read_row(const EdgeRow& row, VertexNames& vertices) {
    if (row.names.size() > 2) check_third_name(row);
    if (row.names.size() == 1) {
      check_lone_vertex(row.names[0]);
      vertices.number_of(row.names[0]);
    } else if (row.names.size() >= 2) {
      check_edge(row);
      const std::size_t from = vertices.number_of(row.names[0]);
      const std::size_t to = vertices.number_of(row.names[1]);
      edges_.add(from, to, row.names[0]);
    }
  }

  const Source* source_;
  const GraphReadOptions* options_;
  EdgeCollector edges_;
  EdgeRows list_;
  std::unordered_map<std::string_view, std::size_t> uses_;  // How often each name occurs.
};

}  // namespace liftcount::detail

// Cuts a free line of an edge list into fields of words. A line is free if no table's header fixes
// its separator, so that any comma, semicolon, tab or arrow ends a field. For example,
//
//     a -> "b c", d {'weight': 1}  # note
//
// has three fields of one word each: "a", "b c" and "d". The braces hold the edge's attributes, as
// networkx writes them. edge_rows.hpp decides which of the words make an edge.
//
// Cost: linear in the line's length.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include <liftcount/io/graph/edge_list/edge_syntax.hpp>
#include <liftcount/io/text/source.hpp>

namespace liftcount::detail {

/// The names of an edge, a lone vertex or a header, and what parts them. An empty cell of a table
/// is an empty name.
struct EdgeRow {
  enum class Parted : std::uint8_t { by_spaces, by_separators, by_arrows };

  std::vector<std::string_view> names;
  Parted parted;

  /// The first name that is not empty. Every row has such a name until TableHeader::keep_ends drops
  /// its other columns, so this must not be called after that.
  [[nodiscard]] std::string_view first_name() const {
    return *std::find_if(names.begin(), names.end(),
                         [](std::string_view name) { return !name.empty(); });
  }
};

struct EdgeLine {
  /// What stands between two separators or arrows.
  struct Field {
    std::vector<std::string_view> words;
    char ended_by = '\n';  // A separator, '>' for an arrow, or the end of the line.
    bool quoted = false;

    /// The words with the spaces between them, as one name.
    [[nodiscard]] std::string_view whole() const {
      if (words.empty()) return {};
      return {words.front().begin(), words.back().end()};
    }
  };

  std::string_view text;
  std::vector<Field> fields = {{}};
  /// A Python dictionary after an edge, such as {} or {'weight': 2}.
  std::string_view attributes;
  bool has_undirected_arrow = false;

  EdgeLine(const Source& source, std::string_view line) : text(line) {
    refuse_control_characters(source, line);
    while (!line.empty() && !starts_comment(line)) {
      std::size_t length = arrow_length(line);
      if (line[0] == ' ') {
        length = 1;
      } else if (length > 0 || is_separator(line[0])) {
        fields.back().ended_by = length > 0 ? '>' : line[0];
        fields.emplace_back();
        has_undirected_arrow = has_undirected_arrow || line.substr(0, length) == "--";
        length = std::max<std::size_t>(length, 1);
      } else if (starts_attributes(line)) {
        length = read_attributes(source, line);
      } else {
        length = read_word(source, line);
      }
      line.remove_prefix(length);
    }
    refuse_error_value(source, line);
  }

  /// Whether some field is ended by one of these characters.
  [[nodiscard]] bool has(std::string_view endings) const {
    return std::any_of(fields.begin(), fields.end(), [&](const Field& field) {
      return endings.find(field.ended_by) != std::string_view::npos;
    });
  }

  [[nodiscard]] bool is_blank() const {
    return !has(">") && std::all_of(fields.begin(), fields.end(),
                                    [](const Field& field) { return field.words.empty(); });
  }

 private:
  [[nodiscard]] bool starts_comment(std::string_view rest) const {
    return rest[0] == '#' || (rest[0] == '%' && rest.data() == text.data());
  }

  /// This function and the next read from the start of `rest`, and return the length that they
  /// read.
  std::size_t read_attributes(const Source& source, std::string_view rest) {
    const std::size_t length = bracket_length(rest);
    if (length == 0) source.fail(rest, "this bracket is never closed; is the file cut short?");
    if (word_count_ < 2) {
      source.fail(
          rest,
          "attributes need an edge's two names before them; if this is networkx's multi-line "
          "adjacency list, save the graph by write_sparse6 or nx_pydot.write_dot instead");
    }
    if (attributes.size() > 2) source.fail(rest, "write one edge with attributes a line");
    attributes = rest.substr(0, length);
    return length;
  }

  std::size_t read_word(const Source& source, std::string_view rest) {
    ++word_count_;
    if (const std::optional<QuotedName> quoted = quoted_name(rest)) {
      if (quoted->length == 0) source.fail(rest, "this quotation mark is never closed");
      if (!quoted->name.empty()) fields.back().words.push_back(quoted->name);
      fields.back().quoted = true;
      return quoted->length;
    }
    std::size_t length = std::max<std::size_t>(tuple_length(rest), 1);
    while (length < rest.size() && rest[length] != ' ' && rest[length] != '#' &&
           !is_separator(rest[length]) && arrow_length(rest.substr(length)) == 0) {
      ++length;
    }
    if (rest.substr(length).starts_with('#') && !is_digits(rest.substr(0, length))) {
      source.fail(rest.substr(length),
                  "put a space before a comment, or a name that holds # in \"quotes\"");
    }
    fields.back().words.push_back(rest.substr(0, length));
    return length;
  }

  std::size_t word_count_ = 0;
};

}  // namespace liftcount::detail

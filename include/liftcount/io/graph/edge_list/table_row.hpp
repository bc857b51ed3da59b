// Cuts one row of a table into cells, as spreadsheets write them (RFC 4180).
//
// Only the table's separator ends a cell. A cell in quotes may hold that separator, or run over
// several lines. Tables are also typed by hand, so a row may end in a comment or in networkx's
// attributes. In a table with commas, this row has the two cells "Avon, OH" and "Troy":
//
//     "Avon, OH", Troy  # note
//
// Cost: linear in the row's length, except that the search for a closing quotation mark may go on
// to the end of the text.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include <liftcount/io/graph/edge_list/edge_syntax.hpp>
#include <liftcount/io/text/numbers.hpp>

namespace liftcount::detail {

class TableRow {
 public:
  /// Reads the row with which `rest` starts. `width` is the number of the table's columns.
  TableRow(std::string_view rest, char separator, std::size_t width)
      : rest_(rest), line_(first_line(rest)), separator_(separator), width_(width) {
    do {
      cells_.push_back(read_cell());
    } while (accept_separator());
  }

  /// The cells, without their quotes and the spaces round them. There is at least one.
  [[nodiscard]] const std::vector<std::string_view>& cells() const { return cells_; }
  /// The whole row, without its line ending.
  [[nodiscard]] std::string_view text() const { return line_; }
  /// The comment with its # or %, or nothing.
  [[nodiscard]] std::string_view comment() const { return line_.substr(at_); }
  [[nodiscard]] std::string_view attributes() const { return attributes_; }

 private:
  /// How far a closing bracket or curly quote is looked for. This bounds the time that one takes if
  /// it is never closed.
  static constexpr std::size_t max_lookahead = 1000;

  [[nodiscard]] bool is_blank(char c) const { return c == ' ' || (c == '\t' && separator_ != c); }

  [[nodiscard]] std::size_t past_blanks(std::string_view text, std::size_t at) const {
    while (at < text.size() && is_blank(text[at])) ++at;
    return at;
  }

  bool accept_separator() {
    if (at_ == line_.size() || line_[at_] != separator_) return false;
    ++at_;
    return true;
  }

  /// Whether c is a space, or a separator other than the table's. At either end of a cell, such a
  /// character is no part of the name.
  [[nodiscard]] bool is_padding(char c) const {
    return c != separator_ && (c == ' ' || is_separator(c));
  }

  std::string_view read_cell() {
    at_ = past_blanks(line_, at_);
    if (const std::optional<std::string_view> name = read_quoted()) return *name;
    const std::size_t start = at_;
    std::size_t end = at_;
    while (at_ < line_.size() && line_[at_] != separator_ && !starts_comment(start)) {
      const bool starts_word = at_ == start || is_padding(line_[at_ - 1]) ||
                               line_.substr(0, at_).ends_with("->") ||
                               line_.substr(0, at_).ends_with("--");
      if (is_padding(line_[at_])) {
        ++at_;
      } else if (!starts_word || !read_attributes()) {
        at_ += starts_word ? unbroken_length(line_.substr(at_)) : 1;
        end = at_;
      }
    }
    std::string_view cell = line_.substr(start, end - start);
    while (!cell.empty() && is_padding(cell[0])) cell.remove_prefix(1);
    return cell;
  }

  /// The length of the piece at the start of `word` inside which a separator does not end the cell.
  /// Such a piece is a tuple as Python prints it, or a quoted name among other words of the first
  /// cell. The second occurs in a row such as "a, b" -- c, which edge_rows.hpp then reads as a line
  /// outside the table. Any other piece is one character long.
  [[nodiscard]] std::size_t unbroken_length(std::string_view word) const {
    const std::optional<QuotedName> quoted = cells_.empty() && separator_ != '\t'
                                                 ? quoted_name(word.substr(0, max_lookahead))
                                                 : std::nullopt;
    if (quoted) return std::max<std::size_t>(quoted->length, 1);
    const std::string_view tuple = word.substr(0, separator_ == ',' ? tuple_length(word) : 0);
    if (tuple.empty()) return 1;
    const bool is_numeric = tuple.find_first_not_of("(),-0123456789") == std::string_view::npos;
    const char after_comma = tuple[tuple.find(',') + 1];
    return is_numeric || after_comma == ' ' || after_comma == ')' ? tuple.size() : 1;
  }

  /// Reads a cell in quotes. Returns nothing unless the quotes enclose the whole cell, since some
  /// programs write tabs and never quote, and a quotation mark is then plain text.
  std::optional<std::string_view> read_quoted() {
    // Only plain quotes may run over lines.
    const std::optional<QuotedName> quoted = quoted_name(
        line_.substr(at_).starts_with('"') ? rest_.substr(at_) : line_.substr(at_, max_lookahead));
    if (!quoted || quoted->length == 0) return std::nullopt;
    std::size_t end = at_ + quoted->length;
    const std::string_view line =
        end <= line_.size() ? line_ : rest_.substr(0, rest_.find('\n', end));
    while (end < line.size() && is_padding(line[end])) ++end;
    const std::size_t attributes = attributes_length(line.substr(end));
    const std::size_t next = past_blanks(line, end + attributes);
    if (next < line.size() && line[next] != separator_ && line[next] != '#') return std::nullopt;
    if (attributes > 0) attributes_ = line.substr(end, attributes);
    line_ = line;
    at_ = next;
    return quoted->name;
  }

  /// The length of the attributes with which the text starts, or 0. Attributes follow an edge's
  /// names, so the first cell has none.
  [[nodiscard]] std::size_t attributes_length(std::string_view text) const {
    if (cells_.empty() || text.empty() || !starts_attributes(text)) return 0;
    return bracket_length(text.substr(0, max_lookahead));
  }

  bool read_attributes() {
    const std::size_t length = attributes_.size() > 2 ? 0 : attributes_length(line_.substr(at_));
    if (length > 0) attributes_ = line_.substr(at_, length);
    at_ += length;
    return length > 0;
  }

  /// Whether a comment starts at the cursor, in the cell that began at `start`. A spreadsheet does
  /// not quote a cell for its #. So "C#", "#ff0000" and "Room #5" are text, while "a,b # note",
  /// "a,b #note" and a line that starts with # hold comments.
  [[nodiscard]] bool starts_comment(std::size_t start) const {
    if (line_[at_] != '#') return at_ == 0 && line_[0] == '%';
    const std::size_t column = cells_.size();
    if (column >= width_ || (column == 0 && at_ == start)) return true;
    const bool is_last = column + 1 == width_;
    if (at_ > start && !is_blank(line_[at_ - 1])) {
      return is_last && at_ - start <= max_lookahead && is_digits(line_.substr(start, at_ - start));
    }
    const std::string_view after = line_.substr(at_ + 1, max_lookahead);
    if (after.empty() || is_blank(after[0])) return true;
    if (line_[at_ - 1] == separator_ || is_digit(after[0])) return false;
    return is_last || after.find(separator_) == std::string_view::npos;
  }

  std::string_view rest_;
  std::string_view line_;
  char separator_;
  std::size_t width_;
  std::size_t at_ = 0;
  std::vector<std::string_view> cells_;
  std::string_view attributes_;
};

}  // namespace liftcount::detail

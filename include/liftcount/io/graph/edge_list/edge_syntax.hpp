// Measures the pieces of an edge list, for the readers of both its plain lines (edge_line.hpp) and
// the rows of its tables (table_row.hpp). The pieces are arrows such as ->, "quoted names", and
// networkx's tuples (0, 1) and attributes {'weight': 2}.
//
// Cost: each function is at most linear in the text that it is given. A bracket or quotation mark
// that is never closed is followed to the end of that text, so a caller that goes on after one must
// limit the text, as tuple_length does.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string_view>
#include <utility>

#include <liftcount/io/text/source.hpp>

namespace liftcount::detail {

inline bool is_separator(char c) { return c == ',' || c == ';' || c == '\t'; }

inline std::string_view first_line(std::string_view text) {
  return text.substr(0, text.find('\n'));
}

/// The length of the arrow with which the text starts, or 0.
inline std::size_t arrow_length(std::string_view rest) {
  constexpr std::array<std::string_view, 4> arrows{"-->", "--", "->", "→"};
  for (const std::string_view arrow : arrows) {
    if (rest.starts_with(arrow)) return arrow.size();
  }
  return 0;
}

inline bool has_arrow(std::string_view text) {
  for (; !text.empty(); text.remove_prefix(1)) {
    if (arrow_length(text) > 0) return true;
  }
  return false;
}

/// The text starts with ( or {. Returns its length up to and including the matching bracket, or 0
/// if there is none. Brackets inside Python's strings do not count.
inline std::size_t bracket_length(std::string_view rest) {
  std::size_t depth = 0;
  char quote = 0;
  for (std::size_t at = 0; at < rest.size(); ++at) {
    const char c = rest[at];
    if (quote != 0) {
      if (c == '\\') ++at;
      if (c == quote) quote = 0;
    } else if (c == '\'' || c == '"') {
      quote = c;
    } else if (c == '(' || c == '{') {
      ++depth;
    } else if ((c == ')' || c == '}') && --depth == 0) {
      return at + 1;
    }
  }
  return 0;
}

/// Whether the text, which must not be empty, starts with a Python dictionary. This is judged by
/// the text up to the first space or separator.
inline bool starts_attributes(std::string_view rest) {
  if (rest[0] != '{') return false;
  constexpr std::size_t longest = 1000;  // Keeps the time linear if no space or separator comes.
  const std::string_view ahead = rest.substr(0, longest);
  const std::string_view word = ahead.substr(0, ahead.find_first_of(" \t,;", 1));
  // {a} and {'a'} are names.
  const bool has_key = word.starts_with("{'") || word.starts_with("{\"");
  return word == "{}" || word.ends_with(':') || (has_key && !word.ends_with('}'));
}

/// The length of the tuple with which the text starts, or 0. The text must not be empty. A tuple is
/// one name, despite its commas and spaces, and has at most 1000 bytes.
inline std::size_t tuple_length(std::string_view rest) {
  constexpr std::size_t longest = 1000;  // Keeps the time linear if brackets are never closed.
  if (rest[0] != '(') return 0;
  const std::size_t length = bracket_length(rest.substr(0, longest));
  return rest.substr(0, length).find(',') == std::string_view::npos ? 0 : length;
}

struct QuotedName {
  std::string_view name;  // Without the quotes, and the spaces next to them.
  std::size_t length;     // With the quotes, or 0 if they are never closed.
};

/// The name in quotes with which the text starts, if it does. Inside, "" does not close it.
inline std::optional<QuotedName> quoted_name(std::string_view rest) {
  using Quotes = std::pair<std::string_view, std::string_view>;
  constexpr std::array<Quotes, 2> quotes{{{"\"", "\""}, {"“", "”"}}};
  for (const auto& [open, close] : quotes) {
    if (!rest.starts_with(open)) continue;
    std::size_t end = rest.find(close, open.size());
    while (end != std::string_view::npos && rest.substr(end).starts_with("\"\"")) {
      end = rest.find(close, end + 2);
    }
    if (end == std::string_view::npos) return QuotedName{{}, 0};
    return QuotedName{trimmed(rest.substr(open.size(), end - open.size())), end + close.size()};
  }
  return std::nullopt;
}

inline void refuse_control_characters(const Source& source, std::string_view text) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (is_control(text[at])) {
      source.fail(text.substr(at), "found a control character; is this a text file?");
    }
  }
}

/// A spreadsheet's error values start with #, and would pass for comments.
inline void refuse_error_value(const Source& source, std::string_view rest) {
  for (const std::string_view error :
       {"#N/A", "#REF!", "#NAME?", "#DIV/0!", "#VALUE!", "#NUM!", "#NULL!", "#SPILL!"}) {
    if (rest.starts_with(error)) {
      source.fail(rest, "this is a spreadsheet's error value; mend that cell");
    }
  }
}

}  // namespace liftcount::detail

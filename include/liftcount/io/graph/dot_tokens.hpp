// Cuts a text in Graphviz's DOT language into tokens, one at a time.
//
// A name is a word, a numeral, a "string" or an <HTML string>. So a -- "b c" has the name a, the
// symbol -- and the name b c. Comments are skipped. Text that is no token gives a token of the kind
// `flaw` and no exception, because the tokens also serve to find out whether a file is DOT at all.
//
// Cost: linear in the text's length.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include <liftcount/io/text/numbers.hpp>
#include <liftcount/io/text/source.hpp>

namespace liftcount::detail {

struct DotToken {
  /// A symbol is punctuation or a keyword; a flaw is text that is no token.
  enum class Kind : std::uint8_t { name, symbol, flaw, end };

  Kind kind;
  std::string text;  // A name without its quotes, a keyword in lower case, or what the flaw is.
  std::string_view place;

  [[nodiscard]] bool is(std::string_view symbol) const {
    return kind == Kind::symbol && text == symbol;
  }
};

class DotTokens {
 public:
  using Kind = DotToken::Kind;

  explicit DotTokens(const Source& source) : source_(&source), rest_(source.text()), next_(read()) {
    special_spaces_are_blanks_ = source.starts_with_special_space(rest_);
  }

  [[nodiscard]] const DotToken& peek() const { return next_; }

  DotToken take() { return std::exchange(next_, read()); }

  /// Takes the next token if it is this symbol, and returns whether it was.
  bool accept(std::string_view symbol) {
    if (!next_.is(symbol)) return false;
    take();
    return true;
  }

 private:
  void skip_to(std::size_t at) { rest_.remove_prefix(std::min(at, rest_.size())); }

  /// Skips white space and comments, but stops at a comment that is never closed.
  void skip_blanks() {
    while (true) {
      skip_to(rest_.find_first_not_of(" \t\n"));
      if (rest_.starts_with('#') || rest_.starts_with("//")) {
        skip_to(rest_.find('\n'));
      } else if (rest_.starts_with("/*") && rest_.find("*/", 2) != std::string_view::npos) {
        skip_to(rest_.find("*/", 2) + 2);
      } else {
        return;
      }
    }
  }

  /// Makes a token of the next `length` bytes, and moves past them.
  DotToken cut(Kind kind, std::size_t length, std::string_view text) {
    const std::string_view place = rest_.substr(0, length);
    skip_to(length);
    if (kind == Kind::name) after_name_ = rest_.data();
    return {kind, std::string(text), place};
  }

  DotToken flaw(std::string_view message) { return cut(Kind::flaw, rest_.size(), message); }

  DotToken read() {
    skip_blanks();
    if (rest_.empty()) return cut(Kind::end, 0, "");
    if (rest_.starts_with("/*")) return flaw("this comment is never closed");
    if (starts_string()) return read_strings();
    if (rest_.starts_with("--") || rest_.starts_with("->")) {
      return cut(Kind::symbol, 2, rest_.substr(0, 2));
    }
    if (std::string_view("{}[]=;,:").find(rest_[0]) != std::string_view::npos) {
      in_attributes_ = rest_[0] == '[' || (in_attributes_ && rest_[0] != ']');
      return cut(Kind::symbol, 1, rest_.substr(0, 1));
    }
    return is_name_character(rest_[0]) && !is_digit(rest_[0]) ? read_word() : read_numeral();
  }

  [[nodiscard]] std::size_t end_of_word(std::size_t at) const {
    while (at < rest_.size() && is_name_character(rest_[at])) ++at;
    return at;
  }

  /// Graphviz takes a special space, such as a no-break space, for a letter. We do so only inside a
  /// name, since text that is pasted from a web page is often indented with such spaces. They are
  /// plain spaces in lists of attributes too, and everywhere if one follows the file's first
  /// keyword.
  [[nodiscard]] std::size_t end_of_name() const {
    std::size_t end = end_of_word(0);
    while (!special_spaces_are_blanks_ && !in_attributes_) {
      std::size_t next = end;
      while (source_->starts_with_special_space(rest_.substr(next))) ++next;
      if (end_of_word(next) == next) break;
      end = end_of_word(next);
    }
    return end;
  }

  DotToken read_word() {
    const std::string lower = lower_case(rest_.substr(0, end_of_word(0)));
    for (const std::string_view key : {"strict", "graph", "digraph", "subgraph", "node", "edge"}) {
      if (lower == key) return cut(Kind::symbol, key.size(), key);
    }
    const std::string_view word = rest_.substr(0, end_of_name());
    // A word processor turns -- and quotes into these characters, which Graphviz would take for
    // names.
    for (const std::string_view mark : {"–", "—", "−", "→", "“", "”"}) {
      if (word.find(mark) != std::string_view::npos) {
        return flaw(fmt::format("{} is no symbol of DOT; write --, -> or plain \"quotes\"", mark));
      }
    }
    return cut(Kind::name, word.size(), source_->as_written(word));
  }

  /// Reads a numeral such as -1.5. Graphviz splits 1a and a-1 in two, which makes a vertex that
  /// nobody meant, so here they are flaws.
  DotToken read_numeral() {
    const std::size_t start = rest_[0] == '-' ? 1 : 0;
    const std::size_t integer_end = digits_from(rest_, start);
    const std::size_t end = rest_.substr(integer_end).starts_with('.')
                                ? digits_from(rest_, integer_end + 1)
                                : integer_end;
    if (integer_end == start && end <= start + 1)
      return flaw("this character has no meaning in DOT");
    if (end < rest_.size() && (is_name_character(rest_[end]) || rest_[end] == '.')) {
      return flaw("a name that starts like a number needs \"quotes\"");
    }
    if (start == 1 && rest_.data() == after_name_) {
      return flaw("write an edge with -- or ->, and a name that holds a hyphen in \"quotes\"");
    }
    return cut(Kind::name, end, rest_.substr(0, end));
  }

  [[nodiscard]] bool starts_string() const {
    return rest_.starts_with('"') || rest_.starts_with('<');
  }

  /// Reads a string, or several that + joins into one name, as in "a" + "b".
  DotToken read_strings() {
    DotToken token{Kind::name, "", rest_.substr(0, 1)};
    while (true) {
      const std::size_t length = rest_[0] == '"' ? quoted_length() : html_length();
      if (length == 0) return flaw("this string is never closed");
      token.text += content(source_->as_written(rest_.substr(0, length)));
      skip_to(length);
      skip_blanks();
      if (!rest_.starts_with('+')) return token;
      skip_to(1);
      skip_blanks();
      if (!starts_string()) return flaw("expected a string in \"quotes\" after +");
    }
  }

  // These two return the length of the string with its delimiters, or 0 if it is not closed.
  [[nodiscard]] std::size_t quoted_length() const {
    for (std::size_t at = 1; at < rest_.size(); ++at) {
      if (rest_[at] == '"') return at + 1;
      if (rest_[at] == '\\') ++at;
    }
    return 0;
  }

  [[nodiscard]] std::size_t html_length() const {
    for (std::size_t at = 1, depth = 1; at < rest_.size(); ++at) {
      if (rest_[at] == '<') ++depth;
      if (rest_[at] == '>' && --depth == 0) return at + 1;
    }
    return 0;
  }

  /// A string without its delimiters. In quotes, \" is a quotation mark, and \ joins two lines.
  static std::string content(std::string_view string) {
    const bool has_escapes = string[0] == '"';
    const std::size_t end = string.find_last_of("\">");
    std::string text;
    for (std::size_t at = 1; at < end; ++at) {
      if (has_escapes && string[at] == '\\') {
        if (string[++at] == '\n') continue;
        if (string[at] != '"') text += '\\';
      }
      text += string[at];
    }
    return text;
  }

  const Source* source_;
  std::string_view rest_;
  bool special_spaces_are_blanks_ = false;  // True if one follows the file's first keyword.
  bool in_attributes_ = false;
  const char* after_name_ = nullptr;  // Where the last name without quotes ended.
  DotToken next_;
};

}  // namespace liftcount::detail

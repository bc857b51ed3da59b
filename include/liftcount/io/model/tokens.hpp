// Cuts a model file into tokens, and gives the readers a cursor over them.
//
// A token is a name, an unsigned number or a symbol. For example, ∀X: P(X) gives the symbol
// \forall, the name X, the symbol :, and so on. Mathematical symbols get their ASCII spelling, and
// # starts a comment. Each token keeps its place in the source for messages, and knows whether it
// starts a line.
//
// Cost: linear in the text's length, apart from look-ups of the names that are not ASCII, and a
// pass over the text for each warning.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/text/composition.hpp>
#include <liftcount/io/text/numbers.hpp>
#include <liftcount/io/text/source.hpp>

namespace liftcount::detail {

struct Token {
  enum class Kind : std::uint8_t { name, number, symbol, end };

  Kind kind;
  bool starts_line;
  std::string_view text;   // A symbol in its ASCII spelling.
  std::string_view place;  // In the source.

  [[nodiscard]] bool is(std::string_view symbol) const {
    return kind == Kind::symbol && text == symbol;
  }
  [[nodiscard]] bool is_name() const { return kind == Kind::name; }
  [[nodiscard]] bool is_number() const { return kind == Kind::number; }
  [[nodiscard]] bool is_end() const { return kind == Kind::end; }
  [[nodiscard]] bool is_sign() const { return is("-") || is("+"); }
  [[nodiscard]] bool is_whole() const { return is_number() && is_digits(text); }
  [[nodiscard]] bool is_variable() const {
    return is_name() && text.size() == 1 && is_capital(text[0]);
  }
};

class Tokens {
 public:
  /// Reads all tokens, and appends one of the kind `end`. The names are recorded in `compositions`,
  /// with a warning for each that was met before in another Unicode composition. Fails on text that
  /// is no token.
  Tokens(const Source& source, Compositions& compositions) : source_(&source) {
    std::string_view rest = source.text();
    bool starts_line = true;
    bool in_subscript = false;
    while (!rest.empty()) {
      if (rest[0] == '#') {
        rest.remove_prefix(std::min(rest.find('\n'), rest.size()));
      } else if (rest[0] == ' ' || rest[0] == '\t' || rest[0] == '\n') {
        starts_line = starts_line || rest[0] == '\n';
        rest.remove_prefix(1);
      } else {
        Token token = first_token(rest, in_subscript);
        if (token.is_name()) {
          if (const auto clash = compositions.clash(token.text))
            source.warn_once(token.place, *clash);
        }
        token.starts_line = std::exchange(starts_line, false);
        in_subscript = token.is("_{") || (in_subscript && !token.is("}"));
        rest.remove_prefix(token.place.size());
        tokens_.push_back(token);
      }
    }
    const std::string_view last =
        tokens_.empty() ? source.text().substr(0, 0) : tokens_.back().place;
    tokens_.push_back({Token::Kind::end, true, "", last.substr(last.size())});
  }

  [[nodiscard]] const Source& source() const { return *source_; }
  [[nodiscard]] const std::vector<Token>& all() const { return tokens_; }

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
  }

  /// Returns the next token and moves past it. The cursor never passes the end token.
  const Token& take() {
    const Token& token = tokens_[at_];
    if (at_ + 1 < tokens_.size()) ++at_;
    return token;
  }

  /// Takes the next token if it is this symbol, and returns whether it was.
  bool accept(std::string_view symbol) {
    if (!peek().is(symbol)) return false;
    take();
    return true;
  }

  void expect(std::string_view symbol, std::string_view purpose) {
    if (!accept(symbol)) fail_expecting(fmt::format("\"{}\" {}", symbol, purpose));
  }

  /// Here and below, `what` tells the error message what was expected.
  const Token& take_name(std::string_view what) {
    if (!peek().is_name()) fail_expecting(what);
    return take();
  }

  /// Takes an element, which is a name or a whole number.
  const Token& take_element(std::string_view what) {
    return peek().is_whole() ? take() : take_name(what);
  }

  std::size_t take_count(std::string_view what) {
    if (!peek().is_whole()) fail_expecting(what);
    refuse_comma();
    return count_value(take().text);
  }

  Rational take_decimal(std::string_view what) {
    if (!peek().is_number()) fail_expecting(what);
    refuse_comma();
    const Token& token = take();
    return source_->at(token.place, [&] { return decimal_value(token.text); });
  }

  /// Takes a number that may have a sign and a denominator, such as -1/3.
  Rational take_number(std::string_view what) {
    const bool negative = peek().is_sign() && take().is("-");
    Rational value = take_decimal(what);
    if (accept("/")) {
      const Token& place = peek();
      const Rational divisor = take_decimal("a denominator");
      if (divisor == 0) fail(place, "a denominator cannot be zero");
      value /= divisor;
    }
    return negative ? -value : value;
  }

  template <std::derived_from<Error> Failure = InputError>
  [[noreturn]] void fail(const Token& token, std::string_view message) const {
    source_->fail<Failure>(token.place, message);
  }

  template <std::derived_from<Error> Failure = InputError>
  [[noreturn]] void fail_expecting(std::string_view what) const {
    fail<Failure>(peek(), fmt::format("expected {}, but {}", what,
                                      peek().is_end() ? "the text ends"
                                                      : fmt::format("found \"{}\"", peek().place)));
  }

  /// Counts one level of nesting for as long as it lives. The limit on levels keeps the recursive
  /// readers from overflowing the stack.
  class Level {
   public:
    explicit Level(Tokens& tokens) : depth_(&tokens.depth_) {
      if (*depth_ == limits::nesting) tokens.refuse_depth();
      ++*depth_;
    }
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level() { --*depth_; }

   private:
    std::size_t* depth_;
  };

 private:
  [[noreturn]] void refuse_depth() const {
    fail<LimitExceeded>(
        peek(), fmt::format("this is nested too deeply; the limit is {} levels", limits::nesting));
  }

  void refuse_comma() const {
    if (peek(1).is(",") && peek(2).is_number()) {
      fail(peek(1),
           "a number cannot hold a comma; write a decimal point, as in 2.5, nothing between "
           "thousands, and spaces between numbers");
    }
  }

  /// The length in bytes of the name with which the text starts. Names may hold the letters of any
  /// script, but no punctuation or mathematical symbols.
  static std::size_t name_length(std::string_view text, bool with_digits) {
    std::size_t length = 0;
    for (std::size_t at = 0; at < text.size(); length = at) {
      const char first = text[at];
      const char32_t c = read_utf8(text, at).value_or(0);
      const bool is_non_ascii_letter = c >= 0xc0 && c != 0xd7 && c != 0xf7 &&
                                       (c < 0x2000 || c >= 0x3040) && (c < 0xfe00 || c > 0xffff);
      if (!is_non_ascii_letter && !is_letter(first) && first != '_' &&
          !(with_digits && is_digit(first)))
        break;
    }
    return length;
  }

  /// The token with which `rest` starts. Digits end a name in a subscript, so that _{1mod2} is read
  /// as 1 mod 2.
  [[nodiscard]] Token first_token(std::string_view rest, bool in_subscript) const {
    using Spelling = std::pair<std::string_view, std::string_view>;
    static constexpr std::array<Spelling, 24> spellings{
        {{"<->", "<->"}, {"->", "->"},      {"<=", "<="},      {">=", ">="}, {"!=", "!="},
         {"_{", "_{"},   {"∀", "\\forall"}, {"∃", "\\exists"}, {"¬", "~"},   {"∧", "&"},
         {"∨", "|"},     {"→", "->"},       {"↔", "<->"},      {"⇒", "->"},  {"⇔", "<->"},
         {"⟶", "->"},    {"⟷", "<->"},      {"≤", "<="},       {"≥", ">="},  {"≠", "!="},
         {"−", "-"},     {"–", "-"},        {"×", "*"},        {"·", "*"}}};
    const auto token = [&](Token::Kind kind, std::size_t length) {
      return Token{kind, false, rest.substr(0, length), rest.substr(0, length)};
    };
    if (!is_letter(rest[0])) {
      for (const auto& [written, meant] : spellings) {
        if (rest[0] == written[0] && rest.starts_with(written)) {
          return {Token::Kind::symbol, false, meant, rest.substr(0, written.size())};
        }
      }
    }
    // In "P(X).5 Q(X)" the point ends a rule.
    const bool ends_rule = rest[0] == '.' && !tokens_.empty() && !tokens_.back().is_sign() &&
                           tokens_.back().place.data() + tokens_.back().place.size() == rest.data();
    if (const std::size_t length = decimal_length(rest); length > 0 && !ends_rule) {
      return token(Token::Kind::number, length);
    }
    if (const std::size_t length = name_length(rest, !in_subscript); length > 0) {
      return token(Token::Kind::name, length);
    }
    if (rest[0] == '\\') {
      const Token word =
          token(Token::Kind::symbol,
                static_cast<std::size_t>(std::find_if_not(rest.begin() + 1, rest.end(), is_letter) -
                                         rest.begin()));
      if (word.is("\\forall") || word.is("\\exists")) return word;
      fail(word, fmt::format("there is no quantifier {}{}", word.text,
                             suggestion(word.text, {"\\forall", "\\exists"})));
    }
    if (std::string_view("~&|()[]{},:.=<>+-*/").find(rest[0]) != std::string_view::npos) {
      return token(Token::Kind::symbol, 1);
    }
    std::size_t length = 0;
    const auto code = static_cast<std::uint32_t>(read_utf8(rest, length).value_or(0));
    source_->fail(
        rest, is_control(rest[0])
                  ? fmt::format("found the control character U+{:04X}; is this a text file?", code)
                  : fmt::format("\"{}\" has no meaning here; the connectives are ~ & | -> <->, and "
                                "# starts a comment",
                                rest.substr(0, length)));
  }

  const Source* source_;
  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
};

}  // namespace liftcount::detail

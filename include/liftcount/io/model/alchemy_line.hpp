// Cuts a line that may be in Alchemy's syntax into words, for the translation in alchemy.hpp.
//
// A word is a number, a name or a symbol: "1.5 Smokes(x) => Cancer(x)" has the words 1.5, Smokes,
// (, x, ), => and so on. The line comes from a text that failed to be read, so no line is refused.
//
// Cost: linear in the line's length.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/io/text/numbers.hpp>
#include <liftcount/io/text/source.hpp>

namespace liftcount::detail {

class AlchemyLine {
 public:
  explicit AlchemyLine(std::string_view rest) {
    for (rest = trimmed(rest); !rest.empty(); rest = trimmed(rest)) {
      std::size_t length = decimal_length(rest);
      if (length == 0) {
        while (length < rest.size() && is_name_character(rest[length])) ++length;
      }
      for (const std::string_view symbol : {"<=>", "=>", "!="}) {
        if (rest.starts_with(symbol)) length = symbol.size();
      }
      words_.push_back(rest.substr(0, std::max<std::size_t>(length, 1)));
      rest.remove_prefix(words_.back().size());
    }
  }

  [[nodiscard]] std::size_t size() const { return words_.size(); }
  /// Word k, or an empty word past either end. So k - 1 is a safe index even for k = 0.
  std::string_view operator[](std::size_t k) const { return k < size() ? words_[k] : ""; }
  [[nodiscard]] std::string_view text() const { return {words_[0].begin(), words_.back().end()}; }
  [[nodiscard]] bool has(std::string_view word) const {
    return std::find(words_.begin(), words_.end(), word) != words_.end();
  }

  [[nodiscard]] bool is_name(std::size_t k) const {
    return k < size() && is_name_character(words_[k][0]) && !is_digit(words_[k][0]);
  }
  /// Whether a space stands before word k.
  [[nodiscard]] bool is_spaced(std::size_t k) const {
    return k > 0 && k < size() && words_[k - 1].end() != words_[k].begin();
  }
  [[nodiscard]] bool is_domain() const {
    return is_name(0) && (*this)[1] == "=" && ((*this)[2] == "{" || is_digits((*this)[2]));
  }
  /// Whether the line ends in a point, as a hard rule does, or starts with exactly one weight, as a
  /// soft rule does.
  [[nodiscard]] bool is_rule() const {
    const std::size_t start = words_[0] == "-" || words_[0] == "+" ? 1 : 0;
    const std::string_view next = (*this)[start + 1];
    return words_.back() == "." ||
           (is_number((*this)[start]) && !is_number(next) && next != "-" && next != "/");
  }
  /// Whether the line holds a cardinality such as |P|.
  [[nodiscard]] bool is_constraint() const {
    for (std::size_t k = 0; k + 2 < size(); ++k) {
      if (words_[k] == "|" && words_[k + 2] == "|" && !is_name(k + 3)) return true;
    }
    return false;
  }

  /// If word k is a connective or quantifier of Alchemy's, returns liftcount's symbol for it.
  /// Otherwise the result is empty. The word must stand before an operand, since v or exist could
  /// also be a name. A word that is no name, such as =>, may also end the line.
  [[nodiscard]] std::string_view counterpart(std::size_t k) const {
    const std::string_view word = words_[k];
    const std::string_view next = (*this)[k + 1];
    if (!is_name(k + 1) && next != "(" && next != "!" && next != "~" && next != "*" &&
        next != "\\" && !(next.empty() && word != "v" && !is_name(k))) {
      return "";
    }
    if (word == "v") {
      return (*this)[k - 1] == ")" || (is_name(k - 1) && is_spaced(k + 1)) ? "|" : "";
    }
    if (is_name(k + 1) && is_name(k)) {
      const std::string lower = lower_case(word);
      if ((*this)[k - 1] == "\\") return "";
      if (lower == "exist") return "\\exists";
      return lower == "forall" ? "\\forall" : "";
    }
    if (word == "^") return "&";
    if (word == "!") return "~";
    if (word == "=>") return "->";
    return word == "<=>" ? "<->" : "";
  }

  /// The indices of the words that are arguments of predicates.
  [[nodiscard]] std::vector<std::size_t> arguments() const {
    std::vector<std::size_t> places;
    bool inside = false;
    for (std::size_t k = 0; k < size(); ++k) {
      if (words_[k] == "(") inside = is_name(k - 1) && !is_spaced(k);
      if (words_[k] == ")") inside = false;
      if (inside && is_name(k)) places.push_back(k);
    }
    return places;
  }

 private:
  std::vector<std::string_view> words_;
};

}  // namespace liftcount::detail

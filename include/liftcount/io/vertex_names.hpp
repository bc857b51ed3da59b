// Numbering the names of an edge list, and catching those that are probably slips: each would add a
// vertex without a trace. A name in quotes is taken as it stands.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>

#include <liftcount/io/numbers.hpp>
#include <liftcount/io/source.hpp>

namespace liftcount::detail {

inline bool is_number(std::string_view name) {
  return !name.empty() && decimal_length(name) == name.size();
}

class VertexNames {
 public:
  explicit VertexNames(const Source& source) : source_(&source) {}

  [[nodiscard]] std::size_t size() const { return numbers_.size(); }

  /// `name` is a view into the source.
  std::size_t operator()(std::string_view name) {
    const auto [entry, is_new] = numbers_.try_emplace(name, numbers_.size());
    if (is_new && !is_quoted(name)) {
      check_alone(name);
      check_against_others(name);
    }
    return entry->second;
  }

 private:
  [[nodiscard]] bool is_quoted(std::string_view name) const {
    return name.data() != source_->text().data() && *(name.data() - 1) == '"';
  }

  void check_alone(std::string_view name) const {
    const auto count = [&](std::string_view marks) {
      return std::count_if(name.begin(), name.end(),
                           [&](char c) { return marks.find(c) != std::string_view::npos; });
    };
    if (count("([{<") != count(")]}>") || name.starts_with("```")) {
      source_->fail(name,
                    "this is not a name; write an edge as a b, a,b, a--b or a -> b, or put the "
                    "name in \"quotes\"");
    }
    constexpr std::array<std::string_view, 10> missing{
        "NaN", "nan", "NA", "N/A", "n/a", "NULL", "null", "None", "Infinity", "infinity"};
    if (std::find(missing.begin(), missing.end(), name) != missing.end()) {
      source_->fail(name,
                    "is this a missing value? Remove it, or put it in \"quotes\" if it is a name");
    }
  }

  /// With wide characters narrowed; a number by its value; and a word of three letters or more
  /// without its capitals and its final point.
  static std::string plain_spelling(std::string_view name) {
    constexpr std::size_t longest_number = 40;
    std::string plain;
    for (std::size_t at = 0; at < name.size();) {
      const char32_t c = next_character(name, at);
      append_utf8(plain, c >= 0xff01 && c <= 0xff5e ? c - 0xfee0 : c);
    }
    const std::size_t mark = std::min(plain.find_first_of("eE"), plain.size());
    if (is_number(plain) && plain.size() < longest_number && plain.size() - mark <= 4) {
      return to_string(decimal_value(plain));
    }
    if (plain.ends_with('.')) plain.pop_back();
    return std::count_if(plain.begin(), plain.end(), is_letter) < 3 ? plain : lower_case(plain);
  }

  /// With ? for each accented letter, be it one character or a letter and a combining mark.
  static std::pair<std::string, bool> without_accents(std::string_view name) {
    std::string bare;
    bool has_marks = false;
    for (std::size_t at = 0; at < name.size();) {
      const char32_t c = next_character(name, at);
      const bool is_mark = c >= 0x300 && c < 0x370;
      has_marks = has_marks || is_mark;
      if (is_mark && !bare.empty()) bare.pop_back();
      bare += c < 0x80 ? static_cast<char>(c) : '?';
    }
    return {bare, has_marks};
  }

  static char32_t next_character(std::string_view name, std::size_t& at) {
    const std::optional<char32_t> c = read_utf8(name, at);
    if (!c) ++at;
    return c.value_or('?');
  }

  void check_against_others(std::string_view name) {
    std::string_view other = by_spelling_.try_emplace(plain_spelling(name), name).first->second;
    if (other == name && !std::all_of(name.begin(), name.end(), is_ascii)) {
      const auto [bare, has_marks] = without_accents(name);
      by_accents_.at(has_marks ? 1 : 0).try_emplace(bare, name);
      const auto& opposite = by_accents_.at(has_marks ? 0 : 1);
      if (const auto entry = opposite.find(bare); entry != opposite.end()) other = entry->second;
    }
    if (other != name) {
      source_->fail(name, fmt::format("are {} and {} one vertex? Spell it one way, or put both in "
                                      "\"quotes\" if they are two",
                                      other, name));
    }
  }

  const Source* source_;
  std::unordered_map<std::string_view, std::size_t> numbers_;
  std::unordered_map<std::string, std::string_view> by_spelling_;
  std::array<std::unordered_map<std::string, std::string_view>, 2>
      by_accents_;  // Without marks, and with.
};

}  // namespace liftcount::detail

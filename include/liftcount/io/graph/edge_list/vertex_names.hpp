// Numbering the names of an edge list, and catching those that are probably slips: each would add a
// vertex without a trace. A name in quotes is taken as it stands.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include <liftcount/io/graph/edge_list/edge_line.hpp>
#include <liftcount/io/text/composition.hpp>
#include <liftcount/io/text/invisible_differences.hpp>
#include <liftcount/io/text/numbers.hpp>
#include <liftcount/io/text/source.hpp>

namespace liftcount::detail {

/// Such as (0, 1), which networkx writes for a vertex of a grid or a product.
inline bool is_tuple(std::string_view name) {
  return name.find(',', name.find('(')) != std::string_view::npos;
}

/// `name` is a view into the source.
inline bool is_quoted(const Source& source, std::string_view name) {
  const std::string_view before(source.text().data(), name.data());
  return before.ends_with('"') || before.ends_with("“");
}

class VertexNames {
 public:
  VertexNames(const Source& source, const std::vector<EdgeRow>& rows) : source_(&source) {
    for (const EdgeRow& row : rows) {
      for (const std::string_view name : row.names) {
        if (!is_quoted(source, name)) continue;
        if (std::string written = spelling(name); written != name)
          exact_.insert(std::move(written));
      }
    }
  }

  [[nodiscard]] std::size_t size() const { return numbers_.size(); }

  /// `name` is a view into the source.
  std::size_t operator()(std::string_view name) {
    const std::string written = spelling(name);
    // A spreadsheet may quote a name in one place and not in another, and it is still one vertex.
    const std::string key = exact_.contains(written) ? written : std::string(name);
    const auto [entry, is_new] = numbers_.try_emplace(key, numbers_.size());
    if (source_->has_rewrites() && spellings_.insert(written).second &&
        differences_.has_twin(written)) {
      source_->warn_once(
          name, is_new ? InvisibleDifferences::two_vertices : InvisibleDifferences::one_vertex);
    }
    if (!is_new) return entry->second;
    if (!is_quoted(*source_, name)) {
      check_alone(name);
      if (const auto clash = unquoted_.clash(name)) source_->fail(name, *clash);
      check_against_others(name);
    }
    if (const auto clash = all_.clash(name)) warn(name, *clash + ", or they stay two vertices");
    return entry->second;
  }

 private:
  /// The name as the file has it. In quotes, "" stands for one quotation mark.
  [[nodiscard]] std::string spelling(std::string_view name) const {
    std::string written = source_->as_written(name);
    if (is_quoted(*source_, name)) {
      std::string single;
      for (std::size_t at = 0; at < written.size(); ++at) {
        single += written[at];
        if (written.compare(at, 2, "\"\"") == 0) ++at;
      }
      return single;
    }
    return written;
  }

  void check_alone(std::string_view name) const {
    const auto count = [&](std::string_view marks) {
      return std::count_if(name.begin(), name.end(),
                           [&](char c) { return marks.find(c) != std::string_view::npos; });
    };
    const bool is_closed = name.starts_with('(') && name.ends_with(')') && is_tuple(name);
    if ((count("([{<") != count(")]}>") && !is_closed) || name.starts_with("```")) {
      source_->fail(name,
                    "this is not a name; write an edge as a b, a,b, a--b or a -> b, or put the "
                    "name in \"quotes\"");
    }
    constexpr std::array<std::string_view, 10> missing{
        "NaN", "nan", "NA", "N/A", "n/a", "NULL", "null", "None", "Infinity", "infinity"};
    if (std::find(missing.begin(), missing.end(), name) != missing.end()) {
      source_->fail(name,
                    "is this a missing value? Fill it in, or put it in \"quotes\" if it is a name");
    }
  }

  /// With wide characters narrowed; a number by its value; a tuple without its spaces; and a word
  /// of three letters or more without its capitals and its final point.
  static std::string plain_spelling(std::string_view name) {
    constexpr std::size_t longest_number = 40;
    std::string plain;
    for (std::size_t at = 0; at < name.size();) {
      const char32_t c = read_character(name, at);
      append_utf8(plain, c >= 0xff01 && c <= 0xff5e ? c - 0xfee0 : c);
    }
    const std::size_t mark = std::min(plain.find_first_of("eE"), plain.size());
    if (is_number(plain) && plain.size() < longest_number && plain.size() - mark <= 4) {
      return to_string(decimal_value(plain));
    }
    if (is_tuple(plain)) {
      std::erase(plain, ' ');
      return plain;
    }
    if (plain.ends_with('.')) plain.pop_back();
    return std::count_if(plain.begin(), plain.end(), is_letter) < 3 ? plain : lower_case(plain);
  }

  void warn(std::string_view name, std::string_view message) {
    if (!std::exchange(has_warned_, true)) source_->warn(name, message);
  }

  /// Names that differ in the capitals of two letters, or of accented ones, get only a warning.
  void check_against_others(std::string_view name) {
    const auto question = [&](std::string_view other) {
      return fmt::format(
          "are {} and {} one vertex? Spell it one way, or put both in \"quotes\" if they are two",
          other, name);
    };
    const std::string_view other =
        by_spelling_.try_emplace(plain_spelling(name), name).first->second;
    if (other != name) source_->fail(name, question(other));
    if (std::count_if(name.begin(), name.end(), is_letter) < 2) return;
    std::u32string folded = decomposed(name);
    for (char32_t& c : folded) {
      if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
    }
    const std::string_view alike = by_folding_.try_emplace(folded, name).first->second;
    if (alike != name) warn(name, question(alike));
  }

  const Source* source_;
  std::set<std::string> exact_;  // The spellings that stand in quotes, and differ from the text.
  std::unordered_map<std::string, std::size_t> numbers_;
  std::set<std::string> spellings_;  // All that were met, if the decoder rewrote anything.
  InvisibleDifferences differences_;
  std::map<std::string, std::string_view> by_spelling_;
  std::map<std::u32string, std::string_view> by_folding_;
  Compositions unquoted_;
  Compositions all_;
  bool has_warned_ = false;
};

}  // namespace liftcount::detail

// Numbers the vertices of an edge list in the order in which their names first occur.
//
// A mistyped name would add a vertex without a trace. So each new name is checked by itself, for
// example for being NaN, and against the earlier names, of which it may be a variant. Paris and
// paris, or 1 and 1.0, are refused with an error. Less certain pairs, such as ab and AB, get only a
// warning and stay two vertices. A name in quotes is never refused.
//
// The names are views into the *decoded* text of the file, in which special spaces have been
// replaced and invisible characters dropped. Unquoted names that differ only in such characters are
// therefore one vertex, while quoted names are compared as the file has them. Both cases get a
// warning.
//
// Cost: a fixed number of look-ups in maps for each name.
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

/// Whether the name holds a tuple such as (0, 1), which networkx writes for a vertex of a grid or a
/// product.
inline bool is_tuple(std::string_view name) {
  return name.find(',', name.find('(')) != std::string_view::npos;
}

/// Whether a quotation mark stands before `name`, which must be a view into the source.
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
          quoted_spellings_.insert(std::move(written));
      }
    }
  }

  [[nodiscard]] std::size_t size() const { return numbers_.size(); }

  /// The number of this vertex, which is the next free number if the name is new. `name` must be a
  /// view into the source.
  std::size_t number_of(std::string_view name) {
    const std::string written = spelling(name);
    // A spreadsheet may quote a name in one place and not in another, and it is still one vertex.
    const std::string key = quoted_spellings_.contains(written) ? written : std::string(name);
    const auto [entry, is_new] = numbers_.try_emplace(key, numbers_.size());
    if (source_->has_rewrites() && spellings_.insert(written).second &&
        differences_.clashes(written)) {
      source_->warn_once(
          name, is_new ? InvisibleDifferences::two_vertices : InvisibleDifferences::one_vertex);
    }
    if (!is_new) return entry->second;
    if (!is_quoted(*source_, name)) {
      check_alone(name);
      if (const auto clash = unquoted_compositions_.clash(name)) source_->fail(name, *clash);
      check_against_others(name);
    }
    if (const auto clash = all_compositions_.clash(name))
      warn(name, *clash + ", or they stay two vertices");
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

  /// Fails on Markdown's code fence, on a word for a missing value, and on a name with different
  /// numbers of opening and closing brackets, unless it is a tuple in parentheses. Only the two
  /// totals are compared, so (a] passes.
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

  /// A spelling that variants of one name share. Full-width characters become ASCII, a number
  /// becomes its value, and a tuple loses its spaces. Any other name loses a final point, and is
  /// put in lower case if it has three ASCII letters or more.
  static std::string plain_spelling(std::string_view name) {
    constexpr std::size_t longest_number = 40;
    std::string plain;
    for (std::size_t at = 0; at < name.size();) {
      const char32_t c = read_character(name, at);
      const bool is_full_width = c >= 0xff01 && c <= 0xff5e;
      append_utf8(plain, is_full_width ? c - 0xff01 + U'!' : c);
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

  /// Fails if an earlier name has the same plain spelling. Other differences of case, as between ab
  /// and AB or between Émile and émile, only get a warning. A name with fewer than two ASCII
  /// letters gets none, so a and A are two vertices.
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
  std::set<std::string> quoted_spellings_;  // Only where they differ from the decoded text.
  std::unordered_map<std::string, std::size_t> numbers_;
  std::set<std::string> spellings_;  // All that were met, if decoding changed the text.
  InvisibleDifferences differences_;
  std::map<std::string, std::string_view> by_spelling_;
  std::map<std::u32string, std::string_view> by_folding_;
  Compositions unquoted_compositions_;
  Compositions all_compositions_;
  bool has_warned_ = false;
};

}  // namespace liftcount::detail

// Recognises other notations that can pass for an edge list, such as an adjacency matrix, an
// adjacency list, a counted edge list, or a table with a row of totals.
//
// For example, the first of the three lines "3 2", "1 2" and "2 3" is an edge, but it also fits the
// numbers of vertices and edges. Such a file is a valid edge list too, so it only gets a warning. A
// notation with more than two columns, such as a matrix, is refused here. A later check would take
// its third column for weights, and wrongly advise ignoring them. A bipartite graph whose two sides
// use the same numbers is refused too.
//
// Cost: a fixed number of passes over the rows, with look-ups of names.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/io/graph/edge_list/edge_line.hpp>
#include <liftcount/io/text/numbers.hpp>

namespace liftcount::detail {

class Lookalikes {
 public:
  Lookalikes(const Source& source, const std::vector<EdgeRow>& rows, bool has_header)
      : source_(&source), has_header_(has_header) {
    for (const EdgeRow& row : rows) {
      if (row.names.empty()) continue;
      rows_.emplace_back(row.names);
      has_arrows_ = has_arrows_ || row.parted == EdgeRow::Parted::by_arrows;
      widest_ = std::max(widest_, row.names.size());
    }
  }

  void check() const {
    if (rows_.empty()) return;
    refuse_two_numberings();
    if (widest_ == 1) {
      warn(
          "the file has no edge, as each line is read as a lone vertex; an edge needs a space, "
          "comma or -- between its two names, and --input graph6 asks for that format");
    }
    if (const Row last = rows_.back(); is_stray(last, {"total", "totals", "sum", "grand total"})) {
      warn("this is read as a vertex; remove the line if it holds a table's totals", last);
    }
    warn_of_damaged_number();
    if (has_header_) return;
    if (!has_arrows_ && is_stray(rows_[0], {"source", "target", "from", "to", "weight", "node",
                                            "vertex", "id", "u"})) {
      warn("this line is read as part of the graph; if it is a header, write source,target");
    }
    if (has_counts()) {
      warn(
          fmt::format("this line is read as {}, but it fits the graph's counts; --input counted "
                      "reads it as those",
                      rows_[0].size() == 1 ? "a vertex" : "an edge"));
    }
    if (has_arrows_) return;
    if (widest_ > 1 && has_hyphenated_edges()) {
      warn(
          "names such as this are read as vertices; if each is an edge, write it with --, as in "
          "1--2");
    }
    if (widest_ == 2 && all_rows([](Row row) { return row[0].ends_with(':'); })) {
      warn(
          "the colon is read as part of the name; if this is an adjacency list, write an edge a "
          "line, without colons");
    }
    if (widest_ > 2) refuse_wide_notations();
  }

 private:
  using Row = std::span<const std::string_view>;

  template <std::predicate<Row> Test>
  [[nodiscard]] bool all_rows(const Test& test) const {
    return std::all_of(rows_.begin(), rows_.end(), test);
  }

  static bool has_only_integers(Row row) { return std::all_of(row.begin(), row.end(), is_digits); }

  void warn(std::string_view message, Row row = {}) const {
    source_->warn((row.empty() ? rows_[0] : row)[0],
                  fmt::format("{}. --input edges confirms this reading", message));
  }

  /// Whether one of the row's first two names is among `words`, and neither occurs in another row.
  /// There must be at least two other rows.
  [[nodiscard]] bool is_stray(Row row, const std::set<std::string>& words) const {
    const auto is_word = [&](std::string_view name) { return words.contains(lower_case(name)); };
    const Row ends = row.first(std::min<std::size_t>(row.size(), 2));
    return rows_.size() > 2 && std::any_of(ends.begin(), ends.end(), is_word) &&
           all_rows([&](Row other) {
             return other.data() == row.data() ||
                    std::find_first_of(other.begin(), other.end(), ends.begin(), ends.end()) ==
                        other.end();
           });
  }

  /// Where all other names are numbers, one such as "inf" or "about 7" is probably a bad cell.
  void warn_of_damaged_number() const {
    constexpr std::size_t fewest_numbers = 3;
    std::size_t numbers = 0;
    Row non_number;
    for (const Row row : rows_) {
      for (std::size_t k = 0; k < std::min<std::size_t>(row.size(), 2); ++k) {
        if (is_number(without_sign(row[k]))) {
          ++numbers;
        } else if (non_number.empty()) {
          non_number = row.subspan(k);
        } else {
          return;
        }
      }
    }
    if (non_number.empty() || numbers < fewest_numbers) return;
    if (std::any_of(non_number[0].begin(), non_number[0].end(), is_digit) ||
        lower_case(without_sign(non_number[0])) == "inf" || non_number[0] == "?" ||
        non_number[0] == "-") {
      warn("this is read as a vertex of its own, though all other names are numbers", non_number);
    }
  }

  /// Whether the first row is N, or N M, above M edges on at most N vertices. The edges may be
  /// listed both ways, and M may have a line of its own.
  [[nodiscard]] bool has_counts() const {
    const Row first = rows_[0];
    if (first.size() > 2 || !has_only_integers(first)) return false;
    const std::size_t vertices = count_value(first[0]);
    std::set<std::string_view> names;
    std::size_t edges = 0;
    for (const Row row : std::span(rows_).subspan(1)) {
      if (row.size() == 1) continue;
      ++edges;
      for (const std::string_view name : row.first(2)) {
        if (is_digits(name) && count_value(name) > vertices) return false;
        names.insert(name);
      }
    }
    if (vertices == 0 || names.size() > vertices) return false;
    if (first.size() == 1) return edges > 0;
    return edges == count_value(first[1]) || edges == 2 * count_value(first[1]);
  }

  /// Whether all names look like edges, as 1-2 and a-b do. Unless each name joins two numbers or
  /// two single letters, the second part of some name must also be the first part of a name. So
  /// host-1 and host-2 stay names.
  [[nodiscard]] bool has_hyphenated_edges() const {
    std::set<std::string_view> tails;
    std::set<std::string_view> heads;
    bool all_short = true;
    for (const Row row : rows_) {
      for (const std::string_view name : row) {
        const std::size_t dash = std::min(name.find_first_of("-:|/"), name.find("–"));
        if (dash == 0 || dash == std::string_view::npos) return false;
        const std::string_view tail = name.substr(0, dash);
        const std::string_view head = name.substr(dash + (is_ascii(name[dash]) ? 1 : 3));
        if (head.empty() || head.find(name[dash]) != std::string_view::npos) return false;
        all_short = all_short && is_digits(tail) == is_digits(head) &&
                    (is_digits(tail) || (tail.size() == 1 && head.size() == 1));
        tails.insert(tail);
        heads.insert(head);
      }
    }
    for (const std::string_view head : heads) {
      if (tails.contains(head)) return true;
    }
    return all_short;
  }

  /// In a file of the KONECT collection that starts with "% bip", each column numbers its vertices
  /// separately. Fails if a number occurs in both columns, since it would be read as one vertex.
  void refuse_two_numberings() const {
    const std::string_view text = source_->text();
    const std::size_t start = text.find_first_not_of(" \t\n");
    if (text[start] != '%') return;
    const std::string_view line = text.substr(start, text.find('\n', start) - start);
    const std::vector<std::string_view> words = words_of(line.substr(1));
    if (words.empty() || words[0] != "bip") return;
    std::set<std::string_view> left;
    for (const Row row : rows_) left.insert(row[0]);
    if (all_rows([&](Row row) { return row.size() < 2 || !left.contains(row[1]); })) return;
    source_->fail(
        line,
        "in KONECT's bipartite files, a number means one vertex in the first column and "
        "another in the second; name them apart, as in a1 b1. If it is a plain edge list, "
        "say --input edges");
  }

  /// Fails on notations with more than two columns: Matrix Market or DIMACS without their first
  /// line, an adjacency matrix, and an adjacency list.
  void refuse_wide_notations() const {
    const Row first = rows_[0];
    const auto refuse = [&](std::string_view message) {
      source_->fail(first[0], fmt::format("{}. If it is an edge list, say --input edges", message));
    };
    if (first.size() == 3 && has_only_integers(first) &&
        (source_->has_suffix(".mtx") ||
         (first[0] == first[1] && count_value(first[2]) + 1 == rows_.size()))) {
      refuse(
          "this reads as the sizes in a Matrix Market file, whose first line is missing: "
          "%%MatrixMarket matrix coordinate FIELD SYMMETRY");
    }
    const auto is_bit = [](std::string_view name) { return name == "0" || name == "1"; };
    if (all_rows([&](Row row) {
          return row.size() == rows_.size() && std::all_of(row.begin(), row.end(), is_bit);
        })) {
      refuse("this reads as an adjacency matrix; save it as a coordinate matrix in Matrix Market");
    }
    if (all_rows([](Row row) { return row[0] == "e" && has_only_integers(row.subspan(1)); })) {
      refuse("this reads as DIMACS, which needs the line: p edge VERTICES EDGES");
    }
    std::set<std::string_view> firsts;
    if (!all_rows([&](Row row) { return row.size() == widest_; }) &&
        all_rows([&](Row row) { return has_only_integers(row) && firsts.insert(row[0]).second; }) &&
        !has_counts()) {
      refuse("this reads as an adjacency list; write an edge or a lone vertex a line");
    }
  }

  const Source* source_;
  std::vector<Row> rows_;
  std::size_t widest_ = 0;
  bool has_header_;
  bool has_arrows_ = false;
};

}  // namespace liftcount::detail

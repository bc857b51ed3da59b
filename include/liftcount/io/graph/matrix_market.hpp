// Reads a coordinate file of Matrix Market as an adjacency matrix. An entry in row i and column j
// that is not 0 is an arc from i to j, and its value is checked as a weight (edge_weights.hpp).
// After the first line, which is called the banner, come the numbers of rows, columns and entries,
// and then the entries. Here is a path on three vertices:
//
//     %%MatrixMarket matrix coordinate pattern symmetric
//     3 3 2
//     2 1
//     3 2
//
// Cost: linear in the file's length, apart from the look-ups that find repeated edges.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/io/graph/edge_weights.hpp>

namespace liftcount::detail {

/// Whether the line starts with %%MatrixMarket. Some collections write it with one %.
inline bool is_matrix_banner(std::string_view line) {
  if (line[0] != '%') return false;
  const std::string start = lower_case(line.substr(0, 14));
  return start == "%%matrixmarket" || start.starts_with("%matrixmarket");
}

class MatrixMarketReader {
 public:
  MatrixMarketReader(const Source& source, const GraphReadOptions& options)
      : source_(&source), options_(&options) {}

  Graph read() {
    for (const std::string_view line : source_->lines()) {
      if (symmetry_.empty() && is_matrix_banner(line)) {
        read_banner(line);
      } else if (line[0] == '%' || line[0] == '#') {
        continue;
      } else if (symmetry_.empty()) {
        refuse_banner(line);
      } else if (sizes_.empty()) {
        read_sizes(line);
      } else {
        read_entry(line);
      }
    }
    if (sizes_.empty())
      source_->fail(source_->text(), "the file lacks the line: ROWS COLUMNS ENTRIES");
    check_entry_count();
    warn_of_full_diagonal();
    // A symmetric matrix is the same graph however it is stored.
    if (symmetry_ == "general" && !options_->directed) fold_both_ways(arcs_);
    EdgeCollector edges(*source_, *options_);
    edges.add(arcs_);
    return source_->at(sizes_[0], [&] { return edges.graph(vertices_); });
  }

 private:
  void check_entry_count() const {
    const std::size_t stated = whole_number(*source_, sizes_[2]);
    if (stated == entries_) return;
    source_->fail(sizes_[2], fmt::format("the file has {} entries, not {}{}", entries_, sizes_[2],
                                         entries_ < stated ? "; is it cut short?" : ""));
  }

  void warn_of_full_diagonal() const {
    const auto is_loop = [](const Arc& arc) { return arc.ends.first == arc.ends.second; };
    const auto loops = std::count_if(arcs_.begin(), arcs_.end(), is_loop);
    if (vertices_ > 1 && static_cast<std::size_t>(loops) >= vertices_) {
      source_->warn(sizes_[0],
                    "the diagonal is full, and each of its entries is read as a loop; save the "
                    "matrix without them if they are none");
    }
  }

  [[noreturn]] void refuse_banner(std::string_view place) const {
    source_->fail(place,
                  "expected Matrix Market's first line: %%MatrixMarket matrix coordinate, then "
                  "pattern, integer, real or complex, then general, symmetric, skew-symmetric or "
                  "hermitian");
  }

  void read_banner(std::string_view line) {
    const std::string lower = lower_case(line);
    const std::vector<std::string_view> words = words_of(lower);
    if (words.size() > 2 && words[2] == "array") {
      source_->fail(line,
                    "Matrix Market's array format is not read; convert it to coordinates with "
                    "SciPy: mmwrite(new, coo_matrix(mmread(old)))");
    }
    constexpr std::array<std::string_view, 5> fields{"pattern", "integer", "unsigned-integer",
                                                     "real", "complex"};
    constexpr std::array<std::string_view, 4> symmetries{"general", "symmetric", "skew-symmetric",
                                                         "hermitian"};
    if (words.size() != 5 || words[1] != "matrix" || words[2] != "coordinate" ||
        std::find(fields.begin(), fields.end(), words[3]) == fields.end() ||
        std::find(symmetries.begin(), symmetries.end(), words[4]) == symmetries.end()) {
      refuse_banner(line);
    }
    if (words[3] != "pattern") values_ = words[3] == "complex" ? 2 : 1;
    symmetry_ = words[4];
    if (options_->directed && symmetry_ != "general") {
      refuse_directions(*source_, line, fmt::format("a {} matrix", symmetry_));
    }
  }

  void read_sizes(std::string_view line) {
    sizes_ = words_of(line);
    if (sizes_.size() != 3) source_->fail(line, "expected the line: ROWS COLUMNS ENTRIES");
    vertices_ = whole_number(*source_, sizes_[0]);
    if (whole_number(*source_, sizes_[1]) != vertices_) {
      source_->fail(line, "this matrix is not square, so it is no graph's adjacency matrix");
    }
  }

  void read_entry(std::string_view line) {
    constexpr std::array<std::string_view, 3> forms{"", " VALUE", " REAL IMAGINARY"};
    const std::vector<std::string_view> words = words_of(line);
    if (words.size() != 2 + values_ || !std::all_of(words.begin() + 2, words.end(), is_weight)) {
      source_->fail(line, fmt::format("expected an entry: ROW COLUMN{}", forms.at(values_)));
    }
    const Graph::Edge ends{vertex_among(*source_, words[0], vertices_),
                           vertex_among(*source_, words[1], vertices_)};
    ++entries_;
    if (values_ > 0 && std::all_of(words.begin() + 2, words.end(), is_zero_weight)) {
      if (entries_ == arcs_.size() + 1) {  // Only the first entry of 0 gets the warning.
        source_->warn(words[2],
                      "an entry of 0 is read as no edge; if it is an edge that weighs 0, save the "
                      "matrix as a pattern");
      }
      return;
    }
    if (ends.first == ends.second && symmetry_ == "skew-symmetric") {
      source_->fail(line, "a skew-symmetric matrix has nothing on its diagonal");
    }
    if (values_ > 0) {
      const bool is_real = values_ == 1 || is_zero_weight(words[3]);
      check_weight(*source_, *options_,
                   is_real ? words[2] : std::string_view(words[2].begin(), words[3].end()));
    }
    arcs_.push_back({ends, line});
  }

  const Source* source_;
  const GraphReadOptions* options_;
  std::string symmetry_;
  std::size_t values_ = 0;  // The numbers in an entry, after its row and column.
  std::vector<std::string_view> sizes_;
  std::size_t vertices_ = 0;
  std::size_t entries_ = 0;
  std::vector<Arc> arcs_;
};

}  // namespace liftcount::detail

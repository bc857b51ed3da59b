// Decodes one line of graph6 or digraph6, which Brendan McKay defines in nauty's "formats.txt".
//
// Each character from ? to ~ holds six bits, as its code minus 63. The bits are the number of
// vertices, then the adjacency matrix, then zeros to fill the last character. For example, Bw is
// 000011 111000: three vertices, and all three edges.
//
// Cost: linear in the line's length.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include <liftcount/graph/graph.hpp>

namespace liftcount::detail {

/// A graph as a line states it, before any limit or option applies.
struct ListedGraph {
  std::size_t vertices = 0;
  std::vector<Graph::Edge> edges = {};
};

inline bool is_six_bit_text(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char c) { return c >= '?' && c <= '~'; });
}

/// A cursor over the bits of a text, six to a character, with the highest bit first. Requires
/// is_six_bit_text(text).
class SixBits {
 public:
  explicit SixBits(std::string_view text) : text_(text) {}

  [[nodiscard]] std::size_t left() const { return 6 * text_.size() - at_; }

  /// Takes a number of `bits` bits. Requires bits <= left().
  std::size_t take(std::size_t bits) {
    std::size_t value = 0;
    for (; bits > 0; --bits, ++at_) {
      value = value << 1 | ((static_cast<std::size_t>(text_[at_ / 6] - '?') >> (5 - at_ % 6)) & 1);
    }
    return value;
  }

  /// Takes the number of vertices, with which a line starts. It has 6 bits, or 18 after ~, or 36
  /// after ~~. Returns nothing if the text is too short.
  std::optional<std::size_t> take_vertices() {
    const std::size_t marks =
        std::size_t{text_.starts_with('~')} + std::size_t{text_.starts_with("~~")};
    const std::size_t bits = marks == 0 ? 6 : 18 * marks;
    at_ = 6 * marks;
    return left() < bits ? std::nullopt : std::optional(take(bits));
  }

 private:
  std::string_view text_;
  std::size_t at_ = 0;
};

/// graph6 has the matrix's upper triangle by columns. digraph6 has the whole matrix by rows, and
/// `bits` starts after its &. Returns nothing if the length is wrong, the padding is not 0, or
/// there are more vertices than limits::domain_size.
inline std::optional<ListedGraph> read_graph6(SixBits bits, bool directed) {
  const std::optional<std::size_t> n = bits.take_vertices();
  if (!n || *n > limits::domain_size) return std::nullopt;
  const std::size_t entries = directed ? *n * *n : (*n * *n - *n) / 2;
  if (bits.left() != (entries + 5) / 6 * 6) return std::nullopt;
  ListedGraph graph{*n};
  for (std::size_t i = 0; i < *n; ++i) {
    for (std::size_t j = 0; j < (directed ? *n : i); ++j) {
      if (bits.take(1) != 0) graph.edges.emplace_back(directed ? i : j, directed ? j : i);
    }
  }
  if (bits.take(bits.left()) != 0) return std::nullopt;
  return graph;
}

}  // namespace liftcount::detail

// Writes a random model in the formats of sample_text.hpp: as evidence, JSON, DOT or graph6.
//
// Cost: linear in the number of the model's true atoms and in the length of the text. For graph6 on
// n elements, that length is of order n^2.
#pragma once

#include <fmt/ranges.h>

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/io/write/sample_text.hpp>
#include <liftcount/io/write/writing.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount {

namespace detail {

/// Appends the relation's tuples, parted by commas. Each is `open`, its elements' names with
/// `between` between them, and `close`.
inline void append_tuples(std::string& text, const Sample::Relation& relation,
                          const std::vector<std::string>& names, std::string_view open,
                          std::string_view between, std::string_view close) {
  for (const auto& tuple : relation.tuples) {
    if (&tuple != relation.tuples.data()) text += ", ";
    text += open;
    for (std::size_t k = 0; k < relation.predicate.arity; ++k) {
      if (k > 0) text += between;
      text += names[tuple.at(k)];
    }
    text += close;
  }
}

inline std::string as_evidence(const Sample& sample) {
  std::string text;
  for (const Sample::Relation& relation : sample.relations) {
    const bool bare = relation.predicate.arity == 0;
    if (!text.empty() && !relation.tuples.empty()) text += ", ";
    append_tuples(text, relation, sample.domain, relation.predicate.name + (bare ? "" : "("), ",",
                  bare ? "" : ")");
  }
  return text;
}

inline std::string as_json(const Sample& sample) {
  std::vector<std::string> names = sample.domain;
  for (std::string& name : names) name = json_string(name);
  std::string text = fmt::format(R"({{"domain": [{}], "relations": [)", fmt::join(names, ", "));
  for (const Sample::Relation& relation : sample.relations) {
    text += fmt::format(R"({}{{"predicate": {}, "arity": {}, "tuples": [)",
                        &relation == sample.relations.data() ? "" : ", ",
                        json_string(relation.predicate.name), relation.predicate.arity);
    append_tuples(text, relation, names, "[", ", ", "]");
    text += "]}";
  }
  return text + "]}";
}

/// Each element is filled with the colours of its unary predicates, and the caption explains the
/// colours. Of the linear order LEQ, only the arcs from each element to the next are drawn. Those
/// are the arcs along which the in-degree rises by 1.
inline std::string as_dot(const Sample& sample) {
  constexpr std::array<std::string_view, 8> fills{"salmon", "skyblue", "palegreen", "gold",
                                                  "plum",   "orange",  "tan",       "turquoise"};
  constexpr std::array<std::string_view, 5> colours{"black", "red", "blue", "darkgreen", "purple"};
  constexpr std::array<std::string_view, 3> styles{"solid", "dashed", "dotted"};
  const std::size_t n = sample.domain.size();
  std::vector<std::string> filled(n);
  std::vector<std::string> caption;
  std::string edges;
  std::array<std::size_t, 3> seen{};  // By arity.
  for (const auto& [predicate, tuples, undirected] : sample.relations) {
    const std::size_t k = seen.at(predicate.arity)++;
    if (predicate.arity == 0) {
      caption.push_back(fmt::format("{}: {}", predicate.name, !tuples.empty()));
    } else if (predicate.arity == 1) {
      const std::string_view fill = fills.at(k % fills.size());
      caption.push_back(fmt::format("{}: {}", predicate.name, fill));
      for (const auto& tuple : tuples) {
        std::string& element_fills = filled[tuple[0]];
        if (!element_fills.empty()) element_fills += ':';
        element_fills += fill;
      }
    } else {
      const std::string_view colour = colours.at(k % colours.size());
      const std::string_view style = styles.at(k % styles.size());
      caption.push_back(fmt::format("{}: {} {}", predicate.name, style, colour));
      std::vector<std::size_t> in_degree(n, 0);
      for (const auto& tuple : tuples) ++in_degree[tuple[1]];
      edges += fmt::format("  edge [color={}, style={}, dir={}];\n", colour, style,
                           undirected ? "none" : "forward");
      for (const auto& [a, b] : tuples) {
        if (undirected ? a < b : predicate.name != "LEQ" || in_degree[b] == in_degree[a] + 1)
          edges += fmt::format("  n{} -> n{};\n", a, b);
      }
    }
  }
  std::string text = fmt::format(
      "digraph model {{\n  label={};\n  overlap=false;\n  node [style=filled, fillcolor=white];\n",
      json_string(fmt::format("{}", fmt::join(caption, "; "))));
  for (std::size_t a = 0; a < n; ++a) {
    text += fmt::format("  n{} [label={}{}{}];\n", a, json_string(sample.domain[a]),
                        filled[a].empty() ? "" : fmt::format(", fillcolor=\"{}\"", filled[a]),
                        filled[a].find(':') == std::string::npos ? "" : ", style=wedged");
  }
  return text + edges + "}";
}

/// Writes graph6 for an undirected relation, and otherwise digraph6. io/graph/graph6.hpp describes
/// both.
inline std::string as_graph6(const Sample::Relation& relation, std::size_t n) {
  std::string text = relation.undirected ? "" : "&";
  // The size takes 1, 3 or 6 digits in base 64. The first digit must not be 63, since that is
  // written as ~, which marks a longer size.
  std::size_t digits = 1;
  if (n >= 63) digits = n < std::size_t{63} * 64 * 64 ? 3 : 6;
  text.append(digits / 3, '~');
  for (std::size_t k = digits; k-- > 0;) text += static_cast<char>('?' + (n >> (6 * k) & 63));
  const std::size_t start = text.size();
  text.append(((relation.undirected ? pairs_among(n) : n * n) + 5) / 6, '?');
  for (const auto& [a, b] : relation.tuples) {
    if (relation.undirected && a > b) continue;
    const std::size_t bit = relation.undirected ? pairs_among(b) + a : a * n + b;
    text[start + bit / 6] = static_cast<char>(text[start + bit / 6] + (32 >> (bit % 6)));
  }
  return text;
}

}  // namespace detail

LIFTCOUNT_INLINE std::string to_string(const Sample& sample, SampleFormat format,
                                       const std::string& relation) {
  if (format == SampleFormat::text) return detail::as_evidence(sample);
  if (format == SampleFormat::json) return detail::as_json(sample);
  if (format == SampleFormat::dot) return detail::as_dot(sample);
  std::vector<const Sample::Relation*> fitting;
  for (const Sample::Relation& candidate : sample.relations) {
    if (candidate.predicate.arity == 2 &&
        (relation.empty() || candidate.predicate.name == detail::canonical_name(relation)))
      fitting.push_back(&candidate);
  }
  if (fitting.size() == 1) return detail::as_graph6(*fitting[0], sample.domain.size());
  throw InputError(relation.empty()
                       ? "graph6 holds one binary predicate; name it (-p)"
                       : fmt::format("the model has no binary predicate {}", relation));
}

}  // namespace liftcount

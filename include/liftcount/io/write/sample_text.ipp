// The bodies behind sample_text.hpp.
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

/// Appends each tuple between two texts, with its names and the tuples set apart.
inline void append_tuples(std::string& text, const Sample::Relation& relation,
                          const std::vector<std::string>& names, std::string_view open,
                          std::string_view between, std::string_view close) {
  for (const auto& tuple : relation.tuples) {
    if (&tuple != relation.tuples.data()) text += ", ";
    text += open;
    for (std::size_t k = 0; k < relation.predicate.arity; ++k)
      (text += k == 0 ? "" : between) += names[tuple.at(k)];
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

/// An element is filled with the colours of its unary predicates, and the caption is the key. Of
/// LEQ only the steps are drawn.
inline std::string as_dot(const Sample& sample) {
  constexpr std::array<std::string_view, 8> fills{"salmon", "skyblue", "palegreen", "gold",
                                                  "plum",   "orange",  "tan",       "turquoise"};
  constexpr std::array<std::string_view, 5> colours{"black", "red", "blue", "darkgreen", "purple"};
  constexpr std::array<std::string_view, 3> styles{"solid", "dashed", "dotted"};
  const std::size_t n = sample.domain.size();
  std::vector<std::string> filled(n);
  std::vector<std::string> key;
  std::string edges;
  std::array<std::size_t, 3> seen{};  // By arity.
  for (const auto& [predicate, tuples, undirected] : sample.relations) {
    const std::size_t k = seen.at(predicate.arity)++;
    if (predicate.arity == 0) {
      key.push_back(fmt::format("{}: {}", predicate.name, !tuples.empty()));
    } else if (predicate.arity == 1) {
      key.push_back(fmt::format("{}: {}", predicate.name, fills.at(k % fills.size())));
      for (const auto& tuple : tuples)
        (filled[tuple[0]] += filled[tuple[0]].empty() ? "" : ":") += fills.at(k % fills.size());
    } else {
      const std::string_view colour = colours.at(k % colours.size());
      const std::string_view style = styles.at(k % styles.size());
      key.push_back(fmt::format("{}: {} {}", predicate.name, style, colour));
      std::vector<std::size_t> earlier(n, 0);
      for (const auto& tuple : tuples) ++earlier[tuple[1]];
      edges += fmt::format("  edge [color={}, style={}, dir={}];\n", colour, style,
                           undirected ? "none" : "forward");
      for (const auto& [a, b] : tuples) {
        if (undirected ? a < b : predicate.name != "LEQ" || earlier[b] == earlier[a] + 1)
          edges += fmt::format("  n{} -> n{};\n", a, b);
      }
    }
  }
  std::string text = fmt::format(
      "digraph model {{\n  label={};\n  overlap=false;\n  node [style=filled, fillcolor=white];\n",
      json_string(fmt::format("{}", fmt::join(key, "; "))));
  for (std::size_t a = 0; a < n; ++a) {
    text += fmt::format("  n{} [label={}{}{}];\n", a, json_string(sample.domain[a]),
                        filled[a].empty() ? "" : fmt::format(", fillcolor=\"{}\"", filled[a]),
                        filled[a].find(':') == std::string::npos ? "" : ", style=wedged");
  }
  return text + edges + "}";
}

/// Both formats have six bits in a character: the size, and then a matrix or its upper triangle.
inline std::string as_graph6(const Sample::Relation& relation, std::size_t n) {
  std::string text = relation.undirected ? "" : "&";
  const std::size_t digits = n < 63 ? 1 : n < 258048 ? 3 : 6;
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
  for (const Sample::Relation& own : sample.relations) {
    if (own.predicate.arity == 2 &&
        (relation.empty() || own.predicate.name == detail::canonical_name(relation)))
      fitting.push_back(&own);
  }
  if (fitting.size() == 1) return detail::as_graph6(*fitting[0], sample.domain.size());
  throw InputError(relation.empty()
                       ? "graph6 holds one binary predicate; name it (-p)"
                       : fmt::format("the model has no binary predicate {}", relation));
}

}  // namespace liftcount

// Checks the weights of edges in graph files.
//
// No polynomial here uses weights, and dropping them silently would answer another question than
// the user's. So a weight other than 1 is an error, and a column or attribute that only seems to
// hold weights gets a warning. In DOT, even the attribute `weight` only gets the warning. The
// option ignore_weights turns both the error and the warning off.
//
// Cost: linear in the length of the text that is checked, if each attribute ends in a comma or a
// brace.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>

#include <liftcount/io/graph/edge_collector.hpp>

namespace liftcount::detail {

inline bool is_weight(std::string_view word) { return is_number(without_sign(word)); }

/// Whether the word is a number with no digit other than 0 before its exponent.
inline bool is_zero_weight(std::string_view word) {
  return is_weight(word) && word.find_first_of("123456789") >= word.find_first_of("eE");
}

/// Whether the word is a number that equals 1, such as 1.0 or 10e-1. A long number or exponent is
/// not evaluated, and counts as another weight.
inline bool is_unit_weight(std::string_view word) {
  constexpr std::size_t longest = 40;
  const std::size_t exponent_length = word.size() - std::min(word.find_first_of("eE"), word.size());
  return word == "1" || (is_weight(word) && word.size() < longest && exponent_length <= 5 &&
                         word[0] != '-' && decimal_value(without_sign(word)) == 1);
}

/// Replaces a decimal comma by a point. 1,000 stays as it is, since it may mean a thousand.
inline std::string with_decimal_point(std::string_view word) {
  std::string result(word);
  if (word != "1,000") std::replace(result.begin(), result.end(), ',', '.');
  return result;
}

/// Whether a column or an attribute of this name certainly holds the edges' weights, so that a
/// value other than 1 is an error. The whole name must match.
inline bool names_a_weight(std::string_view name) {
  const std::string key = lower_case(name);
  return key == "weight" || key == "count" || key == "multiplicity";
}

/// Whether a name such as "Edge weight", "failure_prob" or "p" suggests weights or probabilities.
/// This test is looser than names_a_weight: it accepts all of those names and more, and a part of
/// the name is enough. So by itself it only leads to a warning.
inline bool suggests_weights(std::string_view name) {
  constexpr std::array<std::string_view, 6> stems{"weight",     "probab", "reliab",
                                                  "likelihood", "chance", "availability"};
  constexpr std::array<std::string_view, 15> words{
      "w",     "wt",     "p",    "pr",    "prob",     "probs",    "value",       "values",
      "count", "counts", "cost", "costs", "capacity", "strength", "multiplicity"};
  const std::string key = lower_case(name);
  for (const std::string_view stem : stems) {
    if (key.find(stem) != std::string::npos) return true;
  }
  for (auto end = key.begin(); end != key.end();) {
    const auto start = std::find_if(end, key.end(), is_letter);
    end = std::find_if_not(start, key.end(), is_letter);
    if (std::find(words.begin(), words.end(), std::string_view(start, end)) != words.end()) {
      return true;
    }
  }
  return false;
}

/// Says that a column or an attribute is not used, though it seems to weigh the edges.
inline void warn_of_skipped_weights(const Source& source, const GraphReadOptions& options,
                                    std::string_view place, std::string_view name) {
  if (options.ignore_weights) return;
  source.warn_once(place, fmt::format("\"{}\" seems to hold weights or probabilities, but it is "
                                      "skipped, and all edges count alike; --ignore-weights "
                                      "confirms this reading",
                                      name));
}

inline void check_weight(const Source& source, const GraphReadOptions& options,
                         std::string_view weight) {
  if (options.ignore_weights || is_unit_weight(with_decimal_point(weight))) return;
  source.fail(weight,
              "this edge has a weight, and the polynomials use none; --ignore-weights counts it as "
              "one edge");
}

/// Fails on a number after an edge's two names that no header or format declares to be a weight.
[[noreturn]] inline void refuse_third_number(const Source& source, std::string_view number) {
  source.fail(number,
              "an edge has two names. If this is its weight, --ignore-weights counts it as one "
              "edge; if it is one more neighbour, write an edge a line");
}

/// Checks the weights in a Python dictionary such as {'colour': 'red', 'weight': 2}.
inline void check_attributes(const Source& source, const GraphReadOptions& options,
                             std::string_view attributes) {
  for (std::size_t colon = attributes.find(':', 1); colon != std::string_view::npos;
       colon = attributes.find(':', colon + 1)) {
    const char quote = attributes[colon - 1];
    if (quote != '\'' && quote != '"') continue;
    const std::size_t start = attributes.rfind(quote, colon - 2) + 1;
    const std::string_view name = attributes.substr(start, colon - 1 - start);
    const bool is_certain = names_a_weight(name);
    if (!is_certain && !suggests_weights(name)) continue;
    const std::string_view rest = attributes.substr(colon + 1);
    const std::string_view value = trimmed(rest.substr(0, rest.find_first_of(",}")));
    if (is_certain) {
      check_weight(source, options, value);
    } else if (!is_unit_weight(value)) {
      warn_of_skipped_weights(source, options, name, name);
    }
  }
}

}  // namespace liftcount::detail

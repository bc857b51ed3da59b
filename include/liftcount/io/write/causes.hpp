// Which parts of a sentence make its count slow. Each part is left out in turn, and the count is
// planned again.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/io/write/formula_text.hpp>
#include <liftcount/plan/estimate.hpp>

namespace liftcount::detail {

/// What can be left out: each conjunct, but all the evidence as one.
struct SentencePart {
  std::string text;
  std::vector<std::size_t> conjuncts;
};

inline std::vector<SentencePart> parts_of(const std::vector<Formula>& all) {
  std::vector<SentencePart> parts;
  SentencePart evidence{"the evidence", {}};
  for (std::size_t c = 0; c < all.size(); ++c) {
    const FormulaNode& node = node_of(all[c]);
    const FormulaNode& atom =
        node.kind == FormulaNode::Kind::negation ? node_of(node.parts[0]) : node;
    if (atom.kind == FormulaNode::Kind::atom && !atom.terms.empty()) {
      evidence.conjuncts.push_back(c);
    } else {
      parts.push_back({conjunct_text(all[c]), {c}});
    }
  }
  if (!evidence.conjuncts.empty()) parts.insert(parts.begin(), std::move(evidence));
  return parts;
}

/// The predicates all stay, as the weights name them.
inline ModelSum without(ModelSum sum, const SentencePart& part) {
  std::vector<Formula> kept = conjuncts(sum.formula);
  for (const std::size_t c : part.conjuncts) {
    if (node_of(kept[c]).name.starts_with("Components[")) sum.extra = {};
    kept[c] = {};
  }
  const Vocabulary vocabulary(sum.formula);
  for (const auto& [name, arity] : vocabulary.arities()) {
    const Formula atom({.kind = FormulaNode::Kind::atom,
                        .name = name,
                        .terms = std::vector<Term>(arity, variables::x)});
    kept.push_back(universal_closure(implies(atom, atom)));
  }
  sum.formula = all_of(kept);
  return sum;
}

inline std::string about(double seconds) {
  return seconds < 0.01 ? "under 0.01 s" : "about " + describe_seconds(seconds);
}

/// Sentences for a user, about a count on n elements that takes so many `seconds`. `seconds_of`
/// estimates another count, and gives `forever` if no way is found.
inline std::vector<std::string> causes_of_cost(
    const ModelSum& sum, std::size_t n, double seconds,
    FunctionRef<double(const ModelSum&, std::size_t)> seconds_of) {
  constexpr std::size_t most_tried = 32;
  constexpr std::size_t most_shown = 5;
  constexpr double worth_saying = 4;
  const std::vector<SentencePart> parts = parts_of(conjuncts(sum.formula));
  std::vector<std::pair<double, std::size_t>> gains;
  for (std::size_t p = 0; p < std::min(parts.size(), most_tried); ++p) {
    const double rest = seconds_of(without(sum, parts[p]), n);
    if (worth_saying * rest < seconds) gains.emplace_back(rest, p);
  }
  std::sort(gains.begin(), gains.end());
  std::vector<std::string> causes;
  for (std::size_t k = 0; k < std::min(gains.size(), most_shown); ++k) {
    causes.push_back(fmt::format("Without {}, it would take {}.", parts[gains[k].second].text,
                                 about(gains[k].first)));
  }
  if (causes.empty()) causes.emplace_back("Leaving out any one part of the sentence gains little.");

  const std::size_t half = n / 4 * 2;  // An odd size can have no model at all.
  if (half == 0 || half < Vocabulary(sum.formula).constants().size()) return causes;
  if (const double smaller = seconds_of(sum, half); smaller < forever && smaller < seconds) {
    causes.push_back(fmt::format("On {} elements, it would take {}.", half, about(smaller)));
  }
  return causes;
}

}  // namespace liftcount::detail

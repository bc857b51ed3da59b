// Finds the parts of a sentence that make its count slow, for the messages of `explain`.
//
// A part here is one conjunct, or all the evidence together. Each of the first 32 parts is left out
// in turn, and the count is planned again. A part is reported if the estimated time without it is
// less than a quarter of the time with it, and if it is among the five that save most. The count is
// also planned on about half as many elements.
//
// Cost: the count is planned at most 33 times, and is never run.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/io/write/formula_text.hpp>
#include <liftcount/plan/estimate.hpp>

namespace liftcount::detail {

/// A part that can be left out: one conjunct, or all the evidence together. `conjuncts` holds their
/// indices.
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

/// The sum over models, with this part left out of its formula. Each predicate stays in the formula
/// by a tautology, since the weights name it.
inline ModelSum without_part(ModelSum sum, const SentencePart& part) {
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

inline std::string rough_duration(double seconds) {
  return seconds < 0.01 ? "under 0.01 s" : "about " + describe_seconds(seconds);
}

/// Sentences that tell the user why the count of `sum` on n elements takes `seconds`. `seconds_of`
/// estimates another count, and gives `forever` if it finds no plan.
inline std::vector<std::string> causes_of_cost(
    const ModelSum& sum, std::size_t n, double seconds,
    FunctionRef<double(const ModelSum&, std::size_t)> seconds_of) {
  constexpr std::size_t max_tried = 32;
  constexpr std::size_t max_shown = 5;
  constexpr double min_speed_up = 4;
  const std::vector<SentencePart> parts = parts_of(conjuncts(sum.formula));
  std::vector<std::pair<double, std::size_t>> gains;
  for (std::size_t p = 0; p < std::min(parts.size(), max_tried); ++p) {
    const double seconds_without = seconds_of(without_part(sum, parts[p]), n);
    if (min_speed_up * seconds_without < seconds) gains.emplace_back(seconds_without, p);
  }
  std::sort(gains.begin(), gains.end());
  std::vector<std::string> causes;
  for (std::size_t k = 0; k < std::min(gains.size(), max_shown); ++k) {
    causes.push_back(fmt::format("Without {}, it would take {}.", parts[gains[k].second].text,
                                 rough_duration(gains[k].first)));
  }
  if (causes.empty()) causes.emplace_back("Leaving out any one part of the sentence gains little.");

  const std::size_t half = n / 4 * 2;  // An odd size can have no model at all.
  if (half == 0 || half < Vocabulary(sum.formula).constants().size()) return causes;
  if (const double smaller = seconds_of(sum, half); smaller < forever && smaller < seconds) {
    causes.push_back(
        fmt::format("On {} elements, it would take {}.", half, rough_duration(smaller)));
  }
  return causes;
}

}  // namespace liftcount::detail

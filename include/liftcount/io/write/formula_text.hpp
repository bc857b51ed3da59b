// Writes the conjuncts of a sentence in the syntax of a model file, for messages.
//
// A Formula stores a disjunction as a negated conjunction, and every quantifier as a set of numbers
// of witnesses. The writer pushes negations inwards, so ~(~P & ~Q) comes out as P | Q, and "no Y
// has ~P(Y)" as \forall Y: (P(Y)).
//
// Cost: linear in the formula's size at most, as a text is cut off after about 160 characters.
#pragma once

#include <any>
#include <cstddef>
#include <string>
#include <string_view>
#include <variant>

#include <liftcount/logic/cardinality.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// An element's name, or a variable as a capital letter.
inline std::string term_text(const Term& term) {
  const auto* name = std::get_if<std::string>(&term);
  if (name != nullptr) return *name;
  const char name_letter = letter(std::get<Variable>(term));
  return {name_letter >= 'a' && name_letter <= 'z' ? static_cast<char>(name_letter - 'a' + 'A')
                                                   : name_letter};
}

/// The quantifier that accepts these numbers of witnesses.
inline std::string quantifier_text(const IntegerSet& set) {
  if (set.modulus > 1) {
    return fmt::format("{}\\exists_{{{} mod {}}}", set.complemented ? "~" : "", set.rest,
                       set.modulus);
  }
  if (set.complemented && set.high == 0) return "\\exists";
  if (set.low == set.high)
    return fmt::format("\\exists_{{{}={}}}", set.complemented ? "!" : "", set.low);
  return fmt::format("\\exists_{{{}={}}}", set.complemented ? '>' : '<',
                     set.high + (set.complemented ? 1 : 0));
}

/// Appends the formula if `value` is true, and otherwise its negation. If `bracketed`, a binary
/// connective gets brackets. A long text is cut off, and ends in dots.
inline void append_text(std::string& text, const FormulaNode& node, bool value, bool bracketed) {
  using Kind = FormulaNode::Kind;
  constexpr std::size_t longest = 160;
  const auto append = [&](std::string_view more) {
    if (!text.ends_with("...")) text += text.size() > longest ? "..." : more;
  };
  const auto append_part = [&](std::size_t i, bool part_value, bool in_brackets) {
    append("");
    if (!text.ends_with("...")) append_text(text, node_of(node.parts[i]), part_value, in_brackets);
  };
  if (node.kind == Kind::negation) {
    append_part(0, !value, bracketed);
  } else if (node.kind == Kind::quantifier) {
    const IntegerSet set = value ? node.counts : node.counts.complement();
    const bool universal = set == set_of(exactly(0));
    append(fmt::format("{} {}: (", universal ? "\\forall" : quantifier_text(set),
                       term_text(node.terms[0])));
    append_part(0, !universal, false);
    append(")");
  } else if (node.kind == Kind::equality) {
    append(fmt::format("{} {}= {}", term_text(node.terms[0]), value ? "" : "!",
                       term_text(node.terms[1])));
  } else if (node.kind == Kind::conjunction || node.kind == Kind::equivalence) {
    if (node.parts.empty()) {
      append(value ? "true" : "false");
      return;
    }
    const std::string_view junction = value ? " & " : " | ";
    const bool equivalence = node.kind == Kind::equivalence;
    append(bracketed ? "(" : "");
    for (std::size_t i = 0; i < node.parts.size(); ++i) {
      if (i > 0) append(equivalence ? " <-> " : junction);
      append_part(i, value || (equivalence && i == 0), true);
    }
    append(bracketed ? ")" : "");
  } else {
    append((value ? "" : "~") + node.name);
    for (std::size_t i = 0; i < node.terms.size(); ++i) {
      append(i == 0 ? "(" : ",");
      append(term_text(node.terms[i]));
    }
    if (!node.terms.empty()) append(")");
  }
}

/// The words by which a message names a top-level conjunct: a formula, a constraint or a soft rule.
inline std::string conjunct_text(const Formula& conjunct) {
  const FormulaNode* node = &node_of(conjunct);
  std::string text;
  if (const auto* constraint = std::any_cast<CardinalityConstraint>(&node->payload)) {
    for (const auto& term : constraint->terms)
      text += (text.empty() ? "|" : " and |") + term.first.name + "|";
    return "the constraint on " + text;
  }
  append_text(text, *node, true, false);
  // A soft rule stands as the definition of a predicate that is named after it.
  while (node->kind == FormulaNode::Kind::quantifier || node->kind == FormulaNode::Kind::negation) {
    node = &node_of(node->parts[0]);
  }
  if (node->kind != FormulaNode::Kind::equivalence ||
      !node_of(node->parts[0]).name.starts_with("@rule")) {
    return text;
  }
  text.clear();
  append_text(text, node_of(node->parts[1]), true, false);
  return "the soft rule " + text;
}

}  // namespace liftcount::detail

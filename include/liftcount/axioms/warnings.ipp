// Returns a message for each of four likely mistakes in a legal sentence: axioms that together
// leave no edge, a quantifier over a predicate's name, an ordinary predicate that is named like an
// order predicate, and a constraint that asks an undirected relation for an odd number of atoms.
// All checks read only the sentence's syntax tree, and count nothing. They may miss a mistake, but
// a claim that there is no model or no edge is certain.
//
// To see that a relation is undirected, the sentence is evaluated in three-valued logic on a loop
// and on a single arc. If it is false on both, whatever the rest of the model is, then every model
// is symmetric and has no loops.
//
// Cost: a few passes over the sentence, and two more for each relation in a constraint. Each
// constraint is also evaluated at up to 1000 domain sizes.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <any>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <numeric>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/axioms/demands.hpp>
#include <liftcount/axioms/warnings.hpp>
#include <liftcount/logic/cardinality.hpp>
#include <liftcount/logic/vocabulary.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount {
namespace detail {

/// A structure of which only one fact is known: that a relation has a loop at element 0, or that it
/// has an arc from 0 to 1 and none back. If that fact alone makes a sentence false, then the fact
/// holds in none of the sentence's models.
class PartialModel {
 public:
  enum class Of : std::uint8_t { loop, one_way_arc };

  PartialModel(std::string relation, Of what)
      : relation_(std::move(relation)), elements_(what == Of::loop ? 1 : 2) {}

  [[nodiscard]] bool refutes(const Formula& sentence) { return value(node_of(sentence)) == false; }

 private:
  using Kind = FormulaNode::Kind;

  /// The formula's truth value, or nothing if that depends on the rest of the model.
  std::optional<bool> value(const FormulaNode& node) {
    if (node.kind == Kind::atom || node.kind == Kind::equality) return atom_value(node);
    if (node.kind == Kind::quantifier) return quantifier_value(node);
    if (node.kind == Kind::constraint) return std::nullopt;
    std::size_t false_parts = 0;
    bool known = node.kind != Kind::axiom;  // An axiom says more than its side condition.
    for (const Formula& part : node.parts) {
      const std::optional<bool> holds = value(node_of(part));
      known = known && holds.has_value();
      if (holds == false) ++false_parts;
    }
    if (node.kind == Kind::negation || node.kind == Kind::equivalence) {
      if (!known) return std::nullopt;
      return node.kind == Kind::negation ? false_parts == 1 : false_parts != 1;
    }
    // What is left is a conjunction of its parts.
    if (false_parts > 0) return false;
    return known ? std::optional(true) : std::nullopt;
  }

  [[nodiscard]] std::optional<bool> atom_value(const FormulaNode& node) const {
    if (node.kind == Kind::atom && node.name != relation_) return std::nullopt;
    std::vector<std::size_t> ends;
    for (const Term& term : node.terms) {
      std::size_t depth = bound_.size();
      while (depth > 0 && bound_[depth - 1].first != term) --depth;
      if (depth > 0) ends.push_back(bound_[depth - 1].second);
    }
    if (ends.size() != 2) return std::nullopt;
    if (node.kind == Kind::equality) return ends[0] == ends[1];
    if (elements_ == 1) return true;
    return ends[0] == ends[1] ? std::nullopt : std::optional(ends[0] == 0);
  }

  /// The unknown elements can add witnesses, so a quantifier is decided only if the known elements
  /// already give it more witnesses than its set's upper end. Quantifiers nested more than two deep
  /// stay unknown, which keeps the cost linear.
  std::optional<bool> quantifier_value(const FormulaNode& node) {
    if (bound_.size() == 2) return std::nullopt;
    std::int64_t witnesses = 0;
    for (std::size_t element = 0; element < elements_; ++element) {
      bound_.emplace_back(node.terms[0], element);
      if (value(node_of(node.parts[0])) == true) ++witnesses;
      bound_.pop_back();
    }
    return witnesses > node.counts.high ? std::optional(node.counts.complemented) : std::nullopt;
  }

  std::string relation_;
  std::size_t elements_;                             // The number of known elements.
  std::vector<std::pair<Term, std::size_t>> bound_;  // Each bound variable with its element.
};

/// Returns true only if the relation is symmetric and has no loop in every model, whether an axiom
/// or a first-order formula says so. It may return false although that holds.
inline bool is_plainly_undirected(const Formula& sentence, const std::string& relation) {
  return PartialModel(relation, PartialModel::Of::loop).refutes(sentence) &&
         PartialModel(relation, PartialModel::Of::one_way_arc).refutes(sentence);
}

/// The value that constraints with the same left side force on that side at domain size n. Returns
/// nothing unless their bounds leave exactly one value.
inline std::optional<std::int64_t> only_value(
    const std::vector<const CardinalityConstraint*>& constraints, std::size_t n) {
  IntegerSet left;
  for (const CardinalityConstraint* constraint : constraints) {
    try {
      const IntegerSet accepted = constraint->accepted(n);
      if (accepted.complemented) continue;
      left = {std::max(left.low, accepted.low), std::min(left.high, accepted.high)};
    } catch (const Error&) {
      return std::nullopt;  // The count reports the error when it reaches this size.
    }
  }
  const bool is_single = left.low == left.high && std::abs(left.low) < IntegerSet::unbounded;
  return is_single ? std::optional(left.low) : std::nullopt;
}

/// A term of a constraint's left side: the name of a predicate, and its coefficient.
using CardinalityMultiple = std::pair<std::string, std::int64_t>;
using ConstraintsBySide =
    std::map<std::vector<CardinalityMultiple>, std::vector<const CardinalityConstraint*>>;

/// Groups the constraints among these conjuncts by their left sides. The result points into them.
inline ConstraintsBySide constraints_by_side(const std::vector<Formula>& parts) {
  ConstraintsBySide by_side;
  for (const Formula& part : parts) {
    const auto* constraint = std::any_cast<CardinalityConstraint>(&node_of(part).payload);
    if (constraint == nullptr) continue;
    std::map<std::string, std::int64_t> factors;
    for (const auto& [predicate, factor] : constraint->terms) factors[predicate.name] += factor;
    std::vector<CardinalityMultiple> side;
    side.reserve(factors.size());
    for (const auto& [name, factor] : factors) side.emplace_back(name, factor);
    by_side[side].push_back(constraint);
  }
  return by_side;
}

/// Warns of a constraint such as |E| = 3 on an undirected E. A left side takes only multiples of
/// the gcd of its coefficients. An undirected relation has an even number of atoms, so its
/// coefficient counts double. This finds a required value that only the doubling rules out.
inline std::optional<std::string> odd_atoms_warning(const Formula& sentence, std::size_t first,
                                                    std::size_t last) {
  constexpr std::size_t size_limit = 1000;
  const std::vector<Formula> parts = conjuncts(sentence);
  const ConstraintsBySide by_side = constraints_by_side(parts);
  std::map<std::string, bool> undirected;
  for (const auto& [side, constraints] : by_side) {
    std::int64_t step = 0;
    for (const auto& term : side) step = std::gcd(step, term.second);
    const bool is_positive =
        std::all_of(side.begin(), side.end(), [](const auto& term) { return term.second >= 0; });
    // The gcd doubles exactly if each coefficient that is an odd multiple of it belongs to an
    // undirected relation. The message names the last such relation.
    std::string relation;
    const auto is_even = [&](const CardinalityMultiple& term) {
      if (term.second / step % 2 == 0) return true;
      relation = term.first;
      const auto [entry, is_new] = undirected.try_emplace(relation);
      if (is_new) entry->second = is_plainly_undirected(sentence, relation);
      return entry->second;
    };
    for (std::size_t n = first; step != 0 && n <= last && n - first < size_limit; ++n) {
      const std::int64_t k = only_value(constraints, n).value_or(0);
      if (k % step != 0 || k / step % 2 == 0 || (k < 0 && is_positive)) continue;
      if (!std::all_of(side.begin(), side.end(), is_even)) break;
      return fmt::format(
          "at n = {0} a constraint asks for an odd number of atoms of {1}, which no model has: {1} "
          "is undirected, so |{1}| counts each edge twice",
          n, relation);
    }
  }
  return std::nullopt;
}

/// Warns if one axiom makes a relation symmetric and another makes it acyclic.
inline std::optional<std::string> no_edges_warning(const Formula& sentence) {
  const auto axioms = axioms_of(sentence);
  for (const Demands& directed : axioms) {
    if (!directed.acyclic) continue;
    for (const Demands& undirected : axioms) {
      if (!undirected.symmetric || directed.relation != undirected.relation) continue;
      return fmt::format(
          "{} makes {} symmetric, so with {} no edge is left; TwoColorable, WeaklyConnected and "
          "Polyforest ignore directions instead",
          undirected.axiom, undirected.relation, directed.axiom);
    }
  }
  return std::nullopt;
}

/// The names in a sentence, by how they are used.
struct NameUses {
  std::set<std::string> predicates;
  std::set<std::string> relations;       // The binary predicates.
  std::set<std::string> defined;         // The relations of axioms, and the sides of equivalences.
  std::set<std::string> idle_variables;  // Variables that their quantifier's body does not use.
  bool has_order = false;

  explicit NameUses(const Formula& sentence) {
    using Kind = FormulaNode::Kind;
    for_each_node(sentence, [&](const FormulaNode& node) {
      if (node.kind == Kind::atom) {
        predicates.insert(node.name);
        if (node.terms.size() == 2) relations.insert(node.name);
        has_order = has_order || order_meaning(node.name).has_value();
      } else if (node.kind == Kind::quantifier) {
        const Variable variable = std::get<Variable>(node.terms[0]);
        const std::vector<Variable>& used = node_of(node.parts[0]).free;
        if (std::find(used.begin(), used.end(), variable) == used.end()) {
          idle_variables.emplace(1, letter(variable));
        }
      } else if (node.kind == Kind::equivalence) {
        for (const Formula& side : node.parts) defined.insert(node_of(side).name);
      } else if (const auto* demands = std::any_cast<Demands>(&node.payload)) {
        defined.insert(demands->relation);
        has_order = has_order || demands->linear;
      }
    });
  }
};

/// The order predicate for which a relation's name seems to be a slip, as PRE2 and pred_2 are for
/// PRED2. A name with small letters, such as pred, counts only in a sentence that has an order.
inline std::optional<std::string> intended_order_predicate(const std::string& name,
                                                           bool has_order) {
  std::string key = lower_case(name);
  std::erase(key, '_');
  const std::size_t letters = key.find_last_not_of("0123456789") + 1;
  const std::string stem = key.substr(0, letters);
  const std::string gap = key.substr(letters);
  const bool in_capitals =
      std::none_of(name.begin(), name.end(), [](char c) { return is_letter(c) && !is_capital(c); });
  for (const std::string_view circular :
       {"circularpred", "circularpre", "circpred", "cyclicpred"}) {
    if (key == circular) return "CIRCULAR_PRED";
  }
  if (!in_capitals && !has_order) return std::nullopt;
  if (stem == "pre" || stem == "pred" || stem == "predecessor") return "PRED" + gap;
  if (key == "leq" || key == "le" || key == "lte") return "LEQ";
  return std::nullopt;
}

/// If the name suggests a relation of the order that has no built-in predicate, such as the
/// successor, returns advice on how to write that relation.
inline std::optional<std::string> in_order_predicates(const std::string& name) {
  std::string key = lower_case(name);
  std::erase(key, '_');
  const std::size_t letters = key.find_last_not_of("0123456789") + 1;
  const std::string stem = key.substr(0, letters);
  if (stem == "suc" || stem == "succ" || stem == "successor") {
    return fmt::format("PRED{}(X,Y) says that Y is that successor of X", key.substr(letters));
  }
  if (key == "geq" || key == "gte") return "LEQ(Y,X) says that X is at or after Y";
  if (key == "lt" || key == "gt") return "~LEQ(Y,X) says that X is before Y";
  return std::nullopt;
}

/// Warns of a quantifier over a predicate's name, and of relations that are named like order
/// predicates.
inline std::vector<std::string> name_warnings(const Formula& sentence) {
  const NameUses uses(sentence);
  std::vector<std::string> result;
  for (const std::string& name : uses.idle_variables) {
    if (!uses.predicates.contains(name)) continue;
    result.push_back(fmt::format(
        "the quantifier over {0} ranges over elements, and does not bind the predicate {0}; each "
        "choice of {0} is counted as a model of its own",
        name));
  }
  for (const std::string& name : uses.relations) {
    if (order_meaning(name) || uses.defined.contains(name)) continue;
    if (const auto intended = intended_order_predicate(name, uses.has_order)) {
      result.push_back(fmt::format(
          "{} is an ordinary predicate, which may hold of any pairs; did you mean {}, which speaks "
          "of the domain's order?",
          name, *intended));
    } else if (const auto advice = in_order_predicates(name); advice && uses.has_order) {
      result.push_back(
          fmt::format("{} is an ordinary predicate, which may hold of any pairs and is not tied to "
                      "the order; {}",
                      name, *advice));
    }
  }
  return result;
}

}  // namespace detail

LIFTCOUNT_INLINE std::vector<std::string> warnings(const Formula& sentence) {
  std::vector<std::string> result = detail::name_warnings(sentence);
  if (auto no_edges = detail::no_edges_warning(sentence)) result.push_back(*std::move(no_edges));
  return result;
}

LIFTCOUNT_INLINE std::vector<std::string> warnings(const Formula& sentence, std::size_t first,
                                                   std::size_t last) {
  std::vector<std::string> result = warnings(sentence);
  if (auto odd = detail::odd_atoms_warning(sentence, first, last))
    result.push_back(*std::move(odd));
  return result;
}

}  // namespace liftcount

// Formulas of two-variable logic with counting quantifiers, and the functions that build them.
//
// A formula is a tree of shared, immutable nodes, of only a few kinds. Disjunction and implication
// are written with negation and conjunction. Every quantifier is stored as "the number of witnesses
// lies in a set": "exists x: f" has at least 1 witness of f, and "forall x: f" has exactly 0
// witnesses of ~f. Each node is checked when it is built, so no Formula has three free variables.
// Graph axioms and cardinality constraints are nodes too, which may not stand under a quantifier.
#pragma once

#include <algorithm>
#include <any>
#include <concepts>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include <liftcount/logic/counts.hpp>
#include <liftcount/number/poly/polynomial.hpp>
#include <liftcount/support/function_ref.hpp>
#include <liftcount/support/limits.hpp>
#include <liftcount/support/text.hpp>

namespace liftcount {

/// A variable, or the name of an element. Different names are different elements.
using Term = std::variant<Variable, std::string>;

namespace detail {
struct FormulaNode;
}

/// An immutable formula; copies share their parts. The default one is true.
class Formula {
 public:
  Formula();
  /// Checks the node: see FormulaNode.
  explicit Formula(detail::FormulaNode node);

  // Formulas are copied and destroyed in thousands of places that take no time. Inlining these
  // there would only make programs larger and slower to compile.
  [[gnu::noinline]] Formula(const Formula&) = default;
  [[gnu::noinline]] Formula(Formula&&) noexcept = default;
  [[gnu::noinline]] Formula& operator=(const Formula&) = default;
  [[gnu::noinline]] Formula& operator=(Formula&&) noexcept = default;
  [[gnu::noinline]] ~Formula() = default;

  friend const detail::FormulaNode& node_of(const Formula& formula) { return *formula.node_; }

 private:
  std::shared_ptr<const detail::FormulaNode> node_;
};

namespace detail {

/// At most two variables are free in a node, and no axiom or constraint stands under a quantifier;
/// Formula's constructor refuses anything else.
struct FormulaNode {
  enum class Kind : std::uint8_t {
    conjunction,
    negation,
    equivalence,
    atom,        // `name` applied to `terms`.
    equality,    // Of the two `terms`.
    quantifier,  // The number of values of terms[0] that satisfy parts[0] lies in `counts`.
    axiom,       // `name`; parts[0] is its first-order side condition, `payload` its Demands.
    constraint,  // `payload` is a CardinalityConstraint.
  };

  Kind kind = Kind::conjunction;
  std::string name = {};
  std::vector<Term> terms = {};
  std::vector<Formula> parts = {};
  IntegerSet counts = {};
  std::any payload = {};

  // Filled in by Formula's constructor.
  std::vector<Variable> free = {};
  std::size_t depth = 0;
  const FormulaNode* global = nullptr;  // An axiom or constraint at or below this node.
  /// An axiom or constraint that stands under a negation or an equivalence, at or below this node.
  /// Only a query may have one.
  const FormulaNode* global_under_connective = nullptr;
};

/// `global` is an axiom or a constraint that is not a top-level conjunct, or null. Throws unless it
/// is null.
inline void refuse_misplaced(const FormulaNode* global) {
  if (global == nullptr) return;
  throw Unsupported(fmt::format(
      "{} stands under a connective or a quantifier, but it speaks of the whole model and can "
      "only be a top-level conjunct; join it to the rest with &. A query may also put it under "
      "other connectives",
      global->name));
}

/// The standard spelling of a predicate's name: PRED for PRED1 and PRED01, and PRED2 for PRED02.
inline std::string canonical_name(std::string name) {
  constexpr std::size_t stem = 4;
  if (!name.starts_with("PRED") || !is_digits(std::string_view(name).substr(stem))) return name;
  name.erase(stem, std::min(name.find_first_not_of('0', stem), name.size() - 1) - stem);
  return name == "PRED1" ? "PRED" : name;
}

inline char letter(Variable variable) { return static_cast<char>(variable.name()); }

}  // namespace detail

inline Formula::Formula() : Formula(detail::FormulaNode{}) {}

/// A predicate with 0, 1 or 2 arguments. The names LEQ, PRED, PREDk and CIRCULAR_PRED speak of an
/// order of the domain, PRED1 is PRED, and names that start with @ are the library's.
struct Predicate {
  std::string name;
  std::size_t arity = 0;

  /// The atom with these arguments.
  template <std::convertible_to<Term>... Terms>
  Formula operator()(const Terms&... terms) const {
    if (arity > 2) {
      throw Unsupported(fmt::format("{} has {} arguments, but two is the most", name, arity));
    }
    if (sizeof...(terms) != arity) {
      throw InputError(fmt::format("{} has arity {}, not {}", name, arity, sizeof...(terms)));
    }
    return Formula({.kind = detail::FormulaNode::Kind::atom,
                    .name = detail::canonical_name(name),
                    .terms = {terms...}});
  }
};

inline Formula equal(Term a, Term b) {
  return Formula(
      {.kind = detail::FormulaNode::Kind::equality, .terms = {std::move(a), std::move(b)}});
}

inline Formula operator!(const Formula& f) {
  using Kind = detail::FormulaNode::Kind;
  if (node_of(f).kind == Kind::negation) return node_of(f).parts[0];
  return Formula({.kind = Kind::negation, .parts = {f}});
}

/// The conjunction, in linear time; a long chain of && takes quadratic time.
Formula all_of(const std::vector<Formula>& formulas);

inline Formula any_of(std::vector<Formula> formulas) {
  if (formulas.size() == 1) return formulas[0];
  for (Formula& f : formulas) f = !f;
  return !all_of(formulas);
}

inline Formula operator&&(const Formula& a, const Formula& b) { return all_of({a, b}); }
inline Formula operator||(const Formula& a, const Formula& b) { return any_of({a, b}); }
inline Formula implies(const Formula& a, const Formula& b) { return !a || b; }

inline Formula iff(const Formula& a, const Formula& b) {
  return Formula({.kind = detail::FormulaNode::Kind::equivalence, .parts = {a, b}});
}

inline Formula exists(const Counts& counts, Variable x, const Formula& body) {
  return Formula({.kind = detail::FormulaNode::Kind::quantifier,
                  .terms = {x},
                  .parts = {body},
                  .counts = set_of(counts)});
}

inline Formula exists(Variable x, const Formula& body) { return exists(at_least(1), x, body); }
inline Formula forall(Variable x, const Formula& body) { return exists(exactly(0), x, !body); }
inline Formula forall(Variable x, Variable y, const Formula& body) {
  return forall(x, forall(y, body));
}

/// Each element has exactly one of these unary predicates.
inline Formula exactly_one(const std::vector<Predicate>& predicates) {
  // An element has at most one predicate if, in a binary tree over the k predicates, no node has
  // one in both of its halves. That takes k log k atoms, where all pairs would take k^2. some[i]
  // says that the element has a predicate of the subtree that starts at i.
  std::vector<Formula> some;
  std::vector<Formula> rules;
  some.reserve(predicates.size());
  for (const Predicate& predicate : predicates) some.push_back(predicate(variables::x));
  rules.push_back(any_of(some));
  for (std::size_t width = 1; width < some.size(); width *= 2) {
    for (std::size_t i = 0; i + width < some.size(); i += 2 * width) {
      rules.push_back(!(some[i] && some[i + width]));
      some[i] = some[i] || some[i + width];
    }
  }
  return forall(variables::x, all_of(rules));
}

namespace detail {

inline std::vector<Formula> conjuncts(const Formula& formula) {
  const FormulaNode& node = node_of(formula);
  return node.kind == FormulaNode::Kind::conjunction ? node.parts : std::vector{formula};
}

/// Calls `visit` on every node, parents first.
inline void for_each_node(const Formula& formula, FunctionRef<void(const FormulaNode&)> visit) {
  for (std::vector<const FormulaNode*> pending{&node_of(formula)}; !pending.empty();) {
    const FormulaNode& node = *pending.back();
    pending.pop_back();
    visit(node);
    for (std::size_t i = node.parts.size(); i-- > 0;) pending.push_back(&node_of(node.parts[i]));
  }
}

inline void check_closed(const Formula& formula) {
  if (const std::vector<Variable>& free = node_of(formula).free; !free.empty()) {
    throw InputError(
        fmt::format("the variable {} is free; bind it with a quantifier", letter(free[0])));
  }
}

/// The formula with its free variables universally quantified.
inline Formula universal_closure(Formula formula) {
  for (const Variable variable : std::vector(node_of(formula).free)) {
    formula = forall(variable, formula);
  }
  return formula;
}

/// The sentence for a hard rule of a Markov logic network, which holds for all values of its free
/// variables. An axiom may not stand under a quantifier, so each conjunct is quantified separately.
inline Formula closed_rule(const Formula& rule) {
  std::vector<Formula> parts = conjuncts(rule);
  for (Formula& part : parts) part = universal_closure(part);
  return all_of(parts);
}

}  // namespace detail
}  // namespace liftcount

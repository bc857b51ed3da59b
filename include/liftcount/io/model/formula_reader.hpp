// Reads the formulas of a model file, such as
//
//     Connected[E] & \forall X: (P(X) -> \exists_{=2} Y: (E(X,Y)))
//
// FormulaReader takes tokens and returns a Formula, or a list of literals if it reads evidence. It
// adds the predicates that it meets to a vocabulary, and throws an error at the place of the first
// mistake. Only a *rule* of a Markov logic network may have free variables. Only a *query*, a
// formula whose probability is asked for, may have axioms or constraints under a connective other
// than &.
//
// Negation and the quantifiers bind tightest. Then come &, |, -> and <->, in this order. The reader
// recurses only into brackets, negations and quantifiers. The binary connectives are read in one
// loop, which keeps the waiting operands of each precedence, so a long chain needs no deep stack.
// Some functions are marked noinline, so that their locals do not enlarge every frame of the
// recursion.
//
// Cost: linear in the number of tokens, apart from look-ups of names.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/model/axiom_names.hpp>
#include <liftcount/io/model/constraint_reader.hpp>

namespace liftcount::detail {

class FormulaReader {
 public:
  /// The predicates that are met are added to `vocabulary`.
  FormulaReader(Tokens& tokens, Vocabulary& vocabulary)
      : tokens_(&tokens), vocabulary_(&vocabulary) {}

  /// Reads one formula. Its variables may be free only if it is read `as_rule`.
  Formula read(bool as_rule) {
    as_rule_ = as_rule;
    loosely_bound_.clear();
    return formula();
  }

  /// Reads literals that & joins, with any brackets, as in ~(P(a)) & (Q(a), ~Q(b)). Every argument
  /// is an element, even if its name is one capital.
  std::vector<Formula> read_evidence() {
    std::vector<Formula> literals;
    do {
      add_evidence(literals, true);
    } while (tokens_->accept("&"));
    refuse_connective_in_evidence();
    return literals;
  }

  Predicate read_predicate(std::size_t arity) {
    return declared(tokens_->take_name(arity == 1 ? "a unary predicate" : "a binary predicate"),
                    arity);
  }

  /// Whether the domain's line, such as V = 6 or V = {ann, bo}, starts at the next token.
  [[nodiscard]] bool at_domain() const {
    return tokens_->peek().is_name() && tokens_->peek(1).is("=") && !is_bound(tokens_->peek()) &&
           (tokens_->peek(2).is_number() || tokens_->peek(2).is("{") || tokens_->peek(2).is_sign());
  }

  /// The elements that were named, to be checked once the domain is known.
  [[nodiscard]] const std::vector<const Token*>& elements() const { return elements_; }
  /// The names that axioms took for unary predicates.
  [[nodiscard]] const std::vector<const Token*>& unary_arguments() const {
    return unary_arguments_;
  }

  /// Where each letter first stood free in a rule.
  [[nodiscard]] const std::map<std::string_view, const Token*>& free_variables() const {
    return free_variables_;
  }

  /// Lets cardinality constraints stand in the formula, as they may in one that is not part of a
  /// file. Their right sides are checked at n = `size`.
  void allow_constraints(std::size_t size) { constraint_size_ = size; }

  /// Lets axioms and constraints stand under any connective, as they may in a query.
  void read_as_query() { is_query_ = true; }

 private:
  /// The operands that wait at each level of precedence.
  struct Pending {
    std::vector<Formula> conjuncts;
    std::vector<Formula> disjuncts;
    std::optional<Formula> premise;
    std::optional<Formula> equivalent;
  };

  [[nodiscard]] const Source& source() const { return tokens_->source(); }

  [[nodiscard]] bool is_bound(const Token& token) const {
    return token.is_variable() && bound_.find(token.text[0]) != std::string::npos;
  }

  /// Reads one literal, or a list in brackets. `positive` is false under an odd number of ~. A
  /// negated bracket may hold only one item, as the negation of a list would be a disjunction.
  void add_evidence(std::vector<Formula>& literals, bool positive) {
    const Tokens::Level level(*tokens_);
    while (tokens_->accept("~")) positive = !positive;
    if (!tokens_->accept("(")) {
      add_literal(literals, positive);
      return;
    }
    do {
      add_evidence(literals, positive);
    } while (positive && (tokens_->accept(",") || tokens_->accept("&")));
    refuse_connective_in_evidence();
    tokens_->expect(")", "to close the bracket");
  }

  [[gnu::noinline]] void add_literal(std::vector<Formula>& literals, bool positive) {
    const Token& name = tokens_->take_name("a weight, a cardinality constraint or evidence");
    // A bracket that holds a literal is the next piece of evidence, and no list of arguments.
    const bool has_arguments =
        tokens_->peek().is("(") &&
        !(tokens_->peek().starts_line &&
          (tokens_->peek(1).is("~") || tokens_->peek(1).is("(") || tokens_->peek(2).is("(")));
    // A stray word is not taken for a new nullary predicate.
    if (!has_arguments) {
      source().at(name.place, [&] { return vocabulary_->find(std::string(name.text)); });
    }
    const Formula literal = has_arguments ? atom(name, true) : declared(name, 0)();
    literals.push_back(positive ? literal : !literal);
  }

  [[gnu::noinline]] void refuse_connective_in_evidence() const {
    const Token& next = tokens_->peek();
    const bool starts_constraint = next.is("|") && tokens_->peek(2).is("|");
    if (next.is("&") || next.is("->") || next.is("<->") || (next.is("|") && !starts_constraint)) {
      tokens_->fail(
          next,
          "evidence is a list of literals, such as P(a), ~Q(b); any other formula belongs "
          "in the sentence, before the domain");
    }
  }

  // Reads primary formulas and the binary connectives between them.
  Formula formula() {
    const Token& start = tokens_->peek();
    Pending pending;
    do {
      pending.conjuncts.push_back(primary());
    } while (connect(pending, start));
    return pending.equivalent.value_or(Formula());
  }

  /// Combines the pending operands that bind tighter than the next connective, and takes that
  /// connective. Returns false if none follows; `pending.equivalent` is then the whole formula.
  [[gnu::noinline]] bool connect(Pending& pending, const Token& start) {
    const Token& next = tokens_->peek();
    if (next.is("->") && pending.premise) {
      tokens_->fail(next, "a -> b -> c is read both ways by different tools; add parentheses");
    }
    source().at(start.place, [&] {
      if (next.is("&")) return;
      pending.disjuncts.push_back(all_of(std::exchange(pending.conjuncts, {})));
      if (next.is("|")) return;
      Formula value = any_of(std::exchange(pending.disjuncts, {}));
      if (next.is("->")) {
        pending.premise = value;
        return;
      }
      if (pending.premise) value = implies(*std::exchange(pending.premise, {}), value);
      pending.equivalent = pending.equivalent ? iff(*pending.equivalent, value) : value;
      check_connectives(*pending.equivalent);
    });
    return tokens_->accept("&") || tokens_->accept("|") || tokens_->accept("->") ||
           tokens_->accept("<->");
  }

  /// Reads a formula that has no binary connective outside brackets.
  Formula primary() {
    const Tokens::Level level(*tokens_);
    const Token& start = tokens_->peek();
    if (constraint_size_ && ConstraintReader::starts(*tokens_) &&
        !ConstraintReader::opens_a_formula(*tokens_)) {
      return constraint(*constraint_size_);
    }
    if (tokens_->accept("(")) {
      Formula inner = formula();
      tokens_->expect(")", "to close the bracket");
      return inner;
    }
    if (tokens_->accept("~")) return negation(start, primary());
    if (!start.is("\\forall") && !start.is("\\exists")) return leaf();
    const std::optional<Counts> counts = quantifier_head();
    return quantified(start, counts, primary());
  }

  [[gnu::noinline]] Formula negation(const Token& start, const Formula& body) {
    return source().at(start.place, [&] {
      Formula negated = !body;
      check_connectives(negated);
      return negated;
    });
  }

  /// Outside a query, an axiom or a constraint may not stand under a connective other than &.
  void check_connectives(const Formula& formula) const {
    if (!is_query_) refuse_misplaced(node_of(formula).global_under_connective);
  }

  /// Reads a quantifier up to its colon, and binds its variable. Returns the numbers of witnesses
  /// that it accepts, or nothing for \forall.
  [[gnu::noinline]] std::optional<Counts> quantifier_head() {
    std::optional<Counts> counts;
    if (tokens_->take().is("\\exists")) counts = tokens_->accept("_{") ? subscript() : at_least(1);
    if (!tokens_->peek().is_variable()) {
      tokens_->fail_expecting("a variable, which is one capital letter");
    }
    bound_ += tokens_->take().text;
    tokens_->expect(":", "after the quantifier's variable");
    if (!tokens_->peek().is("(")) loosely_bound_ += bound_.back();
    return counts;
  }

  [[gnu::noinline]] Formula quantified(const Token& start, const std::optional<Counts>& counts,
                                       const Formula& body) {
    const Variable variable(static_cast<char32_t>(bound_.back()));
    bound_.pop_back();
    return source().at(start.place, [&] {
      return counts ? exists(*counts, variable, body) : forall(variable, body);
    });
  }

  /// Reads what follows the _{ of a counting quantifier, such as <=3} or 1 mod 2}.
  Counts subscript() {
    const Token& start = tokens_->peek();
    const std::optional<Comparison> comparison = comparison_of(start);
    if (comparison) tokens_->take();
    const std::size_t k = tokens_->take_count("a count, as in _{=2}, _{<=3} or _{1 mod 2}");
    Counts counts = exactly(k);
    if (!comparison) {
      if (tokens_->peek().text != "mod") {
        tokens_->fail(start, "a count needs a comparison or a modulus, as in _{=2} or _{1 mod 2}");
      }
      tokens_->take();
      const std::size_t modulus = tokens_->take_count("a modulus");
      counts = source().at(start.place, [&] { return congruent(k, modulus); });
    } else if (comparison->below == comparison->above) {
      counts = comparison->same ? counts : !counts;
    } else if (comparison->below) {
      counts = comparison->same ? at_most(k) : !at_least(k);
    } else {
      counts = comparison->same ? at_least(k) : !at_most(k);
    }
    tokens_->expect("}", "to close the count");
    return counts;
  }

  [[gnu::noinline]] Formula constraint(std::size_t size) {
    return ConstraintReader(*tokens_,
                            [&](const Token& name) {
                              return source().at(name.place, [&] {
                                return vocabulary_->find(std::string(name.text));
                              });
                            })
        .read(size);
  }

  /// Reads an atom, an equality or an axiom.
  [[gnu::noinline]] Formula leaf() {
    if (at_domain()) tokens_->fail(tokens_->peek(), "expected a formula before the domain");
    const Token& name = tokens_->take_name("a formula");
    if (tokens_->accept("[")) return built_in(name);
    if (!tokens_->peek().is("=") && !tokens_->peek().is("!=")) return atom(name, false);
    const Term left = term(name, false);
    const bool same = tokens_->take().is("=");
    const Formula equality =
        equal(left, term(tokens_->take_element("a variable or an element"), false));
    return same ? equality : !equality;
  }

  /// If `ground`, as in evidence, even a single capital is an element.
  Term term(const Token& token, bool ground) {
    if (ground || !token.is_variable()) {
      elements_.push_back(&token);
      return std::string(token.text);
    }
    if (!is_bound(token) && loosely_bound_.find(token.text[0]) != std::string::npos) {
      tokens_->fail(token, fmt::format("{} is free here, as its quantifier has ended; put that "
                                       "quantifier's whole body in parentheses",
                                       token.text));
    }
    if (!is_bound(token) && !as_rule_) {
      tokens_->fail(
          token,
          fmt::format(
              "the variable {0} is free; bind it with \\forall {0}: (...) or \\exists {0}: (...), "
              "or if an element is meant, give that a name other than one capital",
              token.text));
    }
    if (!is_bound(token)) free_variables_.try_emplace(token.text, &token);
    return Variable(static_cast<char32_t>(token.text[0]));
  }

  /// The predicate of this name and arity, which is added to the vocabulary.
  Predicate declared(const Token& name, std::size_t arity) {
    Predicate predicate{std::string(name.text), arity};
    source().at(name.place, [&] { vocabulary_->add(predicate); });
    return predicate;
  }

  Formula atom(const Token& name, bool ground) {
    std::vector<Term> terms;
    // In a rule, a bracket at the start of a line opens no list of arguments. The name before it is
    // a nullary predicate, and the bracket may be the start of the next rule.
    if (!(as_rule_ && tokens_->peek().starts_line) && tokens_->accept("(") &&
        !tokens_->accept(")")) {
      do {
        terms.push_back(term(tokens_->take_element("a variable or an element"), ground));
      } while (tokens_->accept(","));
      tokens_->expect(")", "to close the arguments");
    }
    if (terms.size() > 2) {
      tokens_->fail<Unsupported>(
          name, fmt::format("{} has {} arguments, but two is the most that can be counted",
                            name.text, terms.size()));
    }
    const Predicate predicate = declared(name, terms.size());
    if (terms.empty()) return predicate();
    if (terms.size() == 1) return predicate(terms[0]);
    return predicate(terms[0], terms[1]);
  }

  /// Reads the arguments of ExactlyOne or of an axiom, after the opening square bracket.
  Formula built_in(const Token& name) {
    if (name.text == "ExactlyOne") {
      std::vector<Predicate> predicates;
      do {
        predicates.push_back(read_predicate(1));
      } while (tokens_->accept(","));
      tokens_->expect("]", "to close the list");
      return exactly_one(predicates);
    }
    const AxiomName& axiom =
        source().at(name.place, [&]() -> const AxiomName& { return axiom_named(name.text); });
    AxiomArguments arguments{read_predicate(2)};
    const auto read_unary = [&] {
      unary_arguments_.push_back(&tokens_->peek());
      arguments.unary.push_back(read_predicate(1));
    };
    if (axiom.extra == AxiomName::Extra::sources) {
      tokens_->expect(",", fmt::format("and then the sources, as in {}[E, Source]", name.text));
      read_unary();
    }
    if (axiom.extra != AxiomName::Extra::none && tokens_->accept(",")) {
      if (axiom.extra != AxiomName::Extra::count) {
        read_unary();
      } else {
        arguments.count = tokens_->take_count("a whole number");
      }
    }
    tokens_->expect("]", fmt::format("to close the arguments of {}", name.text));
    return axiom.make(arguments);
  }

  Tokens* tokens_;
  Vocabulary* vocabulary_;
  bool as_rule_ = false;
  bool is_query_ = false;
  std::optional<std::size_t> constraint_size_;
  std::string bound_;          // The letters of the enclosing quantifiers.
  std::string loosely_bound_;  // The letters of quantifiers whose body had no parentheses.
  std::vector<const Token*> elements_;
  std::vector<const Token*> unary_arguments_;
  std::map<std::string_view, const Token*> free_variables_;
};

}  // namespace liftcount::detail

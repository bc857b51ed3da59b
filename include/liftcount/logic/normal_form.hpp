// The normal form: clauses that hold for all x and y, over the sentence's predicates and new ones.
// It has the same weighted model count as the sentence, at the domain sizes for which it is built.
// This is Scott's normal form (1962), with the Skolemisation of Van den Broeck, Meert and Darwiche
// (2014) extended to counting quantifiers. Beside the clauses, a NormalForm lists what a count must
// still enforce: counters, cardinality constraints and evidence. Of a graph axiom it keeps only the
// first-order side condition.
//
// Every quantifier says "the number of witnesses lies in a set B", or the negation of that. For
// "forall" and "exists", B is {0}. The quantifier is replaced by a new predicate D, which is
// defined with the help of a test T and a sign N. An element has one of three states:
//
//     D and T    its number of witnesses must lie in B    weight  1
//     neither    any number of witnesses                  weight  1
//     N and T    its number of witnesses must lie in B    weight -1
//
// If the number lies in B, the last two states cancel and leave the first. If it does not, only the
// second state is possible. So D is true exactly if the number lies in B.
//
// For B = {0} the test is a clause. Otherwise it is a counter, which the engines enforce, or a
// cardinality constraint if the subformula is closed. A "forall" that must simply hold needs no new
// predicate.
//
// A named element c outside evidence gets a unary predicate, its *name*, which is true of c alone.
// An atom such as R(x,c) is replaced by a new unary predicate, which a clause makes equal to R(x,y)
// wherever y has that name.
//
// Sampling needs a form without negative weights. There an element either has D and is tested for
// B, or lacks D and is tested for the complement of B.
//
// Cost: one pass over the sentence, with at most five new predicates for each distinct quantifier,
// or seven without signs. Each name, and each distinct atom with a named element, adds at most one.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/logic/cardinality.hpp>
#include <liftcount/logic/propositions.hpp>
#include <liftcount/logic/vocabulary.hpp>

namespace liftcount::detail {

struct NormalPredicate {
  enum class Role : std::uint8_t {
    plain,
    sign,     // Weighs -1 when true.
    test,     // Says that the element's count for `counter` must lie in that counter's set.
    counted,  // (x, y) is a witness of x for `counter`.
    name,     // True of one named element and of no other.
  };

  std::string name;
  std::size_t arity = 0;
  Role role = Role::plain;
  std::size_t counter = 0;
  std::optional<OrderMeaning> order = {};
};

struct NormalConstraint {
  std::vector<std::pair<std::size_t, std::int64_t>> terms;  // A predicate and its coefficient.
  std::function<IntegerSet(std::size_t)> accepted;
};

/// An atom and its value. In unary evidence the atom lies at x.
using Literal = std::pair<Atom, bool>;

/// A binary literal on two different elements, with first < second. In its atom, `first` stands at
/// x.
struct PairLiteral {
  std::uint32_t first;
  std::uint32_t second;
  Literal literal;
};

struct NormalForm {
  /// Predicate 0 is equality; its one atom is x = y.
  static constexpr Atom equality = atom_at(0, Slot::xy);

  Propositions props;
  std::vector<NormalPredicate> predicates = {{"=", 2}};
  std::map<std::string, std::size_t> numbers = {};  // Indexes `predicates` by the user's names.
  std::vector<Prop> clauses = {};
  /// The set of each counter: {k}, {0..k} or a residue class. If signs are avoided, it may also be
  /// the complement of such a set.
  std::vector<IntegerSet> counters = {};
  std::vector<NormalConstraint> constraints = {};
  std::map<std::string, std::vector<Literal>> evidence = {};  // By element.
  /// The binary evidence that is kept as links, and not turned into clauses about names.
  std::vector<PairLiteral> pair_evidence = {};
  /// The numbers of the elements that occur in `pair_evidence`.
  std::map<std::string, std::size_t> linked = {};
  /// How many predicates have the role `name`.
  std::size_t constants = 0;
};

enum class Signs : std::uint8_t { allowed, avoided };

/// Builds the normal form for domains of 1 to `largest` elements. If `largest` is 0, it serves only
/// the empty domain, on which each quantifier is simply true or false. Binary evidence on the
/// predicates in `by_names`, or on all if that is null, becomes clauses about the elements' names.
class Normalizer {
 public:
  Normalizer(const Formula& sentence, std::size_t largest, Deadline deadline,
             const std::set<std::size_t>* by_names, Signs signs)
      : form_{Propositions(std::move(deadline))},
        largest_(saturated(largest)),
        vocabulary_(sentence),
        by_names_(by_names),
        signs_(signs) {
    for (const auto& [name, arity] : vocabulary_.arities()) {
      form_.numbers[name] = form_.predicates.size();
      form_.predicates.push_back({.name = name, .arity = arity, .order = order_meaning(name)});
    }
    demand(node_of(sentence), true, {});
  }

  NormalForm result() && { return std::move(form_); }

 private:
  using Kind = FormulaNode::Kind;
  using Role = NormalPredicate::Role;

  /// The variable that stands at y, if any; any other free variable stands at x.
  using AtY = std::optional<Variable>;

  static Slot slot(Variable variable, AtY at_y) { return variable == at_y ? Slot::y : Slot::x; }

  static Variable bound(const FormulaNode& node) { return std::get<Variable>(node.terms[0]); }

  Propositions& props() { return form_.props; }
  Prop atom(std::size_t predicate, Slot at) { return props().atom(atom_at(predicate, at)); }

  void add_clause(Prop clause) {
    for (const Prop part : props().conjuncts(clause)) form_.clauses.push_back(part);
  }

  std::size_t fresh(std::string_view stem, std::size_t arity, Role role = Role::plain) {
    const std::size_t number = form_.predicates.size();
    form_.predicates.push_back(
        {fmt::format("@{}{}", stem, number), arity, role, form_.counters.size()});
    return number;
  }

  /// Adds clauses or evidence that give the node this value, for all values of its free variables.
  void demand(const FormulaNode& node, bool value, AtY at_y) {
    if (node.kind == Kind::negation) {
      demand(node_of(node.parts[0]), !value, at_y);
    } else if ((node.kind == Kind::conjunction && value) || node.kind == Kind::axiom) {
      for (const Formula& part : node.parts) demand(node_of(part), true, at_y);
    } else if (node.kind == Kind::constraint) {
      add_constraint(std::any_cast<const CardinalityConstraint&>(node.payload));
    } else if (forbids_witnesses(node, value)) {
      demand(node_of(node.parts[0]), false, node.free.empty() ? AtY() : bound(node));
    } else if (const std::string* element = sole_element(node)) {
      form_.evidence[*element].emplace_back(atom_at(form_.numbers.at(node.name), Slot::x), value);
    } else if (is_pair_evidence(node)) {
      add_pair_evidence(node, value);
    } else {
      const Prop formula = translate(node, at_y);
      add_clause(value ? formula : negated(formula));
    }
  }

  /// Whether the node is a quantifier that has this value exactly if it has no witness, and one of
  /// the slots x and y is still free for its variable.
  [[nodiscard]] bool forbids_witnesses(const FormulaNode& node, bool value) const {
    return node.kind == Kind::quantifier && largest_ > 0 && node.free.size() < 2 &&
           (value ? node.counts : node.counts.complement()) == set_of(exactly(0));
  }

  /// Whether the node is a ground binary atom that need not be stated through names.
  [[nodiscard]] bool is_pair_evidence(const FormulaNode& node) const {
    return node.kind == Kind::atom && node.terms.size() == 2 && node.free.empty() &&
           !order_meaning(node.name) && by_names_ != nullptr &&
           !by_names_->contains(form_.numbers.at(node.name));
  }

  /// The element c if the node is P(c) or R(c,c), and otherwise null.
  static const std::string* sole_element(const FormulaNode& node) {
    if (node.kind != Kind::atom || node.terms.empty() || node.terms[0] != node.terms.back() ||
        order_meaning(node.name)) {
      return nullptr;
    }
    return std::get_if<std::string>(node.terms.data());
  }

  void add_pair_evidence(const FormulaNode& node, bool value) {
    const auto number = [&](const Term& term) {
      return narrow(
          form_.linked.try_emplace(std::get<std::string>(term), form_.linked.size()).first->second);
    };
    const std::uint32_t a = number(node.terms[0]);
    const std::uint32_t b = number(node.terms[1]);
    form_.pair_evidence.push_back(
        {std::min(a, b),
         std::max(a, b),
         {atom_at(form_.numbers.at(node.name), a < b ? Slot::xy : Slot::yx), value}});
  }

  void add_constraint(const CardinalityConstraint& constraint) {
    NormalConstraint normal{{}, constraint.accepted};
    for (const auto& [predicate, coefficient] : constraint.terms) {
      normal.terms.emplace_back(form_.numbers.at(vocabulary_.find(predicate.name).name),
                                coefficient);
    }
    form_.constraints.push_back(std::move(normal));
  }

  /// A quantifier-free formula for the node. Clauses are added that define its new predicates.
  Prop translate(const FormulaNode& node, AtY at_y) {
    if (node.kind == Kind::quantifier) return translate_quantifier(node, at_y);
    if (node.kind == Kind::atom || node.kind == Kind::equality) return translate_atom(node, at_y);
    if (node.kind == Kind::negation) return negated(translate(node_of(node.parts[0]), at_y));
    std::vector<Prop> parts(node.parts.size());
    for (std::size_t i = 0; i < parts.size(); ++i) {
      parts[i] = translate(node_of(node.parts[i]), at_y);
    }
    return node.kind == Kind::conjunction ? props().all(parts) : props().iff(parts[0], parts[1]);
  }

  Prop translate_quantifier(const FormulaNode& node, AtY at_y) {
    if (largest_ == 0) return constant(node.counts.contains(0));
    const FormulaNode& body = node_of(node.parts[0]);
    if (body.free.size() == node.free.size()) {  // The body ignores the bound variable.
      return all_or_none(translate(body, at_y), node.counts);
    }
    if (node.free.empty()) return count_lies_in(node.counts, translate(body, {}), 0, Slot::x);
    return count_lies_in(node.counts, translate(body, bound(node)), 1, slot(node.free[0], at_y));
  }

  /// The truth of a quantifier whose witnesses are all elements if `body` holds, and else none.
  Prop all_or_none(Prop body, const IntegerSet& counts) {
    return props().all({props().implies(body, count_lies_in(counts, truth, 0, Slot::x)),
                        props().implies(negated(body), constant(counts.contains(0)))});
  }

  /// A formula for "the number of witnesses lies in `counts`". With arity 1, the witnesses are the
  /// y that satisfy `body` for the element at slot `at`. With arity 0, they are the x that satisfy
  /// `body`.
  Prop count_lies_in(IntegerSet counts, Prop body, std::size_t arity, Slot at) {
    const Prop sign = std::exchange(counts.complemented, false) ? 1 : 0;
    if (counts.modulus > largest_ && counts.modulus > 1) counts = {counts.rest, counts.rest};
    if (counts.low > std::min(counts.high, largest_)) return falsity ^ sign;
    if (counts.modulus == 1 && counts.low == 0 && counts.high >= largest_) return truth ^ sign;
    const auto [entry, is_new] = quantifiers_.try_emplace({counts, {body, narrow(arity)}}, 0);
    if (is_new) entry->second = define_count(counts, body, arity);
    return atom(entry->second, at) ^ sign;
  }

  /// Adds the predicate D of the table above with its clauses, and returns its number.
  std::size_t define_count(const IntegerSet& counts, Prop body, std::size_t arity) {
    const std::size_t defined = fresh("holds", arity);
    const Prop holds = atom(defined, Slot::x);
    if (signs_ == Signs::avoided) {
      for (const bool value : {true, false}) {
        const IntegerSet tested_set = value ? counts : counts.complement();
        const Prop test = fresh_test(tested_set, arity);
        add_clause(props().iff(test, value ? holds : negated(holds)));
        enforce(test, tested_set, body, arity);
      }
      return defined;
    }
    const Prop test = fresh_test(counts, arity);
    const Prop sign = atom(fresh("sign", arity, Role::sign), Slot::x);
    add_clause(props().implies(holds, test));
    add_clause(props().iff(sign, props().all({test, negated(holds)})));
    enforce(test, counts, body, arity);
    return defined;
  }

  /// Whether the set is {0}, so that a clause can test it.
  static bool is_classical(const IntegerSet& counts) {
    return counts.high == 0 && !counts.complemented;
  }

  Prop fresh_test(const IntegerSet& counts, std::size_t arity) {
    return atom(fresh("test", arity, is_classical(counts) || arity == 0 ? Role::plain : Role::test),
                Slot::x);
  }

  /// Where the test holds, the number of witnesses must lie in the set.
  void enforce(Prop test, IntegerSet counts, Prop body, std::size_t arity) {
    const Prop witness = props().all({test, body});
    if (is_classical(counts)) {
      add_clause(negated(witness));
    } else if (arity == 1) {
      add_clause(props().iff(atom(fresh("witness", 2, Role::counted), Slot::xy), witness));
      form_.counters.push_back(counts);
    } else {
      // The constraint is |counted| + member * |idle| in `counts`, where `member` lies in that set.
      // If the test is false, no element is counted and `idle` is true, so the constraint holds.
      const std::size_t counted = fresh("witness", 1);
      const std::size_t idle = fresh("idle", 0);
      add_clause(props().iff(atom(counted, Slot::x), witness));
      add_clause(props().iff(atom(idle, Slot::x), negated(test)));
      if (counts.complemented && counts.modulus == 1 && counts.low == 0)
        counts = {.low = counts.high + 1};
      const std::int64_t member = counts.low + counts.rest + (counts.complemented ? 1 : 0);
      form_.constraints.push_back(
          {{{counted, 1}, {idle, member}}, [counts](std::size_t /*n*/) { return counts; }});
    }
  }

  Prop translate_atom(const FormulaNode& node, AtY at_y) {
    const std::size_t predicate = node.kind == Kind::atom ? form_.numbers.at(node.name) : 0;
    if (node.terms.empty()) return atom(predicate, Slot::x);
    const Term& first = node.terms.front();
    const Term& last = node.terms.back();
    if (predicate == 0 && first == last) return truth;
    if (node.free.size() == 2) {
      const bool forth = slot(std::get<Variable>(first), at_y) == Slot::x;
      return atom(predicate, forth || predicate == 0 ? Slot::xy : Slot::yx);
    }
    const Slot at = node.free.empty() ? Slot::x : slot(node.free[0], at_y);
    const auto* first_name = std::get_if<std::string>(&first);
    const auto* last_name = std::get_if<std::string>(&last);
    if (first_name == nullptr && last_name == nullptr) return atom(predicate, at);
    if (predicate == 0) {
      return node.free.empty() ? falsity
                               : is_named(first_name != nullptr ? *first_name : *last_name, at);
    }
    // The atom has a named element as an argument. A new predicate without that argument copies it.
    if (first == last) {
      return copy_of(atom(predicate, Slot::x), is_named(*first_name, Slot::x), 0, at);
    }
    if (node.free.empty()) {
      const Prop both =
          props().all({is_named(*first_name, Slot::x), is_named(*last_name, Slot::y)});
      return copy_of(atom(predicate, Slot::xy), both, 0, at);
    }
    return last_name != nullptr
               ? copy_of(atom(predicate, Slot::xy), is_named(*last_name, Slot::y), 1, at)
               : copy_of(atom(predicate, Slot::yx), is_named(*first_name, Slot::y), 1, at);
  }

  /// A predicate of this arity that equals `original` wherever `guard` holds.
  Prop copy_of(Prop original, Prop guard, std::size_t arity, Slot at) {
    const auto [entry, is_new] = copies_.try_emplace({original, guard}, 0);
    if (is_new) {
      entry->second = fresh("copy", arity);
      add_clause(props().implies(guard, props().iff(atom(entry->second, Slot::x), original)));
    }
    return atom(entry->second, at);
  }

  /// The atom that says that the element at this slot is the named one.
  Prop is_named(const std::string& element, Slot at) {
    const auto [entry, is_new] = names_.try_emplace(element, 0);
    if (is_new) {
      if (++form_.constants > limits::constants) {
        throw LimitExceeded(fmt::format(
            "the sentence names more elements than the limit of {}, and the cost grows "
            "exponentially with their number; unary evidence does not count, nor does binary "
            "evidence that is tied to no graph axiom or order",
            limits::constants));
      }
      entry->second = form_.predicates.size();
      form_.predicates.push_back({"@is_" + element, 1, Role::name});
      form_.evidence[element].emplace_back(atom_at(entry->second, Slot::x), true);
    }
    return atom(entry->second, at);
  }

  NormalForm form_;
  std::int64_t largest_;
  Vocabulary vocabulary_;
  const std::set<std::size_t>* by_names_;
  Signs signs_;
  /// The predicate D of each quantifier so far, by its set, its body and its arity.
  std::map<std::pair<IntegerSet, std::pair<Prop, Prop>>, std::size_t> quantifiers_;
  std::map<std::pair<Prop, Prop>, std::size_t> copies_;
  std::map<std::string, std::size_t> names_;
};

inline NormalForm normal_form(const Formula& sentence, std::size_t largest, Deadline deadline,
                              const std::set<std::size_t>* by_names = nullptr,
                              Signs signs = Signs::allowed) {
  return Normalizer(sentence, largest, std::move(deadline), by_names, signs).result();
}

}  // namespace liftcount::detail

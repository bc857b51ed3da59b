// Brings a sentence to its normal form (normal_form.hpp), which has the same weighted model count.
//
// Every quantifier says "the number of witnesses lies in a set", or the negation of that. It is
// replaced by a new predicate, whose clauses quantifiers.hpp adds at the end. A "forall" that must
// simply hold needs no new predicate. Ground literals that must hold become evidence.
//
// A named element c outside evidence gets a unary predicate, its *name*, which is true of c alone.
// An atom such as R(x,c) is replaced by a new unary predicate, which a clause makes equal to R(x,y)
// wherever y has that name.
//
// Cost: one pass over the sentence. Each name, and each distinct atom with a named element, adds at
// most one predicate.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/logic/quantifiers.hpp>

namespace liftcount::detail {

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
        quantifiers_(form_, signs) {
    for (const auto& [name, arity] : vocabulary_.arities()) {
      form_.numbers[name] = form_.predicates.size();
      form_.predicates.push_back({.name = name, .arity = arity, .order = order_meaning(name)});
    }
    demand(node_of(sentence), true, {});
    quantifiers_.define_all();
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
  Prop atom(std::size_t predicate, Slot at) { return form_.atom(predicate, at); }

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
      form_.add_clause(value ? formula : negated(formula));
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
    return atom(quantifiers_.predicate_for(counts, body, arity), at) ^ sign;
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
      entry->second = form_.fresh("copy", arity);
      form_.add_clause(props().implies(guard, props().iff(atom(entry->second, Slot::x), original)));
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
  Quantifiers quantifiers_;
  std::map<std::pair<Prop, Prop>, std::size_t> copies_;
  std::map<std::string, std::size_t> names_;
};

inline NormalForm normal_form(const Formula& sentence, std::size_t largest, Deadline deadline,
                              const std::set<std::size_t>* by_names = nullptr,
                              Signs signs = Signs::allowed) {
  return Normalizer(sentence, largest, std::move(deadline), by_names, signs).result();
}

}  // namespace liftcount::detail

// Defines the predicates that stand for quantifiers in the normal form. The predicate D(x) for a
// formula phi and a set B says that the number of witnesses, the y with phi(x, y), lies in B. The
// classical quantifiers have B = {0}: "forall y: phi" says that not phi has no witness, and "exists
// y: phi" denies that phi has none.
//
// A formula with one set B gets a test T and a sign N. An element has one of three states:
//
//     D and T    its number of witnesses must lie in B    weight  1
//     neither    any number of witnesses                  weight  1
//     N and T    its number of witnesses must lie in B    weight -1
//
// If the number lies in B, the last two states cancel and leave the first. If it does not, only the
// second state is possible. So D is true exactly if the number lies in B. For B = {0} the test is a
// clause. Otherwise it is a counter, which the engines enforce, or a cardinality constraint if the
// quantifier has no free variable.
//
// Several sets on one formula with a free variable share one counter, if their largest member K is
// at most 1024. A tested element gets e *spare* witnesses, with 0 <= e <= K, and must have exactly
// K witnesses with those. So the test fixes its true number at d = K - e, and each D follows from
// d. The states are as above, once for each d, and an untested element has every D false, as is
// right for d > K. Say that the predicates D for "exactly 1" and "exactly 2" weigh a and b. A
// tested element then weighs (a - 1) z + (b - 1), where z marks a spare witness and each -1 is the
// state N. Sets with one modulus m share a counter too, with K = m - 1. There every element is
// tested, so no sign is needed.
//
// Sampling needs a form without negative weights. There an element has no sign, and one that is not
// tested as above is tested for the complement of B, or for more than K witnesses.
//
// Cost: at most seven new predicates for each quantifier, and log2 K for the digits of e.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/logic/normal_form.hpp>

namespace liftcount::detail {

enum class Signs : std::uint8_t { allowed, avoided };

class Quantifiers {
 public:
  Quantifiers(NormalForm& form, Signs signs) : form_(&form), signs_(signs) {}

  /// The number of the predicate D, which has no clauses until `define_all`. With arity 1, the
  /// witnesses of x are the y that satisfy `body`. With arity 0, they are the x that satisfy it.
  /// The set must not be a complement.
  std::size_t predicate_for(const IntegerSet& counts, Prop body, std::size_t arity) {
    const auto [entry, is_new] = numbers_.try_emplace({counts, {body, narrow(arity)}}, 0);
    if (is_new) {
      entry->second = form_->fresh("holds", arity);
      all_.push_back({counts, body, arity, form_->atom(entry->second, Slot::x)});
    }
    return entry->second;
  }

  /// Adds the clauses and counters of all quantifiers. The sentence's own clauses must have been
  /// added.
  void define_all() {
    constexpr std::int64_t most_shared = 1024;  // The largest K.
    const std::vector<Prop> given = distinct(form_->clauses);
    Numbering<std::vector<std::uint32_t>> keys;
    std::vector<std::vector<Quantifier>> families;
    for (const Quantifier& quantifier : all_) {
      const bool shares = quantifier.arity == 1 && largest_of(quantifier.counts) <= most_shared;
      const std::size_t family = shares
                                     ? keys({with_symmetry(quantifier.body, given),
                                             static_cast<std::uint32_t>(quantifier.counts.modulus)})
                                     : keys({quantifier.holds});
      families.resize(keys.size());
      families[family].push_back(quantifier);
    }
    for (const std::vector<Quantifier>& family : families) {
      const Quantifier& first = family[0];
      const auto is_like_first = [&](const Quantifier& q) { return q.counts == first.counts; };
      if (!std::all_of(family.begin(), family.end(), is_like_first)) {
        define_together(family);
        continue;
      }
      define_alone(first);
      for (const Quantifier& same : family) form_->add_clause(props().iff(same.holds, first.holds));
    }
  }

 private:
  using Role = NormalPredicate::Role;

  struct Quantifier {
    IntegerSet counts;
    Prop body;
    std::size_t arity;
    Prop holds;  // The atom D(x).
  };

  Propositions& props() { return form_->props; }
  Prop fresh_atom(std::string_view stem, std::size_t arity, Role role = Role::plain) {
    return form_->atom(form_->fresh(stem, arity, role), arity == 2 ? Slot::xy : Slot::x);
  }

  /// The largest member of a set, or the largest residue if it has a modulus.
  static std::int64_t largest_of(const IntegerSet& counts) {
    return counts.modulus > 1 ? counts.modulus - 1 : counts.high;
  }

  /// Replaces R(y,x) by R(x,y), wherever a clause in the sorted list `given` makes R symmetric. Two
  /// spellings of one formula then share their counter.
  Prop with_symmetry(Prop formula, const std::vector<Prop>& given) {
    const auto is_given = [&](Prop f) { return std::binary_search(given.begin(), given.end(), f); };
    return props().substitute(formula, [&](Atom a, Prop back) {
      if (slot_of(a) != Slot::yx) return back;
      const Prop forth = props().atom(with_elements_swapped(a));
      const bool is_symmetric = is_given(props().implies(forth, back)) ||
                                is_given(props().implies(back, forth)) ||
                                is_given(props().iff(forth, back));
      return is_symmetric ? forth : back;
    });
  }

  void define_alone(const Quantifier& quantifier) {
    const auto& [counts, body, arity, holds] = quantifier;
    if (signs_ == Signs::avoided) {
      for (const bool value : {true, false}) {
        const IntegerSet tested_set = value ? counts : counts.complement();
        const Prop test = fresh_test(tested_set, arity);
        form_->add_clause(props().iff(test, value ? holds : negated(holds)));
        enforce(test, tested_set, body, arity);
      }
      return;
    }
    const Prop test = fresh_test(counts, arity);
    const Prop sign = fresh_atom("sign", arity, Role::sign);
    form_->add_clause(props().implies(holds, test));
    form_->add_clause(props().iff(sign, props().all({test, negated(holds)})));
    enforce(test, counts, body, arity);
  }

  /// Defines quantifiers on one formula and with one modulus. Their sets are not all the same.
  void define_together(const std::vector<Quantifier>& family) {
    const std::int64_t modulus = family[0].counts.modulus;
    const Prop body = family[0].body;
    std::int64_t top = 0;  // K
    for (const Quantifier& quantifier : family) top = std::max(top, largest_of(quantifier.counts));
    const IntegerSet tested_set = modulus > 1
                                      ? IntegerSet{.low = 0, .modulus = modulus, .rest = top}
                                      : IntegerSet{.low = top, .high = top};
    const Prop test = fresh_test(tested_set, 1);
    std::vector<Prop> digits;  // Of e, the lowest first.
    for (std::int64_t place = 1; place <= top; place *= 2) {
      digits.push_back(fresh_atom("spare", 1, Role::counted));
      form_->predicates.back().witnesses = place;
    }
    enforce(test, tested_set, body, 1);
    form_->add_clause(at_most(digits, top));
    form_->add_clause(props().implies(negated(test), at_most(digits, 0)));

    Prop is_exact = test;  // The state in which the predicates D follow from d.
    if (modulus > 1) {
      form_->add_clause(test);
    } else if (signs_ == Signs::allowed) {
      const Prop sign = fresh_atom("sign", 1, Role::sign);
      form_->add_clause(props().implies(sign, test));
      is_exact = props().all({test, negated(sign)});
    } else {
      const IntegerSet more{.low = 0, .high = top, .complemented = true};
      const Prop test_for_more = fresh_test(more, 1);
      form_->add_clause(props().iff(test_for_more, negated(test)));
      enforce(test_for_more, more, body, 1);
    }
    for (const Quantifier& quantifier : family) {
      const IntegerSet& counts = quantifier.counts;
      const std::int64_t least = modulus > 1 ? counts.rest : counts.low;
      const std::int64_t most = modulus > 1 ? counts.rest : counts.high;
      const Prop in_set = props().all(
          {is_exact, at_most(digits, top - least), negated(at_most(digits, top - most - 1))});
      form_->add_clause(props().iff(quantifier.holds, in_set));
    }
  }

  /// The formula which says that the number with these binary digits is at most `bound`. The bound
  /// must be below 2^digits.
  Prop at_most(const std::vector<Prop>& digits, std::int64_t bound) {
    if (bound < 0) return falsity;
    Prop result = truth;  // The same for the digits so far.
    for (const Prop digit : digits) {
      result =
          bound % 2 == 1 ? props().implies(digit, result) : props().all({negated(digit), result});
      bound /= 2;
    }
    return result;
  }

  /// Whether the set is {0}, so that a clause can test it.
  static bool is_only_zero(const IntegerSet& counts) {
    return counts.high == 0 && !counts.complemented;
  }

  Prop fresh_test(const IntegerSet& counts, std::size_t arity) {
    return fresh_atom("test", arity, is_only_zero(counts) || arity == 0 ? Role::plain : Role::test);
  }

  /// Where the test holds, the number of witnesses must lie in the set.
  void enforce(Prop test, IntegerSet counts, Prop body, std::size_t arity) {
    const Prop witness = props().all({test, body});
    if (is_only_zero(counts)) {
      form_->add_clause(negated(witness));
    } else if (arity == 1) {
      form_->add_clause(props().iff(fresh_atom("witness", 2, Role::counted), witness));
      form_->counters.push_back(counts);
    } else {
      // The constraint is |counted| + member * |idle| in `counts`, where `member` lies in that set.
      // If the test is false, no element is counted and `idle` is true, so the constraint holds.
      const std::size_t counted = form_->fresh("witness", 1);
      const std::size_t idle = form_->fresh("idle", 0);
      form_->add_clause(props().iff(form_->atom(counted, Slot::x), witness));
      form_->add_clause(props().iff(form_->atom(idle, Slot::x), negated(test)));
      if (counts.complemented && counts.modulus == 1 && counts.low == 0)
        counts = {.low = counts.high + 1};
      const std::int64_t member = counts.low + counts.rest + (counts.complemented ? 1 : 0);
      form_->constraints.push_back(
          {{{counted, 1}, {idle, member}}, [counts](std::size_t /*n*/) { return counts; }});
    }
  }

  NormalForm* form_;
  Signs signs_;
  std::vector<Quantifier> all_;
  /// The predicate D of each quantifier, by its set, its body and its arity.
  std::map<std::pair<IntegerSet, std::pair<Prop, Prop>>, std::size_t> numbers_;
};

}  // namespace liftcount::detail

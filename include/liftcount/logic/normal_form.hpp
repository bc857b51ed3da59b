// The normal form: clauses that hold for all x and y, over the sentence's predicates and new ones.
// It has the same weighted model count as the sentence, at the domain sizes for which it is built.
// This is Scott's normal form (1962), with the Skolemisation of Van den Broeck, Meert and Darwiche
// (2014) extended to counting quantifiers. Beside the clauses, a NormalForm lists what a count must
// still enforce: counters, cardinality constraints and evidence. Of a graph axiom it keeps only the
// first-order side condition.
//
// This file has only the data. normalizer.hpp builds it.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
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
    counted,  // (x, y) is a witness of x for `counter`. A unary one gives x spare witnesses.
    name,     // True of one named element and of no other.
  };

  std::string name;
  std::size_t arity = 0;
  Role role = Role::plain;
  std::size_t counter = 0;
  std::optional<OrderMeaning> order = {};
  std::int64_t witnesses = 1;  // How many witnesses a true atom with the role `counted` stands for.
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

  Prop atom(std::size_t predicate, Slot at) { return props.atom(atom_at(predicate, at)); }

  void add_clause(Prop clause) {
    for (const Prop part : props.conjuncts(clause)) clauses.push_back(part);
  }

  /// Adds a predicate and returns its number. Its `counter` is the next one to be added.
  std::size_t fresh(std::string_view stem, std::size_t arity,
                    NormalPredicate::Role role = NormalPredicate::Role::plain) {
    predicates.push_back(
        {fmt::format("@{}{}", stem, predicates.size()), arity, role, counters.size()});
    return predicates.size() - 1;
  }
};

}  // namespace liftcount::detail

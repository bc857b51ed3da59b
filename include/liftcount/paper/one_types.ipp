// Builds the table of 1-types that `one_types` returns, with symbolic weights. It holds each
// 1-type's literals and weight, and the pair weights `any`, `none` and `forward` for the arcs of
// one relation. A sentence that needs more than such a table, as one with a counting quantifier
// does, causes Unsupported.
//
// The sentence is brought into normal form, and the search of cells/enumeration.hpp lists its
// 1-types and their pair weights for each assignment to the nullary predicates. Unlike the default
// engine, this neither splits the sentence into parts nor merges 1-types, so the table is the
// paper's. The empty domain is counted separately, as the normal form holds only if there is an
// element.
//
// Cost: one weighted model count for each pair of 1-types at most. The number of 1-types can be
// exponential in the number of predicates.
#pragma once

#include <cstddef>
#include <limits>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/axioms/demands.hpp>
#include <liftcount/cells/enumeration.hpp>
#include <liftcount/logic/normalizer.hpp>
#include <liftcount/paper/one_types.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount::detail {

/// Throws Unsupported if the sentence has a feature that a single table of 1-types cannot express.
inline void check_one_table(const Formula& formula, const Vocabulary& vocabulary,
                            const NormalForm& form) {
  const auto refuse = [](std::string_view what) {
    throw Unsupported(fmt::format(
        "one table of 1-types cannot hold {}; wcp, ewcp, nscp and sscp give the polynomials of "
        "such a sentence, and the paper's reductions take those too",
        what));
  };
  for (const Demands& axiom : axioms_of(formula)) {
    if (!axiom.is_first_order()) refuse("the axiom " + axiom.axiom);
  }
  if (!vocabulary.constants().empty()) refuse("evidence or named elements");
  if (const auto order = vocabulary.order_predicate()) refuse("the order predicate " + *order);
  if (!form.counters.empty()) refuse("counting quantifiers");
  if (!form.constraints.empty()) refuse("cardinality constraints or counting quantifiers");
}

/// For each case, the 1-types of the whole normal form. Predicates with more than `largest_arity`
/// arguments are left out.
inline std::vector<ListedTypes> list_types(NormalForm& form, const PredicateWeights& weights,
                                           std::size_t largest_arity, WeightPool& pool) {
  IndependentPart all{.predicates = {}, .clauses = form.clauses, .constraints = {}, .evidence = {}};
  for (std::size_t p = 1; p < form.predicates.size(); ++p) {
    if (form.predicates[p].arity <= largest_arity) all.predicates.push_back(p);
  }
  try {
    return CellFinder(form, all, weights, pool, {}).listed_types();
  } catch (const ModelCounter::TooManyCells&) {
    throw LimitExceeded(fmt::format(
        "the sentence has more 1-types than the limit of {}; wcp merges those that are alike",
        limits::cells));
  }
}

/// The literals of a 1-type and of its case as text, such as "~P(X)", in the order of their atoms.
inline std::vector<std::string> literals_of(const NormalForm& form, const Assignment& nullary,
                                            const Assignment& one_type) {
  std::map<Atom, bool> sorted;
  for (const auto& [a, value] : nullary) sorted[a] = value;
  for (const auto& [a, value] : one_type) sorted[a] = value;
  std::vector<std::string> literals;
  literals.reserve(sorted.size());
  for (const auto& [a, value] : sorted)
    literals.push_back(fmt::format("{}{}", value ? "" : "~", atom_text(form, a)));
  return literals;
}

LIFTCOUNT_INLINE SymbolicTypes symbolic_types(
    const Formula& formula, const std::map<std::string, std::pair<Weight, Weight>>& weights,
    const Predicate& r) {
  const Vocabulary vocabulary(formula);
  vocabulary.require({r.name, 2});
  NormalForm form = normal_form(formula, limits::domain_size, {});
  check_one_table(formula, vocabulary, form);
  PredicateWeights by_number{{}, form.numbers.at(r.name)};
  for (const auto& [name, pair] : weights) {
    by_number.given[form.numbers.at(vocabulary.find(name).name)] = pair;
  }
  WeightPool pool;
  const std::vector<ListedTypes> cases = list_types(form, by_number, 2, pool);
  SymbolicTypes table;
  const Atom loop = atom_at(form.numbers.at(r.name), Slot::x);
  for (const ListedTypes& type_case : cases) {
    const std::size_t first = table.types.size();
    for (std::size_t i = 0; i < type_case.types.size(); ++i) {
      table.types.push_back({literals_of(form, type_case.nullary, type_case.types[i]),
                             pool[type_case.weights[i]], type_case.types[i].at(loop)});
    }
    table.cases.push_back({pool[type_case.case_weight], first, table.types.size()});
  }
  table.pairs = {table.types.size(), {}};
  for (std::size_t c = 0; c < cases.size(); ++c) {
    const Matrix<WeightId> any = allowing(Arcs::any, cases[c].pairs, pool);
    const Matrix<WeightId> none = allowing(Arcs::none, cases[c].pairs, pool);
    const Matrix<WeightId> forward = allowing(Arcs::forward, cases[c].pairs, pool);
    for (std::size_t i = 0; i < any.size(); ++i) {
      for (std::size_t j = 0; j < any.size(); ++j) {
        table.pairs(table.cases[c].first + i, table.cases[c].first + j) = {
            pool[any(i, j)], pool[none(i, j)], pool[forward(i, j)], pool[forward(j, i)]};
      }
    }
  }
  // On no elements each quantifier is simply true or false, and only nullary atoms are left.
  NormalForm empty = normal_form(formula, 0, {});
  by_number.relation.reset();
  for (const ListedTypes& type_case : list_types(empty, by_number, 0, pool)) {
    table.on_empty_domain = table.on_empty_domain + pool[type_case.case_weight];
  }
  for (const WeightId meaning : pool.derived()) table.derived.push_back(pool[meaning]);
  return table;
}

}  // namespace liftcount::detail

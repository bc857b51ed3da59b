// Checks a query, and writes it as a signed sum of conjunctions, each of which can be counted. A
// query is a closed formula that may join axioms and cardinality constraints by any connectives,
// but the solver takes those only as conjuncts. The weight of the query's models is the same signed
// sum of the conjunctions' weights. For example, ~Connected[E] is "true" less Connected[E].
// query.ipp has the rules.
//
// Cost: a query that joins k such formulas has up to 2^k terms.
#pragma once

#include <vector>

#include <liftcount/logic/sentence.hpp>

namespace liftcount::detail {

/// A query may not bring predicates of its own, as they would multiply the models.
inline void check_query(const Formula& sentence, const Formula& query) {
  check_closed(query);
  const Vocabulary known(sentence);
  const Vocabulary asked(query);
  for (const auto& [name, arity] : asked.arities()) known.require({name, arity});
}

struct QueryTerm {
  Rational coefficient;
  Formula conjunction;
};

/// The weight of the query's models is the sum over these terms of the coefficient times the weight
/// of the conjunction's models. There is at least one term.
std::vector<QueryTerm> query_terms(const Formula& query);

}  // namespace liftcount::detail

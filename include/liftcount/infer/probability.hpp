// Probabilities and distributions under a weighted sentence S, computed in the sentence's number
// type.
//
// The probability of a query Q is WFOMC(S & Q) / WFOMC(S). For the distribution of a statistic,
// each model's weight is multiplied by u^(the statistic's value). The count is then a polynomial in
// u, whose coefficient of u^k is the weight of the models with the value k.
//
// Cost: a probability takes one count for S and one for each term of the query (see query.hpp). A
// distribution takes one count with the variable u.
#pragma once

#include <cstddef>
#include <map>

#include <liftcount/axioms/demands.hpp>
#include <liftcount/infer/query.hpp>
#include <liftcount/solve/wfomc.hpp>

namespace liftcount {

/// A number that each model has: the count of a predicate's true atoms, or of its weak components.
struct Statistic {
  Predicate predicate;
  bool counts_components = false;
};

inline Statistic true_atoms(const Predicate& predicate) { return {predicate, false}; }

/// The number of weak components of the relation r.
inline Statistic components(const Predicate& r) { return {r, true}; }

namespace detail {

/// Extends the extra weight by the factor u^(the value of the statistic).
inline ExtraWeight marking(const Statistic& statistic, ExtraWeight extra = {}) {
  const std::string& name = statistic.predicate.name;
  if (!statistic.counts_components) {
    extra.marked = name;
    extra.kept_variable = variables::u;
    return extra;
  }
  if (!extra.relation.empty() && extra.relation != name) {
    throw components_of_two(extra.relation, name);
  }
  extra.relation = name;
  extra.component_variable = variables::u;
  return extra;
}

template <Number T>
std::map<std::size_t, T> by_power(const Polynomial<T>& polynomial) {
  std::map<std::size_t, T> result;
  for (const auto& term : polynomial.terms()) {
    result.emplace(static_cast<std::size_t>(term.monomial.exponent(variables::u)),
                   term.coefficient);
  }
  return result;
}

[[noreturn]] inline void refuse_zero_weight() {
  throw InputError(
      "the total weight is zero: no model fits the sentence and its evidence, or the "
      "weights cancel, so there are no probabilities");
}

template <Number T>
T share(const T& part, const T& whole) {
  if (whole == T(0)) refuse_zero_weight();
  return exact_quotient(part, whole);
}

}  // namespace detail

/// The weight of the models that satisfy the query, over that of all. The query may be any closed
/// formula over the sentence's predicates, with axioms and constraints under any connectives.
/// Throws InputError if the weight of all models is 0.
template <Number T>
T probability(const Sentence<T>& sentence, std::size_t n, const Formula& query,
              const Options& options = {}) {
  detail::check_query(sentence.formula(), query);
  T favourable(0);
  for (const auto& [coefficient, conjunction] : detail::query_terms(query)) {
    const T count = wfomc(sentence && conjunction, n, options);
    favourable = favourable + detail::from_rational(coefficient, sentence.one()) * count;
  }
  return detail::share(favourable, wfomc(sentence, n, options));
}

/// For each value of the statistic, the weight of the models that have it, unless that is 0.
template <Number T>
std::map<std::size_t, T> distribution(const Sentence<T>& sentence, std::size_t n,
                                      const Statistic& statistic, const Options& options = {}) {
  return detail::by_power(detail::solve(sentence, n, detail::marking(statistic), options));
}

/// For each value of the statistic, its probability: `distribution` divided by the weight of all
/// models. Throws InputError if that weight is 0.
template <Number T>
std::map<std::size_t, T> normalized_distribution(const Sentence<T>& sentence, std::size_t n,
                                                 const Statistic& statistic,
                                                 const Options& options = {}) {
  std::map<std::size_t, T> weights = distribution(sentence, n, statistic, options);
  T total(0);
  for (const auto& entry : weights) total = total + entry.second;
  if (weights.empty()) detail::refuse_zero_weight();
  for (auto& entry : weights) entry.second = detail::share(entry.second, total);
  return weights;
}

}  // namespace liftcount

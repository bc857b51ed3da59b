// Defines the functions that solving.hpp declares. They sum the weights of a sentence's models: for
// one domain size and with an extra weight, or for each size in a range. Each wraps the sentence as
// a sum over models, and calls the driver. `solve_symbolic` does so for weights that are
// polynomials in the user's variables.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <vector>

#include <liftcount/driver/ranges.hpp>
#include <liftcount/solve/solving.hpp>

namespace liftcount::detail {

template <Native T>
Polynomial<T> solve_native(const Sentence<T>& sentence, std::size_t n, const ExtraWeight& extra,
                           const Options& options) {
  return solve(ModelSumOver<T>(sentence, extra), n, Resources(options));
}

template <Native T>
void count_range_native(const Sentence<T>& sentence, std::size_t first, std::size_t last,
                        const std::function<void(std::size_t, const T&)>& report,
                        const Options& options) {
  count_range(ModelSumOver<T>(sentence), {first, last}, report, Resources(options));
}

/// The user's variables are renamed to indeterminates, so that none is taken for a variable of the
/// answer, such as u. The result is then regrouped as a polynomial in the answer's variables, whose
/// coefficients are polynomials in the user's.
template <std::same_as<Rational> T>
Polynomial<Polynomial<T>> solve_symbolic(const Sentence<Polynomial<T>>& sentence, std::size_t n,
                                         const ExtraWeight& extra, const Options& options) {
  Numbering<Variable> indeterminates;
  const auto in_indeterminates = [&](const Polynomial<T>& weight) {
    std::vector<Weight::Term> terms = weight.terms();
    for (Weight::Term& term : terms) {
      const Monomial given = std::exchange(term.monomial, {});
      for (const auto& [name, exponent] : given.powers())
        term.monomial = std::move(term.monomial) *
                        Monomial(symbol::indeterminate(indeterminates(name)), exponent);
    }
    return Weight::sum_of(std::move(terms));
  };
  ModelSum sum{sentence.formula(), {}, extra};
  for (const auto& [name, pair] : sentence.weights())
    sum.weights[name] = {in_indeterminates(pair.first), in_indeterminates(pair.second)};
  sum.indeterminates = indeterminates.size();
  const Polynomial<T> flat = solve(ModelSumOver<T>(std::move(sum), 1), n, Resources(options));
  std::map<Monomial, std::vector<Weight::Term>> by_outer;
  for (const auto& [monomial, coefficient] : flat.terms()) {
    Monomial outer;
    Monomial given;
    for (const auto& [name, exponent] : monomial.powers()) {
      const bool is_given = name >= symbol::indeterminate(0);
      Monomial& side = is_given ? given : outer;
      side = std::move(side) *
             Monomial(is_given ? indeterminates.keys()[symbol::number(name)] : name, exponent);
    }
    by_outer[outer].push_back({std::move(given), coefficient});
  }
  std::vector<typename Polynomial<Polynomial<T>>::Term> terms;
  terms.reserve(by_outer.size());
  for (auto& [outer, parts] : by_outer) terms.push_back({outer, Weight::sum_of(std::move(parts))});
  return Polynomial<Polynomial<T>>::sum_of(std::move(terms));
}

}  // namespace liftcount::detail

// A query as a signed sum of sentences.
//
// Only conjunctions of axioms, constraints and first-order formulas can be counted, but a query may
// join those by any connectives. With [F] the function that is 1 on the models of F and 0 on the
// rest,
//
//     [~F] = 1 - [F],    [F & G] = [F] [G],    [F <-> G] = 1 - [F] - [G] + 2 [F] [G].
//
// Multiplying out gives a sum of conjunctions, and the query's weight is the same sum of their
// weights. For example, the weight of ~Connected[E] is that of all models less that of the
// connected ones.
//
// Cost: one count for each term. There are up to 2^k terms if the query is built from k subformulas
// that can each be counted as they stand. LimitExceeded is thrown if a sum has more than
// `limits::query_terms` terms.
#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include <liftcount/infer/query.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount::detail {

class QueryExpansion {
 public:
  static std::vector<QueryTerm> terms_of(const Formula& query) {
    QueryExpansion expansion;
    std::vector<QueryTerm> terms;
    for (const auto& [product, coefficient] : expansion.indicator(query)) {
      std::vector<Formula> factors;
      factors.reserve(product.size());
      for (const std::size_t factor : product) factors.push_back(expansion.factors_[factor]);
      terms.push_back({coefficient, all_of(factors)});
    }
    if (terms.empty()) terms.push_back({0, {}});
    return terms;
  }

 private:
  /// A sum of products, each of which is a set of numbers in `factors_`, with their coefficients.
  using Sum = std::map<std::set<std::size_t>, Rational>;

  Sum indicator(const Formula& formula) {
    const FormulaNode& node = node_of(formula);
    if (node.global_under_connective == nullptr) return {{{number_of(formula)}, 1}};
    Sum result{{{}, 1}};
    if (node.kind == FormulaNode::Kind::conjunction) {
      for (const Formula& part : node.parts) result = product(result, indicator(part));
      return result;
    }
    const Sum first = indicator(node.parts[0]);
    add(result, first, -1);
    if (node.kind == FormulaNode::Kind::equivalence) {
      const Sum second = indicator(node.parts[1]);
      add(result, second, -1);
      add(result, product(first, second), 2);
    }
    return result;
  }

  std::size_t number_of(const Formula& factor) {
    const auto [entry, is_new] = numbers_.try_emplace(&node_of(factor), factors_.size());
    if (is_new) factors_.push_back(factor);
    return entry->second;
  }

  static void add(Sum& sum, const Sum& more, const Rational& times) {
    for (const auto& [product, coefficient] : more) {
      sum[product] += times * coefficient;
      if (sum[product] == 0) sum.erase(product);
    }
    if (sum.size() > limits::query_terms) {
      throw LimitExceeded(fmt::format(
          "the query's axioms and constraints under connectives make it a sum of more than {} "
          "counts",
          limits::query_terms));
    }
  }

  static Sum product(const Sum& a, const Sum& b) {
    Sum result;
    for (const auto& [first, first_coefficient] : a) {
      for (const auto& [second, second_coefficient] : b) {
        std::set<std::size_t> both = first;
        both.insert(second.begin(), second.end());
        add(result, {{std::move(both), first_coefficient}}, second_coefficient);
      }
    }
    return result;
  }

  std::vector<Formula> factors_;  // Each can be counted as it stands.
  std::map<const FormulaNode*, std::size_t> numbers_;
};

LIFTCOUNT_INLINE std::vector<QueryTerm> query_terms(const Formula& query) {
  return QueryExpansion::terms_of(query);
}

}  // namespace liftcount::detail

// Builds a count's answer, a polynomial for each domain size, from the coefficients that a driver
// returns for each plan.
//
// A plan's coefficients come as one flat table. From the slowest index to the fastest, it runs over
// the kept marker's power, the size or the term in the indeterminates, the power of the component
// variable, and the power of v. The last two come from the extra weight: its component variable
// marks weak components, and v + 1 is its number of colours. `polynomials_of` gives each entry its
// monomial. Each independent part of a sentence is a *factor*, and has a plan for each of its
// cases. So `combine` computes
//
//     answer = product over the factors of (sum over the factor's plans of the plan's polynomial).
//
// Factors that share a unary predicate are first made into one, as plan/conditioning.hpp explains.
//
// Cost: one monomial for each coefficient, and f - 1 products of polynomials for f factors.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/plan/plan.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// The value in the ring of a product of powers base^exponent.
template <Ring R>
Element<R> value_of(const R& ring, const PowerProduct& product) {
  Element<R> value = ring.one();
  for (const auto& [base, exponent] : product) {
    multiply_by_power(ring, value, ring.from(base), exponent);
  }
  return value;
}

/// The plan's polynomial for each size. `coefficients` holds the plan's outputs for each power of
/// its kept marker in turn.
template <Number T>
std::vector<Polynomial<T>> polynomials_of(const Plan& plan, std::vector<T> coefficients) {
  const Workload work = plan.workload();
  const ExtraWeight& extra = plan.rules.extra;
  const std::size_t colour_powers = plan.rules.colour_powers(plan.graph.sizes.last);
  const Marker kept =
      work.keeps_a_marker() ? plan.markers[0] : plan.spread_marker.value_or(Marker{symbol::kept});
  const bool keeps_an_indeterminate = plan.indeterminates && plan.indeterminates->kept();
  const Shape no_indeterminates;
  const Shape& shape = plan.indeterminates ? plan.indeterminates->shape() : no_indeterminates;
  const T zero(0);
  std::vector<Polynomial<T>> result;
  for (std::size_t size = 0; size < plan.graph.sizes.count(); ++size) {
    std::vector<typename Polynomial<T>::Term> terms;
    shape.walk(shape.rooms(), [&](std::size_t index, Configuration powers) {
      for (std::size_t entry = 0; entry < plan.width(); ++entry) {
        // If the route gives an output for each power of the kept marker, `entry` is that power.
        // Otherwise `entry` numbers the powers of the component variable and of v.
        const std::size_t spread = plan.spread_marker ? entry : 0;
        const Monomial base = Monomial(extra.component_variable.value_or(variables::u),
                                       saturated((entry - spread) / colour_powers)) *
                              Monomial(variables::v, saturated(entry % colour_powers));
        for (std::size_t t = 0; t < work.kept_powers(); ++t) {
          // With indeterminates there is only one size, so `size` or `index` is 0.
          T& coefficient =
              coefficients[t * work.terms_outputs() + (size + index) * plan.width() + entry];
          if (coefficient == zero) continue;
          const std::int64_t k = kept.offset + kept.stride * saturated(t + spread);
          Monomial monomial = base * Monomial(extra.kept_variable, keeps_an_indeterminate ? 0 : k);
          if (plan.indeterminates)
            monomial = std::move(monomial) * plan.indeterminates->monomial(powers, k);
          terms.push_back({std::move(monomial), std::move(coefficient)});
        }
      }
    });
    result.push_back(Polynomial<T>::sum_of(std::move(terms)));
  }
  return result;
}

/// The sum over k of the product of the factors' coefficients for k, over C(k)^(factors - 1). Here
/// k says how many elements of each class have the shared predicate, and C(k) is the number of sets
/// of such elements.
template <Number T>
Polynomial<T> conditioned_product(const Conditioning& conditioning,
                                  std::span<const std::vector<Polynomial<T>>> factors,
                                  const T& one) {
  const std::vector<std::size_t>& sizes = conditioning.class_sizes;
  const std::int64_t stride = conditioning.stride(sizes.size());
  std::vector<std::vector<T>> reciprocals;  // 1 / C(size, k), for each class.
  for (const std::size_t size : sizes) {
    std::vector<T>& row = reciprocals.emplace_back(1, one);
    for (std::size_t k = 1; k <= size; ++k) {
      row.push_back(row.back() * from_rational(ratio(k, size + 1 - k), one));
    }
  }
  // Only one factor has several terms for one k, namely the factor that has the user's mark.
  std::vector<std::vector<typename Polynomial<T>::Term>> by_k(static_cast<std::size_t>(stride),
                                                              {{Monomial(), one}});
  for (const std::vector<Polynomial<T>>& factor : factors) {
    decltype(by_k) products(by_k.size());
    for (const auto& [monomial, coefficient] : factor[0].terms()) {
      const std::int64_t exponent = monomial.exponent(conditioning.z);
      const auto k = static_cast<std::size_t>(exponent % stride);
      T scaled = coefficient;
      std::int64_t marked = exponent / stride;
      for (std::size_t g = 0, digits = k; g < sizes.size(); digits /= sizes[g++] + 1) {
        const std::size_t count = digits % (sizes[g] + 1);
        if (&factor != factors.data()) scaled = scaled * reciprocals[g][count];
        if (&factor == factors.data() && conditioning.marks_condition) marked += saturated(count);
      }
      for (const auto& earlier : by_k[k]) {
        products[k].push_back(
            {earlier.monomial * Monomial(conditioning.z, marked), earlier.coefficient * scaled});
      }
    }
    by_k = std::move(products);
  }
  std::vector<typename Polynomial<T>::Term> terms;
  for (const auto& some : by_k) append(terms, some);
  return Polynomial<T>::sum_of(std::move(terms));
}

/// A count's answer for each size. `solve` gives the coefficients of one plan.
template <Number T>
std::vector<Polynomial<T>> combine(const CountPlan& count_plan, const T& one,
                                   FunctionRef<std::vector<T>(const Plan&)> solve) {
  std::vector<std::vector<Polynomial<T>>> factors;
  for (const std::vector<Plan>& plans : count_plan.factors) {
    std::vector<Polynomial<T>>& sums = factors.emplace_back(count_plan.sizes.count());
    for (const Plan& plan : plans) {
      std::vector<Polynomial<T>> terms = polynomials_of(plan, solve(plan));
      for (std::size_t k = 0; k < sums.size(); ++k) {
        sums[k] = sums[k].terms().empty() ? std::move(terms[k]) : std::move(sums[k]) + terms[k];
      }
    }
  }
  for (std::size_t c = count_plan.conditionings.size(); c-- > 0;) {
    const Conditioning& conditioning = count_plan.conditionings[c];
    const auto first = iterator_at(factors, conditioning.first_factor);
    const auto end = iterator_at(factors, conditioning.first_factor + conditioning.factors);
    (*first)[0] = conditioned_product<T>(conditioning, {first, end}, one);
    factors.erase(first + 1, end);
  }
  // There may be thousands of factors. Each product joins the end of the queue, so the products
  // form a balanced tree.
  for (std::size_t f = 0; f + 1 < factors.size(); f += 2) {
    std::vector<Polynomial<T>> products = std::move(factors[f]);
    for (std::size_t k = 0; k < products.size(); ++k) products[k] = products[k] * factors[f + 1][k];
    factors[f + 1].clear();
    factors.push_back(std::move(products));
  }
  return std::move(factors.back());
}

}  // namespace liftcount::detail

// From the coefficients that each plan gives to a count's answer.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/plan/plan.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

template <Ring R>
Element<R> value_of(const R& ring, const PowerProduct& product) {
  Element<R> value = ring.one();
  for (const auto& [base, exponent] : product) {
    multiply_by_power(ring, value, ring.from(base), exponent);
  }
  return value;
}

/// For each size, the polynomial with these coefficients: the plan's outputs for each power of its
/// kept marker in turn.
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
        const std::size_t spread = plan.spread_marker ? entry : 0;
        const Monomial base = Monomial(extra.component_variable.value_or(variables::u),
                                       saturated((entry - spread) / colour_powers)) *
                              Monomial(variables::v, saturated(entry % colour_powers));
        for (std::size_t t = 0; t < work.kept_powers(); ++t) {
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

/// A count's answer for each size, from those of its plans.
template <Number T>
std::vector<Polynomial<T>> combine(const CountPlan& whole,
                                   FunctionRef<std::vector<T>(const Plan&)> solve) {
  std::vector<std::vector<Polynomial<T>>> factors;
  for (const std::vector<Plan>& plans : whole.factors) {
    std::vector<Polynomial<T>>& sums = factors.emplace_back(whole.sizes.count());
    for (const Plan& plan : plans) {
      std::vector<Polynomial<T>> terms = polynomials_of(plan, solve(plan));
      for (std::size_t k = 0; k < sums.size(); ++k) {
        sums[k] = sums[k].terms().empty() ? std::move(terms[k]) : std::move(sums[k]) + terms[k];
      }
    }
  }
  for (std::size_t f = 0; f + 1 < factors.size(); f += 2) {  // Balanced, as there may be thousands.
    std::vector<Polynomial<T>> products = std::move(factors[f]);
    for (std::size_t k = 0; k < products.size(); ++k) products[k] = products[k] * factors[f + 1][k];
    factors[f + 1].clear();
    factors.push_back(std::move(products));
  }
  return std::move(factors.back());
}

}  // namespace liftcount::detail

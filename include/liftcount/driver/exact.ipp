// Exact counts, on the fastest kernel that has enough primes.
#pragma once

#include <utility>
#include <vector>

#include <liftcount/driver/drivers.hpp>
#include <liftcount/driver/many_primes.hpp>
#include <liftcount/plan/routes.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount::detail {

LIFTCOUNT_INLINE std::vector<Rational> coefficients_by_primes(const Workload& work,
                                                              const WeightPool& pool,
                                                              Evaluator<LaneRing> evaluator,
                                                              const Resources& resources,
                                                              Progress& progress) {
  // Short primes can run out for vast answers or grids; the portable kernel's cannot.
  for (const Kernel& kernel : {kernel_for(work, resources), resources.spare_kernel}) {
    if (auto result = ManyPrimes(work, pool, kernel, resources, progress).run(evaluator)) {
      return *std::move(result);
    }
  }
  throw LimitExceeded("the constraints need more evaluation points than any prime provides");
}

LIFTCOUNT_INLINE std::vector<Polynomial<Rational>> solve_exactly(const CountPlan& whole,
                                                                 const Resources& resources) {
  Progress progress(*resources.options, whole.estimate.evaluating + whole.estimate.rebuilding);
  return combine<Rational>(whole, [&](const Plan& plan) {
    return coefficients_by_primes(plan.workload(), *whole.pool, evaluator_of<LaneRing>(plan),
                                  resources, progress);
  });
}

}  // namespace liftcount::detail

// Defines the functions of drivers.hpp that give exact answers. They run the multimodular algorithm
// of many_primes.hpp on the fastest kernel, and on the spare kernel if the fastest has too few
// suitable primes.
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
  // Short primes can run out if the answer is very long or the markers have very many points. The
  // spare kernel has longer primes, and so many more of them.
  for (const Kernel& kernel : {kernel_for(work, resources), resources.spare_kernel}) {
    if (auto result = ManyPrimes(work, pool, kernel, resources, progress).run(evaluator)) {
      return *std::move(result);
    }
  }
  throw LimitExceeded("the constraints need more evaluation points than any prime provides");
}

LIFTCOUNT_INLINE std::vector<Polynomial<Rational>> solve_exactly(const CountPlan& count_plan,
                                                                 const Resources& resources) {
  Progress progress(*resources.options,
                    count_plan.estimate.evaluating + count_plan.estimate.rebuilding);
  return combine<Rational>(count_plan, 1, [&](const Plan& plan) {
    return coefficients_by_primes(plan.workload(), *count_plan.pool, evaluator_of<LaneRing>(plan),
                                  resources, progress);
  });
}

}  // namespace liftcount::detail

// Exact counts, on the fastest kernel that has enough primes.
#pragma once

#include <utility>
#include <vector>

#include <liftcount/driver/drivers.hpp>
#include <liftcount/driver/many_primes.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount::detail {

LIFTCOUNT_INLINE std::vector<Polynomial<Rational>> solve_exactly(const CountPlan& whole,
                                                                 const Resources& resources) {
  Progress progress(*resources.options, whole.estimate.evaluating + whole.estimate.rebuilding);
  return combine<Rational>(whole, [&](const Plan& plan) {
    // Short primes can run out for vast answers or grids; the portable kernel's cannot.
    for (const Kernel& kernel : {kernel_for(plan, resources), resources.spare_kernel}) {
      if (auto result = ManyPrimes(whole, plan, kernel, resources, progress).run()) {
        return *std::move(result);
      }
    }
    throw LimitExceeded("the constraints need more evaluation points than any prime provides");
  });
}

}  // namespace liftcount::detail

// The two ways to run a planned count. Each returns the answer for each size.
#pragma once

#include <vector>

#include <liftcount/number/native.hpp>
#include <liftcount/plan/estimate.hpp>

namespace liftcount::detail {

/// From many primes. The weights must be rational.
std::vector<Polynomial<Rational>> solve_exactly(const CountPlan& whole, const Resources& resources);

/// In the ring whose unit is `one`. Throws NotInvertible if that cannot divide by an integer up to
/// n or a marker's degree, or by a weight that a route divides by.
template <Native T>
std::vector<Polynomial<T>> solve_in_ring(const CountPlan& whole, const T& one,
                                         const std::vector<T>& parameters,
                                         const Resources& resources);

}  // namespace liftcount::detail

// The two drivers, which turn evaluations at points into the coefficients of an answer. One works
// modulo many primes and gives exact answers. The other works in a ring of the caller's choice.
//
// A driver takes a Workload, which has the bound and the cost, and an Evaluator. The evaluator
// gives the values of some polynomials in the markers, the *outputs*, at one point. For each power
// of the kept marker in turn, the driver returns that power's coefficient in each output, summed
// over the powers of the other markers that the constraints accept. The functions that take a
// CountPlan run a driver on each of its plans, and return the answer for each size.
#pragma once

#include <vector>

#include <liftcount/cells/weight_values.hpp>
#include <liftcount/number/lanes/lane_ring.hpp>
#include <liftcount/number/native.hpp>
#include <liftcount/number/tables.hpp>
#include <liftcount/plan/estimate.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// Computes a workload's outputs in one ring, at the values that the markers have been given.
/// Several threads may call it at once.
template <Ring R>
using Evaluator = FunctionRef<Elements<R>(const Arithmetic<R>&, WeightValues<R>&)>;

/// The driver for exact answers. `pool` holds the weights whose values the evaluator asks for.
std::vector<Rational> coefficients_by_primes(const Workload& work, const WeightPool& pool,
                                             Evaluator<LaneRing> evaluator,
                                             const Resources& resources, Progress& progress);

/// The driver for one ring. `parameters` are the values of the parameters in the pool's weights.
/// With `shares_products`, a lone evaluation may share its products among threads.
template <Ring R>
Elements<R> coefficients_in_ring(const Workload& work, const WeightPool& pool,
                                 Evaluator<R> evaluator, R ring, const Elements<R>& parameters,
                                 bool shares_products, const Resources& resources,
                                 Progress& progress);

/// The exact answer for each size, from many primes (many_primes.hpp). The weights must be
/// rational.
std::vector<Polynomial<Rational>> solve_exactly(const CountPlan& count_plan,
                                                const Resources& resources);

/// The answer for each size in the ring whose unit is `one` (in_ring.ipp). Throws NotInvertible if
/// the ring cannot divide by an integer up to n or a marker's degree, or by a weight that a route
/// divides by.
template <Native T>
std::vector<Polynomial<T>> solve_in_ring(const CountPlan& count_plan, const T& one,
                                         const std::vector<T>& parameters,
                                         const Resources& resources);

}  // namespace liftcount::detail

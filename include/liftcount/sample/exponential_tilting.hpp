// Exponential tilting: chooses the factors that make rejection for cardinality constraints cheap.
//
// Let a constraint have the left side t. Multiplying each world's weight by z^t, for a positive
// *tilt* z, moves the mean of t but keeps the ratios among the worlds with equal t. A Boltzmann
// sampler tunes its parameter in the same way (Duchon, Flajolet, Louchard and Schaeffer, 2004).
// Rejection keeps the most trials if
//
//     total(z) = sum over the proposal's worlds of  weight * z^(t - t*)
//
// is least, where t* is the constraint's bound: the accepted value with the least z^t. That is
// because the share of the trials that are kept is the weighted count over this total (see
// rejection_sampling.hpp). The logarithm of the total is convex in log z, and its derivative is the
// mean of t - t*. So at the minimum the mean lies on the bound, and a search that changes one
// constraint's tilt at a time can approach that minimum. `search_tilts` is that search, and returns
// log2 of each tilt. The tilts affect only the speed, and never the distribution of the models.
//
// Cost: each step of the search fills the method's table once, and there are at most 100 steps for
// each tilt.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <liftcount/number/real/rough.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// A rational near 2^logarithm, by linear interpolation between the two nearest powers of 2.
inline Rational tilt_near(double logarithm) {
  constexpr int fraction_bits = 40;
  const double exponent = std::floor(logarithm);
  const Rational power = rational_power(exponent < 0 ? ratio(1, 2) : Rational(2),
                                        static_cast<std::uint64_t>(std::abs(exponent)));
  const auto fraction = static_cast<std::int64_t>(std::ldexp(logarithm - exponent, fraction_bits));
  return power * (1 + ratio(fraction, Integer(1) << fraction_bits));
}

/// Returns log2 of each of `count` tilts, where `count` is at least 1. `least` is log2 of the total
/// without tilts, and `may_tilt(k, x)` says whether tilt k may be 2^x.
///
/// A coordinate's step doubles while it lowers the total, and is otherwise reversed and shortened.
/// The search ends when the last two steps of every coordinate have hardly changed the total.
inline std::vector<double> search_tilts(
    std::size_t count, double least, FunctionRef<bool(std::size_t, double)> may_tilt,
    FunctionRef<double(const std::vector<double>&)> log2_total_at) {
  constexpr double max_logarithm = 4096;
  constexpr double negligible_bits = 0.1;
  constexpr double backtrack = -0.375;
  constexpr std::size_t max_rounds = 100;
  std::vector<double> best(count, 0);
  std::vector<double> steps(count, 1);
  std::vector<int> idle(count, 0);
  for (std::size_t round = 0; round < max_rounds && *std::min_element(idle.begin(), idle.end()) < 2;
       ++round) {
    for (std::size_t k = 0; k < count; ++k) {
      std::vector<double> tried = best;
      tried[k] += steps[k];
      const bool allowed = std::abs(tried[k]) <= max_logarithm && may_tilt(k, tried[k]);
      const double gain = allowed ? least - log2_total_at(tried) : 0;
      idle[k] = std::abs(gain) < negligible_bits ? idle[k] + 1 : 0;
      if (gain > 0) {
        steps[k] *= 2;
        best = tried;
        least -= gain;
      } else {
        steps[k] *= allowed ? backtrack : -1;
      }
    }
  }
  return best;
}

}  // namespace liftcount::detail

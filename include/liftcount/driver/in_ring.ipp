// The driver that computes a workload's coefficients in one given ring, such as residues, balls or
// a user's number type.
//
// Each output is a polynomial f in the markers. A general ring has no roots of unity, so a marker z
// of degree at most d takes the d + 1 integers 2, 3, ..., d + 2, which determine f if the ring can
// divide by their differences. The workload is evaluated on the grid of all markers' points. The
// markers are then eliminated one at a time, by interpolating f = sum of f_t z^t along each line of
// the grid:
//
//     a kept marker          keeps every f_t;
//     a constraint's marker  leaves the sum of f_t over the wanted t;
//     a root of unity        leaves the sum of f_t * (the mean of z^t over the primitive roots).
//
// The last kind is the degree filter's marker for "r mod m" (cells/degree_filter.hpp).
//
// Cost: the grid has (d_1 + 1) (d_2 + 1) ... points for markers of degrees d_1, d_2, ..., and each
// point takes one evaluation. Each output then takes one interpolation on each line of the grid.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/driver/answers.hpp>
#include <liftcount/driver/drivers.hpp>
#include <liftcount/number/modular/residue_transform.hpp>
#include <liftcount/number/poly/interpolation.hpp>
#include <liftcount/plan/routes.hpp>
#include <liftcount/support/lottery.hpp>

namespace liftcount::detail {

/// The mean of z^t over the primitive roots of unity z of this order. It is mu(q) / phi(q), with
/// Möbius's and Euler's functions, where q is the order of z^t. A count has the same value at each
/// primitive root, so it equals its mean over them, for which the ring needs no such root.
inline Rational mean_at_primitive_roots(std::size_t t, std::size_t order) {
  const std::size_t q = order / std::gcd(t, order);
  Rational mean = 1;
  for (const Word p : prime_factors(q)) mean *= q / p % p == 0 ? Rational(0) : ratio(-1, p - 1);
  return mean;
}

/// Eliminates the marker that varies fastest in `values`, which has a block of outputs for each
/// point. A kept marker leaves a block for each of its powers.
template <Ring R>
Elements<R> eliminate_marker(const Marker& marker, const Workload& work, const Elements<R>& values,
                             const Arithmetic<R>& numbers, std::size_t first_point,
                             std::size_t threads) {
  const R& ring = numbers.ring();
  const std::size_t points = marker.degree + 1;
  const std::size_t outputs = work.outputs();
  Elements<R> result(marker.is_kept() ? values.size() : values.size() / points, ring.zero());
  parallel_for(values.size() / points, threads, [&](std::size_t line) {
    const std::size_t output = line % outputs;
    const std::size_t start = (line - output) * points + output;
    Elements<R> row;
    for (std::size_t j = 0; j < points; ++j) row.push_back(values[start + j * outputs]);
    const auto span = marker.span();
    row = interpolate(numbers, std::move(row), first_point, span ? span->second + 1 : points);
    for (std::size_t t = 0; t < row.size(); ++t) {
      if (marker.is_kept()) {
        result[start + t * outputs] = row[t];
      } else if (marker.period != 0) {
        result[line] = ring.add(
            result[line], ring.mul(row[t], ring.from(mean_at_primitive_roots(t, marker.period))));
      } else if (marker.wants(output / work.width, t)) {
        result[line] = ring.add(result[line], row[t]);
      }
    }
  });
  return result;
}

/// Multiplies the coefficients of each size by the factor that the evaluations leave out.
template <Ring R>
void restore_common_factor(const R& ring, const Workload& work, Elements<R>& values) {
  for (std::size_t k = 0; k < work.sizes.count(); ++k) {
    const Element<R> common = value_of(ring, work.common_factor.at(work.sizes.first + k));
    for (std::size_t i = k * work.width; i < values.size(); i += work.outputs()) {
      scale(ring, &values[i], &values[i], work.width, common, ring.one(), ring.one());
    }
  }
}

template <Ring R>
Elements<R> coefficients_in_ring(const Workload& work, const WeightPool& pool,
                                 Evaluator<R> evaluator, R ring, const Elements<R>& parameters,
                                 bool shares_products, const Resources& resources,
                                 Progress& progress) {
  constexpr std::size_t first_point = 2;  // Not 1, as Tutte's expansion divides by y - 1.
  const Estimate& estimate = work.estimate;
  const std::size_t threads = resources.threads_for(estimate.evaluating, estimate.thread_bytes);
  std::size_t reach = work.reach;
  std::size_t points = 1;
  for (const Marker& marker : work.markers) {
    reach = std::max(reach, first_point + marker.degree);
    points *= marker.degree + 1;
  }
  // A lone evaluation has the threads to itself, and all processes make it together.
  Team team;
  if (points == 1 && shares_products) {
    team = {resources.threads_for(estimate.evaluating), resources.options->executor};
  }
  std::optional<ResidueTransform> transform;
  if constexpr (Transforming<R>) {
    // Only a route seed sets `eager`, so that tests reach the transforms with short rows.
    const bool eager = Lottery(resources.route_seed, 3).decide(false);
    const std::size_t wanted = std::max(work.cost.points, points_for_row(reach));
    const std::size_t longest = longest_transform(
        wanted, 1, ResidueTransform::bits_for(ring.modulus()), resources.kernel.prime_bits);
    if (longest > 0 && (wanted > 0 || eager)) {
      ring.transform = &transform.emplace(ring, resources.kernel, longest, eager);
    }
  }
  const Arithmetic<R> numbers(ring, reach, resources.stop(), team);
  Elements<R> values(points * work.outputs(), ring.zero());
  parallel_for(points, threads, [&](std::size_t point) {
    WeightValues<R> weights(ring, pool, parameters);
    std::size_t digits = point;  // In mixed radix, with the last marker's digit lowest.
    for (std::size_t m = work.markers.size(); m-- > 0;) {
      const std::size_t radix = work.markers[m].degree + 1;
      weights.set(work.markers[m].symbol, numbers.integers()[first_point + digits % radix]);
      digits /= radix;
    }
    Elements<R> outputs = evaluator(numbers, weights);
    std::move(outputs.begin(), outputs.end(), &values[point * work.outputs()]);
    progress.advance(estimate.evaluating / estimate.points);
  });
  for (std::size_t m = work.markers.size(); m-- > 0;) {
    values = eliminate_marker(work.markers[m], work, values, numbers, first_point, threads);
  }
  restore_common_factor(ring, work, values);
  return values;
}

template <Native T>
std::vector<Polynomial<T>> solve_in_ring(const CountPlan& count_plan, const T& one,
                                         const std::vector<T>& parameters,
                                         const Resources& resources) {
  Progress progress(*resources.options, count_plan.estimate.evaluating);
  const bool shares_products = count_plan.ring && count_plan.ring->shares_products;
  return combine<T>(count_plan, one, [&](const Plan& plan) {
    Workload work = plan.workload();
    if (is_paper_route(plan.route)) ++work.reach;  // The paper's engine divides by n + 1.
    if constexpr (std::same_as<T, Modular>) {
      std::vector<Modular> result;
      for (const Residue& c : coefficients_in_ring<ModularRing>(
               work, *count_plan.pool, evaluator_of<ModularRing>(plan), ModularRing(one.modulus()),
               {}, shares_products, resources, progress)) {
        result.emplace_back(Rational(c.value()), one.modulus());
      }
      return result;
    } else {
      return coefficients_in_ring<RingOf<T>>(work, *count_plan.pool, evaluator_of<RingOf<T>>(plan),
                                             RingOf<T>(one), parameters, shares_products, resources,
                                             progress);
    }
  });
}

}  // namespace liftcount::detail

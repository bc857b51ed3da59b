// Computes the polynomials of a graph modulo a number.
//
// An undirected polynomial is built from sums and products of whole polynomials, so it can be
// reduced at every step, which keeps the coefficients short. The directed chromatic polynomials
// have fractional coefficients; they are computed exactly and then reduced.
//
// Cost: at most about that of the exact answer. A frontier-based search can be replayed modulo this
// one number in place of many primes, if the number has no small factor.
#pragma once

#include <concepts>
#include <vector>

#include <liftcount/driver/solver.hpp>
#include <liftcount/graph/directed_chromatic.ipp>
#include <liftcount/number/modular/modular_ring.hpp>

namespace liftcount {
namespace detail {

/// Replays a search's circuit modulo `modulus`. This is a template so that only its callers compile
/// it.
template <std::same_as<ModularRing> R>
std::vector<Rational> replay_in_residues(const Workload& work, const WeightPool& pool,
                                         const Circuit& circuit, const Integer& modulus,
                                         const Resources& resources) {
  Progress progress(*resources.options, work.estimate.evaluating);
  std::vector<Rational> coefficients;
  for (const Element<R>& residue :
       coefficients_in_ring<R>(work, pool, circuit_evaluator<R>(circuit), R(modulus), {},
                               /*shares_products=*/true, resources, progress)) {
    coefficients.emplace_back(residue.value());
  }
  return coefficients;
}

}  // namespace detail

template <std::same_as<Modular> T>
Polynomial<T> graph_polynomial(GraphPolynomial kind, const Graph& graph, const T& one,
                               const Point& at, const Options& options) {
  if (kind == GraphPolynomial::strict_chromatic)
    return detail::lowered(strict_chromatic(graph, at, options), one);
  if (kind == GraphPolynomial::nonstrict_chromatic)
    return detail::lowered(nonstrict_chromatic(graph, at, options), one);
  const detail::InResidues residues{detail::ring_cost(one).value_or(detail::RingCost()),
                                    detail::replay_in_residues<detail::ModularRing>};
  return detail::lowered(
      detail::undirected_polynomial(kind, graph, at, options, one.modulus(), &residues), one);
}

}  // namespace liftcount

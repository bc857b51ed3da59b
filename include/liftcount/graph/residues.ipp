// The polynomials of a graph modulo a number.
#pragma once

#include <concepts>

#include <liftcount/driver/solver.hpp>
#include <liftcount/graph/directed_chromatic.ipp>

namespace liftcount {

template <std::same_as<Modular> T>
Polynomial<T> graph_polynomial(GraphPolynomial kind, const Graph& graph, const T& one,
                               const Point& at, const Options& options) {
  if (kind == GraphPolynomial::strict_chromatic)
    return detail::lowered(strict_chromatic(graph, at, options), one);
  if (kind == GraphPolynomial::nonstrict_chromatic)
    return detail::lowered(nonstrict_chromatic(graph, at, options), one);
  const detail::InResidues residues{
      detail::ring_cost(one).value_or(detail::RingCost()),
      [](const detail::CountPlan& whole, const Integer& modulus,
         const detail::Resources& resources) {
        return detail::map_coefficients<Rational>(
            detail::solve_in_ring(whole, T(1, modulus), {}, resources)[0],
            [](const T& c) { return Rational(c.value()); });
      }};
  return detail::lowered(
      detail::undirected_polynomial(kind, graph, at, options, one.modulus(), &residues), one);
}

}  // namespace liftcount

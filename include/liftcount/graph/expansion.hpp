// Defines one sum Z over the subsets of a connected graph's edges, which gives the Tutte polynomial
// and its relatives, and bounds the size of Z.
//
// Take the edges in any order, and call the components of the edges chosen so far "parts". An edge
// between two parts weighs `out` if it is left out, and `joins` if it is chosen. An edge whose ends
// are in one part changes no part, so its two choices together weigh `within`. At the end, every
// part but one weighs `part`. With n vertices, and k(A) parts for the subset A of the edges E,
//
//     Z = sum over A of out^|E - A| joins^r (within - out)^(|A| - r) part^(k(A) - 1),
//
// where r = n - k(A) is the rank of A.
//
// The weights out = joins = 1, within = y and part = x - 1 give Tutte's subset expansion of
// T(x, y). All weights are whole polynomials in the answer's variables, so nothing is divided or
// substituted.
//
// Cost: each bound takes a few powers and products of magnitudes. bicomponent_product.hpp computes
// Z itself.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include <liftcount/graph/bicomponents.hpp>
#include <liftcount/number/poly/kronecker.hpp>
#include <liftcount/number/real/magnitude.hpp>

namespace liftcount::detail {

struct EdgeWeights {
  WholePolynomial out;
  WholePolynomial joins;
  WholePolynomial within;  // This is also the weight of a loop.
};

/// An upper bound on a polynomial's size.
struct Extent {
  /// For each variable, its highest power less its lowest.
  std::array<double, 2> spans = {};
  double bits = 0;  // The length of each coefficient.

  [[nodiscard]] double terms() const { return (spans[0] + 1) * (spans[1] + 1); }
  [[nodiscard]] double bytes() const { return terms() * (200 + bits / 8); }
  /// The time of a multiplication whose result has this extent.
  [[nodiscard]] double seconds() const { return 1e-6 + terms() * (5e-7 + 4e-9 * bits); }

  /// The extent of the product of two polynomials.
  friend Extent operator+(const Extent& a, const Extent& b) {
    return {{a.spans[0] + b.spans[0], a.spans[1] + b.spans[1]}, a.bits + b.bits};
  }
  [[nodiscard]] Extent power(double k) const { return {{k * spans[0], k * spans[1]}, k * bits}; }
};

struct Expansion {
  EdgeWeights edge;
  WholePolynomial part;
  /// The answer's variables. If it has only one, the second is an arbitrary other variable.
  std::array<Variable, 2> variables{variables::x, variables::y};

  /// What an edge weighs if it is a bridge.
  [[nodiscard]] WholePolynomial bridge() const { return edge.joins + edge.out * part; }

  // By deletion and contraction, the sum is also one over the spanning trees, of a product with
  // `joins` or `bridge` for each edge of the tree, and `out` or `within` for each other edge.

  [[nodiscard]] std::size_t degree(Variable variable, const Bicomponent& bicomponent) const {
    const auto higher_degree = [&](const WholePolynomial& a, const WholePolynomial& b) {
      return static_cast<std::size_t>(std::max(a.degree(variable), b.degree(variable)));
    };
    return bicomponent.rank() * higher_degree(edge.joins, bridge()) +
           bicomponent.nullity() * higher_degree(edge.out, edge.within);
  }

  /// An upper bound on the sum of the absolute values of Z's coefficients.
  [[nodiscard]] Magnitude bound(const Bicomponent& bicomponent) const {
    const std::size_t rank = bicomponent.rank();
    // A tree is a choice of the edges outside it, or of each vertex's edge towards a root. The
    // product of the degrees is at most their mean to the power of their number.
    const Magnitude trees =
        std::min(power(Magnitude(bicomponent.edges), bicomponent.nullity()),
                 power(Magnitude::above(ratio(Integer(2) * bicomponent.edges, rank)), rank));
    const Magnitude by_trees =
        trees * power(std::max(norm(edge.joins), norm(bridge())), rank) *
        power(std::max(norm(edge.out), norm(edge.within)), bicomponent.nullity());
    const Magnitude by_subsets =
        power(std::max(norm(edge.out) + norm(edge.joins), norm(edge.within)), bicomponent.edges) *
        power(std::max(Magnitude(1), norm(part)), rank);
    return std::min(by_trees, by_subsets);
  }

  /// An extent whose `power(k)` bounds a^k. A single term adds nothing to the spans.
  [[nodiscard]] Extent extent(const WholePolynomial& a) const {
    if (a.terms().empty()) return {};
    const double unit = a.terms().size() > 1 ? 1 : 0;
    const Magnitude size = norm(a);
    return {{unit * static_cast<double>(a.degree(variables[0])),
             unit * static_cast<double>(a.degree(variables[1]))},
            std::log2(static_cast<double>(size.mantissa())) + static_cast<double>(size.exponent())};
  }

  [[nodiscard]] Extent extent(const Bicomponent& bicomponent) const {
    if (bicomponent.edges == 1) return extent(bridge());
    return {{static_cast<double>(degree(variables[0], bicomponent)),
             static_cast<double>(degree(variables[1], bicomponent))},
            static_cast<double>(std::max<std::int64_t>(bound(bicomponent).bits(), 1))};
  }

 private:
  /// The sum of the absolute values of the coefficients.
  static Magnitude norm(const WholePolynomial& a) {
    Magnitude sum;
    for (const auto& term : a.terms()) sum = sum + Magnitude::of(top(term.coefficient));
    return sum;
  }
};

}  // namespace liftcount::detail

// The Tutte polynomial and its relatives as one sum over the subsets of a connected graph's edges.
//
// Take the edges in any order. Each is left out, or joins two parts, or finds its ends in one part
// already; then it may be left out or not. At the end each part but one has a further weight. All
// weights are whole polynomials in the answer's own variables, so nothing is divided or
// substituted.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include <liftcount/graph/pieces.hpp>
#include <liftcount/number/poly/kronecker.hpp>
#include <liftcount/number/real/magnitude.hpp>

namespace liftcount::detail {

struct EdgeWeights {
  WholePolynomial out;
  WholePolynomial joins;
  WholePolynomial within;  // Of both ways together, and so that of a loop.
};

/// An upper bound on a polynomial's size.
struct Extent {
  /// For each variable, its highest power less its lowest.
  std::array<double, 2> spans = {};
  double bits = 0;  // Of each coefficient.

  [[nodiscard]] double terms() const { return (spans[0] + 1) * (spans[1] + 1); }
  [[nodiscard]] double bytes() const { return terms() * (200 + bits / 8); }
  /// Of a product with this result.
  [[nodiscard]] double seconds() const { return 1e-6 + terms() * (5e-7 + 4e-9 * bits); }

  /// Of the product.
  friend Extent operator+(const Extent& a, const Extent& b) {
    return {{a.spans[0] + b.spans[0], a.spans[1] + b.spans[1]}, a.bits + b.bits};
  }
  [[nodiscard]] Extent power(double k) const { return {{k * spans[0], k * spans[1]}, k * bits}; }
};

struct Expansion {
  EdgeWeights edge;
  WholePolynomial part;
  /// The answer's variables. A polynomial in one has any other as its second.
  std::array<Variable, 2> variables{variables::x, variables::y};

  /// What an edge weighs if it is a bridge.
  [[nodiscard]] WholePolynomial bridge() const { return edge.joins + edge.out * part; }

  // By deletion and contraction, the sum is also one over the spanning trees, of a product with
  // `joins` or `bridge` for each edge of the tree, and `out` or `within` for each other edge.

  [[nodiscard]] std::size_t degree(Variable variable, const Piece& piece) const {
    const auto most = [&](const WholePolynomial& a, const WholePolynomial& b) {
      return static_cast<std::size_t>(std::max(a.degree(variable), b.degree(variable)));
    };
    return piece.rank() * most(edge.joins, bridge()) +
           piece.nullity() * most(edge.out, edge.within);
  }

  /// At least the sum of the absolute coefficients.
  [[nodiscard]] Magnitude bound(const Piece& piece) const {
    const std::size_t rank = piece.rank();
    // A tree is a choice of the edges outside it, or of each vertex's edge towards a root. The
    // product of the degrees is at most their mean to the power of their number.
    const Magnitude trees =
        std::min(power(Magnitude(piece.edges), piece.nullity()),
                 power(Magnitude::above(ratio(Integer(2) * piece.edges, rank)), rank));
    const Magnitude by_trees = trees * power(std::max(norm(edge.joins), norm(bridge())), rank) *
                               power(std::max(norm(edge.out), norm(edge.within)), piece.nullity());
    const Magnitude by_subsets =
        power(std::max(norm(edge.out) + norm(edge.joins), norm(edge.within)), piece.edges) *
        power(std::max(Magnitude(1), norm(part)), rank);
    return std::min(by_trees, by_subsets);
  }

  /// Of a power of this polynomial, for each unit of the exponent.
  [[nodiscard]] Extent extent(const WholePolynomial& a) const {
    if (a.terms().empty()) return {};
    const double unit = a.terms().size() > 1 ? 1 : 0;
    const Magnitude size = norm(a);
    return {{unit * static_cast<double>(a.degree(variables[0])),
             unit * static_cast<double>(a.degree(variables[1]))},
            std::log2(static_cast<double>(size.mantissa())) + static_cast<double>(size.exponent())};
  }

  [[nodiscard]] Extent extent(const Piece& piece) const {
    if (piece.edges == 1) return extent(bridge());
    return {{static_cast<double>(degree(variables[0], piece)),
             static_cast<double>(degree(variables[1], piece))},
            static_cast<double>(std::max<std::int64_t>(bound(piece).bits(), 1))};
  }

 private:
  static Magnitude norm(const WholePolynomial& a) {
    Magnitude sum;
    for (const auto& term : a.terms()) sum = sum + Magnitude::of(top(term.coefficient));
    return sum;
  }
};

}  // namespace liftcount::detail

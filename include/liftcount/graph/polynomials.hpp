// Declares the Tutte polynomial and its relatives, of a graph or of the models of a sentence. The
// argument `at` gives values to some variables. tutte.ipp, directed_chromatic.ipp and residues.ipp
// hold the definitions, and describe the algorithms and their costs.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>

#include <liftcount/graph/graph.hpp>
#include <liftcount/number/modular/modular.hpp>
#include <liftcount/solve/polynomials.hpp>

namespace liftcount {

enum class GraphPolynomial : std::uint8_t {
  tutte,
  chromatic,
  flow,
  reliability,
  strict_chromatic,
  nonstrict_chromatic
};

/// One of the polynomials below, modulo the modulus of `one`. For a long graph of small width, that
/// is far faster than reducing the exact answer. The two directed chromatic polynomials gain
/// nothing, as they are computed exactly and then reduced.
template <std::same_as<Modular> T>
Polynomial<T> graph_polynomial(GraphPolynomial kind, const Graph& graph, const T& one,
                               const Point& at = {}, const Options& options = {});

/// The Tutte polynomial T(x, y).
Polynomial<Rational> tutte(const Graph& graph, const Point& at = {}, const Options& options = {});

/// The weighted mean over the models of the Tutte polynomial of e. All models must be simple graphs
/// and have the same number of components, or Unsupported is thrown. If they are isomorphic, this
/// is their polynomial.
Polynomial<Rational> tutte(const Sentence<Rational>& sentence, std::size_t n, const Predicate& e,
                           const Point& at = {}, const Options& options = {});

/// The number of proper colourings in x colours: (-1)^rank x^components T(1 - x, 0).
Polynomial<Rational> chromatic(const Graph& graph, const Point& at = {},
                               const Options& options = {});

/// The number of nowhere-zero flows in a group of order x: (-1)^nullity T(0, 1 - x).
Polynomial<Rational> flow(const Graph& graph, const Point& at = {}, const Options& options = {});

/// The chance that the graph is connected when each edge works with chance p. For a connected graph
/// on n vertices that is p^(n-1) (1 - p)^nullity T(1, 1 / (1 - p)), and for any other graph it is
/// 0.
Polynomial<Rational> reliability(const Graph& graph, const Point& at = {},
                                 const Options& options = {});

/// The number of colourings in 1..x whose colours rise along every arc.
Polynomial<Rational> strict_chromatic(const Graph& graph, const Point& at = {},
                                      const Options& options = {});

/// The number of colourings in 1..x whose colours never fall along an arc.
Polynomial<Rational> nonstrict_chromatic(const Graph& graph, const Point& at = {},
                                         const Options& options = {});

/// The weighted means, over the models, of the directed chromatic polynomials of e.
Polynomial<Rational> strict_chromatic(const Sentence<Rational>& sentence, std::size_t n,
                                      const Predicate& e, const Point& at = {},
                                      const Options& options = {});

Polynomial<Rational> nonstrict_chromatic(const Sentence<Rational>& sentence, std::size_t n,
                                         const Predicate& e, const Point& at = {},
                                         const Options& options = {});

}  // namespace liftcount

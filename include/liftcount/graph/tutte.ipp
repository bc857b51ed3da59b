// Computes the Tutte polynomial, and the chromatic, flow and reliability polynomials that it
// specialises to. With n vertices, the edges E, and k(A) components for a subset A of E,
//
//     T(x, y) = sum over A of (x - 1)^(k(A) - k(E)) (y - 1)^(|A| - n + k(A)).
//
// For a graph, each of the four is a sum Z over A like this one, with its own weights
// (expansion.hpp). An edge between two components of the earlier edges of A weighs `joins` if it is
// in A, and `out` if it is not. An edge inside one such component weighs `within` for both choices
// together. Each of the k(A) - k(E) further components weighs `part`. The weights are scaled to
// whole polynomials, bicomponent_product.hpp computes the sum, and the scale is divided out.
//
// For a sentence, the same sum over A is taken over the subgraphs of all models at once, which is
// their extended WCP in other variables. Dividing by the models' total weight gives the mean of T.
//
// Cost: for a graph, exponential in the width or in the number of twin classes of its bicomponents.
// For a sentence, polynomial in n.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/driver/answers.hpp>
#include <liftcount/graph/bicomponent_product.hpp>
#include <liftcount/graph/polynomials.hpp>
#include <liftcount/number/modular/modular_ring.hpp>
#include <liftcount/paper/side_conditions.hpp>
#include <liftcount/solve/wfomc.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount {
namespace detail {

/// The variable, or its value if the point gives one.
inline Polynomial<Rational> free_or_at(const Point& at, Variable variable) {
  const std::optional<Rational> value = value_at(at, variable);
  return value ? Polynomial<Rational>(*value) : Polynomial<Rational>(variable);
}

/// The weights {{out, joins, within}, part} that give this polynomial. They may still be fractions.
/// The sum lacks a factor p^rank for the reliability, and x^components for the chromatic
/// polynomial.
inline Expansion expansion_of(GraphPolynomial kind, const Point& at) {
  using variables::p;
  using variables::x;
  using variables::y;
  if (kind == GraphPolynomial::tutte) {
    check_point(at, {x, y});
    return {{1, 1, free_or_at(at, y)}, free_or_at(at, x) - 1};
  }
  if (kind == GraphPolynomial::reliability) {
    check_point(at, {p});
    return {{1 - free_or_at(at, p), 1, 1}, 0, {p, y}};
  }
  check_point(at, {x});
  if (kind == GraphPolynomial::flow) return {{-1, 1, free_or_at(at, x) - 1}, 1};
  return {{1, -1, 0}, free_or_at(at, x)};
}

/// Unless the modulus is 0, the answer is right only modulo `modulus`, and `residues` is needed.
inline Polynomial<Rational> undirected_polynomial(GraphPolynomial kind, const Graph& graph,
                                                  const Point& at, const Options& options,
                                                  Integer modulus = 0,
                                                  const InResidues* residues = nullptr) {
  Expansion expansion = expansion_of(kind, at);
  const std::vector<Bicomponent> bicomponents = BicomponentFinder(graph).bicomponents();
  const std::size_t loops = loops_of(graph);
  std::size_t rank = 0;
  Integer edges = loops;
  for (const Bicomponent& bicomponent : bicomponents) {
    rank += bicomponent.copies * bicomponent.rank();
    edges += Integer(bicomponent.copies) * bicomponent.edges;
  }
  const std::size_t components = graph.vertices() - rank;
  Polynomial<Rational> base = 1;
  if (kind == GraphPolynomial::chromatic) {
    if (loops > 0) return 0;
    base = free_or_at(at, variables::x);
  } else if (kind == GraphPolynomial::reliability) {
    if (components != 1) return 0;
    base = free_or_at(at, variables::p);
    if (base == 1) return 1;
  }
  // Clear the denominators. In each term, the edges that join two parts and the weighted parts
  // number `rank` together. So scaling both `joins` and `part` by d scales the sum by d^rank.
  EdgeWeights& edge = expansion.edge;
  const Rational part_scale(bottom(expansion.part.constant()));
  const Rational edge_scale(lcm(bottom(edge.out.constant()), bottom(edge.within.constant())));
  const Rational base_scale(bottom(base.constant()));
  edge = {edge.out * edge_scale, edge.joins * (edge_scale * part_scale), edge.within * edge_scale};
  expansion.part = expansion.part * part_scale;
  // If a denominator has no inverse, compute exactly: it may cancel in the answer.
  if (gcd(top(part_scale * edge_scale * base_scale), modulus) != 1) modulus = 0;
  const Resources resources(options);
  const WholeProducts times{modulus, options.stop};
  Polynomial<Rational> sum = BicomponentProduct(expansion, times, modulus == 0 ? nullptr : residues,
                                                resources)(bicomponents, loops);
  const std::size_t exponent = kind == GraphPolynomial::chromatic ? components : rank;
  if (base != 1) sum = times(sum, times.power(base * base_scale, exponent));
  const PowerProduct divisors{
      {1 / part_scale, rank}, {1 / edge_scale, saturated(edges)}, {1 / base_scale, exponent}};
  if (part_scale * edge_scale * base_scale == 1) return sum;
  if (modulus != 0) return sum * Rational(value_of(ModularRing(modulus), divisors).value());
  const Scaler scaler(divisors);
  return map_coefficients<Rational>(sum, [&](const Rational& c) { return scaler(top(c)); });
}

/// The number of components that all models of non-zero weight share.
inline std::size_t shared_components(const Sentence<Rational>& sentence, std::size_t n,
                                     const Predicate& e, const Options& options) {
  Sentence<Rational> absolute = sentence;
  for (const auto& [name, pair] : sentence.weights()) {
    absolute.weigh({name}, abs(pair.first), abs(pair.second));
  }
  const Polynomial<Rational> simple =
      wcp(absolute && undirected(e), n, e, {}, options).shift(variables::u, -1);
  if (simple.at(variables::u, 1).constant() != wfomc(absolute, n, options)) {
    throw Unsupported(
        fmt::format("the Tutte polynomial needs simple graphs, but in some models {0} "
                    "has a loop or is not symmetric; add Undirected[{0}]",
                    e.name));
  }
  if (simple.terms().size() != 1) {
    throw Unsupported(
        fmt::format("the models of {} differ in their number of components, so they "
                    "have no mean Tutte polynomial; fix the blocks' sizes",
                    e.name));
  }
  return static_cast<std::size_t>(simple.degree(variables::u));
}

}  // namespace detail

LIFTCOUNT_INLINE Polynomial<Rational> tutte(const Graph& graph, const Point& at,
                                            const Options& options) {
  return detail::undirected_polynomial(GraphPolynomial::tutte, graph, at, options);
}

LIFTCOUNT_INLINE Polynomial<Rational> tutte(const Sentence<Rational>& sentence, std::size_t n,
                                            const Predicate& e, const Point& at,
                                            const Options& options) {
  detail::check_point(at, {variables::x, variables::y});
  const Rational models = wfomc(sentence, n, options);
  if (models == 0) return detail::mean_of(Polynomial<Rational>(), models);  // This throws.
  const std::size_t components = detail::shared_components(sentence, n, e, options);
  const Sentence<Rational> simple = sentence && undirected(e);
  if (options.engine == Engine::paper) {
    const Predicate part{"@part", 2};
    const Polynomial<Rational> f = ewcp(simple && paper::subgraph(e, part), n, part, {}, options);
    return detail::substituted(paper::tutte(f, n, components), at);
  }
  detail::ExtraWeight expansion = detail::tutte_expansion(components, at);
  expansion.relation = e.name;
  return detail::mean_of(
      detail::without_components(detail::solve(simple, n, expansion, options), at, components),
      models);
}

LIFTCOUNT_INLINE Polynomial<Rational> chromatic(const Graph& graph, const Point& at,
                                                const Options& options) {
  return detail::undirected_polynomial(GraphPolynomial::chromatic, graph, at, options);
}

LIFTCOUNT_INLINE Polynomial<Rational> flow(const Graph& graph, const Point& at,
                                           const Options& options) {
  return detail::undirected_polynomial(GraphPolynomial::flow, graph, at, options);
}

LIFTCOUNT_INLINE Polynomial<Rational> reliability(const Graph& graph, const Point& at,
                                                  const Options& options) {
  return detail::undirected_polynomial(GraphPolynomial::reliability, graph, at, options);
}

}  // namespace liftcount

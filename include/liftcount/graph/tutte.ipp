// The Tutte polynomial and the polynomials that it specialises to.
//
// T(x, y) is the sum over subsets of the edges of (x - 1)^(components - fewest) (y - 1)^nullity:
// the extended WCP of the subgraphs.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/driver/answers.hpp>
#include <liftcount/graph/by_pieces.hpp>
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

/// Each is a sum over the subsets of the edges, but its weights may be fractions.
inline Expansion expansion_of(GraphPolynomial kind, const Point& at) {
  using variables::p;
  using variables::x;
  using variables::y;
  if (kind == GraphPolynomial::tutte) {
    check_point(at, {x, y});
    return {{1, 1, free_or_at(at, y)}, free_or_at(at, x) - 1};
  }
  if (kind == GraphPolynomial::reliability) {  // Without the chance that a spanning tree works.
    check_point(at, {p});
    return {{1 - free_or_at(at, p), 1, 1}, 0, {p, y}};
  }
  check_point(at, {x});
  if (kind == GraphPolynomial::flow) return {{-1, 1, free_or_at(at, x) - 1}, 1};
  return {{1, -1, 0}, free_or_at(at, x)};  // Without the colour of one part in each component.
}

/// Unless the modulus is 0, the answer is right only modulo that, and then `residues` is needed.
inline Polynomial<Rational> undirected_polynomial(GraphPolynomial kind, const Graph& graph,
                                                  const Point& at, const Options& options,
                                                  Integer modulus = 0,
                                                  const InResidues* residues = nullptr) {
  Expansion expansion = expansion_of(kind, at);
  const std::vector<Piece> pieces = PieceFinder(graph).pieces();
  const std::size_t loops = loops_of(graph);
  std::size_t rank = 0;
  Integer edges = loops;
  for (const Piece& piece : pieces) {
    rank += piece.copies * piece.rank();
    edges += Integer(piece.copies) * piece.edges;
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
  // Whole weights: the denominator of a part goes to the edges that join two, as `rank` is the
  // number of those edges plus that of the weighed parts.
  EdgeWeights& edge = expansion.edge;
  const Rational of_parts(bottom(expansion.part.constant()));
  const Rational of_edges(lcm(bottom(edge.out.constant()), bottom(edge.within.constant())));
  const Rational of_base(bottom(base.constant()));
  edge = {edge.out * of_edges, edge.joins * (of_edges * of_parts), edge.within * of_edges};
  expansion.part = expansion.part * of_parts;
  // The exact answer may have a residue even so.
  if (gcd(top(of_parts * of_edges * of_base), modulus) != 1) modulus = 0;
  const Resources resources(options);
  const WholeProducts times{modulus, options.stop};
  Polynomial<Rational> sum =
      PieceProduct(expansion, times, modulus == 0 ? nullptr : residues, resources)(pieces, loops);
  const std::size_t exponent = kind == GraphPolynomial::chromatic ? components : rank;
  if (base != 1) sum = times(sum, times.power(base * of_base, exponent));
  const PowerProduct divisors{
      {1 / of_parts, rank}, {1 / of_edges, saturated(edges)}, {1 / of_base, exponent}};
  if (of_parts * of_edges * of_base == 1) return sum;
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
  if (models == 0) return detail::mean_of(Polynomial<Rational>(), models);  // Which refuses.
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

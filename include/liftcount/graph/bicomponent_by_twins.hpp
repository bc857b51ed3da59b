// Computes the sum Z for one bicomponent from its Tutte polynomial T. by_twins.hpp counts T over
// the classes of twins, as a sum over the subgraphs by their numbers of components and edges.
//
// Z is a weighted sum over the subsets of the edges, which generalises the Tutte polynomial
// (expansion.hpp). Each edge in turn is chosen or left out, and the components of the chosen edges
// are called *parts*. An edge between two parts weighs `out` if it is left out, and `joins` if it
// is chosen. An edge inside a part weighs `within` for both choices together. At the end, every
// part but one weighs `part`.
//
// Z obeys a deletion-contraction recurrence, so by the recipe theorem (Oxley and Welsh, 1979)
//
//     Z = joins^rank out^nullity T(bridge / joins, within / out),
//
// where `bridge` is joins + out part. If an argument of T is a number, it is substituted before
// counting.
//
// Cost: with twin classes of sizes n_i, about the product of the n_i^2 for each value of y, times
// the square root of the number of vertices if x is free.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/graph/by_twins.hpp>
#include <liftcount/graph/expansion.hpp>
#include <liftcount/paper/reductions.hpp>
#include <liftcount/solve/polynomials.hpp>

namespace liftcount::detail {

/// Gives each variable of the point its value.
inline Polynomial<Rational> substituted(Polynomial<Rational> polynomial, const Point& at) {
  for (const auto& [variable, value] : at) polynomial = polynomial.at(variable, value);
  return polynomial;
}

/// The extra weight for Tutte's subset expansion at a point. Each graph must have `fewest`
/// components, which is then the least number that its spanning subgraphs have.
inline ExtraWeight tutte_expansion(std::size_t fewest, const Point& at) {
  ExtraWeight extra = by_components({}, variables::x, -1, at);
  extra.fewest_components = fewest;
  extra.kept_variable = variables::y;
  extra.over_subgraphs = true;
  extra.y = value_at(at, variables::y);
  return extra;
}

/// Where x is a number other than 1, the expansion leaves a factor x - 1 for each component.
/// This divides those factors out.
inline Polynomial<Rational> without_components(Polynomial<Rational> sum, const Point& at,
                                               std::size_t components) {
  const Rational weight = value_at(at, variables::x).value_or(2) - 1;
  return weight == 0 || weight == 1 ? std::move(sum)
                                    : sum * (1 / rational_power(weight, components));
}

/// Replaces the variable by `line`, a polynomial of degree 1.
inline Polynomial<Rational> with_line_for(Polynomial<Rational> polynomial, Variable variable,
                                          const Polynomial<Rational>& line) {
  if (line == variable) return polynomial;
  return polynomial.shift(variable, line.constant()).at(variable, line - line.constant());
}

inline bool is_constant(const Polynomial<Rational>& a) { return a == a.constant(); }

/// Turns Tutte's polynomial `t` of a bicomponent into Z, by the formula above. `tutte_x` is
/// bridge / joins, and `at` holds those arguments of `t` that are numbers and are already put in.
inline Polynomial<Rational> expansion_from_tutte(Polynomial<Rational> t, const EdgeWeights& edge,
                                                 const Polynomial<Rational>& tutte_x,
                                                 const Point& at, std::size_t rank,
                                                 std::size_t nullity) {
  using variables::x;
  using variables::y;
  Rational factor = rational_power(edge.joins.constant(), rank);
  if (!at.contains(x)) t = with_line_for(std::move(t), x, tutte_x);
  if (is_constant(edge.out)) {
    factor *= rational_power(edge.out.constant(), nullity);
    if (!at.contains(y)) t = with_line_for(std::move(t), y, edge.within / edge.out);
  } else {  // Then `within` is 1, so out^nullity (within / out)^k is out^(nullity - k).
    std::vector<Polynomial<Rational>::Term> terms = t.terms();
    for (auto& term : terms)
      term.monomial = Monomial(y, saturated(nullity) - term.monomial.exponent(y));
    t = with_line_for(Polynomial<Rational>::sum_of(std::move(terms)), y, edge.out);
  }
  return factor == 1 ? t : t * factor;
}

/// The way to a bicomponent's Z through its twin classes.
inline GraphChoice bicomponent_by_twins(const Bicomponent& bicomponent, const Expansion& expansion,
                                        const Resources& resources) {
  using variables::x;
  using variables::y;
  const EdgeWeights& edge = expansion.edge;
  const Polynomial<Rational> tutte_x = expansion.bridge() / edge.joins;
  Point at;
  if (is_constant(tutte_x)) at[x] = tutte_x.constant();
  if (is_constant(edge.out) && is_constant(edge.within))
    at[y] = edge.within.constant() / edge.out.constant();
  const TwinComponent component = std::move(TwinFinder(bicomponent.graph, false).components()[0]);
  const bool on_paper = resources.options->engine == Engine::paper;
  // The paper's reduction starts from the extended WCP of the subgraphs.
  const auto any_subset_of_edges = [](std::int64_t edges, std::int64_t /*the same*/) {
    Weight subsets = 1;
    for (; edges > 0; --edges) subsets = subsets * (1 + Weight(Monomial(symbol::kept, 2), 1));
    return 1 + (subsets - 1) * symbol::forth * symbol::back;
  };
  ExtraWeight extended = by_components({}, variables::u, 1, {});
  extended.marked = "the edges taken";
  GraphChoice way = on_paper ? by_twins(component, extended, resources, any_subset_of_edges)
                             : by_twins(component, tutte_expansion(1, at), resources);
  if (!way.result || !way.result->run) return way;
  GraphSolver& solver = *way.result;
  solver.run = [=, sum = std::move(solver.run), rank = bicomponent.rank(),
                nullity = bicomponent.nullity()](const Resources& given) {
    Polynomial<Rational> t = on_paper ? substituted(paper::tutte(sum(given), rank + 1), at)
                                      : without_components(sum(given), at, 1);
    return expansion_from_tutte(std::move(t), edge, tutte_x, at, rank, nullity);
  };
  return way;
}

}  // namespace liftcount::detail

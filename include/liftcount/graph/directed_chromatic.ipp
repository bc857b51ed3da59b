// Computes the directed chromatic polynomials. They count the colourings in 1..x whose colours rise
// along every arc (strict), or never fall (non-strict). They are the SCPs at u = 0 and v = x - 1.
//
// No arc connects two weak components, so a graph's polynomial is the product of its components'
// polynomials, with a factor x for each isolated vertex. Each component takes the cheapest of twin
// classes, variable elimination and, for a small given x, a frontier-based search. For a sentence,
// the answer is the weighted sum over the models divided by their total weight.
//
// Cost: for a graph, exponential in the width or in the number of twin classes of each component.
// For a fixed sentence, polynomial in n.
#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/graph/by_variable_elimination.hpp>
#include <liftcount/graph/tutte.ipp>

namespace liftcount {
namespace detail {

inline ExtraWeight colourings(Colouring colouring, const Point& at) {
  check_point(at, {variables::x});
  return {.colouring = colouring, .colours = value_at(at, variables::x)};
}

/// The cheapest way to count the colourings of one weak component.
inline ChosenWay way_to_colour(const TwinComponent& component, const ExtraWeight& extra,
                               const Resources& resources, Lottery& lottery) {
  constexpr double seconds_per_vertex = 1e-6;  // Elimination takes at least this long.
  GraphChoice twins = by_twins(component, extra, resources);
  const Graph graph = graph_of(component);
  std::vector<GraphChoice> ways;
  if (resources.options->engine != Engine::paper) {
    if (const std::optional<std::size_t> colours = few_colours(extra.colours.value_or(0))) {
      const ColourRule rule =
          extra.colouring == Colouring::strict ? ColourRule::rise : ColourRule::never_fall;
      ways.push_back(by_few_colours(graph, rule, *colours, 1, resources));
    }
    ways.push_back(postponed_way(seconds_per_vertex * static_cast<double>(graph.vertices()),
                                 resources, [&, rival = twins.estimate.seconds] {
                                   return by_variable_elimination(graph, extra, resources, rival);
                                 }));
  }
  ways.push_back(std::move(twins));
  return cheapest_way(std::move(ways), resources, lottery);
}

/// Multiplies the components' polynomials in v = x - 1 and x^isolated into a polynomial in x. The
/// denominators are set aside until the end, as whole polynomials are faster to shift and multiply.
inline Polynomial<Rational> product_of_colourings(std::vector<Polynomial<Rational>> factors,
                                                  std::size_t isolated, const Point& at,
                                                  const Options& options) {
  const Polynomial<Rational> colours = free_or_at(at, variables::x);
  PowerProduct divisors{{ratio(1, bottom(colours.constant())), isolated}};
  for (Polynomial<Rational>& factor : factors) {
    Integer divisor = 1;
    for (const auto& term : factor.terms()) divisor = lcm(divisor, bottom(term.coefficient));
    factor = paper::directed_chromatic(factor * Rational(divisor), 1);
    divisors.emplace_back(ratio(1, divisor), 1);
  }
  const WholeProducts times{0, options.stop};
  factors.push_back(times.power(colours * (1 / divisors[0].first), isolated));
  const Scaler scaler(divisors);
  return map_coefficients<Rational>(times.of_all(std::move(factors)),
                                    [&](const Rational& c) { return scaler(top(c)); });
}

inline Polynomial<Rational> directed_chromatic(Colouring colouring, const Graph& graph,
                                               const Point& at, const Options& options) {
  const ExtraWeight extra = colourings(colouring, at);
  if (colouring == Colouring::strict && loops_of(graph) > 0) return 0;
  const Resources resources(options);
  Lottery lottery(resources.route_seed, 6);
  const TwinFinder twins(graph, true);
  std::vector<ChosenWay> ways;
  for (const TwinComponent& component : twins.components())
    ways.push_back(way_to_colour(component, extra, resources, lottery));
  std::vector<Polynomial<Rational>> factors = run_ways(ways, {}, resources);
  return product_of_colourings(std::move(factors), twins.isolated_vertices(), at, options);
}

inline Polynomial<Rational> directed_chromatic(Colouring colouring,
                                               const Sentence<Rational>& sentence, std::size_t n,
                                               const Predicate& e, const Point& at,
                                               const Options& options) {
  ExtraWeight extra = colourings(colouring, at);
  extra.relation = e.name;
  const Polynomial<Rational> sum = solve(sentence, n, extra, options);
  return paper::directed_chromatic(sum, wfomc(sentence, n, options));
}

}  // namespace detail

LIFTCOUNT_INLINE Polynomial<Rational> strict_chromatic(const Graph& graph, const Point& at,
                                                       const Options& options) {
  return detail::directed_chromatic(detail::Colouring::strict, graph, at, options);
}

LIFTCOUNT_INLINE Polynomial<Rational> nonstrict_chromatic(const Graph& graph, const Point& at,
                                                          const Options& options) {
  return detail::directed_chromatic(detail::Colouring::non_strict, graph, at, options);
}

LIFTCOUNT_INLINE Polynomial<Rational> strict_chromatic(const Sentence<Rational>& sentence,
                                                       std::size_t n, const Predicate& e,
                                                       const Point& at, const Options& options) {
  return detail::directed_chromatic(detail::Colouring::strict, sentence, n, e, at, options);
}

LIFTCOUNT_INLINE Polynomial<Rational> nonstrict_chromatic(const Sentence<Rational>& sentence,
                                                          std::size_t n, const Predicate& e,
                                                          const Point& at, const Options& options) {
  return detail::directed_chromatic(detail::Colouring::non_strict, sentence, n, e, at, options);
}

}  // namespace liftcount

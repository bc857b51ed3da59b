// The directed chromatic polynomials: the colourings in 1..x whose colours rise along every arc
// (strict), or never fall. They are the SCPs at u = 0 and v = x - 1.
#pragma once

#include <cstddef>

#include <liftcount/graph/tutte.hpp>

namespace liftcount {
namespace detail {

inline Measure colourings(Colouring colouring, const Point& at) {
  check_point(at, {variables::x});
  return {.colouring = colouring, .colours = value_at(at, variables::x)};
}

inline Polynomial<Rational> in_colours(const Polynomial<Rational>& in_v) {
  return in_v.shift(variables::v, -1).at(variables::v, variables::x);
}

inline Polynomial<Rational> directed_chromatic(Colouring colouring, const Graph& graph,
                                               const Point& at, const Options& options) {
  const Measure measure = colourings(colouring, at);
  if (colouring == Colouring::strict && loops_of(graph) > 0) return 0;
  const TwinFinder twins(graph, true);
  return in_colours(product_over(twins.components(), measure, options)) *
         power_at(at, variables::x, twins.isolated_vertices());
}

inline Polynomial<Rational> directed_chromatic(Colouring colouring,
                                               const Sentence<Rational>& sentence, std::size_t n,
                                               const Predicate& e, const Point& at,
                                               const Options& options) {
  Measure measure = colourings(colouring, at);
  measure.relation = e.name;
  const Polynomial<Rational> sum = solve(Posed<Rational>(sentence, measure), n, Resources(options));
  return in_colours(sum) * (1 / total_weight(sentence, n, options));
}

}  // namespace detail

inline Polynomial<Rational> strict_chromatic(const Graph& graph, const Point& at = {},
                                             const Options& options = {}) {
  return detail::directed_chromatic(detail::Colouring::strict, graph, at, options);
}

inline Polynomial<Rational> nonstrict_chromatic(const Graph& graph, const Point& at = {},
                                                const Options& options = {}) {
  return detail::directed_chromatic(detail::Colouring::non_strict, graph, at, options);
}

/// The weighted mean over the models.
inline Polynomial<Rational> strict_chromatic(const Sentence<Rational>& sentence, std::size_t n,
                                             const Predicate& e, const Point& at = {},
                                             const Options& options = {}) {
  return detail::directed_chromatic(detail::Colouring::strict, sentence, n, e, at, options);
}

inline Polynomial<Rational> nonstrict_chromatic(const Sentence<Rational>& sentence, std::size_t n,
                                                const Predicate& e, const Point& at = {},
                                                const Options& options = {}) {
  return detail::directed_chromatic(detail::Colouring::non_strict, sentence, n, e, at, options);
}

}  // namespace liftcount

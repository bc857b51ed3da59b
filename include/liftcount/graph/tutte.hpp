// The Tutte polynomial and its relatives, of a graph or of the models of a sentence.
//
// T(x, y) is the sum over subsets of the edges of (x - 1)^(components - fewest) (y - 1)^nullity:
// the extended WCP of the subgraphs. With twin classes of sizes n_i it costs about prod n_i^2 for
// each value of y, times the square root of n if x is left free.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include <liftcount/graph/by_twins.hpp>
#include <liftcount/solve/polynomials.hpp>
#include <liftcount/solve/wfomc.hpp>

namespace liftcount {
namespace detail {

/// variable^k, or its value there if the point gives one.
inline Polynomial<Rational> power_at(const Point& at, Variable variable, std::size_t k) {
  const std::optional<Rational> value = value_at(at, variable);
  return value ? Polynomial<Rational>(rational_power(*value, k))
               : Polynomial<Rational>(Monomial(variable, saturated(k)), 1);
}

inline Polynomial<Rational> substituted(Polynomial<Rational> polynomial, const Point& at) {
  for (const auto& [variable, value] : at) polynomial = polynomial.at(variable, value);
  return polynomial;
}

/// `sum` must add a measure up over graphs that each have `fewest` components, or multiply it over
/// `parts` such graphs.
inline Polynomial<Rational> tutte_from(
    const std::function<Polynomial<Rational>(const Measure&)>& sum, std::size_t fewest,
    std::size_t parts, const Point& at, const Options& options) {
  if (options.engine == Engine::paper && !at.empty()) {  // Algorithm 1 gives whole polynomials.
    return substituted(tutte_from(sum, fewest, parts, {}, options), at);
  }
  Measure measure = by_components({}, variables::x, -1, at);
  measure.fewest_components = fewest;
  measure.kept_variable = variables::y;
  measure.over_subgraphs = true;
  measure.y = value_at(at, variables::y);
  const Rational weight = measure.component_weight.constant();
  Polynomial<Rational> result = sum(measure);
  return weight == 0 || weight == 1 ? std::move(result)
                                    : result * (1 / rational_power(weight, fewest * parts));
}

struct GraphSize {
  std::size_t components = 0;
  std::size_t edges = 0;  // Loops aside.
  std::size_t loops = 0;
};

inline std::size_t loops_of(const Graph& graph) {
  std::size_t loops = 0;
  for (const Graph::Block& block : graph.blocks()) loops += block.size * block.loops;
  return loops;
}

inline GraphSize size_of(const Graph& graph) {
  const TwinFinder twins(graph, false);
  Integer edges = 0;
  for (const auto& [edge, count] : graph.joins()) {
    const std::size_t from = graph.blocks()[edge.first].size;
    edges += Integer(count) * (edge.first == edge.second ? pairs_among(from)
                                                         : from * graph.blocks()[edge.second].size);
  }
  return {twins.components().size() + twins.isolated_vertices(),
          static_cast<std::size_t>(saturated(edges)), loops_of(graph)};
}

/// Puts 1 - `to` for the variable.
inline Polynomial<Rational> reflected(const Polynomial<Rational>& polynomial, Variable variable,
                                      Variable to = variables::x) {
  return polynomial.shift(variable, 1).at(variable, -Polynomial<Rational>(to));
}

/// The weight of all models, by which a mean is divided.
inline Rational total_weight(const Sentence<Rational>& sentence, std::size_t n,
                             const Options& options) {
  Rational total = wfomc(sentence, n, options);
  if (total == 0) {
    throw InputError(
        "the sentence has no models, or their weights add up to zero, so there is no mean");
  }
  return total;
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

/// In x and y.
inline Polynomial<Rational> tutte(const Graph& graph, const Point& at = {},
                                  const Options& options = {}) {
  detail::check_point(at, {variables::x, variables::y});
  const std::vector<detail::TwinComponent> components =
      detail::TwinFinder(graph, false).components();
  const auto sum = [&](const detail::Measure& measure) {
    return detail::product_over(components, measure, options);
  };
  Polynomial<Rational> result = detail::tutte_from(sum, 1, components.size(), at, options);
  const std::size_t loops = detail::loops_of(graph);
  return loops == 0 ? std::move(result) : result * detail::power_at(at, variables::y, loops);
}

/// The weighted mean over the models of the Tutte polynomial of e. The models must be simple graphs
/// with one number of components; if they are isomorphic, this is their polynomial.
inline Polynomial<Rational> tutte(const Sentence<Rational>& sentence, std::size_t n,
                                  const Predicate& e, const Point& at = {},
                                  const Options& options = {}) {
  detail::check_point(at, {variables::x, variables::y});
  const Rational total = detail::total_weight(sentence, n, options);
  const auto sum = [&](detail::Measure measure) {
    measure.relation = e.name;
    return detail::solve(detail::Posed<Rational>(sentence && undirected(e), std::move(measure)), n,
                         detail::Resources(options));
  };
  return detail::tutte_from(sum, detail::shared_components(sentence, n, e, options), 1, at,
                            options) *
         (1 / total);
}

/// The number of proper colourings in x colours: (-1)^rank x^components T(1 - x, 0).
inline Polynomial<Rational> chromatic(const Graph& graph, const Point& at = {},
                                      const Options& options = {}) {
  using variables::x;
  detail::check_point(at, {x});
  const detail::GraphSize size = detail::size_of(graph);
  if (size.loops > 0) return 0;
  Point line{{variables::y, 0}};
  if (const auto colours = detail::value_at(at, x)) line[x] = 1 - *colours;
  const int sign = (graph.vertices() - size.components) % 2 == 0 ? 1 : -1;
  return detail::reflected(tutte(graph, line, options), x) *
         detail::power_at(at, x, size.components) * sign;
}

/// The number of nowhere-zero flows in a group of order x: (-1)^nullity T(0, 1 - x).
inline Polynomial<Rational> flow(const Graph& graph, const Point& at = {},
                                 const Options& options = {}) {
  detail::check_point(at, {variables::x});
  const detail::GraphSize size = detail::size_of(graph);
  Point line{{variables::x, 0}};
  if (const auto order = detail::value_at(at, variables::x)) line[variables::y] = 1 - *order;
  const int sign = (size.edges + size.loops + graph.vertices() + size.components) % 2 == 0 ? 1 : -1;
  return detail::reflected(tutte(graph, line, options), variables::y) * sign;
}

/// The chance that the graph is connected when each edge works with chance p:
/// p^(n-1) (1 - p)^nullity T(1, 1 / (1 - p)).
inline Polynomial<Rational> reliability(const Graph& graph, const Point& at = {},
                                        const Options& options = {}) {
  using variables::p;
  using variables::y;
  detail::check_point(at, {p});
  const detail::GraphSize size = detail::size_of(graph);
  if (size.components != 1) return 0;
  const std::size_t nullity = size.edges + size.loops + 1 - graph.vertices();
  const Polynomial<Rational> tree_works = detail::power_at(at, p, graph.vertices() - 1);
  if (const auto chance = detail::value_at(at, p)) {
    if (*chance == 1) return 1;
    const Rational fails = 1 - *chance;
    const Polynomial<Rational> value = tutte(graph, {{variables::x, 1}, {y, 1 / fails}}, options);
    return value * tree_works * detail::rational_power(fails, nullity);
  }
  std::vector<Polynomial<Rational>::Term> terms =
      tutte(graph, {{variables::x, 1}}, options).terms();
  for (auto& term : terms) {
    term.monomial = Monomial(p, detail::saturated(nullity) - term.monomial.exponent(y));
  }
  return detail::reflected(Polynomial<Rational>::sum_of(std::move(terms)), p, p) * tree_works;
}

}  // namespace liftcount

// The paper's polynomials of a table of 1-types, computed in the user's number type.
//
// The weak connectedness polynomial (WCP) f(u) is the sum over the models of their weight times
// (u + 1)^(weak components). The strict and non-strict strong connectedness polynomials (SSCP and
// NSCP) g(u, v) also multiply each model by its number of colourings in v + 1 colours that rise, or
// never fall, along each arc. Algorithms 1 and 2 of the paper compute them; layers.hpp has the
// recurrence.
//
// This file does what surrounds the algorithms. It adds up the cases of the nullary predicates, and
// moves to a number type that can divide if interpolation needs that. For a variable z that marks
// arcs, it runs the algorithm at z = 0..n^2 and interpolates.
//
// Cost: with L 1-types left after those with equal pair weights are merged, Algorithm 1 takes
// O(n^(2L + 1)) operations and Algorithm 2 n times as many. A variable for arcs multiplies that by
// n^2.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/paper/layers.hpp>
#include <liftcount/paper/reductions.hpp>
#include <liftcount/paper/type_table.hpp>

namespace liftcount {
namespace paper {

/// With `strict`, colours rise along each arc, which gives the SSCP. With `non_strict` they never
/// fall, which gives the NSCP.
enum class Order : std::uint8_t { strict, non_strict };

}  // namespace paper

namespace detail {

/// Runs Algorithm 2 if an order is given, and otherwise Algorithm 1. The result is g(u - 1, v) or
/// f(u - 1).
template <Number T>
Polynomial<T> by_layers(const TypeTable<T>& table, std::optional<paper::Order> order,
                        const Arithmetic<NumberRing<T>>& numbers, std::size_t n) {
  constexpr double configuration_limit = 1e8;
  if (table.weights.empty()) return {};
  const Shape shape({Shape::Group{table.weights.size(), {n, false}}});
  if (shape.estimated_size() > configuration_limit) {
    throw LimitExceeded(fmt::format(
        "{} kinds of 1-type on {} elements have more configurations than the limit of 10^8; wcp, "
        "nscp and sscp need fewer",
        table.weights.size(), n));
  }
  const PaperEngine<NumberRing<T>> engine(numbers, shape, table.weights);
  std::vector<std::vector<T>> coefficients;
  if (order) {
    coefficients = engine.grid(order == paper::Order::strict ? table.none : table.any,
                               table.forward, table.none);
  } else {
    for (T& c : engine.layered(engine.w_in(table.any), table.none)) coefficients.push_back({c});
  }
  std::vector<typename Polynomial<T>::Term> terms;
  for (std::size_t i = 0; i < coefficients.size(); ++i) {
    for (std::size_t j = 0; j < coefficients[i].size(); ++j) {
      terms.push_back({Monomial(variables::u, saturated(i)) * Monomial(variables::v, saturated(j)),
                       std::move(coefficients[i][j])});
    }
  }
  return Polynomial<T>::sum_of(std::move(terms));
}

/// What the variable z counts in a model. A source is an element that no arc enters.
enum class Marked : std::uint8_t { nothing, arcs, arcs_and_sources };

/// Like `by_layers`, with each arc weighing z, and each source too if `sources` is set. The degree
/// in z is at most n^2, so the result is interpolated from its values at z = 0..n^2.
template <Number T>
Polynomial<T> by_marked_layers(const TypeTable<T>& table, std::optional<paper::Order> order,
                               bool sources, const NumberRing<T>& ring, std::size_t n) {
  const std::size_t points = n * n + 1;
  const Arithmetic<NumberRing<T>> numbers(ring, std::max(n + 1, points - 1), {});
  std::map<Monomial, std::vector<T>> values;
  for (std::size_t point = 0; point < points; ++point) {
    const TypeTable<T> marked = with_marks(table, sources, numbers.integers()[point], ring.one());
    const Polynomial<T> f = by_layers(merged(marked), order, numbers, n);
    for (const auto& [monomial, coefficient] : f.terms()) {
      values[monomial].resize(points, ring.zero());
      values[monomial][point] = coefficient;
    }
  }
  std::vector<typename Polynomial<T>::Term> terms;
  for (auto& [monomial, row] : values) {
    row = interpolate(numbers, std::move(row), 0, points);
    for (std::size_t t = 0; t < points; ++t) {
      terms.push_back({monomial * Monomial(paper::z, saturated(t)), std::move(row[t])});
    }
  }
  return Polynomial<T>::sum_of(std::move(terms));
}

/// The polynomial of a whole table: the weighted sum over its cases, computed in the type that
/// `lift` gives.
template <Marked marked, Number T, Number Lifted>
Polynomial<Lifted> polynomial_in(const OneTypes<T>& types, std::size_t n,
                                 std::optional<paper::Order> order, Lifted (*lift)(const T&)) {
  if (n == 0) return lift(on_empty_domain(types));
  const NumberRing<Lifted> ring(lift(types.one()));
  const auto in_ring = [&](const T& value) -> Lifted { return lift(value) * ring.one(); };
  Polynomial<Lifted> sum;
  for (const TypeCase<T>& type_case : cases_of(types)) {
    const TypeTable<Lifted> table =
        table_of<T, Lifted>(types, type_case, order != paper::Order::strict, in_ring);
    Polynomial<Lifted> f;
    if constexpr (marked == Marked::nothing) {
      f = by_layers(merged(table), order, Arithmetic<NumberRing<Lifted>>(ring, n + 1, {}), n);
    } else {
      f = by_marked_layers(table, order, marked == Marked::arcs_and_sources, ring, n);
    }
    sum = sum + f * in_ring(type_case.weight);
  }
  return sum.shift(variables::u, ring.one());
}

/// The polynomial of a whole table, over T. Interpolation divides by integers. If T cannot do that,
/// the polynomial is computed in the lifted type, such as the rationals for the integers, and is
/// then mapped back to T.
template <Marked marked, Number T>
Polynomial<T> polynomial_of(const OneTypes<T>& types, std::size_t n,
                            std::optional<paper::Order> order) {
  using Lifted = typename Lifting<T>::Lifted;
  check_domain({}, n, n);
  if constexpr (std::same_as<T, Lifted>) {
    return polynomial_in<marked, T, T>(types, n, order, Lifting<T>::lift);
  } else {
    if constexpr (std::same_as<T, Modular>) {
      try {
        return polynomial_in<marked, T, T>(types, n, order, [](const T& value) { return value; });
      } catch (const NotInvertible&) {  // NOLINT(bugprone-empty-catch): the rationals follow.
      }
    }
    // An SCP has fractions whose denominators divide n!. If T has no 1 / n!, their values would
    // depend on how the weights were lifted, so this call is made only to throw in that case.
    if (order && !std::same_as<T, Integer>) from_rational(ratio(1, factorial(n)), types.one());
    return map_coefficients<T>(polynomial_in<marked, T, Lifted>(types, n, order, Lifting<T>::lift),
                               [&](const Lifted& c) { return Lifting<T>::lower(c, types.one()); });
  }
}

}  // namespace detail

namespace paper {

/// Algorithm 1: the weak connectedness polynomial f(u).
template <Number T>
Polynomial<T> layered(const OneTypes<T>& types, std::size_t n) {
  return detail::polynomial_of<detail::Marked::nothing>(types, n, std::nullopt);
}

/// Definition 3.8: the extended WCP, in which v marks the true atoms of the relation.
template <Number T>
Polynomial<T> extended_layered(const OneTypes<T>& types, std::size_t n) {
  return detail::renamed(detail::polynomial_of<detail::Marked::arcs>(types, n, std::nullopt), z,
                         variables::v);
}

/// Algorithm 2: a strong connectedness polynomial g(u, v). Its coefficients can be fractions.
template <Number T>
Polynomial<T> grid(const OneTypes<T>& types, std::size_t n, Order order) {
  return detail::polynomial_of<detail::Marked::nothing>(types, n, order);
}

/// Algorithm 2 with z marking the true atoms of the relation, as Theorem 5.1 needs.
template <Number T>
Polynomial<T> extended_grid(const OneTypes<T>& types, std::size_t n, Order order) {
  return detail::polynomial_of<detail::Marked::arcs>(types, n, order);
}

/// The SSCP of the sentence with `one_parent` added, whose counting quantifier a table cannot hold.
/// Each element is a source or has at least one arc into it. So the numbers of sources and arcs add
/// up to n exactly if no element has two parents, and the result is the coefficient of z^n.
template <Number T>
Polynomial<T> grid_with_one_parent(const OneTypes<T>& types, std::size_t n) {
  return detail::polynomial_of<detail::Marked::arcs_and_sources>(types, n, Order::strict)
      .coefficient(z, detail::saturated(n));
}

}  // namespace paper
}  // namespace liftcount

// The paper's polynomials of a table of 1-types, in the user's own number type.
//
// With L types that their pairs tell apart, Algorithm 1 takes n^(2L + 1) operations and Algorithm 2
// n times as many. A variable for arcs multiplies that by n^2.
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

/// Strict: colours rise along each arc, which gives the SSCP. Otherwise they never fall: the NSCP.
enum class Order : std::uint8_t { strict, non_strict };

}  // namespace paper

namespace detail {

/// Algorithm 2 if there is an order, and else Algorithm 1. The result has u - 1 put for u.
template <Number T>
Polynomial<T> by_layers(const TypeTable<T>& table, std::optional<paper::Order> order,
                        const Arithmetic<NumberRing<T>>& numbers, std::size_t n) {
  constexpr double most_configurations = 1e8;
  if (table.weights.empty()) return {};
  const Shape shape({Shape::Group{table.weights.size(), {n, false}}});
  if (shape.estimated_size() > most_configurations) {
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

/// What weighs z, for the polynomials that have a variable for it.
enum class Marked : std::uint8_t { nothing, arcs, arcs_and_sources };

/// The same for a table whose arcs are marked: taken at z = 0..n^2, and interpolated.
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

/// The sum over the cases, computed in the type that `lift` gives.
template <Marked marked, Number T, Number Lifted>
Polynomial<Lifted> polynomial_in(const OneTypes<T>& types, std::size_t n,
                                 std::optional<paper::Order> order, Lifted (*lift)(const T&)) {
  if (n == 0) return lift(on_empty_domain(types));
  const NumberRing<Lifted> ring(lift(types.one()));
  const auto in_ring = [&](const T& value) -> Lifted { return lift(value) * ring.one(); };
  Polynomial<Lifted> sum;
  for (const TypeCase<T>& one_case : cases_of(types)) {
    const TypeTable<Lifted> table =
        table_of<T, Lifted>(types, one_case, order != paper::Order::strict, in_ring);
    Polynomial<Lifted> f;
    if constexpr (marked == Marked::nothing) {
      f = by_layers(merged(table), order, Arithmetic<NumberRing<Lifted>>(ring, n + 1, {}), n);
    } else {
      f = by_marked_layers(table, order, marked == Marked::arcs_and_sources, ring, n);
    }
    sum = sum + f * in_ring(one_case.weight);
  }
  return sum.shift(variables::u, ring.one());
}

/// Interpolation divides by integers. Where T cannot, the polynomial comes from the lifted type.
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
    // Without 1 / n!, the fractions of an SCP would depend on how the weights were lifted.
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

/// The same with z marking the true atoms of the relation, as Theorem 5.1 needs it.
template <Number T>
Polynomial<T> extended_grid(const OneTypes<T>& types, std::size_t n, Order order) {
  return detail::polynomial_of<detail::Marked::arcs>(types, n, order);
}

/// The SSCP with `one_parent` added to the sentence, which a table cannot hold itself. Each element
/// is a source or has arcs into it, so those add up to n only if no element has two.
template <Number T>
Polynomial<T> grid_with_one_parent(const OneTypes<T>& types, std::size_t n) {
  return detail::polynomial_of<detail::Marked::arcs_and_sources>(types, n, Order::strict)
      .coefficient(z, detail::saturated(n));
}

}  // namespace paper
}  // namespace liftcount

// The reductions of Kuang, Kuželka, Wang and Wang, with the slips mended that docs/how-it-works.md
// lists. Each takes a polynomial of a sentence on n elements, from either engine. Most return the
// weak connectedness polynomial (WCP) of the models that satisfy their axiom. So reductions can be
// chained, and `components` or `total` ends a chain with a number. `tutte` and `directed_chromatic`
// instead return those graph polynomials, averaged over the models by weight.
//
// The WCP f(u) weighs each model by (u + 1)^k, where k is the number of weak components. So in F(u)
// = f(u - 1), the power u^k marks the models with k components. The extended WCP also marks each
// true atom of the relation by v. The strong connectedness polynomials (SCPs) g(u, v), strict
// (SSCP) or non-strict (NSCP), also count each model's colourings in v + 1 colours, and G(u, v) is
// g(u - 1, v). We write [u^k] F for the coefficient of u^k in F.
//
// Each reduction selects terms or substitutes a value, and names the theorem that justifies it.
// Those for acyclic and for strongly connected digraphs evaluate an SCP at -1 colours, which is
// v = -2. There a digraph's number of strict colourings is (-1)^n if it is acyclic, and otherwise
// 0. Its number of non-strict colourings is (-1)^k if all its k weak components are strongly
// connected, and otherwise 0. Both follow from Stanley's reciprocity for order polynomials (1970).
//
// Cost: a few passes over the polynomial, and changes of variable u -> u - 1 and back, each of
// which takes O(n) operations for each term.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include <liftcount/logic/counts.hpp>
#include <liftcount/number/lifting.hpp>

namespace liftcount {
namespace paper {

/// The variable that marks arcs in the SCPs, in which v already counts colours.
inline constexpr Variable z{'z'};

}  // namespace paper

namespace detail {

/// f with the variable `to` in place of `from`.
template <Number T>
Polynomial<T> renamed(const Polynomial<T>& f, Variable from, Variable to) {
  std::vector<typename Polynomial<T>::Term> terms = f.terms();
  for (auto& [monomial, coefficient] : terms) {
    monomial = monomial.without(from) * Monomial(to, monomial.exponent(from));
  }
  return Polynomial<T>::sum_of(std::move(terms));
}

/// Replaces each term c u^k v^a of F by change(k, a, c) u^k v^a, and returns the resulting f.
template <Number T, std::invocable<std::size_t, std::size_t, const T&> Change>
Polynomial<T> change_by_components(const Polynomial<T>& f, const Change& change) {
  std::vector<typename Polynomial<T>::Term> terms = f.shift(variables::u, T(-1)).terms();
  for (auto& [monomial, c] : terms) {
    c = change(static_cast<std::size_t>(monomial.exponent(variables::u)),
               static_cast<std::size_t>(monomial.exponent(variables::v)), c);
  }
  return Polynomial<T>::sum_of(std::move(terms)).shift(variables::u, T(1));
}

/// The part of an extended WCP whose models have n - k edges for k components, as forests do.
template <Number T>
Polynomial<T> treelike_part(const Polynomial<T>& f, std::size_t n, std::size_t atoms_in_an_edge) {
  return change_by_components(f, [&](std::size_t k, std::size_t atoms, const T& c) {
    return atoms + atoms_in_an_edge * k == atoms_in_an_edge * n ? c : T(0);
  });
}

/// The value of an SCP at -1 colours, which is v = -2. If z marks arcs, it is renamed to v, as in
/// an extended WCP.
template <Number T>
Polynomial<T> at_minus_one_colour(const Polynomial<T>& g) {
  return renamed(g.at(variables::v, -2), paper::z, variables::v);
}

/// The coefficient of u^k in a WCP. A coefficient of 0 gets the modulus of the other coefficients.
template <Number T>
T coefficient_of(const Polynomial<T>& f, std::size_t k) {
  const Polynomial<T> rest = f.coefficient(variables::u, saturated(k));
  if (rest.terms().size() > 1 ||
      !(rest.terms().empty() || rest.terms()[0].monomial == Monomial())) {
    throw InputError(
        "this needs a WCP, a polynomial in u alone; apply a reduction first, or put 1 for the "
        "variable that marks arcs");
  }
  return f.terms().empty() ? T(0) : number_of(rest, f.terms()[0].coefficient);
}

template <class T>
inline constexpr bool holds_residues = std::same_as<T, Modular>;
template <class T>
inline constexpr bool holds_residues<Polynomial<T>> = holds_residues<T>;

/// Throws NotInvertible if the divisor is a residue without an inverse. The polynomial 0 needs this
/// check: it has no term whose division would fail, yet the quotient of the residue 0 by such a
/// divisor is not determined.
template <Number T>
void check_divisor(const T& divisor, const char* complaint) {
  if constexpr (holds_residues<T>) {
    if (!try_inverse(divisor, T(1))) throw NotInvertible(complaint);
  }
}

/// Whether c is a ball that contains 0. A polynomial keeps such a term even if its true value is 0.
template <Number T>
bool may_be_zero(const T& c) {
  if constexpr (requires { c.interval(), c.contains(Rational(0)); }) {
    return c.contains(Rational(0));
  } else {
    return false;
  }
}

/// Divides a weighted sum over the models by `models`, their total weight.
template <Number T>
Polynomial<T> mean_of(const Polynomial<T>& sum, const T& models) {
  if (models == T(0)) {
    throw InputError(
        "the sentence has no models, or their weights add up to zero, so there is no mean");
  }
  if (models == T(1)) return sum;
  if (sum.terms().empty()) check_divisor(models, "the weight of the models has no inverse");
  return map_coefficients<T>(sum, [&](const T& c) { return exact_quotient(c, models); });
}

}  // namespace detail

namespace paper {

/// The weight of all models: f(0).
template <Number T>
T total(const Polynomial<T>& f) {
  return detail::coefficient_of(f, 0);
}

/// Theorem 3.6: the weight of the models with k components is [u^k] F. For a permutation those are
/// its cycles (Example 3.13).
template <Number T>
T components(const Polynomial<T>& f, std::size_t k) {
  return detail::coefficient_of(f.shift(variables::u, T(-1)), k);
}

/// Theorem 3.6 as a reduction that can be chained: it keeps only the term u^k of F.
template <Number T>
Polynomial<T> connected(const Polynomial<T>& f, std::size_t k = 1) {
  return detail::change_by_components(
      f, [&](std::size_t j, std::size_t /*atoms*/, const T& c) { return j == k ? c : T(0); });
}

/// Theorem 3.7, for a sentence with `coloured` of side_conditions.hpp: replaces u by u / 2 in F, as
/// each component has two colourings. It also takes an SCP, for the bipartite acyclic graphs (BiAC)
/// of Theorem 5.1. A modulus must be odd. If f is 0, it does not show its modulus, so pass the unit
/// of T as `one`.
template <Number T>
Polynomial<T> bipartite(const Polynomial<T>& f, const std::type_identity_t<T>& one = T(1)) {
  if (f.terms().empty()) {
    detail::check_divisor<T>(one + one,
                             "paper::bipartite halves, so it needs an odd modulus; to show that "
                             "the polynomial 0 has one, pass the unit as well");
  }
  return detail::change_by_components(f, [](std::size_t k, std::size_t /*atoms*/, const T& c) {
    return detail::exact_quotient(c, detail::from_integer(Integer(1) << k, T(1)));
  });
}

/// Theorem 3.11, from the extended WCP of an undirected relation: the terms u^k v^(2 (n - k)) of F.
template <Number T>
Polynomial<T> forest(const Polynomial<T>& f, std::size_t n) {
  return detail::treelike_part(f, n, 2).at(variables::v, 1);
}

/// Theorem 3.10: the term u v^(2 (n - 1)).
template <Number T>
Polynomial<T> tree(const Polynomial<T>& f, std::size_t n) {
  return connected(forest(f, n));
}

/// Theorem 4.9, from the SSCP: (-1)^n g(u, -2). If z marks arcs, the result is the extended WCP.
template <Number T>
Polynomial<T> acyclic(const Polynomial<T>& g, std::size_t n) {
  return detail::at_minus_one_colour(n % 2 == 0 ? g : -g);
}

/// Theorem 4.7, from the NSCP: -[u] G(u, -2). This reduction ends a chain, as it returns a number.
template <Number T>
T strongly_connected(const Polynomial<T>& g) {
  return components(-detail::at_minus_one_colour(g), 1);
}

/// Theorem 4.10, from the SSCP of a sentence with `one_parent`: its acyclic models.
template <Number T>
Polynomial<T> directed_forest(const Polynomial<T>& g, std::size_t n) {
  return acyclic(g, n);
}

/// Theorem 4.10: the directed forests with one component.
template <Number T>
Polynomial<T> directed_tree(const Polynomial<T>& g, std::size_t n) {
  return connected(directed_forest(g, n));
}

/// Theorem 4.11, from the SSCP of `strict` in a sentence with `reflexive_tournament`: an acyclic
/// tournament is a linear order.
template <Number T>
Polynomial<T> linear_order(const Polynomial<T>& g, std::size_t n) {
  return acyclic(g, n);
}

/// Theorem 5.1, from the extended WCP: the terms u^k v^(n - k) of F. The paper applies `acyclic`
/// first. That does no harm but is not needed, as n - k arcs in k components leave no room for a
/// cycle.
template <Number T>
Polynomial<T> polyforest(const Polynomial<T>& f, std::size_t n) {
  return detail::treelike_part(f, n, 1).at(variables::v, 1);
}

/// Theorem 5.1: the term u v^(n - 1).
template <Number T>
Polynomial<T> polytree(const Polynomial<T>& f, std::size_t n) {
  return connected(polyforest(f, n));
}

/// Theorem 3.15, from the extended WCP of `part` in a sentence with `subgraph`, whose graphs each
/// have c components. The term u^k v^(2e) of F becomes (x - 1)^(k - c) (y - 1)^(k + e - n), and the
/// sum is divided by the weight of the models, which is that of the subgraphs with no edge.
template <Number T>
Polynomial<T> tutte(const Polynomial<T>& f, std::size_t n, std::size_t c = 1) {
  using variables::u;
  using variables::x;
  using variables::y;
  const Polynomial<T> by_components = f.shift(u, T(-1));
  std::vector<typename Polynomial<T>::Term> terms;
  for (const auto& [monomial, coefficient] : by_components.terms()) {
    const std::int64_t k = monomial.exponent(u);
    const std::int64_t atoms = monomial.exponent(variables::v);
    const std::int64_t nullity = k + atoms / 2 - detail::saturated(n);
    if (k < detail::saturated(c) || atoms % 2 != 0 || nullity < 0) {
      if (detail::may_be_zero(coefficient)) continue;
      throw InputError(
          fmt::format("this is not the extended WCP of the subgraphs of graphs with {} vertices "
                      "and {} components",
                      n, c));
    }
    terms.push_back({Monomial(x, k - detail::saturated(c)) * Monomial(y, nullity), coefficient});
  }
  return detail::mean_of(Polynomial<T>::sum_of(std::move(terms)).shift(x, T(-1)).shift(y, T(-1)),
                         by_components.coefficient(u, detail::saturated(n)).constant());
}

/// Corollary 4.13: g(0, x - 1) divided by `models`, the total weight of the models. The SSCP gives
/// the strict directed chromatic polynomial, and the NSCP the non-strict one.
template <Number T>
Polynomial<T> directed_chromatic(const Polynomial<T>& g, const std::type_identity_t<T>& models) {
  const Polynomial<T> in_colours = g.coefficient(variables::u, 0).shift(variables::v, T(-1));
  return detail::mean_of(detail::renamed(in_colours, variables::v, variables::x), models);
}

}  // namespace paper
}  // namespace liftcount

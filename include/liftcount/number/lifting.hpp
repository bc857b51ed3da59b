// Maps each number type to a type that can divide by integers, and maps the answer back.
//
// The engines' series divide by factorials, which Integer cannot do, and Modular cannot always do.
// So weights of those types are *lifted* to rationals, and the answer is *lowered* again. (A count
// over Modular normally runs on residues, and is lifted if that fails; see driver/solver.hpp.) A
// count is a polynomial in the weights with integer coefficients, so every choice of lift gives the
// same answer. A polynomial is lifted coefficient by coefficient. The concepts Exact and Symbolic
// name the types that lift to rationals and to polynomials over the rationals.
#pragma once

#include <concepts>

#include <liftcount/number/modular/modular.hpp>
#include <liftcount/number/poly/polynomial.hpp>

namespace liftcount::detail {

/// By default, a type is its own lift. `lower` takes the modulus or the precision from `one`.
template <Number T>
struct Lifting {
  using Lifted = T;

  static T lift(const T& value) { return value; }
  static T lower(const T& value, const T& /*one*/) { return value; }
};

template <>
struct Lifting<Integer> {
  using Lifted = Rational;

  static Rational lift(const Integer& value) { return Rational(value); }
  static Integer lower(const Rational& value, const Integer& /*one*/) {
    if (bottom(value) != 1) throw NotInvertible("the answer is a fraction; count over Rational");
    return top(value);
  }
};

template <>
struct Lifting<Modular> {
  using Lifted = Rational;

  /// The representative of least absolute value, which gives the shortest exact answer.
  static Rational lift(const Modular& value) {
    const bool high = 2 * value.value() > value.modulus();
    return Rational(high ? value.value() - value.modulus() : value.value());
  }
  static Modular lower(const Rational& value, const Modular& one) {
    return {value, modulus_of(one)};
  }

  static const Integer& modulus_of(const Modular& one) {
    if (one.modulus() == 0) {
      throw InputError("a sentence over Modular needs its modulus: pass Modular(1, m) as its unit");
    }
    return one.modulus();
  }
};

template <Number T>
struct Lifting<Polynomial<T>> {
  using Inner = typename Lifting<T>::Lifted;
  using Lifted = Polynomial<Inner>;

  static Lifted lift(const Polynomial<T>& value) {
    return map_coefficients<Inner>(value, [](const T& c) { return Lifting<T>::lift(c); });
  }
  static Polynomial<T> lower(const Lifted& value, const Polynomial<T>& one) {
    const T unit = one.constant();
    return map_coefficients<T>(value, [&](const Inner& c) { return Lifting<T>::lower(c, unit); });
  }
};

/// The types whose weights lift to rationals, and can therefore be counted modulo many primes.
template <class T>
concept Exact = Number<T> && std::same_as<typename Lifting<T>::Lifted, Rational>;

/// Polynomials over the Exact types. They too can be counted modulo many primes.
template <class T>
concept Symbolic = Number<T> && std::same_as<typename Lifting<T>::Lifted, Polynomial<Rational>>;

/// The constant term, with the modulus or precision of `one` even if it is 0.
template <Number T>
T number_of(const Polynomial<T>& answer, const T& one) {
  return answer.terms().empty() ? T(T(0) * one) : answer.constant();
}

}  // namespace liftcount::detail

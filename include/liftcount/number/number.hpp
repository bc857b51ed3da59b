// The concept Number, which says what a type must do to serve as the weights of a sentence, and the
// conversions and divisions that the library needs of any such type.
#pragma once

#include <concepts>
#include <optional>
#include <type_traits>

#include <liftcount/number/exact/integer.hpp>
#include <liftcount/support/error.hpp>

namespace liftcount {

namespace detail {

// Each requirement is a named concept, so that the compiler's message names what a type lacks.
template <class T>
concept IsNotBuiltIn = !std::is_arithmetic_v<T>;
template <class T>
concept HasPlus = requires(const T& a) {
  { a + a } -> std::convertible_to<T>;
};
template <class T>
concept HasMinus = requires(const T& a) {
  { a - a } -> std::convertible_to<T>;
};
template <class T>
concept HasProduct = requires(const T& a) {
  { a* a } -> std::convertible_to<T>;
};
template <class T>
concept HasDivision = requires(const T& a) {
  { a / a } -> std::convertible_to<T>;
};
template <class T>
concept HasEquality = requires(const T& a) {
  { a == a } -> std::convertible_to<bool>;
};

}  // namespace detail

/// A commutative ring, whose arithmetic is exact or, as in Ball, encloses the exact result. `a / b`
/// is the quotient, or throws NotInvertible where there is none. Integer is an exception: its
/// division truncates, so `try_inverse` and `exact_quotient` check the result. A user's type must
/// be able to divide by positive integers; the engines work round any other division that fails.
/// Built-in types are ruled out because they round or overflow.
template <class T>
concept Number = detail::IsNotBuiltIn<T> && std::copyable<T> && std::constructible_from<T, int> &&
                 detail::HasPlus<T> && detail::HasMinus<T> && detail::HasProduct<T> &&
                 detail::HasDivision<T> && detail::HasEquality<T>;

namespace detail {

/// 1 / a, or nothing if a has no inverse in T.
template <Number T>
std::optional<T> try_inverse(const T& a, const T& one) {
  if constexpr (requires {
                  { a.inverse() } -> std::same_as<std::optional<T>>;
                }) {
    return a.inverse();
  } else {
    if (a == T(0)) return std::nullopt;
    try {
      T quotient = one / a;
      if (quotient * a == one) return quotient;  // Integer's division truncates.
    } catch (const NotInvertible&) {
      return std::nullopt;
    }
    return std::nullopt;
  }
}

/// a / b. Throws NotInvertible where Integer's division would truncate.
template <Number T>
T exact_quotient(const T& a, const T& b) {
  T quotient = a / b;
  if constexpr (std::same_as<T, Integer>) {
    if (quotient * b != a) throw NotInvertible("the answer is a fraction; count over Rational");
  }
  return quotient;
}

/// k as a T. `one` is the unit of T, which carries a modulus or a precision where T has one.
template <Number T>
T from_integer(const Integer& k, const T& one) {
  if constexpr (std::constructible_from<T, Integer>) {
    return T(k) * one;
  } else {
    // T can be made only from an int, so k is converted digit by digit, in base 2^30.
    constexpr int radix = 1 << 30;
    T sum(0);
    T place = one;
    for (Integer rest = k; rest != 0; rest /= radix) {
      sum = sum + T(Integer(rest % radix).convert_to<int>()) * place;
      place = place * T(radix);
    }
    return sum;
  }
}

/// q as a T. Throws NotInvertible if T cannot divide by q's denominator.
template <Number T>
T from_rational(const Rational& q, const T& one) {
  if constexpr (std::same_as<T, Rational>) {
    return q;
  } else {
    T value = from_integer(top(q), one);
    if (bottom(q) == 1) return value;
    const std::optional<T> inverse = try_inverse(from_integer(bottom(q), one), one);
    if (!inverse) throw NotInvertible(fmt::format("this number type cannot hold {}", q));
    return value * *inverse;
  }
}

}  // namespace detail
}  // namespace liftcount

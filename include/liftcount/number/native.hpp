// The *native* number types, for which the engines are compiled, and the conversions between them
// and any other Number.
//
// Integers become rationals, and polynomials over exact types become polynomials over the rationals
// (see lifting.hpp). Any other type that is not native is wrapped in AnyNumber. So a new type of
// weights never instantiates the engines again.
#pragma once

#include <concepts>
#include <type_traits>

#include <liftcount/number/any_number.hpp>
#include <liftcount/number/lifting.hpp>
#include <liftcount/number/real/ball.hpp>

namespace liftcount::detail {

/// The types that the engines are compiled for.
template <class T>
concept Native = std::same_as<T, Rational> || std::same_as<T, Modular> || std::same_as<T, Ball> ||
                 std::same_as<T, AnyNumber>;

/// The type that stands for T in the engines: a native one, or polynomials over the rationals.
template <Number T>
using NativeFor = std::conditional_t<
    Native<T>, T,
    std::conditional_t<Exact<T> || Symbolic<T>, typename Lifting<T>::Lifted, AnyNumber>>;

template <Number T>
NativeFor<T> to_native(const T& value) {
  if constexpr (Native<T>) {
    return value;
  } else if constexpr (Exact<T> || Symbolic<T>) {
    return Lifting<T>::lift(value);
  } else {
    return AnyNumber::of(Lifting<T>::lift(value));
  }
}

template <Number T>
T from_native(const NativeFor<T>& value, const T& one) {
  if constexpr (Native<T>) {
    return value;
  } else if constexpr (Exact<T> || Symbolic<T>) {
    return Lifting<T>::lower(value, one);
  } else {
    return Lifting<T>::lower(value.template as<typename Lifting<T>::Lifted>(), one);
  }
}

}  // namespace liftcount::detail

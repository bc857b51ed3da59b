// The boundary between the public functions and the engines. `solve` takes a sentence, a domain
// size and an extra weight. It returns the sum over the models of their weight times the extra
// weight, as a polynomial in the extra weight's variables. `count_range_native` reports the plain
// count for each size in a range.
//
// The engines are instantiated only for a few *native* number types. A sentence over any other type
// is converted to a native one, solved, and its answer converted back. The functions for native
// types are only declared here and are defined in solving.ipp, so that a compiled build need not
// include the engines.
#pragma once

#include <cstddef>
#include <functional>

#include <liftcount/axioms/extra_weight.hpp>
#include <liftcount/logic/sentence.hpp>
#include <liftcount/number/native.hpp>
#include <liftcount/support/options.hpp>

namespace liftcount::detail {

template <Native T>
Polynomial<T> solve_native(const Sentence<T>& sentence, std::size_t n, const ExtraWeight& extra,
                           const Options& options);

template <Native T>
void count_range_native(const Sentence<T>& sentence, std::size_t first, std::size_t last,
                        const std::function<void(std::size_t, const T&)>& report,
                        const Options& options);

/// The weights are polynomials over T.
template <std::same_as<Rational> T>
Polynomial<Polynomial<T>> solve_symbolic(const Sentence<Polynomial<T>>& sentence, std::size_t n,
                                         const ExtraWeight& extra, const Options& options);

template <Number T>
Sentence<NativeFor<T>> to_native(const Sentence<T>& sentence) {
  Sentence<NativeFor<T>> result(sentence.formula(), to_native(sentence.one()));
  for (const auto& [name, pair] : sentence.weights()) {
    result.weigh({name}, to_native(pair.first), to_native(pair.second));
  }
  return result;
}

/// Throws unless the user's type T can divide by all that the extra weight divides by: the
/// denominators of a point, and n! for colourings. Without such a division, the answer would depend
/// on which native numbers stand for T's weights.
template <Number T>
void check_divisions(const ExtraWeight& extra, std::size_t n, const T& one) {
  if constexpr (!std::same_as<T, Integer> && !std::same_as<T, typename Lifting<T>::Lifted>) {
    if (n > limits::domain_size) return;  // The solver refuses such a size.
    Integer divisor = bottom(extra.colours.value_or(1));
    if (extra.has_free_colours() || divisor != 1) divisor *= factorial(n);
    divisor *= bottom(extra.component_weight.constant()) * bottom(extra.mark.value_or(1));
    from_rational(ratio(1, divisor), one);
  }
}

/// The sum over the models of their weight times the extra weight.
template <Number T>
Polynomial<T> solve(const Sentence<T>& sentence, std::size_t n, const ExtraWeight& extra,
                    const Options& options) {
  check_divisions(extra, n, sentence.one());
  if constexpr (Native<T>) {
    return solve_native(sentence, n, extra, options);
  } else if constexpr (Symbolic<T>) {
    return map_coefficients<T>(
        solve_symbolic(to_native(sentence), n, extra, options),
        [&](const NativeFor<T>& value) { return from_native(value, sentence.one()); });
  } else {
    return map_coefficients<T>(
        solve_native(to_native(sentence), n, extra, options),
        [&](const NativeFor<T>& value) { return from_native(value, sentence.one()); });
  }
}

}  // namespace liftcount::detail

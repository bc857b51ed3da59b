// The weighted first-order model count of a sentence on a domain of n elements:
//
//     WFOMC = sum over the models of  the product over the predicates P of  w(P)^t * w'(P)^f,
//
// where the model has t true and f false atoms of P, and w(P) and w'(P) are the weights of a true
// and a false atom. This file holds only the public functions; docs/how-it-works.md follows a count
// through the engines.
//
// Cost: polynomial in n, with a degree that depends on the sentence. That holds for fixed binary
// evidence; the time can be exponential in the width of the graph that such evidence forms.
#pragma once

#include <cstddef>
#include <functional>
#include <type_traits>

#include <liftcount/solve/solving.hpp>

namespace liftcount {

/// The sum of the weights of the sentence's models on n elements.
template <Number T>
T wfomc(const Sentence<T>& sentence, std::size_t n, const Options& options = {}) {
  return detail::number_of(detail::solve(sentence, n, {}, options), sentence.one());
}

template <Number T>
T wfomc(const Problem<T>& problem, const Options& options = {}) {
  return wfomc(problem.sentence, problem.size, options);
}

/// Calls report(n, count) for n = first..last in turn. Small sizes are reported before the large
/// ones are computed. Where sizes can share a plan (driver/ranges.hpp), the whole range costs about
/// twice as much as one such plan for the upper half of the sizes. If the weights are polynomials
/// in indeterminates, each size is counted separately.
template <Number T>
void wfomc_range(const Sentence<T>& sentence, std::size_t first, std::size_t last,
                 const std::type_identity_t<std::function<void(std::size_t, const T&)>>& report,
                 const Options& options = {}) {
  using Native = detail::NativeFor<T>;
  if constexpr (detail::Symbolic<T>) {
    detail::check_range(detail::Vocabulary(sentence.formula()), first, last);
    for (std::size_t n = first; n <= last; ++n) report(n, wfomc(sentence, n, options));
  } else {
    detail::count_range_native<Native>(
        detail::to_native(sentence), first, last,
        [&](std::size_t n, const Native& count) {
          report(n, detail::from_native(count, sentence.one()));
        },
        options);
  }
}

}  // namespace liftcount

// The compiled part for exact counts: the engines over batches of primes.
#pragma once

#include <liftcount/driver/exact.ipp>
#include <liftcount/solve/solving.ipp>

namespace liftcount::detail {

template Polynomial<Rational> solve_native(const Sentence<Rational>&, std::size_t,
                                           const ExtraWeight&, const Options&);
template Polynomial<Polynomial<Rational>> solve_symbolic(const Sentence<Polynomial<Rational>>&,
                                                         std::size_t, const ExtraWeight&,
                                                         const Options&);
template void count_range_native(const Sentence<Rational>&, std::size_t, std::size_t,
                                 const std::function<void(std::size_t, const Rational&)>&,
                                 const Options&);

}  // namespace liftcount::detail

// The compiled part for the engines over every number type that is not the library's own.
#pragma once

#include <liftcount/driver/in_ring.ipp>
#include <liftcount/solve/solving.ipp>

namespace liftcount::detail {

template std::vector<Polynomial<AnyNumber>> solve_in_ring(const CountPlan&, const AnyNumber&,
                                                          const std::vector<AnyNumber>&,
                                                          const Resources&);
template Polynomial<AnyNumber> solve_native(const Sentence<AnyNumber>&, std::size_t,
                                            const ExtraWeight&, const Options&);
template void count_range_native(const Sentence<AnyNumber>&, std::size_t, std::size_t,
                                 const std::function<void(std::size_t, const AnyNumber&)>&,
                                 const Options&);

}  // namespace liftcount::detail

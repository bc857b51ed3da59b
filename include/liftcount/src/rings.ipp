// The compiled part for the engines over residues and balls.
#pragma once

#include <liftcount/driver/in_ring.ipp>
#include <liftcount/infer/rounding.ipp>
#include <liftcount/solve/solving.ipp>

namespace liftcount::detail {

template Elements<ModularRing> coefficients_in_ring<ModularRing>(const Workload&, const WeightPool&,
                                                                 Evaluator<ModularRing>,
                                                                 ModularRing,
                                                                 const Elements<ModularRing>&, bool,
                                                                 const Resources&, Progress&);
template std::vector<Polynomial<Modular>> solve_in_ring(const CountPlan&, const Modular&,
                                                        const std::vector<Modular>&,
                                                        const Resources&);
template Polynomial<Modular> solve_native(const Sentence<Modular>&, std::size_t, const ExtraWeight&,
                                          const Options&);
template void count_range_native(const Sentence<Modular>&, std::size_t, std::size_t,
                                 const std::function<void(std::size_t, const Modular&)>&,
                                 const Options&);

template std::vector<Polynomial<Ball>> solve_in_ring(const CountPlan&, const Ball&,
                                                     const std::vector<Ball>&, const Resources&);
template Polynomial<Ball> solve_native(const Sentence<Ball>&, std::size_t, const ExtraWeight&,
                                       const Options&);
template void count_range_native(const Sentence<Ball>&, std::size_t, std::size_t,
                                 const std::function<void(std::size_t, const Ball&)>&,
                                 const Options&);
template std::map<std::size_t, Decimal> rounded_values<Ball>(const MarkovNetwork&, std::size_t,
                                                             const Quantity&, std::size_t,
                                                             const Options&);
template void rounded_range<Ball>(const MarkovNetwork&, std::size_t, std::size_t, std::size_t,
                                  const std::function<void(std::size_t, const Decimal&)>&,
                                  const Options&);

}  // namespace liftcount::detail

// Says that engines.cpp holds the engines for the library's own number types. The build includes
// this file ahead of each test and short example.
#pragma once

#include <liftcount/solve/solver.hpp>

#ifndef LIFTCOUNT_INSTANCE
#define LIFTCOUNT_INSTANCE extern template
#endif

namespace liftcount::detail {

LIFTCOUNT_INSTANCE Job plan_job(const Posed<Rational>&, Sizes, const Resources&);
LIFTCOUNT_INSTANCE Job plan_job(const Posed<Integer>&, Sizes, const Resources&);
LIFTCOUNT_INSTANCE Job plan_job(const Posed<Modular>&, Sizes, const Resources&);
LIFTCOUNT_INSTANCE Job plan_job(const Posed<Ball>&, Sizes, const Resources&);
LIFTCOUNT_INSTANCE std::vector<Polynomial<Rational>> run_job(const Job&, const Posed<Rational>&,
                                                             const Resources&);
LIFTCOUNT_INSTANCE std::vector<Polynomial<Integer>> run_job(const Job&, const Posed<Integer>&,
                                                            const Resources&);
LIFTCOUNT_INSTANCE std::vector<Polynomial<Modular>> run_job(const Job&, const Posed<Modular>&,
                                                            const Resources&);
LIFTCOUNT_INSTANCE std::vector<Polynomial<Ball>> run_job(const Job&, const Posed<Ball>&,
                                                         const Resources&);

}  // namespace liftcount::detail

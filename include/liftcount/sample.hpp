// Brings in the sampler, which draws random models in exact proportion to their weights.
// liftcount.hpp leaves it out, so that a program that only counts does not compile it.
#pragma once

#include <random>

#include <liftcount/io/write/sample_text.hpp>
#include <liftcount/liftcount.hpp>
#include <liftcount/sample/sampler.hpp>

#ifndef LIFTCOUNT_COMPILED
#include <liftcount/io/write/sample_text.ipp>
#include <liftcount/sample/sampler.ipp>
#endif

// Exact random models. This is apart from liftcount.hpp, so that a header-only count does not
// compile it.
#pragma once

#include <random>

#include <liftcount/io/write/sample_text.hpp>
#include <liftcount/liftcount.hpp>
#include <liftcount/sample/sampler.hpp>

#ifndef LIFTCOUNT_COMPILED
#include <liftcount/io/write/sample_text.ipp>
#include <liftcount/sample/sampler.ipp>
#endif

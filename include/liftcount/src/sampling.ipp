// The compiled part for drawing random models and writing them.
#pragma once

#include <liftcount/io/write/sample_text.ipp>
#include <liftcount/sample/sampler.ipp>

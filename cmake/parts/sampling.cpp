// Drawing models, and writing them.

#include <liftcount/io/write/sample_text.ipp>
#include <liftcount/sample/sampler.ipp>

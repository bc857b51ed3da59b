// Drawing models, and writing them.

#include <liftcount/io/sample_text.ipp>
#include <liftcount/sample/sampler.ipp>

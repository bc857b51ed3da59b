#include <liftcount/src/sampling.ipp>

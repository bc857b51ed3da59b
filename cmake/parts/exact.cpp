#include <liftcount/src/exact.ipp>

#include <liftcount/src/graphs.ipp>

#include <liftcount/src/planning.ipp>

#include <liftcount/src/rings.ipp>

#include <liftcount/src/text.ipp>

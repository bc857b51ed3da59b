#include <liftcount/src/any_number.ipp>

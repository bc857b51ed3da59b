// Linked beside another unit, this shows that the headers define nothing twice.
#include <liftcount/liftcount.hpp>

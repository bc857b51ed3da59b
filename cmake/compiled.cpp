#define LIFTCOUNT_INSTANCE template
#include "engines.hpp"

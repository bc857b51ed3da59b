#define LIFTCOUNT_INSTANCE template
#include "compiled.hpp"

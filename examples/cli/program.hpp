// The liftcount program, apart from how it is started.
#pragma once

#include <liftcount/solve/options.hpp>

namespace cli {

/// Returns the exit status. With an executor, every process calls this, and the first one reads the
/// input and prints the answer.
int run(int argc, const char* const* argv, liftcount::Executor* executor = nullptr);

}  // namespace cli

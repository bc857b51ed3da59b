// Runs independent tasks on several threads, and ends work when the caller asks to stop. Each
// thread takes the next task from a shared counter, so tasks of uneven length balance out.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <mutex>
#include <stop_token>
#include <system_error>
#include <thread>
#include <vector>

#include <liftcount/support/error.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// Long loops call this often enough for a stop request to end them within a second.
inline void poll(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Cancelled();
}

/// Calls task(0), ..., task(count - 1) on up to `threads` threads, the caller's among them.
/// The first exception ends the loop and is rethrown.
inline void parallel_for(std::size_t count, std::size_t threads,
                         FunctionRef<void(std::size_t)> task) {
  std::atomic<std::size_t> next = 0;
  std::exception_ptr failure;
  std::mutex failure_mutex;
  const auto work = [&] {
    try {
      for (std::size_t i = next++; i < count; i = next++) task(i);
    } catch (...) {
      next = count;
      const std::scoped_lock lock(failure_mutex);
      if (!failure) failure = std::current_exception();
    }
  };
  {
    std::vector<std::jthread> helpers;
    while (helpers.size() + 1 < std::min(threads, count)) {
      try {
        helpers.emplace_back(work);
      } catch (const std::system_error&) {
        break;  // The threads that did start share the work.
      }
    }
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace liftcount::detail

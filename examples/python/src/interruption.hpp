// Runs a long computation without blocking Python. The work runs on a second thread while the GIL
// is released. It ends on Ctrl-C or when the caller's check raises, and the interpreter may exit
// meanwhile.
#pragma once

#include <chrono>
#include <concepts>
#include <future>
#include <stop_token>
#include <thread>
#include <type_traits>

#include "boundary.hpp"

namespace binding {

struct Settings {
  lc::Options options;
  /// Called before the work and often during it. It ends the work by raising an exception.
  nb::object check;
};

/// Makes a call that may take the GIL, and that throws no C++ exception.
///
/// While the interpreter exits, Python before 3.14 ends a daemon thread that asks for the GIL by
/// pthread_exit. That unwinds the stack, and the process aborts at the first frame that is
/// noexcept. So the unwinding is held here, and the thread sleeps until the process ends, as in
/// Python 3.14.
template <std::invocable Call>
void enter_python(const Call& call) {
  struct Barrier {
    bool returned = false;
    ~Barrier() {
      while (!returned) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } barrier;
  call();
  barrier.returned = true;
}

/// Runs the signal handlers and the check. If one of them raises, Python's error stays set.
inline bool is_interrupted(const Settings& settings) {
  bool raised = false;
  enter_python([&] {
    raised = PyErr_CheckSignals() != 0 ||
             !nb::steal(PyObject_CallNoArgs(settings.check.ptr())).is_valid();
  });
  return raised;
}

/// Runs the work on a thread of its own. The calling thread waits without the GIL, and takes it
/// every 50 ms to see whether the work is to stop.
template <std::invocable<const lc::Options&> Work>
std::invoke_result_t<Work, const lc::Options&> interruptibly(const Settings& settings,
                                                             const Work& work) {
  if (is_interrupted(settings)) throw nb::python_error();
  const std::stop_source stop;
  lc::Options options = settings.options;
  options.stop = stop.get_token();
  auto result = std::async(std::launch::async, [&] { return work(options); });
  const auto is_done = [&] {
    PyThreadState* const state = PyEval_SaveThread();
    const std::future_status status = result.wait_for(std::chrono::milliseconds(50));
    enter_python([&] { PyEval_RestoreThread(state); });
    return status == std::future_status::ready;
  };
  while (!is_done()) {
    if (!is_interrupted(settings)) continue;
    stop.request_stop();
    while (!is_done()) {
    }
    throw nb::python_error();
  }
  return result.get();
}

}  // namespace binding

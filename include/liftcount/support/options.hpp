// Options says how a computation is run: by which engine, and with what threads, memory and time.
// No option changes its answer. Executor is the interface through which several processes share a
// count.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <stop_token>
#include <vector>

#if defined(_LIBCPP_VERSION) && !defined(__cpp_lib_jthread)
#error "liftcount needs std::stop_token; with libc++ 19, compile with -fexperimental-library"
#endif

namespace liftcount {

enum class Engine : std::uint8_t {
  /// The series engine, on the cheapest route.
  automatic,
  /// The paper's Algorithm 1 (layered) and Algorithm 2 (grid), and its reductions of axioms.
  paper,
};

/// Spreads exact counts, and rounded sums over configurations, over several processes. Each makes
/// the same calls to the library, works on its share of the primes, points or terms, and gets the
/// whole answer.
class Executor {
 public:
  using Words = std::vector<std::uint64_t>;

  Executor() = default;
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;
  virtual ~Executor() = default;

  [[nodiscard]] virtual std::size_t processes() const = 0;
  /// This process's number, from 0.
  [[nodiscard]] virtual std::size_t rank() const = 0;
  /// Waits for all processes to call it, and returns what each passed, by rank.
  virtual std::vector<Words> exchange(Words own) = 0;
};

struct Options {
  Engine engine = Engine::automatic;
  /// The number of threads in this process. With 0, it takes the cores that it may use, and shares
  /// them with the executor's other processes on the same machine.
  std::size_t threads = 0;
  /// The memory limit of this process, in bytes. With 0, it takes the memory that it may use,
  /// shared in the same way.
  std::size_t memory = 0;
  /// Work that is estimated to take more seconds than this is refused with LimitExceeded. So is
  /// work whose planning alone takes longer than both this and one second. The default is a day.
  double time_limit = 86400;
  /// Is called with the fraction of the current computation that is done. Calls may come from any
  /// thread, but never overlap.
  std::function<void(double)> progress = {};
  /// A stop request ends the work with Cancelled.
  std::stop_token stop = {};
  /// If null, this process works alone.
  Executor* executor = nullptr;
};

}  // namespace liftcount

// The options of one call, with their defaults filled in and agreed among processes.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <mutex>

#include <liftcount/number/lanes/dispatch.hpp>
#include <liftcount/solve/options.hpp>
#include <liftcount/support/machine.hpp>

namespace liftcount::detail {

struct Resources {
  const Options* options;
  std::size_t threads;
  double memory;
  Kernel kernel = chosen_kernel();
  double all_threads;  // Of all processes.

  explicit Resources(const Options& given)
      : options(&given),
        threads(given.threads != 0 ? given.threads : available_cores()),
        memory(static_cast<double>(given.memory != 0 ? given.memory : available_memory())),
        all_threads(static_cast<double>(threads)) {
    if (processes() == 1) return;
    // All must choose the same route and the same primes, so they take the weakest one's means.
    constexpr std::array<std::string_view, 4> names{"ifma", "avx2", "portable", "ifma-model"};
    auto slowest = static_cast<std::uint64_t>(std::find(names.begin(), names.end(), kernel.name) -
                                              names.begin());
    const auto mebibytes = static_cast<std::uint64_t>(memory / 0x1p20);
    all_threads = 0;
    for (const Executor::Words& other : given.executor->exchange({slowest, mebibytes, threads})) {
      slowest = std::max(slowest, other.at(0));
      memory = std::min(memory, 0x1p20 * static_cast<double>(other.at(1)));
      all_threads += static_cast<double>(other.at(2));
    }
    kernel = kernel_named(names.at(slowest));
  }

  [[nodiscard]] std::size_t processes() const {
    return options->executor != nullptr ? options->executor->processes() : 1;
  }
  [[nodiscard]] const std::stop_token& stop() const { return options->stop; }

  /// How many threads to start for this much work, if each needs this much memory.
  [[nodiscard]] std::size_t threads_for(double seconds, double bytes_each = 1) const {
    constexpr double worth_a_thread = 5e-4;
    const double most = std::min(seconds / worth_a_thread, memory / 2 / bytes_each);
    return static_cast<std::size_t>(std::clamp(most, 1.0, static_cast<double>(threads)));
  }
};

/// Adds up finished work, in estimated seconds, for the progress callback.
class Progress {
 public:
  Progress(const Options& options, double total) : options_(&options), total_(total) {}

  void advance(double seconds) {
    if (!options_->progress) return;
    const std::scoped_lock lock(mutex_);
    done_ += seconds;
    options_->progress(done_ < total_ ? done_ / total_ : 1.0);
  }

 private:
  const Options* options_;
  double total_;
  double done_ = 0;
  std::mutex mutex_;
};

}  // namespace liftcount::detail

// Holds the threads, memory and kernel that one call may use. They come from the call's options,
// with defaults filled in. If the options have an executor, several processes share the call. They
// then agree on all figures that decide a route, so that they choose the same one. This file also
// reports a call's progress.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <stop_token>

#include <liftcount/number/lanes/kernel.hpp>
#include <liftcount/support/options.hpp>

namespace liftcount::detail {

struct Resources {
  const Options* options;
  std::size_t threads = 1;
  double memory = 0;
  Kernel kernel;
  Kernel spare_kernel;  // It has long primes, and serves when `kernel` has too few primes.
  /// The threads of all processes together. A process whose options give no number of threads adds
  /// at most its share of the machine's cores.
  double all_threads = 1;
  /// With a seed, the choices that go by cost are made at random. All processes have rank 0's.
  std::optional<std::uint64_t> route_seed;

  /// Threads and memory that the options give are for this process alone, and are not divided.
  explicit Resources(const Options& given);

  [[nodiscard]] std::size_t processes() const {
    return options->executor != nullptr ? options->executor->processes() : 1;
  }
  [[nodiscard]] const std::stop_token& stop() const { return options->stop; }

  /// The number of threads to start for `seconds` of work, if each thread needs `bytes_each`.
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

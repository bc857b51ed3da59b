// An executor that spreads exact counts, and rounded sums over configurations, over the ranks of an
// MPI communicator. Each rank evaluates a share of the primes, points or terms, and the executor
// passes every rank's results to all the others. No other header includes this one, so only
// programs that include it need MPI.
#pragma once

#include <mpi.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/support/error.hpp>
#include <liftcount/support/options.hpp>

namespace liftcount {

/// MPI must be initialised with at least MPI_THREAD_FUNNELED; only the calling thread uses it. A
/// rank whose call throws must end the run with MPI_Abort, or the others will wait for it.
class MpiExecutor : public Executor {
 public:
  explicit MpiExecutor(MPI_Comm communicator = MPI_COMM_WORLD) : communicator_(communicator) {
    check(MPI_Comm_size(communicator_, &processes_));
    check(MPI_Comm_rank(communicator_, &rank_));
  }

  [[nodiscard]] std::size_t processes() const override {
    return static_cast<std::size_t>(processes_);
  }
  [[nodiscard]] std::size_t rank() const override { return static_cast<std::size_t>(rank_); }

  /// Sends the words of this rank to all ranks, and returns the words of every rank.
  std::vector<Words> exchange(Words local) override {
    constexpr std::size_t max_message = std::size_t{1} << 27;  // MPI counts in int.
    const std::uint64_t length = local.size();
    Words lengths(processes());
    check(MPI_Allgather(&length, 1, MPI_UINT64_T, lengths.data(), 1, MPI_UINT64_T, communicator_));
    std::vector<Words> all(processes());
    all[rank()] = std::move(local);
    for (std::size_t sender = 0; sender < all.size(); ++sender) {
      all[sender].resize(lengths[sender]);
      for (std::size_t at = 0; at < all[sender].size(); at += max_message) {
        const auto count = static_cast<int>(std::min(max_message, all[sender].size() - at));
        check(MPI_Bcast(&all[sender][at], count, MPI_UINT64_T, static_cast<int>(sender),
                        communicator_));
      }
    }
    return all;
  }

 private:
  static void check(int status) {
    if (status != MPI_SUCCESS) throw Error("an MPI call failed");
  }

  MPI_Comm communicator_;
  int processes_ = 1;
  int rank_ = 0;
};

}  // namespace liftcount

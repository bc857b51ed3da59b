// Finds the resources of a call from the machine, the environment, and any other processes that
// share the call through the options' executor.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string_view>
#include <system_error>
#include <vector>

#include <liftcount/number/lanes/dispatch.hpp>
#include <liftcount/plan/resources.hpp>
#include <liftcount/support/linkage.hpp>
#include <liftcount/support/neighbours.hpp>

namespace liftcount::detail {

/// The number in the environment variable LIFTCOUNT_ROUTE_SEED; none if that is unset or empty.
/// Throws InputError unless it is a whole number below 2^64.
inline std::optional<std::uint64_t> chosen_route_seed() {
  const char* set = std::getenv("LIFTCOUNT_ROUTE_SEED");  // NOLINT(concurrency-mt-unsafe): a read.
  const std::string_view text = set != nullptr ? set : "";
  if (text.empty()) return std::nullopt;
  std::uint64_t seed = 0;
  if (!is_digits(text) || std::from_chars(set, set + text.size(), seed).ec != std::errc()) {
    throw InputError(
        fmt::format("LIFTCOUNT_ROUTE_SEED needs a whole number below 2^64, not \"{}\"", text));
  }
  return seed;
}

/// This process's share of the machine's cores and memory.
inline MachineShare own_share(const Options& options, std::size_t processes) {
  if (processes == 1) {
    return options.threads != 0 && options.memory != 0 ? MachineShare{}
                                                       : share_of(process_allowance());
  }
  const Allowance own = process_allowance();
  return share_among(options.executor->exchange(claim_of(machine_number(), own)),
                     options.executor->rank(), own);
}

/// All processes must choose the same route and the same primes. So they take the slowest kernel,
/// the least memory, and the route seed of rank 0.
inline void agree(Resources& own, double own_threads) {
  constexpr std::array<std::string_view, 4> names{"ifma", "avx2", "portable", "ifma-model"};
  auto slowest = static_cast<std::uint64_t>(std::find(names.begin(), names.end(), own.kernel.name) -
                                            names.begin());
  const std::vector<Executor::Words> all = own.options->executor->exchange(
      {slowest, std::bit_cast<std::uint64_t>(own.memory), std::bit_cast<std::uint64_t>(own_threads),
       own.route_seed ? 1U : 0U, own.route_seed.value_or(0)});
  own.route_seed = all.at(0).at(3) != 0 ? std::optional(all[0].at(4)) : std::nullopt;
  double sum = 0;
  for (const Executor::Words& other : all) {
    slowest = std::max(slowest, other.at(0));
    own.memory = std::min(own.memory, std::bit_cast<double>(other.at(1)));
    sum += std::bit_cast<double>(other.at(2));
  }
  own.all_threads = std::max(std::round(sum), 1.0);
  own.kernel = kernel_named(names.at(slowest));
}

LIFTCOUNT_INLINE Resources::Resources(const Options& given)
    : options(&given),
      kernel(chosen_kernel()),
      spare_kernel(portable_kernel),
      route_seed(chosen_route_seed()) {
  const MachineShare share = own_share(given, processes());
  threads = given.threads != 0 ? given.threads : share.threads();
  memory = static_cast<double>(given.memory != 0 ? given.memory : share.bytes);
  all_threads = static_cast<double>(threads);
  if (processes() == 1) return;
  agree(*this, given.threads != 0 ? all_threads : std::min(all_threads, share.cores));
}

}  // namespace liftcount::detail

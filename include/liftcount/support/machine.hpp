// Finds the cores and the memory that this process may use, alone or beside other processes of the
// same run. Each resource is a pool: a core, a control group, or the machine's memory. A pool is
// divided evenly among the processes that draw on it. A process gets the sum of its shares of
// single cores, and no more than its share of any other pool.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <thread>
#include <vector>

#if __has_include(<unistd.h>)
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#endif
#ifdef __linux__
#include <sched.h>
#endif

#include <liftcount/support/cgroup.hpp>

namespace liftcount::detail {

/// What a process may use if no other does.
struct Allowance {
  /// A resource that processes on one machine share. They all know it by the same kind and number.
  struct Pool {
    enum Kind : std::uint8_t { machine, group, core };

    std::uint64_t kind;
    std::uint64_t number;
    std::uint64_t bytes = no_limit;
    std::uint64_t cores = no_limit;
  };

  std::vector<Pool> pools;
  std::uint64_t ulimit_bytes = no_limit;  // The limits of ulimit bind each process alone.
};

/// The numbers of the cores on which the process may run.
inline std::vector<std::uint64_t> allowed_cores() {
  std::vector<std::uint64_t> cores;
#ifdef __linux__
  std::vector<cpu_set_t> sets(8);  // Linux runs on at most 8192 cores, and a set holds 1024.
  const std::size_t size = sets.size() * sizeof(cpu_set_t);
  if (sched_getaffinity(0, size, sets.data()) == 0) {
    const auto count = static_cast<std::size_t>(CPU_COUNT_S(size, sets.data()));
    for (std::size_t core = 0; cores.size() < count; ++core) {
      if (CPU_ISSET_S(core, size, sets.data()) != 0) cores.push_back(core);
    }
    return cores;
  }
#endif
  const std::size_t count = std::max(std::thread::hardware_concurrency(), 1U);
  while (cores.size() < count) cores.push_back(cores.size());
  return cores;
}

/// This process's allowance. The control groups are read under `root`.
inline Allowance process_allowance(const std::string& root = {}) {
  using Pool = Allowance::Pool;
  Allowance allowance;
  for (const std::uint64_t core : allowed_cores()) allowance.pools.push_back({Pool::core, core});
#if __has_include(<unistd.h>)
  if (const auto pages = sysconf(_SC_PHYS_PAGES); pages > 0) {
    const auto page = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
    allowance.pools.push_back({Pool::machine, 0, static_cast<std::uint64_t>(pages) * page});
  }
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) {
      allowance.ulimit_bytes = std::min<std::uint64_t>(allowance.ulimit_bytes, limit.rlim_cur);
    }
  }
  for (const ControlGroup& group : control_groups(root)) {
    if (group.bytes == no_limit && group.cores == no_limit) continue;
    // Different containers can use one path for different groups, so a group is identified by its
    // folder's device and inode.
    struct stat folder{};
    stat(group.folder.c_str(), &folder);
    const std::uint64_t number = (static_cast<std::uint64_t>(folder.st_dev) << 40) ^ folder.st_ino;
    allowance.pools.push_back({Pool::group, number, group.bytes, group.cores});
  }
#endif
  return allowance;
}

/// What a process may use. Its cores are a fraction where processes outnumber them.
struct MachineShare {
  double cores;
  std::uint64_t bytes;

  /// The cores rounded down, but at least 1. The 1e-6 keeps fractions that sum to a whole number
  /// from falling just short of it.
  [[nodiscard]] std::size_t threads() const {
    return static_cast<std::size_t>(std::max(cores + 1e-6, 1.0));
  }
};

/// This process's share, if others[i] other processes also draw on allowance.pools[i].
inline MachineShare share_of(const Allowance& allowance, const std::vector<std::size_t>& others) {
  double cores = 0;
  auto core_limit = static_cast<double>(no_limit);
  std::uint64_t bytes = allowance.ulimit_bytes;
  for (std::size_t i = 0; i < allowance.pools.size(); ++i) {
    const Allowance::Pool& pool = allowance.pools[i];
    const std::size_t users = 1 + others[i];
    if (pool.kind == Allowance::Pool::core) cores += 1 / static_cast<double>(users);
    core_limit = std::min(core_limit, static_cast<double>(pool.cores) / static_cast<double>(users));
    bytes = std::min<std::uint64_t>(bytes, pool.bytes / users);
  }
  return {std::min(cores, core_limit), bytes};
}

inline MachineShare share_of(const Allowance& alone) {
  return share_of(alone, std::vector<std::size_t>(alone.pools.size()));
}

inline std::size_t available_cores() { return share_of(process_allowance()).threads(); }

}  // namespace liftcount::detail

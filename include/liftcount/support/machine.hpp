// The cores and the memory that this process may use, alone or beside others of the same run.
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
  /// Something that the processes of a machine draw on together: a control group or a core, or the
  /// machine's memory. They all know it by the same kind and number.
  struct Pool {
    enum Kind : std::uint8_t { machine, group, core };

    std::uint64_t kind;
    std::uint64_t number;
    std::uint64_t bytes = no_limit;
    std::uint64_t cores = no_limit;
  };

  std::vector<Pool> pools;
  std::uint64_t own_bytes = no_limit;  // The limits of ulimit bind each process alone.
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

/// The control groups are read under `root`.
inline Allowance own_allowance(const std::string& root = {}) {
  using Pool = Allowance::Pool;
  Allowance own;
  for (const std::uint64_t core : allowed_cores()) own.pools.push_back({Pool::core, core});
#if __has_include(<unistd.h>)
  if (const auto pages = sysconf(_SC_PHYS_PAGES); pages > 0) {
    const auto page = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
    own.pools.push_back({Pool::machine, 0, static_cast<std::uint64_t>(pages) * page});
  }
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) {
      own.own_bytes = std::min<std::uint64_t>(own.own_bytes, limit.rlim_cur);
    }
  }
  for (const ControlGroup& group : control_groups(root)) {
    if (group.bytes == no_limit && group.cores == no_limit) continue;
    // Containers give one path to different groups, so a group goes by its device and inode.
    struct stat folder{};
    stat(group.folder.c_str(), &folder);
    const std::uint64_t number = (static_cast<std::uint64_t>(folder.st_dev) << 40) ^ folder.st_ino;
    own.pools.push_back({Pool::group, number, group.bytes, group.cores});
  }
#endif
  return own;
}

/// What a process may use. Its cores are a fraction where processes outnumber them.
struct MachineShare {
  double cores;
  std::uint64_t bytes;

  /// Rounds down, after making up for the rounding of fractions that sum to a whole number.
  [[nodiscard]] std::size_t threads() const {
    return static_cast<std::size_t>(std::max(cores + 1e-6, 1.0));
  }
};

/// Each pool is divided evenly among its users: for own.pools[i], this process and others[i] more.
/// The parts of single cores add up, and every other pool sets a limit.
inline MachineShare share_of(const Allowance& own, const std::vector<std::size_t>& others) {
  double cores = 0;
  auto most_cores = static_cast<double>(no_limit);
  std::uint64_t bytes = own.own_bytes;
  for (std::size_t i = 0; i < own.pools.size(); ++i) {
    const Allowance::Pool& pool = own.pools[i];
    const std::size_t users = 1 + others[i];
    if (pool.kind == Allowance::Pool::core) cores += 1 / static_cast<double>(users);
    most_cores = std::min(most_cores, static_cast<double>(pool.cores) / static_cast<double>(users));
    bytes = std::min<std::uint64_t>(bytes, pool.bytes / users);
  }
  return {std::min(cores, most_cores), bytes};
}

inline MachineShare share_of(const Allowance& alone) {
  return share_of(alone, std::vector<std::size_t>(alone.pools.size()));
}

inline std::size_t available_cores() { return share_of(own_allowance()).threads(); }

}  // namespace liftcount::detail

// The cores and the memory that this process may use.
#pragma once

#include <algorithm>
#include <cstddef>
#include <fstream>
#include <limits>
#include <new>
#include <thread>

#if __has_include(<unistd.h>)
#include <sys/resource.h>
#include <unistd.h>
#endif
#ifdef __linux__
#include <sched.h>
#endif

namespace liftcount::detail {

inline std::size_t available_cores() {
  std::size_t cores = std::thread::hardware_concurrency();
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    cores = static_cast<std::size_t>(CPU_COUNT(&allowed));
  }
  std::size_t quota = 0;
  std::size_t period = 0;
  if (std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period && period > 0) {
    cores = std::min(cores, (quota + period - 1) / period);
  }
#endif
  return std::max<std::size_t>(cores, 1);
}

inline std::size_t available_memory() {
  std::size_t bytes = std::numeric_limits<std::size_t>::max();
#if __has_include(<unistd.h>)
  if (const auto pages = sysconf(_SC_PHYS_PAGES); pages > 0) {
    bytes = static_cast<std::size_t>(pages) * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  }
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) bytes = std::min<std::size_t>(bytes, limit.rlim_cur);
  }
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (std::size_t limit = 0; std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
  }
#endif
  return bytes;
}

/// glibc gives freed memory back to the system until it has seen a large block freed. Tasks that
/// allocate the same tables a thousand times would then spend a third of their time on page faults.
inline void keep_freed_memory() {
  constexpr std::size_t large = std::size_t{30} << 20;
  void* volatile block = ::operator new(large, std::nothrow);
  ::operator delete(block);
}

}  // namespace liftcount::detail

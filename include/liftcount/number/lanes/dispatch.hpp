// Chooses a kernel at run time: the one that the environment variable LIFTCOUNT_KERNEL names, or
// else the fastest that the processor supports.
//
// The number beside each kernel's name is its `slowness`: its time for one operation, relative to
// the AVX2 kernel's. It serves only in cost estimates.
#pragma once

#include <cstdlib>
#include <string>
#include <vector>

#include <liftcount/number/lanes/avx2.hpp>
#include <liftcount/number/lanes/ifma.hpp>
#include <liftcount/number/lanes/kernel.hpp>
#include <liftcount/number/lanes/portable.hpp>
#include <liftcount/support/text.hpp>

namespace liftcount::detail {

inline constexpr Kernel portable_kernel = portable::kernel("portable", 5);

/// The kernels that this processor runs, fastest first.
inline std::vector<Kernel> usable_kernels() {
  std::vector<Kernel> kernels;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512ifma")) {
    kernels.push_back(ifma::kernel("ifma", 0.7));
  }
  if (__builtin_cpu_supports("avx2")) kernels.push_back(avx2::kernel("avx2", 1));
#endif
  kernels.push_back(portable_kernel);
  kernels.push_back(ifma_model::kernel("ifma-model", 25));
  return kernels;
}

/// Throws InputError unless this processor runs a kernel of that name.
inline Kernel kernel_named(std::string_view name) {
  std::vector<std::string> names;
  for (const Kernel& kernel : usable_kernels()) {
    if (kernel.name == name) return kernel;
    names.emplace_back(kernel.name);
  }
  throw InputError(fmt::format("LIFTCOUNT_KERNEL is {}, which this processor does not run{}", name,
                               suggestion(name, names)));
}

/// The kernel that the environment variable LIFTCOUNT_KERNEL names, or else the fastest.
inline Kernel chosen_kernel() {
  const char* forced = std::getenv("LIFTCOUNT_KERNEL");  // NOLINT(concurrency-mt-unsafe): a read.
  return forced != nullptr && *forced != '\0' ? kernel_named(forced) : usable_kernels().front();
}

}  // namespace liftcount::detail

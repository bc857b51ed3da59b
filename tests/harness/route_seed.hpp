// Drawing routes by lot, through the environment as users do.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <string>

namespace liftcount::test {

/// Sets LIFTCOUNT_ROUTE_SEED for as long as it lives. No other thread may run meanwhile.
class RouteSeed {
 public:
  // NOLINTBEGIN(concurrency-mt-unsafe)
  explicit RouteSeed(std::uint64_t seed) { setenv(name, std::to_string(seed).c_str(), 1); }
  ~RouteSeed() { unsetenv(name); }
  // NOLINTEND(concurrency-mt-unsafe)
  RouteSeed(const RouteSeed&) = delete;
  RouteSeed& operator=(const RouteSeed&) = delete;

 private:
  static constexpr const char* name = "LIFTCOUNT_ROUTE_SEED";
};

}  // namespace liftcount::test

// From here to lighter_end.inc, GCC optimises a header-only build less. Such a build compiles every
// route, and nearly all of that code runs once, to plan. docs/performance.md has the gain and the
// loss.
//
// The kernels keep the user's options (lanes/dispatch.hpp). So does all that is not liftcount's,
// which must therefore be included first; tests/package/lighter.sh checks that it is.
#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__clang__) && defined(__linux__) && \
    defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__) && !defined(LIFTCOUNT_COMPILED)

#include <fmt/ranges.h>
#include <sched.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

#include <algorithm>
#include <any>
#include <array>
#include <atomic>
#include <bit>
#include <bitset>
#include <cassert>
#include <charconv>
#include <chrono>
#include <cmath>
#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <exception>
#include <fstream>
#include <functional>
#include <initializer_list>
#include <iosfwd>
#include <istream>
#include <iterator>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <new>
#include <numeric>
#include <optional>
#include <queue>
#include <set>
#include <span>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <system_error>
#include <thread>
#include <tuple>
#include <type_traits>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

#include <liftcount/number/integer.hpp>

#define LIFTCOUNT_LIGHTER
#pragma GCC push_options
#pragma GCC optimize("O1", "inline", "no-ipa-modref", "no-thread-jumps", "no-tree-pta")
#pragma GCC optimize("no-tree-dominator-opts", "no-tree-loop-optimize", "no-forward-propagate")
#pragma GCC optimize("no-dse", "no-tree-dse", "no-tree-bit-ccp", "no-shrink-wrap")
#endif

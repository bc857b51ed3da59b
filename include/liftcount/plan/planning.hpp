// What the planner is asked, and what it answers.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include <liftcount/plan/estimate.hpp>

namespace liftcount::detail {

/// How a count is to be run, as far as planning needs to know.
struct Setting {
  std::optional<RingCost> ring = {};  // None: exactly.
  Integer modulus = 0;  // Unless 0, the ring is that of its residues, and the count may be exact.
  bool may_divide = true;  // By a weight.
  std::vector<std::string_view> without =
      {};  // Routes by name, so that tests can compare the others.
};

/// Whether a prime up to n divides the modulus, so that there is no dividing by n!.
inline bool has_small_factor(const Integer& modulus, std::size_t n) {
  const auto most = static_cast<std::size_t>(saturated(modulus));
  for (std::size_t k = 2; k <= n && k * k <= most; k += 1 + k % 2) {
    if (word_residue(modulus, k) == 0) return true;
  }
  return most <= n;
}

/// How far a count is planned: until its estimate is known, or until it can run.
enum class Depth : std::uint8_t { estimate, run };

/// `sizes` is 0 alone or does not hold 0, and is one size unless the extra weight is a number.
/// Throws LimitExceeded if no way is found, but not for its estimate.
CountPlan plan_count(const ModelSum& sum, Sizes sizes, const Setting& setting,
                     const Resources& resources, Depth depth = Depth::run);

}  // namespace liftcount::detail

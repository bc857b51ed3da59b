// Exact inverse-CDF sampling: chooses index i with the chance w_i / (w_0 + ... + w_k).
//
// With F_i = (w_0 + ... + w_i) / (w_0 + ... + w_k) and U uniform in [0, 1), the choice is the least
// i with U < F_i (Devroye, 1986). Neither U nor the F_i are known in full. The first 64 bits of U
// and rough F_i, whose error has a proven bound, nearly always decide the comparison. If they do
// not, the F_i are computed again as balls of 128 bits, and compared with the same 64 bits of U.
// Each further try gives U 64 more bits and doubles the precision, until the comparison is certain.
// So no rounding ever decides a choice. Denise and Zimmermann (1999) use certified floating point
// in the same way. If `limits::guard_bits` bits of precision do not settle a choice, LimitExceeded
// is thrown.
//
// Cost: O(k) to prepare k weights, and then one random word and O(log k) comparisons for nearly
// every choice.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/number/real/rough.hpp>
#include <liftcount/sample/random_source.hpp>
#include <liftcount/support/function_ref.hpp>
#include <liftcount/support/limits.hpp>

namespace liftcount::detail {

/// Computes a choice's weights as balls of the given precision.
using PreciseWeights = FunctionRef<std::vector<Ball>(std::size_t precision)>;

/// The slow path of a choice, over balls. `first_word` holds the first 64 bits of U.
inline std::size_t choose_precisely(Word first_word, PreciseWeights weights_at, RandomSource& rng) {
  Integer drawn = first_word;
  for (std::size_t precision = 128, bits = 64; precision <= limits::guard_bits;
       precision *= 2, bits += 64) {
    std::vector<Ball> sums = weights_at(precision);
    for (std::size_t i = 1; i < sums.size(); ++i) sums[i] = sums[i - 1] + sums[i];
    // 1 + U lies in [low, high). Adding 1 to both sides keeps the fractions short for a tiny F_i.
    const Rational low = 1 + ratio(drawn, Integer(1) << bits);
    const Rational high = 1 + ratio(drawn + 1, Integer(1) << bits);
    for (std::size_t i = 0; sums.back().accuracy() > 1; ++i) {
      if (i + 1 == sums.size()) return i;
      const auto [cdf_low, cdf_high] =
          (Ball(Rational(1), precision) + sums[i] / sums.back()).interval();
      if (high <= cdf_low) return i;
      if (low < cdf_high) break;
    }
    drawn = (drawn << 64) + rng.word();
  }
  throw LimitExceeded(
      "the limit of precision does not settle a random choice, as its weights cancel");
}

/// The table of the F_i for one list of weights.
class InverseCdf {
 public:
  InverseCdf() = default;

  /// `sums` holds the weights, which are summed in place. At least one weight must be above 0.
  explicit InverseCdf(std::vector<Rough> sums) {
    for (std::size_t i = 1; i < sums.size(); ++i) sums[i] = RoughRing::add(sums[i - 1], sums[i]);
    const Rough& total = sums.back();
    for (std::size_t i = 0; i + 1 < sums.size(); ++i) {
      const std::int64_t gap = total.exponent - sums[i].exponent;
      const DoubleWord share = sums[i].mantissa == 0 || gap > 64
                                   ? 0
                                   : (DoubleWord{sums[i].mantissa} << 64) / total.mantissa >> gap;
      cdf_.push_back(static_cast<Word>(std::min<DoubleWord>(share, ~Word{0})));
    }
    // A rough number's `loss` counts the roundings behind it (see rough.hpp), and no partial sum
    // has more than the total. So each F_i is off by a factor of at most (1 + 2^-62)^loss <= 1 +
    // 2^-61 loss, which is 8 loss units of 2^-64, and is then cut to 64 bits.
    margin_ = total.loss == Rough::unknown ? ~Word{0} : 8 * total.loss + 2;
  }

  /// Returns the chosen index. `weights_at` must give the same weights as the constructor had.
  std::size_t draw(RandomSource& rng, PreciseWeights weights_at) const {
    if (cdf_.empty()) return 0;
    const Word drawn = rng.word();
    const auto end = std::upper_bound(cdf_.begin(), cdf_.end(), drawn);
    const Word margin = std::max(margin_, rng.min_margin());
    const bool certain = (end == cdf_.begin() || drawn - end[-1] > margin) &&
                         (end == cdf_.end() || *end - drawn > margin);
    return certain ? static_cast<std::size_t>(end - cdf_.begin())
                   : choose_precisely(drawn, weights_at, rng);
  }

 private:
  std::vector<Word> cdf_;  // Each F_i but the last, in units of 2^-64.
  Word margin_ = 0;        // A bound on their error, in the same units.
};

}  // namespace liftcount::detail

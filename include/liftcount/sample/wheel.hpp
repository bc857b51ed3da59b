// Exact random choices. A uniform number in [0, 1) is compared with the sums of the first weights
// over that of all. Its first word and rough sums nearly always settle that. If not, it gets more
// words and the sums more precision, until the comparison is certain.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/number/real/rough.hpp>
#include <liftcount/support/function_ref.hpp>
#include <liftcount/support/limits.hpp>

namespace liftcount::detail {

class Dice {
 public:
  /// With `doubt`, so many of the 2^64 first words are taken not to settle a choice. That changes
  /// no chance, and lets tests see the slow way.
  explicit Dice(FunctionRef<Word()> words, Word doubt = 0) : words_(words), doubt_(doubt) {}

  Word word() { return words_(); }
  [[nodiscard]] Word doubt() const { return doubt_; }

  /// One of 0..n-1. The words that are left make a whole number of rounds.
  std::size_t below(std::size_t n) {
    Word drawn = word();
    while (drawn < n && drawn < (0 - Word{n}) % n) drawn = word();
    return drawn % n;
  }

  /// Removes one of the items.
  std::uint32_t take(std::vector<std::uint32_t>& items) {
    std::swap(items[below(items.size())], items.back());
    const std::uint32_t taken = items.back();
    items.pop_back();
    return taken;
  }

  /// Chooses in proportion to weights that can be had to any precision, given the first word.
  std::size_t settle(Word first, FunctionRef<std::vector<Ball>(std::size_t precision)> weights_at) {
    Integer drawn = first;
    for (std::size_t precision = 128, bits = 64; precision <= limits::guard_bits;
         precision *= 2, bits += 64) {
      std::vector<Ball> sums = weights_at(precision);
      for (std::size_t i = 1; i < sums.size(); ++i) sums[i] = sums[i - 1] + sums[i];
      // With 1 added, a tiny share still has short ends.
      const Rational low = 1 + ratio(drawn, Integer(1) << bits);
      const Rational high = 1 + ratio(drawn + 1, Integer(1) << bits);
      for (std::size_t i = 0; sums.back().accuracy() > 1; ++i) {
        if (i + 1 == sums.size()) return i;
        const auto [least, most] =
            (Ball(Rational(1), precision) + sums[i] / sums.back()).interval();
        if (high <= least) return i;
        if (low < most) break;
      }
      drawn = (drawn << 64) + word();
    }
    throw LimitExceeded(
        "the limit of precision does not settle a random choice, as its weights cancel");
  }

 private:
  FunctionRef<Word()> words_;
  Word doubt_;
};

class Wheel {
 public:
  Wheel() = default;

  /// There must be a weight that is not 0.
  explicit Wheel(std::vector<Rough> sums) {
    for (std::size_t i = 1; i < sums.size(); ++i) sums[i] = RoughRing::add(sums[i - 1], sums[i]);
    const Rough& total = sums.back();
    for (std::size_t i = 0; i + 1 < sums.size(); ++i) {
      const std::int64_t gap = total.exponent - sums[i].exponent;
      const DoubleWord share = sums[i].mantissa == 0 || gap > 64
                                   ? 0
                                   : (DoubleWord{sums[i].mantissa} << 64) / total.mantissa >> gap;
      ends_.push_back(static_cast<Word>(std::min<DoubleWord>(share, ~Word{0})));
    }
    // A share is off by a factor of at most (1 + 2^-62)^loss <= 1 + 2^-61 loss, and is then cut.
    margin_ = total.loss == Rough::unknown ? ~Word{0} : 8 * total.loss + 2;
  }

  /// `weights_at` gives the same weights as balls.
  std::size_t spin(Dice& dice,
                   FunctionRef<std::vector<Ball>(std::size_t precision)> weights_at) const {
    if (ends_.empty()) return 0;
    const Word drawn = dice.word();
    const auto end = std::upper_bound(ends_.begin(), ends_.end(), drawn);
    const Word margin = std::max(margin_, dice.doubt());
    const bool certain = (end == ends_.begin() || drawn - end[-1] > margin) &&
                         (end == ends_.end() || *end - drawn > margin);
    return certain ? static_cast<std::size_t>(end - ends_.begin()) : dice.settle(drawn, weights_at);
  }

 private:
  std::vector<Word> ends_;  // Of each share but the last, in units of 2^-64.
  Word margin_ = 0;
};

}  // namespace liftcount::detail

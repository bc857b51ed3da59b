// Uniform random integers and items, made from a stream of uniform 64-bit words. The same words
// give the same results under every standard library, which <random> does not promise of its
// distributions.
//
// Cost: O(1) expected words for each result.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/number/real/rough.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

class RandomSource {
 public:
  /// `min_margin` serves only tests. It makes inverse_cdf.hpp compute with more precision than a
  /// draw needs, if the draw's first word lies that near to a boundary between two choices. That
  /// changes no chance.
  explicit RandomSource(FunctionRef<Word()> words, Word min_margin = 0)
      : words_(words), min_margin_(min_margin) {}

  Word word() { return words_(); }
  [[nodiscard]] Word min_margin() const { return min_margin_; }

  /// A uniform integer in 0..n-1, for n > 0. The lowest 2^64 mod n words are rejected, so that the
  /// number of remaining words is a multiple of n.
  std::size_t below(std::size_t n) {
    Word drawn = word();
    while (drawn < n && drawn < (0 - Word{n}) % n) drawn = word();
    return drawn % n;
  }

  /// Removes a uniformly chosen item, and returns it. There must be at least one.
  std::uint32_t take(std::vector<std::uint32_t>& items) {
    std::swap(items[below(items.size())], items.back());
    const std::uint32_t taken = items.back();
    items.pop_back();
    return taken;
  }

 private:
  FunctionRef<Word()> words_;
  Word min_margin_;
};

}  // namespace liftcount::detail

// Tallies: an element's numbers of witnesses so far, one count for each test that it takes.
//
// A test needs to tell only a few counts apart:
// - For "exactly k" and "at most k", the counts 0..k. A larger count can never pass, and its term
//   is dropped.
// - For the complement of such a set, the counts 0..k + 1, where k + 1 stands for all larger
//   counts.
// - For "r mod m", the counts modulo m.
//
// Adding witnesses respects these rules, so tallies form a small monoid, and a pair's weight is a
// polynomial in the tallies that it adds at its two ends. A truncated marker's exponent is handled
// as one more count, which is dropped above the last power that is wanted.
//
// Cost: the number of tallies is the product, over the tests, of the numbers of counts that they
// tell apart. Adding two tallies takes one step for each test.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/cell_graph.hpp>
#include <liftcount/cells/symbols.hpp>
#include <liftcount/cells/weights.hpp>
#include <liftcount/logic/counts.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

inline bool is_test(Variable name) { return symbol::family(name) == symbol::Family::test; }
inline bool is_own(Variable name) { return symbol::family(name) == symbol::Family::own; }
inline bool is_other(Variable name) { return symbol::family(name) == symbol::Family::other; }
inline bool is_witness(Variable name) { return is_own(name) || is_other(name); }

/// How many counts, from 0 up, a test with this set tells apart.
inline std::int64_t counts_to_tell_apart(const IntegerSet& set) {
  return set.modulus > 1 ? set.modulus : set.high + (set.complemented ? 2 : 1);
}

/// The counters that some cell of the graph tests, ascending.
inline std::vector<std::size_t> tested_counters(const CellGraph& graph, WeightPool& pool) {
  std::vector<std::size_t> counters;
  for (const Group& group : graph.groups) {
    for (const Cell& cell : group.cells) {
      for (const auto& entry : pool.split(cell.weight, is_test)) {
        for (const auto& power : entry.first.powers())
          counters.push_back(symbol::number(power.first));
      }
    }
  }
  return distinct(std::move(counters));
}

/// The marks of a pair as its second element sees them.
inline Monomial mirrored(const Monomial& marks) {
  Monomial result;
  for (const auto& [name, exponent] : marks.powers()) {
    Variable seen = name;
    if (is_own(name)) seen = symbol::other(symbol::number(name));
    if (is_other(name)) seen = symbol::own(symbol::number(name));
    result = std::move(result) * Monomial(seen, exponent);
  }
  return result;
}

/// The term with each witness weighing 1.
inline Weight without_witnesses(const Weight::Term& term) {
  Monomial rest = term.monomial;
  for (const Monomial::Power& power : term.monomial.powers()) {
    if (is_witness(power.first)) rest = rest.without(power.first);
  }
  return {rest, term.coefficient};
}

/// The same pairs, with the second element of each put first.
inline Matrix<WeightId> reversed(const Matrix<WeightId>& pairs, WeightPool& pool) {
  return pool.rewrite(pairs.transposed(), [](const Weight::Term& term) {
    return Weight(mirrored(term.monomial), term.coefficient);
  });
}

/// A tally is a number in mixed radix, with the first count as its lowest digit.
class Tallies {
 public:
  /// A route that needs more tallies than this is not offered.
  static constexpr double most = 4096;

  struct Count {
    Variable symbol;
    IntegerSet set;
  };
  struct Term {
    std::size_t tally;
    WeightId weight;
  };
  /// A polynomial in tallies, ascending.
  using Sparse = std::vector<Term>;

  /// Just the tally 0.
  Tallies() = default;
  explicit Tallies(std::vector<Count> counts) : counts_(std::move(counts)) {}
  /// The tallies of an element that takes these tests.
  Tallies(const Monomial& tests, const std::vector<IntegerSet>& counters) {
    for (const auto& power : tests.powers()) {
      const std::size_t k = symbol::number(power.first);
      counts_.push_back({symbol::own(k), counters[k]});
    }
  }

  /// The number of tallies, in floating point so that it cannot overflow. The other functions may
  /// be used only if it is small.
  [[nodiscard]] double estimated_size() const {
    double size = 1;
    for (const Count& count : counts_) size *= static_cast<double>(radix(count));
    return size;
  }
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(estimated_size()); }

  /// The length of the runs of consecutive tallies that differ only in the first count and add as
  /// plain integers do. It is 1 if the first count wraps around or saturates.
  [[nodiscard]] std::size_t row_length() const {
    return counts_.empty() || counts_[0].set.modulus > 1 || counts_[0].set.complemented
               ? 1
               : radix(counts_[0]);
  }

  /// The tally that these marks stand for, or none if a count is too large for its set. Symbols
  /// that are not counted are ignored.
  [[nodiscard]] std::optional<std::size_t> of(const Monomial& marks) const {
    std::size_t tally = 0;
    for (std::size_t k = counts_.size(); k-- > 0;) {
      const auto count =
          digit(counts_[k], static_cast<std::size_t>(marks.exponent(counts_[k].symbol)));
      if (!count) return std::nullopt;
      tally = tally * radix(counts_[k]) + *count;
    }
    return tally;
  }

  /// The k-th count of a tally.
  [[nodiscard]] std::size_t count(std::size_t tally, std::size_t k) const {
    for (std::size_t lower = 0; lower < k; ++lower) tally /= radix(counts_[lower]);
    return tally % radix(counts_[k]);
  }

  /// The monomial that has the tally's counts as its exponents.
  [[nodiscard]] Monomial marks(std::size_t tally) const {
    Monomial result;
    for (std::size_t k = 0; k < counts_.size(); ++k) {
      result = std::move(result) * Monomial(counts_[k].symbol, saturated(count(tally, k)));
    }
    return result;
  }

  /// The sum of two tallies, or none if a count is too large for its set.
  [[nodiscard]] std::optional<std::size_t> sum(std::size_t a, std::size_t b) const {
    std::size_t tally = 0;
    std::size_t unit = 1;
    for (const Count& count : counts_) {
      const std::size_t base = radix(count);
      const std::optional<std::size_t> both = digit(count, a / unit % base + b / unit % base);
      if (!both) return std::nullopt;
      tally += *both * unit;
      unit *= base;
    }
    return tally;
  }

  /// Whether each count lies in its set.
  [[nodiscard]] bool passes(std::size_t tally) const {
    for (std::size_t k = 0; k < counts_.size(); ++k) {
      if (!counts_[k].set.contains(saturated(count(tally, k)))) return false;
    }
    return true;
  }

  /// For each count, the number of witnesses that are still missing. That number must be met
  /// exactly, at most, at least or modulo m, as the count's set demands.
  [[nodiscard]] std::vector<std::size_t> lacks(std::size_t tally) const {
    std::vector<std::size_t> result;
    for (std::size_t k = 0; k < counts_.size(); ++k) {
      const IntegerSet& set = counts_[k].set;
      const auto full =
          static_cast<std::size_t>(set.modulus > 1 ? set.rest : counts_to_tell_apart(set) - 1);
      result.push_back((full + radix(counts_[k]) - count(tally, k)) % radix(counts_[k]));
    }
    return result;
  }

  /// A weight as a polynomial in these tallies. The marks of all other witnesses are set to 1.
  [[nodiscard]] Sparse terms(WeightId weight, WeightPool& pool) const {
    const auto is_mark = [&](Variable name) {
      return is_witness(name) ||
             std::any_of(counts_.begin(), counts_.end(),
                         [&](const Count& counted) { return counted.symbol == name; });
    };
    std::map<std::size_t, WeightId> sums;
    for (const auto& [marks, part] : pool.split(weight, is_mark)) {
      if (const auto tally = of(marks)) sums[*tally] = pool.add(sums[*tally], part);
    }
    Sparse result;
    for (const auto& [tally, sum] : sums) {
      if (sum != WeightPool::zero) result.push_back({tally, sum});
    }
    return result;
  }

 private:
  static std::size_t radix(const Count& count) {
    return static_cast<std::size_t>(counts_to_tell_apart(count.set));
  }

  /// The digit that stands for k witnesses, or none if k is too large for the set.
  static std::optional<std::size_t> digit(const Count& count, std::size_t k) {
    if (k < radix(count) || count.set.modulus > 1) return k % radix(count);
    return count.set.complemented ? std::optional(radix(count) - 1) : std::nullopt;
  }

  std::vector<Count> counts_;
};

}  // namespace liftcount::detail

// Merges two counters into one, if the cells see only a weighted sum of their numbers of witnesses.
//
// Take two counters with the tests "exactly J" and "exactly K", which every element takes both or
// not at all. A term of a cell's weight that already has i and k witnesses, from loops and spare
// witnesses, needs exactly a = J - i and b = K - k more from its pairs. Call (a, b) its *need*, and
// write w(a, b) for its coefficient. Suppose that there are positive p and q such that each cell
// has a function g with
//
//     w(a, b) = g(p a + q b)    for all a, b >= 0.
//
// Then the element can as well have one counter, for which a witness of the first counter counts p
// times and one of the second q times, and weigh g(t) if it needs exactly t. For example, a row of
// a matrix with "two entries 1 and no 2, or one 2 and no 1" has p = 1 and q = 2. That turns the 6
// joint tallies (0..2 ones and 0..1 twos) into the 3 values of the row's sum. Counters merge only
// if that saves tallies.
//
// Cost: for each two counters, a pass over the cells' terms, and for each of the 11 coprime pairs
// p, q <= 4, time quadratic in the number of each cell's needs.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/tallies.hpp>

namespace liftcount::detail {

class CounterMerger {
 public:
  CounterMerger(CellGraph& graph, std::vector<IntegerSet>& counters, WeightPool& pool,
                std::size_t first, std::size_t second)
      : graph_(&graph), counters_(&counters), pool_(&pool), first_(first), second_(second) {}

  /// Merges the second counter into the first and returns true, or changes nothing.
  bool merge() {
    constexpr std::int64_t largest_factor = 4;
    if (!is_exact(first_) || !is_exact(second_) || !find_needs()) return false;
    for (p_ = 1; p_ <= largest_factor; ++p_) {
      for (q_ = 1; q_ <= largest_factor; ++q_) {
        const std::optional<std::int64_t> largest =
            std::gcd(p_, q_) == 1 ? largest_sum() : std::nullopt;
        if (!largest || *largest + 1 >= (high(first_) + 1) * (high(second_) + 1)) continue;
        rewrite(*largest);
        return true;
      }
    }
    return false;
  }

 private:
  /// The weight w(a, b) of a tested element that needs a and b witnesses.
  struct Need {
    std::int64_t a;
    std::int64_t b;
    WeightId weight;
  };

  [[nodiscard]] std::int64_t high(std::size_t counter) const { return (*counters_)[counter].high; }
  [[nodiscard]] bool is_exact(std::size_t counter) const {
    const IntegerSet& set = (*counters_)[counter];
    return set.low == set.high && set.modulus == 1 && !set.complemented;
  }
  [[nodiscard]] bool is_mark(Variable name) const {
    return (is_test(name) || is_witness(name)) &&
           (symbol::number(name) == first_ || symbol::number(name) == second_);
  }

  /// Lists the needs of each cell. Returns false if some element takes only one of the tests.
  bool find_needs() {
    for (const Group& group : graph_->groups) {
      for (const Cell& cell : group.cells) {
        std::vector<Need>& needs = needs_.emplace_back();
        for (const auto& [marks, weight] :
             pool_->split(cell.weight, [&](Variable name) { return is_mark(name); })) {
          const std::int64_t tested = marks.exponent(symbol::test(first_));
          if (tested != marks.exponent(symbol::test(second_))) return false;
          const Need need{high(first_) - marks.exponent(symbol::own(first_)),
                          high(second_) - marks.exponent(symbol::own(second_)), weight};
          if (tested != 0 && need.a >= 0 && need.b >= 0) needs.push_back(need);
        }
      }
    }
    return true;
  }

  /// The number of ways to write t as p a + q b.
  [[nodiscard]] std::int64_t ways_to(std::int64_t t) const {
    std::int64_t ways = 0;
    for (; t >= 0; t -= q_) ways += t % p_ == 0 ? 1 : 0;
    return ways;
  }

  /// The largest t with g(t) != 0. None if there is no such function g, or if no two needs have the
  /// same sum.
  [[nodiscard]] std::optional<std::int64_t> largest_sum() const {
    std::int64_t largest = 0;
    bool joins_needs = false;
    for (const std::vector<Need>& needs : needs_) {
      for (const Need& need : needs) {
        const std::int64_t t = p_ * need.a + q_ * need.b;
        const auto alike = std::count_if(needs.begin(), needs.end(), [&](const Need& other) {
          return p_ * other.a + q_ * other.b == t && other.weight == need.weight;
        });
        if (alike != ways_to(t)) return std::nullopt;
        largest = std::max(largest, t);
        joins_needs = joins_needs || alike > 1;
      }
    }
    return joins_needs ? std::optional(largest) : std::nullopt;
  }

  /// The first counter becomes "exactly `largest`". Of the needs with one sum t, only that with the
  /// least b is kept, and it gets largest - t spare witnesses. As p and q are coprime, that is the
  /// one with b < p. In a pair's weight, symbol::own and symbol::other mark a witness for its first
  /// and its second element.
  void rewrite(std::int64_t largest) {
    rewrite_weights_by_site(*graph_, *pool_, [&](WeightSite site, const Weight::Term& term) {
      const Monomial& marks = term.monomial;
      Monomial result;
      for (const auto& [name, exponent] : marks.powers()) {
        if (!is_mark(name)) result = std::move(result) * Monomial(name, exponent);
      }
      if (site.kind == WeightSite::Kind::pairs) {
        for (const auto side : {symbol::own, symbol::other}) {
          const std::int64_t sum =
              p_ * marks.exponent(side(first_)) + q_ * marks.exponent(side(second_));
          result = std::move(result) * Monomial(side(first_), sum);
        }
      } else if (marks.exponent(symbol::test(first_)) != 0) {
        const std::int64_t a = high(first_) - marks.exponent(symbol::own(first_));
        const std::int64_t b = high(second_) - marks.exponent(symbol::own(second_));
        if (a < 0 || b < 0 || b >= p_) return Weight();
        result = std::move(result) * Monomial(symbol::test(first_)) *
                 Monomial(symbol::own(first_), largest - p_ * a - q_ * b);
      }
      return Weight(result, term.coefficient);
    });
    (*counters_)[first_] = {.low = largest, .high = largest};
  }

  CellGraph* graph_;
  std::vector<IntegerSet>* counters_;
  WeightPool* pool_;
  std::size_t first_;
  std::size_t second_;
  std::vector<std::vector<Need>> needs_;  // By cell.
  std::int64_t p_ = 1;
  std::int64_t q_ = 1;
};

/// Merges counters as long as it can, and returns whether it merged any. The graph is then not yet
/// simplified.
inline bool merge_counters(CellGraph& graph, std::vector<IntegerSet>& counters, WeightPool& pool) {
  const std::vector<std::size_t> tested = tested_counters(graph, pool);
  for (std::size_t j = 0; j < tested.size(); ++j) {
    for (std::size_t k = j + 1; k < tested.size(); ++k) {
      if (!CounterMerger(graph, counters, pool, tested[j], tested[k]).merge()) continue;
      merge_counters(graph, counters, pool);
      return true;
    }
  }
  return false;
}

}  // namespace liftcount::detail

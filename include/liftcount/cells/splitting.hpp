// Meets a cardinality constraint on unary predicates by a sum of cases, so that its marker needs no
// evaluation points.
//
// The cells of each group are divided into shares by the power of the marker that they carry. If a
// group of m elements puts m_s of them into share s, whose power is p_s, then the marker's exponent
// grows by the sum of p_s m_s, and the elements can be chosen in m! / prod m_s! ways. So each
// choice of all m_s whose total the constraint accepts gives one cell graph, with a group for each
// share and that multinomial as a factor. For example, |P| = k gives one case: k elements with P
// and n - k without, in C(n, k) ways.
//
// Cost: a group with s shares has O(m^(s-1)) choices, and those of all groups multiply. The search
// gives up after 2^22 steps.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/markers.hpp>

namespace liftcount::detail {

class ConstraintSplitter {
 public:
  /// The graph must serve a single domain size.
  ConstraintSplitter(CellGraph graph, WeightPool& pool, Variable marker, const IntegerSet& accepted)
      : base_(std::move(graph)), pool_(&pool), accepted_(accepted) {
    const auto is_marker = [&](Variable symbol) { return symbol == marker; };
    possible_ = !pool.mentions(base_.pairs, is_marker);
    for (auto& [weight, times] : base_.factors) {
      const std::map<Monomial, WeightId> powers = pool.split(weight, is_marker);
      possible_ = possible_ && powers.size() == 1;
      if (!possible_) return;
      start_ += powers.begin()->first.exponent(marker) * saturated(times);
      weight = powers.begin()->second;
    }
    for (const Group& group : std::exchange(base_.groups, {})) {
      std::map<std::int64_t, std::vector<Cell>> by_power;
      for (const Cell& cell : group.cells) {
        for (const auto& [power, weight] : pool.split(cell.weight, is_marker)) {
          by_power[power.exponent(marker)].push_back({cell.kind, weight});
        }
      }
      for (auto& [power, cells] : by_power) {
        // Sums of powers must stay far from overflow.
        possible_ = possible_ && std::abs(power) < (std::int64_t{1} << 32);
        const bool first = power == by_power.begin()->first;
        shares_.push_back({power, first ? group.size : 0, power == by_power.rbegin()->first});
        base_.groups.push_back({0, std::move(cells)});
      }
    }
  }

  /// Graphs without the marker whose counts add up to the constrained count. None if pairs carry
  /// the marker, if a factor has several powers of it, or if there would be more than `max_cases`
  /// graphs.
  std::optional<std::vector<CellGraph>> cases(std::size_t max_cases) {
    max_cases_ = max_cases;
    if (!possible_ || !distribute(0, 0, start_)) return std::nullopt;
    std::vector<CellGraph> result;
    for (const std::vector<std::size_t>& sizes : chosen_) {
      CellGraph graph = base_;
      Integer ways = 1;
      std::size_t left = 0;
      for (std::size_t s = 0; s < sizes.size(); ++s) {
        left += shares_[s].group_size;
        ways *= binomial(left, sizes[s]);
        left -= sizes[s];
        graph.groups[s].size = sizes[s];
      }
      graph.factors.emplace_back(pool_->intern(Rational(ways)), 1);
      if (simplify(graph, *pool_)) result.push_back(std::move(graph));
    }
    return result;
  }

 private:
  /// The cells of one group that carry one power of the marker.
  struct Share {
    std::int64_t power;
    std::size_t group_size;  // The group's size in its first share, and 0 in its other shares.
    bool last;               // A group's last share takes all elements that are left.
  };

  /// Tries each size for share s and the shares after it. `left` elements of the current group have
  /// no share yet, and `total` is the marker's exponent so far. False once there are too many cases
  /// or steps.
  bool distribute(std::size_t s, std::size_t left, std::int64_t total) {
    constexpr std::size_t max_steps = 1 << 22;
    if (++steps_ > max_steps) return false;
    if (s == shares_.size()) {
      if (accepted_.contains(total)) chosen_.push_back(sizes_);
      return chosen_.size() <= max_cases_;
    }
    left += shares_[s].group_size;
    for (std::size_t size = shares_[s].last ? left : 0; size <= left; ++size) {
      sizes_.push_back(size);
      if (!distribute(s + 1, left - size, total + shares_[s].power * saturated(size))) return false;
      sizes_.pop_back();
    }
    return true;
  }

  CellGraph base_;  // With one group for each share.
  WeightPool* pool_;
  IntegerSet accepted_;
  bool possible_ = true;
  std::int64_t start_ = 0;  // The marker's exponent in the graph's factors.
  std::vector<Share> shares_;
  std::vector<std::size_t> sizes_;  // The sizes of the shares that the search has passed.
  std::vector<std::vector<std::size_t>> chosen_;  // The sizes of all shares, for each case.
  std::size_t max_cases_ = 0;
  std::size_t steps_ = 0;
};

/// The cases of all these graphs. None if a graph cannot be split, or if there are more than
/// `max_cases`.
inline std::optional<std::vector<CellGraph>> split_cases(const std::vector<CellGraph>& graphs,
                                                         WeightPool& pool, Variable marker,
                                                         const IntegerSet& accepted,
                                                         std::size_t max_cases) {
  std::vector<CellGraph> result;
  for (const CellGraph& graph : graphs) {
    auto more = ConstraintSplitter(graph, pool, marker, accepted).cases(max_cases - result.size());
    if (!more) return std::nullopt;
    for (CellGraph& split_graph : *more) result.push_back(std::move(split_graph));
  }
  return result;
}

}  // namespace liftcount::detail

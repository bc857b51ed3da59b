// Meeting a constraint on unary predicates by cases, not by a marker: |P| = k says that a group
// falls into k elements with P and the others without, in (size choose k) ways.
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
  /// The graph must have one size.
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
  /// the marker, or if there would be more than `most`.
  std::optional<std::vector<CellGraph>> cases(std::size_t most) {
    most_ = most;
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
    std::size_t group_size;  // In a group's first share; 0 in its others.
    bool last;
  };

  /// Tries each size for share s and those after it. False once there are too many.
  bool distribute(std::size_t s, std::size_t left, std::int64_t total) {
    constexpr std::size_t most_steps = 1 << 22;
    if (++steps_ > most_steps) return false;
    if (s == shares_.size()) {
      if (accepted_.contains(total)) chosen_.push_back(sizes_);
      return chosen_.size() <= most_;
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
  std::int64_t start_ = 0;
  std::vector<Share> shares_;
  std::vector<std::size_t> sizes_;
  std::vector<std::vector<std::size_t>> chosen_;
  std::size_t most_ = 0;
  std::size_t steps_ = 0;
};

/// The cases of all these graphs; none if one cannot be split, or there are more than `most`.
inline std::optional<std::vector<CellGraph>> split_cases(const std::vector<CellGraph>& graphs,
                                                         WeightPool& pool, Variable marker,
                                                         const IntegerSet& accepted,
                                                         std::size_t most) {
  std::vector<CellGraph> result;
  for (const CellGraph& graph : graphs) {
    auto more = ConstraintSplitter(graph, pool, marker, accepted).cases(most - result.size());
    if (!more) return std::nullopt;
    for (CellGraph& one : *more) result.push_back(std::move(one));
  }
  return result;
}

}  // namespace liftcount::detail

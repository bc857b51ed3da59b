// Taking the common rational factor out of a cell graph. What is left has coprime integer
// weights, so its count is an integer, and a shorter one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/cells/cell_graph.hpp>
#include <liftcount/number/exact/scaling.hpp>

namespace liftcount::detail {

/// The weights over it have coprime integers as coefficients.
inline Rational shared_factor(const std::vector<WeightId>& weights, const WeightPool& pool) {
  Integer shared = 0;
  Integer denominator = 1;
  for (const WeightId id : weights) {
    for (const Weight::Term& term : pool[id].terms()) {
      shared = gcd(shared, abs(top(term.coefficient)));
      denominator = lcm(denominator, bottom(term.coefficient));
    }
  }
  return shared == 0 ? Rational(1) : ratio(shared, denominator);
}

class CommonFactor {
 public:
  CommonFactor() = default;

  /// Divides the graph's weights by their common factors.
  CommonFactor(CellGraph& graph, WeightPool& pool) : last_(graph.sizes.last) {
    of_pairs_ = shared_factor(distinct(graph.pairs.entries()), pool);
    graph.pairs = pool.rewrite(graph.pairs, divided_by(of_pairs_));
    for (auto& [weight, times] : graph.factors) {
      powers_.emplace_back(shared_factor({weight}, pool), times);
      weight = pool.rewrite(weight, divided_by(powers_.back().first));
    }
    std::erase_if(graph.factors,
                  [](const auto& factor) { return factor.first == WeightPool::one; });
    for (Group& group : graph.groups) {
      std::vector<WeightId> weights;
      for (const Cell& cell : group.cells) weights.push_back(cell.weight);
      powers_.emplace_back(shared_factor(weights, pool), group.size);
      for (Cell& cell : group.cells) {
        cell.weight = pool.rewrite(cell.weight, divided_by(powers_.back().first));
      }
    }
  }

  /// What the count on n elements must be multiplied by.
  [[nodiscard]] PowerProduct at(std::size_t n) const {
    PowerProduct result = powers_;
    if (!result.empty()) result.back().second -= last_ - n;
    result.emplace_back(of_pairs_, pairs_among(n));
    std::erase_if(result, [](const auto& power) { return power.first == 1 || power.second == 0; });
    return result;
  }

 private:
  static std::function<Weight(const Weight::Term&)> divided_by(const Rational& divisor) {
    return [divisor](const Weight::Term& term) {
      return Weight(term.monomial, term.coefficient / divisor);
    };
  }

  std::size_t last_ = 0;
  Rational of_pairs_ = 1;
  PowerProduct powers_;  // The last is that of the last group.
};

}  // namespace liftcount::detail

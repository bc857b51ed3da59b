// Takes the common rational factor out of a cell graph's count.
//
// Each term of the count on n elements has one pair weight for each of the C(n, 2) pairs, and one
// cell weight for each element. So dividing all pair weights by q, and the cell weights of a group
// of n_g elements by q_g, divides the count by
//
//     q^C(n, 2) * prod over groups g of q_g^n_g.
//
// The graph's `factors` are divided likewise. Each divisor is the *content* of its weights: the gcd
// of their coefficients' numerators over the lcm of their denominators. So the coefficients that
// remain are coprime integers. The count that remains needs no denominator, and it can be rebuilt
// from fewer primes. CommonFactor divides the graph's weights in place, and its `at(n)` gives the
// factor that restores the count on n elements.
//
// Cost: a gcd, an lcm and a division for each term of each weight.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/cells/cell_graph.hpp>
#include <liftcount/number/exact/scaling.hpp>

namespace liftcount::detail {

/// The content of the weights: dividing by it makes their coefficients coprime integers. It is 1 if
/// all weights are 0.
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
  CommonFactor(CellGraph& graph, WeightPool& pool) : largest_size_(graph.sizes.last) {
    pair_divisor_ = shared_factor(distinct(graph.pairs.entries()), pool);
    graph.pairs = pool.rewrite(graph.pairs, divided_by(pair_divisor_));
    for (auto& [weight, times] : graph.factors) {
      powers_.emplace_back(shared_factor({weight}, pool), times);
      weight = pool.rewrite(weight, divided_by(powers_.back().first));
    }
    std::erase_if(graph.factors,
                  [](const auto& factor) { return factor.first == WeightPool::one; });
    for (Group& group : graph.groups) {
      std::vector<WeightId> weights;
      weights.reserve(group.cells.size());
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
    if (!result.empty()) result.back().second -= largest_size_ - n;
    result.emplace_back(pair_divisor_, pairs_among(n));
    std::erase_if(result, [](const auto& power) { return power.first == 1 || power.second == 0; });
    return result;
  }

 private:
  static std::function<Weight(const Weight::Term&)> divided_by(const Rational& divisor) {
    return [divisor](const Weight::Term& term) {
      return Weight(term.monomial, term.coefficient / divisor);
    };
  }

  std::size_t largest_size_ = 0;
  Rational pair_divisor_ = 1;
  PowerProduct powers_;  // The divisors of the factors, and then those of the groups in order.
};

}  // namespace liftcount::detail

// The series of each kind of digraph, from W (all structures) and I (those with no arcs).
#pragma once

#include <cstddef>
#include <vector>

#include <liftcount/series/twist.hpp>

namespace liftcount::detail {

/// By inclusion and exclusion over sets of sources: the inverse of I with w negated.
template <Ring R>
Series<R> acyclic_graphs(const Series<R>& edgeless_negated, const Twist<R>& forward) {
  return forward.inverse(edgeless_negated);
}

/// The same over source components says that the inverse of W is exp(-S); this takes that inverse.
template <Ring R>
Series<R> strong_graphs(const Series<R>& inverse_of_all, const Twist<R>& apart) {
  return -apart.log(inverse_of_all);
}

/// Each strong component weighs t: the inverse of exp(-t S).
template <Ring R>
Series<R> by_strong_components(const Series<R>& strong, const Element<R>& t, const Twist<R>& apart,
                               const Twist<R>& forward) {
  return forward.inverse(apart.exp(-times(strong, t)));
}

/// The coefficient of t^k in that: F_m = -(the sum over j of (-S)^j / j! * F_(m-j)).
template <Ring R>
Series<R> with_strong_components(const Series<R>& strong, std::size_t k, const Twist<R>& apart,
                                 const Twist<R>& forward) {
  std::vector<Series<R>> sources{apart.one(), strong};  // -(-S)^j / j!
  std::vector<Series<R>> graphs = sources;
  for (std::size_t m = 2; m <= k; ++m) {
    sources.push_back(ratio(-1, m) * apart.product(sources.back(), strong));
    Series<R> sum = sources[m];
    for (std::size_t j = 1; j < m; ++j) {
      sum = std::move(sum) + forward.product(sources[j], graphs[m - j]);
    }
    graphs.push_back(std::move(sum));
  }
  return graphs[k];
}

/// Structures with their elements in x layers, arcs going forward only: layer^x. This twist does
/// not commute, so any x but a small integer takes the binomial series, of n products.
template <Ring R>
Series<R> layered_graphs(const Series<R>& layer, const Rational& x, std::size_t n,
                         const Twist<R>& forward) {
  if (bottom(x) == 1 && bit_length(top(x)) <= std::min<std::size_t>(n / 2 + 1, 32)) {
    return forward.power(x < 0 ? forward.inverse(layer) : layer,
                         Integer(abs(top(x))).convert_to<std::size_t>());
  }
  const Series<R> occupied = layer - forward.one();
  Series<R> sum = forward.one();
  for (std::size_t k = n; k > 0; --k) {
    sum = (x - (k - 1)) / k * forward.product(sum, occupied) + forward.one();
  }
  return sum;
}

}  // namespace liftcount::detail

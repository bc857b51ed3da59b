// Computes the series of acyclic, strongly connected and layered digraphs from two simpler series:
// W, of all structures, and I, of the structures without arcs.
//
// Two products occur. Under the twist `apart`, which has the pair weights `none`, no arc joins the
// two factors, and under `forward` arcs may go from the first factor to the second. Let S be the
// series of the strongly connected structures that are allowed as components, and G the series of
// the digraphs made of them. A *source component* is one that no arc enters. The product
// exp(-S) * G counts each digraph once for each set of its source components, with the sign
// (-1)^(size of the set). Every digraph but the empty one has a source component, so its terms
// cancel:
//
//     exp(-S) * G = 1,    with exp under `apart` and the product under `forward`
//
// (Robinson, 1973). If the components are single vertices, G counts the DAGs. If all components are
// allowed, G is W and the equation determines S. Putting t S in place of S gives each strong
// component the weight t.
//
// A *layered* digraph has its elements in x numbered layers, and its arcs between layers go forward
// only. Its series is the x-th power, under `forward`, of the series of one layer. That is W if
// arcs may lie within a layer, and I if not.
//
// Cost: each inverse, log or exp costs about as much as a product of series, which is at most
// O(n^(2a)) ring operations on a axes. `with_strong_components` takes O(k^2) products for k
// components, and `layered_graphs` takes O(n). The other functions take one or two such steps.
#pragma once

#include <cstddef>
#include <vector>

#include <liftcount/series/twist.hpp>

namespace liftcount::detail {

/// The series of the DAGs. Here exp(-S) is I with every cell weight negated, which the caller
/// passes.
template <Ring R>
Series<R> acyclic_graphs(const Series<R>& edgeless_negated, const Twist<R>& forward) {
  return forward.inverse(edgeless_negated);
}

/// The series of the strongly connected structures, S = -log(1 / W). The caller passes 1 / W, the
/// inverse under `forward`.
template <Ring R>
Series<R> strong_graphs(const Series<R>& inverse_of_all, const Twist<R>& apart) {
  return -apart.log(inverse_of_all);
}

/// The series of the digraphs in which each strong component weighs t: the inverse of exp(-t S).
template <Ring R>
Series<R> by_strong_components(const Series<R>& strong, const Element<R>& t, const Twist<R>& apart,
                               const Twist<R>& forward) {
  return forward.inverse(apart.exp(-times(strong, t)));
}

/// The series G_k of the digraphs with exactly k strong components, which is the coefficient of t^k
/// in the inverse of exp(-t S). So G_0 = 1, and G_m is minus the sum over j = 1..m of
/// ((-S)^j / j!) * G_(m-j).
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

/// The series layer^x under `forward`: the structures whose elements lie in x layers, with arcs
/// between layers going forward only. This product does not commute, so exp and log cannot give the
/// power. A small integer x takes repeated squaring. Any other x takes the binomial series, the sum
/// over k <= n of C(x, k) (layer - 1)^k, by Horner's rule in n products.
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

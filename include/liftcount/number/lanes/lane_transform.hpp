// The number-theoretic transform modulo a batch of primes (Cooley and Tukey, 1965; Pollard, 1971).
//
// The transform takes a polynomial modulo x^n - 1 to its values at the n-th roots of unity, where
// polynomials multiply pointwise. It descends a binary tree of factors of x^n - 1. Each node has a
// root of unity w, its *twiddle factor*. The node splits a remainder a + b x^h modulo x^(2h) - w^2,
// where a and b have degree below h, into
//
//     a + w b  modulo x^h - w    and    a - w b  modulo x^h + w.
//
// Doing this for one coefficient of a and b is a *butterfly*, and a level of the tree is a *layer*.
// The root is node 1, and the children of node k are 2 k and 2 k + 1. The inverse climbs the tree:
// the sum of the two remainders is 2 a, and their difference times 1 / w is 2 b. So its result is
// too large by a factor 2 for each layer. The values stay in the order of the leaves, as pointwise
// products need no other. All arithmetic is exact; loops.inc has the bounds on it.
//
// Cost: (n / 2) log2(n) butterflies for a transform of n points, and tables of O(n) blocks.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <span>
#include <vector>

#include <liftcount/number/lanes/lane_ring.hpp>
#include <liftcount/support/parallel.hpp>

namespace liftcount::detail {

/// The transform on an array of m blocks, for m a power of 2.
///
/// If there are fewer primes than lanes, each prime may occupy several lanes, and `spread` is their
/// number. The m blocks then hold a transform of n = m * spread points. Modulo each prime, x^n - 1
/// is a product of `spread` factors x^m - c, one for each of the prime's lanes. A lane begins with
/// the polynomial's remainder modulo its factor, and ends with the values at that factor's m roots.
/// With a spread of 1, c is 1.
class Butterflies {
 public:
  /// `longest` is the most points that a transform may have: a power of 2, and at least 4 * spread.
  /// Every prime must be 1 modulo `longest`.
  Butterflies(const LaneRing& ring, std::size_t longest, std::size_t spread)
      : ring_(ring), spread_(spread) {
    const Lanes root = root_of_order(longest);
    forward_twiddles_ = with_quotients(twiddles_of(root, longest));
    inverse_twiddles_ = with_quotients(twiddles_of(power(ring_, root, longest - 1), longest));
  }

  [[nodiscard]] const LaneRing& ring() const { return ring_; }
  /// The constant c of each lane's factor x^m - c, or 1 / c.
  [[nodiscard]] const Lanes& wrap(bool inverse) const {
    return (inverse ? inverse_twiddles_ : forward_twiddles_).wrap;
  }

  /// Transforms in place. The results are only below 4 p, so nothing but `multiply` may read them.
  void forward(Lanes* data, std::size_t m, std::size_t threads) const {
    layers(data, m, 1, true, threads);
  }
  /// Does what `forward` does, for a spread of 1 and data whose upper half is taken to be 0. That
  /// half need not be initialised. With b = 0, the first layer only copies the lower half.
  void forward_of_half(Lanes* data, std::size_t m, std::size_t threads) const {
    std::copy_n(data, m / 2, data + m / 2);
    for (const std::size_t side : {0U, 1U})
      layers(data + side * m / 2, m / 2, 2 + side, true, threads);
  }
  /// The inverse transform, times m. The results are only below 2 p, so the caller must reduce them
  /// by a multiplication.
  void backward(Lanes* data, std::size_t m, std::size_t threads) const {
    layers(data, m, 1, false, threads);
  }

  /// out[k] = the sum of a[k] b[k] over the pairs of spectra, for offset <= k < offset + m. Both
  /// `offset` and m must be multiples of 4.
  void multiply(Lanes* out, std::size_t offset, std::size_t m,
                std::span<const RowPair<Lanes>> pairs, std::size_t threads) const {
    in_pieces(m, threads, [&](std::size_t from, std::size_t to) {
      std::fill(out + offset + from, out + offset + to, Lanes{});
      const std::size_t groups = (pairs.size() + pairs_per_pass - 1) / pairs_per_pass;
      for (std::size_t g = 0; g < groups; ++g) {
        const std::size_t first = g * pairs.size() / groups;
        ring_.kernel().dot_each(ring_.moduli(), out, offset + from, offset + to,
                                pairs.subspan(first, (g + 1) * pairs.size() / groups - first));
      }
    });
  }

  /// Calls work(from, to) on ranges that cover 0..m-1, on several threads. m is a power of 2.
  static void in_pieces(std::size_t m, std::size_t threads,
                        FunctionRef<void(std::size_t, std::size_t)> work) {
    if (threads == 1 || m < 2 * blocks_per_task) return work(0, m);
    parallel_for(m / blocks_per_task, threads, [&](std::size_t piece) {
      work(piece * blocks_per_task, (piece + 1) * blocks_per_task);
    });
  }

 private:
  static constexpr std::size_t blocks_per_task = 2048;
  static constexpr std::size_t blocks_in_cache = 256;
  /// dot_each takes at most this many pairs, and a processor can prefetch about as many.
  static constexpr std::size_t pairs_per_pass = 8;

  /// Each node's twiddle factor w, as `shoup_product` in loops.inc needs it.
  struct Twiddles {
    LaneVector plain;      // w, not in Montgomery's form
    LaneVector quotients;  // floor(w R / p)
    Lanes wrap{};          // c, the square of the root node's w
  };

  /// Takes the twiddles in Montgomery's form, form = w R mod p. As w R = quotient p + form, the
  /// quotient is -form / p modulo R, and needs no division.
  [[nodiscard]] Twiddles with_quotients(LaneVector forms) const {
    const Kernel& kernel = ring_.kernel();
    Lanes minus_p_inverse{};
    for (std::size_t lane = 0; lane < kernel.lanes; ++lane) {
      const Word inverse = kernel.get(ring_.moduli().p_inverse, lane);
      kernel.set(minus_p_inverse, lane, (0 - inverse) & ~Word{0} >> (64 - kernel.radix_bits));
    }
    Twiddles result{{}, LaneVector(forms.size(), minus_p_inverse), ring_.mul(forms[1], forms[1])};
    Lanes* quotients = result.quotients.data();
    kernel.low_half(ring_.moduli(), quotients, quotients, forms.data(), forms.size());
    ring_.scale(forms.data(), forms.data(), forms.size(), ring_.plain(ring_.one()), ring_.one(),
                ring_.one());
    result.plain = std::move(forms);
    return result;
  }

  /// A root of unity of this order, a power of 2, in each lane. It is q^((p - 1) / order) for the
  /// least odd prime q that is not a square modulo p. As p is 1 modulo 4, quadratic reciprocity
  /// says that q is a square modulo p exactly if p is a square modulo q, which Euler's criterion
  /// tests.
  [[nodiscard]] Lanes root_of_order(std::size_t order) const {
    Lanes exponents{};
    const Lanes base = ring_.by_lane([&](std::size_t lane, Word p) {
      ring_.kernel().set(exponents, lane, (p - 1) / order);
      for (Word q = 3;; q += 2) {
        Word divisor = 3;
        while (q % divisor != 0) divisor += 2;
        if (divisor == q && pow_mod(p % q, q / 2, q) == q - 1) return q;
      }
    });
    return ring_.power_by_lane(base, exponents);
  }

  /// The twiddle factors by node, from a root of unity of order `longest`.
  ///
  /// Let w[0] = 1, and w[2^i + b] = w[b] times the root of order 2^(i + 2) for b < 2^i. Then w[2k]
  /// and w[2k + 1] are square roots of w[k] and -w[k], as the children of a node need. In a prime's
  /// j-th lane, node 2^l + b has the twiddle w[2^l j + b], which is w[2^l j] w[b].
  [[nodiscard]] LaneVector twiddles_of(const Lanes& root, std::size_t longest) const {
    LaneVector roots{root};  // In the end, roots[i] has order 2^(i + 2).
    while (std::size_t{2} << roots.size() < longest)
      roots.push_back(ring_.mul(roots.back(), roots.back()));
    std::reverse(roots.begin(), roots.end());
    const std::size_t size = longest / spread_;
    const Lanes& one = ring_.one();
    LaneVector w(size / 2, one);
    for (std::size_t i = 0, half = 1; half < w.size(); ++i, half *= 2) {
      ring_.scale(&w[half], w.data(), half, roots[i], one, one);
    }
    const std::size_t primes = ring_.kernel().lanes / spread_;
    LaneVector table(size, one);
    for (std::size_t l = 0, first = 1; first < size; ++l, first *= 2) {
      const Lanes lane_factor = spread_ == 1 ? one : ring_.by_lane([&](std::size_t lane, Word p) {
        Word product = 1;
        for (std::size_t j = lane / primes, i = l; j != 0; j /= 2, ++i) {
          if (j % 2 == 1)
            product = mul_mod(product, ring_.kernel().get(ring_.plain(roots[i]), lane), p);
        }
        return product;
      });
      ring_.scale(&table[first], w.data(), first, lane_factor, one, one);
    }
    return table;
  }

  /// Runs all layers of the subtree of `node`: from the node down for the forward transform, or up
  /// to the node for the inverse. Large subtrees go depth first, so that the data stay in the
  /// cache.
  void layers(Lanes* data, std::size_t m, std::size_t node, bool down, std::size_t threads) const {
    const auto layer = [&](std::size_t nodes) {
      const Twiddles& w = down ? forward_twiddles_ : inverse_twiddles_;
      Kernel::Layer* const run = down ? ring_.kernel().split : ring_.kernel().merge;
      run(ring_.moduli(), data, m / nodes / 2, nodes, &w.plain[node * nodes],
          &w.quotients[node * nodes]);
    };
    if (m <= blocks_in_cache) {
      for (std::size_t step = 1; step < m; step *= 2) layer(down ? step : m / step / 2);
      return;
    }
    if (down) layer(1);
    parallel_for(2, m >= 2 * blocks_per_task ? threads : 1, [&](std::size_t side) {
      layers(data + side * m / 2, m / 2, 2 * node + side, down, (threads + 1) / 2);
    });
    if (!down) layer(1);
  }

  LaneRing ring_;
  std::size_t spread_;
  Twiddles forward_twiddles_;
  Twiddles inverse_twiddles_;
};

/// The transform for a LaneRing whose primes are all 1 modulo `longest`, and so have the roots of
/// unity themselves.
class LaneTransform final : public Transform<Lanes> {
 public:
  LaneTransform(const LaneRing& ring, std::size_t longest, bool eager)
      : Transform(longest, eager),
        butterflies_(ring, longest, 1),
        inverse_powers_of_2_{ring.one()} {
    const Lanes half = ring.by_lane([](std::size_t /*lane*/, Word p) { return p / 2 + 1; });
    for (std::size_t n = 1; n < longest; n *= 2) {
      inverse_powers_of_2_.push_back(ring.mul(inverse_powers_of_2_.back(), half));
    }
  }

  [[nodiscard]] std::size_t lanes_for(std::size_t n) const override { return n; }

  void forward(Lanes* spectrum, std::size_t n, const Lanes* terms, std::size_t first,
               std::size_t count, std::size_t threads) const override {
    const bool half = first + count <= n / 2;
    std::fill_n(spectrum, first, Lanes{});
    std::fill(std::copy_n(terms, count, spectrum + first), spectrum + (half ? n / 2 : n), Lanes{});
    if (half) {
      butterflies_.forward_of_half(spectrum, n, threads);
    } else {
      butterflies_.forward(spectrum, n, threads);
    }
  }

  void add_products(Lanes* out, std::size_t from, std::size_t to, std::size_t n,
                    std::span<const RowPair<Lanes>> pairs, Lanes* scratch,
                    std::size_t threads) const override {
    const LaneRing& ring = butterflies_.ring();
    butterflies_.multiply(scratch, 0, n, pairs, threads);
    butterflies_.backward(scratch, n, threads);
    const Lanes& over_n = inverse_powers_of_2_[static_cast<std::size_t>(std::countr_zero(n))];
    ring.scale(scratch, scratch + n / 2 + from, to - from, over_n, ring.one(), ring.one());
    ring.add_each(out + from, scratch, to - from);
  }

 private:
  Butterflies butterflies_;
  LaneVector inverse_powers_of_2_;  // 1, 1/2, 1/4, ...
};

}  // namespace liftcount::detail

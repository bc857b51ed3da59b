// Transforms modulo a batch of primes.
//
// A layer takes a polynomial modulo x^2m - w^2 to its remainders modulo x^m - w and x^m + w. All
// arithmetic is exact, and loops.inc has the bounds on it.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <span>
#include <vector>

#include <liftcount/number/lanes/lane_ring.hpp>
#include <liftcount/support/parallel.hpp>

namespace liftcount::detail {

/// The lanes hold each prime `spread` times over. Those lanes begin as a polynomial's remainders
/// modulo the `spread` factors x^m - c of x^(m spread) - 1, and end as its values at m points each.
class Butterflies {
 public:
  /// Every prime must be 1 modulo `longest`, which is at least 4 spread.
  Butterflies(const LaneRing& ring, std::size_t longest, std::size_t spread)
      : ring_(ring), spread_(spread) {
    const Lanes root = root_of_order(longest);
    down_ = prepared(twiddles_of(root, longest));
    up_ = prepared(twiddles_of(power(ring_, root, longest - 1), longest));
  }

  [[nodiscard]] const LaneRing& ring() const { return ring_; }
  /// The c of each lane, or its inverse.
  [[nodiscard]] const Lanes& wrap(bool inverse) const { return (inverse ? up_ : down_).wrap; }

  /// The results are below 4 p, so only `multiply` may read them.
  void forward(Lanes* data, std::size_t m, std::size_t threads) const {
    layers(data, m, 1, true, threads);
  }
  /// The same with a spread of 1, for data whose upper half is 0 and not written. The first layer
  /// then only copies.
  void forward_of_half(Lanes* data, std::size_t m, std::size_t threads) const {
    std::copy_n(data, m / 2, data + m / 2);
    for (const std::size_t side : {0U, 1U})
      layers(data + side * m / 2, m / 2, 2 + side, true, threads);
  }
  /// The inverse, times m. The results are below 2 p, and are to be multiplied by something next.
  void backward(Lanes* data, std::size_t m, std::size_t threads) const {
    layers(data, m, 1, false, threads);
  }

  /// out = the sum of the pairs' pointwise products, which start at `offset`.
  void multiply(Lanes* out, std::size_t offset, std::size_t m,
                std::span<const RowPair<Lanes>> pairs, std::size_t threads) const {
    in_pieces(m, threads, [&](std::size_t from, std::size_t to) {
      std::fill(out + offset + from, out + offset + to, Lanes{});
      const std::size_t groups = (pairs.size() + streams - 1) / streams;
      for (std::size_t g = 0; g < groups; ++g) {
        const std::size_t first = g * pairs.size() / groups;
        ring_.kernel().dot_each(ring_.moduli(), out, offset + from, offset + to,
                                pairs.subspan(first, (g + 1) * pairs.size() / groups - first));
      }
    });
  }

  /// Shares 0..m-1 among the threads, for m a power of 2.
  static void in_pieces(std::size_t m, std::size_t threads,
                        FunctionRef<void(std::size_t, std::size_t)> work) {
    if (threads == 1 || m < 2 * worth_a_thread) return work(0, m);
    parallel_for(m / worth_a_thread, threads, [&](std::size_t piece) {
      work(piece * worth_a_thread, (piece + 1) * worth_a_thread);
    });
  }

 private:
  static constexpr std::size_t worth_a_thread = 2048;
  static constexpr std::size_t in_cache = 256;
  static constexpr std::size_t streams =
      8;  // The pairs that dot_each takes, and a processor reads ahead.

  struct Twiddles {
    std::vector<Lanes> plain;
    std::vector<Lanes> quotients;  // floor(w R / p)
    Lanes wrap{};
  };

  /// From Montgomery's form: w R = quotient p + form, so the quotient is -form / p modulo R.
  [[nodiscard]] Twiddles prepared(std::vector<Lanes> forms) const {
    const Kernel& kernel = ring_.kernel();
    Lanes over_p{};
    for (std::size_t lane = 0; lane < kernel.lanes; ++lane) {
      const Word inverse = kernel.get(ring_.moduli().p_inverse, lane);
      kernel.set(over_p, lane, (0 - inverse) & ~Word{0} >> (64 - kernel.radix_bits));
    }
    Twiddles result{{}, std::vector<Lanes>(forms.size(), over_p), ring_.mul(forms[1], forms[1])};
    Lanes* quotients = result.quotients.data();
    kernel.low_half(ring_.moduli(), quotients, quotients, forms.data(), forms.size());
    ring_.scale(forms.data(), forms.data(), forms.size(), ring_.plain(ring_.one()), ring_.one(),
                ring_.one());
    result.plain = std::move(forms);
    return result;
  }

  /// From a base that is no square. As p is 1 modulo 4, an odd prime q is a square modulo p just if
  /// p is one modulo q.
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

  /// Let w[0] = 1 and w[2^i + b] = w[b] times the root of order 2^(i + 2). Then w[2k] and w[2k + 1]
  /// are square roots of w[k] and -w[k]. Entry 2^l + b has w[2^l j + b] in a prime's lane j.
  [[nodiscard]] std::vector<Lanes> twiddles_of(const Lanes& root, std::size_t longest) const {
    std::vector<Lanes> roots{root};  // Those of the orders 4, 8, ..., longest.
    while (std::size_t{2} << roots.size() < longest)
      roots.push_back(ring_.mul(roots.back(), roots.back()));
    std::reverse(roots.begin(), roots.end());
    const std::size_t size = longest / spread_;
    const Lanes& one = ring_.one();
    std::vector<Lanes> w(size / 2, one);
    for (std::size_t i = 0, half = 1; half < w.size(); ++i, half *= 2) {
      ring_.scale(&w[half], w.data(), half, roots[i], one, one);
    }
    const std::size_t primes = ring_.kernel().lanes / spread_;
    std::vector<Lanes> table(size, one);
    for (std::size_t l = 0, first = 1; first < size; ++l, first *= 2) {
      const Lanes of_lane = spread_ == 1 ? one : ring_.by_lane([&](std::size_t lane, Word p) {
        Word product = 1;
        for (std::size_t j = lane / primes, i = l; j != 0; j /= 2, ++i) {
          if (j % 2 == 1)
            product = mul_mod(product, ring_.kernel().get(ring_.plain(roots[i]), lane), p);
        }
        return product;
      });
      ring_.scale(&table[first], w.data(), first, of_lane, one, one);
    }
    return table;
  }

  /// All layers from this node down, or up to it.
  void layers(Lanes* data, std::size_t m, std::size_t node, bool down, std::size_t threads) const {
    const auto layer = [&](std::size_t nodes) {
      const Twiddles& w = down ? down_ : up_;
      (down ? ring_.kernel().split : ring_.kernel().merge)(ring_.moduli(), data, m / nodes / 2,
                                                           nodes, &w.plain[node * nodes],
                                                           &w.quotients[node * nodes]);
    };
    if (m <= in_cache) {
      for (std::size_t step = 1; step < m; step *= 2) layer(down ? step : m / step / 2);
      return;
    }
    if (down) layer(1);
    parallel_for(2, m >= 2 * worth_a_thread ? threads : 1, [&](std::size_t side) {
      layers(data + side * m / 2, m / 2, 2 * node + side, down, (threads + 1) / 2);
    });
    if (!down) layer(1);
  }

  LaneRing ring_;
  std::size_t spread_;
  Twiddles down_;
  Twiddles up_;
};

/// For a ring whose own primes have the roots of unity.
class LaneTransform final : public Transform<Lanes> {
 public:
  LaneTransform(const LaneRing& ring, std::size_t longest, bool eager)
      : Transform(longest, eager), butterflies_(ring, longest, 1), halves_{ring.one()} {
    const Lanes half = ring.by_lane([](std::size_t /*lane*/, Word p) { return p / 2 + 1; });
    for (std::size_t n = 1; n < longest; n *= 2) halves_.push_back(ring.mul(halves_.back(), half));
  }

  [[nodiscard]] std::size_t lanes_for(std::size_t n) const override { return n; }

  void forward(Lanes* spectrum, std::size_t n, const Lanes* terms, std::size_t first,
               std::size_t count, std::size_t threads) const override {
    const bool half = first + count <= n / 2;
    std::fill_n(spectrum, first, Lanes{});
    std::fill(std::copy_n(terms, count, spectrum + first), spectrum + (half ? n / 2 : n), Lanes{});
    half ? butterflies_.forward_of_half(spectrum, n, threads)
         : butterflies_.forward(spectrum, n, threads);
  }

  void add_products(Lanes* out, std::size_t from, std::size_t to, std::size_t n,
                    std::span<const RowPair<Lanes>> pairs, Lanes* scratch,
                    std::size_t threads) const override {
    const LaneRing& ring = butterflies_.ring();
    butterflies_.multiply(scratch, 0, n, pairs, threads);
    butterflies_.backward(scratch, n, threads);
    const Lanes& over_n = halves_[static_cast<std::size_t>(std::countr_zero(n))];
    ring.scale(scratch, scratch + n / 2 + from, to - from, over_n, ring.one(), ring.one());
    ring.add_each(out + from, scratch, to - from);
  }

 private:
  Butterflies butterflies_;
  std::vector<Lanes> halves_;  // 1, 1/2, 1/4, ...
};

}  // namespace liftcount::detail

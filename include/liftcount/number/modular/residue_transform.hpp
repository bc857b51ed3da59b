// Fast products of rows modulo an arbitrary number m, even one that lacks roots of unity. `forward`
// turns a row of residues into a spectrum. `add_products` multiplies pairs of spectra, and adds
// coefficients from the upper half of the sum of those products to a row.
//
// The rows are multiplied as integers: by number-theoretic transforms modulo several primes p_i,
// and the Chinese remainder theorem (Pollard, 1971). Only then is the result reduced modulo m. Each
// coefficient X of the result is a sum of terms below m^2. It has fewer than 2^42 terms, as no
// table is that large. The primes' product M exceeds 2^44 m^2, so X lies in [0, M / 4), and its
// residues determine it.
//
// A long modulus (m >= 2^63) takes whole batches of primes, and Crt rebuilds each X. A short
// modulus needs fewer primes than a 64-byte block has lanes, so each prime may be *spread* over
// several lanes. A transform of n points then has only length = n / spread blocks; see Butterflies.
// For a short modulus, X modulo m is found in words alone; see add_words.
//
// Cost: a transform of n points takes O(n log n) operations on blocks for each of the O(log m)
// batches of primes, and one conversion to or from the primes for each coefficient.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include <liftcount/number/lanes/lane_transform.hpp>
#include <liftcount/number/modular/crt.hpp>
#include <liftcount/number/modular/modular_ring.hpp>

namespace liftcount::detail {

class ResidueTransform final : public Transform<Residue> {
 public:
  /// The primes' product M is large enough if it has this many bits.
  static double bits_for(const Integer& modulus) {
    return 2 * static_cast<double>(bit_length(modulus)) + 45;
  }

  /// There must be enough primes that are 1 modulo `longest`; see longest_transform.
  ResidueTransform(const ModularRing& ring, const Kernel& chosen, std::size_t longest, bool eager)
      : Transform(longest, eager), ring_(ring), lanes_(chosen.lanes) {
    PrimeSupply supply(chosen.prime_bits, longest);
    const Integer enough = ring.modulus() * ring.modulus() << 44;
    Integer product = 1;
    // Whether the primes fill whole blocks. With a short modulus, a prime may take 1, 2 or 4 lanes.
    const auto fills_lanes = [&] {
      return ring.is_short() ? std::has_single_bit(primes_.size()) && 4 * primes_.size() >= lanes_
                             : primes_.size() % lanes_ == 0;
    };
    while (product <= enough || !fills_lanes()) {
      primes_.push_back(supply.next());
      product *= primes_.back();
      if (product == 0) throw Error("the primes for a transform ran out; please report this");
    }
    spread_ = std::max<std::size_t>(lanes_ / primes_.size(), 1);
    for (std::size_t first = 0; first < primes_.size(); first += lanes_) {
      const LaneRing batch(chosen, std::span(primes_).subspan(first, lanes_ / spread_));
      batches_.emplace_back(batch, longest, spread_);
    }
    if (ring.is_short()) {
      prepare_words(product);
    } else {
      crt_.emplace(primes_, 1, std::stop_token());
    }
  }

  [[nodiscard]] std::size_t lanes_for(std::size_t n) const override {
    return n / spread_ * batches_.size();
  }

  void forward(Lanes* spectrum, std::size_t n, const Residue* terms, std::size_t first,
               std::size_t count, std::size_t threads) const override {
    const std::size_t length = n / spread_;
    for (const Butterflies& batch : batches_) {
      Butterflies::in_pieces(length, threads, [&](std::size_t from, std::size_t to) {
        std::fill(spectrum + from, spectrum + to, Lanes{});
        if (!crt_) return load_words(spectrum, from, to, length, terms, first, count);
        for (std::size_t k = std::max(from, first); k < std::min(to, first + count); ++k) {
          const Integer value = terms[k - first].value();
          spectrum[k] = batch.ring().by_lane(
              [&](std::size_t /*lane*/, Word p) { return word_residue(value, p); });
        }
      });
      batch.forward(spectrum, length, threads);
      spectrum += length;
    }
  }

  void add_products(Residue* out, std::size_t from, std::size_t to, std::size_t n,
                    std::span<const RowPair<Lanes>> pairs, Lanes* scratch,
                    std::size_t threads) const override {
    const std::size_t length = n / spread_;
    LaneVector inverse_n;
    for (std::size_t b = 0; b < batches_.size(); ++b) {
      batches_[b].multiply(scratch, b * length, length, pairs, threads);
      batches_[b].backward(scratch + b * length, length, threads);
      const LaneRing& batch = batches_[b].ring();
      // As p = 1 modulo n, 1 / n is p - (p - 1) / n. It is kept as a plain residue, so that
      // multiplying by it also takes a value out of Montgomery's form.
      inverse_n.push_back(batch.plain(
          batch.by_lane([&](std::size_t /*lane*/, Word p) { return p - (p - 1) / n; })));
    }
    // Coefficient t * length + k, for t < spread, comes from block k of each batch.
    Butterflies::in_pieces(length, threads, [&](std::size_t first, std::size_t end) {
      for (std::size_t t = 0; t < spread_; ++t) {
        const std::size_t low = std::max(t * length + first, n / 2 + from);
        const std::size_t high = std::min(t * length + end, n / 2 + to);
        if (low >= high) continue;
        if (!crt_) {
          add_words(out + (low - n / 2), scratch + (low - t * length), high - low, t, inverse_n[0]);
          continue;
        }
        for (std::size_t k = low; k < high; ++k) {
          out[k - n / 2] =
              ring_.add(out[k - n / 2], long_residue(*crt_, scratch + k, length, inverse_n));
        }
      }
    });
  }

 private:
  static constexpr std::size_t chunk_blocks = 32;  // Blocks that are loaded or read together.

  [[nodiscard]] const Kernel& kernel() const { return batches_[0].ring().kernel(); }
  /// A short residue is loaded in pieces of this many bits. A piece fits a lane, and is below
  /// 16 * 2^prime_bits. Each block is then a sum of at most 8 products of a piece and a constant,
  /// which is within the bounds of dot_each.
  [[nodiscard]] unsigned piece_bits() const {
    return std::min(kernel().prime_bits + 4, kernel().radix_bits);
  }
  /// The bits after the point in the fixed-point numbers 1 / p_i.
  [[nodiscard]] unsigned fraction_bits() const { return kernel().prime_bits + 8; }

  /// Computes the constants of load_words and add_words. `product` is M.
  void prepare_words(const Integer& product) {
    const LaneRing& batch = batches_[0].ring();
    pieces_ = (bit_length(ring_.modulus() - 1) - 1) / piece_bits() + 1;
    for (std::size_t t = 0; t < spread_; ++t) {
      for (std::size_t piece = 0; piece < pieces_; ++piece) {
        // The piece's place value times R^2. Montgomery's product of a plain word with this
        // constant is in Montgomery's form.
        const Lanes unit =
            batch.mul(batch.from(Integer(1) << (piece * piece_bits())), batch.moduli().r_squared);
        load_factors_.resize(load_factors_.size() + chunk_blocks,
                             batch.mul(unit, power(batch, batches_[0].wrap(false), t)));
      }
      const Lanes cofactor =
          batch.by_lane([&](std::size_t /*lane*/, Word p) { return word_residue(product / p, p); });
      read_factors_.push_back(
          batch.mul(reciprocal(batch, cofactor), power(batch, batches_[0].wrap(true), t)));
    }
    for (const Word p : primes_) {
      cofactors_.push_back(ring_.reduced(product / p).word());
      fractions_.push_back(static_cast<Word>((DoubleWord{1} << fraction_bits()) / p));
    }
    minus_product_ = ring_.reduced(-product).word();
  }

  /// Fills the blocks from..to-1 with the polynomial's remainder modulo x^length - c, where c
  /// depends on the lane. Block k is the sum over t < spread of c^t times the coefficient of index
  /// t * length + k.
  void load_words(Lanes* spectrum, std::size_t from, std::size_t to, std::size_t length,
                  const Residue* terms, std::size_t first, std::size_t count) const {
    const LaneRing& batch = batches_[0].ring();
    const Word in_each_lane = lanes_ == 8 ? 1 : 0x100000001;
    const Word mask = (Word{1} << piece_bits()) - 1;
    LaneVector words(load_factors_.size());
    std::vector<RowPair<Lanes>> pairs;
    for (; from < to; from += chunk_blocks) {
      const std::size_t size = std::min(chunk_blocks, to - from);
      pairs.clear();
      for (std::size_t t = 0; t < spread_; ++t) {
        const std::size_t start = t * length + from;
        for (std::size_t piece = 0;
             piece < pieces_ && start < first + count && start + size > first; ++piece) {
          const std::size_t at = (t * pieces_ + piece) * chunk_blocks;
          for (std::size_t k = 0; k < size; ++k) {
            // Before the first term, this index wraps round to a value above `count`.
            const std::size_t place = start + k - first;
            const Word word =
                place < count ? terms[place].word() >> (piece * piece_bits()) & mask : 0;
            words[at + k].words.fill(word * in_each_lane);
          }
          pairs.push_back({&words[at], &load_factors_[at]});
        }
      }
      batch.kernel().dot_each(batch.moduli(), spectrum + from, 0, size, pairs);
    }
  }

  /// Adds the coefficients of index t * length + k, one for each of `count` blocks k, to `out`,
  /// modulo a short m, by the explicit Chinese remainder theorem (Montgomery and Silverman, 1990).
  ///
  /// After scaling, the lanes of prime p_i add up to a number y_i that is X / (M / p_i) modulo p_i.
  /// So X = (the sum of y_i M / p_i) - q M for an integer q, and modulo m only q is still needed.
  /// As X < M / 4, the sum of y_i / p_i lies in [q, q + 1/4). In fixed point that sum falls short
  /// by less than lanes * 2^prime_bits units, which is at most 1/16. With 1/2 added, its integer
  /// part is therefore q.
  void add_words(Residue* out, const Lanes* blocks, std::size_t count, std::size_t t,
                 const Lanes& inverse_n) const {
    const LaneRing& batch = batches_[0].ring();
    const Lanes factor = batch.mul(read_factors_[t], inverse_n);
    const std::size_t primes = primes_.size();
    const Kernel kernel_copy = kernel();  // The compiler can see that no store changes a copy.
    LaneVector parts(chunk_blocks);
    for (std::size_t k = 0; k < count; ++k) {
      if (k % chunk_blocks == 0) {
        batch.scale(parts.data(), blocks + k, std::min(chunk_blocks, count - k), factor,
                    batch.one(), batch.one());
      }
      // Adding the block's upper half to its lower half, repeatedly, sums each prime's lanes. A sum
      // is below 4 p, so it fits a lane.
      Lanes& y = parts[k % chunk_blocks];
      for (std::size_t half = 4; half * spread_ >= 8; half /= 2) {
        for (std::size_t w = 0; w < half; ++w) y.words[w] += y.words[w + half];
      }
      DoubleWord sum = out[k].word();  // Below 2^127: the y_i add up to less than 2^61.
      DoubleWord fraction = DoubleWord{1} << (fraction_bits() - 1);
      for (std::size_t i = 0; i < primes; ++i) {
        const Word y_i = kernel_copy.get(y, i);
        sum += DoubleWord{y_i} * cofactors_[i];
        fraction += DoubleWord{y_i} * fractions_[i];
      }
      const auto q = static_cast<Word>(fraction >> fraction_bits());
      out[k].set_word(ring_.words().reduce_long(sum + DoubleWord{q} * minus_product_));
    }
  }

  /// One coefficient modulo a long m, from its blocks in all batches, which lie `stride` apart.
  [[nodiscard]] Residue long_residue(const Crt& crt, const Lanes* block, std::size_t stride,
                                     const LaneVector& inverse_n) const {
    std::vector<Word> residues;
    for (std::size_t b = 0; b < batches_.size(); ++b) {
      const LaneRing& batch = batches_[b].ring();
      const Lanes plain = batch.mul(block[b * stride], inverse_n[b]);
      for (std::size_t lane = 0; lane < lanes_; ++lane)
        residues.push_back(batch.kernel().get(plain, lane));
    }
    return ring_.reduced(crt(residues.data(), 1));
  }

  ModularRing ring_;
  std::size_t lanes_;
  std::vector<Word> primes_;
  std::size_t spread_ = 1;
  std::vector<Butterflies> batches_;
  std::optional<Crt> crt_;  // Only for a long modulus.

  // Only for a short modulus.
  std::size_t pieces_ = 0;       // How many pieces a residue has.
  LaneVector load_factors_;      // c^t times the place value, a chunk for each t and piece
  LaneVector read_factors_;      // c^-t / (M / p_i), for each t
  std::vector<Word> cofactors_;  // M / p_i modulo m
  std::vector<Word> fractions_;  // 1 / p_i in fixed point
  Word minus_product_ = 0;       // -M modulo m
};

}  // namespace liftcount::detail

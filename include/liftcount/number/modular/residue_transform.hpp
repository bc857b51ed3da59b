// Transforms for residues of any one modulus m. Their products are taken as integers, modulo enough
// transform primes, and reduced afterwards.
//
// A coefficient of a sum of products has fewer than 2^42 terms, as no table is that large, and each
// is below m^2. The primes multiply to M > 2^44 m^2, so it lies in [0, M / 4).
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
  /// At least the bits of M.
  static double bits_for(const Integer& modulus) {
    return 2 * static_cast<double>(bit_length(modulus)) + 45;
  }

  /// There must be enough primes that are 1 modulo `longest`; see longest_transform.
  ResidueTransform(const ModularRing& ring, const Kernel& chosen, std::size_t longest, bool eager)
      : Transform(longest, eager), ring_(ring), lanes_(chosen.lanes) {
    PrimeSupply supply(chosen.prime_bits, longest);
    const Integer enough = ring.modulus() * ring.modulus() << 44;
    Integer product = 1;
    // A short modulus needs few primes, so each takes several lanes. It takes at most 4.
    const auto fills_lanes = [&] {
      return ring.is_short() ? std::has_single_bit(primes_.size()) && 4 * primes_.size() >= lanes_
                             : primes_.size() % lanes_ == 0;
    };
    while (product <= enough || !fills_lanes()) {
      product *= primes_.emplace_back(supply.next());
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
    const std::size_t m = n / spread_;
    for (const Butterflies& batch : batches_) {
      Butterflies::in_pieces(m, threads, [&](std::size_t from, std::size_t to) {
        std::fill(spectrum + from, spectrum + to, Lanes{});
        if (!crt_) return load_words(spectrum, from, to, m, terms, first, count);
        for (std::size_t k = std::max(from, first); k < std::min(to, first + count); ++k) {
          const Integer value = terms[k - first].value();
          spectrum[k] = batch.ring().by_lane(
              [&](std::size_t /*lane*/, Word p) { return word_residue(value, p); });
        }
      });
      batch.forward(spectrum, m, threads);
      spectrum += m;
    }
  }

  void add_products(Residue* out, std::size_t from, std::size_t to, std::size_t n,
                    std::span<const RowPair<Lanes>> pairs, Lanes* scratch,
                    std::size_t threads) const override {
    const std::size_t m = n / spread_;
    std::vector<Lanes> over_n;
    for (std::size_t b = 0; b < batches_.size(); ++b) {
      batches_[b].multiply(scratch, b * m, m, pairs, threads);
      batches_[b].backward(scratch + b * m, m, threads);
      const LaneRing& batch = batches_[b].ring();
      over_n.push_back(batch.plain(
          batch.by_lane([&](std::size_t /*lane*/, Word p) { return p - (p - 1) / n; })));
    }
    // Coefficient t m + k comes from block k of each batch.
    Butterflies::in_pieces(m, threads, [&](std::size_t first, std::size_t end) {
      for (std::size_t t = 0; t < spread_; ++t) {
        const std::size_t low = std::max(t * m + first, n / 2 + from);
        const std::size_t high = std::min(t * m + end, n / 2 + to);
        if (low >= high) continue;
        if (!crt_)
          add_words(out + (low - n / 2), scratch + (low - t * m), high - low, t, over_n[0]);
        for (std::size_t k = low; crt_ && k < high; ++k) {
          out[k - n / 2] = ring_.add(out[k - n / 2], long_residue(*crt_, scratch + k, m, over_n));
        }
      }
    });
  }

 private:
  static constexpr std::size_t chunk = 32;  // Blocks that are loaded or read together.

  [[nodiscard]] const Kernel& kernel() const { return batches_[0].ring().kernel(); }
  /// A word is loaded in pieces that fit a lane and are at most 16 times a prime. A block takes
  /// at most 8 of them, as dot_each allows.
  [[nodiscard]] unsigned piece_bits() const {
    return std::min(kernel().prime_bits + 4, kernel().radix_bits);
  }
  [[nodiscard]] unsigned fraction_bits() const { return kernel().prime_bits + 8; }

  void prepare_words(const Integer& product) {
    const LaneRing& batch = batches_[0].ring();
    pieces_ = (bit_length(ring_.modulus() - 1) - 1) / piece_bits() + 1;
    for (std::size_t t = 0; t < spread_; ++t) {
      for (std::size_t piece = 0; piece < pieces_; ++piece) {
        // A plain word times this is in Montgomery's form.
        const Lanes unit =
            batch.mul(batch.from(Integer(1) << (piece * piece_bits())), batch.moduli().r_squared);
        loading_.resize(loading_.size() + chunk,
                        batch.mul(unit, power(batch, batches_[0].wrap(false), t)));
      }
      const Lanes cofactor =
          batch.by_lane([&](std::size_t /*lane*/, Word p) { return word_residue(product / p, p); });
      reading_.push_back(
          batch.mul(reciprocal(batch, cofactor), power(batch, batches_[0].wrap(true), t)));
    }
    for (const Word p : primes_) {
      cofactors_.push_back(ring_.reduced(product / p).word());
      fractions_.push_back(static_cast<Word>((DoubleWord{1} << fraction_bits()) / p));
    }
    minus_product_ = ring_.reduced(-product).word();
  }

  /// Block k is the sum over t of c^t times the coefficient t m + k.
  void load_words(Lanes* spectrum, std::size_t from, std::size_t to, std::size_t m,
                  const Residue* terms, std::size_t first, std::size_t count) const {
    const LaneRing& batch = batches_[0].ring();
    const Word in_each_lane = lanes_ == 8 ? 1 : 0x100000001;
    const Word mask = (Word{1} << piece_bits()) - 1;
    std::vector<Lanes> words(loading_.size());
    std::vector<RowPair<Lanes>> pairs;
    for (; from < to; from += chunk) {
      const std::size_t size = std::min(chunk, to - from);
      pairs.clear();
      for (std::size_t t = 0; t < spread_; ++t) {
        const std::size_t start = t * m + from;
        for (std::size_t piece = 0;
             piece < pieces_ && start < first + count && start + size > first; ++piece) {
          const std::size_t at = (t * pieces_ + piece) * chunk;
          for (std::size_t k = 0; k < size; ++k) {
            const std::size_t place =
                start + k - first;  // It wraps round if it is before the first.
            const Word word =
                place < count ? terms[place].word() >> (piece * piece_bits()) & mask : 0;
            words[at + k].words.fill(word * in_each_lane);
          }
          pairs.push_back({&words[at], &loading_[at]});
        }
      }
      batch.kernel().dot_each(batch.moduli(), spectrum + from, 0, size, pairs);
    }
  }

  /// A prime's lanes add up to a y_i with X = the sum of y_i M / p_i, less q M. So the sum of y_i /
  /// p_i lies in [q, q + 1/4). Cut to fixed point, it falls by less than lanes 2^prime_bits units,
  /// which is at most 1/16. With 1/2 added, its whole part is q.
  void add_words(Residue* out, const Lanes* blocks, std::size_t count, std::size_t t,
                 const Lanes& over_n) const {
    const LaneRing& batch = batches_[0].ring();
    const Lanes factor = batch.mul(reading_[t], over_n);
    const std::size_t primes = primes_.size();
    const Kernel own = kernel();  // A copy, which no store can change.
    std::vector<Lanes> parts(chunk);
    for (std::size_t k = 0; k < count; ++k) {
      if (k % chunk == 0) {
        batch.scale(parts.data(), blocks + k, std::min(chunk, count - k), factor, batch.one(),
                    batch.one());
      }
      // Lanes of one prime lie equally far apart. Their sum is below 4 p, so it fits a lane.
      Lanes& y = parts[k % chunk];
      for (std::size_t half = 4; half * spread_ >= 8; half /= 2) {
        for (std::size_t w = 0; w < half; ++w) y.words[w] += y.words[w + half];
      }
      DoubleWord sum = out[k].word();  // Below 2^127: the y_i add up to less than 2^61.
      DoubleWord fraction = DoubleWord{1} << (fraction_bits() - 1);
      for (std::size_t i = 0; i < primes; ++i) {
        const Word y_i = own.get(y, i);
        sum += DoubleWord{y_i} * cofactors_[i];
        fraction += DoubleWord{y_i} * fractions_[i];
      }
      const auto q = static_cast<Word>(fraction >> fraction_bits());
      out[k].set_word(ring_.words().reduce_long(sum + DoubleWord{q} * minus_product_));
    }
  }

  [[nodiscard]] Residue long_residue(const Crt& crt, const Lanes* block, std::size_t stride,
                                     const std::vector<Lanes>& over_n) const {
    std::vector<Word> residues;
    for (std::size_t b = 0; b < batches_.size(); ++b) {
      const LaneRing& batch = batches_[b].ring();
      const Lanes plain = batch.mul(block[b * stride], over_n[b]);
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
  std::optional<Crt> crt_;  // Unless the modulus is short. For one that is:
  std::size_t pieces_ = 0;
  std::vector<Lanes> loading_;   // For each t and piece, a chunk of c^t times the piece's unit.
  std::vector<Lanes> reading_;   // c^-t / (M / p_i)
  std::vector<Word> cofactors_;  // M / p_i modulo m
  std::vector<Word> fractions_;  // 1 / p_i in fixed point
  Word minus_product_ = 0;
};

}  // namespace liftcount::detail

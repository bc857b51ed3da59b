// The interface of a kernel: arithmetic modulo several primes at once, for one instruction set.
//
// An element is a 64-byte block, with one residue in each lane. A residue x is kept in Montgomery's
// form (1985): as x R mod p in [0, p), where the radix R is a power of 2. The product of two forms
// is x y R^2, and one factor R must go. For a sum of products s, Montgomery's reduction takes
//
//     q = s / p modulo R,    result = (s - q p) / R.
//
// The division is exact, because q p = s modulo R. If s < p R, the result lies in (-p, p), so
// adding p when it is negative finishes the job. Nothing is ever divided by p.
//
// Each kernel supplies a few operations on vectors, from which loops.inc builds the functions of
// the table `Kernel`. The engines are compiled once and call through that table, so no -march flag
// is needed and compile time stays low.
//
// Cost: three multiplications for a single product; one for each term of a long sum of products.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include <liftcount/number/modular/words.hpp>
#include <liftcount/number/ring.hpp>

namespace liftcount::detail {

/// A block of 8 lanes of 64 bits or 16 lanes of 32 bits, depending on the kernel.
///
/// The alignment is for speed alone. Without optimisation GCC misaligns some temporaries, so
/// kernels must not rely on it. Copying a block or binding a reference to it lets the compiler use
/// aligned moves, so a kernel takes its operands by pointer and touches them only through `load`
/// and `store`.
struct alignas(64) Lanes {
  std::array<Word, 8> words;

  friend bool operator==(const Lanes&, const Lanes&) = default;
};

using LaneVector = std::vector<Lanes, ArrayAllocator<Lanes>>;

/// The primes of a batch, lane by lane, with the constants of Montgomery's reduction.
struct Moduli {
  Lanes p;
  Lanes p_inverse;  // 1 / p modulo R.
  Lanes r;          // R modulo p: Montgomery's form of 1.
  Lanes r_squared;  // R^2 modulo p. Multiplying by it puts a plain residue into the form.
};

struct Kernel {
  /// Sets out[k] to the sum, difference or product of a[k] and b[k], for k < count.
  using Each = void(const Moduli&, Lanes* out, const Lanes* a, const Lanes* b, std::size_t count);

  std::string_view name;
  std::size_t lanes;
  unsigned prime_bits;  // Every prime is below 2^prime_bits.
  unsigned radix_bits;  // R = 2^radix_bits.
  double slowness;      // Time for one block, relative to the AVX2 kernel's; for estimates only.

  // The bulk operations that ring.hpp specifies.
  Each* add;
  Each* sub;
  Each* mul;
  void (*scale)(const Moduli&, Lanes* out, const Lanes* in, std::size_t count, const Lanes* first,
                const Lanes* ratio, const Lanes* step);  // A null ratio or step stands for 1.
  void (*convolve)(const Moduli&, Lanes* out, std::size_t from, std::size_t to,
                   std::span<const RowPair<Lanes>> pairs);
  const StepTerm* (*run_steps)(const Moduli&, std::span<const Step> steps, const StepTerm* term,
                               const Lanes* factors, Lanes* slots);

  // The steps of a number-theoretic transform. loops.inc specifies them, and calls a layer
  // `butterflies`.
  using Layer = void(const Moduli&, Lanes* data, std::size_t half, std::size_t nodes,
                     const Lanes* twiddles, const Lanes* quotients);
  Each* low_half;  // The product modulo R of plain words, with no reduction modulo p.
  Layer* split;    // One layer of the forward transform.
  Layer* merge;    // One layer of the inverse transform.
  void (*dot_each)(const Moduli&, Lanes* out, std::size_t from, std::size_t to,
                   std::span<const RowPair<Lanes>> pairs);

  /// The word in one lane of a block.
  [[nodiscard]] Word get(const Lanes& block, std::size_t lane) const {
    return lanes == 8 ? block.words[lane] : (block.words[lane / 2] >> (lane % 2 * 32)) & 0xffffffff;
  }

  /// Writes one lane of a block. That lane must hold 0 beforehand.
  void set(Lanes& block, std::size_t lane, Word value) const {
    block.words[lanes == 8 ? lane : lane / 2] |= lanes == 8 ? value : value << (lane % 2 * 32);
  }
};

}  // namespace liftcount::detail

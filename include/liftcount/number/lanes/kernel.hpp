// What a kernel is: arithmetic modulo several primes at once, on 64-byte blocks of residues.
//
// Residues are kept in Montgomery's form, x R mod p, in [0, p). A kernel supplies a few lane
// operations, and loops.inc builds the functions of this table from them. The engines are compiled
// once and call through the table, so no -march flag is needed and compile time stays low.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <string_view>

#include <liftcount/number/modular/words.hpp>
#include <liftcount/number/ring.hpp>

namespace liftcount::detail {

/// 8 lanes of 64 bits or 16 lanes of 32, as the kernel has it. The alignment is for speed alone:
/// without optimisation GCC misaligns some temporaries, so kernels must not rely on it. Copying a
/// block or binding a reference to it lets the compiler use aligned moves, so a kernel takes its
/// operands by pointer and touches them only through its own load and store.
struct alignas(64) Lanes {
  std::array<Word, 8> words;

  friend bool operator==(const Lanes&, const Lanes&) = default;
};

struct Moduli {
  Lanes p;
  Lanes p_inverse;  // 1 / p modulo R.
  Lanes r;          // R modulo p: the form of 1.
  Lanes r_squared;
};

struct Kernel {
  using Each = void(const Moduli&, Lanes* out, const Lanes* a, const Lanes* b, std::size_t count);

  std::string_view name;
  std::size_t lanes;
  unsigned prime_bits;
  unsigned radix_bits;  // R = 2^radix_bits.
  double slowness;      // Time for one block, next to the AVX2 kernel's; for estimates only.

  // ring.hpp says what these do.
  Each* add;
  Each* sub;
  Each* mul;
  void (*scale)(const Moduli&, Lanes* out, const Lanes* in, std::size_t count, const Lanes* first,
                const Lanes* ratio, const Lanes* step);  // A null ratio or step stands for 1.
  void (*convolve)(const Moduli&, Lanes* out, std::size_t from, std::size_t to,
                   std::span<const RowPair<Lanes>> pairs);
  const StepTerm* (*run_steps)(const Moduli&, std::span<const Step> steps, const StepTerm* term,
                               const Lanes* factors, Lanes* slots);

  // For transforms; loops.inc says what these do.
  using Layer = void(const Moduli&, Lanes* data, std::size_t half, std::size_t nodes,
                     const Lanes* twiddles, const Lanes* quotients);
  Each* low_half;  // Of a product of plain words: it is taken modulo R.
  Layer* split;
  Layer* merge;
  void (*dot_each)(const Moduli&, Lanes* out, std::size_t from, std::size_t to,
                   std::span<const RowPair<Lanes>> pairs);

  [[nodiscard]] Word get(const Lanes& block, std::size_t lane) const {
    return lanes == 8 ? block.words[lane] : (block.words[lane / 2] >> (lane % 2 * 32)) & 0xffffffff;
  }

  /// The lane must hold 0 before.
  void set(Lanes& block, std::size_t lane, Word value) const {
    block.words[lanes == 8 ? lane : lane / 2] |= lanes == 8 ? value : value << (lane % 2 * 32);
  }
};

}  // namespace liftcount::detail

// The loops of every kernel: pointwise operations, convolution, straight-line programs, and the
// layers of a number-theoretic transform. ring.hpp specifies the first three.
//
// Sums of products are reduced lazily. Products are added up as plain integers; after at most
// `capacity` of them, `fold` shrinks the sum without changing its residue; and only the finished
// sum takes Montgomery's reduction. Each kernel proves beside `capacity` that nothing overflows.
//
// A kernel's header includes this file inside the kernel's namespace. It first defines
// LIFTCOUNT_LANE (the attributes of an inlined vector operation), LIFTCOUNT_LOOP (the attributes of
// a loop), the constants lanes, prime_bits and radix_bits of `Kernel`, and:
//
//   Vector, parts       a Lanes block consists of `parts` vectors
//   load, store         read or write one vector of a block, which need not be aligned
//   Prime, prime        the constants of one vector's primes
//   add, sub            sum and difference modulo p of vectors in [0, p)
//   Operand, operand    a vector made ready to be multiplied; load_operand reads it from a block
//   Sum, empty_sum      an unreduced sum of products; product(a, b) is the Sum a * b
//   accumulate          sum += a * b
//   fold, capacity      fold shrinks a sum so that it has room for `capacity` more products
//   reduce              sum / R modulo p, for a single product or a folded sum
//   plus, minus, least  sum, difference and minimum of unsigned lanes, which may wrap round
//   wrapped             a vector modulo R
//   low_product         the product of two vectors, modulo R
//   high_product        the product of two operands, divided by R and rounded down
//   block               how many outputs of a convolution fit in the registers
//
// Cost: one `accumulate` for each product in a sum, and one reduction for each output. A
// convolution with n outputs has about n^2 / 2 products for each pair of rows.

LIFTCOUNT_LANE Vector mul(const Prime& p, Vector a, Vector b) {
  return reduce(p, product(operand(a), operand(b)));
}

/// out[k] = operation(a[k], b[k]) for k < count.
template <Vector (*operation)(const Prime&, Vector, Vector)>
LIFTCOUNT_LOOP void each(const Moduli& moduli, Lanes* out, const Lanes* a, const Lanes* b,
                         std::size_t count) {
  for (std::size_t k = 0; k < count; ++k) {
#pragma GCC unroll 8
    for (std::size_t part = 0; part < parts; ++part) {
      store(out + k, part, operation(prime(moduli, part), load(a + k, part), load(b + k, part)));
    }
  }
}

/// out[k] = in[k] * first * ratio^k * step^(k choose 2). A null ratio or step stands for 1, and the
/// ratio may be null only if the step is.
LIFTCOUNT_LOOP void scale(const Moduli& moduli, Lanes* out, const Lanes* in, std::size_t count,
                          const Lanes* first, const Lanes* ratio, const Lanes* step) {
  Vector factor[parts];
  Vector growth[parts];
#pragma GCC unroll 8
  for (std::size_t part = 0; part < parts; ++part) {
    factor[part] = load(first, part);
    growth[part] = load(ratio != nullptr ? ratio : &moduli.r, part);
  }
  for (std::size_t k = 0; k < count; ++k) {
#pragma GCC unroll 8
    for (std::size_t part = 0; part < parts; ++part) {
      const Prime p = prime(moduli, part);
      store(out + k, part, mul(p, load(in + k, part), factor[part]));
      if (ratio != nullptr) factor[part] = mul(p, factor[part], growth[part]);
      if (step != nullptr) growth[part] = mul(p, growth[part], load(step, part));
    }
  }
}

/// Adds to the outputs k, ..., k + width - 1 of a convolution, in one vector of each block. The
/// outputs share each load, and their sums stay in registers.
template <std::size_t width>
LIFTCOUNT_LOOP void convolve_block(const Moduli& moduli, Lanes* out, std::size_t k,
                                   std::size_t part, std::span<const RowPair<Lanes>> pairs) {
  Sum sums[width];  // std::array's members lack the target attribute.
#pragma GCC unroll 8
  for (Sum& sum : sums) sum = empty_sum();
  // Every sum has room for this many more products. `width` of them are always held back for the
  // triangle below.
  std::size_t room = capacity;
  for (const RowPair<Lanes>& pair : pairs) {
    // First the terms i <= k, which every output has.
    const Lanes* a = pair.a;
    const Lanes* b = pair.b + k;
    for (std::size_t left = k + 1; left > 0;) {
      if (room < 2 * width) {
        const Prime p = prime(moduli, part);
#pragma GCC unroll 8
        for (Sum& sum : sums) sum = fold(p, sum);
        room = capacity;
      }
      const std::size_t run = left < room - width ? left : room - width;
      left -= run;
      room -= run;
      // Two terms a[i] and a[i + 1] at a time, so that each load of b serves two outputs.
      for (const Lanes* end = a + (run & ~std::size_t{1}); a != end; a += 2, b -= 2) {
        const Operand first = load_operand(a, part);
        const Operand second = load_operand(a + 1, part);
#pragma GCC unroll 9
        for (std::size_t j = 0; j <= width; ++j) {
          const Operand shared = load_operand(b + j - 1, part);
          if (j > 0) accumulate(sums[j - 1], first, shared);
          if (j < width) accumulate(sums[j], second, shared);
        }
      }
      if (run % 2 == 1) {
        const Operand last = load_operand(a, part);
#pragma GCC unroll 8
        for (std::size_t j = 0; j < width; ++j)
          accumulate(sums[j], last, load_operand(b + j, part));
        ++a;
        --b;
      }
    }
    // Then the triangle of terms a[k + i] with i > 0, which only the outputs j >= i have.
#pragma GCC unroll 8
    for (std::size_t i = 1; i < width; ++i) {
      const Operand late = load_operand(pair.a + k + i, part);
#pragma GCC unroll 8
      for (std::size_t j = i; j < width; ++j) {
        accumulate(sums[j], late, load_operand(pair.b + (j - i), part));
      }
    }
    room -= width;
  }
  const Prime p = prime(moduli, part);
#pragma GCC unroll 8
  for (std::size_t j = 0; j < width; ++j) {
    store(out + k + j, part, add(p, load(out + k + j, part), reduce(p, fold(p, sums[j]))));
  }
}

/// Covers the outputs from..to-1 by groups of `width`, and the remainder by narrower groups.
template <std::size_t width>
LIFTCOUNT_LOOP void convolve(const Moduli& moduli, Lanes* out, std::size_t from, std::size_t to,
                             std::span<const RowPair<Lanes>> pairs) {
  // Groups are laid from the top down, so the narrow groups fall where the sums are shortest.
  for (; to >= from + width; to -= width) {
    for (std::size_t part = 0; part < parts; ++part) {
      convolve_block<width>(moduli, out, to - width, part, pairs);
    }
  }
  if constexpr (width > 1) {
    if (from < to) convolve<(width > 4 ? 4 : width - 1)>(moduli, out, from, to, pairs);
  }
}

LIFTCOUNT_LOOP const StepTerm* run_steps(const Moduli& moduli, std::span<const Step> steps,
                                         const StepTerm* term, const Lanes* factors, Lanes* slots) {
  for (const Step step : steps) {
    Sum sums[parts];
#pragma GCC unroll 8
    for (Sum& sum : sums) sum = empty_sum();
    std::size_t left = step.terms;
    do {
      const std::size_t run = left < capacity ? left : capacity;
      left -= run;
      for (const StepTerm* end = term + run; term != end; ++term) {
#pragma GCC unroll 8
        for (std::size_t part = 0; part < parts; ++part) {
          accumulate(sums[part], load_operand(slots + term->slot, part),
                     load_operand(factors + term->factor, part));
        }
      }
#pragma GCC unroll 8
      for (std::size_t part = 0; part < parts; ++part) {
        sums[part] = fold(prime(moduli, part), sums[part]);
      }
    } while (left > 0);
#pragma GCC unroll 8
    for (std::size_t part = 0; part < parts; ++part) {
      store(slots + step.target, part, reduce(prime(moduli, part), sums[part]));
    }
  }
  return term;
}

LIFTCOUNT_LANE Vector low_half(const Prime& /*p*/, Vector a, Vector b) { return low_product(a, b); }

/// Shoup's product: b w modulo p, in [0, 2 p), for b < R and quotient = floor(w R / p).
///
/// The estimate q = floor(b quotient / R) falls short of b w / p by less than 2. So b w - q p lies
/// in [0, 2 p), which is below R, and can be computed modulo R.
LIFTCOUNT_LANE Vector shoup_product(Vector p, Vector b, const Operand& b_operand, Vector w,
                                    const Operand& quotient) {
  return wrapped(minus(low_product(b, w), low_product(high_product(b_operand, quotient), p)));
}

/// One layer of a transform. The data are `nodes` runs of 2 half blocks, and each run has a twiddle
/// factor w. Within a run, each pair (a, b) of blocks that lie `half` apart becomes
///
///     (a + w b, a - w b)    if `forward`,
///     (a + b, w (a - b))    otherwise.
///
/// Twiddles are plain residues, so the data keep their Montgomery's form. As in Harvey's
/// butterflies (2014), the data are not fully reduced: they stay below 4 p <= R in a forward layer,
/// and below 2 p in an inverse layer.
template <bool forward>
LIFTCOUNT_LOOP void butterflies(const Moduli& moduli, Lanes* data, std::size_t half,
                                std::size_t nodes, const Lanes* twiddles, const Lanes* quotients) {
  static_assert(prime_bits + 2 <= radix_bits);
  for (std::size_t part = 0; part < parts; ++part) {
    const Vector p = load(&moduli.p, part);
    const Vector twice = plus(p, p);
    Lanes* low = data;
    for (std::size_t node = 0; node < nodes; ++node, low += half) {
      const Vector w = load(twiddles + node, part);
      const Operand quotient = load_operand(quotients + node, part);
      for (const Lanes* end = low + half; low != end; ++low) {
        const Vector a = load(low, part);
        const Vector b = load(low + half, part);
        if constexpr (forward) {
          // Both terms are below 2 p, so their sum, and their difference plus 2 p, are below 4 p.
          const Vector a_reduced = least(a, minus(a, twice));
          const Vector w_times_b = shoup_product(p, b, load_operand(low + half, part), w, quotient);
          store(low, part, plus(a_reduced, w_times_b));
          store(low + half, part, minus(plus(a_reduced, twice), w_times_b));
        } else {
          // a + b and a - b + 2 p lie in [0, 4 p). Each is brought back below 2 p.
          const Vector difference = minus(plus(a, twice), b);
          store(low, part, least(plus(a, b), minus(plus(a, b), twice)));
          store(low + half, part, shoup_product(p, difference, operand(difference), w, quotient));
        }
      }
    }
  }
}

/// sum += a * b, in the vector that lies j places after vector `first` of the blocks a and b.
LIFTCOUNT_LANE void accumulate_at(Sum& sum, const Lanes* a, const Lanes* b, std::size_t first,
                                  std::size_t j) {
  accumulate(sum, load_operand(a + j / parts, first + j % parts),
             load_operand(b + j / parts, first + j % parts));
}

/// Reduces the sum, and adds it to the vector that lies j places after vector `first` of `out`.
LIFTCOUNT_LANE void add_at(const Moduli& moduli, Lanes* out, const Sum& sum, std::size_t first,
                           std::size_t j) {
  const std::size_t part = first + j % parts;
  const Prime p = prime(moduli, part);
  store(out + j / parts, part, add(p, load(out + j / parts, part), reduce(p, fold(p, sum))));
}

/// out[k] += the sum of a[k] b[k] over at most 8 pairs, for from <= k < to. `from` and `to` are
/// multiples of 4. Each product may be 16 times as large as a product of reduced residues, as when
/// both factors are below 4 p. So the sum needs room for 8 * 16 products.
LIFTCOUNT_LOOP void dot_each(const Moduli& moduli, Lanes* out, std::size_t from, std::size_t to,
                             std::span<const RowPair<Lanes>> pairs) {
  static_assert(capacity >= std::size_t{8} * 16);
  // Takes four adjacent vectors at a time. In an array, their sums would not stay in registers.
  for (std::size_t v = from * parts; v < to * parts; v += 4) {
    const std::size_t k = v / parts;
    const std::size_t first = parts > 4 ? v % parts : 0;
    Sum s0 = empty_sum();
    Sum s1 = empty_sum();
    Sum s2 = empty_sum();
    Sum s3 = empty_sum();
    for (const RowPair<Lanes> pair : pairs) {
      accumulate_at(s0, pair.a + k, pair.b + k, first, 0);
      accumulate_at(s1, pair.a + k, pair.b + k, first, 1);
      accumulate_at(s2, pair.a + k, pair.b + k, first, 2);
      accumulate_at(s3, pair.a + k, pair.b + k, first, 3);
    }
    add_at(moduli, out + k, s0, first, 0);
    add_at(moduli, out + k, s1, first, 1);
    add_at(moduli, out + k, s2, first, 2);
    add_at(moduli, out + k, s3, first, 3);
  }
}

/// The table of this kernel's functions.
constexpr Kernel kernel(std::string_view name, double slowness) {
  return {name,
          lanes,
          prime_bits,
          radix_bits,
          slowness,
          each<add>,
          each<sub>,
          each<mul>,
          scale,
          convolve<block>,
          run_steps,
          each<low_half>,
          butterflies<true>,
          butterflies<false>,
          dot_each};
}

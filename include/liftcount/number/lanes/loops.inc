// The loops over arrays of residues: pointwise operations, convolution and straight-line programs,
// which ring.hpp specifies, and the layers of the transform of lane_transform.hpp. They are written
// once, and each kernel includes this file to compile them for its own instruction set.
//
// An array's entries are 64-byte *blocks*, with a residue modulo a different prime p in each lane.
// A residue x is kept in Montgomery's form x R mod p, where R = 2^radix_bits. *Reducing* a product
// of two such forms divides it by R modulo p, which gives a form again; see kernel.hpp.
//
// Most of the work is in sums of products. As reduction is linear, the products can be added up as
// plain integers, and only the finished sum need be reduced. To keep the sum from overflowing, it
// is *folded* after at most `capacity` products: it is replaced by a smaller integer with the same
// residue. Each kernel proves its value of `capacity` beside the definition.
//
// Cost: O(1) vector operations for each product in a sum, and one fold and reduction for each
// output. The first n outputs of a convolution take about n^2 / 2 products for each pair of rows.
// Pointwise operations and a layer of the transform take O(n) operations on n blocks.

// What a kernel must define, in its own namespace, before it includes this file there.
//
// Constants and attributes:
//   lanes, prime_bits, radix_bits   as in `Kernel`
//   capacity            how many products may be added to a folded sum without overflow
//   block               how many sums fit in the registers at once (not a size of `Lanes`)
//   LIFTCOUNT_LANE      the attributes of a vector operation
//   LIFTCOUNT_LOOP      the attributes of a loop
//
// Vectors, each of which holds some of a block's lanes in one register:
//   Vector, parts       a block consists of `parts` vectors
//   load, store         read or write one vector of a block, which need not be aligned
//   Prime, prime        one vector's primes with their constants; the function that loads them
//   add, sub            sum and difference modulo p of vectors in [0, p)
//
// Sums of products:
//   Operand, operand    a vector made ready to be multiplied; load_operand reads it from a block
//   Sum, empty_sum      an unreduced sum of products; product(a, b) is the Sum a * b
//   accumulate          sum += a * b
//   fold                a smaller Sum with the same residue
//   reduce              sum / R modulo p, for a single product or a folded sum
//
// Arithmetic that ignores the primes, for the transform:
//   plus, minus, least  sum, difference and minimum of unsigned lanes, which may wrap round
//   wrapped             a vector modulo R
//   low_product         the product of two vectors, modulo R
//   high_product        the product of two operands, divided by R and rounded down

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

/// Adds the sum of a[i] b[k + j - i], over the pairs and i <= k + j, to out[k + j] for each
/// j < width. Only the vector `part` of each block is computed. These `width` outputs share each
/// load, and their sums stay in registers.
template <std::size_t width>
LIFTCOUNT_LOOP void convolve_block(const Moduli& moduli, Lanes* out, std::size_t k,
                                   std::size_t part, std::span<const RowPair<Lanes>> pairs) {
  Sum sums[width];  // std::array's members lack the target attribute.
#pragma GCC unroll 8
  for (Sum& sum : sums) sum = empty_sum();
  // Every sum has room for this many more products. Room for `width` products is always held back
  // for the terms with i > k, which are added without a check.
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
    // Then the terms with a[k + i] for i > 0, which only the sums j >= i have.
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

/// The convolution that ring.hpp specifies. It computes the outputs from..to-1 `width` at a time,
/// and the remaining outputs fewer at a time.
template <std::size_t width>
LIFTCOUNT_LOOP void convolve(const Moduli& moduli, Lanes* out, std::size_t from, std::size_t to,
                             std::span<const RowPair<Lanes>> pairs) {
  // The highest outputs come first, so those that remain have the shortest sums.
  for (; to >= from + width; to -= width) {
    for (std::size_t part = 0; part < parts; ++part) {
      convolve_block<width>(moduli, out, to - width, part, pairs);
    }
  }
  if constexpr (width > 1) {
    if (from < to) convolve<(width > 4 ? 4 : width - 1)>(moduli, out, from, to, pairs);
  }
}

/// Runs a straight-line program, as ring.hpp specifies. Each step is one sum of products.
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

/// a b modulo R, with the signature that `each` needs.
LIFTCOUNT_LANE Vector low_half(const Prime& /*p*/, Vector a, Vector b) { return low_product(a, b); }

/// Shoup's product by a fixed factor w < p: b w modulo p, as a number in [0, 2 p). It needs b < R,
/// and the precomputed quotient = floor(w R / p).
///
/// The estimate q = floor(b quotient / R) falls short of b w / p by less than 2. So b w - q p lies
/// in [0, 2 p), which is below R, and can be computed modulo R.
LIFTCOUNT_LANE Vector shoup_product(Vector p, Vector b, const Operand& b_operand, Vector w,
                                    const Operand& quotient) {
  return wrapped(minus(low_product(b, w), low_product(high_product(b_operand, quotient), p)));
}

/// One layer of a transform, which is one level of the tree in lane_transform.hpp. Each of the
/// `nodes` nodes owns 2 * half consecutive blocks of the data, and has a root of unity w, its
/// *twiddle factor*. The arrays `twiddles` and `quotients` hold w and floor(w R / p) for each node.
/// A *butterfly* takes a block a from the lower half of a node's data, and the block b at the same
/// position in the upper half, and replaces (a, b) by
///
///     (a + w b, a - w b)    if `forward`,
///     (a + b, w (a - b))    otherwise.
///
/// Twiddle factors are not in Montgomery's form, so multiplying by them leaves the data in that
/// form. As in Harvey's butterflies (2014), the data are not fully reduced: they stay below 4 p <=
/// R in a forward layer, and below 2 p in an inverse layer.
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

/// sum += a * b for one vector of the arrays a and b. It is vector first + j, if the vectors are
/// numbered consecutively across the blocks.
LIFTCOUNT_LANE void accumulate_at(Sum& sum, const Lanes* a, const Lanes* b, std::size_t first,
                                  std::size_t j) {
  accumulate(sum, load_operand(a + j / parts, first + j % parts),
             load_operand(b + j / parts, first + j % parts));
}

/// Reduces the sum, and adds it to vector first + j of the array `out`, numbered in the same way.
LIFTCOUNT_LANE void add_at(const Moduli& moduli, Lanes* out, const Sum& sum, std::size_t first,
                           std::size_t j) {
  const std::size_t part = first + j % parts;
  const Prime p = prime(moduli, part);
  store(out + j / parts, part, add(p, load(out + j / parts, part), reduce(p, fold(p, sum))));
}

/// out[k] += the sum of a[k] b[k] over at most 8 pairs, for from <= k < to. `from` and `to` are
/// multiples of 4. The factors need only be below 4 p, as a forward transform leaves them. So each
/// product may be 16 times as large as a product of residues below p, and the sum needs room for
/// 8 * 16 such products.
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

// The loops of every kernel. A kernel's header includes this file inside its own namespace, once
// it has defined LIFTCOUNT_LANE (the attributes of an inlined lane operation), LIFTCOUNT_LOOP (the
// attributes of a loop), and:
//
//   Vector, parts       a Lanes block is `parts` vectors
//   load, store         one vector of a block, which need not be aligned
//   Prime, prime        the constants of one vector's primes
//   add, sub            of reduced vectors
//   Operand, operand    a vector made ready to be multiplied; load_operand reads one from a block
//   Sum, empty_sum      an unreduced sum of products; product(a, b) starts one
//   accumulate          sum += a * b
//   fold                shrinks a sum so that it has room for `capacity` more products
//   reduce              sum / R modulo p, for one product or a folded sum
//   plus, minus, least  of unsigned lanes, which may wrap round; wrapped takes them modulo R
//   low_product         of two vectors, modulo R
//   high_product        of two operands, over R
//   block               how many outputs of a convolution fit in the registers

LIFTCOUNT_LANE Vector mul(const Prime& p, Vector a, Vector b) {
  return reduce(p, product(operand(a), operand(b)));
}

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

/// Outputs k, ..., k + width - 1 of one vector of a convolution. The outputs share each load, and
/// are reduced once for `capacity` terms.
template <std::size_t width>
LIFTCOUNT_LOOP void convolve_block(const Moduli& moduli, Lanes* out, std::size_t k,
                                   std::size_t part, std::span<const RowPair<Lanes>> pairs) {
  Sum sums[width];  // std::array's members lack the target attribute.
#pragma GCC unroll 8
  for (Sum& sum : sums) sum = empty_sum();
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
    // Then the triangle of terms i > k.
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

template <std::size_t width>
LIFTCOUNT_LOOP void convolve(const Moduli& moduli, Lanes* out, std::size_t from, std::size_t to,
                             std::span<const RowPair<Lanes>> pairs) {
  // Blocks are laid from the top, so the narrow one falls where the sums are shortest.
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

/// Shoup's product b w modulo p, in [0, 2 p), for b < R and quotient = floor(w R / p). The high
/// half of b times that falls short of b w / p by less than 2.
LIFTCOUNT_LANE Vector times(Vector p, Vector b, const Operand& b_operand, Vector w,
                            const Operand& quotient) {
  return wrapped(minus(low_product(b, w), low_product(high_product(b_operand, quotient), p)));
}

/// For each of `nodes` stretches of 2 half blocks, with its own twiddle w: (a, b) becomes
/// (a + w b, a - w b), or if not `forward`, (a + b, w (a - b)). As in Harvey's butterflies, the
/// residues are not fully reduced. They stay below 4 p, which is at most R, or if not `forward`
/// below 2 p.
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
          const Vector lessened = least(a, minus(a, twice));
          const Vector turned = times(p, b, load_operand(low + half, part), w, quotient);
          store(low, part, plus(lessened, turned));
          store(low + half, part, minus(plus(lessened, twice), turned));
        } else {
          const Vector difference = minus(plus(a, twice), b);
          store(low, part, least(plus(a, b), minus(plus(a, b), twice)));
          store(low + half, part, times(p, difference, operand(difference), w, quotient));
        }
      }
    }
  }
}

/// Vector j after vector `first` of a block.
LIFTCOUNT_LANE void accumulate_at(Sum& sum, const Lanes* a, const Lanes* b, std::size_t first,
                                  std::size_t j) {
  accumulate(sum, load_operand(a + j / parts, first + j % parts),
             load_operand(b + j / parts, first + j % parts));
}

LIFTCOUNT_LANE void add_at(const Moduli& moduli, Lanes* out, const Sum& sum, std::size_t first,
                           std::size_t j) {
  const std::size_t part = first + j % parts;
  const Prime p = prime(moduli, part);
  store(out + j / parts, part, add(p, load(out + j / parts, part), reduce(p, fold(p, sum))));
}

/// out[k] += the sum of a[k] b[k] over at most 8 pairs, for from <= k < to. Both are multiples
/// of 4. Each product may be 16 times as large as one of reduced residues.
LIFTCOUNT_LOOP void dot_each(const Moduli& moduli, Lanes* out, std::size_t from, std::size_t to,
                             std::span<const RowPair<Lanes>> pairs) {
  static_assert(capacity >= std::size_t{8} * 16);
  // Four vectors that lie side by side. As an array, their sums would not stay in registers.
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

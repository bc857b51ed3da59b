// One suite of laws for every ring, and each ring's bulk operations against their definitions.

#include <cstddef>
#include <cstring>
#include <vector>

#include <liftcount/number/exact/scaling.hpp>
#include <liftcount/number/lanes/dispatch.hpp>
#include <liftcount/number/lanes/lane_ring.hpp>
#include <liftcount/number/modular/crt.hpp>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

using detail::Element;
using detail::Elements;
using detail::Word;

template <detail::Ring R>
void check_ring_laws(const R& ring) {
  Dice dice(1);
  const auto random = [&] {
    return Rational(Integer(dice.below(1UL << 62)) * dice.below(1000) - 5000) / (1 + dice.below(6));
  };
  for (int trial = 0; trial < 100; ++trial) {
    const Rational a = random();
    const Rational b = random();
    REQUIRE((ring.add(ring.from(a), ring.from(b)) == ring.from(a + b)));
    REQUIRE((ring.sub(ring.from(a), ring.from(b)) == ring.from(a - b)));
    REQUIRE((ring.mul(ring.from(a), ring.from(b)) == ring.from(a * b)));
    REQUIRE((detail::power(ring, ring.from(a), 11) == ring.from(detail::rational_power(a, 11))));
    REQUIRE(ring.is_one(ring.mul(detail::reciprocal(ring, ring.from(a)), ring.from(a))));
  }
  REQUIRE(ring.is_zero(ring.from(0)));
  REQUIRE(!ring.inverse(ring.zero()));
  REQUIRE((detail::geometric_sum(ring, ring.from(5), ring.from(2), 13) == ring.from(5 * 8191)));
}

/// The lengths pass the number of products that a sum can hold before it is folded.
template <detail::Ring R>
void check_bulk_operations(const R& ring, const Element<R>& largest, std::size_t longest) {
  for (const std::size_t length :
       {std::size_t{1}, std::size_t{2}, std::size_t{7}, std::size_t{19}, longest}) {
    for (const bool worst : {false, true}) {
      Elements<R> a(length, largest);
      Elements<R> b(length, largest);
      if (!worst) {
        detail::scale(ring, a.data(), a.data(), length, ring.from(3), ring.from(5), ring.from(7));
      }
      if (!worst) {
        REQUIRE((a.back() == ring.mul(ring.mul(largest, ring.from(3)),
                                      ring.mul(detail::power(ring, ring.from(5), length - 1),
                                               detail::power(ring, ring.from(7),
                                                             detail::pairs_among(length - 1))))));
      }
      if (!worst) detail::multiply_each(ring, b.data(), a.data(), a.data(), length);
      const std::vector<detail::RowPair<Element<R>>> pairs{
          {a.data(), b.data()}, {b.data(), a.data()}, {a.data(), b.data()}};
      const std::size_t from = length - std::min<std::size_t>(length, 13);
      Elements<R> out(length, ring.one());
      detail::convolve<R>(ring, out.data(), from, length, pairs);
      for (std::size_t k = from; k < length; ++k) {
        Element<R> sum = ring.zero();
        std::vector<detail::StepTerm> terms;
        for (std::size_t i = 0; i <= k; ++i) {
          sum = ring.add(sum, ring.mul(a[i], b[k - i]));
          terms.push_back({detail::narrow(i), detail::narrow(k - i)});
        }
        REQUIRE((out[k] == ring.add(ring.one(), ring.mul(ring.from(3), sum))));
        Elements<R> slots = a;
        const detail::Step step{0, detail::narrow(terms.size())};
        detail::run_steps(ring, {&step, 1}, terms.data(), b.data(), slots.data());
        REQUIRE((slots[0] == sum));
      }
    }
  }
}

TEST_CASE("every kernel is a ring, even with the largest residues", "[number]") {
  for (const detail::Kernel& kernel : detail::usable_kernels()) {
    INFO(kernel.name);
    detail::PrimeSupply supply(kernel.prime_bits, 1);
    std::vector<Word> primes{16777259};  // The least that any supply gives.
    while (primes.size() < kernel.lanes) primes.push_back(supply.next());
    const detail::LaneRing ring(kernel, primes);
    detail::Lanes largest{};
    for (std::size_t lane = 0; lane < kernel.lanes; ++lane) {
      kernel.set(largest, lane, primes[lane] - 1);
      REQUIRE(kernel.get(ring.plain(ring.from(-2)), lane) == primes[lane] - 2);
    }
    check_ring_laws(ring);
    check_bulk_operations(ring, largest, 4500);
    REQUIRE(!ring.inverse(ring.from(primes.back())));
  }
  REQUIRE_THROWS_AS(detail::kernel_named("avx3"), InputError);
}

/// The ring of the largest primes that the kernel takes.
detail::LaneRing ring_of(const detail::Kernel& kernel) {
  detail::PrimeSupply supply(kernel.prime_bits, 1);
  std::vector<Word> primes;
  while (primes.size() < kernel.lanes) primes.push_back(supply.next());
  return {kernel, primes};
}

std::vector<detail::Lanes> random_blocks(const detail::LaneRing& ring, std::size_t count,
                                         Dice& dice) {
  std::vector<detail::Lanes> blocks(count);
  for (detail::Lanes& block : blocks) {
    block = ring.by_lane([&](std::size_t /*lane*/, Word p) { return dice.below(p); });
  }
  return blocks;
}

TEST_CASE("every kernel convolves blocks of every width", "[number]") {
  constexpr std::size_t most = 2 * detail::ifma_model::block + 1;
  STATIC_REQUIRE(detail::ifma_model::block == 8);
  Dice dice(1);
  for (const detail::Kernel& kernel : detail::usable_kernels()) {
    const detail::LaneRing ring = ring_of(kernel);
    // The longest rows make every kernel fold its sums.
    for (const std::size_t length : {std::size_t{8}, most, std::size_t{4100}}) {
      const std::vector<detail::Lanes> a = random_blocks(ring, length, dice);
      const std::vector<detail::Lanes> b = random_blocks(ring, length, dice);
      const std::vector<detail::RowPair<detail::Lanes>> pairs{{a.data(), b.data()},
                                                              {b.data(), a.data()}};
      std::vector<detail::Lanes> expected = a;
      for (std::size_t width = 1; width <= std::min(length, most); ++width) {
        INFO(kernel.name << ": the last " << width << " of " << length);
        const std::size_t k = length - width;
        for (std::size_t i = 0; i <= k; ++i) {
          const detail::Lanes term = ring.mul(a[i], b[k - i]);
          expected[k] = ring.add(expected[k], ring.add(term, term));
        }
        std::vector<detail::Lanes> out = a;
        ring.convolve(out.data(), k, length, pairs);
        REQUIRE((out == expected));
      }
    }
  }
}

/// Runs each loop of a kernel on a copy of 40 blocks that starts `offset` words past an aligned
/// address, and returns the blocks afterwards.
std::vector<detail::Lanes> after_all_loops(const detail::LaneRing& ring,
                                           std::vector<detail::Lanes> blocks, std::size_t offset) {
  const std::size_t bytes = blocks.size() * sizeof(detail::Lanes);
  std::vector<detail::Lanes> storage(blocks.size() + 1);
  void* start = reinterpret_cast<Word*>(storage.data()) + offset;
  std::memcpy(start, blocks.data(), bytes);
  auto* out = static_cast<detail::Lanes*>(start);
  const detail::Lanes* a = out + 13;
  const detail::Lanes* b = out + 26;
  const detail::Kernel& kernel = ring.kernel();
  const detail::Moduli& moduli = ring.moduli();
  for (detail::Kernel::Each* each : {kernel.add, kernel.mul, kernel.sub}) {
    each(moduli, out, out, a, 13);
  }
  kernel.scale(moduli, out, out, 13, b, nullptr, nullptr);
  kernel.scale(moduli, out, out, 13, b, b + 1, nullptr);
  kernel.scale(moduli, out, out, 13, b, b + 1, b + 2);
  const detail::RowPair<detail::Lanes> pair{a, b};
  for (std::size_t from = 0; from < 13; ++from) kernel.convolve(moduli, out, from, 13, {&pair, 1});
  const std::vector<detail::StepTerm> terms{{0, 1}, {2, 3}};
  const detail::Step step{39, 2};
  kernel.run_steps(moduli, {&step, 1}, terms.data(), b, out);
  kernel.split(moduli, out, 2, 3, b, a);
  kernel.dot_each(moduli, out, 4, 12, {&pair, 1});
  kernel.merge(moduli, out, 4, 1, a, b);
  std::memcpy(blocks.data(), start, bytes);
  return blocks;
}

TEST_CASE("no kernel relies on the alignment of its operands", "[number]") {
  Dice dice(1);
  for (const detail::Kernel& kernel : detail::usable_kernels()) {
    const detail::LaneRing ring = ring_of(kernel);
    const std::vector<detail::Lanes> blocks = random_blocks(ring, 40, dice);
    const std::vector<detail::Lanes> aligned = after_all_loops(ring, blocks, 0);
    REQUIRE((aligned != blocks));
    for (std::size_t offset = 1; offset < 8; ++offset) {
      INFO(kernel.name << ", off by " << offset << " words");
      REQUIRE((after_all_loops(ring, blocks, offset) == aligned));
    }
  }
}

TEST_CASE("the other rings obey the same laws", "[number]") {
  for (const Integer& modulus :
       {Integer(1'000'000'007), Integer("9223372036854775783"), Integer("18446744073709551557"),
        Integer("18446744073709551629")}) {
    check_ring_laws(detail::ModularRing(modulus));
    check_bulk_operations(detail::ModularRing(modulus), detail::ModularRing(modulus).from(-1), 100);
    check_ring_laws(detail::NumberRing<Modular>(Modular(1, modulus)));
  }
  check_ring_laws(detail::NumberRing<Rational>());
  check_ring_laws(detail::NumberRing<Polynomial<Rational>>());
  check_bulk_operations(detail::NumberRing<Rational>(), number("-2/3"), 20);
}

TEST_CASE("remainders modulo a word need no division", "[number]") {
  using detail::DoubleWord;
  Dice dice(4);
  for (unsigned bits = 1; bits < 64; ++bits) {
    const Word top = Word{1} << bits;
    for (const Word m : {top / 2, top / 2 + 1, top - 1, top / 2 + dice.below(top / 2)}) {
      const detail::WordModulus modulus(m);
      for (const Word a : {Word{0}, m - 1, Word{dice.below(m)}}) {
        for (const Word b : {Word{1}, m - 1, ~Word{0}, Word{dice.below(~Word{0})}}) {
          REQUIRE(modulus.mul(a, b) == static_cast<Word>(DoubleWord{a} * b % m));
          const Integer wide = (Integer(a) << 128) + (Integer(b) << 64) + ~a;
          REQUIRE(modulus.reduce_long(DoubleWord{b} << 64 | ~a, a) ==
                  detail::word_residue(wide, m));
        }
      }
    }
  }
}

TEST_CASE("residues keep their modulus", "[number]") {
  REQUIRE((Modular(number("1/3"), 10) * 2).value() == 4);
  REQUIRE_THROWS_AS(Modular(number("1/2"), 10), NotInvertible);
  REQUIRE_THROWS_AS(Modular(3, 10) / 5, NotInvertible);
  REQUIRE_THROWS_AS(Modular(1, 10) + Modular(1, 11), InputError);
  REQUIRE_THROWS_AS(Modular(1, 1), InputError);
}

TEST_CASE("the test for primes agrees with trial division", "[number]") {
  for (Word n = (1 << 28) - 3000; n < (1 << 28); ++n) {
    REQUIRE(detail::is_prime(n) == (detail::prime_factors(n) == std::vector<std::uint64_t>{n}));
  }
  REQUIRE(detail::PrimeSupply(50, 1).next() == (Word{1} << 50) - 27);
  REQUIRE(detail::PrimeSupply(58, 1).next() == (Word{1} << 58) - 27);
  // Strong pseudoprimes to the first three, four and eight prime bases.
  for (const Word n : {25326001UL, 3215031751UL, 341550071728321UL}) REQUIRE(!detail::is_prime(n));
}

TEST_CASE("the sieve misses no prime and lets no other number through", "[number]") {
  for (const auto& [bits, order] : {std::pair(28U, 2U), {28U, 630U}, {25U, 64U}, {50U, 6U}}) {
    detail::PrimeSupply supply(bits, order);
    Word n = ((Word{1} << bits) - 2) / order * order + 1;
    for (int k = 0; k < 200'000 && n > detail::PrimeSupply::least; ++k, n -= order) {
      if (detail::is_prime(n)) REQUIRE(supply.next() == n);
    }
  }
}

TEST_CASE("the bound on a factorial holds, and is close", "[number]") {
  for (const std::size_t n : {0U, 1U, 5U, 255U, 256U, 257U, 1000U, 30001U}) {
    const detail::Magnitude bound = detail::factorial_bound(n);
    const Integer scaled = detail::factorial(n) << 32;
    const Integer above = Integer(bound.mantissa()) << (bound.exponent() + 32);
    REQUIRE(scaled <= above);
    REQUIRE(above < 2 * scaled);
  }
}

TEST_CASE("the CRT rebuilds integers of either sign", "[number]") {
  for (const std::size_t count : {1U, 2U, 25U, 97U, 1500U}) {
    detail::PrimeSupply supply(28, 1);
    std::vector<Word> primes;
    while (primes.size() < count) primes.push_back(supply.next());
    const detail::Crt crt(primes, 2, {});
    for (const int sign : {1, -1, 0}) {
      const Integer value = detail::integer_power(3, 16 * count) * sign;
      std::vector<Word> residues = primes;
      for (Word& residue : residues) residue = detail::word_residue(value, residue);
      REQUIRE(crt(residues.data(), 2) == value);
    }
  }
}

TEST_CASE("scaling gives lowest terms", "[number]") {
  const detail::Scaler scaler({{number("9/20"), 50}, {number("5/7"), 30}});
  for (const Integer& a :
       {Integer(1), Integer(-14), detail::integer_power(70, 25), -detail::integer_power(70, 200)}) {
    const Rational expected =
        detail::rational_power(number("9/20"), 50) * detail::rational_power(number("5/7"), 30) * a;
    REQUIRE(numerator(scaler(a)) == numerator(expected));
    REQUIRE(denominator(scaler(a)) == denominator(expected));
  }
}

TEST_CASE("polynomials shift, evaluate and print", "[number]") {
  using Poly = Polynomial<Rational>;
  const Poly f = (Poly(x) + y) * (Poly(x) - 2) * x;
  REQUIRE(to_string(f) == "x^3 + x^2*y - 2*x^2 - 2*x*y");
  REQUIRE(f.shift(x, 2) == f.at(x, Poly(x) + 2));
  REQUIRE(f.at(x, 3).at(y, number("1/2")).constant() == number("21/2"));
  REQUIRE(f.coefficient(x, 2) == Poly(y) - 2);
  REQUIRE(f.degree(x) == 3);
  REQUIRE(f * 3 / 3 == f);
  REQUIRE_THROWS_AS(f / x, NotInvertible);
  const Poly g = Poly(v) * v * number("-3/2") + 1;
  REQUIRE(fmt::format("{}", g) == "-3/2*v^2 + 1");
  REQUIRE(to_string(g, {Format::latex}) == R"(-\frac{3}{2} v^{2} + 1)");
  REQUIRE(to_string(g, {Format::terms, {u, v}}) == "0 0 1\n0 2 -3/2");
  REQUIRE(to_string(g, {.digits = 2}) == "-1.5e+00*v^2 + 1.0e+00");
  REQUIRE(
      to_string(g, {Format::json}) ==
      R"({"variables": ["v"], "terms": [{"powers": [0], "coefficient": "1"}, {"powers": [2], "coefficient": "-3/2"}]})");
  REQUIRE(to_string(Poly()) == "0");
}

}  // namespace
}  // namespace liftcount::test

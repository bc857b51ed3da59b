// Products and triangular passes by transforms, against the quadratic loops.
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include <liftcount/number/lanes/dispatch.hpp>
#include <liftcount/number/modular/residue_transform.hpp>

#include "harness/by_routes.hpp"
#include "harness/random_sentences.hpp"
#include "harness/route_seed.hpp"

namespace liftcount::test {
namespace {

using detail::Element;
using detail::Elements;
using detail::RowWork;
using detail::Word;

/// Each length up to `most` at which the way to multiply or to solve changes, and the one before
/// it.
std::vector<std::size_t> lengths_at_cut_offs(std::size_t most, std::size_t longest) {
  std::vector<std::size_t> lengths;
  for (const bool online : {false, true}) {
    std::size_t reached = 0;
    for (std::size_t n = 2; n <= most; ++n) {
      const std::size_t block = detail::best_blocking(RowWork::of_one(n), longest, online).length;
      if (block <= reached) continue;
      reached = block;
      lengths.insert(lengths.end(), {n - 1, n});
    }
  }
  return lengths;
}

/// `fast` is `plain` with a transform. The extreme residue makes every sum as large as it can be.
template <detail::Ring R>
void check_rows(const R& plain, const R& fast, const Element<R>& extreme, std::size_t n,
                std::size_t threads = 1) {
  INFO("rows of " << n);
  const detail::Arithmetic<R> loops(plain, 1, {});
  const detail::Arithmetic<R> transforms(fast, 1, {}, {threads});
  for (const bool worst : {true, false}) {
    Elements<R> a(n, extreme);
    Elements<R> b = a;
    if (!worst) {
      detail::scale(plain, a.data(), a.data(), n, plain.from(3), plain.from(5), plain.from(7));
      detail::scale(plain, b.data(), a.data(), n, plain.from(11), plain.from(13), plain.from(17));
    }
    const auto product = [&](const detail::Arithmetic<R>& numbers) {
      Elements<R> out = b;
      detail::multiply_long(numbers, out.data(), worst ? 0 : n / 3, n, a.data(), b.data());
      return out;
    };
    REQUIRE((product(transforms) == product(loops)));
    a[0] = plain.zero();
    const auto solution = [&](const detail::Arithmetic<R>& numbers, const Element<R>* divisors) {
      Elements<R> g(n, plain.zero());
      Elements<R> sums = b;
      detail::RowSolver<R>(numbers, a.data(), n).solve(g.data(), sums.data(), divisors, n);
      return g;
    };
    REQUIRE((solution(transforms, nullptr) == solution(loops, nullptr)));
    if (!worst) REQUIRE((solution(transforms, b.data()) == solution(loops, b.data())));
  }
}

/// On several axes, where each row is transformed once.
template <detail::Ring R>
void check_tables(const R& plain, const R& fast, const detail::Shape& shape) {
  const auto results = [&](const R& ring) {
    const detail::Arithmetic<R> numbers(ring, shape.elements(), {});
    const Twist<R> twist(numbers, shape, {shape.axes(), ring.from(3)}, true);
    Elements<R> terms(shape.size(), ring.one());
    detail::scale(ring, terms.data(), terms.data(), terms.size(), ring.one(), ring.from(-5),
                  ring.from(7));
    const Series<R> f(numbers, shape, terms);
    REQUIRE((terms_of(twist.exp(twist.log(f))) == terms));
    const detail::TwistedRows<R> rows(numbers, shape, {shape.axes(), ring.one()}, true);
    const detail::Flattening<R> flattening(numbers, shape);
    Elements<R> later = terms;
    later[0] = ring.zero();
    REQUIRE((flattening.product(terms, later) == rows.product(terms, later)));
    for (const Elements<R>& divisors : {Elements<R>(), numbers.factorials()}) {
      REQUIRE((flattening.solve(later, terms, divisors) == rows.solve(later, terms, divisors)));
    }
    return terms_of(twist.product(twist.inverse(f), twist.log(f)));
  };
  REQUIRE((results(fast) == results(plain)));
}

template <detail::Ring R>
void check_transform(const R& plain, const detail::Transform<Element<R>>& transform,
                     const Element<R>& extreme, std::size_t most) {
  R fast = plain;
  fast.transform = &transform;
  const std::vector<std::size_t> lengths = transform.is_eager()
                                               ? std::vector<std::size_t>{8, 9, 16, 17, 75}
                                               : lengths_at_cut_offs(most, transform.longest());
  REQUIRE(lengths.size() >= 4);
  for (const std::size_t n : lengths) check_rows(plain, fast, extreme, n);
  if (transform.is_eager())
    check_tables(plain, fast, detail::Shape({{1, {1, false}}, {2, {10, false}}}));
}

TEST_CASE("every kernel's transforms agree with its loops", "[transforms]") {
  for (const detail::Kernel& kernel : detail::usable_kernels()) {
    INFO(kernel.name);
    detail::PrimeSupply supply(kernel.prime_bits, 512);
    std::vector<Word> primes{16777729};  // The least that such a supply gives.
    while (primes.size() < kernel.lanes) primes.push_back(supply.next());
    const detail::LaneRing ring(kernel, primes);
    detail::Lanes largest{};
    for (std::size_t lane = 0; lane < kernel.lanes; ++lane)
      kernel.set(largest, lane, primes[lane] - 1);
    check_transform(ring, detail::LaneTransform(ring, 16, true), largest, 0);
    if (kernel.slowness > 10) continue;
    check_transform(ring, detail::LaneTransform(ring, 512, false), largest, 450 + rounds(1500));
  }
}

TEST_CASE("transforms serve one modulus of any size", "[transforms]") {
  for (const detail::Kernel& kernel : detail::usable_kernels()) {
    for (const Integer& modulus :
         {Integer(101), Integer(4294967291), Integer(4294967311), Integer("9223372036854775783"),
          Integer("9223372036854775837"), Integer(detail::integer_power(2, 521) - 1)}) {
      INFO(kernel.name << ", modulo " << modulus);
      const detail::ModularRing ring(modulus);
      check_transform(ring, detail::ResidueTransform(ring, kernel, 16, true), ring.from(-1), 0);
      if (kernel.slowness > 10 || !ring.is_short()) continue;
      check_transform(ring, detail::ResidueTransform(ring, kernel, 1024, false), ring.from(-1),
                      450 + rounds(1000));
    }
  }
}

TEST_CASE("Newton's iteration agrees with the blocks, on both sides of its cut-off",
          "[transforms]") {
  detail::ModularRing ring(1'000'000'007);
  const detail::ResidueTransform transform(ring, detail::chosen_kernel(), 4096, false);
  ring.transform = &transform;
  const detail::Arithmetic<detail::ModularRing> numbers(ring, 1, {});
  for (const std::size_t n : {16384U, 16385U}) {
    Elements<detail::ModularRing> f(n, ring.from(-1));
    detail::scale(ring, f.data(), f.data(), n, ring.from(3), ring.from(5), ring.from(7));
    const Elements<detail::ModularRing> given = f;
    const Elements<detail::ModularRing> ones(n, ring.one());
    f[0] = ring.zero();
    const auto solution = [&](const detail::Residue* divisors) {
      Elements<detail::ModularRing> g(n, ring.zero());
      Elements<detail::ModularRing> sums = given;
      detail::RowSolver<detail::ModularRing>(numbers, f.data(), n)
          .solve(g.data(), sums.data(), divisors, n);
      return g;
    };
    REQUIRE((solution(nullptr) == solution(ones.data())));
  }
}

TEST_CASE("long transforms on several threads give the same residues", "[transforms]") {
  const Integer modulus("9223372036854775783");
  const detail::ModularRing plain(modulus);
  const detail::ResidueTransform transform(plain, detail::chosen_kernel(), 1 << 14, false);
  const std::size_t n = std::size_t{1} << 14;
  // (m - 1)^2 is 1, so coefficient k of the cyclic square is the number of its terms.
  const Elements<detail::ModularRing> row(n, plain.from(-1));
  std::vector<detail::Lanes> spectra(2 * transform.lanes_for(n));
  transform.forward(spectra.data(), n, row.data(), 0, n - 5, 3);
  const std::vector<detail::RowPair<detail::Lanes>> pairs(20, {spectra.data(), spectra.data()});
  Elements<detail::ModularRing> out(n / 2, plain.zero());
  transform.add_products(out.data(), 0, n / 2, n, pairs, &spectra[spectra.size() / 2], 3);
  for (std::size_t k = 0; k < n / 2; ++k) {
    const std::size_t at = n / 2 + k;
    const std::size_t terms =
        at < n - 5 ? at + 1 + (n - 11 > at ? n - 11 - at : 0) : 2 * n - 11 - at;
    if (out[k].word() != 20 * terms) FAIL("coefficient " << at);
  }
  REQUIRE(out[0].word() == 20 * (n - 10));
}

TEST_CASE("counts agree, with transforms drawn by lot", "[transforms]") {
  for (const std::string text : {"Connected[E]", "Bipartite[E] & Connected[E, 3]",
                                 "StronglyConnected[E]", "Forest[E] V = 1 2 -3 E",
                                 "Connected[E] & E(a,b) V = {a, b}", "Acyclic[E] V = 1 |E| = 12"}) {
    INFO(text);
    const Sentence<Rational> sentence = sentence_of(text);
    const Rational by_loops = wfomc(sentence, 21);
    for (std::uint64_t seed = 0; seed < 1 + rounds(5); ++seed) {
      const RouteSeed route_seed(seed);
      const Options quickly{.time_limit = 0.2};
      REQUIRE(wfomc(sentence, 21, quickly) == by_loops);
      REQUIRE(wfomc(convert(sentence, Modular(1, 1009)), 21, quickly) == Modular(by_loops, 1009));
    }
  }
}

TEST_CASE("long series fit their closed forms", "[transforms]") {
  const Integer prime = 998244353;
  const auto residue = [&](const std::string& text, std::size_t n) {
    return wfomc(convert(sentence_of(text), Modular(1, prime)), n).value();
  };
  const std::size_t n = rounds(30000);
  REQUIRE(residue("DirectedForest[E]", n) == detail::pow_mod(n + 1, n - 1, 998244353));
  REQUIRE(residue(R"(WeaklyConnected[E] & \forall X: (\forall Y: (E(X,Y) & E(Y,X))))", n) == 1);
  REQUIRE(residue(R"(Acyclic[E] & Tournament[E])", n) == detail::factorial(n) % prime);
  // Cut off at a power of the marker. At this size, that takes Kronecker's substitution.
  const std::size_t size = 20 + rounds(250);
  const Sentence<Modular> sparse =
      convert(sentence_of("Connected[E, 2] V = 1 |E| = 2*n + 2"), Modular(1, prime));
  REQUIRE(by_routes(sparse, size, {"joins", "excess"}).answer ==
          by_routes(sparse, size, {"low powers"}).answer);
  REQUIRE(wfomc(Sentence<Rational>(directed_forest(edge())), 1500) ==
          detail::integer_power(1501, 1499));
}

}  // namespace
}  // namespace liftcount::test

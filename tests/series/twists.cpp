// The twisted operations against the definition of the product.

#include <cstddef>
#include <vector>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"

namespace liftcount::test {
namespace {

using detail::Configuration;
using detail::Shape;

TEST_CASE("a shape numbers its configurations in order", "[series]") {
  const Shape shape({{2, {3, true}}, {1, {2, false}}, {4, {3, false}}});
  std::size_t next = 0;
  shape.walk(shape.rooms(), [&](std::size_t index, Configuration c) {
    REQUIRE(index == next++);
    REQUIRE(shape.index(c) == index);
  });
  REQUIRE(next == 420);  // 4 * 3 * 35
  REQUIRE(shape.size() == next);
}

TEST_CASE("twisted products, inverses, logs and exps fit their definitions", "[series]") {
  using Ring = detail::ModularRing;
  const Ring ring(1'000'000'007);
  const detail::Arithmetic<Ring> numbers(ring, 20, {});
  Dice dice(3);
  for (int trial = 0; trial < 60; ++trial) {
    const Shape shape = dice.one_of<Shape>({Shape({Shape::Group{1, {20, false}}}),
                                            Shape({Shape::Group{2, {9, false}}}),
                                            Shape({{2, {2, false}}, {2, {3, false}}})});
    const bool symmetric = trial % 2 == 0;
    detail::Matrix<detail::Residue> m(shape.axes(), Ring::zero());
    for (std::size_t e = 0; e < m.entries().size(); ++e) {
      m.entries()[e] = dice.below(4);
      if (symmetric) m(e % m.size(), e / m.size()) = m.entries()[e];
    }
    const Twist<Ring> twist(numbers, shape, m, symmetric);
    Series<Ring> f = twist.one();
    Series<Ring> g = twist.one();
    for (std::size_t i = 1; i < shape.size(); ++i) {
      terms_of(f)[i] = dice.below(1000);
      terms_of(g)[i] = dice.below(3);
    }
    std::vector<detail::Residue> expected(shape.size(), Ring::zero());
    std::vector<detail::AxisCount> scratch;
    shape.walk(shape.rooms(), [&](std::size_t first, Configuration a) {
      std::vector<detail::Room> left = shape.rooms();
      for (const auto [i, count] : a) left[shape.group_of(i)].limit -= count;
      shape.walk(left, [&](std::size_t second, Configuration b) {
        detail::Residue term = ring.mul(terms_of(f)[first], terms_of(g)[second]);
        for (const auto [i, a_i] : a) {
          for (const auto [j, b_j] : b) {
            term = ring.mul(term, detail::power(ring, m(i, j), a_i * b_j));
          }
        }
        detail::Residue& sum = expected[shape.index_of_image(scratch, a, {}, b)];
        sum = ring.add(sum, term);
      });
    });
    REQUIRE((terms_of(twist.product(f, g)) == expected));
    REQUIRE((terms_of(twist.product(twist.inverse(f), f)) == terms_of(twist.one())));
    if (!symmetric) continue;
    REQUIRE((terms_of(twist.exp(twist.log(f) + twist.log(g))) == expected));
    const Series<Ring> c = f - twist.one();
    const std::vector<detail::Residue> totals = power_totals(twist, c, shape.elements());
    for (std::size_t k = 0; k < totals.size(); ++k) {
      const Series<Ring> power = twist.power(c, k);
      detail::Residue sum;
      shape.walk_full(1, [&](std::size_t /*size*/, std::size_t index, detail::Configuration /*c*/) {
        sum = ring.add(sum, terms_of(power)[index]);
      });
      REQUIRE((totals[k] == sum));
    }
  }
}

}  // namespace
}  // namespace liftcount::test

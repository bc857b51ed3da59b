// Forests of three trees, counted over three number types.

#include <fmt/format.h>

#include <liftcount/liftcount.hpp>

using namespace liftcount;

int main() {
  const Predicate E{"E", 2};
  const Formula three_trees = forest(E) && connected(E, 3);

  fmt::print("on 12 vertices: {}\n", wfomc(Sentence<Integer>(three_trees), 12));

  // Each atom is true with chance 1/3.
  Sentence<Rational> random(three_trees);
  random.weigh(E, Rational(1) / 3, Rational(2) / 3);
  fmt::print("on 5 vertices, weighted: {}\n", wfomc(random, 5));

  const Sentence<Modular> residues(three_trees, Modular(1, 1'000'000'007));
  fmt::print("on 2000 vertices, modulo 10^9 + 7: {}\n", wfomc(residues, 2000));
}

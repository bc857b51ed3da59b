// Turns a Markov logic network into the weighted sum over models that the solver takes. The caller
// says what stands for each e^w, so the same sum serves balls, residues and the sampler's symbolic
// weights.
#pragma once

#include <bit>
#include <cstddef>
#include <vector>

#include <liftcount/driver/solver.hpp>
#include <liftcount/infer/network.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// The weight of all worlds, with exponential(w) in the place of each e^w.
inline ModelSum sum_of_worlds(const MarkovNetwork& network,
                              FunctionRef<Weight(const Rational&)> exponential) {
  const SoftWeights& soft = soft_weights_of(network);
  ModelSum sum = ModelSumOver<Rational>(network.sentence());
  const auto weight_of = [&](const Rational& w) { return w == 0 ? Weight(1) : exponential(w); };
  for (const auto& [name, w] : soft.rules) sum.weights[name] = {weight_of(w), 1};
  sum.extra = {.relation = soft.relation, .component_weight = weight_of(soft.component)};
  return sum;
}

/// The precision of the balls with which this many digits are first tried, on n elements.
inline std::size_t first_precision(std::size_t digits, std::size_t n) {
  return 4 * digits + 64 + 4 * static_cast<std::size_t>(std::bit_width(n));
}

/// The good bits that settle this many digits, for all but about one value in a million.
inline std::size_t first_accuracy(std::size_t digits) { return 10 * digits / 3 + 20; }

/// The weight of all worlds, over balls of this precision, of which `accuracy` bits are needed.
inline ModelSumOver<Ball> over_balls(const MarkovNetwork& network, std::size_t precision,
                                     std::size_t accuracy) {
  std::vector<Ball> parameters;
  const auto exponential = [&](const Rational& w) {
    parameters.push_back(Ball::exp(w, precision));
    return Weight(symbol::parameter(parameters.size() - 1));
  };
  ModelSumOver<Ball> all(sum_of_worlds(network, exponential), Ball(Rational(1), precision));
  all.parameters = parameters;
  all.accuracy = accuracy;
  return all;
}

}  // namespace liftcount::detail

// Turns a Markov logic network into the weighted sum over models that the solver takes. The caller
// says what stands for each e^w, so the same sum serves balls, residues and the sampler's symbolic
// weights.
#pragma once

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

}  // namespace liftcount::detail

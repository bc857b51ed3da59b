// Computing a sum over models: the ring to work in, and what to do if it cannot divide.
#pragma once

#include <cmath>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/cells/parameters.hpp>
#include <liftcount/driver/drivers.hpp>
#include <liftcount/logic/sentence.hpp>
#include <liftcount/plan/paper_reduction.hpp>
#include <liftcount/plan/planning.hpp>

namespace liftcount::detail {

/// A sum over the models, with the values of its parameters.
template <Native T>
struct ModelSumOver : ModelSum {
  T one;
  std::vector<T> parameters = {};
  std::vector<std::string_view> without = {};  // Routes; see Setting.

  ModelSumOver(ModelSum sum, T unit) : ModelSum(std::move(sum)), one(std::move(unit)) {}

  explicit ModelSumOver(const Sentence<T>& sentence, ExtraWeight extra_weight = {})
      : ModelSumOver({sentence.formula(), {}, std::move(extra_weight)}, sentence.one()) {
    weights = symbolic_weights(sentence, parameters);
  }
};

template <Native T>
std::optional<RingCost> ring_cost(const T& one) {
  if constexpr (std::same_as<T, Modular>) {
    const double words =
        std::ceil(static_cast<double>(bit_length(Lifting<T>::modulus_of(one))) / 64);
    if (bit_length(Lifting<T>::modulus_of(one)) < 64) return RingCost{1.2, 0.8, 12, true, true};
    return RingCost{12 * words, 14 + 4 * words, 80 + 24 * words, true, true};
  } else if constexpr (std::same_as<T, Ball>) {
    if (one.precision() == 0) {
      throw InputError("a sentence over Ball needs its precision: pass Ball(1, bits) as its unit");
    }
    const double words = static_cast<double>(one.precision()) / 64;
    const double product = 4 * std::pow(words, 1.5);
    return RingCost{12 + product, (60 + product) / 5, 112 + (words > 8 ? 8 * words : 0), false,
                    true};
  } else if constexpr (Exact<T>) {
    return std::nullopt;
  } else {
    return RingCost{100, 20, 128};
  }
}

template <Native T>
CountPlan plan_count(const ModelSumOver<T>& over, Sizes sizes, const Resources& resources,
                     Depth depth = Depth::run) {
  Setting setting{.ring = ring_cost(over.one), .without = over.without};
  if constexpr (std::same_as<T, Modular>) setting.modulus = over.one.modulus();
  return plan_count(over, sizes, setting, resources, depth);
}

/// `forever` if the count passes a limit.
template <Native T>
double estimated_seconds(const ModelSumOver<T>& over, Sizes sizes, const Resources& resources) {
  const auto estimate = [&] {
    const CountPlan whole = plan_count(over, sizes, resources, Depth::estimate);
    return fits(whole.estimate, resources) ? whole.estimate.seconds : forever;
  };
  return within_limits(estimate, [](const LimitExceeded& /*refusal*/) { return forever; });
}

template <Native T>
Polynomial<T> lowered(Polynomial<Rational> exact, const T& one) {
  if constexpr (std::same_as<T, Rational>) {
    return exact;
  } else {
    return map_coefficients<T>(exact, [&](const Rational& c) { return Lifting<T>::lower(c, one); });
  }
}

template <Native T>
std::vector<Polynomial<T>> run_once(const CountPlan& whole, const ModelSumOver<T>& over,
                                    const Resources& resources) {
  check_resources(whole, resources);
  std::vector<Polynomial<T>> answers;
  if constexpr (!std::same_as<T, Rational>) {
    if (whole.ring) return solve_in_ring(whole, over.one, over.parameters, resources);
  }
  if constexpr (Exact<T>) {
    for (Polynomial<Rational>& exact : solve_exactly(whole, resources)) {
      answers.push_back(lowered(std::move(exact), over.one));
    }
  }
  return answers;
}

/// Runs what plan_count made. If the ring cannot divide, a residue is taken from the exact answer,
/// and other types take a route that divides by no weight.
template <Native T>
std::vector<Polynomial<T>> run_count(const CountPlan& whole, const ModelSumOver<T>& over,
                                     const Resources& resources) {
  try {
    return run_once(whole, over, resources);
  } catch (const NotInvertible&) {
    if (!whole.ring) throw;
  }
  const Setting setting{.ring = Exact<T> ? std::nullopt : whole.ring,
                        .may_divide = Exact<T>,
                        .without = over.without};
  return run_once(plan_count(over, whole.sizes, setting, resources), over, resources);
}

template <Native T>
Polynomial<T> solve(const ModelSumOver<T>& over, std::size_t n, const Resources& resources) {
  const auto run = [&](const ModelSumOver<T>& asked) {
    return std::move(run_count(plan_count(asked, {n, n}, resources), asked, resources)[0]);
  };
  if (resources.options->engine != Engine::paper) return run(over);
  if constexpr (std::same_as<T, Modular>) {  // The paper's reductions halve.
    return lowered(solve(ModelSumOver<Rational>(over, 1), n, resources), over.one);
  } else {
    const PaperReduction reduction(over, n);
    ModelSumOver<T> reduced(reduction.sum(), over.one);
    reduced.parameters = over.parameters;
    return reduction.answer(run(reduced), over.one);
  }
}

}  // namespace liftcount::detail

// Computes, in a number type T, the sum over a sentence's models of their weight times an extra
// weight. The answer is a polynomial in the extra weight's variables and the indeterminates. This
// file joins the planner to the drivers: it describes T's ring to the planner, runs the resulting
// plan with the fitting driver of drivers.hpp, and converts the answer to T. `solve` does all of
// this for one domain size.
//
// If the ring turns out to lack an inverse that the plan needs, the count is planned and run once
// more in a way that avoids the division (see `run_count`).
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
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
  std::vector<std::string_view> without = {};  // The routes to leave out; see Setting.
  /// Over balls, the good bits that the caller needs. With 0, it needs the whole precision.
  std::size_t accuracy = 0;

  ModelSumOver(ModelSum sum, T unit) : ModelSum(std::move(sum)), one(std::move(unit)) {}

  explicit ModelSumOver(const Sentence<T>& sentence, ExtraWeight extra_weight = {})
      : ModelSumOver({sentence.formula(), {}, std::move(extra_weight)}, sentence.one()) {
    weights = symbolic_weights(sentence, parameters);
  }
};

/// The time and memory that the elements of T's ring take, for the planner's estimates. None if T
/// is counted exactly, by many primes. `words` is an element's length in 64-bit words.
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

/// What the planner must know of T's ring.
template <Native T>
Setting setting_for(const ModelSumOver<T>& over) {
  Setting setting{.ring = ring_cost(over.one), .without = over.without};
  if constexpr (std::same_as<T, Modular>) setting.modulus = over.one.modulus();
  if constexpr (std::same_as<T, Ball>) {
    setting.reals = {over.one, over.parameters,
                     over.accuracy != 0 ? over.accuracy : over.one.precision()};
  }
  return setting;
}

/// Plans the count for T's ring.
template <Native T>
CountPlan plan_count(const ModelSumOver<T>& over, Sizes sizes, const Resources& resources,
                     Depth depth = Depth::run) {
  return plan_count(over, sizes, setting_for(over), resources, depth);
}

/// The count's estimated time, or `forever` if the count passes a limit.
template <Native T>
double estimated_seconds(const ModelSumOver<T>& over, Sizes sizes, const Resources& resources) {
  const auto estimate = [&] {
    const CountPlan count_plan = plan_count(over, sizes, resources, Depth::estimate);
    return fits(count_plan.estimate, resources) ? count_plan.estimate.seconds : forever;
  };
  return within_limits(estimate, [](const LimitExceeded& /*refusal*/) { return forever; });
}

/// An exact answer, converted to T.
template <Native T>
Polynomial<T> lowered(Polynomial<Rational> exact, const T& one) {
  if constexpr (std::same_as<T, Rational>) {
    return exact;
  } else {
    return map_coefficients<T>(exact, [&](const Rational& c) { return Lifting<T>::lower(c, one); });
  }
}

/// Runs the plan with the driver for which it was made, and returns the answer for each size.
/// Throws NotInvertible if the ring cannot divide.
template <Native T>
std::vector<Polynomial<T>> run_once(const CountPlan& count_plan, const ModelSumOver<T>& over,
                                    const Resources& resources) {
  check_resources(count_plan, resources);
  std::vector<Polynomial<T>> answers;
  if constexpr (!std::same_as<T, Rational>) {
    if (count_plan.ring) return solve_in_ring(count_plan, over.one, over.parameters, resources);
  }
  if constexpr (Exact<T>) {
    for (Polynomial<Rational>& exact : solve_exactly(count_plan, resources)) {
      answers.push_back(lowered(std::move(exact), over.one));
    }
  }
  return answers;
}

/// Runs a plan from plan_count. If the ring cannot divide, the count is planned again: a residue is
/// then taken from the exact answer, and other types take a route that divides by no weight.
template <Native T>
std::vector<Polynomial<T>> run_count(const CountPlan& count_plan, const ModelSumOver<T>& over,
                                     const Resources& resources) {
  try {
    return run_once(count_plan, over, resources);
  } catch (const NotInvertible&) {
    if (!count_plan.ring) throw;
  }
  Setting setting = Exact<T> ? Setting{.without = over.without} : setting_for(over);
  setting.may_divide = Exact<T>;
  return run_once(plan_count(over, count_plan.sizes, setting, resources), over, resources);
}

/// Plans and runs the count for n elements. Engine::paper first applies the paper's reductions.
template <Native T>
Polynomial<T> solve(const ModelSumOver<T>& over, std::size_t n, const Resources& resources) {
  const auto run = [&](const ModelSumOver<T>& asked) {
    return std::move(run_count(plan_count(asked, {n, n}, resources), asked, resources)[0]);
  };
  if (resources.options->engine != Engine::paper) return run(over);
  if constexpr (std::same_as<T, Modular>) {
    // The paper's reductions divide by 2, which a modulus may not allow.
    return lowered(solve(ModelSumOver<Rational>(over, 1), n, resources), over.one);
  } else {
    const PaperReduction reduction(over, n);
    ModelSumOver<T> reduced(reduction.sum(), over.one);
    reduced.parameters = over.parameters;
    return reduction.answer(run(reduced), over.one);
  }
}

}  // namespace liftcount::detail

// A plan: one cell graph with the route by which it is counted. It does not depend on the ring.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include <liftcount/cells/content.hpp>
#include <liftcount/cells/markers.hpp>
#include <liftcount/engine/circuit.hpp>
#include <liftcount/engine/free_plan.hpp>
#include <liftcount/engine/independent.hpp>
#include <liftcount/engine/peeling.hpp>
#include <liftcount/engine/trees.hpp>
#include <liftcount/solve/question.hpp>

namespace liftcount::detail {

/// The axes of some series, and the twists between them.
struct Axes {
  Layout layout;
  Matrix<WeightId> none;
  Matrix<WeightId> forward;
};

/// The series is that of the edgeless structures on the plan's fine axes.
struct EdgelessPlan {};

/// The paper's algorithms, on the plan's fine axes: one for each cell.
struct PaperPlan {
  Matrix<WeightId> any;
};

/// What a route yields first: the totals if the goal needs no series, and otherwise the series of
/// all structures (free, circuit), of edgeless ones, of DAGs (peeling) or of rooted trees.
using Start = std::variant<FreePlan, Circuit, IndependentPlan, EdgelessPlan, PeelingPlan, TreePlan,
                           PaperPlan>;

struct Plan {
  Goal goal;
  CellGraph graph;
  WeightId component_weight;  // The measure's, in the pool.
  Content content = {};
  std::size_t edges = 0;             // Of a model, at most, if the measure is over subgraphs.
  std::vector<Marker> markers = {};  // A kept one comes first.

  std::string route = {};  // In words.
  Start start = {};
  Axes fine = {};    // For `forward`.
  Axes coarse = {};  // For assembling components.
  std::vector<std::size_t> fine_to_coarse = {};
  Cost cost = {};

  /// For each size, |numerator| < 2^bits for every coefficient. Empty unless the count is exact.
  std::vector<std::int64_t> bits = {};

  [[nodiscard]] std::size_t width() const {
    return goal.component_powers(graph.sizes.last) * goal.colour_powers(graph.sizes.last);
  }
  /// Of one evaluation.
  [[nodiscard]] std::size_t outputs() const { return graph.sizes.count() * width(); }
  [[nodiscard]] bool keeps_a_marker() const { return !markers.empty() && markers[0].is_kept(); }
  [[nodiscard]] std::size_t kept_powers() const {
    return keeps_a_marker() ? markers[0].degree + 1 : 1;
  }
};

/// How many roots of unity tell the marker's wanted coefficients from all its others.
inline std::size_t roots_needed(const Marker& marker) {
  if (marker.period != 0) return 1;
  const auto [least, most] = marker.span().value_or(std::pair{std::size_t{0}, marker.degree});
  return std::max(most, marker.degree - least) + 1;
}

/// What a plan is expected to take.
struct Estimate {
  double seconds = 0;     // On one core.
  double rebuilding = 0;  // The part of that which the CRT takes.
  double bytes = 0;       // With one thread.
  double thread_bytes = 0;
  double points = 1;
  double answer_bits = 0;  // Of the longest coefficient.
};

/// How dear a ring's elements are, next to one block of lanes. Such a ring uses integer points.
struct RingCost {
  double slowness;
  double bytes;
};

inline Estimate estimate_in_ring(const Plan& plan, const RingCost& ring) {
  Estimate estimate;
  const auto outputs = static_cast<double>(plan.outputs());
  double interpolation = 0;
  for (const Marker& marker : plan.markers) {
    estimate.points *= static_cast<double>(marker.degree + 1);
    interpolation += static_cast<double>(marker.degree) * outputs * Cost::product;
  }
  estimate.seconds = 1e-9 * ring.slowness * estimate.points * (plan.cost.work + interpolation);
  estimate.thread_bytes = ring.bytes * plan.cost.elements;
  estimate.bytes = estimate.thread_bytes + 2 * ring.bytes * estimate.points * outputs;
  return estimate;
}

/// In the terms of the AVX2 kernel.
inline Estimate estimate_exact(const Plan& plan) {
  constexpr double block_bytes = 64;
  constexpr double lanes = 16;
  constexpr double prime_bits = 27.5;
  Estimate estimate;
  for (const Marker& marker : plan.markers) {
    estimate.points *= static_cast<double>(roots_needed(marker));
  }
  const auto crt_seconds = [](double bits) {
    return 3e-7 + 4e-9 * bits * std::pow(1 + bits / 16000, 0.45);
  };
  const auto coefficients = static_cast<double>(plan.width() * plan.kept_powers());
  double primes = 2;
  for (std::size_t k = 0; k < plan.bits.size(); ++k) {
    const auto bits = static_cast<double>(plan.bits[k]);
    double length = bits;
    for (const auto& [base, exponent] : plan.content.at(plan.graph.sizes.first + k)) {
      length +=
          static_cast<double>(exponent) * static_cast<double>(bit_length(top(base) * bottom(base)));
    }
    primes = std::max(primes, bits / prime_bits + 2);
    estimate.rebuilding += coefficients * (crt_seconds(bits) + crt_seconds(length) / 8);
    estimate.bytes += coefficients * (128 + length / 2);
    estimate.answer_bits = std::max(estimate.answer_bits, length);
  }
  estimate.rebuilding += 3 * crt_seconds(primes * prime_bits);
  const double blocks = std::ceil(primes * estimate.points / lanes);
  estimate.seconds = 1e-9 * blocks * plan.cost.work + estimate.rebuilding;
  estimate.thread_bytes = block_bytes * plan.cost.elements;
  estimate.bytes +=
      estimate.thread_bytes + primes * 200 +
      2 * block_bytes * (primes / lanes + 1) * coefficients * static_cast<double>(plan.bits.size());
  return estimate;
}

/// The answer is the product over the factors of the sum over each factor's plans.
struct Job {
  Sizes sizes;
  std::unique_ptr<WeightPool> pool = std::make_unique<WeightPool>();
  std::vector<std::vector<Plan>> factors = {};
  std::optional<RingCost> ring = {};  // None: the count is exact.

  [[nodiscard]] bool any_plan(const std::function<bool(const Plan&)>& holds) const {
    return std::any_of(factors.begin(), factors.end(), [&](const std::vector<Plan>& plans) {
      return std::any_of(plans.begin(), plans.end(), holds);
    });
  }

  [[nodiscard]] bool has_markers() const {
    return any_plan([](const Plan& plan) { return !plan.markers.empty(); });
  }

  [[nodiscard]] Estimate estimate(const Plan& plan) const {
    Estimate result = ring ? estimate_in_ring(plan, *ring) : estimate_exact(plan);
    if (const auto* circuit = std::get_if<Circuit>(&plan.start)) result.bytes += circuit->bytes();
    return result;
  }

  /// Times add up, and the rest is that of the largest plan.
  [[nodiscard]] Estimate estimate(const std::vector<Plan>& plans, Estimate sum = {}) const {
    for (const Plan& plan : plans) {
      const Estimate one = estimate(plan);
      sum.seconds += one.seconds;
      sum.bytes = std::max(sum.bytes, one.bytes);
      sum.answer_bits = std::max(sum.answer_bits, one.answer_bits);
    }
    return sum;
  }

  [[nodiscard]] Estimate estimate() const {
    Estimate sum;
    for (const std::vector<Plan>& plans : factors) sum = estimate(plans, sum);
    return sum;
  }
};

}  // namespace liftcount::detail

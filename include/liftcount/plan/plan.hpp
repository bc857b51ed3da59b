// A plan: one cell graph with the route by which it is counted. It does not depend on the ring.
#pragma once

#include <algorithm>
#include <any>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <liftcount/cells/common_factor.hpp>
#include <liftcount/cells/markers.hpp>
#include <liftcount/cells/order_gaps.hpp>
#include <liftcount/engine/layout.hpp>
#include <liftcount/engine/series/truncated_powers.hpp>
#include <liftcount/plan/indeterminates.hpp>
#include <liftcount/plan/model_sum.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

class CountBound;

/// The axes of some series, and the twists between them.
struct Axes {
  Layout layout;
  Matrix<WeightId> none;
  Matrix<WeightId> forward;
};

/// What some work is expected to take.
struct Estimate {
  double seconds = 0;       // By the clock, on the threads that it can use.
  double evaluating = 0;    // Seconds of one core, for the evaluations at all primes and points,
  double rebuilding = 0;    // and for the CRT.
  double bytes = 0;         // With one thread.
  double thread_bytes = 0;  // For each further thread.
  double threads = 1;       // That the evaluations use, in all processes.
  double points = 1;
  double answer_bits = 0;  // Of the longest coefficient.
  bool has_indeterminates = false;

  /// One after the other: times add up, and the rest is the larger one's.
  friend Estimate operator+(const Estimate& a, const Estimate& b) {
    return {a.seconds + b.seconds,
            a.evaluating + b.evaluating,
            a.rebuilding + b.rebuilding,
            std::max(a.bytes, b.bytes),
            std::max(a.thread_bytes, b.thread_bytes),
            std::max(a.threads, b.threads),
            std::max(a.points, b.points),
            std::max(a.answer_bits, b.answer_bits),
            a.has_indeterminates || b.has_indeterminates};
  }
};

struct Plan {
  // What is counted.
  GraphRules rules;
  CellGraph graph;
  WeightId component_weight;  // The extra weight's, in the pool.
  std::vector<IntegerSet> counters = {};
  bool has_counters = false;           // Some cell tests one of them.
  std::optional<OrderGaps> gaps = {};  // None unless the domain is ordered.
  CommonFactor common_factor = {};
  std::size_t edges = 0;             // Of a model, at most, if the extra weight is over subgraphs.
  std::vector<Marker> markers = {};  // A kept one comes first.
  std::shared_ptr<const Indeterminates> indeterminates =
      {};  // Null unless the weights are symbolic.

  // How.
  std::any route = {};  // One of the types that routes.hpp lists, with all that it needs to run.
  std::string route_text = {};
  Truncation truncation =
      {};            // The markers that are not evaluated at points, and so not in `markers`.
  Axes fine = {};    // For `forward`.
  Axes coarse = {};  // For assembling components.
  std::vector<std::size_t> fine_to_coarse = {};
  /// The kept marker, if the route gives an output for each of its powers. It is not in `markers`.
  std::optional<Marker> spread_marker = {};
  std::size_t evidence_width = 0;  // Of the order along which binary evidence is swept.
  Cost cost = {};
  Estimate estimate = {};

  /// For each size, |numerator| < 2^bits for every coefficient. Empty unless the count is exact.
  std::vector<std::int64_t> bits = {};
  /// Set for as long as more work might lower `bits`.
  std::shared_ptr<const CountBound> bound = {};

  [[nodiscard]] std::size_t width() const {
    if (spread_marker) return spread_marker->degree + 1;
    return rules.component_powers(graph.sizes.last) * rules.colour_powers(graph.sizes.last);
  }
  /// The largest integer that an evaluation divides by, but for the paper's engine.
  [[nodiscard]] std::size_t reach() const {
    return std::max(graph.sizes.last + truncation.degree(),
                    indeterminates ? indeterminates->shape().elements() : 0);
  }
  /// Of one evaluation.
  [[nodiscard]] std::size_t outputs() const { return graph.sizes.count() * width(); }
  /// The exact driver has each output once for each term in the indeterminates. Then there is one
  /// size.
  [[nodiscard]] std::size_t terms_width() const {
    return width() * (indeterminates ? indeterminates->shape().size() : 1);
  }
  [[nodiscard]] std::size_t terms_outputs() const { return graph.sizes.count() * terms_width(); }
  [[nodiscard]] bool keeps_a_marker() const { return !markers.empty() && markers[0].is_kept(); }
  [[nodiscard]] std::size_t kept_powers() const {
    return keeps_a_marker() ? markers[0].degree + 1 : 1;
  }

  /// Whether all that the count depends on is in the weights of cells and of unordered pairs.
  [[nodiscard]] bool is_plain() const { return !has_counters && !gaps; }
};

/// What the elements of a ring cost, where a count is not exact.
struct RingCost {
  double convolving;  // Times as long as a block of lanes takes, in long sums of products,
  double otherwise;   // and outside them.
  double bytes;
  bool transforms = false;
  bool shares_products = false;  // Among threads, where there is just one evaluation.
};

/// The answer is the product over the factors of the sum over each factor's plans.
struct CountPlan {
  Sizes sizes;
  std::shared_ptr<WeightPool> pool;
  std::optional<RingCost> ring = {};  // None: the count is exact.
  std::vector<std::vector<Plan>> factors = {};
  Estimate estimate = {};  // Of all plans, and of recording their circuits.
  /// If these plans are too slow: the least that a quicker way needs, which lacks only memory.
  std::optional<Estimate> short_of_memory = {};

  [[nodiscard]] bool any_plan(FunctionRef<bool(const Plan&)> holds) const {
    return std::any_of(factors.begin(), factors.end(), [&](const std::vector<Plan>& plans) {
      return std::any_of(plans.begin(), plans.end(), holds);
    });
  }
};

}  // namespace liftcount::detail

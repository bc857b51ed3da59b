// Defines a plan, which is one cell graph with the route by which it is counted, and a CountPlan,
// which holds the plans of one count. That count is a product of sums of the plans' counts. A plan
// does not depend on the number type. The planner first fills in what is counted, preparation.hpp
// adds the markers and the bound, and a route adds the rest.
#pragma once

#include <algorithm>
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
#include <liftcount/plan/route.hpp>
#include <liftcount/plan/workload.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

class CountBound;

/// The axes of some series, and the twists between them.
struct Axes {
  Layout layout;
  Matrix<WeightId> none;
  Matrix<WeightId> forward;
};

/// A multiple of the denominator of every coefficient, when the weights are integers. Each of at
/// most n components brings the denominator of its weight, and a 2 if the graph is bipartite. The
/// number of colourings in x colours is a sum of binomials (x choose k) with k <= n, which brings
/// n! and the n-th power of the denominator of x. In Tutte's expansion, the power of y is at most
/// the number of edges.
inline PowerProduct common_denominator(const GraphRules& rules, std::size_t n, std::size_t edges) {
  const ExtraWeight& extra = rules.extra;
  PowerProduct result{{Rational(bottom(extra.component_weight.constant())), n}};
  if (rules.demands.two_colourable) result.emplace_back(2, n);
  if (extra.colouring != Colouring::none) result.emplace_back(Rational(factorial(n)), 1);
  if (extra.colours) result.emplace_back(Rational(bottom(*extra.colours)), n);
  if (extra.y) result.emplace_back(Rational(bottom(*extra.y)), edges);
  std::erase_if(result, [](const auto& factor) { return factor.first == 1; });
  return result;
}

struct Plan {
  // What is counted.
  GraphRules rules;
  CellGraph graph;
  WeightId component_weight;  // The extra weight's, in the pool.
  std::vector<IntegerSet> counters = {};
  bool has_counters = false;           // Whether some cell takes a counter's test.
  std::optional<OrderGaps> gaps = {};  // None unless the domain is ordered.
  CommonFactor common_factor = {};
  std::size_t edges = 0;             // The most edges of a model, for Tutte's expansion.
  std::vector<Marker> markers = {};  // A kept one comes first.
  /// Null unless the weights are symbolic.
  std::shared_ptr<const Indeterminates> indeterminates = {};

  // How it is counted.
  Route route = {};
  std::string route_text = {};
  /// The markers that are kept as truncated power series. They are not in `markers`.
  Truncation truncation = {};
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
  /// The means to lower `bits` by the tight bound (bounds.hpp). Null once that has been tried.
  std::shared_ptr<const CountBound> bound = {};

  /// The number of outputs for each size.
  [[nodiscard]] std::size_t width() const {
    if (spread_marker) return spread_marker->degree + 1;
    return rules.component_powers(graph.sizes.last) * rules.colour_powers(graph.sizes.last);
  }
  /// The largest integer that an evaluation divides by. The paper's engine needs one more.
  [[nodiscard]] std::size_t reach() const {
    return std::max(graph.sizes.last + truncation.degree(),
                    indeterminates ? indeterminates->shape().elements() : 0);
  }
  /// The number of outputs of one evaluation.
  [[nodiscard]] std::size_t outputs() const { return graph.sizes.count() * width(); }

  /// What the drivers and the estimates need to know of the plan. It must not outlive the plan.
  [[nodiscard]] Workload workload() const {
    return {.sizes = graph.sizes,
            .width = width(),
            .reach = reach(),
            .markers = markers,
            .indeterminates = indeterminates,
            .bits = bits,
            .denominator = [this](std::size_t n) { return common_denominator(rules, n, edges); },
            .common_factor = common_factor,
            .cost = cost,
            .estimate = estimate};
  }

  /// Whether all that the count depends on is in the weights of cells and of unordered pairs.
  [[nodiscard]] bool is_plain() const { return !has_counters && !gaps; }
};

/// Consecutive factors of a count that share a unary predicate P; see conditioning.hpp. The
/// elements fall into classes. In each of the factors, an element of class g that has P weighs
/// z^stride(g), and a true atom of a predicate that the user marks weighs z^stride(classes).
struct Conditioning {
  std::size_t first_factor = 0;
  std::size_t factors = 0;
  std::vector<std::size_t> class_sizes = {};
  Variable z = variables::u;
  bool marks_condition = false;  // Whether the user marks P itself.

  /// The product of size + 1 over the classes before g.
  [[nodiscard]] std::int64_t stride(std::size_t g) const {
    std::int64_t product = 1;
    for (std::size_t h = 0; h < g; ++h) product *= saturated(class_sizes[h] + 1);
    return product;
  }
};

/// The answer is the product over the factors of the sum over each factor's plans.
struct CountPlan {
  Sizes sizes;
  std::shared_ptr<WeightPool> pool;
  std::optional<RingCost> ring = {};  // None: the count is exact.
  std::vector<std::vector<Plan>> factors = {};
  Estimate estimate = {};  // Of all plans, and of recording their circuits.
  /// Set if these plans are too slow and a quicker way lacks only memory. It estimates that way,
  /// and may be too low.
  std::optional<Estimate> short_of_memory = {};
  /// The factors that are multiplied power by power, in ascending order.
  std::vector<Conditioning> conditionings = {};

  [[nodiscard]] bool any_plan(FunctionRef<bool(const Plan&)> holds) const {
    return std::any_of(factors.begin(), factors.end(), [&](const std::vector<Plan>& plans) {
      return std::any_of(plans.begin(), plans.end(), holds);
    });
  }
};

}  // namespace liftcount::detail

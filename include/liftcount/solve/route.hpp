// The choice of route for a cell graph. Every such choice is made here, by estimated cost.
#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/splitting.hpp>
#include <liftcount/engine/degrees.hpp>
#include <liftcount/engine/ordered.hpp>
#include <liftcount/solve/axes.hpp>
#include <liftcount/solve/circuit_size.hpp>
#include <liftcount/solve/preparation.hpp>
#include <liftcount/solve/resources.hpp>

namespace liftcount::detail {

/// Which routes may be taken. Tests turn some off to check one against another.
struct Routes {
  bool dividing = true;  // Those that divide by a weight: Kirchhoff's theorem and the closed form.
  bool closed_form = true;
  bool witness_dp = true;
  bool degree_filter = true;
  bool splitting = true;
  bool peeling = true;
  bool joins = true;  // For a plain count with several markers.
};

class Router {
 public:
  Router(const Job& job, const GraphContext& context, const Resources& resources, Routes routes)
      : job_(&job),
        pool_(job.pool.get()),
        context_(&context),
        resources_(&resources),
        routes_(routes) {}

  /// Plans whose results add up to the graph's.
  std::vector<Plan> plans(const CellGraph& graph) {
    std::optional<std::vector<Plan>> best;
    if (routes_.splitting && !on_paper() && graph.sizes.count() == 1 && !context_->placements) {
      GraphContext rest = *context_;
      const std::vector<CellGraph> cases = split_constraints(graph, rest.constraints);
      // Planning many cases is itself slow, so it is skipped if the whole is cheap.
      constexpr std::size_t many = 16;
      constexpr double cheap = 0.05;
      if (cases.size() > many) best = whole(graph, cheap);
      if (best) return *std::move(best);
      if (rest.constraints.size() < context_->constraints.size()) {
        best = Router(*job_, rest, *resources_, routes_).plans_for(cases, unlimited);
      }
    }
    if (!best) {
      best = plans_for({graph}, unlimited);
    } else if (auto cheaper = whole(graph, score(job_->estimate(*best)))) {
      best = std::move(cheaper);
    }
    if (!best && abandoned_bytes_ == 0) {
      throw LimitExceeded(fmt::format(
          "the sentence needs more cells than the limit of {}; their number grows exponentially "
          "with the predicates, counting quantifiers and named elements that interact",
          limits::cells));
    }
    if (!best) {
      throw LimitExceeded(fmt::format(
          "the states of this count would take {} of memory or more, past the limit of {}; a "
          "smaller domain or a higher limit (--memory) would help",
          describe_bytes(abandoned_bytes_), describe_bytes(resources_->memory)));
    }
    return *std::move(best);
  }

 private:
  static constexpr double unlimited = std::numeric_limits<double>::infinity();

  [[nodiscard]] bool on_paper() const { return resources_->options->engine == Engine::paper; }
  [[nodiscard]] const Goal& goal() const { return context_->goal; }

  /// Seconds, and far more if the memory is not there.
  [[nodiscard]] double score(const Estimate& estimate) const {
    return std::min(estimate.seconds, 1e100) * (estimate.bytes > resources_->memory ? 1e100 : 1);
  }

  /// Meets by cases each constraint for which those are few, and removes it from the list.
  std::vector<CellGraph> split_constraints(const CellGraph& graph,
                                           decltype(GraphContext::constraints)& constraints) {
    constexpr std::size_t most_cases = 1024;
    std::vector cases{graph};
    for (const bool equations :
         {true, false}) {  // Equations come first, as they have fewest cases.
      for (const auto& [marker, accepted] : context_->constraints) {
        const IntegerSet set = accepted(graph.sizes.last);
        if (equations != (set.low == set.high && !set.complemented)) continue;
        if (auto finer = split_cases(cases, *pool_, marker, set, most_cases)) {
          cases = *std::move(finer);
          constraints.erase(marker);
        }
      }
    }
    return cases;
  }

  /// The graph with all its constraints as markers, where cases are the other choice.
  std::optional<std::vector<Plan>> whole(const CellGraph& graph, double to_beat) {
    try {
      return plans_for({graph}, to_beat);
    } catch (const LimitExceeded&) {
      return std::nullopt;
    }
  }

  /// None unless all together score below `to_beat`.
  std::optional<std::vector<Plan>> plans_for(const std::vector<CellGraph>& graphs, double to_beat) {
    std::vector<Plan> result;
    for (const CellGraph& graph : graphs) {
      poll(resources_->stop());
      if (graph.cell_count() > limits::cells) return std::nullopt;
      Plan base{goal(), graph, pool_->intern(goal().measure.component_weight)};
      base.content = Content(base.graph, *pool_);
      if (!add_markers(base, *context_, *pool_)) continue;
      std::optional<CountBound> bound;
      if (!job_->ring) {
        bound.emplace(base.graph, *pool_, goal(), base.markers, *context_->counters,
                      context_->placements);
      }
      if (goal().measure.over_subgraphs) expand_into_subgraphs(base, *pool_);
      if (bound) set_bits(base, bound->quick());
      best_.reset();
      best_score_ = to_beat;
      choose(base);
      if (!best_) return std::nullopt;
      to_beat -= best_score_;
      // The bound's own count is scalar, so it is worth only a small share of the real work.
      if (bound && best_score_ > 1e-3 && best_score_ < 1e9) {
        set_bits(*best_, bound->tight(1e7 * best_score_, resources_->stop()));
      }
      result.push_back(*std::move(best_));
    }
    return result;
  }

  void consider(Plan plan) {
    constexpr double overhead = 2000;
    const auto n = static_cast<double>(plan.graph.sizes.last);
    plan.cost = plan.cost +
                Cost{overhead + 3 * Cost::product * n, 3 * n + static_cast<double>(plan.outputs())};
    const double value = score(job_->estimate(plan));
    if (value >= best_score_) return;
    best_score_ = value;
    best_ = std::move(plan);
  }

  /// Counting quantifiers have three routes. The DP comes last, since planning it is itself work.
  void choose(Plan base) {
    if (tested_counters(base.graph, *pool_).empty()) {
      choose_without_counters(std::move(base));
      return;
    }
    const Matrix<WeightId> any = allowing(Arcs::any, base.graph.pairs, *pool_);
    const bool unordered = !on_paper() && !context_->placements;
    if (unordered && routes_.closed_form && routes_.dividing && !goal().needs_series()) {
      if (auto closed = plan_independent(base.graph, *pool_, any, *context_->counters)) {
        consider(with_start(base, "independent witnesses, in closed form", *std::move(closed)));
      }
    }
    if (Plan filtered = base;
        routes_.degree_filter && apply_degree_filter(filtered, *context_, *pool_)) {
      choose_without_counters(std::move(filtered));
    }
    const Matrix<WeightId> none = allowing(Arcs::none, base.graph.pairs, *pool_);
    const bool within_edges =
        std::none_of(none.entries().begin(), none.entries().end(),
                     [&](WeightId id) { return pool_->mentions(id, is_witness); });
    if (unordered && routes_.witness_dp && !goal().is_directed() && !goal().demands.treelike &&
        (within_edges || !goal().assembles())) {
      if (goal().assembles()) set_axes(base, *pool_);
      consider_circuit(std::move(base), "DP over missing witnesses",
                       [&](const CellGraph& graph, Plan* plan, double words) {
                         const Layout* target =
                             plan != nullptr && goal().assembles() ? &plan->coarse.layout : nullptr;
                         return DegreePlanner(graph, *pool_, any, *context_->counters, target,
                                              words, resources_->stop())
                             .plan();
                       });
    }
  }

  /// A circuit is abandoned once recording it has cost as much as the best other route would, and
  /// not begun if smaller domains show that it would come to that.
  void consider_circuit(Plan plan, std::string_view name, const Recorder& record) {
    constexpr double words_per_second = 5e7;
    constexpr double bytes_per_word = 32;  // While its vectors grow.
    constexpr double always_affordable = 1e5;
    constexpr double doubt = 8;
    const double words = std::min(resources_->memory / bytes_per_word,
                                  always_affordable + words_per_second * best_score_);
    const double expected = words < 1e7 ? 0 : expected_words(plan.graph, record);
    try {
      if (expected > doubt * words) throw OverBudget();
      Circuit circuit = record(plan.graph, &plan, words);
      consider(with_start(std::move(plan), name, std::move(circuit)));
    } catch (const OverBudget&) {
      abandoned_bytes_ = bytes_per_word * std::max(expected, words);
    }
  }

  template <class Route>
    requires std::constructible_from<Start, Route>
  static Plan with_start(Plan plan, std::string_view name, Route start) {
    plan.route += name;
    if constexpr (std::same_as<Route, Circuit>) {
      plan.cost = plan.cost + start.cost();
    } else if constexpr (requires { start.cost; }) {
      plan.cost = plan.cost + start.cost;
    }
    plan.start = std::move(start);
    return plan;
  }

  void choose_without_counters(Plan plan) {
    const CellGraph& graph = plan.graph;
    const Matrix<WeightId> any = allowing(Arcs::any, graph.pairs, *pool_);
    const Recorder element_by_element = [&](const CellGraph& sized, Plan* own, double words) {
      std::vector<Marker> no_markers;
      return OrderPlanner(sized, *pool_, any, context_->placements,
                          own != nullptr ? own->markers : no_markers, words, resources_->stop())
          .plan();
    };
    if (context_->placements) {
      consider_circuit(std::move(plan), "DP along the order", element_by_element);
    } else if (on_paper()) {
      set_paper_route(plan, *pool_);
      consider(std::move(plan));
    } else if (!goal().needs_series()) {
      const bool many_markers = plan.markers.size() > 1;
      if (routes_.joins || !many_markers) {
        consider(with_start(plan, "joins of the cells' series",
                            FreePlanner(graph, *pool_, any, nullptr).plan()));
      }
      // Many markers multiply their points, but in a DP's state only the wanted powers are kept.
      if (many_markers && (best_score_ > 0.01 || !best_)) {
        consider_circuit(std::move(plan), "DP over the elements", element_by_element);
      }
    } else {
      set_axes(plan, *pool_);
      choose_series(plan, any);
    }
  }

  void choose_series(const Plan& plan, const Matrix<WeightId>& any) {
    const CellGraph& graph = plan.graph;
    const Demands& demands = goal().demands;
    const Matrix<WeightId> none = allowing(Arcs::none, graph.pairs, *pool_);
    const Layout& target = (goal().is_directed() ? plan.fine : plan.coarse).layout;
    if (demands.treelike) {
      const Matrix<WeightId> edge =
          allowing(demands.branching ? Arcs::forward_only : Arcs::some, graph.pairs, *pool_);
      TreePlan trees =
          plan_trees(graph, *pool_, edge, none, target, is_spanning_tree(plan), routes_.dividing);
      const char* name = trees.by_kirchhoff ? "trees by Kirchhoff's theorem"
                                            : "trees by the rooted-tree recursion";
      consider(with_start(plan, name, std::move(trees)));
    } else if (demands.acyclic || goal().measure.colouring == Colouring::strict) {
      Plan by_twist = with_start(plan, "the edgeless series", EdgelessPlan{});
      add_directed_passes(by_twist);
      consider(std::move(by_twist));
      if (!demands.acyclic || !routes_.peeling) return;
      const Matrix<WeightId> forward = allowing(Arcs::forward, graph.pairs, *pool_);
      consider(with_start(plan, "DAGs by peeling off sinks",
                          plan_peeling(graph, *pool_, forward, none, plan.coarse.layout)));
      consider(
          with_start(plan, "DAGs by peeling off sources",
                     plan_peeling(graph, *pool_, forward.transposed(), none, plan.coarse.layout)));
    } else {
      Plan by_joins = with_start(plan, "joins of the cells' series",
                                 FreePlanner(graph, *pool_, any, &target).plan());
      add_directed_passes(by_joins);
      consider(std::move(by_joins));
    }
  }

  const Job* job_;
  WeightPool* pool_;
  const GraphContext* context_;
  const Resources* resources_;
  Routes routes_;
  std::optional<Plan> best_;
  double best_score_ = unlimited;
  double abandoned_bytes_ = 0;  // What a circuit that was given up would have taken, roughly.
};

}  // namespace liftcount::detail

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
#include <liftcount/solve/bounds.hpp>
#include <liftcount/solve/circuit_size.hpp>
#include <liftcount/solve/plan.hpp>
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
};

/// What a cell graph's symbols stand for.
struct GraphContext {
  Goal goal;
  const std::vector<IntegerSet>* counters;
  std::map<Variable, std::function<IntegerSet(std::size_t)>> constraints = {};  // By marker.
  std::optional<Placements> placements = {};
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
      if (rest.constraints.size() < context_->constraints.size()) {
        best = Router(*job_, rest, *resources_, routes_).plans_for(cases, unlimited);
      }
    }
    const double to_beat = best ? score(job_->estimate(*best)) : unlimited;
    if (std::optional<std::vector<Plan>> whole = plans_for({graph}, to_beat))
      best = std::move(whole);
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
    for (const auto& [marker, accepted] : context_->constraints) {
      std::vector<CellGraph> finer;
      const bool few = std::all_of(
          cases.begin(), cases.end(),
          [&, name = marker, set = accepted(graph.sizes.last)](const CellGraph& one) {
            auto more = ConstraintSplitter(one, *pool_, name, set).cases(most_cases - finer.size());
            if (more) std::move(more->begin(), more->end(), std::back_inserter(finer));
            return more.has_value();
          });
      if (!few) continue;
      cases = std::move(finer);
      constraints.erase(marker);
    }
    return cases;
  }

  /// None unless all together score below `to_beat`.
  std::optional<std::vector<Plan>> plans_for(const std::vector<CellGraph>& graphs, double to_beat) {
    std::vector<Plan> result;
    for (const CellGraph& graph : graphs) {
      poll(resources_->stop());
      if (graph.cell_count() > limits::cells) return std::nullopt;
      Plan base{goal(), graph, pool_->intern(goal().measure.component_weight)};
      base.content = Content(base.graph, *pool_);
      if (!add_markers(base)) continue;
      std::optional<CountBound> bound;
      if (!job_->ring)
        bound.emplace(base.graph, *pool_, goal(), base.markers, *context_->counters,
                      context_->placements);
      if (goal().measure.over_subgraphs) expand_into_subgraphs(base);
      if (bound) set_bits(base, bound->quick());
      best_.reset();
      best_score_ = to_beat;
      choose(base);
      if (!best_) return std::nullopt;
      to_beat -= best_score_;
      // The bound's own count is scalar, so it is worth only a small share of the real work.
      if (bound && best_score_ > 1e-3 && best_score_ < 1e9)
        set_bits(*best_, bound->tight(1e7 * best_score_, resources_->stop()));
      result.push_back(*std::move(best_));
    }
    return result;
  }

  static void set_bits(Plan& plan, const std::vector<Magnitude>& bounds) {
    plan.bits.clear();
    for (std::size_t k = 0; k < bounds.size(); ++k) {
      const Magnitude bound =
          bounds[k] * measure_bound(plan.goal, plan.graph.sizes.first + k, plan.edges);
      plan.bits.push_back(std::max<std::int64_t>(bound.bits(), 1));
    }
  }

  /// Near pairs in an order, the edges of a forest, and witnesses of which there may be only few.
  [[nodiscard]] RarePairs rare_pairs(const CellGraph& graph) const {
    RarePairs rare;
    if (context_->placements) rare = {context_->placements->near_pairs(1), {symbol::placement}};
    if (goal().demands.treelike && !goal().measure.over_subgraphs)
      rare = {1, {symbol::forth, symbol::back}};
    for (const std::size_t k : tested_counters(graph, *pool_)) {
      const IntegerSet& set = (*context_->counters)[k];
      if (set.modulus > 1) continue;
      rare.per_element += static_cast<std::size_t>(set.high);
      rare.marks.insert({symbol::own(k), symbol::other(k)});
    }
    return rare;
  }

  /// False if a constraint can never be met.
  bool add_markers(Plan& plan) {
    const RarePairs rare = rare_pairs(plan.graph);
    if (!goal().measure.marked.empty()) {
      plan.markers.push_back(make_marker(plan.graph, *pool_, symbol::kept, rare, {}));
    }
    for (const auto& [marker, accepted] : context_->constraints) {
      plan.markers.push_back(make_marker(plan.graph, *pool_, marker, rare, accepted));
      if (!plan.markers.back().span()) return false;
    }
    return true;
  }

  /// Tutte's expansion: of m parallel edges, a subgraph takes none, or some at weight y^m - 1. At
  /// y = 1 only forests count, and they take one of the m.
  void expand_into_subgraphs(Plan& plan) {
    const Measure& measure = goal().measure;
    const std::size_t n = plan.graph.sizes.last;
    plan.edges = checked_degree(degree_bound(plan.graph, *pool_, symbol::forth, {}, n));
    plan.graph.pairs = pool_->rewrite(plan.graph.pairs, [&](const Weight::Term& term) {
      const std::int64_t m = term.monomial.exponent(symbol::forth);
      const Weight y_to_m = measure.y
                                ? Weight(rational_power(*measure.y, static_cast<std::uint64_t>(m)))
                                : Weight(Monomial(symbol::kept, m), 1);
      const Weight taken = goal().demands.treelike ? Weight(Rational(m)) : y_to_m - 1;
      return Weight(term.monomial.without(symbol::forth).without(symbol::back), term.coefficient) *
             (1 + taken * symbol::forth * symbol::back);
    });
    if (!measure.y) {
      const std::size_t nullity = plan.edges - std::min(plan.edges, n - measure.fewest_components);
      plan.markers.insert(plan.markers.begin(), Marker{symbol::kept, nullity});
    }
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
    if (goal().marks_strong_components()) {
      Marker strong{symbol::strong, base.graph.sizes.last};
      strong.wanted.assign(
          base.graph.sizes.count(),
          accepted_runs(set_of(exactly(goal().demands.strong.value_or(0))), 0, 1, strong.degree));
      base.markers.push_back(std::move(strong));
    }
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
    if (routes_.degree_filter) consider_degree_filter(base);
    const Matrix<WeightId> none = allowing(Arcs::none, base.graph.pairs, *pool_);
    const bool within_edges =
        std::none_of(none.entries().begin(), none.entries().end(),
                     [&](WeightId id) { return pool_->mentions(id, is_witness); });
    if (unordered && routes_.witness_dp && !goal().is_directed() && !goal().demands.treelike &&
        (within_edges || !goal().assembles())) {
      if (goal().assembles()) set_axes(base);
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

  void consider_degree_filter(Plan plan) {
    DegreeFilter filter(plan.graph, *pool_, *context_->counters);
    std::optional<CellGraph> variants = filter.apply();
    if (!variants) return;
    plan.route = "degree filter; ";
    if (!simplify(*variants, *pool_)) variants = zero_graph(plan.graph.sizes);
    plan.graph = *std::move(variants);
    try {
      plan.markers.push_back(make_marker(plan.graph, *pool_, symbol::excess, rare_pairs(plan.graph),
                                         [](std::size_t) { return set_of(exactly(0)); }));
      const Integer turns = degree_bound(plan.graph, *pool_, symbol::root_of_unity,
                                         rare_pairs(plan.graph), plan.graph.sizes.last);
      if (turns > 0)
        plan.markers.push_back({.symbol = symbol::root_of_unity,
                                .degree = checked_degree(turns),
                                .period = filter.period()});
    } catch (const LimitExceeded&) {
      return;  // Another route may need fewer points.
    }
    choose_without_counters(std::move(plan));
  }

  static CellGraph zero_graph(Sizes sizes) {
    return {sizes,
            {{sizes.last, {{0, WeightPool::zero}}}},
            {1, WeightPool::one},
            {"no element"},
            {{WeightPool::zero, 1}}};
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
    if (context_->placements) {
      consider_circuit(std::move(plan), "DP along the order",
                       [&](const CellGraph& sized, Plan* own, double words) {
                         std::vector<Marker> no_markers;
                         return OrderPlanner(sized, *pool_, any, *context_->placements,
                                             own != nullptr ? own->markers : no_markers, words,
                                             resources_->stop())
                             .plan();
                       });
    } else if (on_paper()) {
      consider_paper(std::move(plan), any);
    } else if (!goal().needs_series()) {
      consider(with_start(plan, "joins of the cells' series",
                          FreePlanner(graph, *pool_, any, nullptr).plan()));
    } else {
      set_axes(plan);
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
          plan_trees(graph, *pool_, edge, none, target, is_spanning_tree(graph), routes_.dividing);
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

  /// Then nothing is set side by side once the component's series is known.
  [[nodiscard]] bool is_one_component() const {
    return goal().demands.weak == 1 && goal().demands.custom.empty();
  }

  [[nodiscard]] bool is_spanning_tree(const CellGraph& graph) const {
    return goal().demands.treelike && is_one_component() && graph.sizes.count() == 1 &&
           graph.sizes.last > 0;
  }

  Axes axes_of(const CellGraph& graph, Layout layout) {
    Axes axes{std::move(layout), {}, {}};
    axes.none = axes.layout.by_axis(allowing(Arcs::none, graph.pairs, *pool_));
    axes.forward = axes.layout.by_axis(allowing(Arcs::forward, graph.pairs, *pool_));
    return axes;
  }

  /// Sets as few axes as the twists in use allow, and counts the cost of assembling components.
  void set_axes(Plan& plan) {
    const CellGraph& graph = plan.graph;
    const Demands& demands = goal().demands;
    const Matrix<WeightId> none = allowing(Arcs::none, graph.pairs, *pool_);
    if (goal().assembles() && !(demands.treelike && is_one_component())) {
      plan.coarse = axes_of(graph, Layout(graph, *pool_, {none}));
    } else {
      plan.coarse.layout = Layout(graph, *pool_, std::vector<std::size_t>(none.size(), 0));
      plan.coarse.none = {graph.groups.size(), WeightPool::one};
    }
    if (goal().is_directed()) {
      plan.fine = axes_of(
          graph, Layout(graph, *pool_, {none, allowing(Arcs::forward, graph.pairs, *pool_)}));
      plan.fine_to_coarse = plan.coarse.layout.images_of(plan.fine.layout);
    }
    if (is_spanning_tree(graph)) return;
    const auto n = static_cast<double>(graph.sizes.last);
    const double babies = goal().measure.component_variable && !demands.weak ? std::sqrt(n) : 0;
    const double assembly =
        demands.weak ? 1.5 * std::log2(std::clamp(static_cast<double>(*demands.weak), 1.0, n + 1))
                     : std::max(1.0, 1.5 * babies);
    const double passes = goal().assembles() ? assembly + (demands.treelike ? 0 : 1) : 0;
    const Cost pass = plan.coarse.layout.pass_cost(plan.coarse.none);
    plan.cost = {pass.work * passes * static_cast<double>(goal().colour_powers(graph.sizes.last)),
                 pass.elements * (1 + babies / 6)};
  }

  void add_directed_passes(Plan& plan) const {
    if (!goal().is_directed()) return;
    const Measure& measure = goal().measure;
    const auto n = static_cast<double>(plan.graph.sizes.last);
    const double k = std::min(n, static_cast<double>(goal().demands.strong.value_or(1)));
    double passes = goal().marks_strong_components() ? 4 : 1 + (k - 1) * (k + 4) / 2;
    if (measure.colouring != Colouring::none) {
      const bool few = measure.colours && bottom(*measure.colours) == 1;
      passes = few ? std::min(n, 2 * static_cast<double>(bit_length(top(*measure.colours)))) : n;
    }
    const Cost pass = plan.fine.layout.pass_cost(plan.fine.forward);
    plan.cost = plan.cost + Cost{pass.work * passes, pass.elements * (1 + k / 3)};
  }

  void consider_paper(Plan plan, const Matrix<WeightId>& any) {
    std::vector<std::size_t> kinds(any.size());
    std::iota(kinds.begin(), kinds.end(), 0);
    plan.fine = axes_of(plan.graph, Layout(plan.graph, *pool_, kinds));
    const Shape& shape = plan.fine.layout.shape();
    const auto n = static_cast<double>(plan.graph.sizes.last);
    const bool grid = goal().measure.colouring != Colouring::none;
    const double steps = grid ? (n + 1) * (n + 1) : goal().assembles() ? n : 0;
    plan.cost = {50 * Cost::product * (shape.estimated_size() + steps * shape.estimated_splits()),
                 4 * shape.estimated_size()};
    const char* name = grid        ? "the paper's Algorithm 2"
                       : steps > 0 ? "the paper's Algorithm 1"
                                   : "the sum over configurations";
    PaperPlan paper{plan.fine.layout.by_axis(any)};
    consider(with_start(std::move(plan), name, std::move(paper)));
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

// From a question to a job: axioms, normal form, independent parts, cell graphs, routes.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/axioms/undirected.hpp>
#include <liftcount/cells/enumeration.hpp>
#include <liftcount/solve/route.hpp>

namespace liftcount::detail {

inline void check_domain(const Vocabulary& vocabulary, Sizes sizes) {
  if (sizes.last > limits::domain_size) {
    throw LimitExceeded(
        fmt::format("the domain is too large; the limit is {} elements", limits::domain_size));
  }
  if (vocabulary.constants().size() > sizes.first) {
    throw InputError(fmt::format("the sentence names {} elements, more than a domain of {} has",
                                 vocabulary.constants().size(), sizes.first));
  }
}

/// The question's goal. Refuses what no route can do.
inline Goal goal_of(const Question& question, const Vocabulary& vocabulary) {
  const Measure& measure = question.measure;
  if (!measure.relation.empty()) vocabulary.require({measure.relation, 2});
  Goal goal{measure,
            combined_demands(question.formula,
                             {.relation = measure.relation,
                              .axiom = "the question about the graph of " + measure.relation})};
  const Demands& demands = goal.demands;
  if (const auto order = vocabulary.order_predicate(); order && !demands.relation.empty()) {
    throw Unsupported(
        fmt::format("{} cannot be combined with the order predicate {}: the order is "
                    "itself an axiom on another relation",
                    demands.axiom, *order));
  }
  if (measure.colouring != Colouring::none || measure.over_subgraphs) {
    for (const Demands& axiom : axioms_of(question.formula)) {
      if (axiom.is_first_order()) continue;
      throw Unsupported(
          fmt::format("this polynomial takes only the first-order axioms Undirected, "
                      "Tournament and Permutation, not {}; wcp and ewcp take any",
                      axiom.axiom));
    }
  }
  const auto assemblies = std::count_if(demands.custom.begin(), demands.custom.end(),
                                        [](const CustomRule& rule) { return rule.assembles; });
  if (assemblies > 0 && (assemblies > 1 || demands.weak || measure.weighs_components())) {
    throw Unsupported(
        "an assembly axiom decides how components go together, so nothing else may count or weigh "
        "them");
  }
  return goal;
}

/// Tutte's expansion divides by 0 at x = 1 and at y = 1. There it keeps just the subgraphs with
/// fewest components, or just the forests.
inline void restrict_subgraphs(Goal& goal) {
  if (!goal.measure.over_subgraphs) return;
  goal.demands.treelike = goal.measure.y == Rational(1);
  if (goal.measure.component_weight == Weight(0)) {
    goal.measure.component_weight = 1;
    goal.demands.weak = goal.measure.fewest_components;
  }
}

/// The formula with the side conditions that the goal adds.
inline Formula formula_for(const Question& question, const Goal& goal) {
  const Predicate relation{goal.demands.relation, 2};
  Formula formula = question.formula;
  if (goal.measure.colouring == Colouring::strict) formula = formula && loopless(relation);
  if (!goal.demands.two_colourable) return formula;
  return formula && properly_coloured(relation);
}

inline void check_resources(const Job& job, const Resources& resources, std::string_view subject) {
  const Estimate estimate = job.estimate();
  const double seconds = estimate.seconds / resources.all_threads;
  const bool too_long = estimate.answer_bits > limits::answer_bits;
  if (!too_long && estimate.bytes <= resources.memory && seconds <= resources.options->time_limit) {
    return;
  }
  const bool long_answer = estimate.answer_bits > 1e4;
  throw LimitExceeded(fmt::format(
      "{} would take about {} of memory and {}{}, past the limits of {} and {}; {}a smaller size "
      "or "
      "higher limits (--memory, --time-limit) would help",
      subject, describe_bytes(estimate.bytes), describe_seconds(seconds),
      long_answer ? fmt::format(" for an answer of {:.2g} digits", 0.3 * estimate.answer_bits) : "",
      describe_bytes(resources.memory), describe_seconds(resources.options->time_limit),
      long_answer ? "a residue (--mod), a rounded value (--digits), " : ""));
}

/// Names the cause of a count's cost, where that is the named elements.
inline void check_resources(const Job& job, const Resources& resources) {
  constexpr std::size_t many_groups = 8;
  std::size_t groups = 0;
  for (const std::vector<Plan>& plans : job.factors) {
    for (const Plan& plan : plans) groups = std::max(groups, plan.graph.groups.size());
  }
  check_resources(job, resources,
                  groups < many_groups
                      ? "this count"
                      : fmt::format("the cost grows exponentially with the number of elements that "
                                    "constants and evidence tell apart, "
                                    "and this count, with {} kinds of them,",
                                    groups));
}

/// How a job is to be run, as far as planning needs to know.
struct Setting {
  std::optional<RingCost> ring = {};  // None: exactly.
  Routes routes = {};
};

/// A job with what it was made from.
struct Analysis {
  NormalForm form;
  Job job;
};

/// `sizes` is 0 alone or does not hold 0, and is one size unless the measure is a number.
inline Analysis analyse(const Question& question, Sizes sizes, const Setting& setting,
                        const Resources& resources) {
  const Vocabulary vocabulary(question.formula);
  check_domain(vocabulary, sizes);
  Goal goal = goal_of(question, vocabulary);
  restrict_subgraphs(goal);
  Analysis analysis{normal_form(formula_for(question, goal), sizes.last, resources.stop()),
                    {sizes}};
  auto& [form, job] = analysis;
  job.ring = setting.ring;

  PredicateWeights weights;
  std::vector<std::size_t> leading;
  for (const auto& [name, pair] : question.weights) {
    weights.given[form.numbers.at(vocabulary.find(name).name)] = pair;
  }
  if (!goal.measure.marked.empty()) {
    leading.push_back(form.numbers.at(vocabulary.find(goal.measure.marked).name));
    Weight& if_true = weights.given.try_emplace(leading[0], 1, 1).first->second.first;
    if_true = if_true * symbol::kept;
  }
  if (!goal.demands.relation.empty()) {
    leading.push_back(form.numbers.at(goal.demands.relation));
    if (goal.demands.linear && !goal.assembles()) {
      form.predicates[leading.back()].order = order_meaning("LEQ");
      goal.demands.acyclic = false;
    } else {
      weights.relation = leading.back();
    }
  }
  if (goal.demands.impossible) {
    job.factors.emplace_back();
    return analysis;
  }
  for (const IndependentPart& part : independent_parts(form, leading)) {
    CellFinder finder(form, part, weights, *job.pool, sizes);
    GraphContext context{job.factors.empty() ? goal : Goal(), &form.counters};
    if (sizes.last > 0) context.placements = finder.placements();
    for (const std::size_t c : part.constraints) {
      context.constraints[symbol::marker(c)] = form.constraints[c].accepted;
    }
    std::vector<Plan>& plans = job.factors.emplace_back();
    for (const CellGraph& graph : finder.graphs()) {
      for (Plan& plan : Router(job, context, resources, setting.routes).plans(graph)) {
        plans.push_back(std::move(plan));
      }
    }
    if (plans.empty()) {  // The count is 0, whatever the other parts are.
      job.factors.erase(job.factors.begin(), job.factors.end() - 1);
      break;
    }
  }
  return analysis;
}

}  // namespace liftcount::detail

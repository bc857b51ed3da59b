// Defines `explain`, which shows how a count would be done without doing it. The count is planned
// only as far as its estimate. The normal form, each plan's cells and route, and the estimated time
// and memory are then written as text or JSON, or the cell graphs are drawn in Graphviz's DOT. For
// a slow count, causes.hpp finds what makes it slow.
//
// Cost: the count is planned once. If it is slow or passes a limit, up to 33 rough plans follow
// (see Setting::is_rough). DOT shows O(k^2) pair weights for a cell graph with k kinds.
#pragma once

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/infer/worlds.hpp>
#include <liftcount/io/write/causes.hpp>
#include <liftcount/io/write/explain.hpp>
#include <liftcount/io/write/writing.hpp>
#include <liftcount/plan/analysis.hpp>
#include <liftcount/support/function_ref.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount {

namespace detail {

/// The name under which a symbol of cells/symbols.hpp is shown. The two tables follow the numbering
/// of the symbols there.
inline std::string symbol_text(Variable name) {
  constexpr std::array<std::string_view, 12> singles{"arc",       "back_arc", "gap",     "kept",
                                                     "excess",    "root",     "strong",  "evidence",
                                                     "condition", "anchor",   "spreads", "absence"};
  constexpr std::array<std::string_view, 9> families{"",       "own", "other", "test", "z",
                                                     "letter", "w",   "sum",   "field"};
  const auto family = static_cast<std::size_t>(symbol::family(name));
  return family == 0 ? std::string(singles.at(symbol::number(name)))
                     : fmt::format("{}{}", families.at(family), symbol::number(name));
}

/// A weight as a sum of terms. This function only names the symbols. The sum is written by
/// `write_sum` of writing.ipp, through to_string, as for any other polynomial.
inline std::string weight_text(const Weight& weight) {
  Notation notation;
  for (const Weight::Term& term : weight.terms()) {
    for (const Monomial::Power& power : term.monomial.powers())
      notation.names[power.first] = symbol_text(power.first);
  }
  return to_string(weight, notation);
}

/// Appends the formula f to `text`, and cuts a long text off with "...". A negated conjunction is
/// written as a disjunction, and a negated equivalence has its second side negated.
inline void append_formula(std::string& text, const NormalForm& form, Prop f, bool outermost) {
  constexpr std::size_t max_length = 2000;
  const Propositions::Kind kind = form.props.kind(f);
  if (f <= falsity || text.size() > max_length) {
    if (text.ends_with("...")) return;
    if (f > falsity) {
      text += "...";
    } else {
      text += f == truth ? "true" : "false";
    }
  } else if (kind == Propositions::Kind::atom) {
    text += (is_negated(f) ? "~" : "") + atom_text(form, form.props.atoms(f)[0]);
  } else {
    const bool equivalence = kind == Propositions::Kind::equivalence;
    const char* connective = is_negated(f) ? " | " : " & ";
    if (equivalence) connective = " <-> ";
    text += outermost ? "" : "(";
    const std::vector<Prop>& parts = form.props.parts(f);
    for (std::size_t i = 0; i < parts.size() && !text.ends_with("..."); ++i) {
      if (i > 0) text += connective;
      const bool negates_part = is_negated(f) && (!equivalence || i > 0);
      append_formula(text, form, negates_part ? negated(parts[i]) : parts[i], false);
    }
    text += outermost ? "" : ")";
  }
}

/// Plans a count when it is constructed, and writes the plan in each of the formats.
class Explainer {
 public:
  Explainer(const MarkovNetwork& network, std::size_t n, const Options& options)
      : resources_(options), n_(n), sum_(sum_of_worlds(network, [&](const Rational& w) {
          soft_weights_.push_back(w);
          return Weight(symbol::parameter(soft_weights_.size() - 1));
        })) {
    constexpr std::size_t digits = 15;
    if (!soft_weights_.empty()) {
      setting_ =
          setting_for(over_balls(network, first_precision(digits, n), first_accuracy(digits)));
    }
    try {
      Analysis analysis = analysed(sum_, n, setting_);
      normal_form_ = lines_of(analysis.form);
      count_plan_ = std::move(analysis.planner).finish(Depth::estimate);
    } catch (const OutOfTime&) {
      throw;
    } catch (const LimitExceeded& refusal) {
      throw LimitExceeded(refusal.what() + causes_text(causes(forever)));
    }
    for (std::size_t factor = 0; factor < count_plan_.factors.size(); ++factor) {
      for (const Plan& plan : count_plan_.factors[factor]) plans_.emplace_back(factor + 1, &plan);
    }
  }

  [[nodiscard]] std::string text() const {
    std::string out = "Normal form, for all X and Y:\n";
    for (const std::string& line : normal_form_) out += "  " + line + "\n";
    for (std::size_t k = 0; k < soft_weights_.size(); ++k) {
      out += fmt::format("  w{} is e^({})\n", k, soft_weights_[k]);
    }
    if (plans_.empty()) out += "\nNo cell is left, so the count is 0.\n";
    for (const auto& [factor, plan] : plans_) {
      out += "\n";
      if (plans_.size() > 1) {
        out += fmt::format("A term of factor {} of {}\n", factor, count_plan_.factors.size());
      }
      out += cells_text(plan->graph);
      out += fmt::format("Route: {}\n", route_text(*plan));
      out += fmt::format("Evaluation points: {:.0f}\n", plan->estimate.points);
      if (!plan->bits.empty()) {
        out +=
            fmt::format("Proven bound: {} bits, once common factors are out\n", plan->bits.back());
      }
    }
    return out +
           fmt::format("\nEstimated time: {} on {} thread{}, {}\nEstimated memory: {}",
                       describe_seconds(seconds()), count_plan_.estimate.threads,
                       count_plan_.estimate.threads == 1 ? "" : "s",
                       count_plan_.ring ? "over balls"
                                        : fmt::format("with the {} kernel", resources_.kernel.name),
                       describe_bytes(count_plan_.estimate.bytes)) +
           causes_text(causes_if_slow());
  }

  [[nodiscard]] std::string json() const {
    std::vector<std::string> clauses = normal_form_;
    for (std::string& clause : clauses) clause = json_string(clause);
    std::vector<std::string> plans;
    for (const auto& [factor, plan] : plans_) {
      std::vector<std::string> cells;
      for (std::size_t g = 0; g < plan->graph.groups.size(); ++g) {
        for (const Cell& cell : plan->graph.groups[g].cells) {
          cells.push_back(fmt::format(R"({{"group": {}, "literals": {}, "weight": {}}})", g,
                                      json_string(plan->graph.labels[cell.kind]),
                                      json_string(text_of(cell.weight))));
        }
      }
      plans.push_back(fmt::format(R"({{"factor": {}, "route": {}, "cells": [{}]}})", factor,
                                  json_string(route_text(*plan)), fmt::join(cells, ", ")));
    }
    std::vector<std::string> reasons = causes_if_slow();
    for (std::string& reason : reasons) reason = json_string(reason);
    return fmt::format(
        R"({{"normal_form": [{}], "plans": [{}], "seconds": {:.3g}, "bytes": {:.3g}, "causes": [{}]}})",
        fmt::join(clauses, ", "), fmt::join(plans, ", "), std::min(seconds(), 1e300),
        std::min(count_plan_.estimate.bytes, 1e300), fmt::join(reasons, ", "));
  }

  /// A node for each kind of cell, and an edge for each pair weight that is not 0. DOT quotes text
  /// as JSON does, so json_string serves for the labels.
  [[nodiscard]] std::string dot() const {
    std::string out = "digraph cells {\n  node [shape=box];\n";
    for (std::size_t p = 0; p < plans_.size(); ++p) {
      const CellGraph& graph = plans_[p].second->graph;
      std::vector<std::string> weights(graph.labels.size());
      for (const Group& group : graph.groups) {
        for (const Cell& cell : group.cells) {
          weights[cell.kind] +=
              fmt::format("\\nweight {} among {} elements", text_of(cell.weight), group.size);
        }
      }
      for (std::size_t i = 0; i < graph.labels.size(); ++i) {
        std::string label = json_string(graph.labels[i]);
        out +=
            fmt::format("  p{}c{} [label={}];\n", p, i, label.insert(label.size() - 1, weights[i]));
      }
      for_each_pair(graph, [&](std::size_t i, std::size_t j, bool both_ways) {
        if (graph.pairs(i, j) == WeightPool::zero) return;
        out += fmt::format("  p{0}c{1} -> p{0}c{2} [label={3}{4}];\n", p, i, j,
                           json_string(text_of(graph.pairs(i, j))), both_ways ? ", dir=none" : "");
      });
    }
    return out + "}";
  }

 private:
  /// The normal form and the planner for a sum. With soft rules, the count is planned for balls.
  [[nodiscard]] Analysis analysed(const ModelSum& sum, std::size_t n,
                                  const Setting& setting) const {
    return analyse(resources_.options->engine == Engine::paper ? PaperReduction(sum, n).sum() : sum,
                   {n, n}, setting, resources_);
  }

  /// Sentences that say what makes the count take this long, found by estimating variants of it.
  [[nodiscard]] std::vector<std::string> causes(double seconds) const {
    return causes_of_cost(sum_, n_, seconds, [&](const ModelSum& sum, std::size_t n) {
      try {
        Setting rough = setting_;
        rough.is_rough = true;
        return analysed(sum, n, rough).planner.finish(Depth::estimate).estimate.seconds;
      } catch (const LimitExceeded&) {
        return forever;
      }
    });
  }

  /// The causes of the cost, or none if the count is quick and fits the resources.
  [[nodiscard]] std::vector<std::string> causes_if_slow() const {
    constexpr double slow_seconds = 5;
    if (seconds() < slow_seconds && fits(count_plan_.estimate, resources_)) return {};
    std::vector<std::string> reasons = causes(seconds());
    if (const std::optional<Estimate>& quick = count_plan_.short_of_memory) {
      reasons.insert(reasons.begin(),
                     fmt::format("A way that takes about {} or more would need {} of memory.",
                                 describe_seconds(quick->seconds), describe_bytes(quick->bytes)));
    }
    if (count_plan_.any_plan([](const Plan& plan) {
          return plan.route_text.find(DegreeFilterRoute::name) != std::string::npos;
        })) {
      reasons.emplace_back(
          "The counting quantifiers take the general reduction, whose cost rises steeply with "
          "their numbers.");
    }
    if (count_plan_.estimate.points > static_cast<double>(n_)) {
      reasons.push_back(
          fmt::format("Constraints or counting quantifiers make it {:.2g} counts in one.",
                      count_plan_.estimate.points));
    }
    return reasons;
  }

  static std::string causes_text(const std::vector<std::string>& reasons) {
    return reasons.empty()
               ? ""
               : fmt::format("\n\nWhat makes it slow:\n  {}", fmt::join(reasons, "\n  "));
  }

  [[nodiscard]] std::string text_of(WeightId id) const {
    return weight_text((*count_plan_.pool)[id]);
  }
  [[nodiscard]] double seconds() const { return count_plan_.estimate.seconds; }

  /// A line for each clause, for each new predicate that has the weight -1, and for each predicate
  /// that stands for a counter's formula.
  static std::vector<std::string> lines_of(const NormalForm& form) {
    std::vector<std::string> lines;
    for (const Prop clause : form.clauses) append_formula(lines.emplace_back(), form, clause, true);
    if (lines.empty()) lines.emplace_back("true");
    for (const NormalPredicate& predicate : form.predicates) {
      if (predicate.role == NormalPredicate::Role::sign) {
        lines.push_back(predicate.name + " weighs -1");
      }
      if (predicate.role != NormalPredicate::Role::counted) continue;
      if (predicate.arity == 1) {
        lines.push_back(
            fmt::format("{}(X) adds {} to the next count", predicate.name, predicate.witnesses));
        continue;
      }
      lines.push_back(fmt::format("each tested X has {} Y with {}(X,Y)",
                                  describe(form.counters[predicate.counter]), predicate.name));
    }
    return lines;
  }

  /// Calls visit(i, j, both_ways) for the pairs of kinds. If (i, j) and (j, i) have the same
  /// weight, `both_ways` is true and only the pair with i <= j is visited.
  static void for_each_pair(const CellGraph& graph,
                            FunctionRef<void(std::size_t, std::size_t, bool)> visit) {
    for (std::size_t i = 0; i < graph.pairs.size(); ++i) {
      for (std::size_t j = 0; j < graph.pairs.size(); ++j) {
        const bool both_ways = graph.pairs(i, j) == graph.pairs(j, i);
        if (i <= j || !both_ways) visit(i, j, both_ways);
      }
    }
  }

  [[nodiscard]] std::string cells_text(const CellGraph& graph) const {
    constexpr std::size_t max_kinds_for_pairs = 12;
    std::string out = "Cells (1-types), merged, with common factors of the weights left out:\n";
    for (const Group& group : graph.groups) {
      out += fmt::format("  for {} element{}:\n", group.size, group.size == 1 ? "" : "s");
      for (const Cell& cell : group.cells) {
        out += fmt::format("    {}: {}, weight {}\n", cell.kind, graph.labels[cell.kind],
                           text_of(cell.weight));
      }
    }
    if (graph.pairs.size() > max_kinds_for_pairs) return out;
    out += "Pair weights:\n";
    for_each_pair(graph, [&](std::size_t i, std::size_t j, bool /*both_ways*/) {
      out += fmt::format("  {} with {}: {}\n", i, j, text_of(graph.pairs(i, j)));
    });
    return out;
  }

  static std::string route_text(const Plan& plan) {
    const auto on = [](const Axes& axes) {
      const std::size_t count = axes.layout.axes().size();
      return fmt::format("on {} ax{}s", count, count == 1 ? 'i' : 'e');
    };
    std::string text = plan.route_text;
    if (is_paper_route(plan.route)) return text;
    if (!plan.fine.layout.axes().empty()) {
      text += "; the twist `forward` " + on(plan.fine);
    }
    if (plan.rules.assembles()) text += "; components under the twist `none` " + on(plan.coarse);
    return text;
  }

  Resources resources_;
  std::size_t n_;
  std::vector<Rational> soft_weights_;
  ModelSum sum_;
  Setting setting_;
  std::vector<std::string> normal_form_;
  CountPlan count_plan_;
  std::vector<std::pair<std::size_t, const Plan*>> plans_;  // With the number of their factor.
};

}  // namespace detail

LIFTCOUNT_INLINE std::string explain(const MarkovNetwork& network, std::size_t n,
                                     ExplainFormat format, const Options& options) {
  const detail::Explainer explainer(network, n, options);
  if (format == ExplainFormat::dot) return explainer.dot();
  if (format == ExplainFormat::json) return explainer.json();
  return explainer.text();
}

}  // namespace liftcount

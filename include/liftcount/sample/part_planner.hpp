// Chooses the method by which one independent part of a sentence is drawn. It returns a PartSampler
// for the method with the least estimated cost, with its tables filled, or throws LimitExceeded if
// no method is within the limits on time and memory.
//
// Every method that applies is exact, so the choice affects only the cost. That is taken to be the
// time to fill the method's tables, plus the time that rejection would waste in a few dozen draws.
//
// The search is best-first (see plan/choices.hpp), and each method is a *leaf*: one alternative
// with an estimate of its cost that each stage improves. A method goes on to the next of these
// stages only while it looks cheapest:
//
// 1. It is examined, to see whether it applies to every case.
// 2. The size of its tables is forecast from small domains (forecast.hpp).
// 3. Its tables are filled.
// 4. If it rejects, trials estimate its rate (part_sampler.hpp).
//
// Two rules override the cost. A method that rejects is dropped if an earlier one, the *leader*,
// has a smaller total, since the leader then keeps more of its trials. And the leader is returned
// in place of a method whose trials have not yet given a model.
//
// The choice goes by counted steps and by trials with a fixed seed, so under the same limits the
// same random words give the same models on every machine. The clock can only end the planning, by
// a LimitExceeded.
//
// Cost: that of the forecasts, and of the tables and trials of each method that reaches stage 3. If
// trials give no model, one count checks that there is one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/plan/choices.hpp>
#include <liftcount/sample/forecast.hpp>
#include <liftcount/sample/part_sampler.hpp>

namespace liftcount::detail {

/// The planner holds the cases that its sampler draws from, so it must outlive the sampler.
class PartPlanner {
 public:
  PartPlanner(PartContext context, NormalForm& form, const Resources& resources)
      : context_(std::move(context)),
        resources_(&resources),
        finder_(form, context_.part->logic, context_.part->weights, *context_.pool,
                {context_.n, context_.n}) {
    const Demands& demands = context_.part->rules.demands;
    if (demands.impossible || demands.size.value_or(context_.n) != context_.n) refuse_no_model();
    if (context_.n > 0) context_.gaps = finder_.gaps();
    cases_ = cases_of(context_, finder_);
    if (cases_.empty()) refuse_no_model();
    const Estimate one_draw{.seconds = seconds_for_a_trial(context_.n),
                            .bytes = std::pow(static_cast<double>(context_.n), 2)};
    if (!fits(one_draw, resources)) throw refusal_of(one_draw, "each draw");
  }
  PartPlanner(const PartPlanner&) = delete;
  PartPlanner& operator=(const PartPlanner&) = delete;

  [[nodiscard]] bool may_be_directed(std::size_t p) const {
    return std::any_of(cases_.begin(), cases_.end(), [&](const DrawCase& draw_case) {
      return draw_case.atoms->may_be_directed(p);
    });
  }

  /// The seconds that have gone into forecasts, as estimated from their counted steps.
  [[nodiscard]] double forecast_seconds() const { return forecast_seconds_; }

  /// The error that describes the quickest method which was within the time limit but needed too
  /// much memory, if there was one. It is known once `sampler` has returned.
  [[nodiscard]] std::optional<LimitExceeded> memory_refusal() const {
    if (!short_of_memory_) return std::nullopt;
    return refusal_of(*short_of_memory_, "at the least, the tables for the draws");
  }

  /// The sampler by the best method. `check_for_models` is called when trials have given no model,
  /// and throws if it can tell quickly that there is none. Tests name the `only` method to take.
  std::shared_ptr<PartSampler> sampler(std::function<void()> check_for_models,
                                       const std::string& only) {
    check_for_models_ = std::move(check_for_models);
    Way all{.kind = ChoiceKind::one_of, .parts = methods(only)};
    if (all.parts.empty()) throw LimitExceeded(no_way);
    Lottery lottery(resources_->route_seed, 8);
    Search<std::shared_ptr<PartSampler>>(*resources_, lottery)
        .complete(all, rejection_penalty() + little_waste);
    check_for_models_ = {};
    filling_ = {};
    note_lack_of_memory(all.parts);
    const Way& best = *all.chosen_leaves()[0];
    if (!best.failure.empty()) throw LimitExceeded(best.failure);
    if (!best.result) throw refusal_of(best.estimate);
    const std::optional<Leader> leader = std::exchange(leader_, {});
    return leader && !(*best.result)->is_proven() ? leader->sampler : *best.result;
  }

 private:
  using Way = Choice<std::shared_ptr<PartSampler>>;

  static constexpr double little_waste = 0.05;  // Seconds.
  static constexpr const char* no_way = "no way to draw this sentence is left";

  /// A method that applies, with what is known of its tables.
  struct Contender {
    Method method;
    bool direct;
    TableForecast forecast;
  };

  /// The rejecting method with the least total so far, which is the one with the highest rate.
  struct Leader {
    std::shared_ptr<PartSampler> sampler;
    std::optional<double> small_total;
  };

  void note_lack_of_memory(const std::vector<Way>& ways) {
    for (const Way& way : ways) {
      const Estimate& needs = way.estimate;
      if (needs.bytes <= resources_->memory || needs.seconds > time_limit()) continue;
      if (!short_of_memory_ || needs.seconds < short_of_memory_->seconds) short_of_memory_ = needs;
    }
  }

  /// A leaf for each method that is worth examining.
  std::vector<Way> methods(const std::string& only) {
    constexpr double seconds_to_examine = 1e-6;
    const bool has_tallies =
        std::any_of(cases_.begin(), cases_.end(), [&](const DrawCase& draw_case) {
          return !tested_counters(draw_case.atoms->graph(), *context_.pool).empty();
        });
    const GraphRules& rules = context_.part->rules;
    const bool has_constraints = !context_.part->logic.constraints.empty();
    const bool is_forced =
        !only.empty() && (has_constraints || has_tallies || !rules.demands.relation.empty());
    std::vector<Way> leaves;
    for (const Method& method :
         methods_for(rules, context_.gaps.has_value(), has_tallies, has_constraints)) {
      if (is_forced && method.name() != only) continue;
      const bool follows_all = method.follows_axioms(rules) &&
                               method.follows_tallies == has_tallies &&
                               method.kind != Method::Kind::rows_and_columns;
      leaves.push_back(Way::later(seconds_to_examine + (follows_all ? 0 : rejection_penalty()),
                                  [=, this] { return examined(method, follows_all); }));
    }
    return leaves;
  }

  /// `follows_all` says that the method leaves nothing to rejection but perhaps constraints.
  Way examined(Method method, bool follows_all) {
    const std::size_t constraints = context_.part->logic.constraints.size();
    std::size_t min_untracked = constraints;
    std::size_t max_untracked = 0;
    try {
      for (const DrawCase& draw_case : cases_) {
        const std::unique_ptr<Proposal> proposal = Proposal::make(context_, draw_case, method);
        if (!proposal) return Way::failed(no_way);
        const std::size_t untracked = proposal->untracked_constraints();
        min_untracked = std::min(min_untracked, untracked);
        max_untracked = std::max(max_untracked, untracked);
      }
    } catch (const OverBudget&) {  // The method applies, but has too many classes.
      return Way::failed(no_way);
    }
    // A method that can track no constraint duplicates its variant that tries to track none.
    if (method.tracks_constraints && min_untracked == constraints) return Way::failed(no_way);
    return foreseen(
        {method, follows_all && max_untracked == 0, {context_, cases_, method, max_untracked}});
  }

  [[nodiscard]] Estimate with_penalty(Estimate tables, bool direct) const {
    if (!direct) tables.seconds += rejection_penalty();
    return tables;
  }

  /// The leaf for a method as far as its tables have been forecast.
  Way foreseen(Contender contender) {
    const Estimate tables = contender.forecast.estimate();
    if (contender.forecast.is_complete()) return to_be_filled(contender, tables);
    return {.estimate = with_penalty(tables, contender.direct),
            .next = {PlanningStep::Kind::search, contender.forecast.next_seconds()},
            .advance = [this, contender](Way& /*leaf*/, double rival) mutable {
              forecast_seconds_ += contender.forecast.improve(rival);
              return foreseen(contender);
            }};
  }

  Way to_be_filled(const Contender& contender, const Estimate& tables) {
    Estimate cost = with_penalty(tables, contender.direct);
    if (fits(tables, *resources_)) cost.seconds = std::min(cost.seconds, time_limit());
    return {.estimate = cost,
            .next = {PlanningStep::Kind::recording, tables.seconds},
            .advance = [=, this](Way& /*leaf*/, double rival) {
              return filled(contender, tables.seconds, rival);
            }};
  }

  /// Fills the tables. The work is put off if it takes far longer than the `expected` seconds, and
  /// longer than the `rival` seconds of the best other method.
  Way filled(const Contender& contender, double expected, double rival) {
    if (!contender.direct && expected > 1 && gains_little(contender)) return Way::failed(no_way);
    check_for_models_before(expected);
    filling_ = {.expected = expected, .budget = std::max({3 * expected, 0.3, rival})};
    PartSampler::Proposals proposals;
    try {
      for (const DrawCase& draw_case : cases_) {
        // `examined` has found that the method applies to every case.
        std::unique_ptr<Proposal> proposal = Proposal::make(context_, draw_case, contender.method);
        proposal->build(watch());
        proposal->tilt(watch());
        proposals.push_back(std::move(proposal));
      }
    } catch (const OverBudget&) {
      Estimate least = std::exchange(filling_, {}).spent;
      if (!fits(least, *resources_)) return Way::failed(refusal_of(least).what(), least);
      least.seconds = std::min(4 * least.seconds, time_limit());
      return to_be_filled(contender, least);
    }
    filling_ = {};
    const auto sampler = std::make_shared<PartSampler>(context_, std::move(proposals),
                                                       contender.method, contender.direct);
    if (contender.direct) return {.result = sampler};
    if (leader_ && sampler->log2_total() >= leader_->sampler->log2_total())
      return Way::failed(no_way);
    leader_ = {sampler, contender.forecast.small_total()};
    return on_trial(sampler);
  }

  /// If no trial has given a model, a count may show that there is none. That is worth its time
  /// only before work that takes some time itself.
  void check_for_models_before(double seconds) const {
    constexpr double quick = 0.1;
    if (seconds > quick && leader_ && !leader_->sampler->is_proven()) check_for_models_();
  }

  /// Whether the method is not worth filling: its total would be within 2^64 of the leader's, even
  /// if the logarithm of their ratio on a small domain grew as n^2. That growth is far more than is
  /// usual, so the true gain is then small.
  [[nodiscard]] bool gains_little(const Contender& contender) const {
    constexpr double few_bits = 64;
    const std::optional<double> total = contender.forecast.small_total();
    const double growth =
        std::pow(static_cast<double>(context_.n) / TableForecast::small_domain, 2);
    return leader_ && leader_->small_total && total &&
           (*leader_->small_total - *total) * growth < few_bits;
  }

  /// The leaf for a filled method that rejects. Each step doubles its trials. They end when the
  /// rate is known, or when their time is used up. A rate that is still unknown is later found from
  /// the count (model_drawer.hpp).
  Way on_trial(const std::shared_ptr<PartSampler>& sampler, bool is_over = false) {
    constexpr double first_trials = 0.01;  // Seconds, as are the next two.
    constexpr double longest_alone = 0.3;
    constexpr double longest_with_rivals = 10;
    const double waste = sampler->wasted_seconds();
    // Beyond a small allowance, waste is charged for a few dozen draws.
    const double cost = is_over && !sampler->is_proven()
                            ? forever
                            : std::max(32 * waste, std::min(1000 * waste, little_waste));
    const Estimate estimate{.seconds = std::min(rejection_penalty() + cost, time_limit())};
    if (is_over) return {.estimate = estimate, .result = sampler};
    const double seconds = std::max(2 * sampler->trial_seconds(), first_trials);
    return {.estimate = estimate,
            .next = {PlanningStep::Kind::search, seconds / 2},
            .advance = [=, this](Way& /*leaf*/, double rival) {
              if (leader_ && leader_->sampler != sampler) return Way::failed(no_way);
              sampler->try_out(seconds);
              check_for_models_before(seconds);
              const double longest =
                  std::max(4 * seconds_for_a_trial(context_.n),
                           std::min(rival > time_limit() ? longest_alone : longest_with_rivals,
                                    time_limit() / 8));
              return on_trial(sampler, sampler->knows_its_rate() || seconds >= longest);
            }};
  }

  /// Counts the work of filling tables against the budget and the limits. A table keeps its watch,
  /// which later, during draws, only looks for a request to stop.
  Watch watch() {
    return [this, met = 0.0](double terms, const States& states) mutable {
      poll(resources_->stop());
      context_.pool->deadline().poll();
      if (filling_.budget == 0) return;
      Estimate& spent = filling_.spent;
      spent.seconds +=
          TableForecast::seconds_per_term * std::max(terms - std::exchange(met, terms), 0.0);
      spent.bytes = TableForecast::bytes_per_state * static_cast<double>(states.size());
      if (!fits(spent, *resources_) || spent.seconds > filling_.budget)
        throw OverBudget(terms, terms);
      if (resources_->options->progress)
        resources_->options->progress(std::min(spent.seconds / filling_.expected, 0.99));
    };
  }

  [[nodiscard]] double time_limit() const { return resources_->options->time_limit; }

  /// Seconds that are added to the cost of rejection, so that a quick direct method always wins.
  [[nodiscard]] double rejection_penalty() const { return std::min(0.1, time_limit() / 4); }

  [[nodiscard]] LimitExceeded refusal_of(const Estimate& estimate,
                                         std::string_view what = "the tables for the draws") const {
    return LimitExceeded(fmt::format(
        "{} would take about {} of memory and {}, past the limits of {} and {}; a smaller size or "
        "higher limits (--memory, --time-limit) would help",
        what, describe_bytes(estimate.bytes), describe_seconds(estimate.seconds),
        describe_bytes(resources_->memory), describe_seconds(time_limit())));
  }

  /// The tables that are being filled. The budget is 0 while none are.
  struct Filling {
    double expected = 0;  // Seconds, as is the budget.
    double budget = 0;
    Estimate spent = {};
  };

  PartContext context_;
  const Resources* resources_;
  std::function<void()> check_for_models_;
  CellFinder finder_;
  std::vector<DrawCase> cases_;
  double forecast_seconds_ = 0;
  Filling filling_;
  std::optional<Leader> leader_;
  std::optional<Estimate> short_of_memory_;
};

}  // namespace liftcount::detail

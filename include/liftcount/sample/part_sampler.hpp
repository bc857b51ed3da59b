// Choosing a method for one independent part of a sentence, and drawing by it.
//
// The choice goes by counted steps and by trials with a fixed seed, never by the clock or the
// machine, so the same random words give the same models everywhere.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include <liftcount/plan/estimate.hpp>
#include <liftcount/sample/proposal.hpp>
#include <liftcount/support/lottery.hpp>

namespace liftcount::detail {

[[noreturn]] inline void refuse_no_model() {
  throw InputError(
      "there is nothing to draw: no model of the sentence and its evidence has a weight above 0");
}

class PartSampler {
 public:
  /// `only` is the name of the one method to take, for tests. The last is called when trials have
  /// given no model, and throws if it knows that there is none.
  PartSampler(PartContext context, NormalForm& form, const List<bool>& wanted,
              const Resources& resources, const std::string& only,
              Callback<void()> check_for_models)
      : context_(std::move(context)),
        resources_(&resources),
        lottery_(resources.route_seed, 8),
        finder_(form, context_.part->logic, context_.part->weights, *context_.pool,
                {context_.n, context_.n}) {
    const Demands& demands = context_.part->rules.demands;
    if (demands.impossible || demands.size.value_or(context_.n) != context_.n) refuse_no_model();
    if (context_.n > 0) context_.gaps = finder_.gaps();
    cases_ = cases_of(context_, finder_, wanted);
    if (cases_.empty()) refuse_no_model();
    if (const Estimate one{.seconds = seconds_for_a_trial(), .bytes = bytes_for_a_trial()};
        !fits(one, resources))
      throw refusal_of(one, "each draw");
    choose(candidates(only), check_for_models);
  }
  PartSampler(const PartSampler&) = delete;
  PartSampler& operator=(const PartSampler&) = delete;

  [[nodiscard]] const std::string& route() const { return route_; }
  [[nodiscard]] bool is_direct() const { return direct_; }
  /// Whether it is direct, or a trial has given a model.
  [[nodiscard]] bool is_proven() const { return direct_ || accepted_ > 0; }
  /// Of the weight of all that it draws, which over the rate is that of the models.
  [[nodiscard]] double log2_total() const { return total_of(proposals_).log2(); }
  /// As the trials found it; 1 if they found none.
  [[nodiscard]] double rate() const { return direct_ || accepted_ == 0 ? 1 : accepted_ / trials_; }

  [[nodiscard]] double seconds_for_a_trial() const {
    const auto n = static_cast<double>(context_.n);
    return 3e-6 + 2e-7 * n + 1e-8 * n * n;
  }

  [[nodiscard]] double bytes_for_a_trial() const {
    return std::pow(static_cast<double>(context_.n), 2);
  }

  [[nodiscard]] bool may_be_directed(std::size_t p) const {
    return std::any_of(cases_.begin(), cases_.end(),
                       [&](const DrawCase& own) { return own.atoms->may_be_directed(p); });
  }

  /// Sets the part's predicates.
  void draw(Dice& dice, World& world) {
    while (!trial(dice, world)) poll(resources_->stop());
  }

 private:
  static constexpr double seconds_per_term = 6e-8;
  static constexpr double bytes_per_state = 160;
  static constexpr double fills_for_a_tilt = 20;
  static constexpr double small = 9;
  using Proposals = List<std::unique_ptr<Proposal>>;  // By case.

  struct Candidate {
    Method method;
    bool direct = true;
    Estimate estimate = {};
    std::optional<double> small_total = {};  // Its logarithm, for about `small` elements.
  };

  /// The cheapest first. The search ends at a direct one that is quick.
  List<Candidate> candidates(const std::string& only) {
    constexpr double quick = 0.1;
    bool has_tallies = false;
    for (const DrawCase& own : cases_)
      has_tallies = has_tallies || !tested_counters(own.atoms->graph(), *context_.pool).empty();
    const GraphRules& rules = context_.part->rules;
    const std::size_t constraints = context_.part->logic.constraints.size();
    List<Candidate> result;
    for (const Method& method :
         methods_for(rules, context_.gaps.has_value(), has_tallies, constraints > 0)) {
      if (!only.empty() &&
          constraints + (has_tallies ? 1 : 0) + rules.demands.relation.size() > 0 &&
          method.name() != only)
        continue;
      Candidate own{method, method.follows_axioms(rules) && method.follows_tallies == has_tallies &&
                                method.kind != Method::Kind::matrix};
      bool holds_any = false;
      try {
        constexpr std::size_t most_foreseen = 8;  // Cases.
        for (std::size_t c = 0; c < cases_.size(); c += cases_.size() / most_foreseen + 1) {
          const std::size_t loose = foresee(cases_[c], own);
          holds_any = holds_any || loose < constraints;
        }
        own.estimate.seconds *= std::ceil(static_cast<double>(cases_.size() + 1) / most_foreseen);
        for (const DrawCase& one : cases_)
          own.direct = own.direct && (constraints == 0 ||
                                      Proposal(context_, one, method).loose_constraints() == 0);
      } catch (const OverBudget&) {
        continue;
      }
      if (method.holds_constraints && !holds_any) continue;
      if (own.direct && own.estimate.seconds < quick && lottery_.decide(true)) return {own};
      result.push_back(own);
    }
    sort_items(result.begin(), result.end(), [&](const Candidate& a, const Candidate& b) {
      return std::pair(!fits(a.estimate, *resources_), a.estimate.seconds) <
             std::pair(!fits(b.estimate, *resources_), b.estimate.seconds);
    });
    return result;
  }

  /// Adds what the case's table will take, from those of smaller domains. Returns its loose
  /// constraints.
  std::size_t foresee(const DrawCase& own, Candidate& candidate) const {
    Estimate& estimate = candidate.estimate;
    constexpr double telling = 1e5;  // Terms.
    constexpr double most = 2e6;
    const auto n = static_cast<double>(context_.n);
    std::array<double, 3> last{1, 1, 1};  // The size, the terms and the states.
    std::array<double, 3> before = last;
    std::size_t loose = 0;
    for (double size = 6; last[1] < telling && (last[0] < n || size == 6); size *= 1.5) {
      Proposal sample(context_, own, candidate.method, size / std::max(n, 1.0));
      loose = sample.loose_constraints();
      if (static_cast<double>(sample.size()) == last[0] && size > 6) continue;
      before = std::exchange(last, {static_cast<double>(sample.size()), sample.sweep_terms(),
                                    sample.sweep_terms() / 2});
      if (last[1] > most) break;
      try {
        sample.build([&](double terms, const States& states) {
          poll(resources_->stop());
          last = {last[0], 4 * terms, 4 * static_cast<double>(states.size())};
          if (terms > most) throw OverBudget(terms, terms);
        });
        last = {last[0], sample.recursion().terms_met() + 1,
                static_cast<double>(sample.recursion().states().size())};
        if (size == small && cases_.size() == 1 && !RoughRing::is_zero(sample.total()))
          candidate.small_total = sample.total().log2();
      } catch (const OverBudget&) {
        break;
      }
    }
    const auto whole = [&](std::size_t k) {
      const double degree = last[0] >= n ? 0
                                         : std::log(std::max(1.0, last[k] / before[k])) /
                                               std::log(last[0] / before[0]);
      return std::min(last[k] * std::pow(std::max(n, 1.0) / std::max(last[0], 1.0), degree), 1e200);
    };
    estimate.seconds += seconds_per_term * (whole(1) + 4 * whole(2)) *
                        (1 + fills_for_a_tilt * static_cast<double>(loose));
    estimate.bytes += bytes_per_state * whole(2);
    return loose;
  }

  /// Before a dear table is filled, the best method so far has its trials, for a part of that time.
  void choose(const List<Candidate>& candidates, Callback<void()> check_for_models) {
    constexpr double quick = 0.05;
    constexpr double longest_trials = 10;
    const Candidate* best = nullptr;
    for (const Candidate& candidate : candidates) {
      if (!fits(candidate.estimate, *resources_)) break;
      const double seconds = candidate.estimate.seconds;
      if (best != nullptr && !lottery_.decide(seconds < quick)) {
        if (!candidate.direct && seconds > 1 && gains_little(*best, candidate)) continue;
        if (try_out(quick / 4)) return;
        if (accepted_ == 0) check_for_models();
        if (try_out(std::min(std::max(seconds, quick) / 4, longest_trials))) return;
      }
      Proposals own = built(candidate);
      if (own.empty()) continue;
      if (RoughRing::is_zero(total_of(own))) refuse_no_model();
      if (!candidate.direct && !proposals_.empty() && total_of(own).log2() >= log2_total())
        continue;
      take(std::move(own), *(best = &candidate));
      if (direct_) return;
    }
    if (proposals_.empty()) {
      if (candidates.empty()) throw LimitExceeded("no way to draw this sentence is left");
      throw refusal_of(candidates[0].estimate);
    }
    try_out(std::max(0.3, 4 * seconds_for_a_trial()));
  }

  /// Whether it would draw hardly less, even if what it gains in a small domain grew as n^2.
  [[nodiscard]] bool gains_little(const Candidate& best, const Candidate& other) const {
    return best.small_total && other.small_total &&
           (*best.small_total - *other.small_total) *
                   std::pow(static_cast<double>(context_.n) / small, 2) <
               64;
  }

  [[nodiscard]] LimitExceeded refusal_of(
      const Estimate& estimate, std::string_view subject = "the tables for the draws") const {
    return LimitExceeded(fmt::format(
        "{} would take about {} of memory and {}, past the limits of {} and {}; a smaller size or "
        "higher limits (--memory, --time-limit) would help",
        subject, describe_bytes(estimate.bytes), describe_seconds(estimate.seconds),
        describe_bytes(resources_->memory), describe_seconds(resources_->options->time_limit)));
  }

  /// None if it turns out far dearer than was foreseen, and the method so far has given a model.
  Proposals built(const Candidate& candidate) {
    spent_ = 0;
    filling_ = candidate.estimate.seconds;
    const Watch watch = [this, met = 0.0](double terms, const States& states) mutable {
      poll(resources_->stop());
      if (!filling_) return;
      spent_ += seconds_per_term * std::max(terms - std::exchange(met, terms), 0.0);
      const Estimate least{.seconds = spent_,
                           .bytes = bytes_per_state * static_cast<double>(states.size())};
      if (accepted_ > 0 && (!fits(least, *resources_) || spent_ > 3 * std::max(*filling_, 0.1)))
        throw OverBudget(terms, terms);
      if (!fits(least, *resources_)) throw refusal_of(least);
      if (resources_->options->progress)
        resources_->options->progress(std::min(spent_ / *filling_, 0.99));
    };
    Proposals result;
    try {
      for (const DrawCase& own : cases_) {
        Proposal& proposal =
            *result.emplace_back(std::make_unique<Proposal>(context_, own, candidate.method));
        proposal.build(watch);
        proposal.tilt(watch);
      }
    } catch (const OverBudget&) {
      result.clear();
    }
    filling_.reset();
    return result;
  }

  static Rough total_of(const Proposals& proposals) {
    Rough sum;
    for (const auto& proposal : proposals) sum = RoughRing::add(sum, proposal->total());
    return sum;
  }

  void take(Proposals proposals, const Candidate& candidate) {
    proposals_ = std::move(proposals);
    proposals_.erase_if([](const auto& proposal) { return RoughRing::is_zero(proposal->total()); });
    List<Rough> totals;
    for (const auto& proposal : proposals_) totals.push_back(proposal->total());
    wheel_ = Wheel(std::move(totals));
    for (const DrawCase& own : cases_) own.atoms->forget();
    direct_ = candidate.direct;
    route_ = candidate.method.name();
    trials_ = accepted_ = 0;
  }

  /// Goes on with the trials until they have taken so long. True once they show a fair rate.
  bool try_out(double seconds) {
    const auto is_fair = [&] {
      return accepted_ >= 8 || (accepted_ >= 2 && trials_ <= 2 * accepted_);
    };
    const auto words = [&] { return scatter(seed_++); };
    Dice dice(words);
    World world(context_.form->predicates.size());
    for (; !is_fair() && trials_ * seconds_for_a_trial() < seconds; ++trials_)
      accepted_ += trial(dice, world) ? 1 : 0;
    return is_fair();
  }

  bool trial(Dice& dice, World& world) {
    for (const std::size_t p : context_.part->logic.predicates) world[p].clear();
    const std::size_t chosen = wheel_.spin(dice, [&](std::size_t precision) {
      List<Ball> totals;
      for (const auto& proposal : proposals_) totals.push_back(proposal->total_at(precision));
      return totals;
    });
    return proposals_[chosen]->draw(direct_, dice, world);
  }

  PartContext context_;
  const Resources* resources_;
  Lottery lottery_;
  CellFinder finder_;
  List<DrawCase> cases_;
  std::optional<double> filling_;  // The seconds that are expected, while tables are filled.
  double spent_ = 0;

  // Of the method that has been taken.
  Proposals proposals_;
  Wheel wheel_;
  bool direct_ = false;
  std::string route_;
  double trials_ = 0;
  double accepted_ = 0;
  Word seed_ = 0;
};

}  // namespace liftcount::detail

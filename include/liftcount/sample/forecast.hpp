// Forecasts the time and memory that a method's tables will take on the n elements of one part. The
// tables hold a value for each state of the method's recurrence, so the time goes by the number of
// terms and states, and the memory by the number of states.
//
// The tables are filled for domains of 6, 9, 13.5, ... elements, each 1.5 times the last, until
// they are large enough to show their growth. The numbers of terms and states on the last two
// domains are then extrapolated to n (see plan/growth.hpp). The forecast also notes the method's
// total on a small domain, by which the rates of methods can be compared. A forecast serves only to
// choose a method and to check the limits on time and memory; it never affects the distribution.
//
// Cost: each call of `improve` fills the tables of one domain, and lists at most about 2 million
// terms, whatever n is.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include <liftcount/plan/estimate.hpp>
#include <liftcount/plan/growth.hpp>
#include <liftcount/sample/rejection_sampling.hpp>

namespace liftcount::detail {

class TableForecast {
 public:
  static constexpr double seconds_per_term = 6e-8;
  static constexpr double bytes_per_state = 160;
  /// The size of the domain at which the totals of different methods are compared.
  static constexpr double small_domain = 9;

  /// `tilts` is the number of constraints that the method leaves to rejection.
  TableForecast(const PartContext& context, const std::vector<DrawCase>& cases, Method method,
                std::size_t tilts)
      : context_(&context), cases_(&cases), method_(method), tilts_(tilts) {}

  /// Until the forecast is complete, the estimate is that of the largest domain so far, and so too
  /// low.
  [[nodiscard]] bool is_complete() const { return complete_; }

  [[nodiscard]] Estimate estimate() const {
    constexpr double terms_for_a_state = 4;
    constexpr double fills_for_a_tilt = 20;
    const double n = complete_ ? static_cast<double>(context_->n) : 0;
    const auto extrapolated = [&](double Run::* size) {
      return last_.*size *
             growth_factor({before_.elements, before_.*size}, {last_.elements, last_.*size}, n);
    };
    const double states = extrapolated(&Run::states);
    return {.seconds = seconds_per_term * (extrapolated(&Run::terms) + terms_for_a_state * states) *
                       (1 + fills_for_a_tilt * static_cast<double>(tilts_)),
            .bytes = bytes_per_state * states};
  }

  /// The seconds that the next call of `improve` is expected to take.
  [[nodiscard]] double next_seconds() const {
    return seconds_per_term * std::min(4 * last_.terms / stride(), max_terms);
  }

  /// log2 of the method's total on about `small_domain` elements, if that has been seen.
  [[nodiscard]] std::optional<double> small_total() const { return small_total_; }

  /// Fills the tables of the next domain. It gives up for now if that takes far longer than the
  /// last one did, and more than a quarter of the `rival` seconds that the best other way needs.
  /// Returns about how many seconds it took.
  double improve(double rival) {
    constexpr double enough_terms =
        1e5;  // Terms of one case. Smaller tables do not show their growth.
    const double budget = std::min(max_terms, std::max({enough_terms, 8 * last_.terms / stride(),
                                                        rival / 4 / seconds_per_term}));
    const Run run = measure(budget);
    if (run.elements > last_.elements) before_ = last_;
    last_ = run;
    if (run.is_cut_short) {
      complete_ = budget == max_terms;
    } else {
      complete_ = run.elements >= static_cast<double>(context_->n) ||
                  run.terms >= enough_terms * static_cast<double>(cases_->size());
      next_elements_ *= 1.5;
    }
    return seconds_per_term * std::min(run.terms / stride(), budget);
  }

 private:
  static constexpr double max_terms = 2e6;  // Of one call of `improve`.

  /// The tables of all cases on one domain.
  struct Run {
    double elements = 1;
    double terms = 1;
    double states = 1;
    bool is_cut_short = false;  // Then the sizes are a guess.
  };

  /// With many cases, only every stride-th case is measured.
  [[nodiscard]] double stride() const {
    constexpr std::size_t max_measured = 8;
    const std::size_t step = cases_->size() / max_measured + 1;
    return static_cast<double>(step);
  }

  Run measure(double budget) {
    const double shrink = next_elements_ / std::max(static_cast<double>(context_->n), 1.0);
    Run run;
    for (std::size_t c = 0; c < cases_->size() && !run.is_cut_short;
         c += static_cast<std::size_t>(stride())) {
      const std::unique_ptr<Proposal> proposal =
          Proposal::make(*context_, (*cases_)[c], method_, shrink);
      if (!proposal) continue;
      run.elements = std::max(run.elements, static_cast<double>(proposal->size()));
      add_table(*proposal, budget, run);
    }
    const double scale = stride() * (run.is_cut_short ? 4 : 1);
    run.terms *= scale;
    run.states *= scale;
    return run;
  }

  void add_table(Proposal& proposal, double budget, Run& run) {
    if (proposal.sweep_terms() > max_terms) {  // A sweep over evidence knows its own size.
      run.terms += proposal.sweep_terms();
      run.states += proposal.sweep_terms() / 2;
      return;
    }
    try {
      proposal.build([&](double terms, const States& /*states*/) {
        context_->pool->deadline().poll();
        if (run.terms + terms > budget) throw OverBudget(terms, terms);
      });
      if (next_elements_ == small_domain && cases_->size() == 1 &&
          !RoughRing::is_zero(proposal.total()))
        small_total_ = proposal.total().log2();
    } catch (const OverBudget&) {
      run.is_cut_short = true;
    }
    run.terms += proposal.recursion().terms_met();
    run.states += static_cast<double>(proposal.recursion().states().size());
  }

  const PartContext* context_;
  const std::vector<DrawCase>* cases_;
  Method method_;
  std::size_t tilts_;
  double next_elements_ = 6;
  Run before_;
  Run last_;
  bool complete_ = false;
  std::optional<double> small_total_;
};

}  // namespace liftcount::detail

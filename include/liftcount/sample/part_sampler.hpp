// Draws one independent part of a sentence by one method, whose tables have been filled.
//
// The part's models fall into disjoint cases (cases.hpp). Case c has a proposal with a total T_c,
// and a trial of that proposal yields each model of the case with the chance (its weight) / T_c
// (rejection_sampling.hpp). A trial here first picks case c with the chance T_c / T, where T is the
// sum of the totals. So it yields every model of the part with the chance (its weight) / T, and
// repeating trials until one is kept gives an exact draw.
//
// The *rate* is the chance that a trial is kept, (the weight of all models) / T. It is 1 for a
// direct method. For any other method the planner estimates it by `try_out`. Only those trials are
// counted in the statistics below; the trials of `draw` are not.
//
// Cost: 1 / rate trials for each model, on average, of about n^2 steps each.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/sample/rejection_sampling.hpp>

namespace liftcount::detail {

[[noreturn]] inline void refuse_no_model() {
  throw InputError(
      "there is nothing to draw: no model of the sentence and its evidence has a weight above 0");
}

/// The time that one trial is expected to take on n elements.
inline double seconds_for_a_trial(std::size_t n) {
  const auto size = static_cast<double>(n);
  return 3e-6 + 2e-7 * size + 1e-8 * size * size;
}

class PartSampler {
 public:
  using Proposals = std::vector<std::unique_ptr<Proposal>>;

  /// There is a proposal for each case. Throws InputError if all their totals are 0.
  PartSampler(const PartContext& context, Proposals proposals, Method method, bool direct)
      : context_(&context), proposals_(std::move(proposals)), method_(method), direct_(direct) {
    std::erase_if(proposals_,
                  [](const auto& proposal) { return RoughRing::is_zero(proposal->total()); });
    if (proposals_.empty()) refuse_no_model();
    std::vector<Rough> totals;
    for (const auto& proposal : proposals_) {
      totals.push_back(proposal->total());
      total_ = RoughRing::add(total_, proposal->total());
    }
    cdf_ = InverseCdf(std::move(totals));
  }

  [[nodiscard]] std::string route() const { return method_.name(); }
  [[nodiscard]] bool is_direct() const { return direct_; }
  [[nodiscard]] double log2_total() const { return total_.log2(); }

  /// Whether the method is direct, or a trial of `try_out` has given a model.
  [[nodiscard]] bool is_proven() const { return direct_ || kept_ > 0; }
  /// The share of the trials that were kept. If none was, there is no estimate and this is 1, so
  /// that ModelDrawer::check_rate, which finds that rate from a count, gets the total unscaled.
  [[nodiscard]] double rate() const { return direct_ || kept_ == 0 ? 1 : kept_ / trials_; }
  /// Whether the trials have shown the rate closely enough to choose by it.
  [[nodiscard]] bool knows_its_rate() const {
    return direct_ || kept_ >= 8 || (kept_ >= 2 && trials_ <= 2 * kept_);
  }
  /// The time that the trials so far were expected to take.
  [[nodiscard]] double trial_seconds() const { return trials_ * seconds_for_a_trial(context_->n); }
  /// The time that goes to rejected trials for each model, as far as the trials show.
  [[nodiscard]] double wasted_seconds() const {
    return (trials_ - kept_) / std::max(kept_, 1.0) * seconds_for_a_trial(context_->n);
  }

  /// Runs and counts trials until `trial_seconds` reaches `seconds` or the rate is known. The
  /// trials have a fixed seed, so that the choice of a method does not depend on the user's random
  /// engine.
  void try_out(double seconds) {
    const auto words = [&] { return scatter(seed_++); };
    RandomSource rng(words);
    World world(context_->form->predicates.size());
    for (; !knows_its_rate() && trial_seconds() < seconds; ++trials_) {
      context_->pool->deadline().poll();
      kept_ += trial(rng, world) ? 1 : 0;
    }
  }

  /// Runs trials until one is kept, and leaves its atoms in the world. No time limit applies; only
  /// a request to stop ends it early.
  void draw(RandomSource& rng, World& world) {
    while (!trial(rng, world)) poll(context_->pool->deadline().stop());
  }

 private:
  bool trial(RandomSource& rng, World& world) {
    for (const std::size_t p : context_->part->logic.predicates) world[p].clear();
    const std::size_t chosen = cdf_.draw(rng, [&](std::size_t precision) {
      std::vector<Ball> totals;
      for (const auto& proposal : proposals_) totals.push_back(proposal->total_at(precision));
      return totals;
    });
    return proposals_[chosen]->draw(direct_, rng, world);
  }

  const PartContext* context_;
  Proposals proposals_;
  Method method_;
  bool direct_;
  Rough total_;
  InverseCdf cdf_;
  double trials_ = 0;
  double kept_ = 0;
  Word seed_ = 0;
};

}  // namespace liftcount::detail

// Drawing one independent part of a sentence by one method, whose tables have been filled.
//
// A trial picks one of the part's cases with a chance in proportion to its total, and draws from
// that case's proposal. A direct method keeps every trial. Any other keeps a trial with the chance
// (the weight of the models) / (the sum of the totals), which is called its rate.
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

  /// Whether the method is direct, or a trial has given a model.
  [[nodiscard]] bool is_proven() const { return direct_ || kept_ > 0; }
  /// The rate that the trials have shown; 1 if they kept nothing.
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

  /// Runs trials until `trial_seconds` reaches this or the rate is known. They have a fixed seed,
  /// so that the choice of a method does not depend on the user's random engine.
  void try_out(double seconds) {
    const auto words = [&] { return scatter(seed_++); };
    RandomSource rng(words);
    World world(context_->form->predicates.size());
    for (; !knows_its_rate() && trial_seconds() < seconds; ++trials_) {
      context_->pool->deadline().poll();
      kept_ += trial(rng, world) ? 1 : 0;
    }
  }

  /// Runs trials until one is kept, and leaves its atoms in the world.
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

// Offers a route whose DP is recorded as a circuit.
//
// Recording can be the larger part of the work, so the circuit's size is first predicted. A
// *sample* is the circuit for a smaller domain. Each sample's domain is 1.5 times as large as the
// last, and the sizes of the last two samples are extrapolated to n elements as c n^d (growth.hpp).
// Each sample is one step of the search in choices.hpp, so sampling stops when another route looks
// cheaper. A circuit's size is measured in words of 8 bytes.
//
// Cost: linear in the words recorded. A sample has a budget of at most 10^7 words.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <string_view>
#include <utility>

#include <liftcount/engine/circuit.hpp>
#include <liftcount/plan/growth.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

class Recording {
 public:
  /// Records the circuit of a graph within a number of words, or throws OverBudget. The graph is
  /// the plan's whole one, or else a sample: the same with smaller groups.
  using Recorder = std::function<Circuit(const Plan&, const CellGraph&, bool whole, double words)>;

  /// `route` makes the plan's route of its circuit. The recorder writes about this many words in a
  /// second.
  Recording(Planning& planning, std::string_view text, Recorder record, Route (*route)(Circuit),
            double words_per_second)
      : planning_(&planning),
        text_(text),
        record_(std::move(record)),
        route_(route),
        words_per_second_(words_per_second),
        largest_sample_(planning.setting.is_rough ? 1e6 : 1e7) {}

  /// A leaf with the current prediction. Its next step records a sample or the whole circuit.
  [[nodiscard]] PlanChoice offer(Plan plan) const {
    Recording next = *this;
    next.base_cost_ = plan.cost;
    next.base_text_ = plan.route_text;
    const bool samples = wants_sample(plan.graph);
    const double seconds =
        std::min(samples ? 4 * sampled_words_ : forever, expected_words_) / words_per_second_;
    const bool known = !samples && is_predicted_;
    return planning_->leaf(
        routed(std::move(plan), {}, text_, cost_),
        {.seconds = expected_words_ / words_per_second_, .bytes = bytes_per_word * expected_words_},
        {known ? PlanningStep::Kind::recording : PlanningStep::Kind::search, seconds},
        [next, samples](PlanChoice& leaf, double rival) mutable {
          Plan& unrouted = leaf.result.value();
          unrouted.cost = next.base_cost_;
          unrouted.route_text = next.base_text_;
          return samples ? next.sample(std::move(unrouted), rival)
                         : next.record(std::move(unrouted), rival);
        });
  }

 private:
  static constexpr double bytes_per_word = 10;  // With the tables of states.
  static constexpr double growth = 1.5;         // From one sample's domain to the next.
  static constexpr double trusted_words = 3e5;  // The words of a sample whose growth is trusted.

  [[nodiscard]] bool wants_sample(const CellGraph& graph) const {
    return (is_predicted_ ? 2 : growth) * next_elements_ <= static_cast<double>(graph.sizes.last) &&
           sampled_words_ < largest_sample_ / 4 &&
           (!is_predicted_ || 100 * sampled_words_ < expected_words_);
  }

  /// Records a sample, and extrapolates from it and the previous sample. A sample that exceeds its
  /// budget is abandoned, and may be tried again with a larger one. The budget grows with `rival`,
  /// the estimated seconds of the best other way.
  PlanChoice sample(Plan plan, double rival) {
    constexpr double cautious_degree = 4;
    const double shrink = next_elements_ / static_cast<double>(plan.graph.sizes.last);
    CellGraph graph = plan.graph;
    shrink_groups(graph, shrink);
    const auto size = static_cast<double>(graph.sizes.last);
    const auto growth_to_whole = [&](double words, double highest_degree) {
      return growth_factor({sampled_elements_, sampled_words_}, {size, words},
                           static_cast<double>(plan.graph.sizes.last), highest_degree);
    };
    const double budget = std::min(
        largest_sample_,
        std::max({16 * sampled_words_, 4 * exceeded_budget_, words_per_second_ * rival / 4}));
    try {
      const Circuit circuit = record_(plan, graph, false, budget);
      const auto words = static_cast<double>(circuit.words);
      planning_->recording_seconds += words / words_per_second_;
      next_elements_ *= growth;
      if (size == sampled_elements_) return offer(std::move(plan));
      is_predicted_ = words >= trusted_words && sampled_elements_ > 0;
      const double factor = is_predicted_ ? growth_to_whole(words, forever) : 1;
      expected_words_ = words * factor;
      cost_ = circuit.cost().times(factor, std::max(1.0, factor * shrink));
      sampled_words_ = words;
      sampled_elements_ = size;
    } catch (const OverBudget& over) {
      planning_->recording_seconds += over.spent / words_per_second_;
      const double least =
          growth_to_whole(over.needed, budget < trusted_words ? 0 : cautious_degree);
      expected_words_ = std::max(expected_words_, over.needed * std::max(least, 2.0));
      exceeded_budget_ = budget;
      if (budget == largest_sample_) sampled_words_ = largest_sample_;
    }
    return offer(std::move(plan));
  }

  /// Records the whole circuit. Gives up at the limits on time and memory, or once recording has
  /// taken both four times as long as expected and a quarter of `rival`, the estimated seconds of
  /// the best other way.
  PlanChoice record(Plan plan, double rival) {
    const Resources& resources = *planning_->resources;
    const double word_limit =
        std::min({resources.memory / bytes_per_word, CircuitBuilder::largest,
                  words_per_second_ * (planning_->time_limit() - planning_->recording_seconds)});
    const double budget = std::clamp(std::max(4 * expected_words_, words_per_second_ * rival / 4),
                                     0.0, std::max(word_limit, 0.0));
    try {
      Circuit circuit = record_(plan, plan.graph, true, budget);
      planning_->recording_seconds += static_cast<double>(circuit.words) / words_per_second_;
      const Cost cost = circuit.cost();
      const Estimate held{.bytes = 8 * static_cast<double>(circuit.words)};
      return planning_->leaf(routed(std::move(plan), route_(std::move(circuit)), text_, cost),
                             held);
    } catch (const OverBudget& over) {
      planning_->recording_seconds += over.spent / words_per_second_;
      expected_words_ = std::max(over.needed, std::min(4 * budget, word_limit));
      sampled_words_ = largest_sample_;
      is_predicted_ = false;
      if (over.needed <= word_limit && budget < word_limit) return offer(std::move(plan));
      if (!std::isfinite(expected_words_))
        return PlanChoice::failed("the count needs too many kinds of state");
      const Estimate least{
          .seconds = planning_->recording_seconds + expected_words_ / words_per_second_,
          .bytes = bytes_per_word * expected_words_};
      return PlanChoice::failed(refusal(least, resources, "at the least, this count").what(),
                                least);
    }
  }

  Planning* planning_;
  std::string text_;
  Recorder record_;
  Route (*route_)(Circuit);
  double words_per_second_;
  double largest_sample_;  // In words.
  Cost base_cost_;         // The plan's, before it was given this route.
  std::string base_text_;

  double next_elements_ = 4;  // Of the next sample's domain.
  double sampled_elements_ = 0;
  double exceeded_budget_ = 0;   // Of the last sample that was put off.
  double sampled_words_ = 2000;  // The words of the last sample.
  // The expected words and cost of the whole circuit are too low until it is predicted.
  bool is_predicted_ = false;
  double expected_words_ = 2000;
  Cost cost_;
};

/// Offers the plan with the route `T`, whose only member must be the circuit that `record` makes.
/// T::words_per_second says how fast that is.
template <ListedRoute T>
  requires std::same_as<decltype(T::circuit), Circuit>
void offer_circuit(Offers& offers, Plan plan, std::string_view text, Recording::Recorder record) {
  offers.add(Recording(
                 offers.planning(), text, std::move(record),
                 [](Circuit circuit) { return make_route(T{std::move(circuit)}); },
                 T::words_per_second)
                 .offer(std::move(plan)));
}

}  // namespace liftcount::detail

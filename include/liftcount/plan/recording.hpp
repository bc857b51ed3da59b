// Offering a route whose DP is recorded as a circuit. Recording can be the larger part of the
// work, so the circuit's size is first foreseen from those of smaller domains.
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

  /// `route` makes the plan's route of its circuit.
  Recording(Planning& planning, std::string_view text, Recorder record, Route (*route)(Circuit))
      : planning_(&planning), text_(text), record_(std::move(record)), route_(route) {}

  /// The plan as it looks now, with the next step.
  [[nodiscard]] PlanChoice offer(Plan plan) const {
    Recording next = *this;
    next.own_cost_ = plan.cost;
    next.own_text_ = plan.route_text;
    const bool samples = wants_sample(plan.graph);
    const double seconds = std::min(samples ? 4 * sampled_ : forever, words_) / words_per_second;
    const bool known = !samples && foreseen_;
    return planning_->leaf(
        routed(std::move(plan), {}, text_, cost_),
        {.seconds = words_ / words_per_second, .bytes = bytes_per_word * words_},
        {known ? PlanningStep::Kind::recording : PlanningStep::Kind::search, seconds},
        [next, samples](PlanChoice& leaf, double rival) mutable {
          Plan& same = leaf.result.value();
          same.cost = next.own_cost_;
          same.route_text = next.own_text_;
          return samples ? next.sample(std::move(same), rival)
                         : next.record(std::move(same), rival);
        });
  }

 private:
  static constexpr double words_per_second = 2.5e7;
  static constexpr double bytes_per_word = 24;  // While its vectors grow.
  static constexpr double growth = 1.5;         // From one sample's domain to the next.
  static constexpr double telling = 3e5;        // The words of a sample whose growth is trusted.
  static constexpr double largest_sample = 1e7;

  [[nodiscard]] bool wants_sample(const CellGraph& graph) const {
    return (foreseen_ ? 2 : growth) * size_ <= static_cast<double>(graph.sizes.last) &&
           sampled_ < largest_sample / 4 && (!foreseen_ || 100 * sampled_ < words_);
  }

  /// Records a sample, and goes on from the one before at the same power of n. A sample that takes
  /// more than a fair part of what the best other way would is put off.
  PlanChoice sample(Plan plan, double rival) {
    constexpr double cautious_degree = 4;
    const double shrink = size_ / static_cast<double>(plan.graph.sizes.last);
    CellGraph graph = plan.graph;
    shrink_groups(graph, shrink);
    const auto size = static_cast<double>(graph.sizes.last);
    const auto growth_to_whole = [&](double words, double highest_degree) {
      return growth_factor({sampled_size_, sampled_}, {size, words},
                           static_cast<double>(plan.graph.sizes.last), highest_degree);
    };
    const double budget = std::min(
        largest_sample, std::max({16 * sampled_, 4 * put_off_, words_per_second * rival / 4}));
    try {
      const Circuit circuit = record_(plan, graph, false, budget);
      const auto words = static_cast<double>(circuit.words);
      planning_->recording_seconds += words / words_per_second;
      size_ *= growth;
      if (size == sampled_size_) return offer(std::move(plan));
      foreseen_ = words >= telling && sampled_size_ > 0;
      const double factor = foreseen_ ? growth_to_whole(words, forever) : 1;
      words_ = words * factor;
      cost_ = circuit.cost().times(factor, std::max(1.0, factor * shrink));
      sampled_ = words;
      sampled_size_ = size;
    } catch (const OverBudget& over) {
      planning_->recording_seconds += over.spent / words_per_second;
      const double least = growth_to_whole(over.needed, budget < telling ? 0 : cautious_degree);
      words_ = std::max(words_, over.needed * std::max(least, 2.0));
      put_off_ = budget;
      if (budget == largest_sample) sampled_ = largest_sample;
    }
    return offer(std::move(plan));
  }

  /// Gives up once it has taken four times as long as was expected, and a fair part of what the
  /// best other way would take.
  PlanChoice record(Plan plan, double rival) {
    const Resources& resources = *planning_->resources;
    const double most =
        std::min({resources.memory / bytes_per_word, CircuitBuilder::largest,
                  words_per_second * (planning_->time_limit() - planning_->recording_seconds)});
    const double budget =
        std::clamp(std::max(4 * words_, words_per_second * rival / 4), 0.0, std::max(most, 0.0));
    try {
      Circuit circuit = record_(plan, plan.graph, true, budget);
      planning_->recording_seconds += static_cast<double>(circuit.words) / words_per_second;
      const Cost cost = circuit.cost();
      const Estimate held{.bytes = 8 * static_cast<double>(circuit.words)};
      return planning_->leaf(routed(std::move(plan), route_(std::move(circuit)), text_, cost),
                             held);
    } catch (const OverBudget& over) {
      planning_->recording_seconds += over.spent / words_per_second;
      words_ = std::max(over.needed, std::min(4 * budget, most));
      sampled_ = largest_sample;
      foreseen_ = false;
      if (over.needed <= most && budget < most) return offer(std::move(plan));
      if (!std::isfinite(words_))
        return PlanChoice::failed("the count needs too many kinds of state");
      const Estimate least{.seconds = planning_->recording_seconds + words_ / words_per_second,
                           .bytes = bytes_per_word * words_};
      return PlanChoice::failed(refusal(least, resources, "at the least, this count").what(),
                                least);
    }
  }

  Planning* planning_;
  std::string text_;
  Recorder record_;
  Route (*route_)(Circuit);
  Cost own_cost_;  // The plan's, before it was given this route.
  std::string own_text_;

  double size_ = 4;  // Of the next sample's domain.
  double sampled_size_ = 0;
  double put_off_ = 0;     // The budget that a sample has passed.
  double sampled_ = 2000;  // The words of the last sample.
  // What is expected of the whole circuit. Unless it is foreseen, these are too low.
  bool foreseen_ = false;
  double words_ = 2000;
  Cost cost_;
};

/// The route `T` is made of the circuit alone.
template <ListedRoute T>
  requires std::same_as<decltype(T::circuit), Circuit>
void offer_circuit(Offers& offers, Plan plan, std::string_view text, Recording::Recorder record) {
  offers.add(Recording(offers.planning(), text, std::move(record), [](Circuit circuit) {
               return make_route(T{std::move(circuit)});
             }).offer(std::move(plan)));
}

}  // namespace liftcount::detail

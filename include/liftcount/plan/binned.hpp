// What the routes that sum over configurations share: which markers they hold (cells/binning.hpp),
// and when they leave balls for the much quicker two-word numbers (number/real/two_words.hpp).
//
// Two-word numbers serve if no weight is negative, and if their 124 bits are enough. A term holds
// powers with exponents up to n^2, which cost about 2 log2 n of those bits. The result is turned
// back into a ball with a proven radius. So if this choice is wrong, the ball is too wide, and the
// caller asks again for more accuracy.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/engine/configurations/bins.hpp>
#include <liftcount/number/real/ball_ring.hpp>
#include <liftcount/number/real/two_words.hpp>
#include <liftcount/plan/offers.hpp>

namespace liftcount::detail {

/// Whether the plan asks for one total of one size, with nothing but cells and pairs to weigh.
inline bool is_one_total(const Plan& plan) {
  return !plan.rules.needs_series() && !plan.gaps && plan.graph.sizes.count() == 1;
}

/// The plan without the markers that a binning holds, and that binning. If `holds` is false, no
/// marker is held. Otherwise all are held that can be, and the result is empty if there is none.
inline std::optional<std::pair<Plan, Binning>> binned(Plan plan, bool holds, Offers& offers) {
  CellGraph graph = plan.graph;
  graph.pairs = offers.pairs(plan, Arcs::any);
  std::vector<Marker> held;
  if (holds) {
    if (!offers.planning().setting.may_divide || !offers.planning().allows("bins")) return {};
    held = markers_to_hold(plan.markers, graph, offers.pool(), !plan.has_counters);
    if (held.empty()) return {};
    plan.route_text += "markers held in bins; ";
  }
  for (const Marker& marker : held) {
    std::erase_if(plan.markers, [&](const Marker& other) { return other.symbol == marker.symbol; });
    if (marker.is_kept()) plan.spread_marker = marker;
  }
  return std::pair{std::move(plan), BinningPlanner::plan(graph, offers.pool(), std::move(held))};
}

/// The values of some weights as two-word numbers.
class TwoWordValues {
 public:
  /// None unless each weight is positive or exactly 0.
  static std::optional<TwoWordValues> exactly(const Binning& binning,
                                              WeightValues<BallRing>& values) {
    TwoWordValues result(binning);
    for (const WeightId id : result.weights_) {
      const std::optional<TwoWords> value = TwoWordRing::from_ball(values(id));
      if (!value) return std::nullopt;
      result.values_.push_back(*value);
    }
    return result;
  }

  /// Upper bounds on the absolute values.
  static TwoWordValues above(const Binning& binning, WeightValues<BallRing>& values) {
    TwoWordValues result(binning);
    for (const WeightId id : result.weights_)
      result.values_.push_back(TwoWordRing::above(values(id)));
    return result;
  }

  TwoWords operator()(WeightId id) const {
    const auto place = std::lower_bound(weights_.begin(), weights_.end(), id);
    return values_.at(static_cast<std::size_t>(place - weights_.begin()));
  }

 private:
  explicit TwoWordValues(const Binning& binning) : weights_(binning.weights()) {}

  std::vector<WeightId> weights_;  // Ascending.
  std::vector<TwoWords> values_;
};

/// The bits of accuracy to which a sum on n elements is taken in two-word numbers, or none if those
/// are too coarse. It is at least 70. The terms that a walk drops add up to about 2^-accuracy of
/// its sum, and a number's loss can hold only 2^-62 of its value.
inline std::optional<std::size_t> two_word_accuracy(const Setting& setting, std::size_t n) {
  constexpr std::size_t least = 70;
  constexpr std::size_t spare = 4;
  if (!setting.reals) return std::nullopt;
  const std::size_t lost = 2 * static_cast<std::size_t>(std::bit_width(n)) + spare;
  const std::size_t accuracy = std::max(setting.reals->accuracy, least);
  return saturated(accuracy + lost) <= TwoWords::unit_bits ? std::optional(accuracy) : std::nullopt;
}

/// Runs `sum` in two-word numbers. None if a weight cannot be converted (see
/// TwoWordRing::from_ball), or if the proof of a result's accuracy has been lost.
inline std::optional<Elements<BallRing>> in_two_words(
    const Binning& binning, const Arithmetic<BallRing>& balls, WeightValues<BallRing>& values,
    FunctionRef<Elements<TwoWordRing>(const Arithmetic<TwoWordRing>&, const TwoWordValues&)> sum) {
  const std::optional<TwoWordValues> weights = TwoWordValues::exactly(binning, values);
  if (!weights) return std::nullopt;
  const Arithmetic<TwoWordRing> numbers({}, binning.graph.sizes.last, balls.stop(), balls.team());
  Elements<BallRing> outputs;
  try {
    for (const TwoWords& output : sum(numbers, *weights)) {
      outputs.push_back(TwoWordRing::to_ball(output, balls.ring().one().precision()));
    }
  } catch (const TooCoarse&) {
    return std::nullopt;
  }
  return outputs;
}

/// The work of a sum, in products with their share of the additions.
struct SumWork {
  double shared = 0;  // The products that a team can share,
  double alone = 0;   // and the others.
  double elements = 0;
};

/// The cost of that work in the setting's ring, or in two-word numbers if `two_words` is set.
inline Cost cost_of(const SumWork& work, const Setting& setting, bool two_words) {
  constexpr double two_word_nanoseconds = 6;
  constexpr double slowness_of_balls = 2.5;  // Signed terms mostly take a second run.
  if (!setting.reals || !setting.ring) {
    return {(work.shared + work.alone) * Cost::product, work.elements};
  }
  // `estimate_in_ring` multiplies Cost::convolving by RingCost::convolving and shares it among the
  // threads. It multiplies the other work by RingCost::otherwise. These times are already in
  // nanoseconds, so they are divided by those two figures.
  const RingCost& ring = *setting.ring;
  const double nanoseconds =
      two_words ? two_word_nanoseconds : slowness_of_balls * Cost::product * ring.otherwise;
  const double shared = work.shared * nanoseconds / ring.convolving;
  return {shared + work.alone * nanoseconds / ring.otherwise,
          work.elements * (two_words ? sizeof(TwoWords) / ring.bytes : 1), shared};
}

/// The weights' values over balls while a count is planned. Markers have the value 1.
class PlannedValues {
 public:
  PlannedValues(const Reals& reals, const WeightPool& pool)
      : ring_(reals.one), values_(ring_, pool, reals.parameters) {}
  PlannedValues(const PlannedValues&) = delete;
  PlannedValues& operator=(const PlannedValues&) = delete;

  WeightValues<BallRing>& operator*() { return values_; }

 private:
  BallRing ring_;
  WeightValues<BallRing> values_;
};

/// The accuracy for two-word numbers, if the plan is expected to run in them.
inline std::optional<std::size_t> planned_accuracy(const Binning& binning, Planning& planning) {
  const Setting& setting = planning.setting;
  const std::optional<std::size_t> accuracy = two_word_accuracy(setting, binning.graph.sizes.last);
  if (!accuracy || !setting.reals || !planning.lottery.decide(true)) return std::nullopt;
  PlannedValues values(*setting.reals, *planning.pool);
  return TwoWordValues::exactly(binning, *values) ? accuracy : std::nullopt;
}

}  // namespace liftcount::detail

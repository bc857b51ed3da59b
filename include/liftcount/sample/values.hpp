// The values of the symbolic weights behind a draw: rough ones, and balls of any precision.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include <liftcount/cells/weight_values.hpp>
#include <liftcount/number/real/ball_ring.hpp>
#include <liftcount/sample/wheel.hpp>

namespace liftcount::detail {

/// Parameter k is e^exponents[k]. A marker is 1 unless it has a *tilt*.
class DrawValues {
 public:
  DrawValues(const WeightPool& pool, const std::vector<Rational>& exponents,
             std::map<Variable, Rational> tilts)
      : pool_(&pool), exponents_(&exponents), tilts_(std::move(tilts)), rough_(ring_, pool, {}) {
    for (std::size_t k = 0; k < exponents.size(); ++k)
      rough_.set(symbol::parameter(k), RoughRing::from_ball(Ball::exp(exponents[k], 128)));
    for (const auto& [marker, tilt] : tilts_) rough_.set(marker, RoughRing::from(tilt));
  }
  DrawValues(const DrawValues&) = delete;
  DrawValues& operator=(const DrawValues&) = delete;

  struct Precise {
    BallRing ring;
    WeightValues<BallRing> values;

    Precise(const WeightPool& pool, std::size_t precision)
        : ring(Ball(Rational(1), precision)), values(ring, pool, {}) {}
  };

  [[nodiscard]] const RoughRing& ring() const { return ring_; }
  WeightValues<RoughRing>& rough() { return rough_; }

  Precise& at(std::size_t precision) {
    std::shared_ptr<Precise>& own = precise_[precision];
    if (own) return *own;
    own = std::make_shared<Precise>(*pool_, precision);
    for (std::size_t k = 0; k < exponents_->size(); ++k)
      own->values.set(symbol::parameter(k), Ball::exp((*exponents_)[k], precision));
    for (const auto& [marker, tilt] : tilts_) own->values.set(marker, Ball(tilt, precision));
    return *own;
  }

  /// True with a chance that is this weight, which is at most 1.
  bool happens(WeightId chance, Dice& dice) {
    if (chance == WeightPool::one) return true;
    return dice.settle(dice.word(), [&](std::size_t precision) {
      const Ball& value = at(precision).values(chance);
      return std::vector<Ball>{value, at(precision).ring.one() - value};
    }) == 0;
  }

 private:
  const WeightPool* pool_;
  const std::vector<Rational>* exponents_;
  std::map<Variable, Rational> tilts_;
  RoughRing ring_;
  WeightValues<RoughRing> rough_;
  std::map<std::size_t, std::shared_ptr<Precise>> precise_;
};

/// A random choice in proportion to some symbolic weights, under one set of values. It is bound to
/// those values when it is made, so it cannot be used under another tilt.
class WeightedChoice {
 public:
  WeightedChoice(std::vector<WeightId> weights, DrawValues& values)
      : weights_(std::move(weights)), values_(&values) {
    if (weights_.size() > 1) wheel_ = Wheel(values.rough()(weights_));
  }

  /// The index of the chosen weight.
  std::size_t draw(Dice& dice) const {
    return wheel_.spin(
        dice, [&](std::size_t precision) { return values_->at(precision).values(weights_); });
  }

 private:
  std::vector<WeightId> weights_;
  DrawValues* values_;
  Wheel wheel_;
};

}  // namespace liftcount::detail

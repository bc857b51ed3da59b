// Gives numerical values to the symbolic weights from which models are drawn, and makes exact
// random choices by those values.
//
// A weight is a polynomial in parameters, which stand for numbers e^w, and in the markers of
// constraints. Its value need not be rational, so it is known only between proven bounds: as a
// rough number (64 bits and a bound on the error), or as a ball of any higher precision.
//
// A choice compares a uniform random number U with the weights' cumulative shares (see
// inverse_cdf.hpp). The rough numbers decide it unless U lies within their error of a share. Only
// then are balls needed, at a precision that doubles until the comparison is certain. Either way
// the outcome is the one that the true values would give, so the draw is exact. A Bernoulli trial
// (`happens`) takes balls from the start, as it needs 1 - p for its chance p, and a difference of
// rough numbers has no bound on its error.
//
// Cost: each weight is evaluated once as a rough number, and once for each precision at which it is
// needed; the values are kept. A choice among k weights takes O(k) operations to prepare, and
// nearly always O(log k) to draw.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include <liftcount/cells/weight_values.hpp>
#include <liftcount/number/real/ball_ring.hpp>
#include <liftcount/sample/inverse_cdf.hpp>

namespace liftcount::detail {

/// Parameter k has the value e^exponents[k]. A marker has the value of its tilt, or 1 if it has no
/// tilt (see exponential_tilting.hpp).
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

  /// The values as balls of one precision.
  struct Precise {
    BallRing ring;
    WeightValues<BallRing> values;

    Precise(const WeightPool& pool, std::size_t precision)
        : ring(Ball(Rational(1), precision)), values(ring, pool, {}) {}
  };

  [[nodiscard]] const RoughRing& ring() const { return ring_; }
  WeightValues<RoughRing>& rough() { return rough_; }

  Precise& at(std::size_t precision) {
    std::shared_ptr<Precise>& precise = precise_[precision];
    if (precise) return *precise;
    precise = std::make_shared<Precise>(*pool_, precision);
    for (std::size_t k = 0; k < exponents_->size(); ++k)
      precise->values.set(symbol::parameter(k), Ball::exp((*exponents_)[k], precision));
    for (const auto& [marker, tilt] : tilts_) precise->values.set(marker, Ball(tilt, precision));
    return *precise;
  }

  /// A Bernoulli trial: returns true with the given chance, which must be at most 1.
  bool happens(WeightId chance, RandomSource& rng) {
    if (chance == WeightPool::one) return true;
    const auto weights_at = [&](std::size_t precision) {
      const Ball& value = at(precision).values(chance);
      return std::vector<Ball>{value, at(precision).ring.one() - value};
    };
    return choose_precisely(rng.word(), weights_at, rng) == 0;
  }

 private:
  const WeightPool* pool_;
  const std::vector<Rational>* exponents_;
  std::map<Variable, Rational> tilts_;
  RoughRing ring_;
  WeightValues<RoughRing> rough_;
  std::map<std::size_t, std::shared_ptr<Precise>> precise_;
};

/// A random choice in proportion to some symbolic weights, under one set of values. No weight may
/// be negative, and at least one must be above 0. It is bound to those values when it is made, so
/// it cannot be used under another tilt.
class WeightedChoice {
 public:
  WeightedChoice(std::vector<WeightId> weights, DrawValues& values)
      : weights_(std::move(weights)), values_(&values) {
    if (weights_.size() > 1) cdf_ = InverseCdf(values.rough()(weights_));
  }

  /// The index of the chosen weight.
  std::size_t draw(RandomSource& rng) const {
    return cdf_.draw(
        rng, [&](std::size_t precision) { return values_->at(precision).values(weights_); });
  }

 private:
  std::vector<WeightId> weights_;
  DrawValues* values_;
  InverseCdf cdf_;
};

}  // namespace liftcount::detail

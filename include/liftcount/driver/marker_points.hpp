// Extracts the coefficients of a workload's markers modulo a batch of primes, by evaluation at
// roots of unity (the discrete Fourier transform).
//
// Let an output be f(z) = sum of f_t z^t in the marker z. The marker takes the N values
// z_j = g w^j, where w is a primitive N-th root of unity and g is any number but 0. The sum of
// w^(j k) over j is 0 unless N divides k, so
//
//     f_t = (1 / N) * sum over j of f(z_j) z_j^-t,
//
// if f has no other exponent that is t modulo N. `roots_needed` gives an N that ensures this for
// every wanted t. A constraint needs only the sum of the wanted f_t, so each f(z_j) is multiplied
// by one *extractor*, the sum of z_j^-t / N over the wanted t, and f is never formed. A kept marker
// needs every f_t, and takes a fast Fourier transform. The degree filter's marker for "r mod m" has
// a *period*, and takes just one value, a primitive root of unity of that order. Several markers
// take the grid of all their points.
//
// A short answer needs fewer primes than there are lanes. So the lanes hold `share` primes, each
// `spread` times, at different values of the marker that has the most points. Lane l has the prime
// l modulo `share`.
//
// Cost: a batch takes about N_1 N_2 ... / `spread` evaluations, for markers with N_1, N_2, ...
// values. A kept marker adds one transform for each output.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <numeric>
#include <optional>
#include <stop_token>
#include <utility>
#include <vector>

#include <liftcount/driver/answers.hpp>
#include <liftcount/driver/indeterminate_points.hpp>
#include <liftcount/number/lanes/lane_ring.hpp>
#include <liftcount/number/poly/interpolation.hpp>
#include <liftcount/support/lottery.hpp>

namespace liftcount::detail {

class MarkerPoints {
 public:
  /// Chooses the spread that needs the fewest evaluations for about this many primes.
  MarkerPoints(const Workload& work, const Kernel& kernel, std::size_t primes, Lottery lottery)
      : work_(&work), lanes_(kernel.lanes) {
    for (const Marker& marker : work.markers) steps_.push_back(roots_needed(marker));
    widest_ =
        static_cast<std::size_t>(std::max_element(steps_.begin(), steps_.end()) - steps_.begin());
    const std::size_t roots = steps_.empty() ? 1 : steps_[widest_];
    const auto evaluations = [&](std::size_t spread) {
      return ((primes * spread - 1) / lanes_ + 1) * ((roots - 1) / spread + 1);
    };
    for (std::size_t spread = 2; spread <= lanes_; spread *= 2) {
      // Sums across lanes are scalar work, so a wider spread must save about 5% or more.
      const bool gains = 21 * evaluations(spread) < 20 * evaluations(spread_);
      const bool affordable = roots > 1 && evaluations(spread) <= 2 * evaluations(spread_);
      if (affordable && lottery.decide(gains)) spread_ = spread;
    }
    if (!steps_.empty()) steps_[widest_] = (roots - 1) / spread_ + 1;
    if (work.keeps_a_marker()) {
      steps_[0] = next_smooth(steps_[0]);
      fourier_.emplace(steps_[0]);
    }
  }

  /// The number of primes in a batch.
  [[nodiscard]] std::size_t share() const { return lanes_ / spread_; }

  /// The number of evaluations for a batch. The first marker varies slowest.
  [[nodiscard]] std::size_t points() const {
    return std::accumulate(steps_.begin(), steps_.end(), std::size_t{1}, std::multiplies<>());
  }

  /// The results of the points are added up into this many *blocks* of outputs: one for each value
  /// that the kept marker takes in a lane, or just one if no marker is kept.
  [[nodiscard]] std::size_t blocks() const { return work_->keeps_a_marker() ? steps_[0] : 1; }
  [[nodiscard]] std::size_t block_of(std::size_t point) const {
    return point / (points() / blocks());
  }

  /// Every prime must be 1 modulo this number, so that it has all the needed roots of unity.
  [[nodiscard]] Word order() const {
    Word order = 1;
    for (std::size_t m = 0; m < steps_.size(); ++m) order = std::lcm(order, order_of(m));
    return order;
  }

  /// Evaluates the points from..to-1, and returns their sums for the blocks from block_of(from) to
  /// block_of(to - 1). Throws NotInvertible if a divisor vanishes.
  [[nodiscard]] LaneVector evaluate_points(const LaneRing& ring, const WeightPool& pool,
                                           Evaluator<LaneRing> evaluator, std::size_t from,
                                           std::size_t to, const std::stop_token& stop) const {
    const Arithmetic<LaneRing> numbers(ring, work_->reach + 1, stop);
    WeightValues<LaneRing> values(ring, pool, {});
    std::vector<Circle> circles;
    circles.reserve(steps_.size());
    for (std::size_t m = 0; m < steps_.size(); ++m) circles.push_back(circle(ring, m));
    const std::size_t width = work_->terms_width();
    LaneVector sums((block_of(to - 1) - block_of(from) + 1) * work_->terms_outputs());
    for (std::size_t point = from; point < to; ++point) {
      numbers.poll();
      for (std::size_t m = steps_.size(), digits = point; m-- > 0; digits /= steps_[m]) {
        if (move_to(ring, circles[m], work_->markers[m], digits % steps_[m])) {
          values.set(work_->markers[m].symbol, circles[m].z);
        }
      }
      LaneVector outputs = evaluate_terms(*work_, evaluator, numbers, values);
      for (const Circle& circle : circles) {
        for (std::size_t k = 0; k < circle.extractors.size(); ++k) {
          ring.scale(&outputs[k * width], &outputs[k * width], width, circle.extractors[k],
                     ring.one(), ring.one());
        }
      }
      ring.add_each(&sums[(block_of(point) - block_of(from)) * outputs.size()], outputs.data(),
                    outputs.size());
    }
    return sums;
  }

  /// Turns the blocks of all points into the residues of the numerators, for `read`.
  void finish(const LaneRing& ring, LaneVector& sums, std::size_t threads) const {
    const std::size_t outputs = work_->terms_outputs();
    LaneVector roots(blocks(), ring.one());
    LaneVector divisors(blocks() * (is_kept_spread() ? spread_ : 1), ring.one());
    if (work_->keeps_a_marker()) {
      const Circle kept = circle(ring, 0);
      ring.scale(roots.data(), roots.data(), roots.size(), ring.one(), kept.inverse_step,
                 ring.one());
      ring.scale(divisors.data(), divisors.data(), divisors.size(), kept.mean, kept.inverse_start,
                 ring.one());
    }
    LaneVector denominators;
    for (std::size_t n = work_->sizes.first; n <= work_->sizes.last; ++n) {
      denominators.push_back(value_of(ring, work_->denominator(n)));
    }
    parallel_for(outputs, threads, [&](std::size_t output) {
      const Lanes& denominator = denominators[output / work_->terms_width()];
      if (!fourier_) {
        sums[output] = sum_across_lanes(ring, ring.mul(sums[output], denominator), 0, divisors);
        return;
      }
      LaneVector row(blocks());
      for (std::size_t j = 0; j < row.size(); ++j) {
        row[j] = ring.mul(sums[j * outputs + output], denominator);
      }
      row = (*fourier_)(ring, std::move(row), roots);
      for (std::size_t r = 0; r < row.size(); ++r) {
        sums[r * outputs + output] = sum_across_lanes(ring, row[r], r, divisors);
      }
    });
  }

  /// The residues of the kept marker's power t in one output, modulo each prime of the batch.
  void read(const Kernel& kernel, const LaneVector& sums, std::size_t t, std::size_t output,
            Word* residues) const {
    const Lanes& block = sums[t % blocks() * work_->terms_outputs() + output];
    const std::size_t first = t / blocks() * share();
    for (std::size_t i = share(); i-- > 0;) residues[i] = kernel.get(block, first + i);
  }

 private:
  /// One marker's points z = start * step^j, with the current j and z.
  struct Circle {
    Lanes start;
    Lanes step;
    Lanes inverse_start;
    Lanes inverse_step;
    Lanes mean;  // 1 / N
    Lanes z{};
    std::optional<std::size_t> j = {};
    LaneVector extractors = {};  // For each size, the sum of z^-t / N over the wanted t.
  };

  /// Whether the marker that is spread over the lanes is the kept marker.
  [[nodiscard]] bool is_kept_spread() const { return work_->keeps_a_marker() && widest_ == 0; }

  /// The order N of the root of unity for marker m.
  [[nodiscard]] Word order_of(std::size_t m) const {
    const std::size_t period = work_->markers[m].period;
    return period != 0 ? period : steps_[m] * (m == widest_ ? spread_ : 1);
  }

  /// The points of marker m. If the marker is spread, a prime's k-th lane starts at g w^k.
  [[nodiscard]] Circle circle(const LaneRing& ring, std::size_t m) const {
    const std::size_t spread = m == widest_ ? spread_ : 1;
    std::vector<Word> roots;
    const Lanes root = ring.by_lane([&](std::size_t lane, Word p) {
      if (lane < share()) roots.push_back(root_of_unity(order_of(m), p));
      return roots[lane % share()];
    });
    // g varies with the prime, so that no divisor vanishes modulo every prime.
    const Lanes start =
        work_->markers[m].period != 0 ? root : ring.by_lane([&](std::size_t lane, Word p) {
          return mul_mod(2 + scatter(p + m) % (p - 2),
                         pow_mod(roots[lane % share()], lane / share() % spread, p), p);
        });
    const Lanes step = power(ring, root, spread);
    return {start, step, reciprocal(ring, start), reciprocal(ring, step),
            ring.from(ratio(1, order_of(m)))};
  }

  /// Moves the circle to its point j and computes the extractors there. Returns false if the circle
  /// is at that point already.
  static bool move_to(const LaneRing& ring, Circle& circle, const Marker& marker, std::size_t j) {
    if (circle.j == j) return false;
    circle.j = j;
    circle.z = ring.mul(circle.start, power(ring, circle.step, j));
    const Lanes inverse = ring.mul(circle.inverse_start, power(ring, circle.inverse_step, j));
    circle.extractors.assign(marker.wanted.size(), Lanes{});
    for (std::size_t k = 0; k < marker.wanted.size(); ++k) {
      if (k > 0 && marker.wanted[k] == marker.wanted[k - 1]) {
        circle.extractors[k] = circle.extractors[k - 1];
        continue;
      }
      for (const Run& run : marker.wanted[k]) {
        const Lanes first = ring.mul(circle.mean, power(ring, inverse, run.first));
        circle.extractors[k] =
            ring.add(circle.extractors[k],
                     geometric_sum(ring, first, power(ring, inverse, run.step), run.count));
      }
    }
    return true;
  }

  /// Finishes entry r of the transform, which mixes the kept marker's powers t = r + k blocks().
  /// Each power is separated by multiplying with divisors[t] = start^-t / N and adding up each
  /// prime's lanes. Its residues go to the `share` lanes from k * share on. Without a kept marker,
  /// this only adds up each prime's lanes.
  [[nodiscard]] Lanes sum_across_lanes(const LaneRing& ring, const Lanes& value, std::size_t r,
                                       const LaneVector& divisors) const {
    if (spread_ == 1) return ring.plain(ring.mul(value, divisors[r]));
    const Kernel& kernel = ring.kernel();
    Lanes result{};
    for (std::size_t k = 0; r + k * blocks() < divisors.size(); ++k) {
      const Lanes terms = ring.plain(ring.mul(value, divisors[r + k * blocks()]));
      for (std::size_t i = 0; i < share(); ++i) {
        Word sum = 0;
        for (std::size_t lane = i; lane < lanes_; lane += share()) sum += kernel.get(terms, lane);
        kernel.set(result, k * share() + i, sum % ring.prime(i));
      }
    }
    return result;
  }

  const Workload* work_;
  std::size_t lanes_;
  std::vector<std::size_t> steps_;  // For each marker, the points that one lane sees.
  std::size_t widest_ = 0;          // The marker with the most points.
  std::size_t spread_ = 1;          // The number of lanes for each prime.
  std::optional<Fourier> fourier_;
};

}  // namespace liftcount::detail

// Runs a walk (walk.hpp) for a rounded answer: on the terms that matter (boxes.hpp), and on all the
// threads and processes of a team.
//
// The sum of a split is the sum over its cover's boxes, plus an error of at most what the cover
// dropped. Each split has its own cover, so each value of a distribution is accurate by itself.
// Over two-word numbers all terms are positive, and the error raises the loss. Over balls the terms
// may have either sign, and the error goes to the radius. If such terms cancel, the ball comes out
// wide, and the caller tries again with more precision, which also drops fewer terms.
//
// The team shares the splits if there are many, and otherwise the boxes of each split. The partial
// sums are added in a fixed order, so all processes get the same bits, whatever their number.
//
// Cost: that of the covers, and of the terms in them.
#pragma once

#include <algorithm>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <liftcount/engine/configurations/boxes.hpp>
#include <liftcount/number/real/ball_ring.hpp>
#include <liftcount/support/team.hpp>

namespace liftcount::detail {

/// What a rounded walk needs of its numbers, beside their ring.
template <class Real>
struct RoundedSum;

template <>
struct RoundedSum<TwoWords> {
  static TwoWords with_error(const TwoWords& sum, Magnitude error) {
    return sum.plus_at_most(error);
  }
  static Executor::Words encode(const TwoWords& a) {
    return {static_cast<Word>(a.mantissa), static_cast<Word>(a.mantissa >> 64),
            std::bit_cast<Word>(a.exponent), a.loss};
  }
  static TwoWords decode(std::span<const Word> words) {
    return {DoubleWord{words[1]} << 64 | words[0], std::bit_cast<std::int64_t>(words[2]), words[3]};
  }
};

template <>
struct RoundedSum<Ball> {
  static Ball with_error(const Ball& sum, Magnitude error) {
    BallParts parts = ball_parts(sum);
    parts.radius = parts.radius + error;
    return ball_of(parts);
  }
  /// Five words for the exponent, the radius, the precision and the sign precede the mantissa.
  static Executor::Words encode(const Ball& ball) {
    const BallParts parts = ball_parts(ball);
    Executor::Words words{std::bit_cast<Word>(parts.exponent), parts.radius.mantissa(),
                          std::bit_cast<Word>(parts.radius.exponent()), parts.precision,
                          parts.mantissa < 0 ? 1U : 0U};
    if (parts.mantissa.is_zero()) return words;
    words.resize(5 + (bit_length(parts.mantissa) + 63) / 64);
    to_words(parts.mantissa, &words[5]);
    return words;
  }
  static Ball decode(std::span<const Word> words) {
    const Integer size = words.size() > 5 ? from_words(&words[5], words.size() - 5) : Integer();
    return ball_of({words[4] != 0 ? Integer(-size) : size, std::bit_cast<std::int64_t>(words[0]),
                    Magnitude(words[1], std::bit_cast<std::int64_t>(words[2])), words[3]});
  }
};

template <class R>
concept RealRing = std::same_as<R, TwoWordRing> || std::same_as<R, BallRing>;

/// The sum of one split's terms.
template <RealRing R>
Element<R> rounded_sum(const Walk<R>& walk, const R& ring, const CoverFinder& finder,
                       const Split& split, const CoverGoal& goal, const Team& team) {
  constexpr std::size_t most_tasks = 4096;
  using Sum = RoundedSum<Element<R>>;
  const Cover cover = finder.cover(split, goal, team.threads);
  const typename Walk<R>::Start start = walk.start_of(split);
  const std::size_t tasks = std::min(cover.boxes.size(), most_tasks);
  const auto task = [&](std::size_t t) {
    Element<R> sum = ring.zero();
    for (std::size_t b = t; b < cover.boxes.size(); b += tasks) {
      sum = ring.add(sum, walk.sum(split, start, cover.boxes[b]));
    }
    return sum;
  };
  Element<R> sum = ring.zero();
  for (const Element<R>& part :
       map_tasks<Element<R>>(tasks, tasks > 1 ? team : Team(), {Sum::encode, Sum::decode}, task)) {
    sum = ring.add(sum, part);
  }
  return Sum::with_error(sum, cover.dropped);
}

/// The binning's outputs. `finder` must bound the terms of `walk`.
template <RealRing R>
Elements<R> rounded_walk(const Walk<R>& walk, const CoverFinder& finder, const CoverGoal& goal,
                         const Arithmetic<R>& numbers, ValueOf<R> value_of) {
  constexpr std::size_t many_splits = 64;
  using Sum = RoundedSum<Element<R>>;
  const WalkPlan& plan = walk.plan();
  const std::vector<Split> splits = plan.needed_splits();
  const bool shares_splits = splits.size() >= many_splits;
  const std::vector<Element<R>> sums =
      map_tasks<Element<R>>(splits.size(), shares_splits ? numbers.team() : Team(),
                            {Sum::encode, Sum::decode}, [&](std::size_t s) {
                              numbers.poll();
                              return rounded_sum(walk, numbers.ring(), finder, splits[s], goal,
                                                 shares_splits ? Team() : numbers.team());
                            });
  Bins<R> bins(plan.binning, numbers, value_of);
  for (std::size_t s = 0; s < splits.size(); ++s) bins.add(plan.totals_of(splits[s]), sums[s]);
  return bins.outputs();
}

}  // namespace liftcount::detail

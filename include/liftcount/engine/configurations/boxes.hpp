// Finds the terms of a walk (walk.hpp) that matter to a rounded answer, by branch and bound. The
// result is a *cover*: some boxes of configurations, and a proven bound on the sum of the absolute
// values of all terms outside them.
//
// Each weight is first replaced by an upper bound on its absolute value. A term is a product of
// weights, so the new terms bound the old ones. Let c be a box's lowest corner, which leaves m
// elements to the base of a share. For each step d >= 0 within the box,
//
//     term(c + d) <= term(c) * prod over axes i of g_i^d_i * prod over i <= j of s_ij^(pairs of d),
//     g_i = (the field of axis i at c) * w_i s_ii^c_i / (c_i + 1) * m / w_b.
//
// The weights obey this with equality. For the factorials it holds as c! / (c + d)! <= (c + 1)^-d,
// and m! / (m - d)! <= m^d. The first product is largest if the m elements go to the axes with the
// largest g_i above 1. In the second, each s_ij above 1 gets the most pairs that a step can have:
// the product of the two widths, or C(width, 2) for i = j.
//
// Each round halves the boxes, and drops those whose bound, times their number of terms, is far
// below the largest corner term so far. Every bound holds whatever is dropped, so this choice
// affects only the accuracy. Two maxima that are far apart and nearly tied are both kept.
//
// Cost: O(k^2 log n) products for each box that is looked at, on k axes. If pair weights differ by
// O(1 / n), about sqrt(n) counts stay on each axis. The more they differ, the faster the terms fall
// off from their maxima, and the fewer stay.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include <liftcount/engine/configurations/walk.hpp>
#include <liftcount/number/real/two_words.hpp>
#include <liftcount/support/parallel.hpp>

namespace liftcount::detail {

struct Cover {
  std::vector<Box> boxes = {};
  double terms = 0;        // The number of configurations in the boxes.
  Magnitude dropped = {};  // At least the sum of the absolute values of all other terms.
};

/// How finely a cover is cut.
struct CoverGoal {
  std::size_t accuracy;    // In bits, relative to the largest term.
  std::size_t most_boxes;  // No further round starts once there are this many.
  double small_box;        // A box with at most this many terms is not halved.
};

/// The number of configurations in a box. `left` is what its lowest corner leaves to the bases.
inline double terms_in(const WalkPlan& plan, const Box& box, const Split& left) {
  double terms = 1;
  for (std::size_t first = 0, end = 0; first < box.size(); first = end) {
    const std::size_t room = left[plan.axes[first].share];
    double volume = 1;
    std::size_t reach = 0;
    do {
      volume *= box[end].width + 1;
      reach += box[end].width;
    } while (!plan.ends_share(end++));
    if (reach > room) {
      // The box is cut by the share's size. ways[t] counts the steps with at most t elements.
      std::vector<double> ways(room + 1, 1);
      for (std::size_t i = first; i < end; ++i) {
        std::partial_sum(ways.begin(), ways.end(), ways.begin());
        for (std::size_t t = room; t > box[i].width; --t) ways[t] -= ways[t - box[i].width - 1];
      }
      volume = std::clamp(ways[room], 1.0, volume);
    }
    terms = std::min(terms * volume, size_estimate_cap);
  }
  return terms;
}

/// Several threads may use it at once.
class CoverFinder {
 public:
  /// value_of must give at least the absolute value of each weight. Throws NotInvertible if that is
  /// 0 for a weight of a base.
  CoverFinder(const WalkPlan& plan, const Arithmetic<TwoWordRing>& numbers,
              ValueOf<TwoWordRing> value_of)
      : numbers_(&numbers), walk_(plan, numbers, value_of) {
    for (const auto& [share, cell] : plan.axes) {
      const TwoWords base = value_of(plan.shares[share].base.weight);
      weight_ratios_.push_back(ring_.mul(value_of(cell.weight), reciprocal(ring_, base)));
    }
  }

  /// The walk over the bounds. If the weights are positive, it is the walk over the weights.
  [[nodiscard]] const Walk<TwoWordRing>& walk() const { return walk_; }

  [[nodiscard]] Cover cover(const Split& split, const CoverGoal& goal, std::size_t threads) const {
    // These bits allow for the number of boxes that are dropped near the threshold.
    constexpr std::int64_t spare_bits = 8;
    std::vector<Bounded> kept{{plan().whole_box(split)}};
    kept[0].terms = terms_in(plan(), kept[0].box, split);
    const Start start = kept[0].terms > goal.small_box ? walk_.start_of(split) : Start();
    Cover cover;
    Magnitude largest;
    while (kept.size() < goal.most_boxes && halve(kept, split, start, goal.small_box, threads)) {
      for (const Bounded& box : kept) largest = std::max(largest, box.corner);
      const Magnitude threshold = largest * Magnitude(1, -saturated(goal.accuracy) - spare_bits);
      std::erase_if(kept, [&](const Bounded& box) {
        if (threshold < box.bound) return false;
        cover.dropped = cover.dropped + box.bound;
        return true;
      });
    }
    for (Bounded& box : kept) {
      cover.boxes.push_back(std::move(box.box));
      cover.terms += box.terms;
    }
    return cover;
  }

 private:
  using Start = Walk<TwoWordRing>::Start;

  struct Bounded {
    Box box;
    double terms = 0;
    Magnitude corner = {};  // About the term at the lowest corner.
    Magnitude bound = {};   // At least the sum of all terms.
  };

  [[nodiscard]] const WalkPlan& plan() const { return walk_.plan(); }

  /// Halves each box that is not small, across its widest axis. The last axis is left four times as
  /// wide, since the walk along it is quickest. Returns false if all boxes are small.
  bool halve(std::vector<Bounded>& boxes, const Split& split, const Start& start, double small_box,
             std::size_t threads) const {
    constexpr std::size_t boxes_for_a_thread = 256;
    std::vector<std::size_t> changed;
    for (std::size_t b = 0, count = boxes.size(); b < count; ++b) {
      if (boxes[b].terms <= small_box) continue;
      Box upper = boxes[b].box;
      const auto extent = [&](const CountRange& range) {
        return std::uint64_t{range.width} * (&range == &upper.back() ? 1 : 4);
      };
      CountRange& widest = *std::max_element(
          upper.begin(), upper.end(),
          [&](const CountRange& x, const CountRange& y) { return extent(x) < extent(y); });
      const std::uint32_t half = widest.width / 2;
      boxes[b].box[static_cast<std::size_t>(&widest - upper.data())].width = half;
      widest = {widest.low + half + 1, widest.width - half - 1};
      changed.push_back(b);
      changed.push_back(boxes.size());
      boxes.push_back({std::move(upper)});
    }
    parallel_for(changed.size(), std::min(threads, changed.size() / boxes_for_a_thread + 1),
                 [&](std::size_t k) { set_bound(boxes[changed[k]], split, start); });
    return !changed.empty();
  }

  /// Narrows the box to what its lowest corner leaves, so that both halves of it hold a
  /// configuration, and bounds its terms.
  void set_bound(Bounded& bounded, const Split& split, const Start& start) const {
    numbers_->poll();
    Box& box = bounded.box;
    Split left = plan().left_by(split, box);
    for (std::size_t i = 0; i < box.size(); ++i) {
      box[i].width = std::min(box[i].width, narrow(left[plan().axes[i].share]));
    }
    const Start corner = walk_.at_corner(start, box);
    bounded.terms = terms_in(plan(), box, left);
    bounded.corner = walk_.corner_term(corner, left, box).upper_bound();
    bounded.bound =
        bounded.corner * bound_on_pairs(box) * bound_on_fields(box, corner, std::move(left));
    for (const CountRange& range : box) bounded.bound = bounded.bound * Magnitude(range.width + 1);
  }

  /// The largest product of g_i^d_i.
  [[nodiscard]] Magnitude bound_on_fields(const Box& box, const Start& corner, Split left) const {
    std::vector<Magnitude> g;
    g.reserve(box.size());
    for (std::size_t i = 0; i < box.size(); ++i) {
      TwoWords ratio = ring_.mul(corner.fields[i], weight_ratios_[i]);
      multiply_by_power(ring_, ratio, walk_.s()(i, i), box[i].low);
      g.push_back(ratio.upper_bound() * Magnitude(left[plan().axes[i].share]) *
                  Magnitude(box[i].low + 1).reciprocal());
    }
    Magnitude bound(1);
    for (auto largest = std::max_element(g.begin(), g.end()); Magnitude(1) < *largest;
         largest = std::max_element(g.begin(), g.end())) {
      const auto i = static_cast<std::size_t>(largest - g.begin());
      std::size_t& room = left[plan().axes[i].share];
      const std::size_t steps = std::min<std::size_t>(box[i].width, room);
      bound = bound * power(std::exchange(*largest, {}), steps);
      room -= steps;
    }
    return bound;
  }

  /// The product of max(1, s_ij) to the largest number of pairs within a step d.
  [[nodiscard]] Magnitude bound_on_pairs(const Box& box) const {
    Magnitude bound(1);
    for (std::size_t i = 0; i < box.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        const TwoWords& s = walk_.s()(i, j);
        if (s.upper_bound() < Magnitude(1)) continue;
        const std::uint64_t pairs =
            i == j ? pairs_among(box[i].width) : std::uint64_t{box[i].width} * box[j].width;
        bound = bound * std::max(Magnitude(1), power(ring_, s, pairs).upper_bound());
      }
    }
    return bound;
  }

  TwoWordRing ring_;
  const Arithmetic<TwoWordRing>* numbers_;
  Walk<TwoWordRing> walk_;
  std::vector<TwoWords> weight_ratios_;  // w_i / w_b, by axis.
};

}  // namespace liftcount::detail

// Cardinality constraints that the element DP checks by a count in its state.
//
// A marker's power is the left side of a constraint. The DP can *hold* the marker: each step splits
// its weight by powers of the marker, and adds the power to an entry of the state. The marker then
// needs no evaluation points. Powers never fall, so a state is dropped once its power passes the
// largest that is wanted. If all powers from m on are wanted, as for |P| >= m, every larger power
// is stored as m.
//
// `can_hold` says whether a marker can be held. ConstraintCounters updates the powers in a state,
// and tests at the end whether they are *wanted*, that is, whether the constraints allow them.
//
// Cost: a held marker whose entry can reach m multiplies the number of states by at most m + 1.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/cells/markers.hpp>

namespace liftcount::detail {

/// Whether the element DP can hold a marker. The marker must not be kept, nor have a period, nor a
/// degree above limits::points. It must not occur in the weights of *far* pairs, those with the gap
/// 0, since the DP settles many of them at a time. Nor may it occur in the graph's factors, which
/// the DP does not see.
inline bool can_hold(const Marker& marker, const CellGraph& graph, const WeightPool& pool) {
  const auto far_pairs_carry = [&](WeightId id) {
    return std::any_of(pool[id].terms().begin(), pool[id].terms().end(), [&](const auto& term) {
      return term.monomial.exponent(symbol::gap) == 0 && term.monomial.exponent(marker.symbol) > 0;
    });
  };
  return !marker.is_kept() && marker.period == 0 && marker.degree <= limits::points &&
         std::none_of(graph.pairs.entries().begin(), graph.pairs.entries().end(),
                      far_pairs_carry) &&
         std::none_of(graph.factors.begin(), graph.factors.end(), [&](const auto& factor) {
           return pool[factor.first].degree(marker.symbol) > 0;
         });
}

/// Updates and tests the powers of the held markers, which are consecutive entries of a state.
class ConstraintCounters {
 public:
  ConstraintCounters(std::vector<Marker> markers, WeightPool& pool)
      : pool_(&pool), markers_(std::move(markers)) {
    for (const Marker& marker : markers_) {
      const auto [lowest, highest] = marker.span().value_or(std::pair{0, 0});
      const bool open_ended =
          marker.wanted == std::vector<std::vector<Run>>{{{lowest, 1, marker.degree - lowest + 1}}};
      ceilings_.push_back({open_ended ? lowest : highest, open_ended});
    }
  }

  [[nodiscard]] std::size_t size() const { return markers_.size(); }

  /// The coefficients of a weight as a polynomial in the held markers.
  const std::map<Monomial, WeightId>& split(WeightId weight) {
    const auto [entry, is_new] = splits_.try_emplace(weight);
    if (is_new) {
      entry->second = pool_->split(weight, [&](Variable name) {
        return std::any_of(markers_.begin(), markers_.end(),
                           [&](const Marker& marker) { return marker.symbol == name; });
      });
    }
    return entry->second;
  }

  /// Adds the exponents of `marks` to the powers. Returns false if a power has grown too large.
  bool add(std::uint32_t* powers, const Monomial& marks) const {
    for (std::size_t m = 0; m < size(); ++m) {
      const std::size_t power =
          powers[m] + static_cast<std::size_t>(marks.exponent(markers_[m].symbol));
      if (power > ceilings_[m].power && !ceilings_[m].saturates) return false;
      powers[m] = narrow(std::min(power, ceilings_[m].power));
    }
    return true;
  }

  /// Whether the powers meet all constraints at the domain size with this index.
  [[nodiscard]] bool are_wanted(const std::uint32_t* powers, std::size_t size_index) const {
    for (std::size_t m = 0; m < size(); ++m) {
      if (!markers_[m].wants(size_index, powers[m])) return false;
    }
    return true;
  }

 private:
  /// The largest power that a state holds. Larger powers are not wanted, unless the ceiling
  /// `saturates`: then they are all wanted, and are stored as this power.
  struct Ceiling {
    std::size_t power;
    bool saturates;
  };

  WeightPool* pool_;
  std::vector<Marker> markers_;
  std::vector<Ceiling> ceilings_;
  std::map<WeightId, std::map<Monomial, WeightId>> splits_;
};

}  // namespace liftcount::detail

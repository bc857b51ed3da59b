// Markers whose powers a DP holds in its state, so that they need no evaluation points.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include <liftcount/cells/markers.hpp>

namespace liftcount::detail {

/// Whether the state can hold the marker's power: neither far pairs nor factors may carry it.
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

class HeldPowers {
 public:
  HeldPowers(std::vector<Marker> markers, WeightPool& pool)
      : pool_(&pool), markers_(std::move(markers)) {
    for (const Marker& marker : markers_) {
      const auto [least, most] = marker.span().value_or(std::pair{0, 0});
      const bool open_ended =
          marker.wanted == std::vector<std::vector<Run>>{{{least, 1, marker.degree - least + 1}}};
      ceilings_.push_back({open_ended ? least : most, open_ended});
    }
  }

  [[nodiscard]] std::size_t size() const { return markers_.size(); }

  /// A weight's coefficients with respect to these markers.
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

  /// False if a power has grown too large.
  bool add(std::uint32_t* powers, const Monomial& marks) const {
    for (std::size_t m = 0; m < size(); ++m) {
      const std::size_t power =
          powers[m] + static_cast<std::size_t>(marks.exponent(markers_[m].symbol));
      if (power > ceilings_[m].power && !ceilings_[m].saturates) return false;
      powers[m] = narrow(std::min(power, ceilings_[m].power));
    }
    return true;
  }

  [[nodiscard]] bool are_wanted(const std::uint32_t* powers, std::size_t size_index) const {
    for (std::size_t m = 0; m < size(); ++m) {
      if (!markers_[m].wants(size_index, powers[m])) return false;
    }
    return true;
  }

 private:
  /// Larger powers of a marker are not wanted, or if it `saturates`, are all wanted alike.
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

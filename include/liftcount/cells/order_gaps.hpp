// The gaps of an ordered domain: the ways in which an earlier and a later element can lie, as far
// as the sentence's order predicates can tell. A gap fixes all order atoms of a pair, so pair
// weights are computed once for each gap.
//
// Gap 2i + e says that the two elements are the i-th distance apart, among the distances that PRED,
// PREDk and CIRCULAR_PRED name. Here i = 0 stands for all other distances. The bit e is 1 if the
// two are the first and the last element and CIRCULAR_PRED is in use. For example, with PRED alone
// neighbours have gap 2, and all other pairs have gap 0.
//
// Cost: d named distances give at most 2 (d + 1) gaps, and each function takes O(d) steps.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <liftcount/cells/weights.hpp>
#include <liftcount/logic/counts.hpp>
#include <liftcount/logic/vocabulary.hpp>

namespace liftcount::detail {

class OrderGaps {
 public:
  /// Takes note of a predicate, for domains of up to n elements.
  void add(const OrderMeaning& meaning, std::size_t n) {
    circular_ = circular_ || meaning.kind == OrderMeaning::Kind::circular;
    if (meaning.gap > 0 && meaning.gap < n && number(meaning.gap, false) == 0) {
      distances_.push_back(meaning.gap);
    }
  }

  [[nodiscard]] bool circular() const { return circular_; }

  /// The largest distance that a predicate names, or 0.
  [[nodiscard]] std::size_t reach() const {
    return *std::max_element(distances_.begin(), distances_.end());
  }

  /// The numbers of all gaps.
  [[nodiscard]] std::vector<std::size_t> all() const {
    std::vector<std::size_t> result;
    for (std::size_t k = 0; k < 2 * distances_.size(); k += circular_ ? 1 : 2) result.push_back(k);
    return result;
  }

  /// An upper bound on the pairs among n elements whose gap is not 0.
  [[nodiscard]] std::size_t near_pairs(std::size_t n) const { return n * (distances_.size() - 1); }

  /// The gap of two elements at this distance. `ends` says that they are the first and the last.
  [[nodiscard]] std::size_t number(std::size_t distance, bool ends) const {
    const auto place = std::find(distances_.begin(), distances_.end(), distance);
    const auto index =
        static_cast<std::size_t>(place == distances_.end() ? 0 : place - distances_.begin());
    return 2 * index + (ends && circular_ ? 1 : 0);
  }

  /// The predicate's value from the earlier element to the later one, or the other way round.
  [[nodiscard]] bool holds(const OrderMeaning& meaning, std::size_t gap, bool forth) const {
    if (meaning.kind == OrderMeaning::Kind::at_or_before) return forth;
    if (forth) return gap >= 2 && distances_[gap / 2] == meaning.gap;
    return meaning.kind == OrderMeaning::Kind::circular && gap % 2 == 1;
  }

  /// The predicate's value from an element to itself.
  static bool holds_on_loop(const OrderMeaning& meaning) { return meaning.gap == 0; }

 private:
  std::vector<std::size_t> distances_ = {0};
  bool circular_ = false;
};

}  // namespace liftcount::detail

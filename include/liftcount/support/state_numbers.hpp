// Numbers the states of a dynamic programme 0, 1, 2, ... in the order in which they are first met.
//
// A state is a short array of integers. All states lie end to end in one array, and a hash table
// with open addressing finds them, so a new state costs no separate allocation.
//
// Cost: a lookup takes expected time proportional to the state's length, as the hash table is at
// most half full. Besides its entries, a state takes 8 to 32 bytes of the hash table, and 8 more if
// the states may differ in length.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The caller must keep the number of states below 2^32.
template <std::unsigned_integral Entry>
class StateNumbers {
 public:
  using State = std::span<const Entry>;

  /// Makes a table for states of any lengths.
  StateNumbers() : starts_{0} {}
  /// Makes a table for states that all have `width` entries, which saves storing where each begins.
  explicit StateNumbers(std::size_t width) : width_(width) {}

  [[nodiscard]] std::size_t size() const { return size_; }

  /// The view lasts until a new state is numbered.
  [[nodiscard]] State operator[](std::size_t number) const {
    if (has_fixed_width()) return {entries_.data() + number * width_, width_};
    return {entries_.data() + starts_[number], entries_.data() + starts_[number + 1]};
  }

  /// The state's number. A new state gets the next one, and must not be a view into this table.
  std::uint32_t number(State state) {
    if (2 * size() >= buckets_.size()) grow();
    std::uint32_t& bucket = bucket_of(state);
    if (bucket == 0) {
      append(entries_, state);
      if (!has_fixed_width()) starts_.push_back(entries_.size());
      ++size_;
      bucket = narrow(size_);
    }
    return bucket - 1;
  }

 private:
  [[nodiscard]] bool has_fixed_width() const { return starts_.empty(); }
  /// The bucket that holds the state, or else the empty one in which it belongs.
  std::uint32_t& bucket_of(State state) {
    std::uint64_t hash = 0;
    for (const Entry entry : state) hash = (hash + entry + 1) * 0x9e3779b97f4a7c15;
    for (std::size_t b = scatter(hash);; ++b) {
      std::uint32_t& bucket = buckets_[b & (buckets_.size() - 1)];
      if (bucket == 0) return bucket;
      if (are_equal((*this)[bucket - 1], state)) return bucket;
    }
  }

  /// States are short, so this loop is faster than the call of memcmp that std::equal makes.
  static bool are_equal(State a, State b) {
    if (a.size() != b.size()) return false;
    Entry difference = 0;
    for (std::size_t i = 0; i < a.size(); ++i) difference |= static_cast<Entry>(a[i] ^ b[i]);
    return difference == 0;
  }

  void grow() {
    buckets_.assign(std::max<std::size_t>(16, 4 * buckets_.size()), 0);
    for (std::size_t i = 0; i < size(); ++i) bucket_of((*this)[i]) = narrow(i + 1);
  }

  std::size_t width_ = 0;
  std::size_t size_ = 0;
  std::vector<Entry> entries_;
  /// Where each state begins, and where the last state ends. It is empty if the width is fixed.
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> buckets_;  // Each holds 1 + a state's number, or 0 if it is empty.
};

}  // namespace liftcount::detail

// The states of one layer of a DP, each with its slot in a circuit. A state is a few words, into
// which its counts are packed.
//
// Finding the slot of a state is the inner step of recording. So the hash table, which has open
// addressing, holds each state's first word and its slot, and most look-ups read nothing else. The
// states get consecutive slots in the order in which they are met. A replay reads them in much the
// same order, and so finds most of them in the processor's cache.
//
// Cost: expected time proportional to the number of words, as the table is at most half full.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/engine/circuit.hpp>

namespace liftcount::detail {

class PackedStates {
 public:
  /// Slots are taken and given back in runs of this many.
  static constexpr std::size_t run = 16;

  PackedStates() = default;
  explicit PackedStates(std::size_t words) : words_(words) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::span<const Word> state(std::size_t i) const {
    return {&states_[i * words_], words_};
  }
  [[nodiscard]] std::uint32_t slot(std::size_t i) const { return runs_[i / run] + narrow(i % run); }

  /// The slot of a state, which may be new. `free_runs` lists the first slots of unused runs.
  std::uint32_t find(std::span<const Word> wanted, std::vector<std::uint32_t>& free_runs,
                     CircuitBuilder& builder) {
    if (buckets_.empty()) grow();
    Bucket& bucket = bucket_of(wanted);
    return bucket.slot != Circuit::unit ? bucket.slot : add(wanted, bucket, free_runs, builder);
  }

  /// Gives all slots back, so that the next states get them in the same order.
  void release(std::vector<std::uint32_t>& free_runs) const {
    free_runs.insert(free_runs.end(), runs_.rbegin(), runs_.rend());
  }

 private:
  struct Bucket {
    Word first_word = 0;
    std::uint32_t slot = Circuit::unit;  // No state has this slot, so it marks an empty bucket.
    std::uint32_t number = 0;
  };

  /// The bucket that holds the state, or else the empty one in which it belongs.
  Bucket& bucket_of(std::span<const Word> wanted) {
    constexpr Word golden_ratio = 0x9e3779b97f4a7c15;
    Word hash = wanted[0];
    for (const Word word : wanted.subspan(1)) hash = scatter(hash) + word;
    hash = (hash ^ hash >> 32) * golden_ratio;
    for (std::size_t b = (hash ^ hash >> 29) * golden_ratio >> shift_;;
         b = (b + 1) & (buckets_.size() - 1)) {
      Bucket& bucket = buckets_[b];
      if (bucket.slot == Circuit::unit) return bucket;
      if (bucket.first_word != wanted[0]) continue;
      if (words_ == 1 || std::equal(wanted.begin(), wanted.end(), state(bucket.number).begin()))
        return bucket;
    }
  }

  std::uint32_t add(std::span<const Word> wanted, Bucket& bucket,
                    std::vector<std::uint32_t>& free_runs, CircuitBuilder& builder) {
    if (size_ % run == 0) {
      builder.spend(run * words_);
      if (free_runs.empty()) free_runs.push_back(builder.new_slots(run));
      runs_.push_back(free_runs.back());
      free_runs.pop_back();
    }
    for (const Word word : wanted) states_.push_back(word);
    const std::uint32_t new_slot = slot(size_);
    bucket = {wanted[0], new_slot, narrow(size_++)};
    if (2 * size_ > buckets_.size()) grow();
    return new_slot;
  }

  [[gnu::noinline]] void grow() {
    buckets_.assign(std::max<std::size_t>(16, 4 * buckets_.size()), {});
    shift_ = std::countl_zero(buckets_.size()) + 1;
    for (std::size_t i = 0; i < size_; ++i) bucket_of(state(i)) = {state(i)[0], slot(i), narrow(i)};
  }

  std::size_t words_ = 1;  // Of each state.
  std::size_t size_ = 0;
  std::vector<Word> states_;
  std::vector<std::uint32_t> runs_;  // The first slot of each run.
  std::vector<Bucket> buckets_;      // Their number is a power of 2.
  int shift_ = 0;                    // It leaves of a hash the bits that number a bucket.
};

}  // namespace liftcount::detail

// Small containers and helpers that several layers share: a square matrix, a numbering of distinct
// keys, union-find, and a few operations on vectors.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <span>
#include <type_traits>
#include <vector>

#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

/// An index that a limit keeps below 2^32, in the width in which large tables store it.
constexpr std::uint32_t narrow(std::size_t index) { return static_cast<std::uint32_t>(index); }

template <std::equality_comparable T>
bool contains(const std::vector<T>& items, const std::type_identity_t<T>& wanted) {
  return std::find(items.begin(), items.end(), wanted) != items.end();
}

/// items.begin() + i, for an index that is unsigned.
template <std::movable T, std::copyable Allocator>
typename std::vector<T, Allocator>::iterator iterator_at(std::vector<T, Allocator>& items,
                                                         std::size_t i) {
  return items.begin() + static_cast<std::ptrdiff_t>(i);
}

/// Adds copies of `more`, which must lie outside `items`, at the end.
template <std::copyable T, std::copyable Allocator>
void append(std::vector<T, Allocator>& items, std::type_identity_t<std::span<const T>> more) {
  items.insert(items.end(), more.begin(), more.end());
}

/// Sets flag i, and returns whether it was set before. std::exchange cannot take a single bit.
inline bool test_and_set(std::vector<bool>& flags, std::size_t i) {
  const bool was_set = flags[i];
  flags[i] = true;
  return was_set;
}

/// The indices below `size` in ascending order by `less`. Those that tie keep their order.
inline std::vector<std::size_t> sorted_order(std::size_t size,
                                             FunctionRef<bool(std::size_t, std::size_t)> less) {
  std::vector<std::size_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  const auto before = [&](std::size_t i, std::size_t j) {
    return i < j ? !less(j, i) : less(i, j);
  };
  if (!std::is_sorted(order.begin(), order.end(), before))
    std::sort(order.begin(), order.end(), before);
  return order;
}

/// The items once each, ascending.
template <std::unsigned_integral T>
std::vector<T> distinct(std::vector<T> items) {
  items.erase(std::unique(items.begin(), items.end()), items.end());  // Long runs are common.
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
  return items;
}

/// A square matrix.
template <std::copyable T>
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t size, const T& value) : size_(size), entries_(size * size, value) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  T& operator()(std::size_t i, std::size_t j) { return entries_[i * size_ + j]; }
  const T& operator()(std::size_t i, std::size_t j) const { return entries_[i * size_ + j]; }
  std::vector<T>& entries() { return entries_; }
  [[nodiscard]] const std::vector<T>& entries() const { return entries_; }

  /// The rows and columns `kept`, in that order.
  [[nodiscard]] Matrix select(const std::vector<std::size_t>& kept) const {
    Matrix result;
    result.size_ = kept.size();
    for (const std::size_t i : kept) {
      for (const std::size_t j : kept) result.entries_.push_back((*this)(i, j));
    }
    return result;
  }

  [[nodiscard]] Matrix transposed() const {
    Matrix result = *this;
    for (std::size_t i = 0; i < size_; ++i) {
      for (std::size_t j = 0; j < size_; ++j) result(i, j) = (*this)(j, i);
    }
    return result;
  }

  /// Appends row i to `key`.
  void append_row(std::size_t i, std::vector<T>& key) const {
    for (std::size_t j = 0; j < size_; ++j) key.push_back((*this)(i, j));
  }

  void append_column(std::size_t j, std::vector<T>& key) const {
    for (std::size_t i = 0; i < size_; ++i) key.push_back((*this)(i, j));
  }

 private:
  std::size_t size_ = 0;
  std::vector<T> entries_;
};

/// Numbers distinct keys 0, 1, 2, ... in the order of their first appearance.
template <std::copyable Key>
class Numbering {
 public:
  std::size_t operator()(const Key& key) {
    const auto [entry, is_new] = numbers_.try_emplace(key, keys_.size());
    if (is_new) keys_.push_back(key);
    return entry->second;
  }

  [[nodiscard]] std::size_t size() const { return keys_.size(); }
  [[nodiscard]] const std::vector<Key>& keys() const { return keys_; }

 private:
  std::map<Key, std::size_t> numbers_;
  std::vector<Key> keys_;
};

/// A partition of 0..size-1 whose parts can be united: union-find with path halving. An operation
/// takes O(log size) steps, amortised.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parent_(size) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  std::size_t find(std::size_t i) {
    while (parent_[i] != i) {
      parent_[i] = parent_[parent_[i]];
      i = parent_[i];
    }
    return i;
  }

  void unite(std::size_t i, std::size_t j) { parent_[find(i)] = find(j); }

  /// The parts, each ascending, ordered by their least members.
  std::vector<std::vector<std::size_t>> parts() {
    std::vector<std::vector<std::size_t>> result;
    std::vector<std::size_t> part_of(parent_.size(), parent_.size());
    for (std::size_t i = 0; i < parent_.size(); ++i) {
      std::size_t& part = part_of[find(i)];
      if (part == parent_.size()) {
        part = result.size();
        result.emplace_back();
      }
      result[part].push_back(i);
    }
    return result;
  }

 private:
  std::vector<std::size_t> parent_;
};

/// SplitMix64's output function: scatters the bits of a key.
constexpr std::uint64_t scatter(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

}  // namespace liftcount::detail

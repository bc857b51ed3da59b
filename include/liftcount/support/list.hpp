// A growing array: the part of std::vector that the library's inner code uses.
//
// A header-only count needs about a hundred kinds of array, and for each kind std::vector brings a
// hundred small functions. Those took more of a user's compile time than all the algorithms.
// For the same reason its longer functions are not inlined. Public interfaces use std::vector.
#pragma once

#include <algorithm>
#include <cassert>
#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <iterator>
#include <new>
#include <type_traits>
#include <utility>

namespace liftcount::detail {

/// T is not constrained, as a type may hold a list of itself.
template <class T>
class List {
 public:
  using value_type = T;  // NOLINT(readability-identifier-naming): for std::back_inserter.

  List() = default;
  explicit List(std::size_t size) : List() { resize(size); }
  List(std::size_t size, const T& value) : List() { resize(size, value); }
  List(std::initializer_list<T> items) : List(items.begin(), items.end()) {}

  template <std::input_iterator Iterator>
  List(Iterator first, Iterator last) : List() {
    append(first, last);
  }

  [[gnu::noinline]] List(const List& other) : List(other.begin(), other.end()) {}
  List(List&& other) noexcept
      : items_(other.items_), size_(other.size_), capacity_(other.capacity_) {
    other.items_ = nullptr;
    other.size_ = other.capacity_ = 0;
  }
  [[gnu::noinline]] List& operator=(List&& other) noexcept {
    List taken(static_cast<List&&>(other));  // First, as `other` may be part of an item.
    this->~List();
    new (this) List(static_cast<List&&>(taken));
    return *this;
  }
  [[gnu::noinline]] List& operator=(const List& other) {
    if (this != &other) *this = List(other);
    return *this;
  }
  ~List() {
    if constexpr (std::is_trivially_destructible_v<T>) {
      release(items_);
    } else {
      destroy();
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T* data() { return items_; }
  T* begin() { return items_; }
  T* end() { return items_ + size_; }
  T& front() { return (*this)[0]; }
  T& back() { return (*this)[size_ - 1]; }
  [[nodiscard]] const T* data() const { return items_; }
  [[nodiscard]] const T* begin() const { return items_; }
  [[nodiscard]] const T* end() const { return items_ + size_; }
  [[nodiscard]] const T& front() const { return (*this)[0]; }
  [[nodiscard]] const T& back() const { return (*this)[size_ - 1]; }

  T& operator[](std::size_t i) { return const_cast<T&>(static_cast<const List&>(*this)[i]); }
  const T& operator[](std::size_t i) const {
#ifdef _GLIBCXX_ASSERTIONS
    assert(i < size_);
#endif
    return items_[i];
  }

  [[nodiscard]] bool contains(const T& wanted) const {
    for (const T& item : *this) {
      if (item == wanted) return true;
    }
    return false;
  }

  /// The arguments may refer to an item of this list.
  template <class... Arguments>
  T& emplace_back(Arguments&&... arguments) {
    return add(T(static_cast<Arguments&&>(arguments)...));
  }
  void push_back(const T& item) { push_back(T(item)); }
  void push_back(T&& item) {
    if constexpr (std::is_trivially_copyable_v<T>) {  // Inner loops push these.
      if (size_ < capacity_) return void(new (items_ + size_++) T(item));
    }
    add(static_cast<T&&>(item));
  }
  void pop_back() { items_[--size_].~T(); }

  /// The range must lie outside this list.
  template <std::input_iterator Iterator>
  [[gnu::noinline]] void append(Iterator first, Iterator last) {
    if constexpr (std::is_pointer_v<Iterator>) {
      const auto count = static_cast<std::size_t>(last - first);
      make_room(count);
      if constexpr (std::is_trivially_copyable_v<T> && std::is_convertible_v<Iterator, const T*>) {
        if (count > 0) std::memcpy(end(), first, count * item_bytes());
        size_ += count;
      } else {
        for (; first != last; ++first, ++size_) new (end()) T(*first);
      }
    } else {
      for (; first != last; ++first) emplace_back(*first);
    }
  }

  [[gnu::noinline]] void insert(const T* place, T item) {
    const auto at = static_cast<std::size_t>(place - items_);
    emplace_back(static_cast<T&&>(item));
    if (at + 1 == size_) return;
    item = static_cast<T&&>(back());
    for (std::size_t i = size_ - 1; i > at; --i) items_[i] = static_cast<T&&>(items_[i - 1]);
    items_[at] = static_cast<T&&>(item);
  }

  [[gnu::noinline]] void erase(T* first, T* last) {
    if (first == last) return;
    for (; last != end(); ++first, ++last) *first = static_cast<T&&>(*last);
    truncate(static_cast<std::size_t>(first - items_));
  }
  void erase(T* place) { erase(place, place + 1); }

  template <std::predicate<const T&> Drop>
  void erase_if(const Drop& drop) {
    T* kept = items_;
    for (T& item : *this) {
      if (drop(item)) continue;
      if (kept != &item) *kept = static_cast<T&&>(item);
      ++kept;
    }
    truncate(static_cast<std::size_t>(kept - items_));
  }

  void assign(std::size_t size, const T& value) {
    clear();
    resize(size, value);
  }

  void clear() { truncate(0); }

  /// New items are made of `value`, which must lie outside this list, or else by default.
  template <std::convertible_to<T>... Value>
  [[gnu::noinline]] void resize(std::size_t size, const Value&... value) {
    truncate(size);
    make_room(size - size_);
    T* const last = items_ + size;
    if constexpr (std::is_trivially_copyable_v<T>) {
      const T model = T(value...);
      for (T* item = end(); item != last; ++item) new (item) T(model);
      size_ = size;
    } else {
      for (T* item = end(); item != last; ++item, ++size_) new (item) T(value...);
    }
  }

  [[gnu::noinline]] void reserve(std::size_t capacity) {
    if (capacity <= capacity_) return;
    if (capacity > ~std::size_t{0} / 2 / item_bytes()) throw std::bad_alloc();
    T* moved = allocate(capacity);
    if constexpr (std::is_trivially_copyable_v<T>) {
      if (size_ > 0) std::memcpy(moved, items_, size_ * item_bytes());
    } else {
      for (std::size_t i = 0; i < size_; ++i) new (moved + i) T(static_cast<T&&>(items_[i]));
      for (T& item : *this) item.~T();
    }
    release(items_);
    items_ = moved;
    capacity_ = capacity;
  }

  friend bool operator==(const List& a, const List& b) {
    return a.size_ == b.size_ && std::equal(a.begin(), a.end(), b.begin());
  }

  /// Lexicographic.
  friend std::weak_ordering operator<=>(const List& a, const List& b) {
    for (std::size_t i = 0; i < a.size_ && i < b.size_; ++i) {
      if (a.items_[i] < b.items_[i]) return std::weak_ordering::less;
      if (b.items_[i] < a.items_[i]) return std::weak_ordering::greater;
    }
    return a.size_ <=> b.size_;
  }

 private:
  // NOLINTNEXTLINE(bugprone-sizeof-expression): an item may be a pointer.
  static constexpr std::size_t item_bytes() { return sizeof(T); }

  // The aligned form of `new` is several times as slow as the plain one. So a block for an
  // over-aligned type is made longer, and the byte before the items says where it starts.
  static T* allocate(std::size_t count) {
    if constexpr (alignof(T) > alignof(std::max_align_t)) {
      static_assert(alignof(T) <= 128);
      auto* block = static_cast<unsigned char*>(::operator new(count * item_bytes() + alignof(T)));
      const std::size_t skipped = alignof(T) - reinterpret_cast<std::uintptr_t>(block) % alignof(T);
      block[skipped - 1] = static_cast<unsigned char>(skipped);
      return reinterpret_cast<T*>(block + skipped);
    } else {
      return static_cast<T*>(::operator new(count * item_bytes()));
    }
  }

  static void release(T* items) {
    auto* block = reinterpret_cast<unsigned char*>(items);
    if (alignof(T) > alignof(std::max_align_t) && block != nullptr) block -= block[-1];
    ::operator delete(block);
  }

  [[gnu::noinline]] void destroy() {
    clear();
    release(items_);
  }

  [[gnu::noinline]] T& add(T&& item) {
    if (size_ == capacity_) {
      T safe(static_cast<T&&>(item));
      reserve(2 * size_ + 1);
      return add(static_cast<T&&>(safe));
    }
    new (end()) T(static_cast<T&&>(item));
    return items_[size_++];
  }

  void make_room(std::size_t more) {
    if (more > capacity_ - size_) reserve(size_ + std::max(size_, more));
  }

  void truncate(std::size_t size) {
    if constexpr (std::is_trivially_destructible_v<T>) size_ = std::min(size_, size);
    while (size_ > size) pop_back();
  }

  T* items_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace liftcount::detail

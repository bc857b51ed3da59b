// AnyNumber, which hides a number of any type behind virtual functions (type erasure).
//
// The engines are compiled once for AnyNumber, and so can count over a user's type without being
// instantiated in the user's code.
//
// Cost: a virtual call and an allocation for each operation. The long sums of products, where the
// time goes, run in the hidden type itself, and allocate one AnyNumber for each output.
#pragma once

#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/number/ring.hpp>

namespace liftcount::detail {

class AnyNumber {
 public:
  /// An integer has no type yet. It takes the type of the number that it is combined with. Two such
  /// integers are combined as Integers, whose division truncates.
  AnyNumber(int value = 0) : AnyNumber(Integer(value)) {}  // NOLINT(google-explicit-constructor)
  explicit AnyNumber(Integer value) : AnyNumber(of(std::move(value))) {}

  /// Wraps a value. All wrapped values that are combined must have the same type T.
  template <Number T>
  static AnyNumber of(T value) {
    return AnyNumber(std::make_shared<const Typed<T>>(std::move(value)));
  }

  template <Number T>
  [[nodiscard]] T as() const {
    const Integer* integer = value_->integer();
    return integer != nullptr ? from_integer(*integer, T(1)) : Typed<T>::unwrap(*this);
  }

  friend AnyNumber operator+(const AnyNumber& a, const AnyNumber& b) { return a.apply('+', b); }
  friend AnyNumber operator-(const AnyNumber& a, const AnyNumber& b) { return a.apply('-', b); }
  friend AnyNumber operator*(const AnyNumber& a, const AnyNumber& b) { return a.apply('*', b); }
  friend AnyNumber operator/(const AnyNumber& a, const AnyNumber& b) { return a.apply('/', b); }
  friend bool operator==(const AnyNumber& a, const AnyNumber& b) {
    return a.in_type_of(b).value_->equals(b.in_type_of(a));
  }

  [[nodiscard]] std::optional<AnyNumber> inverse() const { return value_->inverse(); }

  /// The convolution that ring.hpp specifies. All the numbers must have the same type as *this.
  void convolve(AnyNumber* out, std::size_t from, std::size_t to,
                std::span<const RowPair<AnyNumber>> pairs) const {
    value_->convolve(out, from, to, pairs);
  }

 private:
  struct Value {
    virtual ~Value() = default;
    /// The value if it is an integer without a type, and otherwise null.
    [[nodiscard]] virtual const Integer* integer() const = 0;
    /// The integer, converted to this value's type.
    [[nodiscard]] virtual AnyNumber typed(const Integer& integer) const = 0;
    [[nodiscard]] virtual AnyNumber apply(char operation, const AnyNumber& right) const = 0;
    [[nodiscard]] virtual bool equals(const AnyNumber& right) const = 0;
    [[nodiscard]] virtual std::optional<AnyNumber> inverse() const = 0;
    virtual void convolve(AnyNumber* out, std::size_t from, std::size_t to,
                          std::span<const RowPair<AnyNumber>> pairs) const = 0;
  };

  template <Number T>
  struct Typed final : Value {
    T value;

    explicit Typed(T given) : value(std::move(given)) {}

    static const T& unwrap(const AnyNumber& number) {
      return static_cast<const Typed&>(*number.value_).value;
    }

    [[nodiscard]] const Integer* integer() const override {
      if constexpr (std::same_as<T, Integer>) return &value;
      return nullptr;
    }
    [[nodiscard]] AnyNumber typed(const Integer& k) const override {
      return of(from_integer(k, T(1)));
    }
    [[nodiscard]] AnyNumber apply(char operation, const AnyNumber& right) const override {
      const T& b = unwrap(right);
      if (operation == '+') return of(T(value + b));
      if (operation == '-') return of(T(value - b));
      if (operation == '*') return of(T(value * b));
      return of(T(value / b));
    }
    [[nodiscard]] bool equals(const AnyNumber& right) const override {
      return value == unwrap(right);
    }
    [[nodiscard]] std::optional<AnyNumber> inverse() const override {
      std::optional<T> result = try_inverse(value, T(1));
      return result ? std::optional(of(*std::move(result))) : std::nullopt;
    }
    void convolve(AnyNumber* out, std::size_t from, std::size_t to,
                  std::span<const RowPair<AnyNumber>> pairs) const override {
      const T zero(0);
      for (std::size_t k = from; k < to; ++k) {
        T sum = unwrap(out[k]);
        for (const auto& [a, b] : pairs) {
          for (std::size_t i = 0; i <= k; ++i) {
            if (!(unwrap(a[i]) == zero)) sum = sum + unwrap(a[i]) * unwrap(b[k - i]);
          }
        }
        out[k] = of(std::move(sum));
      }
    }
  };

  explicit AnyNumber(std::shared_ptr<const Value> value) : value_(std::move(value)) {}

  /// This number, converted to the type of `other` if it has no type yet.
  [[nodiscard]] AnyNumber in_type_of(const AnyNumber& other) const {
    const Integer* integer = value_->integer();
    return integer != nullptr ? other.value_->typed(*integer) : *this;
  }

  [[nodiscard]] AnyNumber apply(char operation, const AnyNumber& right) const {
    if (value_->integer() == nullptr && right.value_->integer() == nullptr) {
      return value_->apply(operation, right);
    }
    return in_type_of(right).value_->apply(operation, right.in_type_of(*this));
  }

  std::shared_ptr<const Value> value_;
};

}  // namespace liftcount::detail

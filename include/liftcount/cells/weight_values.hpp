// Evaluates symbolic weights in a ring: each symbol is given a value, and each weight is summed
// term by term. A weight's coefficients are converted to the ring once. Its value is cached until
// any symbol gets a new value.
//
// Cost: evaluating a weight takes O(log e) products for each power x^e in its terms, and an inverse
// for each negative power.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include <liftcount/cells/weights.hpp>

namespace liftcount::detail {

/// A symbol is 1 until it is set. A negative power throws NotInvertible if the ring cannot divide.
template <Ring R>
class WeightValues {
 public:
  WeightValues(const R& ring, const WeightPool& pool, const Elements<R>& parameters)
      : ring_(&ring), pool_(&pool) {
    for (std::size_t k = 0; k < parameters.size(); ++k) set(symbol::parameter(k), parameters[k]);
  }

  void set(Variable symbol, const Element<R>& value) {
    symbols_.try_emplace(symbol, value).first->second = value;
    ++version_;
  }

  [[nodiscard]] const Element<R>& symbol(Variable name) const {
    const auto entry = symbols_.find(name);
    return entry != symbols_.end() ? entry->second : one_;
  }

  const Element<R>& operator()(WeightId id) {
    if (id == WeightPool::one) return one_;
    const std::vector<Weight::Term>& terms = (*pool_)[id].terms();
    const auto [place, is_new] = entries_.try_emplace(id);
    Entry& entry = place->second;
    if (is_new) {
      entry.values.push_back(ring_->zero());
      for (const Weight::Term& term : terms) entry.values.push_back(ring_->from(term.coefficient));
    }
    if (is_new || entry.version != version_) {
      entry.version = version_;
      entry.values[0] = ring_->zero();
      for (std::size_t t = 0; t < terms.size(); ++t) {
        Element<R> value = entry.values[t + 1];
        for (const auto& [name, exponent] : terms[t].monomial.powers()) {
          value = ring_->mul(value, power_of(name, exponent));
        }
        entry.values[0] = ring_->add(entry.values[0], value);
      }
    }
    return entry.values[0];
  }

  Elements<R> operator()(const std::vector<WeightId>& ids) {
    Elements<R> result;
    result.reserve(ids.size());
    for (const WeightId id : ids) result.push_back((*this)(id));
    return result;
  }

  Matrix<Element<R>> operator()(const Matrix<WeightId>& ids) {
    Matrix<Element<R>> result(ids.size(), ring_->zero());
    for (std::size_t e = 0; e < ids.entries().size(); ++e) {
      result.entries()[e] = (*this)(ids.entries()[e]);
    }
    return result;
  }

 private:
  struct Entry {
    Elements<R> values;       // The weight's value, then those of its coefficients.
    std::size_t version = 0;  // The value is current if this equals `version_`.
  };

  Element<R> power_of(Variable name, std::int64_t exponent) {
    const bool derived = symbol::family(name) == symbol::Family::derived;
    const Element<R>& base =
        derived ? (*this)(pool_->derived()[symbol::number(name)]) : symbol(name);
    const Element<R> value = power(*ring_, base, static_cast<std::uint64_t>(std::abs(exponent)));
    return exponent < 0 ? reciprocal(*ring_, value) : value;
  }

  const R* ring_;
  const WeightPool* pool_;
  std::map<Variable, Element<R>> symbols_;
  std::map<WeightId, Entry> entries_;
  std::size_t version_ = 0;  // Counts the calls of `set`.
  Element<R> one_ = ring_->one();
};

}  // namespace liftcount::detail

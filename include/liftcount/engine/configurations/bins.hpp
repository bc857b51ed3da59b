// Collects a route's terms in bins, and puts the held markers back in (see cells/binning.hpp). If
// the bin for the class totals t holds S(t), the result is the polynomial in the carried marker z
//
//     sum over t of  S(t) * prod over q of m_q(z)^t_q * prod over q <= r of M_qr(z)^(their pairs).
//
// Each factor is a power of z times a polynomial. The powers of z only shift a term, so the bins
// are indexed by that shift, and by the totals of the classes that have a true polynomial. The sum
// over each such total is taken by Horner's rule:
//
//     sum over k of m^k f_k  =  f_0 + m (f_1 + m (f_2 + ...)).
//
// Nothing is subtracted. So positive weights lose no accuracy over the reals, as they would by
// interpolation. Powers of z above the highest that is wanted are dropped, as no power is negative.
//
// Cost: for an answer of degree d, O(1) for each bin if all factors are monomials, and O(d) if the
// elements' polynomials have two terms. Longer polynomials, and those of pairs, take O(d^2).
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/cells/binning.hpp>
#include <liftcount/number/tables.hpp>
#include <liftcount/series/shape.hpp>

namespace liftcount::detail {

/// Gives the value in the ring R of a weight in the pool.
template <Ring R>
using ValueOf = FunctionRef<Element<R>(WeightId)>;

/// The classes whose elements or pairs have a factor that is not a monomial.
inline std::vector<std::size_t> classes_with_polynomials(const Binning& binning) {
  std::vector<std::size_t> result;
  for (std::size_t q = 0; q < binning.of_element.size(); ++q) {
    bool has_one = binning.of_element[q].polynomial != 0;
    for (std::size_t r = 0; r < binning.of_element.size(); ++r) {
      has_one = has_one || binning.of_pair(q, r).polynomial != 0;
    }
    if (has_one) result.push_back(q);
  }
  return result;
}

/// The estimated number of products that Bins takes for this many terms.
inline double products_for_bins(const Binning& binning, double terms) {
  constexpr double for_a_term = 20;  // Finding its bin takes about as long as so many products.
  const std::size_t classes = classes_with_polynomials(binning).size();
  const std::size_t free_totals = classes - (classes == binning.of_element.size() ? 1 : 0);
  const double bins = std::min(terms, simplex_size(free_totals, binning.graph.sizes.last));
  const auto length = static_cast<double>(binning.highest_power() + 1);
  bool is_quadratic = false;
  for (const Binning::Factor& factor : binning.of_pair.entries()) {
    is_quadratic = is_quadratic || factor.polynomial != 0;
  }
  for (const auto& polynomial : binning.polynomials) is_quadratic |= polynomial.size() > 2;
  const double for_a_bin = is_quadratic ? length * length : 6 * length;
  return for_a_term * terms + (classes == 0 ? length : bins * for_a_bin);
}

template <Ring R>
class Bins {
 public:
  /// Throws NotInvertible if the first term of a polynomial has no inverse.
  Bins(const Binning& binning, const Arithmetic<R>& numbers, ValueOf<R> value_of)
      : binning_(&binning),
        numbers_(&numbers),
        classes_(classes_with_polynomials(binning)),
        length_(binning.highest_power() + 1) {
    for (const std::vector<Binning::Term>& terms : binning.polynomials) {
      const Element<R> divisor = reciprocal(ring(), value_of(terms[0].coefficient));
      Elements<R>& dense = polynomials_.emplace_back(1, ring().one());
      for (const auto& [power, coefficient] : std::span(terms).subspan(1)) {
        if (power >= length_) break;
        dense.resize(power, ring().zero());
        dense.push_back(ring().mul(value_of(coefficient), divisor));
      }
    }
  }

  /// Adds a weight to the bin with these totals, one for each class.
  void add(std::span<const std::size_t> totals, const Element<R>& weight) {
    const std::optional<std::size_t> shift = binning_->lowest_power(totals);
    if (!shift) return;
    key_.clear();
    for (const std::size_t q : classes_) key_.push_back(totals[q]);
    key_.push_back(*shift);
    const auto [bin, is_new] = numbers_of_bins_.try_emplace(key_, sums_.size());
    if (is_new) sums_.push_back(ring().zero());
    add_each(ring(), &sums_[bin->second], &weight, 1);
  }

  /// The coefficient of each power of a kept marker, or else the one sum that the constraints ask
  /// for.
  [[nodiscard]] Elements<R> outputs() const {
    Elements<R> all = sum_of(numbers_of_bins_.begin(), numbers_of_bins_.end(), 0);
    all.resize(length_, ring().zero());
    if (binning_->held.empty() || binning_->held[0].is_kept()) return all;
    Elements<R> sum(1, ring().zero());
    for (std::size_t t = 0; t < length_; ++t) {
      if (binning_->held[0].wants(0, t)) add_each(ring(), sum.data(), &all[t], 1);
    }
    return sum;
  }

 private:
  using Bin = std::map<std::vector<std::size_t>, std::size_t>::const_iterator;

  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  /// The sum over the bins first..end, whose keys agree before the place `depth`. It leaves out the
  /// elements' polynomials for the classes before that place.
  [[nodiscard]] Elements<R> sum_of(Bin first, Bin end, std::size_t depth) const {
    if (first == end) return {};
    if (depth == classes_.size()) return with_pairs(first, end);
    const std::size_t polynomial = binning_->of_element[classes_[depth]].polynomial;
    Elements<R> sum;
    std::size_t total = std::prev(end)->first[depth];
    while (end != first) {
      Bin start = std::prev(end);
      const std::size_t smaller = start->first[depth];
      while (start != first && std::prev(start)->first[depth] == smaller) --start;
      sum = times_power(std::move(sum), polynomial, std::exchange(total, smaller) - smaller);
      const Elements<R> part = sum_of(start, std::exchange(end, start), depth + 1);
      sum.resize(std::max(sum.size(), part.size()), ring().zero());
      add_each(ring(), sum.data(), part.data(), part.size());
    }
    return times_power(std::move(sum), polynomial, total);
  }

  /// The sum over bins that differ only in their shifts, times the polynomials of their pairs.
  [[nodiscard]] Elements<R> with_pairs(Bin first, Bin end) const {
    const std::vector<std::size_t>& totals = first->first;
    Elements<R> sum(std::prev(end)->first.back() + 1, ring().zero());
    for (Bin bin = first; bin != end; ++bin) sum[bin->first.back()] = sums_[bin->second];
    for (std::size_t a = 0; a < classes_.size(); ++a) {
      for (std::size_t b = 0; b <= a; ++b) {
        sum = times_power(std::move(sum), binning_->of_pair(classes_[a], classes_[b]).polynomial,
                          a == b ? pairs_among(totals[a]) : totals[a] * totals[b]);
      }
    }
    return sum;
  }

  [[nodiscard]] Elements<R> times_power(Elements<R> f, std::size_t polynomial,
                                        std::uint64_t exponent) const {
    if (f.empty() || exponent == 0 || polynomials_[polynomial].size() == 1) return f;
    return product(f, power_of(polynomial, exponent));
  }

  /// By the binomial theorem if the tables of factorials allow it, and else by squaring.
  [[nodiscard]] Elements<R> power_of(std::size_t polynomial, std::uint64_t exponent) const {
    const Elements<R>& base = polynomials_[polynomial];
    if (exponent == 1) return base;
    if (binning_->polynomials[polynomial].size() > 2 || exponent >= numbers_->integers().size()) {
      const Elements<R> half = power_of(polynomial, exponent / 2);
      return exponent % 2 == 0 ? product(half, half) : product(product(half, half), base);
    }
    const std::size_t step = base.size() - 1;
    Elements<R> result(std::min<std::size_t>(step * exponent + 1, length_), ring().zero());
    Element<R> power = ring().one();
    for (std::size_t k = 0; k * step < result.size(); ++k) {
      result[k * step] = ring().mul(power, numbers_->binomial(exponent, k));
      power = ring().mul(power, base.back());
    }
    return result;
  }

  /// Takes one pass over the denser factor for each term of the sparser one.
  [[nodiscard]] Elements<R> product(const Elements<R>& a, const Elements<R>& b) const {
    const auto nonzero = [&](const Elements<R>& f) {
      return std::count_if(f.begin(), f.end(), [&](const auto& c) { return !ring().is_zero(c); });
    };
    if (nonzero(a) > nonzero(b)) return product(b, a);
    Elements<R> result(std::min(a.size() + b.size() - 1, length_), ring().zero());
    Elements<R> row(b.size(), ring().zero());
    for (std::size_t i = 0; i < a.size(); ++i) {
      if (ring().is_zero(a[i])) continue;
      numbers_->poll();
      const std::size_t count = std::min(b.size(), result.size() - i);
      const bool is_one = ring().is_one(a[i]);
      if (!is_one) scale(ring(), row.data(), b.data(), count, a[i], ring().one(), ring().one());
      add_each(ring(), &result[i], is_one ? b.data() : row.data(), count);
    }
    return result;
  }

  const Binning* binning_;
  const Arithmetic<R>* numbers_;
  std::vector<std::size_t> classes_;  // Those with polynomials.
  std::size_t length_;                // The number of powers of z that are kept.
  std::vector<Elements<R>> polynomials_;
  /// A bin's key holds the totals of `classes_`, and then the shift. Its number indexes `sums_`.
  std::map<std::vector<std::size_t>, std::size_t> numbers_of_bins_;
  Elements<R> sums_;
  std::vector<std::size_t> key_;  // Only saves allocations.
};

}  // namespace liftcount::detail

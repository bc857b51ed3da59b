// The inner loops of the twisted product, a row of the result at a time.
//
// The twist m is split into an invertible symmetric part s and a rest. Dividing F[c] by the s-part
// of all(w, r) removes s from the product. The rest, where there is any, is geometric along the
// last axis, so each row is scaled once and the inner loop is a plain convolution either way.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include <liftcount/number/poly/long_products.hpp>
#include <liftcount/series/flattening.hpp>
#include <liftcount/series/series.hpp>

namespace liftcount::detail {

/// A further symmetric part of a twist, whose entries are series themselves.
template <Ring R>
struct OuterTwist {
  virtual ~OuterTwist() = default;
  /// Multiplies each configuration's terms by its part of all(w, r), to the power `sign`.
  virtual void multiply(Elements<R>& table, int sign) = 0;
};

template <Ring R>
class TwistedRows {
 public:
  using Table = Elements<R>;

  /// One row of a product: out[from..to) gains the terms of all splits a + b of `row`.
  struct RowProduct {
    const Element<R>* f = nullptr;
    const Element<R>* g = nullptr;
    bool skips_own_row = false;  // Leaves out the split with a = 0.
    Element<R>* out = nullptr;
    Configuration row = {};
    std::size_t from = 0;
    std::size_t to = 0;
    std::vector<std::size_t> a = {};
    std::vector<RowPair<Element<R>>> pairs = {};
    Table scaled_f = {};
    Table scaled_g = {};
    std::optional<TableSpectra<R>> spectra = {};

    void aim(Element<R>* target, Configuration c, std::size_t first, std::size_t end) {
      out = target;
      row = c;
      from = first;
      to = end;
      a.resize(c.size());
    }
  };

  /// Space that product_entry and product_total use again and again.
  struct Scratch {
    RowProduct work;
    Table row;
  };

  /// `symmetric` must be known from the weights' origin, as rings of balls cannot tell.
  TwistedRows(const Arithmetic<R>& numbers, const Shape& shape, const Matrix<Element<R>>& twist,
              bool symmetric)
      : numbers_(&numbers), shape_(&shape), rest_(twist), last_(shape.axes() - 1) {
    Matrix<Element<R>> part(twist.size(), ring().one());
    Matrix<Element<R>> inverse_part = part;
    bool has_part = false;
    for (std::size_t i = 0; i < twist.size(); ++i) {
      for (std::size_t j = i; j < twist.size(); ++j) {
        if (ring().is_one(twist(i, j))) continue;
        const std::optional<Element<R>> inverse = ring().inverse(twist(i, j));
        if (!inverse) continue;
        has_part = true;
        part(i, j) = twist(i, j);
        inverse_part(i, j) = *inverse;
        rest_(j, i) = symmetric ? ring().one() : ring().mul(twist(j, i), *inverse);
        rest_(i, j) = ring().one();
      }
    }
    for (const Element<R>& entry : rest_.entries()) plain_ = plain_ && ring().is_one(entry);
    if (!has_part) return;
    const Table ones(std::max(numbers.integers().size(), twist.size()), ring().one());
    twists_.resize(shape.size(), ring().zero());
    untwists_.resize(shape.size(), ring().zero());
    fill_structures(numbers, shape, ones, part, ones, twists_);
    fill_structures(numbers, shape, ones, inverse_part, ones, untwists_);
  }

  /// The other functions work on tables from which the symmetric part has been taken out.
  [[nodiscard]] Table untwisted(Table f) const { return multiplied(std::move(f), untwists_); }
  [[nodiscard]] Table twisted(Table f) const { return multiplied(std::move(f), twists_); }

  /// The same for one entry.
  void untwist(Element<R>& value, std::size_t index) const {
    if (!untwists_.empty()) multiply_each(ring(), &value, &value, &untwists_[index], 1);
  }
  void twist(Element<R>& value, std::size_t index) const {
    if (!twists_.empty()) multiply_each(ring(), &value, &value, &twists_[index], 1);
  }

  /// Entry c of the sum of the products of some tables. It reads them only up to c.
  [[nodiscard]] Element<R> product_entry(std::span<const RowPair<Element<R>>> tables,
                                         Configuration c, Scratch& scratch) const {
    const std::size_t k = !c.empty() && c.back().axis == last_ ? c.back().count : 0;
    return entry_in_row(tables, c.first(c.size() - (k > 0 ? 1 : 0)), k, scratch);
  }

  [[nodiscard]] Table product(const Table& f, const Table& g) const {
    if constexpr (Transforming<R>) {
      if (flattens()) return Flattening<R>(*numbers_, *shape_).product(f, g);
    }
    Table out(shape_->size(), ring().zero());
    RowProduct work{f.data(), g.data()};
    take_spectra(work);
    shape_->walk_rows([&](std::size_t index, Configuration c, std::size_t length) {
      finish_row(work, index, length);
      work.aim(&out[index], c, 0, length);
      add_splits(work);
    });
    return out;
  }

  /// The sum of the twisted product over the configurations that fill every group.
  [[nodiscard]] Element<R> product_total(const Table& f, const Table& g, Scratch& scratch) const {
    const std::size_t full = shape_->elements();
    Element<R> sum = ring().zero();
    const RowPair<Element<R>> tables{f.data(), g.data()};
    shape_->walk_rows([&](std::size_t index, Configuration c, std::size_t length) {
      if (total(c) + length - 1 != full) return;
      Element<R> top = entry_in_row({&tables, 1}, c, length - 1, scratch);
      twist(top, index + length - 1);
      sum = ring().add(sum, top);
    });
    return sum;
  }

  /// The G with G[c] = (H[c] + (F G)[c]) * divisors[|c|], where F[0] = 0 and no divisors means 1.
  /// One triangular pass, which costs about as much as a product.
  [[nodiscard]] Table solve(const Table& f, Table h, const Table& divisors) const {
    if constexpr (Transforming<R>) {
      if (flattens()) return Flattening<R>(*numbers_, *shape_).solve(f, h, divisors);
    }
    Table g(shape_->size(), ring().zero());
    RowProduct work{f.data(), g.data()};
    work.skips_own_row = true;
    take_spectra(work);
    std::optional<RowSolver<R>> solver;
    Table own_row;
    shape_->walk_rows([&](std::size_t index, Configuration c, std::size_t length) {
      work.aim(&h[index], c, 0, length);
      add_splits(work);
      Element<R> ratio = ring().one();
      for (const AxisCount& b : c) multiply_by_power(ring(), ratio, rest_(last_, b.axis), b.count);
      const Element<R>* first_row = scaled(own_row, f.data(), length, ring().one(), ratio);
      const Element<R>* by = divisors.empty() ? nullptr : &divisors[total(c)];
      if (ring().is_one(rest_(last_, last_))) {
        if (!solver || !plain_) solver.emplace(*numbers_, first_row, length);
        solver->solve(&g[index], work.out, by, length);
      } else {
        solve_twisted_row(first_row, &g[index], work.out, by, length);
      }
      finish_row(work, index, length);
    });
    return g;
  }

 private:
  /// Where a partial split stands in one table.
  struct Place {
    std::size_t index = 0;
    std::size_t used = 0;
  };

  /// The rest of the twist for a partial split: factor * f_ratio^(a's last) * g_ratio^(b's last).
  struct Scaling {
    Element<R> factor;
    Element<R> f_ratio;
    Element<R> g_ratio;
  };

  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  [[nodiscard]] Table multiplied(Table f, const Table& by) const {
    multiply_each(ring(), f.data(), f.data(), by.data(), by.size());
    return f;
  }

  const Element<R>* scaled(Table& buffer, const Element<R>* row, std::size_t length,
                           const Element<R>& first, const Element<R>& ratio) const {
    if (ring().is_one(first) && ring().is_one(ratio)) return row;
    if (buffer.size() < length) buffer.resize(length, ring().zero());
    scale(ring(), buffer.data(), row, length, first, ratio, ring().one());
    return buffer.data();
  }

  /// product_entry, for the configuration that has k elements on the last axis.
  [[nodiscard]] Element<R> entry_in_row(std::span<const RowPair<Element<R>>> tables,
                                        Configuration row, std::size_t k, Scratch& scratch) const {
    if (scratch.row.size() <= k) scratch.row.resize(k + 1, ring().zero());
    scratch.row[k] = ring().zero();
    RowProduct& work = scratch.work;
    work.aim(scratch.row.data(), row, k, k + 1);
    const Scaling none{ring().one(), ring().one(), ring().one()};
    for (const auto& [f, g] : tables) {
      work.f = f;
      work.g = g;
      split(work, 0, {}, {}, none);
    }
    flush(work);
    return scratch.row[k];
  }

  /// The one split of the first row. Skips leading zeros, of which a high power has many.
  void multiply_first_rows(const RowProduct& work) const {
    std::size_t f_zeros = 0;
    while (f_zeros < work.to && ring().is_zero(work.f[f_zeros])) ++f_zeros;
    std::size_t zeros = f_zeros;
    while (zeros < work.to && ring().is_zero(work.g[zeros - f_zeros])) ++zeros;
    multiply_long(*numbers_, work.out + zeros, work.from - std::min(work.from, zeros),
                  work.to - zeros, work.f + f_zeros, work.g + (zeros - f_zeros));
  }

  void add_splits(RowProduct& work) const {
    if (plain_ && work.row.empty() && !work.skips_own_row) {
      multiply_first_rows(work);
      return;
    }
    split(work, 0, {}, {}, {ring().one(), ring().one(), ring().one()});
    flush(work);
  }

  /// Whether the table is faster as one long row.
  [[nodiscard]] bool flattens() const {
    if (!plain_ || last_ == 0 || ring().transform == nullptr) return false;
    const std::size_t longest = ring().transform->longest();
    const Blocking flat = flat_blocking(flat_length(*shape_), longest);
    return flat.length > 0 && flat.work < best_blocking(row_work(*shape_), longest).work;
  }

  /// Where transforms pay for the products of different rows.
  void take_spectra(RowProduct& work) const {
    if constexpr (Transforming<R>) {
      const std::size_t length = plain_ && last_ > 0 ? block_length(ring(), row_work(*shape_)) : 0;
      if (length > 0) work.spectra.emplace(*numbers_, *shape_, length, work.f, work.g);
    }
  }

  static void finish_row(RowProduct& work, std::size_t index, std::size_t length) {
    if constexpr (Transforming<R>) {
      if (work.spectra) work.spectra->finish_row(index, length);
    }
  }

  void flush(RowProduct& work) const {
    if (work.pairs.empty()) return;
    if (!work.spectra) {
      convolve_polling<R>(*numbers_, work.out, work.from, work.to, work.pairs);
    } else if constexpr (Transforming<R>) {
      work.spectra->convolve(work.out, work.from, work.to, work.pairs);
    }
    work.pairs.clear();
  }

  /// Shares out the row's counts from entry e on.
  void split(RowProduct& work, std::size_t e, Place a, Place b, const Scaling& scaling) const {
    constexpr std::size_t most_pairs = 256;
    if (e == work.row.size()) {
      if (work.skips_own_row && a.index == 0) return;
      if (plain_) {
        work.pairs.push_back({work.f + a.index, work.g + b.index});
        if (work.pairs.size() == most_pairs) flush(work);
      } else {
        multiply_rows(
            work.out, work.from, work.to,
            scaled(work.scaled_f, work.f + a.index, work.to, scaling.factor, scaling.f_ratio),
            scaled(work.scaled_g, work.g + b.index, work.to, ring().one(), scaling.g_ratio));
      }
      return;
    }
    const auto [axis, count] = work.row[e];
    if (e > 0 && shape_->group_of(axis) != shape_->group_of(work.row[e - 1].axis)) {
      a.used = b.used = 0;
    }
    for (std::size_t k = 0; k <= count; ++k) {
      const Place next_a{a.index + shape_->offset(axis, a.used, k), a.used + k};
      const Place next_b{b.index + shape_->offset(axis, b.used, count - k), b.used + count - k};
      work.a[e] = k;
      if (plain_) {
        split(work, e + 1, next_a, next_b, scaling);
      } else if (const Scaling next = extended(work, e, scaling); !ring().is_zero(next.factor)) {
        split(work, e + 1, next_a, next_b, next);
      }
    }
  }

  [[nodiscard]] Scaling extended(const RowProduct& work, std::size_t e,
                                 const Scaling& before) const {
    Scaling next = before;
    const std::size_t i = work.row[e].axis;
    const std::size_t a = work.a[e];
    const std::size_t b = work.row[e].count - a;
    multiply_by_power(ring(), next.factor, rest_(i, i), a * b);
    for (std::size_t d = 0; d < e; ++d) {
      const std::size_t j = work.row[d].axis;
      multiply_by_power(ring(), next.factor, rest_(i, j), a * (work.row[d].count - work.a[d]));
      multiply_by_power(ring(), next.factor, rest_(j, i), work.a[d] * b);
    }
    multiply_by_power(ring(), next.f_ratio, rest_(last_, i), b);
    multiply_by_power(ring(), next.g_ratio, rest_(i, last_), a);
    return next;
  }

  /// out[k] += the sum of a[i] b[k - i] m^(i (k - i)), where m is the rest on the last axis: 1
  /// unless the twist there has no inverse.
  void multiply_rows(Element<R>* out, std::size_t from, std::size_t to, const Element<R>* a,
                     const Element<R>* b) const {
    const Element<R>& m = rest_(last_, last_);
    if (ring().is_one(m)) {
      multiply_long(*numbers_, out, from, to, a, b);
      return;
    }
    for (std::size_t k = from; k < to; ++k) {
      numbers_->poll();
      const std::size_t step = ring().is_zero(m) ? std::max<std::size_t>(k, 1) : 1;
      for (std::size_t i = 0; i <= k; i += step) {
        Element<R> term = ring().mul(a[i], b[k - i]);
        multiply_by_power(ring(), term, m, i * (k - i));
        out[k] = ring().add(out[k], term);
      }
    }
  }

  /// As RowSolver does, where the twist on the last axis has no inverse.
  void solve_twisted_row(const Element<R>* f, Element<R>* g, Element<R>* sums,
                         const Element<R>* divisors, std::size_t length) const {
    for (std::size_t k = 0; k < length; ++k) {
      multiply_rows(sums, k, k + 1, g, f);
      g[k] = divisors == nullptr ? sums[k] : ring().mul(sums[k], divisors[k]);
    }
  }

  const Arithmetic<R>* numbers_;
  const Shape* shape_;
  Matrix<Element<R>> rest_;
  std::size_t last_;
  bool plain_ = true;  // The rest is all 1.
  Table twists_;       // Empty if the symmetric part is all 1.
  Table untwists_;
};

}  // namespace liftcount::detail

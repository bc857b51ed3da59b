// The inner loops of the product of two tables under a twist m, and of the triangular pass. The
// product F * G has at c the sum over a + b = c of F[a] G[b] prod m_ij^(a_i b_j). The *triangular
// pass* is the step of inverse, log and exp (see twist.hpp): given F with F[0] = 0, H and a factor
// d for each number of elements |c|, it finds the G with G[c] = (H[c] + (F * G)[c]) d[|c|]. Both
// compute the result a row at a time, as a sum of plain convolutions of rows.
//
// The twist is written as m_ij = s_ij r_ij, where s is symmetric and invertible and r is the
// *rest*. For i <= j, s_ij is m_ij if that has an inverse, and 1 if not. Let S[c] be the weight
// under s of all pairs within the configuration c. The pairs within a + b lie within a, within b or
// between the two, so
//
//     prod s_ij^(a_i b_j) = S[a + b] / (S[a] S[b]).
//
// Dividing every table by S, which is called *untwisting*, thus leaves a product under r alone.
// The twist is *plain* if r is all 1, as for any symmetric twist whose entries have inverses.
//
// To find the row that starts at c, take each split c = a + b of the counts on the other axes, and
// convolve row a of F with row b of G. The rest contributes a constant and a geometric sequence
// along each of the two rows, so each row is scaled once before the convolution. The exception is a
// twist whose entry within the last axis has no inverse: each product of two terms then needs its
// own power of that entry.
//
// Cost: one multiplication for each split of each configuration, which is O(n^(2k)) for n elements
// on k axes. Where each product needs its own power, that adds a factor O(log n). Under a plain
// twist, long rows take table_spectra.hpp or flattening.hpp instead.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <liftcount/number/poly/long_products.hpp>
#include <liftcount/series/flattening.hpp>
#include <liftcount/series/row_solver.hpp>
#include <liftcount/series/series.hpp>
#include <liftcount/series/table_spectra.hpp>

namespace liftcount::detail {

/// A further symmetric part of a twist, whose entries are power series in truncated markers.
template <Ring R>
struct OuterTwist {
  virtual ~OuterTwist() = default;
  /// Multiplies the terms of each configuration c by S[c]^sign, where S[c] is the weight of the
  /// pairs within c under this part, and `sign` is 1 or -1.
  virtual void multiply(Elements<R>& table, int sign) = 0;
};

template <Ring R>
class TwistedRows {
 public:
  using Table = Elements<R>;

  /// The work on one row of a product: out[from..to-1] gains the terms of all splits a + b of
  /// `row`.
  struct RowProduct {
    const Element<R>* f = nullptr;
    const Element<R>* g = nullptr;
    bool skips_first_row_of_f = false;  // Leaves out a = 0, for which b is the row being solved.
    Element<R>* out = nullptr;
    Configuration row = {};
    std::size_t from = 0;
    std::size_t to = 0;
    std::vector<std::size_t> a = {};  // For each entry of `row`, how much of its count goes to a.
    std::vector<RowPair<Element<R>>> pairs = {};  // The pairs of rows that wait to be convolved.
    Table scaled_f = {};
    Table scaled_g = {};
    std::optional<TableSpectra<R>> spectra = {};

    void start_row(Element<R>* target, Configuration c, std::size_t first, std::size_t end) {
      out = target;
      row = c;
      from = first;
      to = end;
      a.resize(c.size());
    }
  };

  /// Buffers that product_entry and product_total reuse from call to call.
  struct Scratch {
    RowProduct work;
    Table row;
  };

  /// The caller says whether the twist is `symmetric`, since a ring of balls cannot tell whether
  /// two entries are equal.
  TwistedRows(const Arithmetic<R>& numbers, const Shape& shape, const Matrix<Element<R>>& twist,
              bool symmetric)
      : numbers_(&numbers), shape_(&shape), rest_(twist), last_(shape.axes() - 1) {
    Matrix<Element<R>> s(twist.size(), ring().one());
    Matrix<Element<R>> inverse_s = s;
    bool has_symmetric_part = false;
    for (std::size_t i = 0; i < twist.size(); ++i) {
      for (std::size_t j = i; j < twist.size(); ++j) {
        if (ring().is_one(twist(i, j))) continue;
        const std::optional<Element<R>> inverse = ring().inverse(twist(i, j));
        if (!inverse) continue;
        has_symmetric_part = true;
        s(i, j) = twist(i, j);
        inverse_s(i, j) = *inverse;
        rest_(j, i) = symmetric ? ring().one() : ring().mul(twist(j, i), *inverse);
        rest_(i, j) = ring().one();
      }
    }
    for (const Element<R>& entry : rest_.entries()) plain_ = plain_ && ring().is_one(entry);
    if (!has_symmetric_part) return;
    const Table ones(std::max(numbers.integers().size(), twist.size()), ring().one());
    twists_.resize(shape.size(), ring().zero());
    untwists_.resize(shape.size(), ring().zero());
    fill_structures(numbers, shape, ones, s, ones, twists_);
    fill_structures(numbers, shape, ones, inverse_s, ones, untwists_);
  }

  /// These divide a table by S, and multiply it by S. The products and `solve` take untwisted
  /// tables, and return untwisted results unless they say otherwise.
  [[nodiscard]] Table untwisted(Table f) const { return multiplied(std::move(f), untwists_); }
  [[nodiscard]] Table twisted(Table f) const { return multiplied(std::move(f), twists_); }

  /// These do the same for the one entry at `index`.
  void untwist(Element<R>& value, std::size_t index) const {
    if (!untwists_.empty()) multiply_each(ring(), &value, &value, &untwists_[index], 1);
  }
  void twist(Element<R>& value, std::size_t index) const {
    if (!twists_.empty()) multiply_each(ring(), &value, &value, &twists_[index], 1);
  }

  /// Entry c of the sum of the products of these pairs of tables. It reads only the entries for
  /// configurations that c contains.
  [[nodiscard]] Element<R> product_entry(std::span<const RowPair<Element<R>>> tables,
                                         Configuration c, Scratch& scratch) const {
    const std::size_t k = !c.empty() && c.back().axis == last_ ? c.back().count : 0;
    const Configuration row = k > 0 ? c.first(c.size() - 1) : c;
    return entry_in_row(tables, row, k, scratch);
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
      work.start_row(&out[index], c, 0, length);
      add_splits(work);
    });
    return out;
  }

  /// The sum of the product over the configurations that fill every group, with S multiplied back
  /// in.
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

  /// The triangular pass: the G with G[c] = (H[c] + (F * G)[c]) * divisors[|c|], where F[0] = 0. If
  /// `divisors` is empty, each is 1. It costs about as much as a product.
  [[nodiscard]] Table solve(const Table& f, Table h, const Table& divisors) const {
    if constexpr (Transforming<R>) {
      if (flattens()) return Flattening<R>(*numbers_, *shape_).solve(f, h, divisors);
    }
    Table g(shape_->size(), ring().zero());
    RowProduct work{f.data(), g.data()};
    work.skips_first_row_of_f = true;
    take_spectra(work);
    std::optional<RowSolver<R>> solver;
    Table scaled_first_row;
    shape_->walk_rows([&](std::size_t index, Configuration c, std::size_t length) {
      work.start_row(&h[index], c, 0, length);
      add_splits(work);
      // The split with a = 0 remains. It multiplies the unknown row by the first row of f.
      Element<R> ratio = ring().one();
      for (const AxisCount& b : c) multiply_by_power(ring(), ratio, rest_(last_, b.axis), b.count);
      const Element<R>* first_row = scaled(scaled_first_row, f.data(), length, ring().one(), ratio);
      const Element<R>* row_divisors = divisors.empty() ? nullptr : &divisors[total(c)];
      if (ring().is_one(rest_(last_, last_))) {
        // Under a plain twist, the first row is never scaled, so one solver serves all rows.
        if (!solver || !plain_) solver.emplace(*numbers_, first_row, length);
        solver->solve(&g[index], work.out, row_divisors, length);
      } else {
        solve_twisted_row(first_row, &g[index], work.out, row_divisors, length);
      }
      finish_row(work, index, length);
    });
    return g;
  }

 private:
  /// The part of a or of b that is chosen so far: its index, and its number of elements in the
  /// current group.
  struct Place {
    std::size_t index = 0;
    std::size_t used = 0;
  };

  /// What the rest r contributes to a split, as far as the split is chosen. With i elements of a
  /// and j elements of b on the last axis, that is factor * f_ratio^i * g_ratio^j.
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

  /// The row with term k multiplied by first * ratio^k. The result lies in `buffer`, unless it
  /// equals the given row.
  const Element<R>* scaled(Table& buffer, const Element<R>* row, std::size_t length,
                           const Element<R>& first, const Element<R>& ratio) const {
    if (ring().is_one(first) && ring().is_one(ratio)) return row;
    if (buffer.size() < length) buffer.resize(length, ring().zero());
    scale(ring(), buffer.data(), row, length, first, ratio, ring().one());
    return buffer.data();
  }

  /// product_entry for the configuration that consists of `row` and k elements on the last axis.
  [[nodiscard]] Element<R> entry_in_row(std::span<const RowPair<Element<R>>> tables,
                                        Configuration row, std::size_t k, Scratch& scratch) const {
    if (scratch.row.size() <= k) scratch.row.resize(k + 1, ring().zero());
    scratch.row[k] = ring().zero();
    RowProduct& work = scratch.work;
    work.start_row(scratch.row.data(), row, k, k + 1);
    const Scaling unscaled{ring().one(), ring().one(), ring().one()};
    for (const auto& [f, g] : tables) {
      work.f = f;
      work.g = g;
      split(work, 0, {}, {}, unscaled);
    }
    flush(work);
    return scratch.row[k];
  }

  /// The first row of a product has only the split 0 + 0. Leading zeros are skipped, since a high
  /// power of a series has many.
  void multiply_first_rows(const RowProduct& work) const {
    std::size_t f_zeros = 0;
    while (f_zeros < work.to && ring().is_zero(work.f[f_zeros])) ++f_zeros;
    std::size_t zeros = f_zeros;
    while (zeros < work.to && ring().is_zero(work.g[zeros - f_zeros])) ++zeros;
    multiply_long(*numbers_, work.out + zeros, work.from - std::min(work.from, zeros),
                  work.to - zeros, work.f + f_zeros, work.g + (zeros - f_zeros));
  }

  /// Adds the terms of all splits to the current row.
  void add_splits(RowProduct& work) const {
    if (plain_ && work.row.empty() && !work.skips_first_row_of_f) {
      multiply_first_rows(work);
      return;
    }
    split(work, 0, {}, {}, {ring().one(), ring().one(), ring().one()});
    flush(work);
  }

  /// Whether the table is multiplied faster as one long row.
  [[nodiscard]] bool flattens() const {
    if (!plain_ || last_ == 0 || ring().transform == nullptr) return false;
    const std::size_t longest = ring().transform->longest();
    return cheapest_row_method(row_work(*shape_), flat_length(*shape_), longest).flattens;
  }

  /// Transforms the rows of f, if the table has several rows and transforms pay for their products.
  void take_spectra(RowProduct& work) const {
    if constexpr (Transforming<R>) {
      const std::size_t length = plain_ && last_ > 0 ? block_length(ring(), row_work(*shape_)) : 0;
      if (length > 0) work.spectra.emplace(*numbers_, *shape_, length, work.f, work.g);
    }
  }

  /// Says that the row of g at `index` is known, so that it can be transformed.
  static void finish_row(RowProduct& work, std::size_t index, std::size_t length) {
    if constexpr (Transforming<R>) {
      if (work.spectra) work.spectra->finish_row(index, length);
    }
  }

  /// Convolves the pairs of rows that are waiting.
  void flush(RowProduct& work) const {
    if (work.pairs.empty()) return;
    if (!work.spectra) {
      convolve_polling<R>(*numbers_, work.out, work.from, work.to, work.pairs);
    } else if constexpr (Transforming<R>) {
      work.spectra->convolve(work.out, work.from, work.to, work.pairs);
    }
    work.pairs.clear();
  }

  /// Enumerates the ways to share the counts of the row between a and b, from entry e of the row
  /// on, and multiplies the two rows of each split.
  void split(RowProduct& work, std::size_t e, Place a, Place b, const Scaling& scaling) const {
    if (e == work.row.size()) {
      if (!work.skips_first_row_of_f || a.index != 0) add_split(work, a.index, b.index, scaling);
      return;
    }
    const auto [axis, count] = work.row[e];
    if (e > 0 && shape_->group_of(axis) != shape_->group_of(work.row[e - 1].axis)) {
      a.used = 0;
      b.used = 0;
    }
    for (std::size_t k = 0; k <= count; ++k) {
      const Place next_a{a.index + shape_->offset(axis, a.used, k), a.used + k};
      const Place next_b{b.index + shape_->offset(axis, b.used, count - k), b.used + count - k};
      work.a[e] = k;
      if (plain_) {
        split(work, e + 1, next_a, next_b, scaling);
      } else {
        const Scaling next = extended(work, e, scaling);
        if (!ring().is_zero(next.factor)) split(work, e + 1, next_a, next_b, next);
      }
    }
  }

  /// Adds the product of the row of f at `f_index` and the row of g at `g_index`. Under a plain
  /// twist, pairs of rows are collected first, so that one convolution sums many of them.
  void add_split(RowProduct& work, std::size_t f_index, std::size_t g_index,
                 const Scaling& scaling) const {
    constexpr std::size_t most_waiting_pairs = 256;
    if (plain_) {
      work.pairs.push_back({work.f + f_index, work.g + g_index});
      if (work.pairs.size() == most_waiting_pairs) flush(work);
      return;
    }
    const Element<R>* f_row =
        scaled(work.scaled_f, work.f + f_index, work.to, scaling.factor, scaling.f_ratio);
    const Element<R>* g_row =
        scaled(work.scaled_g, work.g + g_index, work.to, ring().one(), scaling.g_ratio);
    multiply_rows(work.out, work.from, work.to, f_row, g_row);
  }

  /// The scaling once entry e of the row is shared out too. It gains the pairs between a and b that
  /// have one element on that entry's axis, and the other on the same, an earlier or the last axis.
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

  /// out[k] += the sum of a[i] b[k - i] m^(i (k - i)) for from <= k < to, where m is the rest
  /// within the last axis. m is 1 unless the twist there has no inverse. If m is 0, only i = 0 and
  /// i = k count.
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

  /// Does the work of RowSolver term by term, for a twist that has no inverse within the last axis.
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
  std::size_t last_;   // The last axis.
  bool plain_ = true;  // Whether the rest is all 1.
  Table twists_;       // The table S. It is empty if s is all 1.
  Table untwists_;     // The table 1 / S, or likewise empty.
};

}  // namespace liftcount::detail

// Undoes a substitution in a power series, by Lagrange's inversion in the form of Good (1960).
//
// Let y_j = x_j exp(L_j(x)) for each axis j, where L_j has no constant term, and let F(y) = f(x).
// With theta_i = x_i d/dx_i, a change of variables in Cauchy's integral for a coefficient gives
//
//     F[c] = the coefficient of x^c in  f * det(I + theta_i L_j) * prod over j of exp(-L_j)^c_j.
//
// The matrix has the entry theta_i L_j in row i and column j. All products here are plain products
// of power series, without a twist.
//
// The powers are found by baby steps and giant steps. Each count is split as c_j = low_j + high_j,
// where high_j is a multiple of that axis's step. So F[c] is one entry of the product of a baby
// table, for the low parts, and a giant table, for the high parts. Half of the axes have high_j =
// 0, and half have low_j = 0. If one axis is left over, its step is about the square root of its
// largest count.
//
// Cost: on k axes, O(k^3 + n^(k / 2)) products of series, and one entry of a product for each c.
#pragma once

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/series/twist.hpp>

namespace liftcount::detail {

/// The plain operations on the series of one shape.
template <Ring R>
class PowerSeries : public Twist<R> {
 public:
  PowerSeries(const Arithmetic<R>& numbers, const Shape& shape)
      : Twist<R>(numbers, shape, {shape.axes(), numbers.ring().one()}, true),
        arithmetic_(&numbers),
        tables_(&shape) {}

  [[nodiscard]] const Arithmetic<R>& numbers() const { return *arithmetic_; }
  [[nodiscard]] const Shape& shape() const { return *tables_; }
  [[nodiscard]] Series<R> zero() const { return {numbers(), shape()}; }

  /// theta_i f, which has the entries c_i f[c].
  [[nodiscard]] Series<R> theta(std::size_t axis, const Series<R>& f) const {
    Series<R> result = zero();
    shape().walk(shape().rooms(), [&](std::size_t index, Configuration c) {
      for (const AxisCount& entry : c) {
        if (entry.axis != axis) continue;
        terms_of(result)[index] =
            numbers().ring().mul(terms_of(f)[index], numbers().integers()[entry.count]);
      }
    });
    return result;
  }

  /// f / x_i, for an f that x_i divides. The entry c is left 0 if c with one more element on axis i
  /// lies outside the shape. Within the shape, x_i times the result is still f.
  [[nodiscard]] Series<R> over_variable(std::size_t axis, const Series<R>& f) const {
    Series<R> result = zero();
    std::vector<AxisCount> scratch;
    shape().walk(shape().rooms(), [&](std::size_t index, Configuration c) {
      if (const auto above = shape().index_with_one_more(scratch, c, axis))
        terms_of(result)[index] = terms_of(f)[*above];
    });
    return result;
  }

 private:
  const Arithmetic<R>* arithmetic_;
  const Shape* tables_;
};

/// det(I + theta_i L_j), by Gaussian elimination. Every pivot has the constant term 1.
template <Ring R>
Series<R> jacobian(const PowerSeries<R>& series, const std::vector<Series<R>>& logs) {
  const std::size_t k = logs.size();
  Matrix<Series<R>> m(k, series.zero());
  for (std::size_t i = 0; i < k; ++i) {
    for (std::size_t j = 0; j < k; ++j) m(i, j) = series.theta(i, logs[j]);
    m(i, i) = m(i, i) + series.one();
  }
  Series<R> determinant = m(0, 0);
  for (std::size_t p = 0; p + 1 < k; ++p) {
    const Series<R> inverse = series.inverse(m(p, p));
    for (std::size_t i = p + 1; i < k; ++i) {
      const Series<R> factor = series.product(m(i, p), inverse);
      for (std::size_t j = p + 1; j < k; ++j) m(i, j) = m(i, j) - series.product(factor, m(p, j));
    }
    determinant = series.product(determinant, m(p + 1, p + 1));
  }
  return determinant;
}

/// The step of each axis. An axis whose step exceeds its largest count has high_j = 0.
inline std::vector<std::size_t> giant_steps(const Shape& shape) {
  std::vector<std::size_t> steps;
  for (std::size_t j = 0; j < shape.axes(); ++j) {
    const std::size_t counts = shape.groups()[shape.group_of(j)].room.limit + 1;
    if (j % 2 == 0 && j + 1 == shape.axes()) {
      steps.push_back(static_cast<std::size_t>(std::ceil(std::sqrt(counts))));
    } else {
      steps.push_back(j % 2 == 0 ? counts : 1);
    }
  }
  return steps;
}

template <Ring R>
class LagrangeInversion {
 public:
  /// The F with F(y) = f(x), where logs[j] is L_j.
  static Series<R> undo(const PowerSeries<R>& series, const Series<R>& f,
                        const std::vector<Series<R>>& logs) {
    return LagrangeInversion(series, logs).run(series.product(f, jacobian(series, logs)));
  }

 private:
  using Counts = std::vector<std::size_t>;

  LagrangeInversion(const PowerSeries<R>& series, const std::vector<Series<R>>& logs)
      : series_(&series), steps_(giant_steps(shape())) {
    for (std::size_t j = 0; j < logs.size(); ++j) {
      baby_bases_.push_back(steps_[j] > 1 ? series.exp(-logs[j]) : series.one());
      const bool has_giants = steps_[j] <= shape().groups()[shape().group_of(j)].room.limit;
      giant_bases_.push_back(has_giants ? series.exp(-Rational(steps_[j]) * logs[j])
                                        : series.one());
    }
  }

  [[nodiscard]] const Shape& shape() const { return series_->shape(); }

  [[nodiscard]] bool is_in_shape(const Counts& counts) const {
    Counts used(shape().groups().size());
    for (std::size_t j = 0; j < counts.size(); ++j) {
      const std::size_t g = shape().group_of(j);
      used[g] += counts[j];
      if (used[g] > shape().groups()[g].room.limit) return false;
    }
    return true;
  }

  /// Calls visit(counts, table) for all low parts, or for all high parts, that agree with `counts`
  /// on the axes before j. The table is multiplied by exp(-L_i)^counts[i] for each axis i from j
  /// on.
  void for_each_part(bool is_high, std::size_t j, Counts counts, Series<R> table,
                     FunctionRef<void(const Counts&, const Series<R>&)> visit) const {
    if (j == counts.size()) return visit(counts, table);
    while (true) {
      for_each_part(is_high, j + 1, counts, table, visit);
      counts[j] += is_high ? steps_[j] : 1;
      if (!is_in_shape(counts) || (!is_high && counts[j] == steps_[j])) return;
      table = series_->product(table, (is_high ? giant_bases_ : baby_bases_)[j]);
    }
  }

  [[nodiscard]] Series<R> run(const Series<R>& start) const {
    const Counts none(shape().axes());
    std::vector<std::pair<Counts, Series<R>>> babies;
    for_each_part(false, 0, none, series_->one(), [&](const Counts& low, const Series<R>& baby) {
      babies.emplace_back(low, baby);
    });
    Series<R> result = series_->zero();
    typename TwistedRows<R>::Scratch scratch;
    for_each_part(true, 0, none, start, [&](const Counts& high, const Series<R>& giant) {
      for (const auto& [low, baby] : babies) {
        Counts counts = high;
        std::vector<AxisCount> c;
        for (std::size_t j = 0; j < counts.size(); ++j) {
          counts[j] += low[j];
          if (counts[j] > 0) c.push_back({j, counts[j]});
        }
        if (!is_in_shape(counts)) continue;
        terms_of(result)[shape().index(c)] = plain_entry(*series_, giant, baby, c, scratch);
      }
    });
    return result;
  }

  const PowerSeries<R>* series_;
  Counts steps_;
  std::vector<Series<R>> baby_bases_;   // exp(-L_j)
  std::vector<Series<R>> giant_bases_;  // The same to the power of the step.
};

/// The estimated number of products, inverses and exps for LagrangeInversion on this shape. The
/// single entries of products together cost about one further product.
inline double inversion_products(const Shape& shape) {
  const auto k = static_cast<double>(shape.axes());
  double parts = 1;  // About the number of low parts, and that of high parts.
  for (const auto& [axes, room] : shape.groups()) {
    parts *=
        std::sqrt(simplex_size(axes / 2, room.limit) * simplex_size((axes + 1) / 2, room.limit));
  }
  return k * k * k / 3 + 3 * k + 2 + 2 * parts;
}

}  // namespace liftcount::detail

// Algorithms 1 and 2 of Kuang, Kuželka, Wang and Wang, as printed but for the slips that
// docs/how-it-works.md lists. paper::layered, paper::grid and Engine::paper all run them. They are
// the reference for the series engine, and are not tuned.
//
// Algorithm 1 computes the weak connectedness polynomial f(u), the sum over the models of their
// weight times (u + 1)^(weak components). A model with k weak components can be spread in u^k ways
// over u layers that no arc joins, so f(u - 1) is the weight of all such layered models. Let h_u(c)
// be that weight for the configuration c, which gives the number of elements of each 1-type. Then
// h_1 = w_in, the weight of a single layer, and
//
//     h_(u+1)(c) = sum over a + b = c of C(|c|, |b|) h_u(a) w_in(b) * product of r_ij^(a_i b_j),
//
// where r_ij weighs a pair of 1-types i and j without an arc. The sums of h_u over |c| = n, for
// u = 1..n + 1, give f by interpolation.
//
// Algorithm 2 computes a strong connectedness polynomial g(u, v). That also multiplies each model
// by its number of colourings in v + 1 colours that rise (SSCP), or never fall (NSCP), along each
// arc. The algorithm cuts each layer into a *column* of v + 1 *squares*, each of which holds the
// elements of one colour. It first computes the weight of a column, by the same recurrence with
// arcs allowed from earlier to later squares. It then runs Algorithm 1 with that column as the
// layer, and interpolates in v.
//
// With evidence, the binomials and multinomials are taken within each group of elements.
//
// Cost: with L 1-types, one step has O(n^(2L)) terms. Algorithm 1 takes n steps, and Algorithm 2
// about n^2.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/number/poly/interpolation.hpp>
#include <liftcount/series/series.hpp>

namespace liftcount::detail {

template <Ring R>
class PaperEngine {
 public:
  /// One value for each configuration c with |c| <= n.
  using Table = Elements<R>;
  using Pairs = Matrix<Element<R>>;

  /// `shape` has an axis for each 1-type, and `weights` holds their W(C_i).
  PaperEngine(const Arithmetic<R>& numbers, const Shape& shape, Elements<R> weights)
      : numbers_(&numbers), shape_(&shape), weights_(std::move(weights)), n_(shape.elements()) {}

  /// w_in(c): the weight within one layer, whose pairs weigh r.
  [[nodiscard]] Table w_in(const Pairs& r) const {
    Table result(shape_->size(), ring().one());
    shape_->walk(shape_->rooms(), [&](std::size_t index, Configuration c) {
      numbers_->poll();
      Element<R>& w = result[index];
      for (const std::size_t size : group_sizes(c)) w = ring().mul(w, numbers_->factorials()[size]);
      for (const auto [i, c_i] : c) {
        w = ring().mul(w, numbers_->inverse_factorials()[c_i]);
        multiply_by_power(ring(), w, weights_[i], c_i);
        multiply_by_power(ring(), w, r(i, i), pairs_among(c_i));
        for (const auto [j, c_j] : c) {
          if (i < j) multiply_by_power(ring(), w, r(i, j), c_i * c_j);
        }
      }
    });
    return result;
  }

  /// Algorithm 1, for layers that weigh `layer`: the coefficients of f(u - 1).
  [[nodiscard]] Elements<R> layered(const Table& layer, const Pairs& r_none) const {
    Table h = layer;
    Elements<R> evaluations{sum_at_n(h)};
    for (std::size_t u = 1; u <= n_; ++u) {
      h = step(h, layer, r_none);
      evaluations.push_back(sum_at_n(h));
    }
    return interpolate(*numbers_, std::move(evaluations), 1, n_ + 1);
  }

  /// Algorithm 2: result[i][j] is the coefficient of u^i v^j in g(u - 1, v). That is the NSCP if
  /// the pairs within a square of the grid weigh r, and the SSCP if they weigh r_none.
  [[nodiscard]] std::vector<Elements<R>> grid(const Pairs& r_within, const Pairs& r_forward,
                                              const Pairs& r_none) const {
    const Table square = w_in(r_within);
    Table column = square;
    std::vector<Elements<R>> result(n_ + 1);
    for (std::size_t v = 0; v <= n_; ++v) {
      if (v > 0) column = step(column, square, r_forward);
      const Elements<R> in_u = layered(column, r_none);
      for (std::size_t i = 0; i <= n_; ++i) result[i].push_back(in_u[i]);
    }
    for (Elements<R>& in_v : result) in_v = interpolate(*numbers_, std::move(in_v), 0, n_ + 1);
    return result;
  }

  /// The sum of h[c] over |c| = n.
  [[nodiscard]] Element<R> sum_at_n(const Table& h) const {
    Element<R> sum = ring().zero();
    shape_->walk_full(1, [&](std::size_t /*k*/, std::size_t index, Configuration /*c*/) {
      sum = ring().add(sum, h[index]);
    });
    return sum;
  }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }

  /// The number of elements that c has in each group.
  [[nodiscard]] std::vector<std::size_t> group_sizes(Configuration c) const {
    std::vector<std::size_t> sizes(shape_->groups().size());
    for (const auto [i, c_i] : c) sizes[shape_->group_of(i)] += c_i;
    return sizes;
  }

  /// One step of the recurrence: next[c] is the sum over old + added = c of C(|c|, |added|) h[old]
  /// layer[added] w_cross(old, added), where w_cross is the product of r_ij^(old_i added_j).
  [[nodiscard]] Table step(const Table& h, const Table& layer, const Pairs& r) const {
    Table next(shape_->size(), ring().zero());
    std::vector<AxisCount> scratch;
    shape_->walk(shape_->rooms(), [&](std::size_t old_index, Configuration old) {
      numbers_->poll();
      const std::vector<std::size_t> used = group_sizes(old);
      std::vector<Room> left = shape_->rooms();
      for (std::size_t g = 0; g < left.size(); ++g) left[g].limit -= used[g];
      shape_->walk(left, [&](std::size_t added_index, Configuration added) {
        Element<R> term = ring().mul(h[old_index], layer[added_index]);
        const std::vector<std::size_t> more = group_sizes(added);
        for (std::size_t g = 0; g < more.size(); ++g) {
          term = ring().mul(term, numbers_->binomial(used[g] + more[g], more[g]));
        }
        for (const auto [i, old_i] : old) {
          for (const auto [j, added_j] : added) {
            multiply_by_power(ring(), term, r(i, j), old_i * added_j);
          }
        }
        Element<R>& sum = next[shape_->index_of_image(scratch, old, {}, added)];
        sum = ring().add(sum, term);
      });
    });
    return next;
  }

  const Arithmetic<R>* numbers_;
  const Shape* shape_;
  Elements<R> weights_;
  std::size_t n_;
};

}  // namespace liftcount::detail

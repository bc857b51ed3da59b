// The sum of the k principal minors of order k - 1 of a k by k matrix A, without division.
//
// That sum is (-1)^(k-1) times the coefficient of z^(k-1) in det(1 - z A). Berkowitz's algorithm
// (1984) finds this polynomial a row at a time. Let A_m be the leading m by m block of A, and let
// the row u, the column v and the entry a_mm extend it to A_(m+1). By the Schur complement,
//
//     det(1 - z A_(m+1)) = det(1 - z A_m) (1 - z a_mm - the sum over j >= 0 of z^(j+2) u A_m^j v).
//
// The left side has degree at most m + 1, so the series on the right can be cut off there.
//
// Cost: O(k^4) ring operations.
#pragma once

#include <cstddef>
#include <utility>

#include <liftcount/number/ring.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The terms up to z^(m+1) of the second factor on the right.
template <Ring R>
Elements<R> berkowitz_factor(const R& ring, const Matrix<Element<R>>& a, std::size_t m) {
  Elements<R> column;  // A_m^j v, for j = 0, 1, ... in turn.
  for (std::size_t i = 0; i < m; ++i) column.push_back(a(i, m));
  const auto row_times_column = [&](std::size_t i) {
    Element<R> sum = ring.zero();
    for (std::size_t l = 0; l < m; ++l) sum = ring.add(sum, ring.mul(a(i, l), column[l]));
    return sum;
  };
  Elements<R> factor{ring.one(), negate(ring, a(m, m))};
  for (std::size_t j = 0; j < m; ++j) {
    if (j > 0) {
      Elements<R> next;
      for (std::size_t i = 0; i < m; ++i) next.push_back(row_times_column(i));
      column = std::move(next);
    }
    factor.push_back(negate(ring, row_times_column(m)));
  }
  return factor;
}

/// The sum of the principal minors that leave out one row. The matrix must not be empty.
template <Ring R>
Element<R> sum_of_minors(const R& ring, const Matrix<Element<R>>& a) {
  const std::size_t k = a.size();
  if (k <= 2) return k == 1 ? ring.one() : ring.add(a(0, 0), a(1, 1));
  Elements<R> polynomial{ring.one()};  // det(1 - z A_m)
  for (std::size_t m = 0; m < k; ++m) {
    const Elements<R> factor = berkowitz_factor(ring, a, m);
    polynomial.push_back(ring.zero());
    Elements<R> product(m + 2, ring.zero());
    convolve(ring, product.data(), 0, m + 2, polynomial.data(), factor.data());
    polynomial = std::move(product);
  }
  return k % 2 == 1 ? polynomial[k - 1] : negate(ring, polynomial[k - 1]);
}

}  // namespace liftcount::detail

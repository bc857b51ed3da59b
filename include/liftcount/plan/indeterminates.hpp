// Finds the terms that a count can have in the indeterminates of its weights, so that the answer
// can be interpolated from few points. It also rewrites the cell graph's weights in place, in the
// variables that the driver evaluates, and maps each interpolated term back to a monomial in the
// user's indeterminates.
//
// A term of the count is a product of one monomial from each element and each pair. So its exponent
// vector lies in the affine space p + span(differences between the monomials of one site), where p
// is the exponent vector of any such product. Gaussian elimination finds free indeterminates, whose
// exponents determine the rest. The other indeterminates are set to 1. For example, if each of n
// elements weighs a or b, then every term is a^i b^(n - i), and b can be 1.
//
// Indeterminates that exclude each other, as those of k colours do, have a bound d on the sum of
// their exponents. The exponent vectors of m such indeterminates form a *simplex* of C(d + m, m)
// vectors. All possible terms thus lie in a product of simplices, and interpolation needs one point
// for each vector in it.
//
// If the plan keeps no other marker, the free indeterminate of highest degree becomes its kept
// marker and joins no simplex. Its coefficients then come from a fast Fourier transform, where
// Newton's interpolation would take time quadratic in its degree. The other free indeterminates
// become parameters, one for each axis of the simplices.
//
// Cost: for k indeterminates, O(k^2) rational operations for each term of a weight, and O(k^2)
// passes over the weights to form the simplices.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/cells/markers.hpp>
#include <liftcount/logic/cardinality.hpp>
#include <liftcount/series/shape.hpp>

namespace liftcount::detail {

inline bool is_indeterminate_symbol(Variable name) {
  return symbol::family(name) == symbol::Family::indeterminate;
}

/// The affine space of the exponents, in reduced row echelon form.
class ExponentSpace {
 public:
  ExponentSpace(const CellGraph& graph, const WeightPool& pool, std::size_t indeterminates)
      : point_(indeterminates) {
    add(distinct(graph.pairs.entries()), pairs_among(graph.sizes.last), pool);
    for (const Group& group : graph.groups) {
      std::vector<WeightId> weights;
      weights.reserve(group.cells.size());
      for (const Cell& cell : group.cells) weights.push_back(cell.weight);
      add(weights, group.size, pool);
    }
    for (const auto& [weight, times] : graph.factors) add({weight}, times, pool);
  }

  /// The indeterminates whose exponents determine those of all others.
  [[nodiscard]] const std::vector<std::size_t>& free() const { return free_; }

  /// The monomial of the space in which the free indeterminates have these exponents.
  [[nodiscard]] Monomial monomial(const std::vector<std::int64_t>& exponents) const {
    Monomial result;
    for (std::size_t k = 0; k < point_.size(); ++k) {
      const auto place =
          static_cast<std::size_t>(std::find(free_.begin(), free_.end(), k) - free_.begin());
      Rational exponent = place < free_.size() ? Rational(exponents[place]) : point_[k];
      for (std::size_t r = 0; r < rows_.size() && place == free_.size(); ++r)
        exponent += rows_[r][k] * (exponents[r] - point_[free_[r]]);
      result = std::move(result) * Monomial(symbol::indeterminate(k), saturated(top(exponent)));
    }
    return result;
  }

 private:
  using Vector = std::vector<Rational>;

  /// Adds `times` factors, each of which is a term of one of these weights.
  void add(const std::vector<WeightId>& weights, std::uint64_t times, const WeightPool& pool) {
    const Monomial* first = nullptr;
    for (const WeightId id : weights) {
      for (const Weight::Term& term : pool[id].terms()) {
        Vector row(point_.size());
        for (std::size_t k = 0; k < row.size(); ++k) {
          const std::int64_t exponent = term.monomial.exponent(symbol::indeterminate(k));
          if (first == nullptr) point_[k] += Rational(exponent) * times;
          if (first != nullptr) row[k] = exponent - first->exponent(symbol::indeterminate(k));
        }
        if (first == nullptr) first = &term.monomial;
        add_direction(std::move(row));
      }
    }
  }

  /// Subtracts the multiple of `by` that makes row[column] zero. by[column] must be 1.
  static void eliminate(Vector& row, const Vector& by, std::size_t column) {
    const Rational factor = row[column];
    for (std::size_t k = 0; k < row.size() && factor != 0; ++k) row[k] -= factor * by[k];
  }

  void add_direction(Vector row) {
    for (std::size_t r = 0; r < rows_.size(); ++r) eliminate(row, rows_[r], free_[r]);
    std::size_t column = 0;
    while (column < row.size() && row[column] == 0) ++column;
    if (column == row.size()) return;
    const Rational lead = row[column];
    for (Rational& entry : row) entry /= lead;
    for (Vector& other : rows_) eliminate(other, row, column);
    rows_.push_back(std::move(row));
    free_.push_back(column);
  }

  Vector point_;
  std::vector<Vector> rows_;
  std::vector<std::size_t> free_;  // The column in which each row has its 1.
};

/// The free indeterminates of a plan. The one of highest degree may become the plan's kept marker.
/// Each of the others is an axis of shape(), and becomes the parameter with that axis's number.
class Indeterminates {
 public:
  /// Rewrites a graph of one size. If it `may_keep` an indeterminate, that becomes symbol::kept.
  Indeterminates(CellGraph& graph, WeightPool& pool, std::size_t count, const RarePairs& rare,
                 bool may_keep)
      : space_(graph, pool, count), axis_of_(space_.free().size()) {
    for (const std::size_t k : space_.free())
      markers_.push_back(make_marker(graph, pool, symbol::indeterminate(k), rare, {}));
    for (std::size_t f = 0; f < markers_.size() && may_keep; ++f) {
      if (!kept_ || markers_[f].degree > markers_[*kept_].degree) kept_ = f;
    }
    std::map<Variable, Variable> names;
    if (kept_) names.try_emplace(markers_[*kept_].symbol, symbol::kept);
    std::vector<Shape::Group> groups;
    std::size_t axes = 0;
    for (const auto& [members, degree] : simplices(graph, pool, rare)) {
      groups.push_back({members.size(), {degree, false}});
      for (const std::size_t f : members) {
        axis_of_[f] = axes++;
        names.try_emplace(markers_[f].symbol, symbol::parameter(axis_of_[f]));
      }
    }
    shape_ = Shape(std::move(groups));
    rename(graph, pool, names);
  }

  [[nodiscard]] const Shape& shape() const { return shape_; }

  [[nodiscard]] std::optional<Marker> kept() const {
    if (!kept_) return std::nullopt;
    Marker marker = markers_[*kept_];
    marker.symbol = symbol::kept;
    return marker;
  }

  /// The answer's monomial for these powers of the parameters and this exponent of the kept marker.
  [[nodiscard]] Monomial monomial(Configuration powers, std::int64_t kept_exponent) const {
    std::vector<std::int64_t> exponents;
    for (std::size_t f = 0; f < markers_.size(); ++f) {
      exponents.push_back(f == kept_ ? kept_exponent : markers_[f].offset);
      if (f == kept_) continue;
      for (const auto [axis, count] : powers) {
        if (axis == axis_of_[f]) exponents[f] += markers_[f].stride * saturated(count);
      }
    }
    return space_.monomial(exponents);
  }

 private:
  struct Simplex {
    std::vector<std::size_t> members;
    std::size_t degree;

    [[nodiscard]] double points() const { return simplex_size(members.size(), degree); }
  };

  /// The indeterminates that have no new name become 1.
  static void rename(CellGraph& graph, WeightPool& pool,
                     const std::map<Variable, Variable>& names) {
    rewrite_weights(graph, pool, [&](const Weight::Term& term) {
      Monomial monomial;
      for (const auto& [name, exponent] : term.monomial.powers()) {
        const auto entry = names.find(name);
        if (entry != names.end()) {
          monomial = std::move(monomial) * Monomial(entry->second, exponent);
        } else if (!is_indeterminate_symbol(name)) {
          monomial = std::move(monomial) * Monomial(name, exponent);
        }
      }
      return Weight(monomial, term.coefficient);
    });
  }

  /// Each indeterminate in turn joins the simplex in which it saves most points, if any.
  std::vector<Simplex> simplices(const CellGraph& graph, WeightPool& pool,
                                 const RarePairs& rare) const {
    std::vector<Simplex> result;
    for (std::size_t f = 0; f < markers_.size(); ++f) {
      if (f == kept_) continue;
      Simplex best{{f}, markers_[f].degree};
      double growth = best.points();
      std::size_t place = result.size();
      for (std::size_t s = 0; s < result.size(); ++s) {
        Simplex both = result[s];
        both.members.push_back(f);
        both.degree = total_degree(graph, pool, rare, both.members);
        if (both.points() >= growth * result[s].points()) continue;
        growth = both.points() / result[s].points();
        best = std::move(both);
        place = s;
      }
      result.resize(std::max(result.size(), place + 1));
      result[place] = std::move(best);
    }
    return result;
  }

  /// A bound on the sum of the members' exponents. The sum is marked by symbol::excess, which is
  /// still unused because the degree filter comes later.
  std::size_t total_degree(CellGraph graph, WeightPool& pool, const RarePairs& rare,
                           const std::vector<std::size_t>& members) const {
    rewrite_weights(graph, pool, [&](const Weight::Term& term) {
      std::int64_t sum = 0;
      for (const std::size_t f : members) sum += term.monomial.exponent(markers_[f].symbol);
      return Weight(term.monomial * Monomial(symbol::excess, sum), term.coefficient);
    });
    return static_cast<std::size_t>(
        saturated(degree_bound(graph, pool, symbol::excess, rare, graph.sizes.last)));
  }

  ExponentSpace space_;
  std::vector<Marker> markers_;  // Of the free indeterminates.
  std::optional<std::size_t> kept_;
  std::vector<std::size_t> axis_of_;
  Shape shape_;
};

}  // namespace liftcount::detail

// Counts with binary evidence by a sweep: a DP that takes one element at a time. It is the method
// of Kůla, Kuang, Wang, Wang and Kuželka (arXiv:2511.09174), on a path decomposition. An
// EvidenceSweep lists the elements in order, with their cells and pair weights. From it,
// EvidenceEngine computes the total weight of the structures with each configuration of those
// elements.
//
// Most pairs have one sort of evidence, the *default*, and the other pairs are the edges of a
// graph. An element stays in the *frontier* until all its neighbours have arrived, and then
// *retires*. Every pair of a retired and a later element is default, so retired elements need only
// be counted by axis. Let T(f, c) be the weight of the elements so far, where f gives the cell of
// each element of the frontier and c is the configuration of the retired elements. T is 1 before
// any element has arrived, and two steps update it:
//
//     v arrives in cell a:  T'(f + {v: a}, c) = T(f, c) w_a F_a(c) prod_u r^uv(f_u, a),
//     u retires:            T'(f, c) = sum over the cells a of T(f + {u: a}, c - e_a).
//
// Here w_a is the cell's weight, u ranges over the frontier, r^uv is the matrix of pair weights for
// the evidence on u and v, and e_a is one element on the axis of a. The *field* F_a(c) weighs the
// pairs of v with the retired elements. It is the product over the axes j of D(j, a)^c_j, where D
// is the default matrix. At the end the frontier is empty, and T weighs each configuration of all
// elements. Nothing is divided.
//
// Cost: O(q^(w + 1) n^k + q w n) ring operations for n elements, q cells, k axes and an order of
// width w. The second term is one product for each cell of an arriving element and each element of
// the frontier.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <liftcount/cells/weight_values.hpp>
#include <liftcount/engine/layout.hpp>
#include <liftcount/engine/width/vertex_separation.hpp>
#include <liftcount/number/tables.hpp>
#include <liftcount/support/containers.hpp>

namespace liftcount::detail {

/// The plan of a sweep.
struct EvidenceSweep {
  /// A cell that an element can take.
  struct Choice {
    std::size_t kind;
    WeightId weight;
    std::size_t axis;  // The cell's axis in the configuration, and also the number of its field.
  };

  /// A pair that is not default, seen from its later element.
  struct Edge {
    std::uint32_t earlier;  // The other element's place in the order.
    std::uint32_t matrix;   // An index into `matrices`.
  };

  struct Element {
    std::size_t number;  // The element's number before the elements were ordered.
    std::size_t group;
    std::vector<Edge> edges = {};
    std::size_t last = 0;  // The last place among the element and its neighbours. It retires there.
  };

  std::vector<std::vector<Choice>> groups;  // The cells of each group.
  std::vector<Element> elements;            // In the order of the sweep.
  /// Pair weights, with the earlier element's kind as the row. Matrix 0 is the default.
  std::vector<Matrix<WeightId>> matrices;
  std::size_t axes = 0;
  /// For the field of a cell a, and for each axis j, the default pair weight D(j, a).
  std::vector<std::vector<WeightId>> fields;

  [[nodiscard]] Cost cost() const {
    // For each place, how many elements retire there, and the logarithm of the factor by which that
    // shrinks the number of states.
    std::vector<std::size_t> leavers(elements.size(), 0);
    std::vector<double> log_shrinkage(elements.size(), 0);
    Cost sum;
    double log_states = 0;
    for (std::size_t place = 0, retired = 0; place < elements.size(); ++place) {
      const Element& element = elements[place];
      const auto cells = static_cast<double>(groups[element.group].size());
      log_states += std::log(cells);
      log_shrinkage[element.last] += std::log(cells);
      ++leavers[element.last];
      const double rows = std::exp(std::min(log_states, 300.0));
      const double size = std::min(simplex_size(axes - 1, retired), 1e100);
      sum.work += 300 + rows * (40 + 1.5 * Cost::product * size) +
                  Cost::product * size * static_cast<double>(fields.size()) +
                  cells * Cost::product * static_cast<double>(place - retired);
      sum.elements = std::max(sum.elements, (2 * rows + static_cast<double>(fields.size())) * size);
      log_states -= log_shrinkage[place];
      retired += leavers[place];
    }
    return sum;
  }
};

/// Runs a sweep in one ring. The constructor does all the work.
///
/// T has a *row* for each *state* f of the frontier. With t retired elements on d + 1 axes, a row
/// lists all their configurations. That list is a sequence of such lists on the last d axes, one
/// for each number 0..t of elements that are not on the first axis. So the list for t elements
/// begins like the list for t - 1, with one more element on the first axis.
template <Ring R>
class EvidenceEngine {
 public:
  EvidenceEngine(const EvidenceSweep& sweep, const Arithmetic<R>& numbers, WeightValues<R>& values)
      : sweep_(&sweep),
        numbers_(&numbers),
        values_(&values),
        table_{ring().one()},
        fields_(sweep.fields.size(), table_),
        sizes_(sweep.axes, std::vector<std::size_t>(sweep.elements.size() + 2, 1)) {
    for (std::size_t d = 1; d < sizes_.size(); ++d) {
      for (std::size_t t = 1; t < sizes_[d].size(); ++t)
        sizes_[d][t] = sizes_[d][t - 1] + sizes_[d - 1][t];
    }
    for (const Matrix<WeightId>& matrix : sweep.matrices) matrices_.push_back(values(matrix));
    for (const std::vector<WeightId>& field : sweep.fields) ratios_.push_back(values(field));
    for (std::size_t place = 0; place < sweep.elements.size(); ++place) {
      add(place);
      for (std::size_t k = frontier_.size(); k-- > 0;) {
        if (sweep.elements[frontier_[k]].last == place) retire(k);
      }
    }
  }

  /// The final T: the weight of each configuration of all elements, in the order of `walk_counts`.
  [[nodiscard]] const Elements<R>& weights() const { return table_; }
  /// The value, at each of those configurations, of the field whose weights are `sweep.fields[f]`.
  /// Here f is an index, and not a state of the frontier.
  [[nodiscard]] const Elements<R>& field(std::size_t f) const { return fields_[f]; }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }
  /// The length of a row of T: the number of configurations of the retired elements.
  [[nodiscard]] std::size_t size() const { return sizes_.back()[retired_]; }
  [[nodiscard]] const std::vector<EvidenceSweep::Choice>& cells_of(std::size_t place) const {
    return sweep_->groups[sweep_->elements[place].group];
  }
  void times(Element<R>* out, const Element<R>* in, std::size_t count,
             const Element<R>& factor) const {
    scale(ring(), out, in, count, factor, ring().one(), ring().one());
  }

  /// Visits the numbers below `states`, each of which stands for a row of T, on several threads.
  void for_each_state(std::size_t states, FunctionRef<void(std::size_t)> visit) const {
    constexpr std::size_t worth_a_thread = 1024;  // The fewest entries of T that make a task.
    const std::size_t piece = worth_a_thread / size() + 1;
    parallel_for((states + piece - 1) / piece, numbers_->threads(), [&](std::size_t task) {
      numbers_->poll();
      for (std::size_t state = task * piece; state < std::min(states, (task + 1) * piece); ++state)
        visit(state);
    });
  }

  /// Sets `near_`, for each of the frontier's states f, to w_a times the product of r^uv(f_u, a).
  /// `matrix_of` has the number of r^uv for each element u of the frontier.
  void weigh_frontier_pairs(const EvidenceSweep::Choice& cell,
                            const std::vector<std::size_t>& matrix_of, std::size_t states) {
    near_.assign(states, (*values_)(cell.weight));
    std::size_t filled = 1;
    // Elements with a single cell come first, as each costs one product while `filled` is 1.
    for (const bool single : {true, false}) {
      for (std::size_t k = 0; k < frontier_.size(); ++k) {
        const std::vector<EvidenceSweep::Choice>& theirs = cells_of(frontier_[k]);
        if (single != (theirs.size() == 1)) continue;
        for (std::size_t c = theirs.size(); c-- > 0;) {
          times(&near_[c * filled], near_.data(), filled,
                matrices_[matrix_of[k]](theirs[c].kind, cell.kind));
        }
        filled *= theirs.size();
      }
    }
  }

  /// The element at this place arrives. Its cell becomes the highest digit of a state's number.
  void add(std::size_t place) {
    std::vector<std::size_t> matrix_of(frontier_.size(), 0);
    for (const auto [earlier, matrix] : sweep_->elements[place].edges) {
      const auto neighbour = std::lower_bound(frontier_.begin(), frontier_.end(), earlier);
      matrix_of[static_cast<std::size_t>(neighbour - frontier_.begin())] = matrix;
    }
    const std::size_t states = table_.size() / size();
    next_.resize(table_.size() * cells_of(place).size(), ring().zero());
    Element<R>* out = next_.data();
    for (const EvidenceSweep::Choice& cell : cells_of(place)) {
      weigh_frontier_pairs(cell, matrix_of, states);
      for_each_state(states, [&](std::size_t state) {
        Element<R>* row = out + state * size();
        times(row, &table_[state * size()], size(), near_[state]);
        multiply_each(ring(), row, row, fields_[cell.axis].data(), size());
      });
      out += table_.size();
    }
    std::swap(table_, next_);
    frontier_.push_back(place);
  }

  /// The k-th element of the frontier retires.
  void retire(std::size_t k) {
    const std::vector<EvidenceSweep::Choice>& cells = cells_of(frontier_[k]);
    std::size_t stride = 1;
    for (std::size_t earlier = 0; earlier < k; ++earlier)
      stride *= cells_of(frontier_[earlier]).size();
    const std::size_t states = table_.size() / size() / cells.size();
    const std::size_t longer = sizes_.back()[retired_ + 1];
    next_.assign(states * longer, ring().zero());
    for_each_state(states, [&](std::size_t rest) {
      for (std::size_t c = 0; c < cells.size(); ++c) {
        const std::size_t state = (rest / stride * cells.size() + c) * stride + rest % stride;
        add_moved(&next_[rest * longer], &table_[state * size()], sizes_.size() - 1, retired_,
                  cells[c].axis);
      }
    });
    std::swap(table_, next_);
    for (std::size_t f = 0; f < fields_.size(); ++f) extend_field(f, longer);
    frontier_.erase(iterator_at(frontier_, k));
    ++retired_;
  }

  /// Extends a field to the `length` configurations with one more retired element. If j is the
  /// first axis on which c has an element, then F(c) = F(c - e_j) D(j, a). The configurations with
  /// the same j are consecutive, and so are their c - e_j.
  void extend_field(std::size_t f, std::size_t length) {
    next_.resize(length, ring().zero());
    std::size_t to = 0;
    std::size_t from = 0;
    for (std::size_t axis = 0; axis < sizes_.size(); ++axis) {
      const std::vector<std::size_t>& sizes = sizes_[sizes_.size() - 1 - axis];
      times(&next_[to], &fields_[f][from], sizes[retired_], ratios_[f][axis]);
      to += sizes[retired_];
      if (retired_ > 0) from += sizes[retired_ - 1];
    }
    fields_[f].resize(length, ring().zero());
    std::move(next_.begin(), next_.end(), fields_[f].begin());
  }

  /// Adds in[c] to out[c + e_axis], for each configuration c of t elements on d + 1 axes.
  void add_moved(Element<R>* out, const Element<R>* in, std::size_t d, std::size_t t,
                 std::size_t axis) const {
    if (axis == 0 || d == 1) {
      add_each(ring(), out + axis, in, sizes_[d][t]);
      return;
    }
    for (std::size_t s = 0; s <= t; ++s)
      add_moved(out + sizes_[d][s], in + (s == 0 ? 0 : sizes_[d][s - 1]), d - 1, s, axis - 1);
  }

  const EvidenceSweep* sweep_;
  const Arithmetic<R>* numbers_;
  WeightValues<R>* values_;
  Elements<R> table_;                // T, by the frontier's cells, and then by configuration.
  std::vector<Elements<R>> fields_;  // F, by field, and then by configuration.
  /// sizes_[d][t] = C(t + d, d) is the number of configurations of t elements on d + 1 axes.
  std::vector<std::vector<std::size_t>> sizes_;
  std::vector<Matrix<Element<R>>> matrices_;
  std::vector<Elements<R>> ratios_;    // D(j, a), by field, and then by axis.
  std::vector<std::size_t> frontier_;  // The places of its elements, ascending.
  std::size_t retired_ = 0;            // The number of retired elements.
  Elements<R> next_;                   // Scratch space for the next table or field.
  Elements<R> near_;                   // See `weigh_frontier_pairs`.
};

/// Sets the counts from `axis` on to each configuration of t elements in turn, in the order of a
/// row of T, and calls `visit` for each.
inline void walk_counts(std::vector<std::size_t>& counts, std::size_t axis, std::size_t t,
                        FunctionRef<void()> visit) {
  for (std::size_t rest = 0; rest <= t; ++rest) {
    counts[axis] = t - rest;
    if (axis + 1 == counts.size()) {
      visit();
      return;
    }
    walk_counts(counts, axis + 1, rest, visit);
  }
}

}  // namespace liftcount::detail

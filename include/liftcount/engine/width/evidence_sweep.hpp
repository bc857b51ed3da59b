// Counting with binary evidence, an element at a time (Kůla, Kuang, Wang, Wang and Kuželka,
// arXiv:2511.09174).
//
// Most pairs have one sort of evidence, the *default*, and the others are the edges of a graph. The
// state is the cell of each element of the frontier, and the configuration of those that have left
// it. A newcomer's pairs with those are all default, so they weigh a product of powers: its
// *field*. Nothing is divided. With c cells, width w and k axes, it costs about c^w n^k.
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

struct EvidenceSweep {
  struct Choice {
    std::size_t kind;
    WeightId weight;
    std::size_t axis;  // Of the configuration. Its number is also that of the cell's field.
  };

  /// A pair that is not default, seen from its later element.
  struct Edge {
    std::uint32_t earlier;  // By its place in the order.
    std::uint32_t matrix;
  };

  struct Element {
    std::size_t number;  // Before they were ordered.
    std::size_t group;
    std::vector<Edge> edges = {};
    std::size_t last = 0;  // The place of the last element that it has an edge to, or its own.
  };

  std::vector<std::vector<Choice>> groups;
  std::vector<Element> elements;  // In their order.
  std::vector<Matrix<WeightId>>
      matrices;  // The earlier element's kind is the row. The default comes first.
  std::size_t axes = 0;
  /// For each field, what a pair with an element on each axis weighs.
  std::vector<std::vector<WeightId>> fields;

  [[nodiscard]] Cost cost() const {
    std::vector<double> leaving(elements.size(), 0);  // The logarithm of what the states shrink by,
    std::vector<std::size_t> leavers(elements.size(), 0);  // and how many leave.
    Cost sum;
    double states = 0;
    for (std::size_t place = 0, gone = 0; place < elements.size(); ++place) {
      const Element& element = elements[place];
      const auto cells = static_cast<double>(groups[element.group].size());
      states += std::log(cells);
      leaving[element.last] += std::log(cells);
      ++leavers[element.last];
      const double rows = std::exp(std::min(states, 300.0));
      const double size = std::min(simplex_size(axes - 1, gone), 1e100);
      sum.work += 300 + rows * (40 + 1.5 * Cost::product * size) +
                  Cost::product * size * static_cast<double>(fields.size()) +
                  cells * Cost::product * static_cast<double>(place - gone);
      sum.elements = std::max(sum.elements, (2 * rows + static_cast<double>(fields.size())) * size);
      states -= leaving[place];
      gone += leavers[place];
    }
    return sum;
  }
};

/// A table over the configurations of t elements on d + 1 axes is one over d axes for each number
/// 0..t of elements that are not on the first. So it begins with the table for t - 1.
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

  /// For each configuration of all the elements.
  [[nodiscard]] const Elements<R>& weights() const { return table_; }
  [[nodiscard]] const Elements<R>& field(std::size_t f) const { return fields_[f]; }

 private:
  [[nodiscard]] const R& ring() const { return numbers_->ring(); }
  [[nodiscard]] std::size_t size() const { return sizes_.back()[gone_]; }
  [[nodiscard]] const std::vector<EvidenceSweep::Choice>& cells_of(std::size_t place) const {
    return sweep_->groups[sweep_->elements[place].group];
  }
  void times(Element<R>* out, const Element<R>* in, std::size_t count,
             const Element<R>& factor) const {
    scale(ring(), out, in, count, factor, ring().one(), ring().one());
  }

  void for_each_state(std::size_t states, FunctionRef<void(std::size_t)> visit) const {
    constexpr std::size_t worth_a_thread = 1024;  // Entries.
    const std::size_t piece = worth_a_thread / size() + 1;
    parallel_for((states + piece - 1) / piece, numbers_->threads(), [&](std::size_t task) {
      numbers_->poll();
      for (std::size_t state = task * piece; state < std::min(states, (task + 1) * piece); ++state)
        visit(state);
    });
  }

  /// The newcomer's cell varies slowest among those of the frontier.
  void add(std::size_t place) {
    std::vector<std::size_t> by_element(frontier_.size(), 0);  // The matrix of its pair with each.
    for (const auto [earlier, matrix] : sweep_->elements[place].edges) {
      by_element[static_cast<std::size_t>(
          std::lower_bound(frontier_.begin(), frontier_.end(), earlier) - frontier_.begin())] =
          matrix;
    }
    const std::size_t states = table_.size() / size();
    next_.resize(table_.size() * cells_of(place).size(), ring().zero());
    Element<R>* out = next_.data();
    for (const EvidenceSweep::Choice& cell : cells_of(place)) {
      near_.assign(states, (*values_)(cell.weight));
      std::size_t filled = 1;
      for (const bool fixed : {true, false}) {  // Those with one cell first, while `filled` is 1.
        for (std::size_t k = 0; k < frontier_.size(); ++k) {
          const std::vector<EvidenceSweep::Choice>& theirs = cells_of(frontier_[k]);
          if (fixed != (theirs.size() == 1)) continue;
          for (std::size_t c = theirs.size(); c-- > 0;) {
            times(&near_[c * filled], near_.data(), filled,
                  matrices_[by_element[k]](theirs[c].kind, cell.kind));
          }
          filled *= theirs.size();
        }
      }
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

  void retire(std::size_t k) {
    const std::vector<EvidenceSweep::Choice>& cells = cells_of(frontier_[k]);
    std::size_t stride = 1;
    for (std::size_t earlier = 0; earlier < k; ++earlier)
      stride *= cells_of(frontier_[earlier]).size();
    const std::size_t states = table_.size() / size() / cells.size();
    const std::size_t longer = sizes_.back()[gone_ + 1];
    next_.assign(states * longer, ring().zero());
    for_each_state(states, [&](std::size_t rest) {
      for (std::size_t c = 0; c < cells.size(); ++c) {
        const std::size_t state = (rest / stride * cells.size() + c) * stride + rest % stride;
        add_moved(&next_[rest * longer], &table_[state * size()], sizes_.size() - 1, gone_,
                  cells[c].axis);
      }
    });
    std::swap(table_, next_);
    for (std::size_t f = 0; f < fields_.size(); ++f) {
      next_.resize(longer, ring().zero());
      // A configuration comes of one that has an element less on its first axis that is not empty.
      for (std::size_t d = sizes_.size(), to = 0, from = 0; d-- > 0; to += sizes_[d][gone_]) {
        times(&next_[to], &fields_[f][from], sizes_[d][gone_], ratios_[f][sizes_.size() - 1 - d]);
        if (gone_ > 0) from += sizes_[d][gone_ - 1];
      }
      fields_[f].resize(longer, ring().zero());
      std::move(next_.begin(), next_.end(), fields_[f].begin());
    }
    frontier_.erase(iterator_at(frontier_, k));
    ++gone_;
  }

  /// Adds a table for t elements to one for t + 1, with one more on this axis.
  void add_moved(Element<R>* out, const Element<R>* in, std::size_t d, std::size_t t,
                 std::size_t axis) const {
    if (axis == 0 || d == 1) return add_each(ring(), out + axis, in, sizes_[d][t]);
    for (std::size_t s = 0; s <= t; ++s)
      add_moved(out + sizes_[d][s], in + (s == 0 ? 0 : sizes_[d][s - 1]), d - 1, s, axis - 1);
  }

  const EvidenceSweep* sweep_;
  const Arithmetic<R>* numbers_;
  WeightValues<R>* values_;
  Elements<R> table_;  // By the frontier's cells, and then by configuration.
  std::vector<Elements<R>> fields_;
  std::vector<std::vector<std::size_t>> sizes_;  // Of tables, by d and t.
  std::vector<Matrix<Element<R>>> matrices_;
  std::vector<Elements<R>> ratios_;
  std::vector<std::size_t> frontier_;
  std::size_t gone_ = 0;
  Elements<R> next_;
  Elements<R> near_;  // The newcomer's own weight, and that of its pairs with the frontier.
};

/// Sets the counts to each configuration of t elements in turn, as a table has them, and calls
/// `visit`.
inline void walk_counts(std::vector<std::size_t>& counts, std::size_t axis, std::size_t t,
                        FunctionRef<void()> visit) {
  for (std::size_t rest = 0; rest <= t; ++rest) {
    counts[axis] = t - rest;
    if (axis + 1 == counts.size()) return visit();
    walk_counts(counts, axis + 1, rest, visit);
  }
}

}  // namespace liftcount::detail

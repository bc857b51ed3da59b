// Turns one case of a OneTypes into the plain matrices that Algorithms 1 and 2 read, and can give
// each of the relation's arcs a weight z. A model with m arcs then has the factor z^m. So running
// the algorithms at several numbers z, and interpolating, sorts the models by their number of arcs,
// as the extended polynomials need. Elements that no arc enters, the *sources*, can be weighed by z
// too.
//
// A pair's weight is the sum of four parts: with no arc, only the arc forth, only the arc back, and
// both arcs. The table's `none`, `forward` and `any` determine these by subtraction, and marking
// gives
//
//     any = none + z (forth + back) + z^2 both,      forward = none + z forth.
//
// Types that all pair weights treat alike are merged by adding their weights. By the multinomial
// theorem that changes no count, and it lowers the exponent in the algorithms' cost.
//
// Cost: O(L^2) operations for L types, and O(L^3) comparisons at most for merging.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/paper/one_types.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

template <Number T>
struct TypeTable {
  std::vector<T> weights;  // W(C_i) in the paper.
  Matrix<T> any;           // These three are as in PairWeights.
  Matrix<T> none;
  Matrix<T> forward;
  std::vector<bool> loops = {};  // Whether each type has a loop. It is empty after merging.
};

/// Adds up the types that all pair weights treat alike.
template <Number T>
TypeTable<T> merged(const TypeTable<T>& table) {
  const auto alike = [&](std::size_t i, std::size_t j) {
    for (std::size_t k = 0; k < table.weights.size(); ++k) {
      if (!(table.any(i, k) == table.any(j, k) && table.none(i, k) == table.none(j, k) &&
            table.forward(i, k) == table.forward(j, k) &&
            table.forward(k, i) == table.forward(k, j))) {
        return false;
      }
    }
    return true;
  };
  std::vector<std::size_t> kept;
  std::vector<T> weights;
  for (std::size_t i = 0; i < table.weights.size(); ++i) {
    std::size_t k = 0;
    while (k < kept.size() && !alike(i, kept[k])) ++k;
    if (k < kept.size()) {
      weights[k] = weights[k] + table.weights[i];
    } else {
      kept.push_back(i);
      weights.push_back(table.weights[i]);
    }
  }
  return {weights, table.any.select(kept), table.none.select(kept), table.forward.select(kept)};
}

/// The table of one case, with `lift` applied to every weight. Types with a loop are left out
/// unless `with_loops` is set, as a graph with a loop has no strict colouring.
template <Number T, Number Lifted>
TypeTable<Lifted> table_of(const OneTypes<T>& types, const TypeCase<T>& type_case, bool with_loops,
                           FunctionRef<Lifted(const T&)> lift) {
  std::vector<std::size_t> kept;
  TypeTable<Lifted> table;
  for (std::size_t i = type_case.first; i < type_case.end; ++i) {
    if (types[i].loop && !with_loops) continue;
    kept.push_back(i);
    table.weights.push_back(lift(types[i].weight));
    table.loops.push_back(types[i].loop);
  }
  table.any = table.none = table.forward = {kept.size(), lift(types.one())};
  for (std::size_t i = 0; i < kept.size(); ++i) {
    for (std::size_t j = 0; j < kept.size(); ++j) {
      const PairWeights<T>& pair = types.pair(kept[i], kept[j]);
      table.any(i, j) = lift(pair.any);
      table.none(i, j) = lift(pair.none);
      table.forward(i, j) = lift(pair.forward);
    }
  }
  return table;
}

/// The table with each arc weighing z, and each source too if `sources` is set. For sources, a type
/// without a loop gets a copy of z - 1 times its weight, which no arc may enter. A source can take
/// either type, so it weighs 1 + (z - 1) = z, while any other element weighs 1. The table `plain`
/// must not come from `merged`, which forgets which types have loops.
template <Number T>
TypeTable<T> with_marks(const TypeTable<T>& plain, bool sources, const T& z, const T& one) {
  std::vector<std::size_t> types;
  std::vector<T> weights;
  std::vector<T> entering;  // The weight of an arc into the type.
  for (std::size_t i = 0; i < plain.weights.size(); ++i) {
    types.push_back(i);
    weights.push_back(plain.weights[i] * (plain.loops[i] ? z : one));
    entering.push_back(z);
    if (!sources || plain.loops[i]) continue;
    types.push_back(i);
    weights.push_back(plain.weights[i] * (z - one));
    entering.push_back(T(0) * one);
  }
  const Matrix<T> any = plain.any.select(types);
  const Matrix<T> forward = plain.forward.select(types);
  TypeTable<T> table{std::move(weights), any, plain.none.select(types), forward};
  for (std::size_t i = 0; i < types.size(); ++i) {
    for (std::size_t j = 0; j < types.size(); ++j) {
      const T& none = table.none(i, j);
      const T forth = forward(i, j) - none;
      const T back = forward(j, i) - none;
      const T both = any(i, j) - none - forth - back;
      table.forward(i, j) = none + forth * entering[j];
      table.any(i, j) = table.forward(i, j) + (back + both * entering[j]) * entering[i];
    }
  }
  return table;
}

}  // namespace liftcount::detail

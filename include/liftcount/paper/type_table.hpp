// One case of a OneTypes, as the algorithms read it, and the marking of its arcs by a variable.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include <liftcount/paper/one_types.hpp>
#include <liftcount/support/function_ref.hpp>

namespace liftcount::detail {

template <Number T>
struct TypeTable {
  std::vector<T> weights;
  Matrix<T> any;
  Matrix<T> none;
  Matrix<T> forward;
  std::vector<bool> loops = {};  // Not kept when types are merged.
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

/// The table of one case, after `lift` is applied to every weight.
template <Number T, Number Lifted>
TypeTable<Lifted> table_of(const OneTypes<T>& types, const TypeCase<T>& one_case, bool with_loops,
                           FunctionRef<Lifted(const T&)> lift) {
  std::vector<std::size_t> kept;
  TypeTable<Lifted> table;
  for (std::size_t i = one_case.first; i < one_case.end; ++i) {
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

/// The table with each arc weighing z, and each source too if `sources` is set. A source weighs z
/// as 1 + (z - 1): as any element, and again as a closed one, which no arc may enter.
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

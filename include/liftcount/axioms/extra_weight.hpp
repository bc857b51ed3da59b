// Each polynomial and distribution is a count in which every model has one more factor in its
// weight.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include <liftcount/number/poly/polynomial.hpp>

namespace liftcount::detail {

/// Strict: colours rise along each arc. Otherwise they may also stay the same.
enum class Colouring : std::uint8_t { none, strict, non_strict };

/// What each model's weight is multiplied by. The default is 1, for the plain count.
struct ExtraWeight {
  /// The relation whose graph is looked at.
  std::string relation = {};

  /// For each weak component: this, times (variable + shift) if there is a variable. The answer
  /// is divided by that sum to the power `fewest_components`, which every model must have.
  Polynomial<Rational> component_weight = 1;
  std::optional<Variable> component_variable = {};
  int component_shift = 0;
  std::size_t fewest_components = 0;

  /// The number of colourings in this many colours, or if none is given in v + 1.
  Colouring colouring = Colouring::none;
  std::optional<Rational> colours = {};

  /// For each true atom of this predicate: `mark`, or if none is given `kept_variable`.
  std::string marked = {};
  std::optional<Rational> mark = {};
  Variable kept_variable = variables::v;

  /// Whether there is just one model, with `fewest_components` components. Otherwise a case of the
  /// inclusion and exclusion can hold graphs with any number of them, which cancel only in the sum.
  bool one_graph = false;

  /// The sum over the subsets of the edges of (y - 1)^nullity, with the components those of the
  /// subset: Tutte's expansion. If no y is given, it is `kept_variable`.
  bool over_subgraphs = false;
  std::optional<Rational> y = {};

  [[nodiscard]] bool weighs_components() const {
    return component_variable || component_weight != 1;
  }
  [[nodiscard]] bool keeps_a_variable() const { return !marked.empty() && !mark; }
  [[nodiscard]] bool has_free_colours() const { return colouring != Colouring::none && !colours; }
};

}  // namespace liftcount::detail

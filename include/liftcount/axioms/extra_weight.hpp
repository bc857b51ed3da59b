// Describes a graph polynomial or a distribution as a count in which every model has one more
// factor in its weight.
//
// For example, the weak connectedness polynomial gives a model with k weak components the factor
// (u + 1)^k. The distribution of |P| gives it the factor v^|P|. The planner reads this description
// beside the axioms' demands, so one engine serves plain counts, polynomials and distributions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include <liftcount/number/poly/polynomial.hpp>

namespace liftcount::detail {

/// Which colourings of a digraph are counted. In a `strict` colouring the colours rise along each
/// arc. In a `non_strict` colouring they may also stay the same.
enum class Colouring : std::uint8_t { none, strict, non_strict };

/// The factor by which each model's weight is multiplied: the product of the factors below. The
/// default is 1, for the plain count.
struct ExtraWeight {
  /// The relation whose graph is looked at.
  std::string relation = {};

  /// Each weak component weighs `component_weight`, times (component_variable + component_shift) if
  /// there is such a variable. The answer is then divided by
  /// (component_variable + component_shift)^fewest_components, so every model must have at least
  /// that many components.
  Polynomial<Rational> component_weight = 1;
  std::optional<Variable> component_variable = {};
  int component_shift = 0;
  std::size_t fewest_components = 0;

  /// A model weighs its number of colourings in `colours` colours, or in v + 1 colours if no number
  /// is given.
  Colouring colouring = Colouring::none;
  std::optional<Rational> colours = {};

  /// Each true atom of the predicate `marked` weighs `mark`, or `kept_variable` if no mark is
  /// given.
  std::string marked = {};
  std::optional<Rational> mark = {};
  Variable kept_variable = variables::v;

  /// Whether the sentence has exactly one model, which has `fewest_components` components. If this
  /// is not set, bounds must allow for graphs with any number of components. Under inclusion and
  /// exclusion a single case can hold such graphs, even if they cancel in the sum over the cases.
  bool one_graph = false;

  /// Whether a model weighs the sum, over the subsets of its edges, of (y - 1)^nullity times the
  /// weight of the subset's components. That is the subset expansion of the Tutte polynomial. If no
  /// y is given, y is `kept_variable`.
  bool over_subgraphs = false;
  std::optional<Rational> y = {};

  [[nodiscard]] bool weighs_components() const {
    return component_variable || component_weight != 1;
  }
  [[nodiscard]] bool keeps_a_variable() const { return !marked.empty() && !mark; }
  [[nodiscard]] bool has_free_colours() const { return colouring != Colouring::none && !colours; }
};

}  // namespace liftcount::detail

// Lets users define graph axioms by operations on series.
//
// A rule is called as rule(components, twist). `components` is the Series of the weakly connected
// structures that the sentence and its other axioms allow, and `twist` is the Twist that sets
// structures side by side with no arc between them. For example, an assembly rule that returns
// twist.exp(components) allows any number of components. The rule of a `component_axiom` returns
// the series of the components that it allows, and that of an `assembly_axiom` returns the series
// of the whole graphs. Both functions return a formula that can be joined to a sentence with &&.
//
// A rule must be generic, as the library chooses the ring, and it may be called from several
// threads. It must only select structures, counting each once or not at all. An exact answer is
// rebuilt from as many primes as a bound on its size requires, and that bound would not hold
// otherwise.
#pragma once

#include <any>
#include <concepts>
#include <functional>
#include <string_view>

#include <liftcount/axioms/demands.hpp>
#include <liftcount/number/lanes/lane_ring.hpp>
#include <liftcount/number/modular/modular_ring.hpp>
#include <liftcount/number/native.hpp>
#include <liftcount/number/real/ball_ring.hpp>
#include <liftcount/series/twist.hpp>

namespace liftcount {
namespace detail {

/// A rule, instantiated for one ring.
template <Ring R>
using RuleIn = std::function<Series<R>(const Series<R>&, const Twist<R>&)>;

/// The ring in which counts over T normally run.
template <Number T>
using RingFor = std::conditional_t<Exact<T> || Symbolic<T>, LaneRing, RingOf<NativeFor<T>>>;

template <class Rule, class T>
concept SeriesRule = std::convertible_to<Rule, RuleIn<RingFor<T>>>;

/// Stores the rule once for each ring in which a count over T may run.
template <Number T, SeriesRule<T> Rule>
Formula custom_axiom(std::string_view name, const Predicate& r, const Rule& rule, bool assembles) {
  CustomRule custom{assembles, {RuleIn<RingFor<T>>(rule)}};
  if constexpr (std::same_as<T, Modular>) custom.by_ring.emplace_back(RuleIn<ModularRing>(rule));
  return axiom_node(name, r, {}, {.custom = {std::move(custom)}});
}

/// The stored rule for the ring R. Throws Unsupported if there is none.
template <Ring R>
const RuleIn<R>& rule_in(const CustomRule& custom) {
  for (const std::any& rule : custom.by_ring) {
    if (const auto* found = std::any_cast<RuleIn<R>>(&rule)) return *found;
  }
  throw Unsupported("a custom axiom was defined for another number type than this count's");
}

}  // namespace detail

/// An axiom about each weak component of r, for sentences over T. The rule returns the series of
/// the components that it allows. It can be joined with every other axiom.
template <Number T, detail::SeriesRule<T> Rule>
Formula component_axiom(std::string_view name, const Predicate& r, const Rule& rule) {
  return detail::custom_axiom<T>(name, r, rule, false);
}

/// An axiom about how the weak components of r go together. The rule returns the series of the
/// whole graphs that it allows, so nothing else may count or weigh components.
template <Number T, detail::SeriesRule<T> Rule>
Formula assembly_axiom(std::string_view name, const Predicate& r, const Rule& rule) {
  return detail::custom_axiom<T>(name, r, rule, true);
}

}  // namespace liftcount

// Lists the routes that are asked for offers, and defines `evaluate`, which runs a plan's route in
// one ring at one point and returns the plan's outputs. Each route is a struct with a file in
// routes/:
//
//   name    is the text by which tests leave the route out.
//   offer   adds the route's plans and their costs to the offers, or nothing if it does not apply.
//   run     evaluates such a plan in any ring. A route that only rewrites the cell graph for the
//           other routes has no `run`. No plan holds such a route, so the variant `Route` omits it.
#pragma once

#include <concepts>
#include <memory>
#include <string_view>
#include <utility>
#include <variant>

#include <liftcount/plan/routes/blocks.hpp>
#include <liftcount/plan/routes/closed_form.hpp>
#include <liftcount/plan/routes/degree_filter.hpp>
#include <liftcount/plan/routes/edgeless.hpp>
#include <liftcount/plan/routes/element_dp.hpp>
#include <liftcount/plan/routes/evidence_sweep.hpp>
#include <liftcount/plan/routes/excess.hpp>
#include <liftcount/plan/routes/group_totals.hpp>
#include <liftcount/plan/routes/joins.hpp>
#include <liftcount/plan/routes/kirchhoff.hpp>
#include <liftcount/plan/routes/low_powers.hpp>
#include <liftcount/plan/routes/paper.hpp>
#include <liftcount/plan/routes/peeling.hpp>
#include <liftcount/plan/routes/reach.hpp>
#include <liftcount/plan/routes/trees.hpp>
#include <liftcount/plan/routes/walk.hpp>
#include <liftcount/plan/routes/witness_dp.hpp>

namespace liftcount::detail {

template <class T>
concept OfferingRoute = requires(const Plan& plan, Offers& offers) {
  { T::name } -> std::convertible_to<std::string_view>;
  { T::offer(plan, offers) } -> std::same_as<void>;
};

template <class T, class R>
concept RunsIn = Ring<R> && requires(const T& route, Assembly<R>& assembly) {
  { route.run(assembly) } -> std::same_as<Elements<R>>;
};

template <OfferingRoute... Listed>
struct RouteList {
  static PlanChoice choice(Planning& planning, const Plan& plan) {
    Offers offers(planning);
    ((planning.allows(Listed::name) ? Listed::offer(plan, offers) : void()), ...);
    return std::move(offers).one_of();
  }
};

/// The default engine's routes, for a cell graph without binary evidence.
using FastRoutes = RouteList<JoinsRoute,        //
                             WalkRoute,         //
                             GroupTotalsRoute,  //
                             EdgelessRoute,     //
                             PeelingRoute,      //
                             KirchhoffRoute,    //
                             TreesRoute,        //
                             LowPowersRoute,    //
                             ReachRoute,        //
                             ExcessRoute,       //
                             ClosedFormRoute,   //
                             WitnessDpRoute,    //
                             ElementDpRoute,    //
                             DegreeFilterRoute>;

using PaperRoutes = RouteList<PaperRoute, DegreeFilterRoute>;

/// The routes for a cell graph with links, which are pairs with binary evidence.
using LinkedRoutes = RouteList<EvidenceSweepRoute, DegreeFilterRoute>;

/// The routes for Biconnected, Bridgeless and a Reachable that follows the arcs' directions.
using PathRoutes = RouteList<BlocksRoute, ReachRoute, DegreeFilterRoute>;

inline PlanChoice fast_choice(Planning& planning, const Plan& plan) {
  const Demands& demands = plan.rules.demands;
  if (demands.cuts_components() || demands.follows_arcs())
    return PathRoutes::choice(planning, plan);
  return (plan.graph.links ? LinkedRoutes::choice : FastRoutes::choice)(planning, plan);
}

/// The visitor that runs a Route. It does not compile unless every route's `run` fits RunsIn.
template <Ring R>
struct RouteRunner {
  Assembly<R>* assembly;

  template <RunsIn<R> T>
  Elements<R> operator()(const std::shared_ptr<const T>& route) const {
    return route->run(*assembly);
  }

  Elements<R> operator()(NoRoute /*unfinished*/) const {
    throw Error("a plan was run before it was finished; please report this");
  }
};

/// One evaluation of a plan: in one ring, with a value for each marker. The outputs are ordered by
/// size, then by the power of the extra weight's component variable, then by the power of v, where
/// v + 1 is the number of colours. The graph's common factor is left out. The tables of `numbers`
/// must cover the integers up to plan.reach().
template <Ring R>
Elements<R> evaluate(const Plan& plan, const Arithmetic<R>& numbers, WeightValues<R>& values) {
  Assembly<R> assembly(plan, numbers, values);
  if (plan.rules.demands.needs_sources_in_components()) {
    // A first run finds the components that lie in the reached set and hold no source.
    values.set(symbol::anchor, numbers.ring().zero());
    std::visit(RouteRunner<R>{&assembly}, plan.route);
    values.set(symbol::anchor, numbers.ring().one());
  }
  return assembly.labelled(std::visit(RouteRunner<R>{&assembly}, plan.route));
}

/// The plan's evaluations, as the drivers take them. The result must not outlive the plan.
template <Ring R>
auto evaluator_of(const Plan& plan) {
  return [&plan](const Arithmetic<R>& numbers, WeightValues<R>& values) {
    return evaluate(plan, numbers, values);
  };
}

}  // namespace liftcount::detail

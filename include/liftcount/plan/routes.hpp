// The list of routes. Each has a file in routes/, with one type that says all there is to it:
//
//   name    by which tests leave it out
//   offer   when it applies, and what it costs, unless it is not for sentences
//   run     how it runs, unless it only rewrites the cell graph for the others
#pragma once

#include <any>
#include <optional>
#include <utility>

#include <liftcount/plan/routes/closed_form.hpp>
#include <liftcount/plan/routes/colour_tables.hpp>
#include <liftcount/plan/routes/degree_filter.hpp>
#include <liftcount/plan/routes/edgeless.hpp>
#include <liftcount/plan/routes/element_dp.hpp>
#include <liftcount/plan/routes/evidence_sweep.hpp>
#include <liftcount/plan/routes/excess.hpp>
#include <liftcount/plan/routes/joins.hpp>
#include <liftcount/plan/routes/kirchhoff.hpp>
#include <liftcount/plan/routes/low_powers.hpp>
#include <liftcount/plan/routes/paper.hpp>
#include <liftcount/plan/routes/partitions.hpp>
#include <liftcount/plan/routes/peeling.hpp>
#include <liftcount/plan/routes/trees.hpp>
#include <liftcount/plan/routes/witness_dp.hpp>

namespace liftcount::detail {

template <class T>
concept Route = std::convertible_to<decltype(T::name), std::string_view>;

template <Route... Listed>
struct RouteList {
  static PlanChoice choice(Planning& planning, const Plan& plan) {
    Offers offers(planning);
    ((planning.allows(Listed::name) ? Listed::offer(plan, offers) : void()), ...);
    return std::move(offers).one_of();
  }

  /// None unless the plan's route is one of these.
  template <Ring R>
  static std::optional<Elements<R>> run(Assembly<R>& assembly) {
    std::optional<Elements<R>> outputs;
    const auto try_route = [&]<Route One>(const One* route) {
      if constexpr (requires { route->run(assembly); }) {
        if (route != nullptr) outputs = route->run(assembly);
      }
    };
    (try_route(std::any_cast<Listed>(&assembly.plan().route)), ...);
    return outputs;
  }
};

using FastRoutes = RouteList<JoinsRoute,       //
                             EdgelessRoute,    //
                             PeelingRoute,     //
                             KirchhoffRoute,   //
                             TreesRoute,       //
                             LowPowersRoute,   //
                             ExcessRoute,      //
                             ClosedFormRoute,  //
                             WitnessDpRoute,   //
                             ElementDpRoute,   //
                             DegreeFilterRoute>;

using PaperRoutes = RouteList<PaperRoute, DegreeFilterRoute>;

using LinkedRoutes = RouteList<EvidenceSweepRoute, DegreeFilterRoute>;

inline PlanChoice fast_choice(Planning& planning, const Plan& plan) {
  return (plan.graph.links ? LinkedRoutes::choice : FastRoutes::choice)(planning, plan);
}

using GraphRoutes = RouteList<PartitionsRoute, ColourTablesRoute>;

/// One evaluation of a plan: in one ring, with a value for each marker. The outputs come by size,
/// then by power of the component variable, then by power of v. The graph's common factor is left
/// out. `numbers` must go as far as the plan's reach.
template <Ring R>
Elements<R> evaluate(const Plan& plan, const Arithmetic<R>& numbers, WeightValues<R>& values) {
  Assembly<R> assembly(plan, numbers, values);
  std::optional<Elements<R>> outputs = FastRoutes::run(assembly);
  if (!outputs) outputs = PaperRoutes::run(assembly);
  if (!outputs) outputs = LinkedRoutes::run(assembly);
  if (!outputs) outputs = GraphRoutes::run(assembly);
  if (!outputs) throw Error("a plan was run before it was finished; please report this");
  return assembly.labelled(*std::move(outputs));
}

}  // namespace liftcount::detail

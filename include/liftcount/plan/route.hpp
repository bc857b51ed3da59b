// The type that says by which route a plan is counted.
//
// A route is a struct in routes/ that holds all that its algorithm needs to run. Its functions take
// plans, so a plan cannot hold the struct itself, and points to it instead. Copies of a plan
// therefore share the route's tables.
#pragma once

#include <concepts>
#include <memory>
#include <utility>
#include <variant>

namespace liftcount::detail {

struct BlocksRoute;
struct ClosedFormRoute;
struct EdgelessRoute;
struct ElementDpRoute;
struct EvidenceSweepRoute;
struct ExcessRoute;
struct GroupTotalsRoute;
struct JoinsRoute;
struct KirchhoffRoute;
struct LowPowersRoute;
struct PaperRoute;
struct PeelingRoute;
struct ReachRoute;
struct TreesRoute;
struct WalkRoute;
struct WitnessDpRoute;

/// The route of a plan that has an estimate, but cannot run yet.
struct NoRoute {};

template <class... Routes>
using RouteVariant = std::variant<NoRoute, std::shared_ptr<const Routes>...>;

using Route =
    RouteVariant<BlocksRoute, ClosedFormRoute, EdgelessRoute, ElementDpRoute, EvidenceSweepRoute,
                 ExcessRoute, GroupTotalsRoute, JoinsRoute, KirchhoffRoute, LowPowersRoute,
                 PaperRoute, PeelingRoute, ReachRoute, TreesRoute, WalkRoute, WitnessDpRoute>;

/// One of the structs that `Route` lists.
template <class T>
concept ListedRoute =
    std::constructible_from<Route, std::in_place_type_t<std::shared_ptr<const T>>>;

template <ListedRoute T>
Route make_route(T route) {
  return Route(std::in_place_type<std::shared_ptr<const T>>,
               std::make_shared<const T>(std::move(route)));
}

/// Whether the plan is counted by the paper's own algorithms.
inline bool is_paper_route(const Route& route) {
  return std::holds_alternative<std::shared_ptr<const PaperRoute>>(route);
}

}  // namespace liftcount::detail

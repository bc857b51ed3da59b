// Counting with some routes left out, so that the others can be compared.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include <liftcount/driver/solver.hpp>

#include "catch.hpp"

namespace liftcount::test {

using RouteNames = std::vector<std::string_view>;

template <detail::Native T>
struct RoutedIn {
  Polynomial<T> answer;  // For the largest size.
  std::vector<Polynomial<T>> by_size;
  std::string routes;
};
using Routed = RoutedIn<Rational>;

/// By the cheapest route that is not named, for the sizes from `first` on.
template <detail::Native T>
RoutedIn<T> by_routes(const Sentence<T>& sentence, std::size_t n, const RouteNames& without,
                      const detail::ExtraWeight& extra = {}, const Options& options = {},
                      std::size_t first = 0) {
  detail::ModelSumOver<T> over(sentence, extra);
  over.without = without;
  const detail::Resources resources(options);
  const detail::CountPlan whole = detail::plan_count(over, {first == 0 ? n : first, n}, resources);
  RoutedIn<T> result{{}, detail::run_count(whole, over, resources), ""};
  result.answer = result.by_size.back();
  for (const auto& plans : whole.factors) {
    for (const detail::Plan& plan : plans) result.routes += plan.route_text + "\n";
  }
  return result;
}

}  // namespace liftcount::test

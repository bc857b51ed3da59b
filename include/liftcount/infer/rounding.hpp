// Counts, probabilities and distributions of a Markov logic network, as decimals in which every
// digit is right. The count, or *partition function*, is the total weight of the network's worlds
// on n elements. A query's probability is the share of that weight in the worlds that satisfy it. A
// distribution gives the weight for each value of a statistic, such as the number of components,
// and a normalized distribution gives its share.
//
// Soft rules weigh e^w, which is not rational, so these functions round to a given number of
// significant digits. rounding.ipp has the algorithm: ball arithmetic, at a precision that doubles
// until the rounding is certain. The one exception is a value that seems to lie exactly midway
// between two decimals under soft rules: it is proven only to lie very near that tie, and is
// rounded to the even neighbour.
//
// Cost: that of the counts over balls, once for each precision tried.
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <utility>

#include <liftcount/infer/network.hpp>
#include <liftcount/infer/probability.hpp>
#include <liftcount/number/real/ball_digits.hpp>

namespace liftcount {
namespace detail {

/// The weight of the worlds that satisfy `query`, by the statistic if there is one, and divided
/// by the weight of all worlds if `relative`.
struct Quantity {
  Formula query = {};
  std::optional<Statistic> statistic = {};
  bool relative = false;
};

// These are templates, as are their callers, so that a header-only program that never rounds does
// not compile the engines over balls and residues.

/// The rounded quantity for each value of the statistic, or under the key 0 if there is no
/// statistic. Zeros are left out.
template <std::same_as<Ball> Real = Ball>
std::map<std::size_t, Decimal> rounded_values(const MarkovNetwork& network, std::size_t n,
                                              const Quantity& quantity, std::size_t digits,
                                              const Options& options);

template <std::same_as<Ball> Real = Ball>
void rounded_range(const MarkovNetwork& network, std::size_t first, std::size_t last,
                   std::size_t digits,
                   const std::function<void(std::size_t, const Decimal&)>& report,
                   const Options& options);

/// Converts a number of digits. A negative number becomes 0, which is later refused.
template <std::integral Digits>
std::size_t digits_of(Digits digits) {
  return std::cmp_less(digits, 0) ? 0 : static_cast<std::size_t>(digits);
}

template <std::integral Digits>
Decimal rounded_number(const MarkovNetwork& network, std::size_t n, const Quantity& quantity,
                       Digits digits, const Options& options) {
  const std::map<std::size_t, Decimal> values =
      rounded_values(network, n, quantity, digits_of(digits), options);
  return values.empty() ? to_decimal(Rational(0), digits_of(digits)) : values.at(0);
}

}  // namespace detail

/// The partition function, to this many digits. Balls are used unless the exact value is cheaper.
template <std::integral Digits>
Decimal wfomc(const MarkovNetwork& network, std::size_t n, Digits digits,
              const Options& options = {}) {
  return detail::rounded_number(network, n, {}, digits, options);
}

/// Calls report(n, partition function) for n = first..last in turn. The sizes share their work.
template <std::integral Digits>
void wfomc_range(const MarkovNetwork& network, std::size_t first, std::size_t last, Digits digits,
                 const std::function<void(std::size_t, const Decimal&)>& report,
                 const Options& options = {}) {
  detail::rounded_range(network, first, last, detail::digits_of(digits), report, options);
}

template <std::integral Digits>
Decimal probability(const MarkovNetwork& network, std::size_t n, const Formula& query,
                    Digits digits, const Options& options = {}) {
  detail::check_query(network.sentence().formula(), query);
  return detail::rounded_number(network, n, {.query = query, .relative = true}, digits, options);
}

template <std::integral Digits>
std::map<std::size_t, Decimal> distribution(const MarkovNetwork& network, std::size_t n,
                                            const Statistic& statistic, Digits digits,
                                            const Options& options = {}) {
  return detail::rounded_values(network, n, {.statistic = statistic}, detail::digits_of(digits),
                                options);
}

template <std::integral Digits>
std::map<std::size_t, Decimal> normalized_distribution(const MarkovNetwork& network, std::size_t n,
                                                       const Statistic& statistic, Digits digits,
                                                       const Options& options = {}) {
  return detail::rounded_values(network, n, {.statistic = statistic, .relative = true},
                                detail::digits_of(digits), options);
}

}  // namespace liftcount

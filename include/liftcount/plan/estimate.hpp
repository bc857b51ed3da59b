// Estimates the time and memory of a workload, and builds the *refusal*, the error that is thrown
// for work that exceeds the limits.
//
// An exact count of b bits needs about b / (bits of a prime) primes, and is evaluated modulo each
// at every point of the markers. One evaluation fills all lanes, and the Chinese remainder theorem
// (CRT) rebuilds the answer. So
//
//     seconds = ceil(primes * points / lanes) * (time of an evaluation) / threads + (time of CRT).
//
// A count in another ring has one evaluation for each point. A `Cost` is in nanoseconds, and the
// constants are empirical. Estimates choose routes and refuse work, but never change an answer.
//
// Cost: linear in the numbers of markers and sizes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/plan/plan.hpp>
#include <liftcount/plan/resources.hpp>
#include <liftcount/plan/workload.hpp>

namespace liftcount::detail {

inline constexpr double forever = std::numeric_limits<double>::infinity();

/// The number N of roots of unity at which the marker is evaluated. Their values give the
/// coefficients with exponents taken modulo N, so no other exponent may be congruent to a wanted
/// exponent.
inline std::size_t roots_needed(const Marker& marker) {
  if (marker.period != 0) return 1;
  const auto [least, most] = marker.span().value_or(std::pair{std::size_t{0}, marker.degree});
  return std::max(most, marker.degree - least) + 1;
}

/// Sets the estimate's threads and elapsed seconds, if the evaluations are `tasks` equal tasks that
/// `processes` processes share. Each process rebuilds the answer itself, in at most `rebuilders`
/// threads. Only figures that all processes agree on are used, since all must choose the same
/// route.
inline void share_out(Estimate& estimate, double tasks, double processes, double rebuilders,
                      const Resources& resources) {
  const double threads_per_process =
      std::max(1.0, resources.all_threads / static_cast<double>(resources.processes()));
  const double threads_in_memory = std::floor(resources.memory / 2 / (estimate.thread_bytes + 1));
  const double threads = std::min(
      processes * std::clamp(threads_in_memory, 1.0, threads_per_process), resources.all_threads);
  estimate.threads = std::clamp(std::floor(threads), 1.0, tasks);
  estimate.seconds =
      estimate.evaluating * (std::ceil(tasks / estimate.threads) / tasks) +
      estimate.rebuilding / std::clamp(std::floor(rebuilders), 1.0, threads_per_process);
}

/// The estimate for a count in a given ring. A marker of degree d is evaluated at d + 1 integers,
/// and interpolated.
inline Estimate estimate_in_ring(const Workload& work, const RingCost& ring,
                                 const Resources& resources) {
  Estimate estimate;
  const auto outputs = static_cast<double>(work.outputs());
  double interpolation = 0;
  for (const Marker& marker : work.markers) {
    estimate.points = std::min(1e100, estimate.points * static_cast<double>(marker.degree + 1));
    interpolation += static_cast<double>(marker.degree) * outputs * Cost::product;
  }
  const Cost& cost = work.cost;
  estimate.evaluating = 1e-9 * estimate.points *
                        (ring.convolving * (cost.convolving - (ring.transforms ? cost.saved : 0)) +
                         ring.otherwise * (cost.work - cost.convolving + interpolation));
  estimate.thread_bytes = ring.bytes * (cost.elements + (ring.transforms ? cost.spectra : 0));
  estimate.bytes = estimate.thread_bytes + 2 * ring.bytes * estimate.points * outputs;
  share_out(estimate, estimate.points, 1, 1, resources);
  // Threads share only the longest transforms, which changes the time little.
  if (estimate.points == 1 && ring.shares_products && !ring.transforms) {
    const double shared = 1e-9 * ring.convolving * cost.convolving;
    estimate.threads = std::clamp(
        std::floor(100 * shared), 1.0,
        std::max(1.0, resources.all_threads / static_cast<double>(resources.processes())));
    estimate.seconds -= shared * (1 - 1 / estimate.threads);
  }
  return estimate;
}

/// The length of the longest transform that an exact count can use with the kernel's primes, which
/// must also have roots of unity of this `order` for the markers. It is 0 if the count needs no
/// transform.
inline std::size_t transform_for(const Workload& work, const Kernel& kernel, double order) {
  if (work.cost.points == 0) return 0;
  const auto bits = static_cast<double>(*std::max_element(work.bits.begin(), work.bits.end()));
  return longest_transform(work.cost.points, order, bits, kernel.prime_bits);
}

/// The cost of the evaluations at all points of the indeterminates, and of interpolating from them.
inline Cost cost_of_terms(const Workload& work) {
  if (!work.indeterminates) return work.cost;
  const Shape& shape = work.indeterminates->shape();
  const double entries = shape.estimated_size() * static_cast<double>(work.outputs());
  Cost cost = work.cost.times(shape.estimated_size()) + Cost{0, 2 * entries};
  for (const Shape::Group& group : shape.groups()) {
    cost.work +=
        entries * Cost::product * static_cast<double>(30 * group.axes + 2 * group.room.limit);
  }
  return cost;
}

/// The nanoseconds of one evaluation on a block of lanes. If the primes allow only short
/// transforms, a row is transformed in several stretches, and a part of the transforms' saving is
/// lost.
inline double block_work(const Workload& work, const Kernel& kernel) {
  constexpr double pointwise = 7;
  double order = 1;
  for (const Marker& marker : work.markers)
    order *= static_cast<double>(std::max(roots_needed(marker), marker.period));
  const std::size_t longest = transform_for(work, kernel, order);
  const Cost cost = cost_of_terms(work);
  const double lost = longest >= work.cost.points
                          ? 0
                          : pointwise * cost.transformed / static_cast<double>(longest + 1);
  return (cost.work - std::max(cost.saved - lost, 0.0)) * kernel.slowness;
}

/// The faster of the two kernels. For a very long answer, too few short primes allow long
/// transforms, and the spare kernel's long primes are then faster.
inline const Kernel& kernel_for(const Workload& work, const Resources& resources) {
  const bool spare = resources.kernel.prime_bits < 32 &&
                     block_work(work, resources.spare_kernel) < block_work(work, resources.kernel);
  return spare ? resources.spare_kernel : resources.kernel;
}

inline Estimate estimate_exact(const Workload& work, const Resources& resources) {
  constexpr double block_bytes = sizeof(Lanes);
  constexpr double primes_worth_a_thread = 1024;
  const Kernel& kernel = kernel_for(work, resources);
  const auto lanes = static_cast<double>(kernel.lanes);
  const double prime_bits = kernel.prime_bits - 0.5;
  Estimate estimate{.has_indeterminates = work.indeterminates != nullptr};
  for (const Marker& marker : work.markers) {
    estimate.points = std::min(1e100, estimate.points * static_cast<double>(roots_needed(marker)));
  }
  const auto crt_seconds = [](double bits) {
    return 3e-7 + 4e-9 * bits * std::pow(1 + bits / 16000, 0.45);
  };
  const auto coefficients =
      static_cast<double>(work.width * work.kept_powers()) *
      (work.indeterminates ? work.indeterminates->shape().estimated_size() : 1);
  double primes = 2;
  for (std::size_t k = 0; k < work.bits.size(); ++k) {
    const auto bits = static_cast<double>(work.bits[k]);
    double length = bits;
    for (const auto& [base, exponent] : work.common_factor.at(work.sizes.first + k)) {
      length +=
          static_cast<double>(exponent) * static_cast<double>(bit_length(top(base) * bottom(base)));
    }
    primes = std::max(primes, bits / prime_bits + 2);
    estimate.rebuilding += coefficients * (crt_seconds(bits) + crt_seconds(length) / 8);
    estimate.bytes += coefficients * (128 + length / 2);
    estimate.answer_bits = std::max(estimate.answer_bits, length);
  }
  estimate.rebuilding += 3 * crt_seconds(primes * prime_bits);
  const double blocks = std::ceil(primes * estimate.points / lanes);
  const double numbers = coefficients * static_cast<double>(work.bits.size());
  estimate.evaluating = 1e-9 * blocks * block_work(work, kernel);
  estimate.thread_bytes = block_bytes * (cost_of_terms(work).elements + work.cost.spectra);
  estimate.bytes +=
      estimate.thread_bytes + primes * 200 + 2 * block_bytes * (primes / lanes + 1) * numbers;
  share_out(estimate, blocks, static_cast<double>(resources.processes()),
            std::max(numbers, 2 * primes / primes_worth_a_thread), resources);
  return estimate;
}

inline bool fits(const Estimate& estimate, const Resources& resources) {
  return estimate.answer_bits <= limits::answer_bits && estimate.bytes <= resources.memory &&
         estimate.seconds <= resources.options->time_limit;
}

/// The remedies that a refusal suggests before a smaller size and higher limits.
inline std::string_view remedies_for(const Estimate& estimate, bool of_a_sentence,
                                     bool long_answer) {
  if (!of_a_sentence) return "fewer free variables (--at), a residue (--mod), ";
  if (estimate.has_indeterminates) return "numbers for some names in the weights (--at), ";
  if (long_answer) return "a residue modulo a prime above n (--mod), a rounded value (--digits), ";
  return "";
}

/// The error for work that exceeds the limits. `subject` names the work, such as "this count".
inline LimitExceeded refusal(const Estimate& estimate, const Resources& resources,
                             std::string_view subject, bool of_a_sentence = true) {
  const bool long_answer = estimate.answer_bits > 1e4;
  return LimitExceeded(fmt::format(
      "{} would take about {} of memory and {}{}, past the limits of {} and {}; {}a smaller size "
      "or higher limits (--memory, --time-limit) would help{}",
      subject, describe_bytes(estimate.bytes), describe_seconds(estimate.seconds),
      long_answer ? fmt::format(" for an answer of {:.2g} digits", 0.3 * estimate.answer_bits) : "",
      describe_bytes(resources.memory), describe_seconds(resources.options->time_limit),
      remedies_for(estimate, of_a_sentence, long_answer),
      of_a_sentence && !estimate.has_indeterminates
          ? ", and explain says which part of the sentence is dear"
          : ""));
}

/// The error for a count whose `short_of_memory` is set.
inline LimitExceeded memory_refusal(const CountPlan& count_plan, const Resources& resources) {
  const Estimate quick = count_plan.short_of_memory.value_or(Estimate());
  return LimitExceeded(fmt::format(
      "the quickest way to this count, which takes about {} or more, needs about {} of memory, "
      "past the limit of {}, and every way within that memory passes the time limit; more memory "
      "(--memory) or a smaller size would help",
      describe_seconds(quick.seconds), describe_bytes(quick.bytes),
      describe_bytes(resources.memory)));
}

/// Throws LimitExceeded unless the count fits the limits. If evidence or named elements cause the
/// cost, the message says so.
inline void check_resources(const CountPlan& count_plan, const Resources& resources) {
  constexpr std::size_t many_groups = 8;
  constexpr std::size_t wide = 4;
  if (fits(count_plan.estimate, resources)) return;
  if (count_plan.short_of_memory) throw memory_refusal(count_plan, resources);
  std::size_t groups = 0;
  std::size_t width = 0;
  for (const std::vector<Plan>& plans : count_plan.factors) {
    for (const Plan& plan : plans) groups = std::max(groups, plan.graph.groups.size());
    for (const Plan& plan : plans) width = std::max(width, plan.evidence_width);
  }
  if (width > wide) {
    throw refusal(count_plan.estimate, resources,
                  fmt::format("the cost grows exponentially with the width of the graph of binary "
                              "evidence, and this count, with width {},",
                              width));
  }
  throw refusal(count_plan.estimate, resources,
                groups < many_groups
                    ? "this count"
                    : fmt::format("the cost grows exponentially with the number of elements that "
                                  "constants and evidence tell apart, and this count, with {} "
                                  "kinds of them,",
                                  groups));
}

}  // namespace liftcount::detail

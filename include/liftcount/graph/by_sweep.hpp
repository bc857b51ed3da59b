// A piece of small width: folded, swept, and then run at points or multiplied out.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/engine/circuit.hpp>
#include <liftcount/graph/transfer.hpp>
#include <liftcount/graph/ways.hpp>
#include <liftcount/plan/planning.hpp>

namespace liftcount::detail {

/// The circuit's evaluations, as the drivers take them. The result must not outlive the circuit.
template <Ring R>
auto circuit_evaluator(const Circuit& circuit) {
  return [&circuit](const Arithmetic<R>& numbers, WeightValues<R>& values) {
    return run_circuit(circuit, numbers, values);
  };
}

/// How to replay a circuit modulo a number. Only those who ask for residues compile it.
struct InResidues {
  RingCost cost;
  std::vector<Rational> (*solve)(const Workload&, const WeightPool&, const Circuit&,
                                 const Integer& modulus, const Resources&);
};

class SweepPlanner {
 public:
  SweepPlanner(const Piece& piece, const Expansion& expansion, const WholeProducts& times,
               const InResidues* residues, const Resources& resources, Lottery& lottery,
               double rival)
      : piece_(&piece),
        expansion_(&expansion),
        times_(times),
        residues_(residues),
        resources_(&resources),
        extent_(expansion.extent(piece)),
        degrees_{expansion.degree(expansion.variables[0], piece),
                 expansion.degree(expansion.variables[1], piece)},
        // The bound on an exact answer does not hold once a weight has been reduced.
        exact_(times.modulus == 0 || lottery.decide(extent_.bytes() < 1e7)),
        graph_(Folder(piece, expansion, exact_ ? WholeProducts{0, times.stop} : times)
                   .folded(lottery.decide(true) ? 12 : 0)),
        sweep_(graph_,
               narrow_order(graph_.adjacency(),
                            {3.2, seconds_for(1e9) / 2e9, std::min(1.0, rival / 8)}, deadline_)) {}
  SweepPlanner(const SweepPlanner&) = delete;
  SweepPlanner& operator=(const SweepPlanner&) = delete;

  /// A low estimate from before the sweep is recorded. A narrow sweep may be multiplied out, so
  /// only its recording is counted.
  [[nodiscard]] double foreseen_seconds() const {
    const double terms = sweep_.foreseen_terms();
    return terms <= narrow_terms() ? seconds_per_term * terms : seconds_for(terms);
  }

  /// What a refusal names as the cause of the sweep's cost.
  [[nodiscard]] std::string cause() const {
    return sweep_.width() > 3 ? fmt::format("width {}", sweep_.width()) : "";
  }

  /// Records the sweep, and returns the choice among the ways to run it. Returns none if it gave up
  /// only because the sweep looked dearer than `rival` seconds.
  std::optional<GraphChoice> record(double rival) {
    const double time_limit = resources_->options->time_limit;
    const double terms_in_time =
        std::max(1e9 * std::min(time_limit, rival) / seconds_for(1e9), narrow_terms());
    const double terms_in_memory = resources_->memory / bytes_per_term;
    try {
      return ways_to_run(sweep_.record(expansion_->part,
                                       exact_ ? WholeProducts{0, times_.stop} : times_,
                                       std::min(terms_in_time, terms_in_memory), deadline_));
    } catch (const OverBudget& over) {
      if (rival < time_limit && terms_in_time < terms_in_memory) return std::nullopt;
      return abandoned_way(
          {.seconds = seconds_for(over.needed), .bytes = bytes_per_term * over.needed}, cause());
    }
  }

 private:
  static constexpr double seconds_per_term = 4e-8;  // To record it.
  static constexpr double bytes_per_term = 32;      // While its list grows.

  /// A sweep with at most this many terms may be multiplied out, which costs less than points do.
  [[nodiscard]] double narrow_terms() const {
    constexpr double terms_per_layer = 400;
    return terms_per_layer * static_cast<double>(graph_.edges.size());
  }

  [[nodiscard]] std::size_t points() const {
    return static_cast<std::size_t>(std::min(
        static_cast<double>(degrees_[0] + 1) * static_cast<double>(degrees_[1] + 1), 1e18));
  }

  /// Interpolation divides by the numbers up to that of the points.
  [[nodiscard]] bool may_take_residues() const {
    return residues_ != nullptr && points() <= limits::points &&
           !has_small_factor(times_.modulus, points() + 1);
  }

  /// The two variables become powers of one marker.
  [[nodiscard]] Workload workload(const Cost& cost, bool in_ring) const {
    Workload work{.cost = cost + evaluation_overhead(0, 1)};
    if (points() > 1) work.markers.push_back({symbol::kept, points() - 1});
    if (!in_ring) work.bits = {std::max<std::int64_t>(expansion_->bound(*piece_).bits(), 1)};
    work.estimate =
        graph_estimate(work, in_ring ? std::optional(residues_->cost) : std::nullopt, *resources_);
    return work;
  }

  [[nodiscard]] static Cost cost_of(double terms, double slots) { return {4 * terms, slots}; }

  [[nodiscard]] double seconds_for(double terms) const {
    const auto seconds = [&](bool in_ring) {
      return workload(cost_of(terms, 0), in_ring).estimate.seconds;
    };
    return seconds_per_term * terms +
           std::min({seconds(false), may_take_residues() ? seconds(true) : forever, 1e200});
  }

  /// The recorded sweep is multiplied out, or replayed at points modulo many primes or the modulus.
  [[nodiscard]] GraphChoice ways_to_run(Layers recorded) const {
    const auto layers = std::make_shared<Layers>(std::move(recorded));
    const double bits =
        times_.modulus == 0 ? extent_.bits : 2 * static_cast<double>(bit_length(times_.modulus));
    const double seconds = TransferProduct(*layers).seconds(extent_, bits);
    const double entries =
        static_cast<double>(*std::max_element(layers->states.begin(), layers->states.end())) + 2;
    GraphChoice ways{.kind = ChoiceKind::one_of};
    ways.parts.push_back(ready_way(
        {.seconds =
             seconds / resources_->all_threads * static_cast<double>(resources_->processes()),
         .bytes = entries * entries * Extent{extent_.spans, std::min(bits, extent_.bits)}.bytes()},
        {[layers, times = times_, seconds](const Resources& resources) {
           return TransferProduct(*layers).run(times, resources.threads_for(seconds));
         },
         cause()}));
    Cost cost = cost_of(static_cast<double>(layers->circuit.terms.size()),
                        static_cast<double>(layers->circuit.slots));
    for (const WholePolynomial& factor : layers->factors) {
      cost.work += static_cast<double>(factor.terms().size()) * Cost::product * 3 *
                   std::log2(static_cast<double>(points()) + 2);
    }
    for (const bool in_ring : {false, true}) {
      if (in_ring ? !may_take_residues() : !exact_) continue;
      ways.parts.push_back(at_points(layers, workload(cost, in_ring), in_ring));
    }
    return ways;
  }

  /// The way that replays the circuit at points. It outlasts the planner, and can run only once.
  [[nodiscard]] GraphChoice at_points(const std::shared_ptr<Layers>& layers, const Workload& work,
                                      bool in_ring) const {
    const auto run = [layers, work, in_ring, names = expansion_->variables,
                      stride = saturated(degrees_[1] + 1), modulus = times_.modulus,
                      residues = residues_](const Resources& resources) {
      const auto in_marker = [&](const Weight::Term& term) {
        const std::int64_t k =
            term.monomial.exponent(names[0]) * stride + term.monomial.exponent(names[1]);
        return Weight(Monomial(symbol::kept, k), term.coefficient);
      };
      const auto in_variables = [&](std::int64_t k) {
        return Monomial(names[0], k / stride) * Monomial(names[1], k % stride);
      };
      WeightPool pool;
      Circuit circuit = std::move(layers->circuit);
      for (std::size_t f = 1; f < layers->factors.size(); ++f) {
        circuit.factors.push_back({pool.rewrite(pool.intern(layers->factors[f]), in_marker), 0, 1});
      }
      return polynomial_from(
          in_ring ? residues->solve(work, pool, circuit, modulus, resources)
                  : exact_coefficients(work, pool, circuit_evaluator<LaneRing>(circuit), resources),
          in_variables);
    };
    return ready_way(work.estimate, {run});
  }

  const Piece* piece_;
  const Expansion* expansion_;
  WholeProducts times_;
  const InResidues* residues_;
  const Resources* resources_;
  Deadline deadline_ = planning_deadline(*resources_->options);
  Extent extent_;
  std::array<std::size_t, 2> degrees_;
  bool exact_;
  FoldedGraph graph_;
  PartitionSweep sweep_;
};

/// The sweep as a way, which is recorded once it looks cheapest.
inline GraphChoice by_sweep(const std::shared_ptr<SweepPlanner>& planner,
                            const Resources& resources) {
  return budgeted_way(planner->foreseen_seconds(), planner->cause(), resources,
                      [planner](double rival) { return planner->record(rival); });
}

}  // namespace liftcount::detail

// Plans the sum Z for a bicomponent of small width, by frontier-based search. The result is a
// choice among ways to compute Z, each with its estimated cost.
//
// Z is a weighted sum over the subsets of the edges, which generalises the Tutte polynomial
// (expansion.hpp). Each edge in turn is chosen or left out, and the components of the chosen edges
// are called *parts*. An edge between two parts weighs `out` if it is left out, and `joins` if it
// is chosen. An edge inside a part weighs `within` for both choices together. At the end, every
// part but one weighs `part`. These weights, and so Z, are whole polynomials in at most two
// variables, here called x and y.
//
// The planner applies series-parallel reduction, finds a narrow order of the remaining vertices,
// and records the search of frontier_search.hpp as a circuit. Its states are the partitions of the
// frontier into parts. The circuit has one layer of states for each edge, and there are up to three
// ways to run it:
//
// - multiplying the layers as matrices of polynomials (transfer_matrix.hpp);
// - replaying the circuit at points modulo many primes, and interpolating;
// - replaying it at points modulo the user's modulus, if residues are asked for.
//
// For a replay, Kronecker's substitution turns x^i y^j into t^(i (d + 1) + j), where d bounds the
// degree in y. No two monomials collide, so one interpolation in the marker t recovers Z.
//
// Cost: a replay takes one multiplication for each term of the circuit, each point and each prime.
// With m edges and width w, the circuit has O(m Bell(w)) terms. If c bounds the degree in x, there
// are (c + 1) (d + 1) points.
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
#include <liftcount/graph/transfer_matrix.hpp>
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

/// How to replay a circuit modulo a number. The function is a pointer so that only programs that
/// ask for residues compile it.
struct InResidues {
  RingCost cost;
  std::vector<Rational> (*solve)(const Workload&, const WeightPool&, const Circuit&,
                                 const Integer& modulus, const Resources&);
};

class FrontierSearchPlanner {
 public:
  /// `residues` is null unless `times` has a modulus. `rival` is the best other way's seconds.
  FrontierSearchPlanner(const Bicomponent& bicomponent, const Expansion& expansion,
                        const WholeProducts& times, const InResidues* residues,
                        const Resources& resources, Lottery& lottery, double rival)
      : bicomponent_(&bicomponent),
        expansion_(&expansion),
        times_(times),
        residues_(residues),
        resources_(&resources),
        extent_(expansion.extent(bicomponent)),
        degrees_{expansion.degree(expansion.variables[0], bicomponent),
                 expansion.degree(expansion.variables[1], bicomponent)},
        // The bound on an exact answer does not hold once a weight has been reduced.
        exact_(times.modulus == 0 || lottery.decide(extent_.bytes() < most_exact_bytes)),
        graph_(SeriesParallelReducer(bicomponent, expansion,
                                     exact_ ? WholeProducts{0, times.stop} : times)
                   .reduced(lottery.decide(true) ? slow_reduction_rounds : 0)),
        search_(graph_,
                narrow_order(graph_.adjacency(),
                             {state_growth, seconds_for(1e9) / 2e9, std::min(1.0, rival / 8)},
                             deadline_)) {}
  FrontierSearchPlanner(const FrontierSearchPlanner&) = delete;
  FrontierSearchPlanner& operator=(const FrontierSearchPlanner&) = delete;

  /// A low estimate from before the search is recorded. A narrow search may be multiplied out, so
  /// only its recording is counted.
  [[nodiscard]] double foreseen_seconds() const {
    const double terms = search_.foreseen_terms();
    return terms <= narrow_terms() ? seconds_per_term * terms : seconds_for(terms);
  }

  /// What a refusal names as the cause of the search's cost.
  [[nodiscard]] std::string cause() const {
    return search_.width() > 3 ? fmt::format("width {}", search_.width()) : "";
  }

  /// Records the search, and returns the choice among the ways to run it. Returns none if it gave
  /// up only because the search looked dearer than `rival` seconds.
  std::optional<GraphChoice> record(double rival) {
    const double time_limit = resources_->options->time_limit;
    const double terms_in_time =
        std::max(1e9 * std::min(time_limit, rival) / seconds_for(1e9), narrow_terms());
    const double terms_in_memory = resources_->memory / bytes_per_term;
    try {
      return ways_to_run(search_.record(expansion_->part,
                                        exact_ ? WholeProducts{0, times_.stop} : times_,
                                        std::min(terms_in_time, terms_in_memory), deadline_));
    } catch (const OverBudget& over) {
      if (rival < time_limit && terms_in_time < terms_in_memory) return std::nullopt;
      return abandoned_way(
          {.seconds = seconds_for(over.needed), .bytes = bytes_per_term * over.needed}, cause());
    }
  }

 private:
  static constexpr double seconds_per_term = 4e-8;  // The time to record a term.
  static constexpr double bytes_per_term = 32;      // Includes the spare room of a growing vector.
  static constexpr double most_exact_bytes = 1e7;   // A larger answer is reduced from the start.
  static constexpr double state_growth = 3.2;       // The factor for each vertex of the frontier.
  static constexpr std::size_t slow_reduction_rounds = 12;

  /// A search with at most this many terms may be multiplied out, which costs less than points do.
  [[nodiscard]] double narrow_terms() const {
    constexpr double terms_per_layer = 400;
    return terms_per_layer * static_cast<double>(graph_.edges.size());
  }

  [[nodiscard]] std::size_t points() const {
    return static_cast<std::size_t>(std::min(
        static_cast<double>(degrees_[0] + 1) * static_cast<double>(degrees_[1] + 1), 1e18));
  }

  /// Interpolation at k points divides by 1..k, so these must be units of the residue ring.
  [[nodiscard]] bool may_take_residues() const {
    return residues_ != nullptr && points() <= limits::points &&
           !has_small_factor(times_.modulus, points() + 1);
  }

  /// The workload of a replay: modulo the user's modulus if `in_ring`, and else modulo primes.
  [[nodiscard]] Workload workload(const Cost& cost, bool in_ring) const {
    Workload work{.cost = cost + evaluation_overhead(0, 1)};
    if (points() > 1) work.markers.push_back({symbol::kept, points() - 1});
    if (!in_ring) work.bits = {std::max<std::int64_t>(expansion_->bound(*bicomponent_).bits(), 1)};
    work.estimate =
        graph_estimate(work, in_ring ? std::optional(residues_->cost) : std::nullopt, *resources_);
    return work;
  }

  [[nodiscard]] static Cost cost_of(double terms, double slots) { return {4 * terms, slots}; }

  /// The time to record a circuit with this many terms, and to replay it in the cheaper manner.
  [[nodiscard]] double seconds_for(double terms) const {
    const auto seconds = [&](bool in_ring) {
      return workload(cost_of(terms, 0), in_ring).estimate.seconds;
    };
    return seconds_per_term * terms +
           std::min({seconds(false), may_take_residues() ? seconds(true) : forever, 1e200});
  }

  /// The recorded search is multiplied out, or replayed at points modulo many primes or the
  /// modulus.
  [[nodiscard]] GraphChoice ways_to_run(Layers recorded) const {
    const auto layers = std::make_shared<Layers>(std::move(recorded));
    GraphChoice ways{.kind = ChoiceKind::one_of};
    ways.parts.push_back(by_transfer_matrices(layers));
    Cost cost = cost_of(static_cast<double>(layers->circuit.blocks[0].terms.size()),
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

  /// The way that multiplies the layers as matrices of polynomials.
  [[nodiscard]] GraphChoice by_transfer_matrices(const std::shared_ptr<Layers>& layers) const {
    const double bits =
        times_.modulus == 0 ? extent_.bits : 2 * static_cast<double>(bit_length(times_.modulus));
    const double seconds = TransferMatrixProduct(*layers).seconds(extent_, bits);
    const double entries =
        static_cast<double>(*std::max_element(layers->states.begin(), layers->states.end())) + 2;
    return ready_way(
        {.seconds =
             seconds / resources_->all_threads * static_cast<double>(resources_->processes()),
         .bytes = entries * entries * Extent{extent_.spans, std::min(bits, extent_.bits)}.bytes()},
        {[layers, times = times_, seconds](const Resources& resources) {
           return TransferMatrixProduct(*layers).run(times, resources.threads_for(seconds));
         },
         cause()});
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

  const Bicomponent* bicomponent_;
  const Expansion* expansion_;
  WholeProducts times_;
  const InResidues* residues_;
  const Resources* resources_;
  Deadline deadline_ = planning_deadline(*resources_->options);
  Extent extent_;
  std::array<std::size_t, 2> degrees_;
  bool exact_;  // Whether the weights are kept as integers, and not reduced by the modulus.
  ReducedGraph graph_;
  FrontierSearch search_;
};

/// The way by frontier-based search. Its circuit is recorded only once the way looks cheapest.
inline GraphChoice by_frontier_search(const std::shared_ptr<FrontierSearchPlanner>& planner,
                                      const Resources& resources) {
  return budgeted_way(planner->foreseen_seconds(), planner->cause(), resources,
                      [planner](double rival) { return planner->record(rival); });
}

}  // namespace liftcount::detail

// A piece of small width: folded, swept, and then run at points or multiplied out.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/graph/transfer.hpp>
#include <liftcount/graph/ways.hpp>
#include <liftcount/plan/planning.hpp>
#include <liftcount/plan/routes/partitions.hpp>

namespace liftcount::detail {

/// How to run a plan modulo a number. Only those who ask for residues compile it.
struct InResidues {
  RingCost cost;
  Polynomial<Rational> (*solve)(const CountPlan&, const Integer& modulus, const Resources&);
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
        lottery_(&lottery),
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

  /// Before the sweep is recorded. It is low, unless the graph is planar.
  [[nodiscard]] double foreseen_seconds() const { return seconds_for(sweep_.foreseen_terms()); }

  /// It is given up once it looks dearer than `rival` seconds.
  Way way(double rival) {
    constexpr double narrow_layer =
        400;  // Terms. Such a sweep may be multiplied out, which costs less.
    const double seconds = std::min(resources_->options->time_limit, *lottery_ ? forever : rival);
    const double most = std::min(resources_->memory / bytes_per_term,
                                 std::max(1e9 * seconds / seconds_for(1e9),
                                          narrow_layer * static_cast<double>(graph_.edges.size())));
    Way best;
    try {
      best = best_way(sweep_.record(
          expansion_->part, exact_ ? WholeProducts{0, times_.stop} : times_, most, deadline_));
    } catch (const OverBudget& over) {
      best.estimate = {.seconds = seconds_for(over.needed), .bytes = bytes_per_term * over.needed};
    }
    if (sweep_.width() > 3) best.cause = fmt::format("width {}", sweep_.width());
    return best;
  }

 private:
  static constexpr double seconds_per_term = 4e-8;  // To record it.
  static constexpr double bytes_per_term = 32;      // While its list grows.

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
  [[nodiscard]] CountPlan count_of(Circuit circuit, const Cost& cost,
                                   std::shared_ptr<WeightPool> pool, bool in_ring) const {
    Plan plan{.rules = {}, .graph = {}, .component_weight = WeightPool::one};
    if (points() > 1) plan.markers.push_back({symbol::kept, points() - 1});
    if (!in_ring) plan.bits = {std::max<std::int64_t>(expansion_->bound(*piece_).bits(), 1)};
    return lone_plan(
        routed(std::move(plan), PartitionsRoute{std::move(circuit)}, PartitionsRoute::name, cost),
        std::move(pool), in_ring ? std::optional(residues_->cost) : std::nullopt, *resources_);
  }

  [[nodiscard]] static Cost cost_of(double terms, double slots) { return {4 * terms, slots}; }

  [[nodiscard]] double seconds_for(double terms) const {
    const auto seconds = [&](bool in_ring) {
      return count_of({}, cost_of(terms, 0), {}, in_ring).estimate.seconds;
    };
    return seconds_per_term * terms +
           std::min({seconds(false), may_take_residues() ? seconds(true) : forever, 1e200});
  }

  Way best_way(Layers recorded) {
    const auto layers = std::make_shared<Layers>(std::move(recorded));
    const double bits =
        times_.modulus == 0 ? extent_.bits : 2 * static_cast<double>(bit_length(times_.modulus));
    const double seconds = TransferProduct(*layers).seconds(extent_, bits);
    const double entries =
        static_cast<double>(*std::max_element(layers->states.begin(), layers->states.end())) + 2;
    Way best{
        {.seconds =
             seconds / resources_->all_threads * static_cast<double>(resources_->processes()),
         .bytes = entries * entries * Extent{extent_.spans, std::min(bits, extent_.bits)}.bytes()},
        [layers, times = times_, seconds](const Resources& resources) {
          return TransferProduct(*layers).run(times, resources.threads_for(seconds));
        }};
    Cost cost = cost_of(static_cast<double>(layers->circuit.terms.size()),
                        static_cast<double>(layers->circuit.slots));
    for (const WholePolynomial& factor : layers->factors) {
      cost.work += static_cast<double>(factor.terms().size()) * Cost::product * 3 *
                   std::log2(static_cast<double>(points()) + 2);
    }
    for (const bool in_ring : {false, true}) {
      if (in_ring ? !may_take_residues() : !exact_) continue;
      best = cheaper(std::move(best),
                     {count_of({}, cost, {}, in_ring).estimate, at_points(layers, cost, in_ring)},
                     *resources_, *lottery_);
    }
    return best;
  }

  /// It outlasts the planner.
  [[nodiscard]] decltype(Way::run) at_points(const std::shared_ptr<Layers>& layers,
                                             const Cost& cost, bool in_ring) const {
    return [layers, whole = count_of({}, cost, std::make_shared<WeightPool>(), in_ring),
            names = expansion_->variables, stride = saturated(degrees_[1] + 1),
            modulus = times_.modulus, residues = residues_](const Resources& resources) mutable {
      Circuit& circuit = layers->circuit;
      for (std::size_t f = 1; f < layers->factors.size(); ++f) {
        const WeightId id = whole.pool->rewrite(
            whole.pool->intern(layers->factors[f]), [&](const Weight::Term& term) {
              return Weight(Monomial(symbol::kept, term.monomial.exponent(names[0]) * stride +
                                                       term.monomial.exponent(names[1])),
                            term.coefficient);
            });
        circuit.factors.push_back({id, 0, 1});
      }
      whole.factors[0][0].route = PartitionsRoute{std::move(circuit)};
      std::vector<WholePolynomial::Term> terms =
          (whole.ring ? residues->solve(whole, modulus, resources)
                      : std::move(solve_exactly(whole, resources)[0]))
              .terms();
      whole.factors.clear();
      for (WholePolynomial::Term& term : terms) {
        const std::int64_t k = term.monomial.exponent(variables::v);
        term.monomial = Monomial(names[0], k / stride) * Monomial(names[1], k % stride);
      }
      return WholePolynomial::sum_of(std::move(terms));
    };
  }

  const Piece* piece_;
  const Expansion* expansion_;
  WholeProducts times_;
  const InResidues* residues_;
  const Resources* resources_;
  Lottery* lottery_;
  Deadline deadline_ = planning_deadline(*resources_->options);
  Extent extent_;
  std::array<std::size_t, 2> degrees_;
  bool exact_;
  FoldedGraph graph_;
  PartitionSweep sweep_;
};

}  // namespace liftcount::detail

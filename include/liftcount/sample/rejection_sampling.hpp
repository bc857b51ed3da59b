// Rejection sampling (von Neumann, 1951) for one case of one part, by one method. A Proposal fills
// the table of the method's recurrence, and runs trials. Each trial is either rejected, or yields a
// model with a chance in proportion to its weight. A method *follows* those axioms, counting
// quantifiers and constraints that its recurrence enforces.
//
// The *proposal* is the distribution that the method's recurrence draws from. A drawn world is
// rejected if it violates something that the method does not follow. Two more corrections remain:
//
// - A constraint that no state tracks has its marker set to a tilt z (exponential_tilting.hpp), so
//   a world with the left side t is drawn z^t times as often. Let the *anchor* t* be the accepted
//   value with the least z^t. The world is kept with the chance z^(t* - t), which is at most 1.
// - If the method does not follow components, a world is kept with the chance (the weight of its
//   components) / B, where B is the greatest weight that components can have.
//
// The *total* is the recurrence's value times B and each z^(-t*). The factor z^t of a drawn world
// cancels against its chance of being kept, and the weight of its components is supplied by that
// chance. So a trial yields a given model with the chance (its weight) / total, and the draws that
// are kept are exact.
//
// Cost: total / (the weighted count) trials for each model, on average, of about n^2 steps each.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <liftcount/sample/cases.hpp>
#include <liftcount/sample/configuration_recursion.hpp>
#include <liftcount/sample/exponential_tilting.hpp>
#include <liftcount/sample/methods.hpp>
#include <liftcount/sample/path_checks.hpp>

namespace liftcount::detail {

class Proposal {
 public:
  /// Returns null if the method does not apply. With `shrink` below 1 the domain is scaled by that
  /// factor, and the proposal serves only to forecast the size of the table.
  static std::unique_ptr<Proposal> make(const PartContext& context, const DrawCase& draw_case,
                                        Method method, double shrink = 1) {
    auto problem =
        std::make_unique<SamplingProblem>(problem_of(context, draw_case, method, shrink));
    std::optional<std::unique_ptr<PairRecursion>> pairs = method.pair_recursion(*problem);
    if (!pairs) return nullptr;
    return std::make_unique<Proposal>(context, draw_case, method, std::move(problem),
                                      *std::move(pairs));
  }

  /// `pairs` is the method's recurrence for `problem`, as `make` builds it.
  Proposal(const PartContext& context, const DrawCase& draw_case, Method method,
           std::unique_ptr<SamplingProblem> problem, std::unique_ptr<PairRecursion> pairs)
      : context_(&context),
        case_(&draw_case),
        method_(method),
        follows_axioms_(method.follows_axioms(context.part->rules)),
        problem_(std::move(problem)),
        pair_recursion_(std::move(pairs)),
        configuration_(*problem_, pair_recursion_.get(), classify_constraints()) {}
  Proposal(const Proposal&) = delete;
  Proposal& operator=(const Proposal&) = delete;

  [[nodiscard]] std::size_t size() const { return problem_->graph.sizes.last; }
  [[nodiscard]] double sweep_terms() const { return configuration_.sweep_terms(); }
  /// How many constraints are left to rejection.
  [[nodiscard]] std::size_t untracked_constraints() const { return untracked_.size(); }
  [[nodiscard]] RecursiveSampler& recursion() const { return *recursion_; }

  /// Fills the table without tilts.
  void build(const Watch& watch) { fill(std::vector<double>(untracked_.size(), 0), watch); }

  /// Searches for the tilts with the least total, and leaves the table filled for them. `build`
  /// must have been called.
  void tilt(const Watch& watch) {
    if (untracked_.empty() || RoughRing::is_zero(total())) return;
    const auto may_tilt = [&](std::size_t k, double logarithm) {
      return anchor(k, logarithm).has_value();
    };
    const auto log2_total_at = [&](const std::vector<double>& logarithms) {
      fill(logarithms, watch);
      return total().log2();
    };
    const std::vector<double> best =
        search_tilts(untracked_.size(), total().log2(), may_tilt, log2_total_at);
    if (logarithms_ != best) fill(best, watch);
  }

  [[nodiscard]] const Rough& total() const { return recursion_->rough_value(root_); }
  [[nodiscard]] const Ball& total_at(std::size_t precision) const {
    return recursion_->value_at(root_, precision);
  }

  /// Runs one trial, and adds its atoms to the world. Returns false if the trial is rejected. The
  /// caller passes `direct` if the method follows the whole sentence, and the tests are then
  /// skipped.
  bool draw(bool direct, RandomSource& rng, World& world) {
    std::vector<Vertices> groups = context_->groups;
    for (std::size_t g = 0; g < groups.size(); ++g) {
      if (problem_->graph.links && !problem_->graph.groups[g].linked.empty()) groups[g].clear();
    }
    Skeleton skeleton(context_->n);
    if (!configuration_.walk(*recursion_, std::move(groups), context_->linked, skeleton, rng))
      return false;
    atoms_->draw(skeleton, context_->linked, rng, world);
    if (direct) return true;
    const std::optional<Weight> chance = acceptance_chance(world, skeleton);
    return chance && values_->happens(problem_->pool->intern(*chance), rng);
  }

 private:
  [[nodiscard]] const GraphRules& rules() const { return context_->part->rules; }

  /// The number in the normal form of the part's constraint c.
  [[nodiscard]] std::size_t number_of(std::size_t c) const {
    return context_->part->logic.constraints[c];
  }

  static SamplingProblem problem_of(const PartContext& context, const DrawCase& draw_case,
                                    Method method, double shrink) {
    const GraphRules& part_rules = context.part->rules;
    WeightPool& pool = *context.pool;
    const Weight component =
        part_rules.extra.component_weight * ratio(1, part_rules.demands.two_colourable ? 2 : 1);
    SamplingProblem problem{draw_case.graph(),
                            draw_case.atoms->species(),
                            &context.form->counters,
                            method.follows_tallies,
                            part_rules.demands,
                            pool.intern(component),
                            context.gaps,
                            &pool,
                            &draw_case.atoms->conditions()};
    CellGraph& graph = problem.graph;
    if (!method.follows_tallies) graph.pairs = pool.rewrite(graph.pairs, without_witnesses);
    if (shrink >= 1 || graph.links) return problem;
    shrink_groups(graph, shrink);
    if (auto& weak = problem.demands.weak)
      weak = static_cast<std::size_t>(std::ceil(static_cast<double>(*weak) * shrink));
    return problem;
  }

  /// Returns the constraints that the states can track, and lists the others in `untracked_`.
  std::vector<TrackedConstraint> classify_constraints() {
    constexpr std::int64_t max_sum = 1 << 30;  // A state has 32 bits for a sum.
    const WeightPool& pool = *problem_->pool;
    std::vector<TrackedConstraint> result;
    for (std::size_t c = 0; c < case_->accepted.size(); ++c) {
      const Variable marker = symbol::marker(number_of(c));
      Integer reach = 0;
      for (const Species& species : problem_->species)
        reach += Integer(std::abs(species.marks.exponent(marker))) * context_->n;
      for (const auto& [weight, times] : problem_->graph.factors)
        reach += Integer(std::abs(pool[weight].terms()[0].monomial.exponent(marker))) * times;
      const bool defers_species = pair_recursion_ && pair_recursion_->chooses_species();
      if (method_.tracks_constraints && !defers_species && reach < max_sum &&
          !pool.mentions(problem_->graph.pairs, [&](Variable name) { return name == marker; })) {
        result.push_back({marker, case_->accepted[c]});
      } else {
        untracked_.push_back(c);
      }
    }
    return result;
  }

  /// The anchor t* of untracked constraint k under the tilt 2^logarithm, or a value whose z^t is
  /// lower still. There is none if the accepted set is complemented, or has no end on the side that
  /// the tilt disfavours.
  [[nodiscard]] std::optional<std::int64_t> anchor(std::size_t k, double logarithm) const {
    constexpr std::int64_t far = std::int64_t{1} << 40;
    const IntegerSet set = case_->accepted[untracked_[k]];
    if (logarithm == 0) return 0;
    if (set.complemented || (logarithm > 0 ? set.low < -far : set.high > far)) return std::nullopt;
    return logarithm > 0 ? std::min(set.low, far) : std::max(set.high, -far);
  }

  /// The bound B, which is 1 if the recurrence weighs the components.
  [[nodiscard]] Weight components_bound() const {
    if (method_.follows_components()) return 1;
    const std::size_t fewest = std::min<std::size_t>(context_->n, 1);
    const std::optional<std::size_t>& weak = rules().demands.weak;
    const Monomial& soft = rules().extra.component_weight.terms()[0].monomial;
    const bool likes_many = !soft.powers().empty() &&
                            (*context_->exponents)[symbol::number(soft.powers()[0].first)] > 0;
    return components_weight(
        std::min(weak.value_or(likes_many ? context_->n : fewest), context_->n),
        std::min(weak.value_or(fewest), context_->n));
  }

  /// The factor by which the soft rule on components weighs a graph with `soft` components. If the
  /// graph must have two colours, it is divided by 2^coloured, which undoes the two colourings of
  /// each component.
  [[nodiscard]] Weight components_weight(std::size_t soft, std::size_t coloured) const {
    const auto& powers = rules().extra.component_weight.terms()[0].monomial.powers();
    return {powers.empty() ? Monomial() : Monomial(powers[0].first, saturated(soft)),
            ratio(1, Integer(1) << (rules().demands.two_colourable ? coloured : 0))};
  }

  /// Fills the table anew, with tilt k at about 2^logarithms[k].
  void fill(const std::vector<double>& logarithms, const Watch& watch) {
    logarithms_ = logarithms;
    std::map<Variable, Rational> tilts;
    Weight bound = components_bound();
    for (std::size_t k = 0; k < untracked_.size(); ++k) {
      if (logarithms[k] == 0) continue;
      tilts[symbol::marker(number_of(untracked_[k]))] = tilt_near(logarithms[k]);
      bound = bound * Weight(Monomial(symbol::marker(number_of(untracked_[k])),
                                      -anchor(k, logarithms[k]).value_or(0)),
                             1);
    }
    constexpr std::uint32_t root = ~std::uint32_t{0};
    const auto expand = [this, factor = problem_->pool->intern(bound)](State state, Terms& terms) {
      if (state[0] != root) return configuration_.expand(state, terms);
      terms.times(factor, 1, 0);
      for (const auto& [weight, times] : problem_->graph.factors) terms.times(weight, times, 0);
      terms.add(configuration_.start(), {}, {});
    };
    recursion_.reset();
    values_ = std::make_unique<DrawValues>(*problem_->pool, *context_->exponents, std::move(tilts));
    atoms_ = std::make_unique<AtomDrawer>(*case_->atoms, *values_, *context_->wanted);
    recursion_ = std::make_unique<RecursiveSampler>(expand, *values_, context_->n, watch);
    root_ = recursion_->number(Words{root});
    recursion_->rough_value(root_);
  }

  /// The chance with which a drawn world is kept, or none if the world is not a model.
  [[nodiscard]] std::optional<Weight> acceptance_chance(const World& world,
                                                        const Skeleton& skeleton) const {
    const NormalForm& form = *context_->form;
    Weight chance = 1;
    for (std::size_t k = 0; k < untracked_.size(); ++k) {
      Integer sum = 0;
      for (const auto& [p, coefficient] : form.constraints[number_of(untracked_[k])].terms)
        sum += Integer(coefficient) * world[p].size();
      if (!case_->accepted[untracked_[k]].contains(saturated(sum))) return std::nullopt;
      if (logarithms_[k] == 0) continue;
      chance = chance * Weight(Monomial(symbol::marker(number_of(untracked_[k])),
                                        anchor(k, logarithms_[k]).value_or(0) - saturated(sum)),
                               1);
    }
    if (!method_.follows_tallies && !passes_tests(world, form, context_->part->logic, context_->n))
      return std::nullopt;
    if (follows_axioms_) return chance;
    if (!has_demanded_paths(world, form, rules().demands, context_->n)) return std::nullopt;
    const auto k = components_if_allowed(world[form.numbers.at(rules().demands.relation)],
                                         context_->n, rules().demands);
    if (!k || *k != skeleton.blocks.value_or(*k)) return std::nullopt;
    if (method_.follows_components()) return chance;
    const Weight::Term bound = components_bound().terms()[0];
    return chance * components_weight(*k, *k) *
           Weight(inverted(bound.monomial), 1 / bound.coefficient);
  }

  const PartContext* context_;
  const DrawCase* case_;
  Method method_;
  bool follows_axioms_;
  std::unique_ptr<SamplingProblem> problem_;  // The recurrences point to it.
  std::unique_ptr<PairRecursion> pair_recursion_;
  /// The constraints left to rejection. It is filled as `configuration_` is built, so comes first.
  std::vector<std::size_t> untracked_;
  ConfigurationRecursion configuration_;
  std::vector<double> logarithms_;  // log2 of the tilt of each untracked constraint.
  std::unique_ptr<DrawValues> values_;
  std::unique_ptr<AtomDrawer> atoms_;  // This and the recursion are made anew with the values.
  std::unique_ptr<RecursiveSampler> recursion_;
  std::uint32_t root_ = 0;
};

}  // namespace liftcount::detail

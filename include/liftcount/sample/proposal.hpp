// Drawing one case of a part by one method, and rejecting what that draws too often.
//
// A constraint that no state holds has its marker set to a *tilt* z, so that a world with the left
// side t is drawn z^t times as often. With t* the accepted value of least z^t, it is kept with the
// chance z^(t* - t). The weight of components is put right in the same way. So every model is drawn
// and kept in proportion to its weight, and the rate is the count over the recursion's `total`.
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
#include <liftcount/sample/cell_choice.hpp>
#include <liftcount/sample/checks.hpp>
#include <liftcount/sample/methods.hpp>

namespace liftcount::detail {

class Proposal {
 public:
  /// For a domain that is smaller by the factor `shrink`, it serves only to foresee the table's
  /// size. Throws OverBudget if the method does not apply.
  Proposal(const PartContext& context, const DrawCase& own, Method method, double shrink = 1)
      : context_(&context),
        case_(&own),
        method_(method),
        subject_(subject_of(shrink)),
        structure_(method.structure(subject_)),
        cells_(subject_, structure_.get(), held()) {}
  Proposal(const Proposal&) = delete;
  Proposal& operator=(const Proposal&) = delete;

  [[nodiscard]] std::size_t size() const { return subject_.graph.sizes.last; }
  [[nodiscard]] double sweep_terms() const { return cells_.sweep_terms(); }
  /// How many constraints are left to rejection.
  [[nodiscard]] std::size_t loose_constraints() const { return loose_.size(); }
  [[nodiscard]] Recursion& recursion() const { return *recursion_; }

  /// Fills the table without tilts.
  void build(const Watch& watch) { fill(std::vector<double>(loose_.size(), 0), watch); }

  /// Then makes the total least. Its logarithm is convex in those of the tilts.
  void tilt(const Watch& watch) {
    constexpr double farthest = 4096;
    constexpr double close = 0.1;  // Bits.
    if (loose_.empty() || RoughRing::is_zero(total())) return;
    std::vector<double> best(loose_.size(), 0);
    double least = total().log2();
    std::vector<double> steps(loose_.size(),
                              1);  // Each doubles while it gains, and is turned and halved if not.
    std::vector<int> idle(loose_.size(), 0);
    for (std::size_t round = 0; round < 100 && *std::min_element(idle.begin(), idle.end()) < 2;
         ++round) {
      for (std::size_t k = 0; k < loose_.size(); ++k) {
        std::vector<double> tried = best;
        tried[k] += steps[k];
        const bool may = std::abs(tried[k]) <= farthest && anchor(k, tried[k]);
        if (may) fill(tried, watch);
        const double gain = may ? least - total().log2() : 0;
        idle[k] = std::abs(gain) < close ? idle[k] + 1 : 0;
        steps[k] *= gain > 0 ? 2 : may ? -0.375 : -1;
        if (gain > 0) best = tried;
        least -= std::max(gain, 0.0);
      }
    }
    if (logarithms_ != best) fill(best, watch);
  }

  [[nodiscard]] const Rough& total() const { return recursion_->rough_value(root_); }
  [[nodiscard]] const Ball& total_at(std::size_t precision) const {
    return recursion_->value_at(root_, precision);
  }

  /// Adds a world's atoms. False if it is rejected, which it is not tested for if the method is
  /// `direct`.
  bool draw(bool direct, Dice& dice, World& world) {
    std::vector<Vertices> groups = context_->groups;
    for (std::size_t g = 0; g < groups.size(); ++g) {
      if (subject_.graph.links && !subject_.graph.groups[g].linked.empty()) groups[g].clear();
    }
    Skeleton skeleton(context_->n);
    if (!cells_.walk(*recursion_, std::move(groups), context_->linked, skeleton, dice))
      return false;
    atoms_->draw(skeleton, context_->linked, dice, world);
    if (direct) return true;
    const std::optional<Weight> chance = chance_of(world, skeleton);
    return chance && values_->happens(subject_.pool->intern(*chance), dice);
  }

 private:
  [[nodiscard]] const GraphRules& rules() const { return context_->part->rules; }

  /// In the normal form, of one of the part's constraints.
  [[nodiscard]] std::size_t number_of(std::size_t c) const {
    return context_->part->logic.constraints[c];
  }

  [[nodiscard]] Subject subject_of(double shrink) const {
    WeightPool& pool = *context_->pool;
    const Weight component =
        rules().extra.component_weight * ratio(1, rules().demands.two_colourable ? 2 : 1);
    Subject subject{case_->graph(),
                    case_->atoms->species(),
                    &context_->form->counters,
                    method_.follows_tallies,
                    rules().demands,
                    pool.intern(component),
                    context_->gaps,
                    &pool,
                    &case_->atoms->conditions()};
    CellGraph& graph = subject.graph;
    if (!method_.follows_tallies) graph.pairs = pool.rewrite(graph.pairs, without_witnesses);
    if (shrink >= 1 || graph.links) return subject;
    shrink_groups(graph, shrink);
    if (auto& weak = subject.demands.weak)
      weak = static_cast<std::size_t>(std::ceil(static_cast<double>(*weak) * shrink));
    return subject;
  }

  std::vector<HeldConstraint> held() {
    constexpr std::int64_t most = 1 << 30;  // A state has 32 bits for a sum.
    const WeightPool& pool = *subject_.pool;
    std::vector<HeldConstraint> result;
    for (std::size_t c = 0; c < case_->accepted.size(); ++c) {
      const Variable marker = symbol::marker(number_of(c));
      Integer reach = 0;
      for (const Species& species : subject_.species)
        reach += Integer(std::abs(species.marks.exponent(marker))) * context_->n;
      for (const auto& [weight, times] : subject_.graph.factors)
        reach += Integer(std::abs(pool[weight].terms()[0].monomial.exponent(marker))) * times;
      const bool picked = structure_ && structure_->picks_species();
      if (method_.holds_constraints && !picked && reach < most &&
          !pool.mentions(subject_.graph.pairs, [&](Variable name) { return name == marker; })) {
        result.push_back({marker, case_->accepted[c]});
      } else {
        loose_.push_back(c);
      }
    }
    return result;
  }

  /// The t* of a loose constraint, or one that is safer still. None if it cannot be tilted that
  /// way.
  [[nodiscard]] std::optional<std::int64_t> anchor(std::size_t k, double logarithm) const {
    constexpr std::int64_t far = std::int64_t{1} << 40;
    const IntegerSet set = case_->accepted[loose_[k]];
    if (logarithm == 0) return 0;
    if (set.complemented || (logarithm > 0 ? set.low < -far : set.high > far)) return std::nullopt;
    return logarithm > 0 ? std::min(set.low, far) : std::max(set.high, -far);
  }

  /// The greatest weight that the components can have, if the recursion does not know of them.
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

  /// Of so many under a soft rule, and of so many that are coloured.
  [[nodiscard]] Weight components_weight(std::size_t soft, std::size_t coloured) const {
    const auto& powers = rules().extra.component_weight.terms()[0].monomial.powers();
    return {powers.empty() ? Monomial() : Monomial(powers[0].first, saturated(soft)),
            ratio(1, Integer(1) << (rules().demands.two_colourable ? coloured : 0))};
  }

  /// Each tilt is about 2^logarithm.
  void fill(const std::vector<double>& logarithms, const Watch& watch) {
    logarithms_ = logarithms;
    std::map<Variable, Rational> tilts;
    Weight bound = components_bound();
    for (std::size_t k = 0; k < loose_.size(); ++k) {
      if (logarithms[k] == 0) continue;
      const double whole = std::floor(logarithms[k]);
      const Rational unit = rational_power(whole < 0 ? ratio(1, 2) : Rational(2),
                                           static_cast<std::uint64_t>(std::abs(whole)));
      tilts[symbol::marker(number_of(loose_[k]))] =
          unit * (1 + ratio(static_cast<std::int64_t>(std::ldexp(logarithms[k] - whole, 40)),
                            Integer(1) << 40));
      bound = bound * Weight(Monomial(symbol::marker(number_of(loose_[k])),
                                      -anchor(k, logarithms[k]).value_or(0)),
                             1);
    }
    constexpr std::uint32_t root = ~std::uint32_t{0};
    const auto expand = [this, factor = subject_.pool->intern(bound)](State state, Terms& terms) {
      if (state[0] != root) return cells_.expand(state, terms);
      terms.times(factor, 1, 0);
      for (const auto& [weight, times] : subject_.graph.factors) terms.times(weight, times, 0);
      terms.add(cells_.start(), {}, {});
    };
    recursion_.reset();
    values_ = std::make_unique<DrawValues>(*subject_.pool, *context_->exponents, std::move(tilts));
    atoms_ = std::make_unique<AtomDrawer>(*case_->atoms, *values_, *context_->wanted);
    recursion_ = std::make_unique<Recursion>(expand, *values_, context_->n, watch);
    recursion_->rough_value(root_ = recursion_->number(Words{root}));
  }

  /// None if the world is no model.
  [[nodiscard]] std::optional<Weight> chance_of(const World& world,
                                                const Skeleton& skeleton) const {
    const NormalForm& form = *context_->form;
    Weight chance = 1;
    for (std::size_t k = 0; k < loose_.size(); ++k) {
      Integer sum = 0;
      for (const auto& [p, coefficient] : form.constraints[number_of(loose_[k])].terms)
        sum += Integer(coefficient) * world[p].size();
      if (!case_->accepted[loose_[k]].contains(saturated(sum))) return std::nullopt;
      if (logarithms_[k] == 0) continue;
      chance = chance * Weight(Monomial(symbol::marker(number_of(loose_[k])),
                                        anchor(k, logarithms_[k]).value_or(0) - saturated(sum)),
                               1);
    }
    if (!method_.follows_tallies && !passes_tests(world, form, context_->part->logic, context_->n))
      return std::nullopt;
    if (method_.follows_axioms(rules())) return chance;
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
  Subject subject_;
  std::unique_ptr<Structure> structure_;
  std::vector<std::size_t> loose_;
  CellChoice cells_;
  std::vector<double> logarithms_;  // Of the tilts.
  std::unique_ptr<DrawValues> values_;
  std::unique_ptr<AtomDrawer> atoms_;  // This and the recursion are made anew with the values.
  std::unique_ptr<Recursion> recursion_;
  std::uint32_t root_ = 0;
};

}  // namespace liftcount::detail

// Draws whole models of a Markov logic network on a given domain, each with a chance in exact
// proportion to its weight. This is the top of the sampler.
//
// The sentence is brought to a normal form without negative weights, and split into parts that
// share no predicate. A model's weight is the product of its parts' weights, so the parts are drawn
// independently. part_planner.hpp chooses a method for each. If the trials of a chosen method have
// given no model, the weighted count is computed to three digits, and its ratio to the method's
// total tells how rarely a trial is kept. LimitExceeded is thrown if that count is too dear, or if
// a draw is expected to pass the time limit.
//
// Cost: the sum of the parts' costs; docs/sampling.md lists those.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/infer/rounding.hpp>
#include <liftcount/infer/worlds.hpp>
#include <liftcount/sample/part_planner.hpp>
#include <liftcount/sample/sampler.hpp>

namespace liftcount::detail {

class ModelDrawer {
 public:
  /// With `by_names`, each element of binary evidence is a kind of its own. The deadline holds
  /// until the drawer is ready, and not for draws. Tests name the `only` method to take.
  ModelDrawer(const MarkovNetwork& network, std::vector<std::string> domain, Options options,
              bool by_names, Deadline deadline = {}, const std::string& only = "")
      : domain_(std::move(domain)),
        options_(std::move(options)),
        resources_(options_),
        pool_(std::move(deadline)),
        decomposition_(decomposed(network, by_names)),
        wanted_(wanted()) {
    bool checked = false;
    const auto check_for_models = [&] {
      if (!std::exchange(checked, true)) static_cast<void>(count_within(network, 0.5));
    };
    for (const Decomposition::Part& part : decomposition_.parts) {
      planners_.push_back(
          std::make_unique<PartPlanner>(context_of(part), decomposition_.form, resources_));
      parts_.push_back(planners_.back()->sampler(check_for_models, only));
      for (const std::size_t p : part.logic.predicates) {
        const NormalPredicate& predicate = decomposition_.form.predicates[p];
        if (is_shown(predicate) && predicate.arity == 2 && !predicate.order &&
            !planners_.back()->may_be_directed(p))
          undirected_.insert(p);
      }
    }
    for (const Demands& axiom : axioms_of(network.sentence().formula())) {
      // An equivalence has loops, so it is not written as an undirected graph.
      if (axiom.symmetric && !axiom.complete)
        undirected_.insert(decomposition_.form.numbers.at(axiom.relation));
    }
    check_rate(network);
    pool_.deadline() = Deadline(options_.stop, forever);
  }
  ModelDrawer(const ModelDrawer&) = delete;
  ModelDrawer& operator=(const ModelDrawer&) = delete;

  [[nodiscard]] const std::vector<std::shared_ptr<PartSampler>>& parts() const { return parts_; }
  [[nodiscard]] const std::vector<std::unique_ptr<PartPlanner>>& planners() const {
    return planners_;
  }

  Sample draw(FunctionRef<Word()> words) {
    // An odd route seed sends some choices down the slow path of inverse-CDF sampling, for tests.
    const bool tests_slow_path = resources_.route_seed && *resources_.route_seed % 2 == 1;
    RandomSource rng(words, tests_slow_path ? Word{1} << 54 : 0);
    World world(decomposition_.form.predicates.size());
    for (const auto& part : parts_) part->draw(rng, world);
    Sample sample{domain_, {}};
    for (const auto& [name, p] : decomposition_.form.numbers) {
      if (!is_shown(decomposition_.form.predicates[p])) continue;
      Sample::Relation& relation = sample.relations.emplace_back(Sample::Relation{
          {name, decomposition_.form.predicates[p].arity}, {}, undirected_.contains(p)});
      std::vector<Word> keys;
      for (const auto [a, b] : world[p]) keys.push_back(Word{a} << 32 | b);
      relation.tuples.reserve(keys.size());
      for (const Word key : distinct(std::move(keys)))
        relation.tuples.push_back({key >> 32, key & 0xffffffff});
    }
    return sample;
  }

 private:
  static bool is_shown(const NormalPredicate& predicate) {
    return !predicate.name.starts_with('@');
  }

  Decomposition decomposed(const MarkovNetwork& network, bool by_names) {
    const ModelSum sum = sum_of_worlds(network, [&](const Rational& w) {
      exponents_.push_back(w);
      return Weight(symbol::parameter(exponents_.size() - 1));
    });
    for (const auto& [name, pair] : sum.weights) {
      if (pair.first.constant() < 0 || pair.second.constant() < 0) {
        throw InputError(fmt::format(
            "{} has a negative weight, so the weights are no chances to draw by", name));
      }
    }
    for (const Demands& axiom : axioms_of(sum.formula)) {
      if (!axiom.custom.empty())
        throw Unsupported(
            fmt::format("{} is a rule on series, by which no single model can be tested or drawn",
                        axiom.axiom));
    }
    for (const std::string& name : domain_) {
      if (!element_numbers_.try_emplace(name, element_numbers_.size()).second)
        throw InputError(fmt::format("the domain lists {} twice", name));
    }
    const Vocabulary vocabulary(sum.formula);
    for (const std::string& name : vocabulary.constants()) {
      if (!element_numbers_.contains(name))
        throw InputError(fmt::format("the domain has no element {}", name));
    }
    std::set<std::size_t> named;
    return decompose(sum, {domain_.size(), domain_.size()}, pool_.deadline(),
                     by_names ? nullptr : &named, Signs::avoided);
  }

  /// The predicates that are shown, or that rejection looks at.
  [[nodiscard]] std::vector<bool> wanted() const {
    using Role = NormalPredicate::Role;
    const std::vector<NormalPredicate>& predicates = decomposition_.form.predicates;
    std::vector<bool> result(predicates.size());
    for (std::size_t p = 0; p < predicates.size(); ++p) {
      const Role role = predicates[p].role;
      result[p] = is_shown(predicates[p]) || role == Role::test || role == Role::counted;
    }
    for (const NormalConstraint& constraint : decomposition_.form.constraints) {
      for (const auto& term : constraint.terms) result[term.first] = true;
    }
    return result;
  }

  PartContext context_of(const Decomposition::Part& part) {
    PartContext context{&decomposition_.form, &part, &pool_, &exponents_, &wanted_,
                        domain_.size(),       {}};
    context.linked.resize(decomposition_.form.linked.size());
    for (const auto& [name, number] : decomposition_.form.linked)
      context.linked[number] = narrow(element_numbers_.at(name));
    std::vector<bool> grouped(domain_.size(), false);
    const auto add = [&](std::size_t element) {
      context.groups.back().push_back(narrow(element));
      grouped[element] = true;
    };
    for (const auto& entry : part.logic.evidence) {
      context.groups.emplace_back();
      for (const std::string& name : entry.second) add(element_numbers_.at(name));
    }
    for (const auto& entry : part.logic.linked) {
      context.groups.emplace_back();
      for (const std::uint32_t number : entry.second) add(context.linked[number]);
    }
    context.groups.emplace_back();
    for (std::size_t element = 0; element < grouped.size(); ++element) {
      if (!grouped[element]) add(element);
    }
    return context;
  }

  /// The weighted count to three digits, or none if it would take more than `seconds` or pass
  /// another limit. Throws InputError if the count is 0.
  [[nodiscard]] std::optional<Decimal> count_within(const MarkovNetwork& network,
                                                    double seconds) const {
    Options brief = options_;
    brief.engine = Engine::automatic;
    brief.executor = nullptr;
    brief.time_limit = std::min(brief.time_limit, seconds);
    try {
      const Decimal count = rounded_number(network, domain_.size(), {}, 3, brief);
      if (count.significand == 0) refuse_no_model();
      return count;
    } catch (const LimitExceeded&) {
      return std::nullopt;
    }
  }

  /// If some part has had no trial that gave a model, computes the rate as the count over the
  /// total. Throws LimitExceeded if the count is too dear, or a draw is expected to pass the time
  /// limit.
  void check_rate(const MarkovNetwork& network) const {
    constexpr double longest_count = 20;
    double log10_total = 0;
    bool is_proven = true;
    for (const auto& part : parts_) {
      log10_total += std::log10(2.0) * part->log2_total() + std::log10(part->rate());
      is_proven = is_proven && part->is_proven();
    }
    if (is_proven) return;
    const auto refusal = [&](const std::string& how_rare) {
      for (std::size_t p = 0; p < parts_.size(); ++p) {
        const std::optional<LimitExceeded> for_memory = planners_[p]->memory_refusal();
        if (for_memory && !parts_[p]->is_proven()) return *for_memory;
      }
      return LimitExceeded(
          fmt::format("no direct way to draw these models is within the limits, and {}; a smaller "
                      "size, or weights that make models less rare "
                      "among the structures that meet just a part of the sentence, would help",
                      how_rare));
    };
    const std::optional<Decimal> count = count_within(network, longest_count);
    if (!count)
      throw refusal(
          "rejection kept none of its trials, and the count that gives its rate is too dear");
    const double rarity = log10_total - static_cast<double>(count->exponent) -
                          std::log10(count->significand.convert_to<double>() / 100);
    if (rarity + std::log10(seconds_for_a_trial(domain_.size())) >
        std::log10(options_.time_limit)) {
      throw refusal(
          fmt::format("rejection would keep one trial in about 10^{:.0f}, so a draw would pass the "
                      "time limit of {}",
                      rarity, describe_seconds(options_.time_limit)));
    }
  }

  std::vector<std::string> domain_;
  std::map<std::string, std::size_t> element_numbers_;
  Options options_;
  Resources resources_;
  WeightPool pool_;
  std::vector<Rational> exponents_;
  Decomposition decomposition_;
  std::vector<bool> wanted_;
  std::vector<std::unique_ptr<PartPlanner>> planners_;
  std::vector<std::shared_ptr<PartSampler>> parts_;
  std::set<std::size_t> undirected_;
};

}  // namespace liftcount::detail

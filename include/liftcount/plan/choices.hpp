// A best-first search for the cheapest way to an answer, where planning a way is itself work.
//
// The ways form an AND-OR tree, which is searched as in the algorithm AO*. A `one_of` node needs
// one of its parts and costs their minimum. An `all_of` node needs all its parts and costs their
// sum. A leaf that is not fully planned has an estimate of its cost that tends to be too low, and a
// step that improves the estimate or replaces the leaf by a subtree. Only the way that looks
// cheapest is ever advanced. A way that loses is therefore planned just until its estimate passes
// the winner's. All ways give the same answer, so a wrong estimate cannot cause a wrong number.
//
// A finished leaf holds a `Result`: a plan for a count, or a sampler's filled tables.
//
// Cost: beside the leaf's own work, a step looks at the parts of each node on one path from the
// root.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <liftcount/plan/estimate.hpp>
#include <liftcount/support/lottery.hpp>

namespace liftcount::detail {

/// A step of planning. Among parts that are all needed, the one with the least step goes first.
struct PlanningStep {
  enum class Kind : std::uint8_t {
    search,     // The step improves the estimate.
    recording,  // The estimate is good, and the step builds what the way still lacks.
    none,       // The way is ready to run.
  };

  Kind kind = Kind::none;
  double seconds = 0;

  friend bool operator<(const PlanningStep& a, const PlanningStep& b) {
    return a.kind != b.kind ? a.kind < b.kind : a.seconds < b.seconds;
  }
};

enum class ChoiceKind : std::uint8_t { leaf, one_of, all_of };

template <std::movable Result>
struct Choice {
  /// Takes a leaf's next step, and returns what replaces the leaf. It is told the seconds of the
  /// best other way, so that it can give up when it is no longer the cheapest.
  using Advance = std::function<Choice(Choice& leaf, double rival)>;

  ChoiceKind kind = ChoiceKind::leaf;
  std::vector<Choice> parts = {};
  Estimate estimate = {};  // Of what is left to do, planning included.
  PlanningStep next = {};

  // Of a leaf.
  std::optional<Result> result = {};  // It can be used once there is no next step.
  Advance advance = {};
  std::string failure = {};  // If the way has been given up, this says why.

  // Set by the search.
  std::size_t best = 0;  // The part that is chosen, or that is to be advanced.
  std::size_t lot = 0;   // Under a route seed, the part with the least lot is chosen.
  double allowance = 0;  // Only ways that take at most these seconds are drawn by lot.

  /// `least` is what the way is known to need.
  static Choice failed(std::string why, Estimate least = {.seconds = forever, .bytes = forever}) {
    return {.estimate = least, .failure = std::move(why)};
  }

  /// A leaf that becomes what `plan_it` returns, which takes about this many seconds to find.
  static Choice later(double seconds, std::function<Choice()> plan_it) {
    return {.estimate = {.seconds = seconds},
            .next = {PlanningStep::Kind::search, seconds},
            .advance = [plan_it = std::move(plan_it)](Choice& /*leaf*/, double /*rival*/) {
              return plan_it();
            }};
  }

  /// The leaves of the way that is chosen so far.
  std::vector<Choice*> chosen_leaves() {
    if (kind == ChoiceKind::leaf) return {this};
    if (kind == ChoiceKind::one_of) return parts[best].chosen_leaves();
    std::vector<Choice*> leaves;
    for (Choice& part : parts) {
      for (Choice* leaf : part.chosen_leaves()) leaves.push_back(leaf);
    }
    return leaves;
  }

  /// Whether the way that is chosen so far has no leaves, as a sum of no terms has none.
  [[nodiscard]] bool is_empty() const {
    if (kind == ChoiceKind::one_of) return parts[best].is_empty();
    return kind == ChoiceKind::all_of &&
           std::all_of(parts.begin(), parts.end(), std::mem_fn(&Choice::is_empty));
  }

  /// The estimate of the way that takes least time, whatever memory it needs.
  [[nodiscard]] Estimate quickest() const {
    if (kind == ChoiceKind::leaf) return estimate;
    Estimate combined{.seconds = kind == ChoiceKind::one_of ? forever : 0};
    for (const Choice& part : parts) {
      const Estimate of_part = part.quickest();
      if (kind == ChoiceKind::all_of) combined = combined + of_part;
      if (kind == ChoiceKind::one_of && of_part.seconds < combined.seconds) combined = of_part;
    }
    return combined;
  }
};

template <std::movable Result>
class Search {
 public:
  using Node = Choice<Result>;

  Search(const Resources& resources, Lottery& lottery)
      : resources_(&resources), lottery_(&lottery) {}

  /// The estimate's seconds, and far more if memory alone is lacking. Ways that pass the time limit
  /// are compared by their time, so that a refusal speaks of the quickest.
  [[nodiscard]] double score(const Estimate& estimate) const {
    const bool lacks_only_memory =
        estimate.bytes > resources_->memory && estimate.seconds <= resources_->options->time_limit;
    return std::min(estimate.seconds, 1e100) * (lacks_only_memory ? 1e100 : 1);
  }

  /// Makes a new tree ready to be searched. Under a route seed, ways that take at most `allowance`
  /// seconds are chosen by lot. The parts of an `all_of` node divide those seconds equally.
  void adopt(Node& choice, double allowance) const {
    choice.allowance = allowance;
    if (choice.kind == ChoiceKind::all_of && !choice.parts.empty()) {
      allowance /= static_cast<double>(choice.parts.size());
    }
    for (Node& part : choice.parts) {
      part.lot = lottery_->below(std::size_t{1} << 32);
      adopt(part, allowance);
    }
    update(choice);
  }

  /// Whether there is a next step that may still lead to a way within the limits. Estimates are
  /// mostly too low, so if even the best estimate exceeds a limit, only brief steps are taken.
  [[nodiscard]] bool is_worth_advancing(const Node& root, const Estimate& estimate) const {
    constexpr double brief_step = 0.1;  // Seconds.
    if (root.next.kind == PlanningStep::Kind::none) return false;
    return fits(estimate, *resources_) ||
           (root.next.kind == PlanningStep::Kind::search && root.next.seconds <= brief_step);
  }

  /// Takes the choice's next step. `rival` is the score of the best way outside it.
  void advance(Node& choice, double rival) const {
    if (choice.kind == ChoiceKind::leaf) return advance_leaf(choice, rival);
    for (const Node& part : choice.parts) {
      if (choice.kind == ChoiceKind::one_of && &part != &choice.parts[choice.best]) {
        rival = std::min(rival, part.failure.empty() ? score(part.estimate) : forever);
      }
    }
    advance(choice.parts[choice.best], rival);
    update(choice);
  }

  /// Adopts the tree, and advances it until a way is ready or none can be within the limits.
  void complete(Node& root, double allowance) const {
    adopt(root, allowance);
    while (is_worth_advancing(root, root.estimate)) advance(root, forever);
  }

 private:
  void advance_leaf(Node& leaf, double rival) const {
    const std::size_t lot = leaf.lot;
    const double allowance = leaf.allowance;
    const typename Node::Advance step = std::exchange(leaf.advance, {});
    Node replacement =
        within_limits([&] { return step(leaf, *lottery_ ? std::max(rival, allowance) : rival); },
                      [](const LimitExceeded& limit) { return Node::failed(limit.what()); });
    leaf = std::move(replacement);
    leaf.lot = lot;
    adopt(leaf, allowance);
  }

  /// The sort key of a way. Ways within the limits come first. Among those, ways that are drawn by
  /// lot come before ways that are compared by cost.
  [[nodiscard]] std::tuple<bool, bool, double> rank(const Node& way, double allowance) const {
    const bool failed = !way.failure.empty();
    const bool drawn = *lottery_ && !failed && score(way.estimate) <= allowance;
    return {failed || !fits(way.estimate, *resources_), !drawn,
            drawn ? static_cast<double>(way.lot) : score(way.estimate)};
  }

  /// Sets a node's estimate, failure and next step from those of its parts.
  void update(Node& choice) const {
    if (choice.kind == ChoiceKind::leaf || choice.parts.empty()) return;
    const bool needs_all = choice.kind == ChoiceKind::all_of;
    const auto best = std::min_element(
        choice.parts.begin(), choice.parts.end(), [&](const Node& a, const Node& b) {
          return needs_all ? a.next < b.next
                           : rank(a, choice.allowance) < rank(b, choice.allowance);
        });
    choice.best = static_cast<std::size_t>(best - choice.parts.begin());
    if (needs_all) {
      choice.estimate = {};
      for (const Node& part : choice.parts) {
        choice.estimate = choice.estimate + part.estimate;
        if (choice.failure.empty()) choice.failure = part.failure;
      }
    } else {
      choice.estimate = best->estimate;
      choice.failure = best->failure;
    }
    choice.next = choice.failure.empty() ? best->next : PlanningStep();
  }

  const Resources* resources_;
  Lottery* lottery_;
};

}  // namespace liftcount::detail

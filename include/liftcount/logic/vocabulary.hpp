// The vocabulary of a formula: its predicates with their arities, and the elements that it names.
// This file also says which names speak of the domain's order, and checks that a domain is large
// enough for the named elements.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/logic/formula.hpp>
#include <liftcount/support/text.hpp>

namespace liftcount::detail {

/// What an order predicate says of x and y.
struct OrderMeaning {
  enum class Kind : std::uint8_t { at_or_before, gap, circular };

  Kind kind;
  std::size_t gap = 0;  // How many places x is before y.
};

/// None unless the name is LEQ, PRED, PREDk or CIRCULAR_PRED.
inline std::optional<OrderMeaning> order_meaning(std::string_view name) {
  using Kind = OrderMeaning::Kind;
  if (name == "LEQ") return OrderMeaning{Kind::at_or_before};
  if (name == "CIRCULAR_PRED") return OrderMeaning{Kind::circular, 1};
  if (name == "PRED") return OrderMeaning{Kind::gap, 1};
  if (!name.starts_with("PRED") || !is_digits(name.substr(4))) return std::nullopt;
  const Integer gap = std::min(from_digits(name.substr(4)), Integer(limits::domain_size));
  return OrderMeaning{Kind::gap, gap.convert_to<std::size_t>()};
}

class Vocabulary {
 public:
  Vocabulary() = default;

  explicit Vocabulary(const Formula& formula) {
    for_each_node(formula, [&](const FormulaNode& node) {
      if (node.kind == FormulaNode::Kind::atom) add({node.name, node.terms.size()});
      for (const Term& term : node.terms) {
        if (const auto* name = std::get_if<std::string>(&term)) constants_.insert(*name);
      }
    });
  }

  void add(const Predicate& predicate) {
    if (predicate.arity != 2 && order_meaning(predicate.name)) {
      throw InputError(
          fmt::format("{} speaks of the domain's order and takes two arguments", predicate.name));
    }
    if (!closed_) arities_.try_emplace(canonical_name(predicate.name), predicate.arity);
    require(predicate);
  }

  /// From now on `add` refuses new predicates.
  void close() { closed_ = true; }

  /// The predicate under its canonical name. Throws unless the formula has it.
  [[nodiscard]] Predicate find(const std::string& name) const {
    if (const auto entry = arities_.find(canonical_name(name)); entry != arities_.end()) {
      return {entry->first, entry->second};
    }
    std::vector<std::string> known;
    for (const auto& entry : arities_) {
      if (!entry.first.starts_with('@')) known.push_back(entry.first);
    }
    throw InputError(
        fmt::format("the sentence has no predicate {}{}", name, suggestion(name, known)));
  }

  /// Throws unless the formula has this predicate, with this arity.
  void require(const Predicate& predicate) const {
    if (const std::size_t arity = find(predicate.name).arity; arity != predicate.arity) {
      throw InputError(fmt::format("{} has {} argument{} elsewhere, but {} here; keep to one arity",
                                   predicate.name, arity, arity == 1 ? "" : "s", predicate.arity));
    }
  }

  [[nodiscard]] const std::map<std::string, std::size_t>& arities() const { return arities_; }
  [[nodiscard]] const std::set<std::string>& constants() const { return constants_; }

  /// One of the order predicates that the formula uses.
  [[nodiscard]] std::optional<std::string> order_predicate() const {
    for (const auto& entry : arities_) {
      if (order_meaning(entry.first)) return entry.first;
    }
    return std::nullopt;
  }

 private:
  std::map<std::string, std::size_t> arities_;
  std::set<std::string> constants_;
  bool closed_ = false;
};

/// Extends the names to n in all by stem0, stem1, ..., skipping any that is already among them.
inline std::vector<std::string> padded(std::vector<std::string> names, const std::string& stem,
                                       std::size_t n) {
  const std::set<std::string> taken(names.begin(), names.end());
  for (std::size_t k = 0; names.size() < n; ++k) {
    if (std::string name = fmt::format("{}{}", stem, k); !taken.contains(name))
      names.push_back(std::move(name));
  }
  return names;
}

/// Throws if a domain of `last` elements is too large, or one of `first` elements is too small for
/// the named elements.
inline void check_domain(const Vocabulary& vocabulary, std::size_t first, std::size_t last) {
  if (last > limits::domain_size) {
    throw LimitExceeded(
        fmt::format("the domain is too large; the limit is {} elements", limits::domain_size));
  }
  if (vocabulary.constants().size() > first) {
    throw InputError(fmt::format("the sentence names {} elements, more than a domain of {} has",
                                 vocabulary.constants().size(), first));
  }
}

inline void check_range(const Vocabulary& vocabulary, std::size_t first, std::size_t last) {
  if (first > last) throw InputError(fmt::format("the range {}..{} is empty", first, last));
  check_domain(vocabulary, first, last);
}

}  // namespace liftcount::detail

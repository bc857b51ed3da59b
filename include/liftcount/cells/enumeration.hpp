// Finds the cells of a normal form and their pair weights, and so builds its cell graphs.
//
// Let psi(x,y) be the conjunction of the clauses, in one case of the nullary predicates. A cell is
// a model of the cell formula psi(x,x). The pair weight r_ij is the weighted model count of the
// pair formula, psi(x,y) & psi(y,x), over the atoms R(x,y) and R(y,x), with x in cell i and y in
// cell j.
//
// Putting a cell's values in for the atoms at x leaves a residual of the pair formula. Cells with
// the same residual have the same pair weights, so they form one kind, and only their total weight
// and one example are kept. For instance, under P(x) & E(x,y) -> P(y) the four cells over P(x) and
// E(x,x) form two kinds.
//
// CellFinder takes one part of a normal form, the predicates' weights and the domain sizes.
// `graphs` returns simplified cell graphs for the cases, whose counts add up to the part's count.
// Their weights hold marks for arcs, witnesses, tests and gaps, and a marker for each constraint.
// `listed_types` instead lists every cell separately, as the paper does, and `list_cases` lists the
// cases for sampling.
//
// Cost: the search for cells is exponential in the number of predicates at worst, and does not
// depend on n. For k kinds, it is followed by k^2 substitutions, and a model count for each
// distinct result and each gap. That is repeated for each sort of binary evidence, and all of it
// for each case.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/cells/links.hpp>
#include <liftcount/cells/model_counter.hpp>
#include <liftcount/cells/order_gaps.hpp>
#include <liftcount/logic/independence.hpp>

namespace liftcount::detail {

/// The weights of each predicate's true and false atoms, and the relation whose arcs are marked.
struct PredicateWeights {
  std::map<std::size_t, std::pair<Weight, Weight>> given;
  std::optional<std::size_t> relation;
  std::optional<std::size_t> spreading = {};  // The relation whose arcs get symbol::spreading.
};

inline std::string atom_text(const NormalForm& form, Atom a) {
  if (a == NormalForm::equality) return "(X = Y)";
  const NormalPredicate& predicate = form.predicates[predicate_of(a)];
  const auto slot = static_cast<std::size_t>(slot_of(a));
  constexpr std::array<std::string_view, 2> unary{"(X)", "(Y)"};
  constexpr std::array<std::string_view, 4> binary{"(X,X)", "(Y,Y)", "(X,Y)", "(Y,X)"};
  if (predicate.arity == 0) return predicate.name;
  return predicate.name + std::string(predicate.arity == 1 ? unary.at(slot) : binary.at(slot));
}

/// The 1-types in one case of the nullary predicates, none merged with another.
struct ListedTypes {
  WeightId case_weight;
  Assignment nullary;
  std::vector<Assignment> types = {};
  std::vector<WeightId> weights = {};
  Matrix<WeightId> pairs = {};
};

class CellFinder {
 public:
  CellFinder(NormalForm& form, const IndependentPart& part, const PredicateWeights& weights,
             WeightPool& pool, Sizes sizes, std::size_t most_kinds = limits::cells)
      : form_(&form),
        part_(&part),
        weights_(&weights),
        pool_(&pool),
        sizes_(sizes),
        most_kinds_(most_kinds),
        counter_(form.props, pool,
                 [this](Atom a, bool value) { return literal_weight(a, value); }) {
    for (const std::size_t p : part.predicates) {
      const NormalPredicate& predicate = form.predicates[p];
      (predicate.arity == 0 ? nullary_atoms_ : cell_atoms_).push_back(atom_at(p, Slot::x));
      if (predicate.arity == 2) {
        for (const Slot slot : {Slot::xy, Slot::yx}) pair_atoms_.push_back(atom_at(p, slot));
      }
      if (predicate.role == NormalPredicate::Role::name) names_.push_back(p);
      if (predicate.order) {
        orders_.emplace_back(p, *predicate.order);
        gaps_.add(*predicate.order, sizes.last);
      }
    }
    for (const std::size_t c : part.constraints) {
      for (const auto& [p, coefficient] : form.constraints[c].terms) {
        markers_[p] = markers_[p] * Monomial(symbol::marker(c), coefficient);
      }
    }
  }
  CellFinder(const CellFinder&) = delete;
  CellFinder& operator=(const CellFinder&) = delete;

  /// None unless the part speaks of an order.
  [[nodiscard]] std::optional<OrderGaps> gaps() const {
    return orders_.empty() ? std::nullopt : std::optional(gaps_);
  }

  /// One graph for each case of the nullary predicates. Their counts add up. `adjust` may change
  /// each graph while it still has a group for each entry of the part's evidence, and a last group
  /// for the other elements.
  std::vector<CellGraph> graphs(FunctionRef<void(CellGraph&)> adjust = [](CellGraph& /*graph*/) {
  }) {
    const auto [closed, open] = closed_and_open();
    try {
      std::vector<CellGraph> result;
      for (const auto& outcome : counter_.project(closed, open, {}, nullary_atoms_)) {
        if (outcome.watched == falsity) continue;
        CellGraph graph = graph_of(outcome.watched);
        graph.factors.emplace_back(outcome.weight, 1);
        adjust(graph);
        if (simplify(graph, *pool_)) result.push_back(std::move(graph));
      }
      return result;
    } catch (const ModelCounter::TooManyCells&) {
      throw too_many_cells();
    }
  }

  [[nodiscard]] LimitExceeded too_many_cells() const {
    return LimitExceeded(fmt::format(
        "the sentence has more cells or cases than the limit of {}; their number grows "
        "exponentially with the predicates that interact{}",
        limits::cells,
        names_.empty() ? "" : fmt::format(" and with the {} elements it names", names_.size())));
  }

  /// Visits each assignment to the nullary predicates that occur in an open clause or a constraint.
  /// `visit` gets the assignment, its weight summed over the other nullary predicates, and the
  /// residual of the open clauses.
  void list_cases(FunctionRef<void(const Assignment&, WeightId, Prop)> visit) {
    const std::pair<Prop, Prop> clauses = closed_and_open();
    std::vector<Atom> seen = nullary_atoms_;
    std::erase_if(seen, [&](Atom a) {
      return !contains(props().atoms(clauses.second), a) &&
             markers_[predicate_of(a)].powers().empty();
    });
    counter_.list(props().all(part_->clauses), seen,
                  [&](const Assignment& values, WeightId /*weight*/, Prop /*rest*/) {
                    visit(values, counter_.count(clauses.first, values, nullary_atoms_),
                          props().restrict(clauses.second, values));
                  });
  }

  /// The 1-types as the paper defines them, for a part without evidence.
  std::vector<ListedTypes> listed_types() {
    std::vector<ListedTypes> result;
    std::size_t type_count = 0;
    const auto add_case = [&](const Assignment& nullary, WeightId case_weight, Prop psi) {
      ListedTypes& listed = result.emplace_back(ListedTypes{case_weight, nullary});
      const Prop pair = pair_formula(psi);
      const auto add_type = [&](const Assignment& type, WeightId weight, Prop /*truth*/) {
        if (++type_count > limits::cells) throw ModelCounter::TooManyCells();
        listed.types.push_back(type);
        listed.weights.push_back(weight);
      };
      counter_.list(cell_formula(psi), cell_atoms_, add_type);
      std::vector<Prop> firsts;
      firsts.reserve(listed.types.size());
      for (const Assignment& type : listed.types) firsts.push_back(props().restrict(pair, type));
      listed.pairs = pair_weights(firsts, listed.types);
    };
    counter_.list(props().all(part_->clauses), nullary_atoms_, add_case);
    return result;
  }

 private:
  friend class AtomWeights;

  /// The formulas behind a cell graph. Sampling needs them to draw the atoms.
  struct Anatomy {
    Prop cell = truth;                 // The cell formula.
    Prop pair = truth;                 // The pair formula.
    Numbering<Prop> kinds;             // Each kind's residual of the pair formula.
    std::vector<Assignment> examples;  // For each kind, values of atoms that give its residual.
    std::vector<Assignment> known;     // For each group, the atoms that its evidence fixes.
  };

  Propositions& props() { return form_->props; }

  [[nodiscard]] bool is_nullary(Atom a) const {
    return form_->predicates[predicate_of(a)].arity == 0;
  }

  /// The conjunction of the closed clauses, which have only nullary atoms, and that of the open
  /// ones.
  std::pair<Prop, Prop> closed_and_open() {
    std::vector<Prop> closed;
    std::vector<Prop> open;
    for (const Prop clause : part_->clauses) {
      const std::vector<Atom>& atoms = props().atoms(clause);
      const bool is_closed =
          std::all_of(atoms.begin(), atoms.end(), [&](Atom a) { return is_nullary(a); });
      (is_closed ? closed : open).push_back(clause);
    }
    return {props().all(closed), props().all(open)};
  }

  /// The user's weight of a literal. For a true atom it is multiplied by the atom's sign, markers
  /// and marks.
  WeightId literal_weight(Atom a, bool value) {
    using Role = NormalPredicate::Role;
    const std::size_t p = predicate_of(a);
    Weight weight = 1;
    if (const auto entry = weights_->given.find(p); entry != weights_->given.end()) {
      weight = value ? entry->second.first : entry->second.second;
    }
    if (!value) return pool_->intern(weight);
    const NormalPredicate& predicate = form_->predicates[p];
    const bool backward = slot_of(a) == Slot::yx;
    weight = weight * Weight(markers_[p], predicate.role == Role::sign ? -1 : 1);
    if (predicate.role == Role::test) weight = weight * symbol::test(predicate.counter);
    if (predicate.role == Role::counted) {
      const Variable mark = (backward ? symbol::other : symbol::own)(predicate.counter);
      weight = weight * Weight(Monomial(mark, predicate.witnesses), 1);
    }
    if (p == weights_->relation && slot_of(a) != Slot::x) {
      weight = weight * (backward ? symbol::back : symbol::forth);
    }
    if (p == weights_->spreading && slot_of(a) == Slot::xy) weight = weight * symbol::spreading;
    return pool_->intern(weight);
  }

  /// psi(x,x).
  Prop cell_formula(Prop psi) {
    return props().substitute(psi, [&](Atom a, Prop /*same*/) {
      return a == NormalForm::equality ? truth : props().atom(atom_at(predicate_of(a), Slot::x));
    });
  }

  /// psi(x,y) and psi(y,x) for x != y, less the clauses that the two cells already satisfy.
  Prop pair_formula(Prop psi) {
    std::vector<Prop> clauses = props().conjuncts(psi);
    std::erase_if(clauses, [&](Prop clause) { return !spans_a_pair(*form_, clause); });
    const Prop forth = props().restrict(props().all(clauses), {{NormalForm::equality, false}});
    const Prop back = props().substitute(
        forth, [&](Atom a, Prop /*same*/) { return props().atom(with_elements_swapped(a)); });
    return props().all({forth, back});
  }

  /// What is known of an element with this evidence; none if it contradicts itself.
  [[nodiscard]] std::optional<Assignment> known_atoms(const std::vector<Literal>& evidence) const {
    Assignment known;
    for (const auto& [a, value] : evidence) {
      if (!known.try_emplace(a, value).second) return std::nullopt;
    }
    for (const std::size_t p : names_) known.try_emplace(atom_at(p, Slot::x), false);
    for (const auto& [p, meaning] : orders_) {
      const bool value = OrderGaps::holds_on_loop(meaning);
      if (known.try_emplace(atom_at(p, Slot::x), value).first->second != value) return std::nullopt;
    }
    return known;
  }

  /// The cell graph of the clauses psi, not yet simplified. Fills in `anatomy` unless it is null.
  CellGraph graph_of(Prop psi, Anatomy* anatomy = nullptr) {
    CellGraph graph{sizes_};
    const Prop cell = cell_formula(psi);
    const Prop pair = pair_formula(psi);
    Numbering<Prop> kinds;
    std::vector<Assignment> examples;
    const auto add_group = [&](const std::vector<Literal>& evidence, std::size_t size) {
      Group& group = graph.groups.emplace_back(Group{size, {}});
      const std::optional<Assignment> known = known_atoms(evidence);
      if (anatomy != nullptr) anatomy->known.push_back(known.value_or(Assignment()));
      if (!known || size == 0) return;
      for (auto& outcome : counter_.project(cell, pair, *known, cell_atoms_)) {
        group.cells.push_back({kinds(outcome.watched), outcome.weight});
        if (examples.size() < kinds.size()) examples.push_back(std::move(outcome.assignment));
      }
      if (kinds.size() > most_kinds_) throw ModelCounter::TooManyCells();
    };
    std::size_t rest = sizes_.last;
    for (const auto& [evidence, elements] : part_->evidence) {
      add_group(evidence, elements.size());
      rest -= elements.size();
    }
    for (const auto& [evidence, elements] : part_->linked) {
      add_group(evidence, elements.size());
      graph.groups.back().linked = elements;
      rest -= elements.size();
    }
    add_group({}, rest);
    graph.pairs = pair_weights(kinds.keys(), examples);
    if (!part_->links.empty() && kinds.size() > 0) {
      std::vector<Matrix<WeightId>> by_sort;
      for (const std::vector<Literal>& evidence : part_->sorts.keys())
        by_sort.push_back(pair_weights(kinds.keys(), examples, evidence));
      by_sort.push_back(graph.pairs);
      set_links(graph, part_->links, by_sort, *pool_);
    }
    for (const Assignment& example : examples) graph.labels.push_back(label(example, pair));
    if (anatomy != nullptr)
      *anatomy = {cell, pair, std::move(kinds), std::move(examples), std::move(anatomy->known)};
    return graph;
  }

  /// The weights of pairs with this binary evidence. firsts[i] is the residual of the pair formula
  /// when the element at x is examples[i].
  Matrix<WeightId> pair_weights(const std::vector<Prop>& firsts,
                                const std::vector<Assignment>& examples,
                                const std::vector<Literal>& evidence = {}) {
    Matrix<WeightId> pairs(firsts.size(), WeightPool::zero);
    std::map<Prop, WeightId> known;
    for (std::size_t j = 0; j < firsts.size(); ++j) {
      for (std::size_t i = 0; i < firsts.size(); ++i) {
        const auto [entry, is_new] =
            known.try_emplace(with_second(firsts[i], examples[j]), WeightPool::zero);
        if (is_new) entry->second = pair_weight(entry->first, evidence);
        pairs(i, j) = entry->second;
      }
    }
    return pairs;
  }

  /// The pair formula f with the element at y in the example's cell. An atom that the example
  /// leaves open is taken as false, as either value gives a cell of the same kind.
  Prop with_second(Prop f, const Assignment& example) {
    return props().substitute(f, [&](Atom a, Prop same) {
      if (slot_of(a) != Slot::y) return same;
      const auto entry = example.find(with_elements_swapped(a));
      return constant(entry != example.end() && entry->second);
    });
  }

  /// The values of the order predicates on a pair with this gap, of which x is the earlier element.
  [[nodiscard]] Assignment order_atoms(std::size_t gap) const {
    Assignment given;
    for (const auto& [p, meaning] : orders_) {
      given[atom_at(p, Slot::xy)] = gaps_.holds(meaning, gap, true);
      given[atom_at(p, Slot::yx)] = gaps_.holds(meaning, gap, false);
    }
    return given;
  }

  /// The sum over the gaps g of symbol::gap^g times the weighted count of f under that gap and the
  /// evidence. It is 0 if the evidence contradicts itself.
  WeightId pair_weight(Prop f, const std::vector<Literal>& evidence) {
    WeightId sum = WeightPool::zero;
    for (const std::size_t gap : gaps_.all()) {
      Assignment given = order_atoms(gap);
      for (const auto& [a, value] : evidence) {
        if (!given.try_emplace(a, value).second) return sum;
      }
      const Weight mark(Monomial(symbol::gap, saturated(gap)), 1);
      sum = pool_->add(sum, pool_->mul(pool_->intern(mark), counter_.count(f, given, pair_atoms_)));
    }
    return sum;
  }

  /// The example's literals that occur in the pair formula, as text.
  std::string label(const Assignment& example, Prop pair) {
    std::string text;
    for (const Atom a : props().atoms(pair)) {
      if (const auto entry = example.find(a); entry != example.end()) {
        text += (text.empty() ? "" : " & ") + std::string(entry->second ? "" : "~") +
                atom_text(*form_, a);
      }
    }
    return text.empty() ? "any element" : text;
  }

  NormalForm* form_;
  const IndependentPart* part_;
  const PredicateWeights* weights_;
  WeightPool* pool_;
  Sizes sizes_;
  std::size_t most_kinds_;
  ModelCounter counter_;
  std::vector<Atom> nullary_atoms_;
  std::vector<Atom> cell_atoms_;
  std::vector<Atom> pair_atoms_;
  std::vector<std::size_t> names_;
  std::vector<std::pair<std::size_t, OrderMeaning>> orders_;
  OrderGaps gaps_;
  std::map<std::size_t, Monomial> markers_;  // By predicate: the markers on a true atom.
};

}  // namespace liftcount::detail

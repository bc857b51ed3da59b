// The paper's reductions of axioms to graph polynomials, for Engine::paper.
//
// Each axiom is replaced by its first-order side conditions, and one polynomial f of the remaining
// sentence is computed. The weak connectedness polynomial (WCP) weighs a model with k weak
// components by (u + 1)^k. A strong connectedness polynomial (SCP) also weighs it by its number of
// colourings in v + 1 colours. Along an arc the colour must rise (strict) or must not fall
// (non-strict). That number is a polynomial in v, and is needed only at v = -2, that is, at -1
// colours.
//
// On n elements, the axioms are reduced as follows. paper/reductions.hpp has each step.
//
//   - k weak components: keep the term in (u + 1)^k.
//   - Bipartite: a new predicate 2-colours the graph. Each component has two such colourings, so
//     the term in (u + 1)^k is divided by 2^k.
//   - Forest: a graph with k components is a forest exactly if it has n - k edges. So the edges are
//     marked by a variable, and only the terms with that many are kept.
//   - DAG: the strict colourings in -1 colours number (-1)^n for a DAG, and 0 for any other graph
//     (Theorem 4.9).
//   - Strongly connected: among the weakly connected graphs, the non-strict colourings in -1
//     colours number -1 for a strongly connected one, and 0 for any other (Theorem 4.7).
//   - Directed forest: a DAG in which at most one arc enters each element.
//   - Linear order: a tournament with all loops that is a DAG once the loops are left out.
//
// Cost: one polynomial by the paper's algorithms (routes/paper.hpp), and a few substitutions in it,
// each of which takes O(n) operations for each term.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/paper/reductions.hpp>
#include <liftcount/paper/side_conditions.hpp>
#include <liftcount/plan/model_sum.hpp>

namespace liftcount::detail {

class PaperReduction {
 public:
  /// Throws Unsupported if the sum needs something for which the paper has no reduction.
  PaperReduction(const ModelSum& sum, std::size_t n) : reduced_(sum), n_(n) {
    const Vocabulary vocabulary(sum.formula);
    const std::vector<GraphRules> all = rules_of(sum, vocabulary);
    if (all.size() > 1) refuse("axioms on different relations");
    rules_ = {sum.extra, all.empty() ? Demands() : all[0].demands};
    const Demands& demands = rules_.demands;
    if (const auto order = vocabulary.order_predicate()) refuse("the order predicate " + *order);
    if (demands.is_first_order()) return;
    if (!demands.custom.empty()) refuse("custom axioms");
    if (demands.reach || demands.complete || demands.cuts_components()) {
      refuse("Reachable, Biconnected, Bridgeless or Equivalence");
    }
    if (demands.strong > 1) refuse("more than one strong component");
    if (rules_.extra.component_weight != rules_.extra.component_weight.constant()) {
      refuse("a soft rule on components beside an axiom");
    }
    reduce_formula();
    reduce_extra_weight();
  }

  /// The reduced sum, whose sentence has no axioms but first-order ones.
  [[nodiscard]] const ModelSum& sum() const { return reduced_; }

  /// The answer to the original sum, given the answer f to the reduced sum.
  template <Number T>
  [[nodiscard]] Polynomial<T> answer(Polynomial<T> f, const T& one) const {
    using variables::u;
    using variables::v;
    const Demands& demands = rules_.demands;
    const ExtraWeight& extra = rules_.extra;
    if (demands.is_first_order()) return f;
    if (demands.impossible || demands.size.value_or(n_) != n_) return {};
    if (demands.two_colourable) f = paper::bipartite(f);
    // So far z marks the counted atoms, because v stands for the colours in an SCP. Each branch
    // below is done with the colours and renames z to v, which the later steps expect as the mark.
    if (demands.acyclic) {
      f = paper::acyclic(f, n_);
    } else {
      // For one strong component, this is right only for the weakly connected models. The demands
      // then also ask for one weak component, so `connected` below drops all other models.
      f = demands.strong ? -at_minus_one_colour(f) : renamed(f, paper::z, v);
    }
    if (counts_edges()) f = treelike_part(f, n_, demands.symmetric ? 2 : 1);
    if (demands.weak) f = paper::connected(f, *demands.weak);
    if (!extra.keeps_a_variable()) f = f.at(v, 1);
    // u + 1 is replaced by the weight that the original sum gives to a component. That sum may give
    // u and v other meanings, so the mark is moved to z during the substitution, and only then gets
    // the name that was asked for.
    Polynomial<T> component = from_rational(extra.component_weight.constant(), one);
    if (const std::optional<Variable> variable = extra.component_variable) {
      component = component * (Polynomial<T>(*variable) + extra.component_shift);
    }
    return renamed(renamed(f, v, paper::z).at(u, component - 1), paper::z, extra.kept_variable);
  }

 private:
  [[noreturn]] static void refuse(const std::string& what) {
    throw Unsupported(
        fmt::format("the paper's engine has no reduction for {}; use the default engine", what));
  }

  static Predicate strict_order() { return {"@before", 2}; }

  /// Whether forests are recognised by their number of edges. Directed forests need no such count.
  [[nodiscard]] bool counts_edges() const {
    return rules_.demands.treelike && !rules_.demands.branching;
  }

  /// Replaces each axiom by its side conditions.
  void reduce_formula() {
    const Demands& demands = rules_.demands;
    const Predicate r{demands.relation, 2};
    std::vector<Formula> parts = conjuncts(reduced_.formula);
    for (Formula& part : parts) {
      if (node_of(part).kind == FormulaNode::Kind::axiom) part = Formula(node_of(part).parts[0]);
    }
    if (demands.two_colourable) parts.push_back(paper::coloured(r));
    if (demands.branching) parts.push_back(paper::one_parent(r));
    if (demands.linear) parts.push_back(paper::reflexive_tournament(r, strict_order()));
    reduced_.formula = all_of(parts);
  }

  /// Asks for the WCP, or for an SCP at -1 colours. The variable z marks the true atoms of one
  /// predicate: the one whose atoms the answer counts, or the relation of a forest.
  void reduce_extra_weight() {
    const Demands& demands = rules_.demands;
    const ExtraWeight& asked = rules_.extra;
    ExtraWeight& extra = reduced_.extra;
    extra = {.relation = demands.linear ? strict_order().name : demands.relation,
             .component_variable = variables::u,
             .component_shift = 1,
             .marked = asked.keeps_a_variable() ? asked.marked : "",
             .kept_variable = paper::z};
    if (asked.mark) {
      Weight& if_true = reduced_.weights.try_emplace(asked.marked, 1, 1).first->second.first;
      if_true = if_true * *asked.mark;
    }
    if (demands.acyclic || demands.strong) {
      extra.colouring = demands.acyclic ? Colouring::strict : Colouring::non_strict;
      extra.colours = -1;
    }
    if (!counts_edges()) return;
    if (!extra.marked.empty() && extra.marked != demands.relation) {
      refuse("a distribution over forests");
    }
    extra.marked = demands.relation;
  }

  GraphRules rules_;
  ModelSum reduced_;
  std::size_t n_;
};

}  // namespace liftcount::detail

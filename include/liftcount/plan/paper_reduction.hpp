// The paper's reductions of axioms to graph polynomials, for Engine::paper.
//
// Each axiom is replaced by its first-order side conditions, and a polynomial f of the remaining
// sentence is computed: the WCP, or for directed axioms an SCP. In f, a model has the factor (u +
// 1)^components. So the models with k components are a coefficient in u + 1, and the forests among
// them are those with n - k edges. The SCPs at -1 colours give the DAGs and the strongly connected
// graphs. paper/reductions.hpp has each step.
//
// Cost: one polynomial by the paper's algorithms, and a few substitutions in it.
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
  PaperReduction(const ModelSum& sum, std::size_t n) : reduced_(sum), n_(n) {
    const Vocabulary vocabulary(sum.formula);
    const std::vector<GraphRules> all = rules_of(sum, vocabulary);
    if (all.size() > 1) refuse("axioms on different relations");
    rules_ = {sum.extra, all.empty() ? Demands() : all[0].demands};
    const Demands& demands = rules_.demands;
    if (const auto order = vocabulary.order_predicate()) refuse("the order predicate " + *order);
    if (demands.is_first_order()) return;
    if (!demands.custom.empty()) refuse("custom axioms");
    if (demands.strong > 1) refuse("more than one strong component");
    if (rules_.extra.component_weight != rules_.extra.component_weight.constant()) {
      refuse("a soft rule on components beside an axiom");
    }
    reduce_formula();
    reduce_extra_weight();
  }

  /// A sum over the models of a sentence without axioms.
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
    if (demands.acyclic) {
      f = paper::acyclic(f, n_);
    } else {  // A strong component is a weak one too, so `connected` below finishes that reduction.
      f = demands.strong ? -at_minus_one_colour(f) : renamed(f, paper::z, v);
    }
    if (counts_edges()) f = treelike_part(f, n_, demands.symmetric ? 2 : 1);
    if (demands.weak) f = paper::connected(f, *demands.weak);
    if (!extra.keeps_a_variable()) f = f.at(v, 1);
    // u + 1 becomes what a component is to weigh. The answer may use u and v in other ways.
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

  /// Asks for the WCP, or for an SCP at the one value of v that is needed. The variable z marks the
  /// predicate whose atoms the answer counts.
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

// Cuts a part of a sentence into *pieces* that share only one unary predicate P. This is the atom
// counting of lifted inference (Van den Broeck, Taghipour, Meert, Davis and De Raedt, 2011).
//
// Once the set S of the elements with P is fixed, the pieces restrict different atoms, so their
// counts Z_1(S), ..., Z_m(S) multiply. Without evidence, Z_p(S) depends only on k = |S|. Let D_p[k]
// be the weight of the models of piece p in which k elements have P, so that
// D_p[k] = C(n, k) Z_p(S). Then
//
//     count = sum over k of  D_1[k] * prod over p > 1 of D_p[k] / C(n, k).
//
// Each D_p is a distribution, which any route can compute with a kept marker z. The first piece
// gets P's weights and evidence, and all that speaks of P alone. The formula holds whatever
// evidence that piece has. The evidence of the other pieces divides the elements into classes. Then
// k has an entry k_g for each class of n_g elements, and C(n, k) is the product of the C(n_g, k_g).
// The power of z has the digits k_g in the radices n_g + 1 (see Conditioning in plan.hpp).
// driver/answers.hpp takes the sum.
//
// For example, three traits that each act on a relation of their own have 8 kinds, and so O(n^7)
// configurations. Let the only other rules say that an element's first trait suggests its second,
// and its second its third. With the second trait as P, there is a piece for each relation, and
// each has 2 kinds.
//
// Cost: finding P takes one union-find over the clauses for each of up to 64 predicates.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <liftcount/plan/decomposition.hpp>
#include <liftcount/plan/plan.hpp>

namespace liftcount::detail {

struct Cut {
  std::vector<Decomposition::Part> pieces = {};
  Conditioning conditioning = {};
  /// For each piece, the class of each of its groups, as CellFinder lists them.
  std::vector<std::vector<std::size_t>> classes = {};

  /// Turns the marks of P, and those of the user's statistic, into powers of the kept marker.
  void mark_classes(std::size_t piece, CellGraph& graph, WeightPool& pool) const {
    const std::int64_t user_stride =
        conditioning.marks_condition ? 0 : conditioning.stride(conditioning.class_sizes.size());
    rewrite_weights_by_site(graph, pool, [&](WeightSite site, const Weight::Term& term) {
      std::int64_t power = term.monomial.exponent(symbol::kept) * user_stride;
      if (term.monomial.exponent(symbol::condition) != 0) {
        power += conditioning.stride(classes[piece][site.index]);
      }
      const Monomial rest = term.monomial.without(symbol::kept).without(symbol::condition);
      return Weight(rest * Monomial(symbol::kept, power), term.coefficient);
    });
  }
};

/// The pieces into which a part falls without the predicate `shared`.
class Pieces {
 public:
  Pieces(const NormalForm& form, const IndependentPart& part, std::size_t shared)
      : form_(&form), shared_(shared), numbers_(form.predicates.size(), 0) {
    DisjointSets linked(form.predicates.size());
    for (const Prop clause : part.clauses) {
      for (const Atom a : form.props.atoms(clause)) {
        if (ties(predicate_of(a))) linked.unite(predicate_of(a), anchor_of(clause));
      }
    }
    for (const std::size_t c : part.constraints) {
      for (const auto& term : form.constraints[c].terms) {
        if (ties(term.first)) linked.unite(term.first, anchor_of(form.constraints[c]));
      }
    }
    // A component that says nothing of pairs costs little, and joins the first piece. That piece is
    // the one with the most evidence, which then makes no classes.
    std::vector<std::size_t> roots;
    std::vector<std::size_t> literals(form.predicates.size());
    for (const Prop clause : part.clauses) {
      const std::size_t root = linked.find(anchor_of(clause));
      if (root != 0 && spans_a_pair(form, clause) && !contains(roots, root)) roots.push_back(root);
    }
    for (const auto& entry : part.evidence) {
      for (const Literal& literal : entry.first)
        ++literals[linked.find(predicate_of(literal.first))];
    }
    for (const std::size_t r : sorted_order(roots.size(), [&](std::size_t a, std::size_t b) {
           return literals[roots[a]] > literals[roots[b]];
         })) {
      std::size_t size = 0;
      for (const std::size_t p : part.predicates) {
        if (linked.find(p) != roots[r]) continue;
        numbers_[p] = count_;
        ++size;
      }
      largest_ = std::max(largest_, size);
      ++count_;
    }
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] std::size_t shared() const { return shared_; }
  /// The most predicates in a component that speaks of pairs.
  [[nodiscard]] std::size_t largest() const { return largest_; }
  /// The piece of a predicate. The shared predicate counts as one of the first piece.
  [[nodiscard]] std::size_t of(std::size_t predicate) const { return numbers_[predicate]; }

  /// A predicate that decides the piece of a clause or a constraint, or 0 if there is none.
  [[nodiscard]] std::size_t anchor_of(Prop clause) const {
    for (const Atom a : form_->props.atoms(clause)) {
      if (ties(predicate_of(a))) return predicate_of(a);
    }
    return 0;
  }
  [[nodiscard]] std::size_t anchor_of(const NormalConstraint& constraint) const {
    for (const auto& term : constraint.terms) {
      if (ties(term.first)) return term.first;
    }
    return 0;
  }

 private:
  /// Equality, which is predicate 0, ties nothing together either.
  [[nodiscard]] bool ties(std::size_t predicate) const {
    return predicate != 0 && predicate != shared_;
  }

  const NormalForm* form_;
  std::size_t shared_;
  std::vector<std::size_t> numbers_;  // By predicate.
  std::size_t count_ = 0;
  std::size_t largest_ = 0;
};

/// Divides the elements into classes by their evidence in the pieces after the first. Each class is
/// a group of those pieces, and the first piece has the groups of the whole part.
inline void share_evidence(Cut& cut, const IndependentPart& part, const Pieces& pieces,
                           std::size_t n) {
  const auto in_later_pieces = [&](std::vector<Literal> literals) {
    std::erase_if(literals,
                  [&](const Literal& l) { return pieces.of(predicate_of(l.first)) == 0; });
    return literals;
  };
  std::map<std::vector<Literal>, std::vector<std::string>> classes;
  for (const auto& [literals, elements] : part.evidence) {
    if (!in_later_pieces(literals).empty()) append(classes[in_later_pieces(literals)], elements);
  }
  std::vector<std::size_t>& sizes = cut.conditioning.class_sizes;
  std::vector<std::size_t> own_classes;
  for (const auto& entry : classes) {
    own_classes.push_back(sizes.size());
    sizes.push_back(entry.second.size());
    n -= sizes.back();
  }
  own_classes.push_back(sizes.size());
  sizes.push_back(n);

  cut.classes.assign(cut.pieces.size(), own_classes);
  for (Decomposition::Part& piece : cut.pieces) piece.logic.evidence = classes;
  cut.pieces[0].logic.evidence = part.evidence;
  cut.classes[0].clear();
  for (const auto& entry : part.evidence) {
    const auto place = classes.find(in_later_pieces(entry.first));
    cut.classes[0].push_back(static_cast<std::size_t>(std::distance(classes.begin(), place)));
  }
  cut.classes[0].push_back(classes.size());
}

inline Cut cut_into(const Pieces& pieces, const NormalForm& form, const Decomposition::Part& part,
                    std::size_t n) {
  const std::size_t shared = pieces.shared();
  const ExtraWeight& extra = part.rules.extra;
  Cut cut{.pieces = std::vector<Decomposition::Part>(pieces.count())};
  cut.conditioning.factors = pieces.count();
  if (extra.keeps_a_variable()) cut.conditioning.z = extra.kept_variable;
  for (const Prop clause : part.logic.clauses) {
    cut.pieces[pieces.of(pieces.anchor_of(clause))].logic.clauses.push_back(clause);
  }
  for (const std::size_t c : part.logic.constraints) {
    cut.pieces[pieces.of(pieces.anchor_of(form.constraints[c]))].logic.constraints.push_back(c);
  }
  for (std::size_t k = 0; k < pieces.count(); ++k) {
    Decomposition::Part& piece = cut.pieces[k];
    for (const std::size_t p : part.logic.predicates) {
      if (pieces.of(p) == k || p == shared) piece.logic.predicates.push_back(p);
    }
    piece.weights = weights_in_part(piece.logic, part.weights);
    if (k > 0) piece.weights.given.erase(shared);
    Weight& if_true = piece.weights.given.try_emplace(shared, 1, 1).first->second.first;
    if (if_true.degree(symbol::kept) > 0) cut.conditioning.marks_condition = true;
    if_true = if_true * symbol::condition;
    piece.rules.extra = {.marked = form.predicates[shared].name,
                         .kept_variable = cut.conditioning.z};
  }
  share_evidence(cut, part.logic, pieces, n);
  return cut;
}

/// The cut of a part on n elements whose largest component is smallest. There is none if the part
/// has an axiom, an order, links or indeterminates, or if its distributions would be too long.
inline std::optional<Cut> find_cut(const NormalForm& form, const Decomposition::Part& part,
                                   std::size_t n) {
  constexpr std::size_t most_tried = 64;
  constexpr double longest_distribution = 1 << 24;
  const IndependentPart& logic = part.logic;
  const auto is_order = [&](std::size_t p) { return form.predicates[p].order.has_value(); };
  if (n == 0 || !part.rules.demands.relation.empty() || part.rules.indeterminates > 0 ||
      !logic.links.empty() ||
      std::any_of(logic.predicates.begin(), logic.predicates.end(), is_order)) {
    return std::nullopt;
  }
  std::optional<Pieces> best;
  std::size_t tried = 0;
  for (const std::size_t p : logic.predicates) {
    const NormalPredicate& predicate = form.predicates[p];
    if (predicate.arity != 1 || predicate.name.starts_with('@') || ++tried > most_tried) continue;
    Pieces pieces(form, logic, p);
    if (pieces.count() > 1 && (!best || pieces.largest() < best->largest()))
      best = std::move(pieces);
  }
  if (!best) return std::nullopt;
  Cut cut = cut_into(*best, form, part, n);
  double length = 1;
  for (const std::size_t size : cut.conditioning.class_sizes)
    length *= static_cast<double>(size + 1);
  if (length > longest_distribution) return std::nullopt;
  return cut;
}

}  // namespace liftcount::detail

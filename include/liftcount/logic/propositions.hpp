// Quantifier-free formulas about two elements x and y, each stored once and named by a number (hash
// consing). A node is an atom, a conjunction or an equivalence, and a negation is one bit of the
// number, as in an and-inverter graph.
//
// Nodes are simplified as they are built: conjunctions are flattened and sorted, and constants are
// folded. Formulas that simplify to the same node get the same number, which can be the key of a
// cache. Equivalent formulas may still have different numbers.
//
// The class Propositions stores the nodes. It also substitutes formulas or truth values for atoms,
// and finds by unit propagation literals that a formula forces.
//
// Cost: building a node sorts its parts and their atoms, in O(m log m) steps for m of them. A
// substitution rebuilds each node at most once.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <unordered_map>
#include <utility>
#include <vector>

#include <liftcount/support/containers.hpp>
#include <liftcount/support/deadline.hpp>
#include <liftcount/support/function_ref.hpp>
#include <liftcount/support/limits.hpp>

namespace liftcount::detail {

/// Where an atom lies. A nullary atom and a loop R(x,x) count as lying at x.
enum class Slot : std::uint8_t { x, y, xy, yx };

/// An atom's number is 4 * its predicate + its slot.
using Atom = std::uint32_t;

constexpr Atom atom_at(std::size_t predicate, Slot slot) {
  return narrow(4 * predicate) + static_cast<Atom>(slot);
}
constexpr std::size_t predicate_of(Atom atom) { return atom / 4; }
constexpr Slot slot_of(Atom atom) { return static_cast<Slot>(atom % 4); }

/// The atom with x and y exchanged: P(y) for P(x), and R(y,x) for R(x,y). The atom must not be
/// nullary: such an atom lies at x by convention, and would be moved to y.
constexpr Atom with_elements_swapped(Atom atom) { return atom ^ 1; }

using Assignment = std::unordered_map<Atom, bool>;

/// A formula's number is 2 * its node, plus 1 if it is negated.
using Prop = std::uint32_t;

inline constexpr Prop truth = 0;
inline constexpr Prop falsity = 1;

constexpr Prop negated(Prop f) { return f ^ 1; }
constexpr bool is_negated(Prop f) { return f % 2 == 1; }
constexpr Prop constant(bool value) { return value ? truth : falsity; }

class Propositions {
 public:
  enum class Kind : std::uint8_t { conjunction, equivalence, atom };

  explicit Propositions(Deadline deadline) : deadline_(std::move(deadline)) {
    intern(Kind::conjunction, {});
  }

  // These describe f's node, whatever f's sign.
  [[nodiscard]] Kind kind(Prop f) const { return node(f).kind; }
  [[nodiscard]] const std::vector<Prop>& parts(Prop f) const { return node(f).parts; }
  /// All atoms that occur in f, ascending.
  [[nodiscard]] const std::vector<Atom>& atoms(Prop f) const { return node(f).atoms; }

  [[nodiscard]] std::vector<Prop> conjuncts(Prop f) const {
    return kind(f) == Kind::conjunction && !is_negated(f) ? parts(f) : std::vector{f};
  }

  Prop atom(Atom a) { return intern(Kind::atom, {a}); }

  /// The conjunction of the formulas.
  Prop all(const std::vector<Prop>& formulas) {
    std::vector<Prop> flat;
    flat.reserve(formulas.size());
    for (const Prop f : formulas) {
      if (f == falsity) return falsity;
      if (kind(f) == Kind::conjunction && !is_negated(f)) {
        append(flat, parts(f));
      } else {
        flat.push_back(f);
      }
    }
    flat = distinct(std::move(flat));
    const auto opposite = [](Prop f, Prop g) { return f == negated(g); };
    if (std::adjacent_find(flat.begin(), flat.end(), opposite) != flat.end()) return falsity;
    if (flat.empty()) return truth;
    return flat.size() == 1 ? flat[0] : intern(Kind::conjunction, std::move(flat));
  }

  Prop implies(Prop f, Prop g) { return negated(all({f, negated(g)})); }

  /// The equivalence of f and g. Their negations are moved outside it, as ~f <-> g is ~(f <-> g).
  Prop iff(Prop f, Prop g) {
    const Prop sign = (f ^ g) & 1;
    const Prop first = std::min(f, g) & ~Prop{1};
    const Prop second = std::max(f, g) & ~Prop{1};
    if (first == second) return truth ^ sign;
    return (first == truth ? second : intern(Kind::equivalence, {first, second})) ^ sign;
  }

  /// f with image(atom, the atom as a formula) in the place of each atom.
  Prop substitute(Prop f, FunctionRef<Prop(Atom, Prop)> image) {
    ++pass_;
    return substitute_node(f, image);
  }

  /// The residual of f: what it becomes when the assignment's values are put in.
  Prop restrict(Prop f, const Assignment& assignment) {
    return substitute(f, [&](Atom a, Prop unchanged) {
      const auto entry = assignment.find(a);
      return entry == assignment.end() ? unchanged : constant(entry->second);
    });
  }

  /// Unit propagation: moves the literals that f forces into `forced`, and returns what is left.
  /// Only the conjuncts that hold a forced atom are looked at again.
  Prop propagate(Prop f, Assignment& forced) {
    std::vector<Prop> rest = conjuncts(f);
    const auto is_literal = [&](Prop g) { return kind(g) == Kind::atom; };
    if (std::none_of(rest.begin(), rest.end(), is_literal)) return f;
    std::map<Atom, std::vector<std::size_t>> occurrences;
    std::vector<std::size_t> queue;
    std::vector<bool> queued(rest.size(), false);
    for (std::size_t i = 0; i < rest.size(); ++i) {
      for (const Atom a : atoms(rest[i])) occurrences[a].push_back(i);
      queued[i] = is_literal(rest[i]);
      if (queued[i]) queue.push_back(i);
    }
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const std::size_t i = queue[next];
      queued[i] = false;
      std::vector<Prop> pieces = conjuncts(restrict(rest[i], forced));
      for (Prop& piece : pieces) {
        if (piece == falsity) return falsity;
        if (!is_literal(piece)) continue;
        forced[atoms(piece)[0]] = !is_negated(piece);
        for (const std::size_t j : occurrences[atoms(piece)[0]]) {
          if (!queued[j]) queue.push_back(j);
          queued[j] = true;
        }
        piece = truth;
      }
      rest[i] = all(pieces);
    }
    return all(rest);
  }

 private:
  struct Node {
    Kind kind;
    std::vector<Prop> parts;
    std::vector<Atom> atoms;
    std::uint64_t pass = 0;  // The number of the last substitution that met this node.
    Prop image = truth;      // The result of that substitution for this node.
  };

  struct Hash {
    std::size_t operator()(const std::vector<Prop>& key) const {
      std::uint64_t hash = 0;
      for (const Prop f : key) hash = scatter(hash + f);
      return hash;
    }
  };

  /// The number of a node, which is created if it is new. `key` holds the node's atom or its parts.
  Prop intern(Kind node_kind, std::vector<Prop> key) {
    key.push_back(static_cast<Prop>(node_kind));
    const auto [entry, is_new] = numbers_.try_emplace(key, narrow(2 * nodes_.size()));
    if (!is_new) return entry->second;
    key.pop_back();
    Node node{node_kind, {}, {}};
    (node_kind == Kind::atom ? node.atoms : node.parts) = std::move(key);
    for (const Prop f : node.parts) {
      append(node.atoms, atoms(f));
    }
    const std::size_t gathered = node.atoms.size();
    node.atoms = distinct(std::move(node.atoms));
    constexpr std::size_t words_of_overhead = 64;
    words_ += words_of_overhead + 2 * node.parts.size() + gathered;
    if (words_ > limits::proposition_words) {
      throw LimitExceeded("the search for the sentence's cells passed its memory limit of 1 GiB");
    }
    nodes_.push_back(std::move(node));
    return entry->second;
  }

  [[nodiscard]] const Node& node(Prop f) const { return nodes_[f / 2]; }

  Prop substitute_node(Prop f, FunctionRef<Prop(Atom, Prop)> image) {
    Node& node = nodes_[f / 2];
    if (node.pass != pass_) {
      deadline_.poll();
      const Prop unchanged = f & ~Prop{1};
      std::vector<Prop> images = node.parts;
      for (Prop& part : images) part = substitute_node(part, image);
      node.image =
          node.kind == Kind::atom ? image(node.atoms[0], unchanged) : rebuilt(unchanged, images);
      node.pass = pass_;
    }
    return node.image ^ (f & 1);
  }

  Prop rebuilt(Prop f, const std::vector<Prop>& new_parts) {
    if (new_parts == parts(f)) return f;
    return kind(f) == Kind::conjunction ? all(new_parts) : iff(new_parts[0], new_parts[1]);
  }

  std::deque<Node> nodes_;  // A deque, so that references to nodes last.
  std::unordered_map<std::vector<Prop>, Prop, Hash> numbers_;
  std::uint64_t pass_ = 0;
  std::size_t words_ = 0;
  Deadline deadline_;
};

}  // namespace liftcount::detail

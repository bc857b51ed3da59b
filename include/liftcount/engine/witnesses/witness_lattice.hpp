// Rules out sets of elements whose missing witnesses can never all be supplied. The handshake lemma
// is the simplest case: the degrees of a graph have an even sum. Likewise, the rows of a matrix
// must lack as many entries as its columns, and the two sides of a bipartite graph as many edges.
//
// A *role* is a kind with a set of tests. The *lack* of a set of elements is a vector with an entry
// for each role and each of its tests "exactly k": the witnesses that those elements still lack.
// Each outcome of a pair lowers the lack by a fixed vector, and all elements pass their tests only
// if the lack reaches 0. So the lack must lie in the integer lattice that those vectors span. That
// is decided by reducing it with a basis in echelon form, which Euclid's algorithm finds.
//
// Cost: with d entries in a lack, each call of `allows` takes O(d^2) steps. So does each outcome of
// each pair of roles, while the basis is built.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include <liftcount/engine/witnesses/witness_classes.hpp>

namespace liftcount::detail {

class WitnessLattice {
 public:
  using Lack = std::vector<std::int64_t>;

  /// `members` lists the classes that can occur. If it lists a class, it must list every class of
  /// the same role that still lacks a witness.
  WitnessLattice(WitnessClasses& classes, const std::vector<std::uint32_t>& members,
                 const Matrix<WeightId>& pairs, const std::vector<IntegerSet>& counters)
      : lacks_(classes.size()) {
    std::vector<std::uint32_t> roles;  // Each role's class with the tally 0.
    roles.reserve(members.size());
    for (const std::uint32_t c : members) roles.push_back(classes.first_of(c));
    roles = distinct(std::move(roles));
    for (const std::uint32_t role : roles) add_entries(classes, role, counters);
    gave_up_ = basis_.size() > most_entries;

    std::vector<WitnessClasses::PairOutcome> outcomes;
    for (const std::uint32_t a : roles) {
      for (const std::uint32_t b : roles) {
        // Outcomes that give too many witnesses at the tally 0 do so at any tally.
        classes.find_outcomes(pairs, a, b, outcomes);
        for (const WitnessClasses::PairOutcome& outcome : outcomes) {
          Lack change = zero();
          add(change, a, 1);
          add(change, b, 1);
          add(change, classes.after(a, outcome.gain), -1);
          add(change, outcome.becomes, -1);
          add_to_basis(std::move(change));
        }
      }
    }
  }

  [[nodiscard]] Lack zero() const { return Lack(basis_.size()); }

  /// Adds the lack of `count` elements of class c.
  void add(Lack& lack, std::uint32_t c, std::int64_t count) const {
    for (const auto& [entry, missing] : lacks_[c]) lack[entry] += missing * count;
  }

  /// Returns false only if elements with this lack cannot all pass their tests. It changes `lack`.
  [[nodiscard]] bool allows(Lack& lack) const {
    for (std::size_t i = 0; i < basis_.size(); ++i) {
      if (lack[i] == 0) continue;
      if (gave_up_ || std::abs(lack[i]) > largest_lack) return true;
      if (basis_[i].empty() || lack[i] % basis_[i][i] != 0) return false;
      subtract(lack, basis_[i], i);
    }
    return true;
  }

 private:
  // Past any of these three limits nothing is ruled out. Within them, `allows` makes at most 2^10
  // subtractions, each of which changes an entry by at most 2^36 * 2^14. So nothing overflows.
  static constexpr std::size_t most_entries = 1 << 10;
  static constexpr std::int64_t largest_in_basis = 1 << 14;
  static constexpr std::int64_t largest_lack = std::int64_t{1} << 36;

  void add_entries(const WitnessClasses& classes, std::uint32_t role,
                   const std::vector<IntegerSet>& counters) {
    const std::vector<Monomial::Power>& tests = classes.tests(role).powers();
    for (std::size_t k = 0; k < tests.size(); ++k) {
      const IntegerSet& set = counters[symbol::number(tests[k].first)];
      if (set.low != set.high || set.complemented || set.high == 0) continue;
      for (std::uint32_t c = role; c < classes.size() && classes.first_of(c) == role; ++c) {
        lacks_[c].emplace_back(basis_.size(), saturated(classes.lacks(c)[k]));
      }
      basis_.emplace_back();
    }
  }

  /// Leaves in v[i] its remainder modulo by[i]. Both vectors are 0 before the entry i.
  static void subtract(Lack& v, const Lack& by, std::size_t i) {
    const std::int64_t times = v[i] / by[i];
    for (std::size_t j = i; j < v.size(); ++j) v[j] -= times * by[j];
  }

  void add_to_basis(Lack v) {
    const auto is_large = [](std::int64_t entry) { return std::abs(entry) > largest_in_basis; };
    gave_up_ = gave_up_ || std::any_of(v.begin(), v.end(), is_large);
    for (std::size_t i = 0; i < basis_.size(); ++i) {
      while (v[i] != 0 && !gave_up_) {
        if (basis_[i].empty()) {
          basis_[i] = std::move(v);
          return;
        }
        subtract(v, basis_[i], i);
        gave_up_ = std::any_of(v.begin(), v.end(), is_large);
        if (v[i] != 0) std::swap(v, basis_[i]);
      }
    }
  }

  /// For each class, the entries of its lack with their values.
  std::vector<std::vector<std::pair<std::size_t, std::int64_t>>> lacks_;
  std::vector<Lack> basis_;  // Vector i is 0 before the entry i. It is empty if there is none.
  bool gave_up_ = false;
};

}  // namespace liftcount::detail

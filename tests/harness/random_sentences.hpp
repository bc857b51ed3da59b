// Seeded random sentences.
#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include <liftcount/liftcount.hpp>

#include "brute_force.hpp"

namespace liftcount::test {

/// The same numbers from every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  std::size_t below(std::size_t n) { return engine_() % n; }
  bool percent(std::size_t chance) { return below(100) < chance; }

  template <std::copyable T>
  T one_of(const std::vector<T>& choices) {
    return choices[below(choices.size())];
  }

 private:
  std::mt19937_64 engine_;
};

struct Features {
  bool counting = false;
  bool orders = false;
  bool constants = false;
  bool fractions = true;
  /// Also closed and nested counts, and more conjuncts and constraints.
  bool rich = false;
  std::size_t most_atoms = 13;
  /// Also a conjunct with several quantifiers on one formula. It changes no other draw.
  bool shared_tally = false;
};

/// Over P, Q, Z and E, of which E always occurs.
class RandomSentence {
 public:
  RandomSentence(std::uint64_t seed, Features features)
      : dice_(seed), tally_dice_(~seed), features_(features) {
    if (features.orders) {
      binary_.push_back({dice_.one_of<std::string>({"LEQ", "PRED", "PRED2", "CIRCULAR_PRED"}), 2});
    }
    if (features.orders) {
      binary_.push_back({dice_.one_of<std::string>({"LEQ", "PRED", "CIRCULAR_PRED"}), 2});
    }
    if (dice_.percent(15)) unary_.push_back({"Q", 1});
  }

  /// With the largest domain that brute force can take.
  Problem<Rational> problem() {
    using variables::x;
    const Formula loop = binary_[0](x, x);
    Formula formula = conjunct() && forall(x, loop || !loop);
    if (dice_.percent(40)) formula = formula && conjunct();
    for (int k = 0; features_.rich && k < 2; ++k) {
      if (dice_.percent(60)) formula = formula && rich_conjunct();
    }
    std::vector<Predicate> used;
    const detail::Vocabulary vocabulary(formula);
    for (const auto& [name, arity] : vocabulary.arities()) used.push_back({name, arity});
    if (dice_.percent(35)) formula = formula && constraint(used);
    if (features_.rich && dice_.percent(25)) formula = formula && constraint(used);
    for (const char* element : {"a", "b"}) {
      if (dice_.percent(20)) formula = formula && signed_randomly(unary_[0](element));
    }
    if (features_.shared_tally) formula = formula && quantifiers_on_one_formula();
    Sentence<Rational> sentence(formula);
    for (const Predicate& predicate : used) {
      const Rational if_true = weight();
      if (dice_.percent(50)) sentence.weigh(predicate, if_true, weight());
    }
    std::size_t n = 2;
    while (BruteForce(sentence, n + 1).free_atoms() <= features_.most_atoms) ++n;
    return {sentence, n};
  }

 private:
  Rational weight() {
    const int whole = dice_.one_of<int>({1, 2, 3, -1, 5, 0, -2});
    return Rational(whole) / (features_.fractions && dice_.percent(30) ? 3 : 1);
  }

  Formula signed_randomly(const Formula& f) { return dice_.percent(40) ? !f : f; }

  Formula constraint(const std::vector<Predicate>& used) {
    LinearForm form = cardinality(dice_.one_of(used));
    if (dice_.percent(40)) {
      const int factor = dice_.one_of<int>({-1, 2});
      form = form + Rational(factor) * cardinality(dice_.one_of(used));
    }
    const Bound bound = dice_.one_of<Bound>({1, 2, [](std::size_t n) { return n; }});
    return dice_.one_of<Formula>({form == bound, form != bound, form <= bound, form > bound});
  }

  Formula atom(const std::vector<Variable>& free) {
    const auto term = [&] {
      return features_.constants && dice_.percent(15) ? Term(dice_.one_of<std::string>({"a", "b"}))
                                                      : Term(dice_.one_of(free));
    };
    if (dice_.percent(4)) return Predicate{"Z", 0}();
    const Term first = term();
    const Term second =
        free.size() == 2 && first == Term(free[0]) && dice_.percent(80) ? Term(free[1]) : term();
    if (dice_.percent(6)) return equal(first, second);
    if (dice_.percent(free.size() == 2 ? 35 : 80)) return dice_.one_of(unary_)(first);
    const Predicate r = dice_.one_of(binary_);
    return dice_.percent(50) ? r(first, second) : r(second, first);
  }

  Formula joined(const Formula& a, const Formula& b) {
    return dice_.one_of<Formula>({a || b, a || b, implies(a, b), a && b, iff(a, b)});
  }

  Formula boolean(const std::vector<Variable>& free, int depth) {
    if (depth == 0 || dice_.percent(20)) return signed_randomly(atom(free));
    const Formula left = boolean(free, depth - 1);
    return joined(left, boolean(free, depth - 1));
  }

  Formula quantified(Variable variable, const Formula& body) {
    if (!features_.counting || dice_.percent(25)) {
      return dice_.percent(50) ? forall(variable, body) : exists(variable, body);
    }
    return exists(dice_.one_of<Counts>({exactly(1), exactly(2), !exactly(1), at_most(1),
                                        at_least(2), congruent(0, 2), congruent(1, 3)}),
                  variable, body);
  }

  Formula conjunct() {
    using variables::x;
    using variables::y;
    if (dice_.percent(features_.counting ? 25 : 50)) return forall(x, y, boolean({x, y}, 2));
    Formula body = quantified(y, boolean({x, y}, 1));
    if (dice_.percent(60)) body = joined(boolean({x}, 0), body);
    if (dice_.percent(75)) return forall(x, body);
    const Formula left = quantified(x, body);
    return joined(left, quantified(y, boolean({y}, 0)));
  }

  Formula rich_conjunct() {
    using variables::x;
    using variables::y;
    const Predicate e = binary_[0];
    const Formula neighbours = quantified(y, signed_randomly(e(x, y)));
    switch (dice_.below(4)) {
      case 0:
        return quantified(x, boolean({x}, 1));
      case 1:
        return exists(dice_.one_of<Counts>({at_most(2), exactly(2), at_least(2)}), x, neighbours);
      case 2:
        return exists(x, signed_randomly(e(x, features_.constants ? Term("a") : Term(x))));
      default:
        return forall(y, joined(boolean({y}, 0), quantified(x, e(y, x) && neighbours)));
    }
  }

  /// E may be made symmetric. If it is not, E(y,x) is another formula, with a tally of its own.
  Formula quantifiers_on_one_formula() {
    using variables::x;
    using variables::y;
    Dice& dice = tally_dice_;
    const Predicate e = binary_[0];
    const Predicate p = unary_[0];
    const bool is_symmetric = dice.percent(35);
    const auto filter = dice.one_of<Formula>({Formula(), Formula(), p(y), !equal(x, y)});
    const std::vector<Counts> plain{exactly(0), exactly(1),  exactly(2),  !exactly(1), at_most(1),
                                    at_most(2), at_least(1), at_least(2), at_least(3)};
    const std::vector<Counts> modular{congruent(0, 2), congruent(1, 2), congruent(0, 3),
                                      congruent(1, 3), congruent(2, 3)};
    const std::size_t modular_chance = dice.percent(25) ? 80 : 5;
    const auto test = [&] {
      const Formula arc = dice.percent(is_symmetric ? 50 : 10) ? e(y, x) : e(x, y);
      return exists(dice.one_of(dice.percent(modular_chance) ? modular : plain), y, arc && filter);
    };
    const Formula a = test();
    const Formula b = test();
    const Formula c = test();
    const auto rule =
        dice.one_of<Formula>({forall(x, a || b), forall(x, implies(p(x), a) && implies(!p(x), b)),
                              forall(x, iff(p(x), a) && (b || c)), forall(x, iff(p(x), a || b)),
                              forall(x, a || b) && exists(x, c), forall(x, implies(a, b || p(x)))});
    return is_symmetric ? rule && forall(x, y, implies(e(x, y), e(y, x))) : rule;
  }

  Dice dice_;
  Dice tally_dice_;
  Features features_;
  std::vector<Predicate> unary_{{"P", 1}};
  std::vector<Predicate> binary_{{"E", 2}};
};

inline Problem<Rational> random_problem(std::uint64_t seed, Features features = {}) {
  return RandomSentence(seed, features).problem();
}

}  // namespace liftcount::test

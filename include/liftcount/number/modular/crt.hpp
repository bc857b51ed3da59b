// The Chinese remainder theorem by a product tree.
//
// With M the product of the primes, x = sum of (r_i c_i mod p_i) M / p_i modulo M, where c_i is
// the inverse of M / p_i modulo p_i. The sum is built up the tree. So is the sum of all M / p_i,
// which is M / p_i modulo p_i, and its remainders are taken down the tree.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <span>
#include <stop_token>
#include <utility>
#include <vector>

#include <liftcount/number/exact/integer.hpp>
#include <liftcount/number/modular/words.hpp>
#include <liftcount/support/parallel.hpp>

namespace liftcount::detail {

class Crt {
 public:
  /// The primes must be distinct, and at least one.
  Crt(std::span<const Word> primes, std::size_t threads, std::stop_token stop)
      : primes_(primes.begin(), primes.end()),
        cofactors_(primes.size()),
        inverses_(primes.size()),
        stop_(std::move(stop)) {
    while ((primes_.size() >> depth_) > leaf_primes) ++depth_;
    products_.resize(std::size_t{2} << depth_);
    invert_down(root(), multiply_up(root(), threads), threads);
  }

  /// The integer of least absolute value that has these residues, one for each prime.
  [[nodiscard]] Integer operator()(const Word* residues, std::size_t threads) const {
    const Integer& modulus = products_[1];
    Integer x = sum_up(root(), residues, threads) % modulus;
    if (x > (modulus >> 1)) x -= modulus;
    return x;
  }

 private:
  static constexpr std::size_t leaf_primes = 24;
  static constexpr std::size_t primes_worth_a_thread = 1024;

  /// The primes from..to-1, and their place in the heap `products_`.
  struct Node {
    std::size_t index;
    std::size_t from;
    std::size_t to;

    [[nodiscard]] Node child(std::size_t side) const {
      const std::size_t middle = (from + to) / 2;
      return {2 * index + side, side == 0 ? from : middle, side == 0 ? middle : to};
    }
  };

  [[nodiscard]] Node root() const { return {1, 0, primes_.size()}; }
  [[nodiscard]] bool is_leaf(Node node) const { return (node.index >> depth_) != 0; }

  /// Calls work(side, threads for that side) for both children.
  template <std::invocable<std::size_t, std::size_t> Work>
  void on_both_sides(Node node, std::size_t threads, const Work& work) const {
    poll(stop_);
    if (threads > 1 && node.to - node.from >= primes_worth_a_thread) {
      parallel_for(2, 2, [&](std::size_t side) { work(side, (threads + side) / 2); });
    } else {
      work(0, 1);
      work(1, 1);
    }
  }

  /// Returns the sum of the node's product over each of its primes.
  Integer multiply_up(Node node, std::size_t threads) {
    Integer& product = products_[node.index];
    std::array<Integer, 2> sums;
    if (is_leaf(node)) {
      product = 1;
      for (std::size_t i = node.from; i < node.to; ++i) product *= primes_[i];
      for (std::size_t i = node.from; i < node.to; ++i)
        sums[0] += cofactors_[i] = product / primes_[i];
      return sums[0];
    }
    on_both_sides(node, threads, [&](std::size_t side, std::size_t share) {
      sums.at(side) = multiply_up(node.child(side), share);
    });
    on_both_sides(node, threads, [&](std::size_t side, std::size_t /*share*/) {
      sums.at(side) *= products_[2 * node.index + 1 - side];
    });
    product = products_[2 * node.index] * products_[2 * node.index + 1];
    return sums[0] + sums[1];
  }

  /// `sum` is that of all M / p_i, modulo the node's own product.
  void invert_down(Node node, const Integer& sum, std::size_t threads) {
    if (is_leaf(node)) {
      for (std::size_t i = node.from; i < node.to; ++i) {
        inverses_[i] = inverse_mod(word_residue(sum, primes_[i]), primes_[i]);
      }
      return;
    }
    on_both_sides(node, threads, [&](std::size_t side, std::size_t share) {
      const Node child = node.child(side);
      invert_down(child, sum % products_[child.index], share);
    });
  }

  [[nodiscard]] Integer sum_up(Node node, const Word* residues, std::size_t threads) const {
    if (is_leaf(node)) {
      Integer sum = 0;
      for (std::size_t i = node.from; i < node.to; ++i) {
        add_word_product(sum, cofactors_[i], mul_mod(residues[i], inverses_[i], primes_[i]));
      }
      return sum;
    }
    std::array<Integer, 2> parts;
    on_both_sides(node, threads, [&](std::size_t side, std::size_t share) {
      const Node child = node.child(side);
      parts[side] = sum_up(child, residues, share) * products_[child.index ^ 1];
    });
    parts[0] += parts[1];
    return std::move(parts[0]);
  }

  std::vector<Word> primes_;
  std::vector<Integer> cofactors_;  // The product of the other primes of the same leaf.
  std::vector<Word> inverses_;
  std::vector<Integer> products_;
  std::size_t depth_ = 0;
  std::stop_token stop_;
};

}  // namespace liftcount::detail

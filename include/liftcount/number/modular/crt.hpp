// Rebuilds an integer from its residues by the Chinese remainder theorem, with a product tree
// (Borodin and Moenck, 1974).
//
// Let M be the product of the primes p_i, and r_i the residues. The result is the integer x of
// least absolute value that has these residues. Modulo M,
//
//     x = sum over i of (r_i c_i mod p_i) M / p_i,    where c_i = 1 / (M / p_i) modulo p_i,
//
// because modulo p_i all terms but the i-th vanish. Each node of a binary tree holds the product of
// its primes. A node's part of the sum is (left child's part) (right child's product) + (right
// child's part) (left child's product). To find the c_i, the sum S of all M / p_i is built in the
// same way. Modulo p_i, S equals M / p_i. So taking the remainders of S down the tree gives each
// leaf its 1 / c_i.
//
// Cost: for k primes, O(log k) multiplications or divisions of the length of M, both to set up and
// for each integer.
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
  /// The primes must be distinct, and there must be at least one.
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

  /// A node covers the primes from..to-1. The root has index 1, and the children of index i are 2 i
  /// and 2 i + 1.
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

  /// Fills in the products of the node's subtree. Returns the sum of P / p_i over the node's
  /// primes, where P is their product.
  Integer multiply_up(Node node, std::size_t threads) {
    Integer& product = products_[node.index];
    std::array<Integer, 2> sums;
    if (is_leaf(node)) {
      product = 1;
      for (std::size_t i = node.from; i < node.to; ++i) product *= primes_[i];
      for (std::size_t i = node.from; i < node.to; ++i) {
        cofactors_[i] = product / primes_[i];
        sums[0] += cofactors_[i];
      }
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

  /// Finds c_i for the node's primes. `sum` is S modulo the node's product.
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

  /// The sum of (r_i c_i mod p_i) P / p_i over the node's primes, where P is their product.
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
  std::vector<Word> inverses_;      // The c_i.
  std::vector<Integer> products_;   // By the node's index.
  std::size_t depth_ = 0;
  std::stop_token stop_;
};

}  // namespace liftcount::detail

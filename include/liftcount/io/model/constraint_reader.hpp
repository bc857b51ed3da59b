// Reads a cardinality constraint, such as
//
//     2 |P| - |Q| <= n*(n-1)/2
//
// The left side is a linear form in the predicates' numbers of true atoms. The right side is an
// arithmetic expression in the domain's size n. It is kept unevaluated, so that one constraint
// serves every size. Both sides are read by recursive descent.
//
// Cost: linear in the number of tokens, counted in operations on rationals. The same holds for
// evaluating the right side at one n.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/model/tokens.hpp>
#include <liftcount/logic/cardinality.hpp>

namespace liftcount::detail {

inline std::optional<Comparison> comparison_of(const Token& token) {
  const bool below = token.is("<") || token.is("<=") || token.is("!=");
  const bool above = token.is(">") || token.is(">=") || token.is("!=");
  const bool same = token.is("=") || token.is("<=") || token.is(">=");
  return below || same || above ? std::optional(Comparison{below, same, above}) : std::nullopt;
}

/// The right side of a constraint as a function of n, stored in postfix order. Evaluating it throws
/// InputError on a division by zero, and LimitExceeded if a value grows too long.
class SizeExpression {
 public:
  /// `operation` is one of + - * /, or 'n' for the domain's size, or '#' for the constant `value`.
  void push(char operation, Rational value = 0) {
    steps_.emplace_back(operation, std::move(value));
  }

  Rational operator()(std::size_t n) const {
    std::vector<Rational> stack;
    for (const auto& [operation, value] : steps_) {
      if (operation == 'n' || operation == '#') {
        stack.push_back(operation == 'n' ? Rational(n) : value);
        continue;
      }
      const Rational right = std::move(stack.back());
      stack.pop_back();
      Rational& left = stack.back();
      if (operation == '/' && right == 0) {
        throw InputError(fmt::format("a constraint's right side divides by zero when n = {}", n));
      }
      left = apply(operation, left, right);
      if (bit_length(top(left)) + bit_length(bottom(left)) > 8 * limits::number_digits) {
        throw number_too_large();
      }
    }
    return stack.back();
  }

 private:
  static Rational apply(char operation, const Rational& left, const Rational& right) {
    if (operation == '+') return left + right;
    if (operation == '-') return left - right;
    if (operation == '*') return left * right;
    return left / right;
  }

  std::vector<std::pair<char, Rational>> steps_;
};

class ConstraintReader {
 public:
  /// `predicate` turns a name into a predicate, or fails.
  ConstraintReader(Tokens& tokens, std::function<Predicate(const Token&)> predicate)
      : tokens_(&tokens), predicate_(std::move(predicate)) {}

  /// Whether a constraint starts at the next token, and not a weight or a formula. It does if only
  /// signs, brackets and coefficients come before a |. Two numbers in a row start a weight line
  /// instead, as in "2 1 P".
  static bool starts(const Tokens& tokens) {
    for (std::size_t ahead = 0, numbers = 0; ahead <= limits::nesting; ++ahead) {
      const Token& token = tokens.peek(ahead);
      if (token.is("/") || token.is("(")) numbers = 0;
      if (token.is_number()) {
        ++numbers;
        if (numbers > 1) return false;
      } else if (!token.is_sign() && !token.is("(") && !token.is("*") && !token.is("/")) {
        return token.is("|");
      }
    }
    return false;
  }

  /// Whether the next token opens a bracket that holds a comparison, as in (|P| = 2). Such a
  /// bracket belongs to the formula round the constraint. The bracket in (|P| + |Q|) = 2 belongs to
  /// the left side.
  static bool opens_a_formula(const Tokens& tokens) {
    std::size_t depth = tokens.peek().is("(") ? 1 : 0;
    for (std::size_t ahead = 1; depth > 0 && !tokens.peek(ahead).is_end(); ++ahead) {
      if (comparison_of(tokens.peek(ahead))) return true;
      if (tokens.peek(ahead).is("(")) ++depth;
      if (tokens.peek(ahead).is(")")) --depth;
    }
    return false;
  }

  /// Reads the constraint. The right side is evaluated once at n = `size`, so that an error such as
  /// a division by zero can point into the text.
  Formula read(std::size_t size) {
    const Token& start = tokens_->peek();
    read_form(1);
    const std::optional<Comparison> comparison = comparison_of(tokens_->peek());
    if (!comparison) tokens_->fail_expecting("a comparison (= != < <= > >=)");
    tokens_->take();
    const Token& right = tokens_->peek();
    read_sum();
    const Token& next = tokens_->peek();
    if (!next.starts_line && (next.is_name() ? !tokens_->peek(1).is("(") : next.is("("))) {
      tokens_->fail_expecting("an operator, as in 2*n, or the end of the line");
    }
    tokens_->source().at(right.place, [&] { return right_(size); });
    return tokens_->source().at(start.place, [&] { return compare(form_, *comparison, right_); });
  }

 private:
  /// Reads a linear form, and adds `outer` times that form to the left side.
  void read_form(const Rational& outer) {
    const Tokens::Level level(*tokens_);
    do {
      Rational factor = outer;
      while (tokens_->peek().is_sign()) factor *= tokens_->take().is("-") ? -1 : 1;
      if (tokens_->peek().is_number()) {
        factor *= tokens_->take_number("a coefficient");
        tokens_->accept("*");
      }
      if (tokens_->accept("(")) {
        read_form(factor);
        tokens_->expect(")", "to close the bracket");
      } else {
        tokens_->expect("|", "to open a cardinality such as |P|");
        form_.terms.emplace_back(predicate_(tokens_->take_name("a predicate")), factor);
        tokens_->expect("|", "to close the cardinality");
      }
    } while (tokens_->peek().is_sign());
  }

  /// Reads operands that the operators `a` and `b` join, from left to right. The chain ends with
  /// its line.
  void read_chain(std::string_view a, std::string_view b,
                  void (ConstraintReader::*read_operand)()) {
    (this->*read_operand)();
    while (!tokens_->peek().starts_line && (tokens_->peek().is(a) || tokens_->peek().is(b))) {
      const char operation = tokens_->take().text[0];
      (this->*read_operand)();
      right_.push(operation);
    }
  }

  void read_sum() { read_chain("+", "-", &ConstraintReader::read_product); }
  void read_product() { read_chain("*", "/", &ConstraintReader::read_factor); }

  void read_factor() {
    const Tokens::Level level(*tokens_);
    const Token& token = tokens_->peek();
    if (token.is_sign()) {
      right_.push('#', 0);
      tokens_->take();
      read_factor();
      right_.push(token.text[0]);
    } else if (tokens_->accept("(")) {
      read_sum();
      tokens_->expect(")", "to close the bracket");
    } else if (token.is_name() && token.text == "n") {
      tokens_->take();
      right_.push('n');
    } else {
      right_.push('#', tokens_->take_decimal("a number or n (cardinalities go on the left side)"));
    }
  }

  Tokens* tokens_;
  std::function<Predicate(const Token&)> predicate_;
  LinearForm form_;
  SizeExpression right_;
};

}  // namespace liftcount::detail

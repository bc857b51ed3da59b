// Reads the weight lines of a .wfomcs file. A line gives the weight of a predicate's true atoms,
// the weight of its false atoms, and the predicate. A weight may hold a name, which is an
// indeterminate:
//
//     2 1/3 P
//     2*red -t Q
//
// Cost: linear in the number of tokens, apart from look-ups of names.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/model/tokens.hpp>
#include <liftcount/logic/vocabulary.hpp>
#include <liftcount/number/poly/polynomial.hpp>

namespace liftcount::detail {

/// One weight: a number, a name, or a number times a name.
struct WrittenWeight {
  Rational factor;
  const Token* symbol;  // Null for a number.

  static WrittenWeight read(Tokens& tokens, std::string_view what) {
    Rational factor = 1;
    if (!tokens.peek(tokens.peek().is_sign() ? 1 : 0).is_name()) {
      factor = tokens.take_number(what);
      if (!tokens.accept("*")) return {std::move(factor), nullptr};
    } else if (tokens.peek().is_sign() && tokens.take().is("-")) {
      factor = -1;
    }
    const Token& name = tokens.take_name("the name that this number multiplies");
    if (tokens.peek().is("*") || tokens.peek().is("/"))
      tokens.fail(tokens.peek(), "a weight has one name at most, and that comes last, as in 1/2*t");
    return {std::move(factor), &name};
  }
};

struct WeightLine {
  const Token* name;                   // The predicate's name.
  std::array<WrittenWeight, 2> sides;  // For true atoms, and for false ones.

  /// Whether a weight line starts at the next token. Evidence starts with a name too, but that name
  /// has arguments or is a nullary predicate. A name alone on its line is taken for mistyped
  /// evidence.
  static bool starts(const Tokens& tokens, const Vocabulary& vocabulary) {
    const Token& first = tokens.peek();
    const Token& next = tokens.peek(1);
    if (first.is_number() || first.is_sign()) return true;
    if (!first.is_name() || next.starts_line || next.is_end()) return false;
    if (const auto entry = vocabulary.arities().find(std::string(first.text));
        entry != vocabulary.arities().end())
      return entry->second > 0 && next.is_number();
    return !next.is("(") && !next.is(",") && !next.is("=");
  }

  static WeightLine read(Tokens& tokens) {
    WrittenWeight if_true = WrittenWeight::read(tokens, "a weight");
    const std::string_view expected = "a second weight, for false atoms, as in: 2 1 P";
    const Token& after = tokens.peek(1);
    if (tokens.peek().is_name() && (after.starts_line || after.is_end() || tokens.peek(2).is("(")))
      tokens.fail_expecting(expected);
    WrittenWeight if_false = WrittenWeight::read(tokens, expected);
    return {&tokens.take_name("the predicate that has these weights"),
            {std::move(if_true), std::move(if_false)}};
  }
};

/// Gives each indeterminate of the weight lines the code of its Variable. If all names are single
/// letters, the code is the letter. Otherwise it is 128 plus the name's rank in sorted order.
class WeightNames {
 public:
  WeightNames(const std::vector<WeightLine>& lines, const Tokens& tokens,
              const Vocabulary& vocabulary) {
    bool are_letters = true;
    for (const WeightLine& line : lines) {
      for (const auto& [factor, symbol] : line.sides) {
        if (symbol == nullptr) continue;
        if (vocabulary.arities().contains(std::string(symbol->text))) {
          tokens.fail(*symbol, fmt::format("{} is a predicate, so it cannot be a weight; the "
                                           "weights come first, as in: 2 1 P",
                                           symbol->text));
        }
        codes_[symbol->text] = static_cast<char32_t>(symbol->text[0]);
        are_letters = are_letters && symbol->text.size() == 1;
      }
    }
    if (are_letters) return;
    char32_t next = 128;
    for (auto& entry : codes_) entry.second = next++;
  }

  [[nodiscard]] const std::map<std::string_view, char32_t>& codes() const { return codes_; }

  [[nodiscard]] Polynomial<Rational> value(const WrittenWeight& weight) const {
    if (weight.symbol == nullptr) return {Monomial(), weight.factor};
    return {Monomial(Variable(codes_.at(weight.symbol->text))), weight.factor};
  }

 private:
  std::map<std::string_view, char32_t> codes_;
};

}  // namespace liftcount::detail

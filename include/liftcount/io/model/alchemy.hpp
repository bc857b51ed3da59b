// Recognises the syntax of Alchemy, a system for Markov logic, and translates it for a message.
//
// Alchemy's files are not read, because their types and weights mean other things than ours. But
// when a text fails to be read and looks like Alchemy's, the error shows a translation:
//
//     Alchemy's file:                     Its translation:
//     person = {Ann, Bo}                  1.5 Smokes(X) -> Cancer(X)
//     Smokes(person)                      person = {Ann, Bo}
//     Cancer(person)
//     1.5 Smokes(x) => Cancer(x)
//
// A text looks like Alchemy's if it has Alchemy's connectives, or declares predicates above its
// rules, or has variables in lower case. The translation goes word by word, and nothing is ever
// counted from it.
//
// Cost: linear in the text's length, apart from look-ups of names.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/model/alchemy_line.hpp>

namespace liftcount::detail {

class AlchemyText {
 public:
  explicit AlchemyText(std::string_view text) : text_(without_comments(text)) {
    if (text.find("#include") != std::string_view::npos) obstacle_ = "#include";
    for (std::string_view rest = text_; !rest.empty();) {
      const std::size_t end = std::min(rest.find('\n'), rest.size());
      if (AlchemyLine line(rest.substr(0, end)); line.size() > 0) lines_.push_back(std::move(line));
      rest.remove_prefix(std::min(end + 1, rest.size()));
    }
    for (const AlchemyLine& line : lines_) {
      if (line.is_domain()) read_domain(line);
      if (line.is_constraint()) continue;
      for (std::size_t k = 0; k < line.size(); ++k) {
        has_symbols_ = has_symbols_ || !line.counterpart(k).empty();
      }
    }
  }
  AlchemyText(const AlchemyText&) = delete;  // The lines are views into the text.
  AlchemyText& operator=(const AlchemyText&) = delete;

  /// The note for an error in a formula outside a file. Only the connectives are explained, since
  /// the formula's names are those of its model.
  [[nodiscard]] std::string note_on_formula() const {
    return has_symbols_ ? std::string(note_on_symbols) : "";
  }

  /// The note for an error in a file. It is empty if the file shows no sign of Alchemy.
  std::string note_on_file() {
    const std::vector<std::string> lines = translation();
    if (!has_symbols_ && (declarations_.empty() || !has_rules_) && !has_lower_case_variables_)
      return "";
    const std::string note = fmt::format(
        "{}\nA variable is one capital letter, predicates are not declared, and the one domain "
        "follows the rules. A weight is that of the whole rule, where Alchemy shares it among the "
        "rule's clauses.",
        note_on_symbols);
    if (types_.size() > 1) obstacle_ = "several types; tell them apart by unary predicates";
    if (!obstacle_.empty())
      return fmt::format("{}\nThere is no counterpart of {}.", note, obstacle_);
    constexpr std::size_t longest = 10'000;
    std::string text;
    for (const std::string& line : lines) text += "\n  " + line;
    return text.size() > longest ? note : fmt::format("{}\nThe file translates to:{}", note, text);
  }

 private:
  static constexpr std::string_view note_on_symbols =
      "\nThis looks like Alchemy's syntax. Write & for ^, | for v, ~ for !, -> for =>, <-> for "
      "<=>, "
      "and \\exists X: (...) for EXIST x.";

  static std::string without_comments(std::string_view text) {
    std::string result;
    while (!text.empty()) {
      std::size_t end = 1;
      if (text[0] == '#' || text.starts_with("//")) {
        end = text.find('\n');
      } else if (text.starts_with("/*")) {
        end = std::min(text.find("*/", 2), text.size()) + 2;
      } else {
        result += text[0];
      }
      text.remove_prefix(std::min(end, text.size()));
    }
    return result;
  }

  static bool is_lower_case(std::string_view name) { return name[0] >= 'a' && name[0] <= 'z'; }

  void read_domain(const AlchemyLine& line) {
    types_.insert(line[0]);
    if (line[2] == "{" && (line.has(".") || !line.has("}"))) obstacle_ = "this kind of domain";
    for (std::size_t k = 3; k < line.size(); ++k) {
      if (line.is_name(k)) elements_.insert(line[k]);
      has_lower_case_elements_ = has_lower_case_elements_ || is_lower_case(line[k]);
    }
    if (line[2] != "{") stem_ = line[0];
  }

  [[nodiscard]] bool is_element(std::string_view name) const {
    return elements_.contains(name) ||
           (!stem_.empty() && name.starts_with(stem_) && is_digits(name.substr(stem_.size())));
  }

  /// Whether the line declares a predicate, as knows(person, person) does. Such a line is one atom
  /// whose arguments start in lower case and are not elements.
  [[nodiscard]] bool is_declaration(const AlchemyLine& line) const {
    const std::vector<std::size_t> places = line.arguments();
    const auto marks =
        static_cast<std::size_t>(std::count(line.text().begin(), line.text().end(), '!'));
    return line.is_name(0) && !places.empty() && line.size() == 2 * places.size() + 2 + marks &&
           line[line.size() - 1] == ")" &&
           std::all_of(places.begin(), places.end(), [&](std::size_t k) {
             return is_lower_case(line[k]) && !is_element(line[k]);
           });
  }

  /// The translated lines, with the rules first. On the way it records the signs of Alchemy, and
  /// any obstacle to a translation.
  std::vector<std::string> translation() {
    std::vector<std::string> rules;
    std::vector<std::string> facts;  // The domain, and what follows it below the rules.
    std::set<std::string_view> used;
    bool past_domain = false;
    for (const AlchemyLine& line : lines_) {
      if (line.is_domain()) {
        facts.push_back(translated(line));
        past_domain = !rules.empty();
      } else if (rules.empty() && is_declaration(line)) {
        declarations_.push_back(&line);
        for (const std::size_t k : line.arguments()) types_.insert(line[k]);
      } else if (line.is_constraint()) {
        facts.emplace_back(line.text());
      } else {
        const bool is_rule = line.is_rule();
        has_rules_ = has_rules_ || is_rule;
        (past_domain && !is_rule ? facts : rules).push_back(translated(line, is_rule));
        for (std::size_t k = 0; k < line.size(); ++k) used.insert(line[k]);
      }
    }
    for (const AlchemyLine* line : declarations_) {
      if (line->has("!") || !used.contains((*line)[0]))
        rules.push_back(rule_for_declaration(*line));
    }
    if (facts.empty()) facts.emplace_back("# The domain goes here, as in person = {Ann, Bo}");
    rules.insert(rules.end(), facts.begin(), facts.end());
    return rules;
  }

  /// The hard rule that stands for a declaration. A ! after a type asks for exactly one value of
  /// that argument. Without a !, the rule is a tautology, so that a predicate in no other rule is
  /// still counted.
  std::string rule_for_declaration(const AlchemyLine& line) {
    const std::vector<std::size_t> places = line.arguments();
    if (places.size() > 2) obstacle_ = "a predicate with three arguments";
    const std::string atom = fmt::format("{}({})", line[0], places.size() == 1 ? "X" : "X,Y");
    std::string marked;
    for (std::size_t k = 0; k < places.size(); ++k) {
      if (line[places[k] + 1] == "!") marked += k == 0 ? 'X' : 'Y';
    }
    if (marked.size() > 1) obstacle_ = "two marks ! in a declaration";
    return marked.empty() ? fmt::format("{0} | ~{0}.", atom)
                          : fmt::format("\\exists_{{=1}} {}: ({}).", marked, atom);
  }

  /// Maps the line's variables to unused capitals. An element named by one capital would be a
  /// variable in our syntax, so it gets an underscore.
  std::map<std::string_view, std::string> new_names(const AlchemyLine& line, bool is_rule) {
    std::map<std::string_view, std::string> names;
    std::string letters = "WUTSRQPZYX";
    std::erase_if(letters, [&](const char& c) { return line.has({&c, 1}); });
    for (const std::size_t k : line.arguments()) {
      const std::string_view name = line[k];
      if (line[k + 1] == "(") obstacle_ = "functions";
      if (line[k - 1] == "+") obstacle_ = "a weight for each constant, by +";
      const bool is_short = name.size() == 1 || is_digits(name.substr(1));
      if (!is_lower_case(name) || is_element(name) || names.contains(name) || letters.empty() ||
          (!is_short && declarations_.empty())) {
        continue;
      }
      has_lower_case_variables_ =
          has_lower_case_variables_ || (is_rule && !has_lower_case_elements_);
      names[name] = letters.back();
      letters.pop_back();
    }
    const bool capitals_are_elements = !declarations_.empty() || !names.empty();
    for (std::size_t k = 0; k < line.size(); ++k) {
      if (line[k].size() == 1 && is_capital(line[k][0]) &&
          (capitals_are_elements || is_element(line[k]))) {
        names[line[k]] = fmt::format("{}_", line[k]);
      }
    }
    return names;
  }

  /// Translates one line. Alchemy's quantifiers reach to the end of the bracket or rule that holds
  /// them, so the brackets round their bodies are closed there.
  std::string translated(const AlchemyLine& line, bool is_rule = false) {
    const std::map<std::string_view, std::string> names = new_names(line, is_rule);
    const auto renamed = [&](std::size_t k) {
      const auto entry = names.find(line[k]);
      return entry == names.end() || (line[k + 1] == "(" && !line.is_spaced(k + 1))
                 ? line[k]
                 : std::string_view(entry->second);
    };
    std::string text;
    std::vector<std::size_t> quantifiers{0};  // How many are open in each enclosing bracket.
    for (std::size_t k = 0; k < line.size(); ++k) {
      const std::string_view symbol = line.counterpart(k);
      if (line[k] == "*") obstacle_ = "the mark *";
      if (line[k] == ")" || line[k] == ".") text.append(std::exchange(quantifiers.back(), 0), ')');
      if (line[k] == ")" && quantifiers.size() > 1) quantifiers.pop_back();
      if (line[k] == "(") quantifiers.push_back(0);
      if (line.is_spaced(k) && !text.ends_with('(')) text += ' ';
      if (!symbol.starts_with('\\')) {
        text += symbol.empty() ? renamed(k) : symbol;
        continue;
      }
      do {
        ++k;  // Each variable in a list such as EXIST x,y gets its own quantifier.
        text += fmt::format("{} {}: (", symbol, renamed(k));
        ++quantifiers.back();
        if (line[k + 1] != ",") break;
        ++k;
      } while (line.is_name(k + 1));
    }
    return text.append(quantifiers.back(), ')');
  }

  std::string text_;
  std::vector<AlchemyLine> lines_;
  std::vector<const AlchemyLine*> declarations_;
  std::set<std::string_view> types_;
  std::set<std::string_view> elements_;
  std::string_view stem_;      // The V of a domain such as V = 6, whose elements are V0, V1, ...
  std::string_view obstacle_;  // What keeps the file from being translated.
  bool has_rules_ = false;
  bool has_symbols_ = false;
  bool has_lower_case_elements_ = false;
  bool has_lower_case_variables_ = false;
};

}  // namespace liftcount::detail

// Reads model files, in the two dialects of docs/language.md.
//
// A .wfomcs file has a sentence, a domain, and then facts: weights, cardinality constraints and
// evidence. An .mln file has hard and soft rules in place of the sentence, and no weight lines.
//
//     A .wfomcs file:                         An .mln file:
//     \forall X: (\exists Y: (E(X,Y)))        E(X,Y) -> E(Y,X).
//     V = {ann, bo, cy}                       1.5 S(X) & E(X,Y) -> S(Y)
//     2 1 E                                   V = 6
//     |E| <= 4                                S(V0)
//     ~E(ann,bo)
//
// A name may be used before the line that introduces it. So the reader first collects all parts,
// and then checks their names and builds the Model.
//
// Cost: linear in the file's length, apart from look-ups of names and a pass for each warning.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/model/alchemy.hpp>
#include <liftcount/io/model/formula_reader.hpp>
#include <liftcount/io/model/model_file.hpp>
#include <liftcount/io/model/problog.hpp>
#include <liftcount/io/model/weight_lines.hpp>
#include <liftcount/io/text/binary_formats.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount {

namespace detail {

/// Must be called while an InputError is being handled. Throws that error anew, with `note` after
/// its message. A MissingDomain keeps its type.
[[noreturn]] inline void rethrow_with_note(const std::string& note) {
  try {
    throw;
  } catch (const MissingDomain& error) {
    throw MissingDomain(error.what() + note);
  } catch (const InputError& error) {
    throw InputError(error.what() + note);
  }
}

/// The names of a domain's elements. V = {ann, bo} lists them, and V = 2 has the stem V and the
/// elements V0 and V1.
struct DomainNames {
  std::size_t size = 0;
  std::optional<std::string> stem = {};
  std::set<std::string> listed = {};
  std::string name = "V";
  std::vector<std::string> in_order = {};  // The listed names, in the file's order.
  bool is_written = true;                  // False if only the options give the size.

  /// Checks the names that the reader took for elements, and those it took for free variables or
  /// for an axiom's unary predicates.
  void check(const Tokens& tokens, const FormulaReader& reader) const {
    for (const Token* element : reader.elements()) check(tokens, *element);
    for (const auto& [letter, token] : reader.free_variables()) {
      if (!listed.contains(std::string(letter))) continue;
      tokens.source().warn(
          token->place,
          fmt::format("{0} is read as a variable, which stands for every element; if the element "
                      "{0} is meant, give it a name other than one capital",
                      letter));
    }
    for (const Token* predicate : reader.unary_arguments()) {
      if (!listed.contains(std::string(predicate->text))) continue;
      tokens.source().warn(
          predicate->place,
          fmt::format("{0} is read as a unary predicate; if the element {0} is meant, write a "
                      "predicate S here, with the evidence S({0}) and the constraint |S| = 1",
                      predicate->text));
    }
  }

  /// Fails unless the domain has this element.
  void check(const Tokens& tokens, const Token& element) const {
    if (listed.contains(std::string(element.text))) return;
    if (!stem) {
      tokens.fail(element, fmt::format("the domain has no element {}{}", element.text,
                                       suggestion(element.text, {listed.begin(), listed.end()})));
    }
    const std::string_view index = element.text.substr(std::min(stem->size(), element.text.size()));
    if (element.text.starts_with(*stem) && is_digits(index) && (index == "0" || index[0] != '0') &&
        count_value(index) < size) {
      return;
    }
    if (!is_written) {
      tokens.fail(element, fmt::format("the domain has no element {}; its n elements are V0, V1, "
                                       "..., unless a line such as V = {{ann, bo}} names them",
                                       element.text));
    }
    Compositions compositions;
    compositions.clash(*stem);
    const std::size_t digits = element.text.find_last_not_of("0123456789") + 1;
    if (const auto clash = compositions.clash(element.text.substr(0, digits))) {
      tokens.fail(element, *clash);
    }
    tokens.fail(
        element,
        fmt::format("the domain has no element {}; {}, and a variable is one capital letter",
                    element.text,
                    size == 0 ? "it is empty"
                              : fmt::format("its elements are {0}0 to {0}{1}", *stem, size - 1)));
  }
};

/// What a formula outside a file is for. Only a rule may have free variables.
enum class FormulaUse : std::uint8_t { conjunct, rule, query };

/// Reads a formula that is not part of a file, such as a query.
inline Formula read_lone_formula(const Source& source, Vocabulary& vocabulary,
                                 Compositions& compositions, const DomainNames& domain,
                                 FormulaUse use) {
  try {
    Tokens tokens(source, compositions);
    FormulaReader reader(tokens, vocabulary);
    reader.allow_constraints(domain.size);
    if (use == FormulaUse::query) reader.read_as_query();
    std::vector<Formula> parts;
    do {  // Commas join literals, as in evidence.
      parts.push_back(reader.read(use == FormulaUse::rule));
    } while (tokens.accept(","));
    tokens.accept(".");
    if (!tokens.peek().is_end()) tokens.fail_expecting("a connective or the end");
    domain.check(tokens, reader);
    return all_of(parts);
  } catch (const InputError& error) {
    throw InputError(error.what() + compositions.note() +
                     AlchemyText(source.text()).note_on_formula());
  }
}

/// The predicates and elements of a model file, against which its queries are read.
struct ModelNames {
  Vocabulary vocabulary;
  Compositions compositions;
  DomainNames domain;
};

class ModelReader {
 public:
  ModelReader(std::string_view bytes, const ReadOptions& options)
      : options_(&options),
        source_(bytes, options.name, options.warn),
        tokens_(source_, names_.compositions),
        reader_(tokens_, names_.vocabulary) {}

  Model read() && {
    noting_clashes(&ModelReader::read_file);
    for (const std::string& text : options_->conjuncts) {
      add_rule(read_lone_formula({text, "--with", options_->warn}, names_.vocabulary,
                                 names_.compositions, names_.domain,
                                 model_.is_markov_ ? FormulaUse::rule : FormulaUse::conjunct));
    }
    noting_clashes(&ModelReader::build_model);
    model_.size_ = names_.domain.size;
    model_.names_ = std::make_shared<const ModelNames>(std::move(names_));
    return std::move(model_);
  }

 private:
  /// Runs a step of the reading. An error gets a note if two names differed only in their Unicode
  /// composition.
  void noting_clashes(void (ModelReader::*step)()) {
    try {
      (this->*step)();
    } catch (const InputError&) {
      rethrow_with_note(names_.compositions.note());
    }
  }

  void read_file() {
    if (tokens_.peek().is_end()) {
      tokens_.fail(tokens_.peek(), "the file is empty; it needs a sentence and a domain");
    }
    model_.is_markov_ =
        source_.has_suffix(".mln") || (!source_.has_suffix(".wfomcs") && looks_like_rules());
    if (model_.is_markov_) {
      read_rules();
    } else {
      hard_rules_.push_back(reader_.read(false));
    }
    read_domain();
    while (!tokens_.peek().is_end()) read_fact();
    names_.domain.check(tokens_, reader_);
  }

  struct SoftRule {
    const Token* start;
    Rational weight;
    Formula formula = {};
    std::optional<Predicate> relation = {};  // Set for a rule Components[relation].
  };

  /// Whether the text starts with a weight or has a rule's final point, as only an .mln file does.
  [[nodiscard]] bool looks_like_rules() const {
    return tokens_.peek().is_number() || tokens_.peek().is_sign() ||
           std::any_of(tokens_.all().begin(), tokens_.all().end(),
                       [](const Token& token) { return token.is("."); });
  }

  void add_rule(const Formula& rule) { hard_rules_.push_back(closed_rule(rule)); }

  void read_rules() {
    do {
      const Token& start = tokens_.peek();
      if (!start.is_number() && !start.is_sign()) {
        add_rule(reader_.read(true));
        tokens_.expect(".", "to end this hard rule (a soft rule starts with its weight)");
        continue;
      }
      const Rational weight = tokens_.take_number("a weight");
      if (tokens_.peek().text == "Components" && tokens_.peek(1).is("[")) {
        tokens_.take();
        tokens_.take();
        soft_rules_.push_back({&start, weight, {}, reader_.read_predicate(2)});
        tokens_.expect("]", "to close Components");
      } else {
        soft_rules_.push_back({&start, weight, reader_.read(true)});
      }
      if (tokens_.peek().is(".")) {
        tokens_.fail(tokens_.peek(), "a rule has a weight or a final point, not both");
      }
    } while (!reader_.at_domain() && !tokens_.peek().is_end());
  }

  void read_domain() {
    DomainNames& domain = names_.domain;
    if (tokens_.peek().is_end() && options_->size) {
      domain.size = *options_->size;
      domain.stem = domain.name;
      domain.is_written = false;
      return;
    }
    if (!reader_.at_domain()) refuse_missing_domain();
    const Token& name = tokens_.take();
    domain.name = name.text;
    tokens_.take();
    const Token& start = tokens_.peek();
    if (tokens_.accept("{")) {
      read_elements();
    } else {
      domain.stem = name.text;
      domain.size = tokens_.take_count("the domain's size, a whole number");
    }
    domain.size = options_->size.value_or(domain.size);
    if (domain.size < domain.listed.size()) {
      tokens_.fail(start, fmt::format("the domain lists {} elements, so its size cannot be {}",
                                      domain.listed.size(), domain.size));
    }
    source_.at(start.place, [&] { check_domain({}, domain.size, domain.size); });
  }

  [[noreturn]] void refuse_missing_domain() const {
    if (tokens_.peek().is(".")) {
      tokens_.fail_expecting("the domain (rules that end in a point belong in an .mln file)");
    }
    constexpr std::string_view expected =
        "a connective such as &, or the domain, as in V = 6 or V = {ann, bo}";
    if (tokens_.peek().is_end()) tokens_.fail_expecting<MissingDomain>(expected);
    tokens_.fail_expecting(expected);
  }

  void read_elements() {
    DomainNames& domain = names_.domain;
    while (!tokens_.accept("}")) {
      const Token& element = tokens_.take_element("an element's name");
      if (!domain.listed.insert(std::string(element.text)).second) {
        tokens_.fail(element, fmt::format("{} is listed twice", element.text));
      }
      domain.in_order.emplace_back(element.text);
      if (!tokens_.peek().is("}")) tokens_.expect(",", "or \"}\" in the list of elements");
    }
    domain.size = domain.listed.size();
  }

  /// Reads a constraint, a weight line or some evidence, all of which follow the domain.
  void read_fact() {
    const Token& start = tokens_.peek();
    if (ConstraintReader::starts(tokens_)) {
      // Evidence further down may bring the predicate, so the names are looked up at the end.
      hard_rules_.push_back(ConstraintReader(tokens_, [&](const Token& name) {
                              constrained_names_.push_back(&name);
                              return Predicate{std::string(name.text)};
                            }).read(names_.domain.size));
    } else if (WeightLine::starts(tokens_, names_.vocabulary)) {
      if (model_.is_markov_) {
        tokens_.fail(start,
                     "an .mln file has no weight lines; put a soft rule, whose weight w stands for "
                     "the factor e^w, before the domain");
      }
      weights_.push_back(WeightLine::read(tokens_));
    } else if (reader_.at_domain()) {
      tokens_.fail(start, "a file has one domain; tell kinds of element apart by unary predicates");
    } else {
      for (const Formula& literal : reader_.read_evidence()) hard_rules_.push_back(literal);
      tokens_.accept(",");
    }
  }

  Predicate known_predicate(const Token& name) {
    return source_.at(name.place, [&] { return names_.vocabulary.find(std::string(name.text)); });
  }

  void build_model() {
    for (const Token* name : constrained_names_) known_predicate(*name);
    model_.network_ = MarkovNetwork(weighted_sentence());
    add_soft_rules();
  }

  /// Returns the hard rules with the constant terms of the weights. The weights as polynomials go
  /// into the model.
  Sentence<Rational> weighted_sentence() {
    Sentence<Rational> sentence(all_of(hard_rules_));
    const WeightNames symbols(weights_, tokens_, names_.vocabulary);
    for (const auto& [name, code] : symbols.codes()) model_.symbols_[Variable(code)] = name;
    std::set<std::string_view> weighed;
    for (const WeightLine& line : weights_) {
      const Predicate predicate = known_predicate(*line.name);
      if (!weighed.insert(line.name->text).second) {
        tokens_.fail(*line.name,
                     fmt::format("{} has weights already; keep one line for it", line.name->text));
      }
      const auto [entry, is_new] = model_.weights_.try_emplace(predicate.name, 1, 1);
      if (!is_new) {
        source_.warn(
            line.name->place,
            "this predicate has weights under another name too, and the two are multiplied");
      }
      auto& [if_true, if_false] = entry->second;
      if_true = if_true * symbols.value(line.sides[0]);
      if_false = if_false * symbols.value(line.sides[1]);
      sentence.weigh(predicate, if_true.constant(), if_false.constant());
    }
    return sentence;
  }

  void add_soft_rules() {
    for (const SoftRule& rule : soft_rules_) {
      source_.at(rule.start->place, [&] {
        if (const auto& relation = rule.relation) {
          model_.network_.add_soft_components(rule.weight, *relation);
        } else {
          model_.network_.add_soft(rule.weight, rule.formula);
        }
      });
    }
  }

  const ReadOptions* options_;
  Source source_;
  Model model_;
  ModelNames names_;
  Tokens tokens_;
  FormulaReader reader_;
  std::vector<Formula> hard_rules_;
  std::vector<SoftRule> soft_rules_;
  std::vector<WeightLine> weights_;
  std::vector<const Token*> constrained_names_;  // The predicates that constraints name.
};

}  // namespace detail

LIFTCOUNT_INLINE const MarkovNetwork& Model::network() const {
  if (symbols_.empty()) return network_;
  throw Unsupported(fmt::format(
      "the weight {} is a name, and only a count can be a polynomial in names; give it a number",
      symbols_.begin()->second));
}

LIFTCOUNT_INLINE Sentence<Polynomial<Rational>> Model::symbolic_sentence() const {
  Sentence<Polynomial<Rational>> sentence(detail::without_soft_rules(network_).formula());
  for (const auto& [name, pair] : weights_) sentence.weigh({name}, pair.first, pair.second);
  return sentence;
}

LIFTCOUNT_INLINE Formula Model::query(std::string_view text, std::string name) const {
  detail::ModelNames names = names_ ? *names_ : detail::ModelNames();
  names.vocabulary.close();
  return detail::read_lone_formula({text, std::move(name)}, names.vocabulary, names.compositions,
                                   names.domain, detail::FormulaUse::query);
}

LIFTCOUNT_INLINE std::vector<std::string> Model::domain() const {
  return names_ ? detail::padded(names_->domain.in_order, names_->domain.name, size_)
                : std::vector<std::string>();
}

LIFTCOUNT_INLINE Predicate Model::predicate(const std::string& name) const {
  if (!names_) return detail::Vocabulary().find(name);
  if (!names_->vocabulary.arities().contains(name)) {
    if (auto clash = detail::Compositions(names_->compositions).clash(name))
      throw InputError(*clash);
  }
  return names_->vocabulary.find(name);
}

LIFTCOUNT_INLINE Model read_model(std::string_view bytes, const ReadOptions& options) {
  detail::refuse_binary_formats(bytes, options.name);
  try {
    return detail::ModelReader(bytes, options).read();
  } catch (const InputError&) {
    const std::string text = detail::Decoder::decode(bytes).text;
    detail::rethrow_with_note(detail::looks_like_problog(text)
                                  ? std::string(detail::problog_note)
                                  : detail::AlchemyText(text).note_on_file());
  }
}

}  // namespace liftcount

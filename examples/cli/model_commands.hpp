// The commands that read a model file: count, poly, prob, dist, sample and explain.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/sample.hpp>

#include "output.hpp"

namespace cli {

inline lc::Model read_model(const Arguments& arguments, const Settings& settings, Console& console,
                            const std::string& name, std::string_view bytes) {
  return lc::read_model(
      bytes, {name, settings.sizes ? std::optional(settings.sizes->first) : std::nullopt,
              arguments.conjuncts, [&](const std::string& warning) { console.warn(warning); }});
}

/// A count whose weights may be names. Those that --at fixes are put in first.
inline void count_in_names(const lc::Model& model, const Arguments& arguments,
                           const Settings& settings, Console& console) {
  using Weight = lc::Polynomial<lc::Rational>;
  Output::Names names = model.symbols();
  lc::Point at;
  for (const auto& given : settings.given) {
    const auto entry = std::find_if(names.begin(), names.end(),
                                    [&](const auto& own) { return own.second == given.first; });
    if (entry == names.end())
      throw lc::InputError(fmt::format("--at: no weight of the file is called {}", given.first));
    at.emplace(entry->first, given.second);
    names.erase(entry);
  }
  lc::Sentence<Weight> sentence = model.symbolic_sentence();
  for (auto [name, pair] : lc::Sentence<Weight>::Weights(sentence.weights())) {
    for (const auto& [variable, value] : at)
      pair = {pair.first.at(variable, value), pair.second.at(variable, value)};
    sentence.weigh({name}, pair.first, pair.second);
  }
  std::vector<lc::Variable> columns;
  columns.reserve(names.size());
  for (const auto& entry : names) columns.push_back(entry.first);
  const std::size_t last = settings.sizes ? settings.sizes->last : model.size();
  for (const std::string& warning : lc::warnings(sentence.formula(), model.size(), last))
    console.warn(warning);
  const Output output(console, arguments, settings);
  lc::wfomc_range(
      sentence, model.size(), last,
      [&](std::size_t n, const Weight& count) {
        output.exact_polynomial(n, count, columns, names);
      },
      settings.options);
}

class ModelCommands {
 public:
  ModelCommands(const Arguments& arguments, const Settings& settings, Console& console,
                lc::Model model)
      : arguments_(&arguments),
        settings_(&settings),
        console_(&console),
        output_(console, arguments, settings),
        model_(std::move(model)),
        sentence_(model_.network().sentence()),
        first_(model_.size()),
        last_(settings.sizes ? settings.sizes->last : first_),
        digits_(settings.digits) {
    constexpr std::size_t markov_digits = 15;
    for (const std::string& text : arguments.queries)
      queries_.push_back(model_.query(text, "--query"));
    warn();
    if (settings.modulus && model_.network().has_soft_rules()) {
      throw lc::InputError("--mod needs rational weights, and soft rules weigh e^w; use --digits");
    }
    if (model_.is_markov() && !settings.modulus && !digits_) digits_ = markov_digits;
  }

  void run() {
    const std::string& command = arguments_->command;
    if (command == "count") {
      count();
      return;
    }
    for (std::size_t n = first_; n <= last_; ++n) {
      if (command == "poly") poly(n);
      if (command == "prob") prob(n);
      if (command == "dist") dist(n);
      if (command == "sample") sample();
      if (command == "explain") explain(n);
    }
  }

 private:
  [[nodiscard]] const lc::Options& options() const { return settings_->options; }

  /// Each remark comes once, though the sentence is part of every query's count.
  void warn() const {
    std::set<std::string> given;
    const auto warn_of = [&](const lc::Formula& formula) {
      for (const std::string& warning : lc::warnings(formula, first_, last_)) {
        if (given.insert(warning).second) console_->warn(warning);
      }
    };
    warn_of(sentence_.formula());
    for (const lc::Formula& query : queries_) warn_of(sentence_.formula() && query);
  }

  /// Runs `action` on the sentence modulo --mod. False if there is no modulus, or if a denominator
  /// on the way has no inverse; the exact answer may still have a residue.
  template <std::invocable<const lc::Sentence<lc::Modular>&> Action>
  [[nodiscard]] bool try_modular(const Action& action) const {
    if (!settings_->modulus) return false;
    try {
      action(lc::convert(sentence_, lc::Modular(1, *settings_->modulus)));
      return true;
    } catch (const lc::NotInvertible&) {
      return false;
    }
  }

  void count() const {
    if (digits_) {
      lc::wfomc_range(
          model_.network(), first_, last_, *digits_,
          [&](std::size_t n, const lc::Decimal& value) { output_.count(n, to_string(value)); },
          options());
      return;
    }
    std::size_t next = first_;
    const auto print = [&](std::size_t n, const lc::Modular& value) {
      output_.count(n, to_string(value));
      next = n + 1;
    };
    if (try_modular([&](const lc::Sentence<lc::Modular>& residues) {
          lc::wfomc_range(residues, first_, last_, print, options());
        }))
      return;
    lc::wfomc_range(
        sentence_, next, last_,
        [&](std::size_t n, const lc::Rational& value) { output_.count(n, output_.text_of(value)); },
        options());
  }

  template <lc::Number T>
  [[nodiscard]] lc::Polynomial<T> connectedness(const lc::Sentence<T>& sentence, std::size_t n,
                                                const lc::Predicate& r) const {
    const std::string& kind = arguments_->kind;
    const auto polynomial = kind == "wcp"    ? lc::wcp<T>
                            : kind == "ewcp" ? lc::ewcp<T>
                            : kind == "nscp" ? lc::nscp<T>
                                             : lc::sscp<T>;
    return polynomial(sentence, n, r, settings_->at, options());
  }

  void poly(std::size_t n) const {
    using namespace lc::variables;
    if (model_.network().has_soft_rules()) {
      throw lc::Unsupported(
          "polynomials need rational weights, and soft rules weigh e^w; try dist --of "
          "'Components[R]'");
    }
    const std::string& kind = arguments_->kind;
    const lc::Predicate r = model_.predicate(arguments_->relation);
    const lc::Point& at = settings_->at;
    if (kind == "tutte") {
      output_.exact_polynomial(n, lc::tutte(sentence_, n, r, at, options()), {x, y});
    } else if (kind == "strict-chromatic") {
      output_.exact_polynomial(n, lc::strict_chromatic(sentence_, n, r, at, options()), {x});
    } else if (kind == "nonstrict-chromatic") {
      output_.exact_polynomial(n, lc::nonstrict_chromatic(sentence_, n, r, at, options()), {x});
    } else {
      const std::vector<lc::Variable> variables =
          kind == "wcp" ? std::vector{u} : std::vector{u, v};
      if (try_modular([&](const lc::Sentence<lc::Modular>& residues) {
            output_.polynomial(n, connectedness(residues, n, r), variables);
          }))
        return;
      output_.exact_polynomial(n, connectedness(sentence_, n, r), variables);
    }
  }

  void prob(std::size_t n) const {
    for (std::size_t q = 0; q < queries_.size(); ++q) {
      output_.probability(
          n, arguments_->queries[q],
          digits_
              ? to_string(lc::probability(model_.network(), n, queries_[q], *digits_, options()))
              : output_.text_of(lc::probability(sentence_, n, queries_[q], options())));
    }
  }

  void dist(std::size_t n) const {
    constexpr std::string_view open = "Components[";
    constexpr std::size_t digits_for_bars = 6;
    const std::string of = without_spaces(arguments_->statistic);
    const lc::Statistic statistic =
        of.starts_with(open) && of.ends_with(']')
            ? lc::components(model_.predicate(of.substr(open.size(), of.size() - open.size() - 1)))
            : lc::true_atoms(model_.predicate(of));
    const bool normalize = arguments_->normalize;
    std::map<std::size_t, Entry> entries;
    if (digits_) {
      for (const auto& [k, value] :
           normalize
               ? lc::normalized_distribution(model_.network(), n, statistic, *digits_, options())
               : lc::distribution(model_.network(), n, statistic, *digits_, options())) {
        entries[k] = {to_string(value), value};
      }
    } else {
      for (const auto& [k, value] :
           normalize ? lc::normalized_distribution(sentence_, n, statistic, options())
                     : lc::distribution(sentence_, n, statistic, options())) {
        entries[k] = {output_.text_of(value), lc::to_decimal(value, digits_for_bars)};
      }
    }
    output_.distribution(n, of, entries);
  }

  void sample() const {
    if (settings_->sizes && settings_->sizes->is_range)
      throw lc::InputError("sample takes one size, not a range");
    const std::map<std::string, lc::SampleFormat> formats{{"text", lc::SampleFormat::text},
                                                          {"json", lc::SampleFormat::json},
                                                          {"dot", lc::SampleFormat::dot},
                                                          {"graph6", lc::SampleFormat::graph6}};
    const lc::SampleFormat format = formats.at(arguments_->format);
    const std::string& relation = arguments_->relation;
    if (!relation.empty() && format != lc::SampleFormat::graph6)
      throw lc::InputError("-p is for --format graph6; the other formats show every predicate");
    if (!relation.empty()) static_cast<void>(model_.predicate(relation));
    const std::size_t samples = cli::count("--samples", arguments_->samples);
    std::mt19937_64 engine = seeded_engine(arguments_->seed);
    lc::Sampler sampler(model_.network(), model_.domain(), options());
    for (std::size_t k = 0; k < samples; ++k) {
      console_->answer(to_string(sampler(engine), format, relation));
      console_->report(static_cast<double>(k + 1) / static_cast<double>(samples));
    }
  }

  void explain(std::size_t n) const {
    const std::string& format = arguments_->format;
    const auto how = format == "dot"    ? lc::ExplainFormat::dot
                     : format == "json" ? lc::ExplainFormat::json
                                        : lc::ExplainFormat::text;
    console_->answer(lc::explain(model_.network(), n, how, options()));
  }

  const Arguments* arguments_;
  const Settings* settings_;
  Console* console_;
  Output output_;
  lc::Model model_;
  lc::Sentence<lc::Rational> sentence_;
  std::vector<lc::Formula> queries_;  // All are read before any is answered.
  std::size_t first_;
  std::size_t last_;
  std::optional<std::size_t> digits_;
};

}  // namespace cli

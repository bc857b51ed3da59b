// Laying answers out in each format. Over a range of sizes, every line starts with its n; in JSON,
// each answer is an object on a line of its own.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <liftcount/liftcount.hpp>

#include "console.hpp"
#include "settings.hpp"

namespace cli {

/// A number as it is printed, and rounded for drawing its bar.
struct Entry {
  std::string text;
  lc::Decimal rounded;
};

class Output {
 public:
  using Names = std::map<lc::Variable, std::string>;

  Output(Console& console, const Arguments& arguments, const Settings& settings)
      : console_(&console), settings_(&settings), format_(arguments.format) {}

  /// An exact value as --mod or --digits wants it.
  [[nodiscard]] std::string text_of(const lc::Rational& value) const {
    if (settings_->modulus) return to_string(lc::Modular(value, *settings_->modulus));
    if (settings_->digits) return to_string(lc::to_decimal(value, *settings_->digits));
    return to_string(lc::Polynomial<lc::Rational>(value), {.threads = settings_->options.threads});
  }

  void count(std::size_t n, const std::string& value) const {
    if (format_ == "json") {
      console_->answer(fmt::format(R"({{"n": {}, "count": "{}"}})", n, value));
    } else {
      line(n, number(value));
    }
  }

  void probability(std::size_t n, const std::string& query, const std::string& value) const {
    if (format_ == "json") {
      console_->answer(fmt::format(R"({{"n": {}, "query": {}, "probability": "{}"}})", n,
                                   lc::json_string(query), value));
    } else {
      line(n, number(value));
    }
  }

  void distribution(std::size_t n, const std::string& of,
                    const std::map<std::size_t, Entry>& entries) const {
    std::vector<std::string> rows;
    rows.reserve(entries.size());
    for (const auto& [k, entry] : entries) {
      rows.push_back(format_ == "json"
                         ? fmt::format(R"({{"k": {}, "weight": "{}"}})", k, entry.text)
                     : format_ == "latex" ? fmt::format(R"({} & {} \\)", k, number(entry.text))
                                          : fmt::format("{} {}", k, entry.text));
    }
    if (format_ == "json") {
      console_->answer(fmt::format(R"({{"n": {}, "of": {}, "distribution": [{}]}})", n,
                                   lc::json_string(of), fmt::join(rows, ", ")));
      return;
    }
    for (const std::string& row : format_ == "chart" ? chart(entries) : rows) line(n, row);
  }

  /// `variables` are the polynomial's; those that --at fixes get no column.
  template <lc::Number T>
  void polynomial(std::optional<std::size_t> n, const lc::Polynomial<T>& value,
                  std::vector<lc::Variable> variables, const Names& names = {}) const {
    const std::map<std::string, lc::Format> formats{{"text", lc::Format::text},
                                                    {"terms", lc::Format::terms},
                                                    {"json", lc::Format::json},
                                                    {"latex", lc::Format::latex}};
    std::erase_if(variables,
                  [&](lc::Variable variable) { return settings_->at.contains(variable); });
    std::string text = to_string(value, {formats.at(format_), variables, settings_->digits,
                                         settings_->options.threads, names});
    if (text.empty()) return;
    if (format_ == "json" && n) text.insert(1, fmt::format("\"n\": {}, ", *n));
    if (format_ == "json" || !n || !is_range()) {
      console_->answer(text);
    } else {
      for (const std::string& row : split(text, "\n")) line(*n, row);
    }
  }

  /// The same, reduced as --mod wants it.
  void exact_polynomial(std::optional<std::size_t> n, const lc::Polynomial<lc::Rational>& value,
                        const std::vector<lc::Variable>& variables, const Names& names = {}) const {
    if (!settings_->modulus) {
      polynomial(n, value, variables, names);
      return;
    }
    std::vector<lc::Polynomial<lc::Modular>::Term> terms;
    for (const auto& term : value.terms()) {
      terms.push_back({term.monomial, {term.coefficient, *settings_->modulus}});
    }
    polynomial(n, lc::Polynomial<lc::Modular>::sum_of(std::move(terms)), variables, names);
  }

  /// Stands between the answers for two graphs, if an answer can take several lines.
  void separator() const {
    if (format_ == "terms") console_->answer("");
  }

 private:
  [[nodiscard]] bool is_range() const { return settings_->sizes && settings_->sizes->is_range; }

  [[nodiscard]] std::string number(const std::string& value) const {
    return format_ == "latex" ? lc::latex_number(value) : value;
  }

  /// In LaTeX a range is the rows of a table, since n before a space would read as a factor.
  void line(std::size_t n, const std::string& text) const {
    if (!is_range()) {
      console_->answer(text);
    } else if (format_ == "latex") {
      console_->answer(
          fmt::format(R"({} & {}{})", n, text, text.ends_with(R"(\\)") ? "" : R"( \\)"));
    } else {
      console_->answer(fmt::format("{} {}", n, text));
    }
  }

  /// Bars in proportion to the weights' absolute values; a negative weight is drawn with minuses.
  static std::vector<std::string> chart(const std::map<std::size_t, Entry>& entries) {
    constexpr std::size_t width = 50;
    const auto logarithm = [](const lc::Decimal& value) {
      const std::string leading = lc::to_string(lc::Integer(abs(value.significand))).substr(0, 6);
      return static_cast<double>(value.exponent) + std::log10(std::stod("0." + leading));
    };
    double largest = -HUGE_VAL;
    for (const auto& entry : entries) largest = std::max(largest, logarithm(entry.second.rounded));
    std::vector<std::string> rows;
    rows.reserve(entries.size());
    for (const auto& [k, entry] : entries) {
      const auto length = static_cast<std::size_t>(
          std::lround(width * std::pow(10.0, logarithm(entry.rounded) - largest)));
      const std::string bar(length, entry.rounded.significand < 0 ? '-' : '#');
      const std::string value = entry.text.size() <= 22 ? entry.text : to_string(entry.rounded);
      rows.push_back(fmt::format("{:>{}} |{:<{}} {}", k,
                                 std::to_string(entries.rbegin()->first).size(), bar, width,
                                 value));
    }
    return rows;
  }

  Console* console_;
  const Settings* settings_;
  std::string format_;
};

}  // namespace cli

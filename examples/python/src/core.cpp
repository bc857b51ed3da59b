// liftcount._core: the library's public functions, on plain Python values. _core.pyi has their
// types.

#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <random>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "boundary.hpp"

namespace binding {
namespace {

using Poly = lc::Polynomial<lc::Rational>;
using Names = std::map<lc::Variable, std::string>;
using Modulus = std::optional<lc::Integer>;

using Ratio = std::pair<lc::Integer, lc::Integer>;  // In lowest terms.
using Digits =
    std::pair<lc::Integer, std::int64_t>;  // A significand, and the power of ten of its last digit.
using Terms = std::vector<std::pair<std::map<std::string, std::int64_t>, Ratio>>;
using Values = std::map<std::string, Ratio>;

Ratio plain(const lc::Rational& value) { return {numerator(value), denominator(value)}; }
Ratio plain(const lc::Modular& value) { return {value.value(), 1}; }
Digits plain(const lc::Decimal& value) {
  return {value.significand, value.significand == 0
                                 ? 0
                                 : value.exponent + 1 - static_cast<std::int64_t>(value.digits)};
}
lc::Rational rational(const Ratio& value) {
  return lc::Rational(value.first) / lc::Rational(value.second);
}

/// A coefficient may itself be a polynomial, in the weights' `names`.
template <lc::Number T>
Terms plain(const lc::Polynomial<T>& polynomial, const Names& names = {}, const Names& inner = {}) {
  Terms result;
  for (const auto& [monomial, coefficient] : polynomial.terms()) {
    const std::size_t first = result.size();
    if constexpr (std::same_as<T, Poly>) {
      for (auto& term : plain(coefficient, inner)) result.push_back(std::move(term));
    } else {
      result.push_back({{}, plain(coefficient)});
    }
    for (const auto& [variable, exponent] : monomial.powers()) {
      const std::string name = names.contains(variable)
                                   ? names.at(variable)
                                   : std::string(1, static_cast<char>(variable.name()));
      for (std::size_t t = first; t < result.size(); ++t) result[t].first[name] = exponent;
    }
  }
  return result;
}

/// The names get variables in their order.
lc::Variable variable_for(const std::string& name, Names& names) {
  for (const auto& [variable, own] : names) {
    if (own == name) return variable;
  }
  const lc::Variable fresh(names.empty() ? U'a'
                                         : static_cast<char32_t>(names.rbegin()->first.name() + 1));
  names[fresh] = name;
  return fresh;
}

Poly polynomial_of(const Terms& terms, Names& names) {
  std::vector<Poly::Term> result;
  for (const auto& [powers, coefficient] : terms) {
    lc::Monomial monomial;
    for (const auto& [name, exponent] : powers)
      monomial = monomial * lc::Monomial(variable_for(name, names), exponent);
    result.push_back({std::move(monomial), rational(coefficient)});
  }
  return Poly::sum_of(std::move(result));
}

lc::Point point_of(const Values& values) {
  lc::Point point;
  for (const auto& [name, value] : values) {
    if (name.size() != 1) throw lc::InputError("this polynomial has no variable " + name);
    point.emplace(lc::Variable(static_cast<char32_t>(name[0])), rational(value));
  }
  return point;
}

template <std::copyable T>
T choice(const std::map<std::string, T>& known, const std::string& name) {
  if (known.contains(name)) return known.at(name);
  std::string all;
  for (const auto& entry : known) (all += all.empty() ? "" : ", ") += entry.first;
  throw lc::InputError(fmt::format("{} is none of {}", name, all));
}

template <lc::Number T>
lc::Polynomial<T> connectedness(const std::string& kind, const lc::Sentence<T>& sentence,
                                std::size_t n, const lc::Predicate& r, const lc::Point& at,
                                const lc::Options& options) {
  const auto compute = kind == "wcp"    ? lc::wcp<T>
                       : kind == "ewcp" ? lc::ewcp<T>
                       : kind == "nscp" ? lc::nscp<T>
                                        : lc::sscp<T>;
  return compute(sentence, n, r, at, options);
}

/// A model file as it reads at one size, with some weights replaced.
class Problem {
 public:
  Problem(const nb::bytes& text, const std::string& name, std::optional<std::size_t> size,
          const std::vector<std::string>& conjuncts,
          const std::map<std::string, std::pair<Terms, Terms>>& weights)
      : model_(lc::read_model({text.c_str(), text.size()}, {name, size, conjuncts,
                                                            [this](const std::string& warning) {
                                                              warnings_.push_back(warning);
                                                            }})),
        names_(model_.symbols()) {
    if (model_.symbols().empty() && model_.network().has_soft_rules()) {
      if (!weights.empty())
        throw lc::Unsupported(
            "a model with soft rules is weighed by those alone; add a rule to its text");
      network_ = model_.network();
      return;
    }
    symbolic_ = model_.symbolic_sentence();
    for (const auto& [predicate, pair] : weights) {
      const Poly if_true = polynomial_of(pair.first, names_);
      symbolic_.weigh(model_.predicate(predicate), if_true, polynomial_of(pair.second, names_));
    }
    lc::Sentence<lc::Rational> numeric(symbolic_.formula());
    for (const auto& [predicate, pair] : symbolic_.weights()) {
      numeric.weigh({predicate}, pair.first.constant(), pair.second.constant());
      for (const auto& [variable, own] : names_) {
        if (pair.first.degree(variable) + pair.second.degree(variable) > 0)
          symbols_[variable] = own;
      }
    }
    network_ = lc::MarkovNetwork(numeric);
  }

  [[nodiscard]] std::size_t size() const { return model_.size(); }
  [[nodiscard]] bool is_markov() const { return model_.is_markov(); }

  [[nodiscard]] std::vector<std::string> symbols() const {
    std::vector<std::string> result;
    result.reserve(symbols_.size());
    for (const auto& entry : symbols_) result.push_back(entry.second);
    return result;
  }

  [[nodiscard]] std::vector<nb::str> text_warnings() const { return texts(warnings_); }
  [[nodiscard]] std::vector<nb::str> warnings(std::size_t last) const {
    return texts(lc::warnings(network_.sentence().formula(), size(), last));
  }

  [[nodiscard]] std::vector<Ratio> counts(std::size_t last, const Modulus& modulus,
                                          const lc::Options& given) const {
    return interruptibly(given, [&](const lc::Options& options) {
      return exactly_or_modulo(modulus, [&]<lc::Number T>(const lc::Sentence<T>& sentence) {
        std::vector<Ratio> result;
        lc::wfomc_range(
            sentence, size(), last,
            [&](std::size_t /*n*/, const T& count) { result.push_back(plain(count)); }, options);
        return result;
      });
    });
  }

  [[nodiscard]] std::vector<Digits> rounded_counts(std::size_t last, std::size_t digits,
                                                   const lc::Options& given) const {
    return interruptibly(given, [&](const lc::Options& options) {
      std::vector<Digits> result;
      lc::wfomc_range(
          network(), size(), last, digits,
          [&](std::size_t /*n*/, const lc::Decimal& count) { result.push_back(plain(count)); },
          options);
      return result;
    });
  }

  [[nodiscard]] Terms symbolic_count(const lc::Options& given) const {
    return interruptibly(given, [&](const lc::Options& options) {
      return plain(lc::wfomc(symbolic_, size(), options), names_);
    });
  }

  [[nodiscard]] Terms polynomial(const std::string& kind, const std::string& relation,
                                 const Values& values, const Modulus& modulus,
                                 const lc::Options& given) const {
    const lc::Predicate r = model_.predicate(relation);
    const lc::Point at = point_of(values);
    return interruptibly(given, [&](const lc::Options& options) {
      if (kind == "tutte") return plain(lc::tutte(sentence(), size(), r, at, options));
      if (kind == "strict_chromatic")
        return plain(lc::strict_chromatic(sentence(), size(), r, at, options));
      if (kind == "nonstrict_chromatic")
        return plain(lc::nonstrict_chromatic(sentence(), size(), r, at, options));
      if (!symbols_.empty())
        return plain(connectedness(kind, symbolic_, size(), r, at, options), {}, names_);
      return exactly_or_modulo(modulus, [&](const auto& own) {
        return plain(connectedness(kind, own, size(), r, at, options));
      });
    });
  }

  [[nodiscard]] Ratio probability(const std::string& query, const lc::Options& given) const {
    return interruptibly(given, [&](const lc::Options& options) {
      return plain(lc::probability(sentence(), size(), model_.query(query), options));
    });
  }

  [[nodiscard]] Digits rounded_probability(const std::string& query, std::size_t digits,
                                           const lc::Options& given) const {
    return interruptibly(given, [&](const lc::Options& options) {
      return plain(lc::probability(network(), size(), model_.query(query), digits, options));
    });
  }

  [[nodiscard]] std::map<std::size_t, Ratio> distribution(const std::string& predicate,
                                                          bool components, bool normalize,
                                                          const lc::Options& given) const {
    const lc::Statistic of = statistic(predicate, components);
    return interruptibly(given, [&](const lc::Options& options) {
      return plain_values(normalize ? lc::normalized_distribution(sentence(), size(), of, options)
                                    : lc::distribution(sentence(), size(), of, options));
    });
  }

  [[nodiscard]] std::map<std::size_t, Digits> rounded_distribution(const std::string& predicate,
                                                                   bool components, bool normalize,
                                                                   std::size_t digits,
                                                                   const lc::Options& given) const {
    const lc::Statistic of = statistic(predicate, components);
    return interruptibly(given, [&](const lc::Options& options) {
      return plain_values(normalize
                              ? lc::normalized_distribution(network(), size(), of, digits, options)
                              : lc::distribution(network(), size(), of, digits, options));
    });
  }

  [[nodiscard]] std::vector<lc::Sample> samples(std::size_t count, std::uint64_t seed,
                                                const lc::Options& given) const {
    return interruptibly(given, [&](const lc::Options& options) {
      std::mt19937_64 engine(seed);
      lc::Sampler sampler(network(), model_.domain(), options);
      std::vector<lc::Sample> result;
      while (result.size() < count && !options.stop.stop_requested())
        result.push_back(sampler(engine));
      return result;
    });
  }

  [[nodiscard]] std::string explain(const std::string& format, const lc::Options& given) const {
    using enum lc::ExplainFormat;
    const lc::ExplainFormat how =
        choice<lc::ExplainFormat>({{"text", text}, {"json", json}, {"dot", dot}}, format);
    return interruptibly(given, [&](const lc::Options& options) {
      return lc::explain(network(), size(), how, options);
    });
  }

 private:
  static std::vector<nb::str> texts(const std::vector<std::string>& given) {
    std::vector<nb::str> result;
    result.reserve(given.size());
    for (const std::string& text : given) result.push_back(text_of(text));
    return result;
  }

  template <std::copyable T>
  static std::map<std::size_t, decltype(plain(std::declval<T>()))> plain_values(
      const std::map<std::size_t, T>& values) {
    std::map<std::size_t, decltype(plain(std::declval<T>()))> result;
    for (const auto& [k, value] : values) result[k] = plain(value);
    return result;
  }

  [[nodiscard]] const lc::MarkovNetwork& network() const {
    if (symbols_.empty()) return network_;
    throw lc::Unsupported(
        fmt::format("the weight {} is a name, and this needs numbers; weigh its predicate anew",
                    symbols_.begin()->second));
  }

  [[nodiscard]] lc::Sentence<lc::Rational> sentence() const {
    if (network().has_soft_rules())
      throw lc::Unsupported("this needs rational weights, and soft rules weigh e^w");
    return network_.sentence();
  }

  [[nodiscard]] lc::Statistic statistic(const std::string& name, bool components) const {
    return components ? lc::components(model_.predicate(name))
                      : lc::true_atoms(model_.predicate(name));
  }

  /// If a denominator on the way has no inverse, the answer is exact, and may still have a residue.
  template <std::invocable<const lc::Sentence<lc::Rational>&> Compute>
  [[nodiscard]] std::invoke_result_t<Compute, const lc::Sentence<lc::Rational>&> exactly_or_modulo(
      const Modulus& modulus, const Compute& compute) const {
    try {
      if (modulus) return compute(lc::convert(sentence(), lc::Modular(1, *modulus)));
    } catch (const lc::NotInvertible&) {
      return compute(sentence());
    }
    return compute(sentence());
  }

  std::vector<std::string> warnings_;
  lc::Model model_;
  Names names_;
  Names symbols_;  // Those that a weight still has.
  lc::Sentence<Poly> symbolic_;
  lc::MarkovNetwork network_;
};

Terms graph_polynomial(const std::string& kind, std::size_t vertices,
                       const std::vector<lc::Graph::Edge>& edges, const Values& values,
                       const Modulus& modulus, const lc::Options& given) {
  using Kind = std::pair<Poly (*)(const lc::Graph&, const lc::Point&, const lc::Options&),
                         lc::GraphPolynomial>;
  using enum lc::GraphPolynomial;
  const Kind own =
      choice<Kind>({{"tutte", {lc::tutte, tutte}},
                    {"chromatic", {lc::chromatic, chromatic}},
                    {"flow", {lc::flow, flow}},
                    {"reliability", {lc::reliability, reliability}},
                    {"strict_chromatic", {lc::strict_chromatic, strict_chromatic}},
                    {"nonstrict_chromatic", {lc::nonstrict_chromatic, nonstrict_chromatic}}},
                   kind);
  return interruptibly(given, [&](const lc::Options& options) {
    const lc::Graph graph(vertices, edges);
    return modulus ? plain(lc::graph_polynomial(own.second, graph, lc::Modular(1, *modulus),
                                                point_of(values), options))
                   : plain(own.first(graph, point_of(values), options));
  });
}

std::string write_polynomial(const std::vector<std::string>& variables, const Terms& terms,
                             bool latex) {
  lc::Notation notation{.format = latex ? lc::Format::latex : lc::Format::text};
  for (const std::string& name : variables) variable_for(name, notation.names);
  const Poly polynomial = polynomial_of(terms, notation.names);
  return lc::to_string(polynomial, notation);
}

void bind_samples(nb::module_& module) {
  nb::class_<lc::Sample>(module, "Sample")
      .def_ro("domain", &lc::Sample::domain)
      .def("relations",
           [](const lc::Sample& sample) {
             std::vector<
                 std::tuple<std::string, std::size_t, bool, decltype(lc::Sample::Relation::tuples)>>
                 result;
             result.reserve(sample.relations.size());
             for (const auto& [predicate, tuples, undirected] : sample.relations)
               result.emplace_back(predicate.name, predicate.arity, undirected, tuples);
             return result;
           })
      .def("write",
           [](const lc::Sample& sample, const std::string& format, const std::string& relation) {
             using enum lc::SampleFormat;
             return to_string(
                 sample,
                 choice<lc::SampleFormat>(
                     {{"text", text}, {"json", json}, {"dot", dot}, {"graph6", graph6}}, format),
                 relation);
           });
}

}  // namespace
}  // namespace binding

NB_MODULE(_core, module) {  // NOLINT: nanobind's macro.
  using namespace binding;
  nb::register_exception_translator(translate);
  nb::class_<lc::Options>(module, "Options")
      .def("__init__", [](lc::Options* self, const std::string& engine, std::size_t threads,
                          std::size_t memory, double time_limit) {
        new (self) lc::Options{
            choice<lc::Engine>({{"auto", lc::Engine::automatic}, {"paper", lc::Engine::paper}},
                               engine),
            threads, memory, time_limit};
      });
  bind_samples(module);
  nb::class_<Problem>(module, "Problem")
      .def(nb::init<const nb::bytes&, const std::string&, std::optional<std::size_t>,
                    const std::vector<std::string>&,
                    const std::map<std::string, std::pair<Terms, Terms>>&>(),
           nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg())
      .def("size", &Problem::size)
      .def("is_markov", &Problem::is_markov)
      .def("symbols", &Problem::symbols)
      .def("text_warnings", &Problem::text_warnings)
      .def("warnings", &Problem::warnings)
      .def("counts", &Problem::counts, nb::arg(), nb::arg().none(), nb::arg())
      .def("rounded_counts", &Problem::rounded_counts)
      .def("symbolic_count", &Problem::symbolic_count)
      .def("polynomial", &Problem::polynomial, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
           nb::arg())
      .def("probability", &Problem::probability)
      .def("rounded_probability", &Problem::rounded_probability)
      .def("distribution", &Problem::distribution)
      .def("rounded_distribution", &Problem::rounded_distribution)
      .def("samples", &Problem::samples)
      .def("explain", &Problem::explain);
  module.def("graph_polynomial", graph_polynomial, nb::arg(), nb::arg(), nb::arg(), nb::arg(),
             nb::arg().none(), nb::arg());
  module.def("write_polynomial", write_polynomial);
}

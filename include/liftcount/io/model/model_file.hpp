// The public interface for reading model files, which hold a sentence, a domain and weights.
// docs/language.md describes the two dialects, .wfomcs and .mln, and model_file.ipp has the reader.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/infer/network.hpp>
#include <liftcount/support/error.hpp>

namespace liftcount {

struct ReadOptions {
  /// The file's name, for messages. The suffix .mln or .wfomcs decides the dialect; without one,
  /// the content does.
  std::string name = "<input>";
  /// The domain's size, in place of the file's. A listed domain is padded with unnamed elements.
  std::optional<std::size_t> size = {};
  /// More conjuncts, in the file language.
  std::vector<std::string> conjuncts = {};
  /// Called with each warning on how the text was read. The function `warnings` gives the warnings
  /// on what the sentence means.
  std::function<void(const std::string&)> warn = {};
};

namespace detail {
class ModelReader;
struct ModelNames;

/// The error for a text that ends after its sentence, when no size is given in place of a domain.
/// The Python package accepts such a text, and asks for the size later.
class MissingDomain : public InputError {
 public:
  using InputError::InputError;
};

inline Sentence<Rational> without_soft_rules(const MarkovNetwork& network) {
  if (network.has_soft_rules())
    throw Unsupported("soft rules have no exact weights; use read_model");
  return network.sentence();
}
}  // namespace detail

/// What a model file holds.
class Model {
 public:
  /// A .wfomcs file gives a network without soft rules. Throws Unsupported if a weight is a name.
  [[nodiscard]] const MarkovNetwork& network() const;
  /// Maps a variable to each indeterminate, which is a name that stands as a weight. The variables
  /// sort in the same order as the names. If every name is one letter, that letter is its variable.
  [[nodiscard]] const std::map<Variable, std::string>& symbols() const { return symbols_; }
  /// The sentence with its weights as polynomials in the variables of symbols(). Throws Unsupported
  /// if there are soft rules.
  [[nodiscard]] Sentence<Polynomial<Rational>> symbolic_sentence() const;
  [[nodiscard]] std::size_t size() const { return size_; }
  /// The names of the elements. Unnamed elements are numbered after the domain's name, as in V0,
  /// V1.
  [[nodiscard]] std::vector<std::string> domain() const;
  /// Whether the file was in the .mln dialect.
  [[nodiscard]] bool is_markov() const { return is_markov_; }

  /// Reads a closed formula about this model's predicates and elements.
  [[nodiscard]] Formula query(std::string_view text, std::string name = "<query>") const;

  /// The predicate of this name. Throws InputError if there is none.
  [[nodiscard]] Predicate predicate(const std::string& name) const;

 private:
  friend class detail::ModelReader;

  MarkovNetwork network_;
  std::map<Variable, std::string> symbols_;
  Sentence<Polynomial<Rational>>::Weights weights_;
  std::shared_ptr<const detail::ModelNames> names_;
  std::size_t size_ = 0;
  bool is_markov_ = false;
};

/// Reads the bytes of a .wfomcs or .mln file, in time about linear in their number. Throws
/// InputError if the file is malformed, Unsupported if it asks for what cannot be counted, and
/// LimitExceeded if it passes a limit.
Model read_model(std::string_view bytes, const ReadOptions& options = {});

/// Reads a .wfomcs file as a problem over the number type whose unit is `one`. Throws Unsupported
/// if there are soft rules, or if a weight is a name and T is not Polynomial<Rational>.
template <Number T>
Problem<T> parse(std::string_view bytes, const T& one = T(1)) {
  const Model model = read_model(bytes);
  if constexpr (std::same_as<T, Polynomial<Rational>>) {
    return {model.symbolic_sentence(), model.size()};
  } else {
    return {convert(detail::without_soft_rules(model.network()), one), model.size()};
  }
}

}  // namespace liftcount

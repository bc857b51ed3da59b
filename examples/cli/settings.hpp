// Turning the text of options into values.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include <liftcount/liftcount.hpp>

#include "arguments.hpp"

namespace cli {

namespace lc = liftcount;

inline std::string without_spaces(std::string text) {
  std::erase(text, ' ');
  return text;
}

inline std::vector<std::string> split(const std::string& text, std::string_view separator) {
  std::vector<std::string> parts;
  std::size_t start = 0;
  for (std::size_t end = 0; (end = text.find(separator, start)) != std::string::npos;
       start = end + separator.size()) {
    parts.push_back(text.substr(start, end - start));
  }
  parts.push_back(text.substr(start));
  return parts;
}

inline lc::Rational number(std::string_view option, std::string_view text) {
  try {
    return lc::parse_number(text);
  } catch (const lc::InputError& error) {
    throw lc::InputError(fmt::format("{}: {}", option, error.what()));
  }
}

inline lc::Integer whole_number(std::string_view option, std::string_view text, int least) {
  const lc::Rational value = number(option, text);
  if (denominator(value) != 1 || value < least) {
    throw lc::InputError(
        fmt::format("{} needs a whole number of at least {}, not {}", option, least, text));
  }
  return numerator(value);
}

/// A count too large for any limit stops at 2^62, which the library then refuses.
inline std::size_t to_size(const lc::Integer& value) {
  return std::min(value, lc::Integer(lc::Integer(1) << 62)).convert_to<std::size_t>();
}

inline std::size_t count(std::string_view option, std::string_view text, int least = 0) {
  return to_size(whole_number(option, text, least));
}

/// "8G", "512MiB" or a number of bytes. The units are powers of 1024.
inline std::size_t bytes(std::string text) {
  text = without_spaces(text);
  std::transform(text.begin(), text.end(), text.begin(),
                 [](unsigned char c) { return std::toupper(c); });
  if (text.ends_with('B')) text.resize(text.size() - (text.ends_with("IB") ? 2 : 1));
  const std::size_t unit = text.empty() ? 0 : std::string_view("KMGT").find(text.back()) + 1;
  if (unit != 0) text.pop_back();
  const lc::Rational value = number("--memory", text) * lc::Rational(lc::Integer(1) << (10 * unit));
  if (value < 1) throw lc::InputError("--memory needs a size such as 512M or 8G");
  return to_size(numerator(value) / denominator(value));
}

using NamedValues = std::map<std::string, lc::Rational>;

inline NamedValues named_values(const std::string& text) {
  NamedValues result;
  if (text.empty()) return result;
  for (const std::string& part : split(without_spaces(text), ",")) {
    const std::vector<std::string> sides = split(part, "=");
    if (sides.size() != 2 || sides[0].empty() || sides[1].empty()) {
      throw lc::InputError(fmt::format("--at needs values such as u=0,v=-1/2, not \"{}\"", part));
    }
    if (!result.emplace(sides[0], number("--at", sides[1])).second)
      throw lc::InputError(fmt::format("--at gives {} twice", sides[0]));
  }
  return result;
}

/// For a polynomial whose variables are letters.
inline lc::Point point(const NamedValues& values) {
  lc::Point result;
  for (const auto& [name, value] : values) {
    if (name.size() != 1)
      throw lc::InputError(fmt::format("--at: this polynomial has no variable {}", name));
    result.emplace(lc::Variable(static_cast<char32_t>(name[0])), value);
  }
  return result;
}

/// With a random seed if none is given.
inline std::mt19937_64 seeded_engine(const std::string& text) {
  std::random_device device;
  if (text.empty()) return std::mt19937_64(std::uint64_t{device()} << 32 | device());
  const lc::Integer seed = whole_number("--seed", text, 0);
  if (seed >> 64 != 0) throw lc::InputError("--seed needs a number below 2^64");
  return std::mt19937_64(seed.convert_to<std::uint64_t>());
}

struct Settings {
  struct Sizes {
    std::size_t first;
    std::size_t last;
    bool is_range;
  };

  std::optional<Sizes> sizes;
  std::optional<lc::Integer> modulus;
  std::optional<std::size_t> digits;
  NamedValues given;
  lc::Point at;  // The same, unless they are for the names that are weights.
  lc::Options options;

  explicit Settings(const Arguments& arguments)
      : given(named_values(arguments.point)),
        at(arguments.command == "count" ? lc::Point() : point(given)) {
    if (!arguments.sizes.empty()) {
      const std::vector<std::string> ends = split(arguments.sizes, "..");
      sizes = {count("-n", ends.front()), count("-n", ends.back()), ends.size() == 2};
      if (ends.size() > 2 || sizes->first > sizes->last) {
        throw lc::InputError("-n needs a size, or a range A..B with A <= B");
      }
    }
    if (!arguments.modulus.empty()) modulus = whole_number("--mod", arguments.modulus, 2);
    if (!arguments.digits.empty()) digits = count("--digits", arguments.digits, 1);
    if (!arguments.threads.empty()) options.threads = count("--threads", arguments.threads, 1);
    if (!arguments.memory.empty()) options.memory = bytes(arguments.memory);
    if (!arguments.time_limit.empty()) {
      options.time_limit = static_cast<double>(count("--time-limit", arguments.time_limit, 1));
    }
    if (arguments.engine == "paper") options.engine = lc::Engine::paper;
  }
};

}  // namespace cli

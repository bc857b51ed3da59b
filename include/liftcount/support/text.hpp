// Helpers for text: classes of characters that do not depend on the locale, suggestions for a
// misspelt name, and sizes and times in words.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace liftcount::detail {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }
inline bool is_letter(char c) { return is_capital(c) || (c >= 'a' && c <= 'z'); }
inline bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

inline bool is_name_character(char c) {
  return is_letter(c) || is_digit(c) || c == '_' || !is_ascii(c);
}

inline bool is_digits(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), is_digit);
}

inline std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (is_capital(c)) c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

/// Levenshtein's distance, by the usual dynamic programme with one row, in O(|a| |b|) steps.
inline std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (c == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

/// The end of a message about an unknown name. It is "; did you mean X?" if one of the `known`
/// names is close, and otherwise lists the first few of them.
inline std::string suggestion(std::string_view name, const std::vector<std::string>& known) {
  constexpr std::size_t longest_compared = 64;
  constexpr std::size_t most_listed = 24;
  const std::string wanted = lower_case(name.substr(0, longest_compared));
  const std::string* nearest = nullptr;
  std::size_t least = wanted.size() / 3 + 1;
  for (const std::string& other : known) {
    const auto distance = edit_distance(wanted, lower_case(other.substr(0, longest_compared)));
    if (distance < least) {
      least = distance;
      nearest = &other;
    }
  }
  if (nearest != nullptr) return fmt::format("; did you mean {}?", *nearest);
  std::string list;
  for (std::size_t i = 0; i < std::min(known.size(), most_listed); ++i) {
    list += (i == 0 ? "; choose from " : ", ") + known[i];
  }
  return known.size() > most_listed ? list + ", ..." : list;
}

inline std::string describe_bytes(double bytes) {
  constexpr std::array<std::string_view, 5> units{"bytes", "KiB", "MiB", "GiB", "TiB"};
  std::size_t unit = 0;
  for (; bytes >= 1000 && unit + 1 < units.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.3g} {}", bytes, units[unit]);
}

inline std::string describe_seconds(double seconds) {
  constexpr double hour = 3600;
  constexpr double day = 24 * hour;
  constexpr double year = 365 * day;
  if (seconds < 100) return fmt::format("{:.2g} s", seconds);
  if (seconds < hour) return fmt::format("{:.0f} minutes", seconds / 60);
  if (seconds < 2 * day) return fmt::format("{:.1f} hours", seconds / hour);
  if (seconds < 2 * year) return fmt::format("{:.0f} days", seconds / day);
  if (seconds < 1e4 * year) return fmt::format("{:.0f} years", seconds / year);
  return fmt::format("{:.2g} years", seconds / year);
}

}  // namespace liftcount::detail

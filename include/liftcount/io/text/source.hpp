// A Source holds the decoded text of a file, and makes the errors and warnings that point into it.
//
// Readers pass round views into that text. A view that says where something stands is called a
// place, and its address gives the line and the column of a message:
//
//     graph.txt:2:5: expected a whole number
//       e 1 x
//           ^
//
// Cost: decoding is linear in the file's length, and each message takes one more pass over the
// text.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <functional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <liftcount/io/text/decoding.hpp>
#include <liftcount/support/error.hpp>
#include <liftcount/support/limits.hpp>
#include <liftcount/support/text.hpp>

namespace liftcount::detail {

inline void check_file_size(std::size_t bytes, std::string_view name) {
  if (bytes > limits::file_bytes) {
    throw LimitExceeded(fmt::format("{}: the file is too large; the limit is {}", name,
                                    describe_bytes(limits::file_bytes)));
  }
}

inline std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

inline bool is_control(char c) {
  return (static_cast<unsigned char>(c) < ' ' && c != '\t' && c != '\n') || c == '\x7f';
}

/// Splits a line at its spaces and tabs.
inline std::vector<std::string_view> words_of(std::string_view line) {
  std::vector<std::string_view> words;
  for (line = trimmed(line); !line.empty(); line = trimmed(line.substr(words.back().size()))) {
    words.push_back(line.substr(0, line.find_first_of(" \t")));
  }
  return words;
}

using Warn = std::function<void(const std::string&)>;

class Source {
 public:
  Source(std::string_view bytes, std::string name, Warn warn = {})
      : name_(std::move(name)), warn_(std::move(warn)) {
    check_file_size(bytes.size(), name_);
    DecodedText decoded = Decoder::decode(bytes);
    text_ = std::move(decoded.text);
    rewrites_ = std::move(decoded.rewrites);
  }
  Source(const Source&) = delete;  // Readers hold views into the text.
  Source& operator=(const Source&) = delete;

  [[nodiscard]] std::string_view text() const { return text_; }
  /// Whether the file's name ends in `suffix`, which must be given in lower case.
  [[nodiscard]] bool has_suffix(std::string_view suffix) const {
    return lower_case(name_).ends_with(suffix);
  }

  /// Whether the decoder replaced a special space or dropped an invisible character.
  [[nodiscard]] bool has_rewrites() const { return !rewrites_.empty(); }

  /// Returns a part of text() as the file has it, with its special spaces and invisible characters.
  /// Invisible characters at either end are left out, except for a final joiner (U+200C or U+200D),
  /// with which some scripts end words.
  [[nodiscard]] std::string as_written(std::string_view part) const {
    std::size_t at = offset_of(part);
    const std::size_t start = at;
    const std::size_t end = at + part.size();
    std::string result;
    for (const Rewrite& rewrite : rewrites_from(start)) {
      if (rewrite.offset > end) break;
      const bool is_joiner = rewrite.original == 0x200c || rewrite.original == 0x200d;
      const bool is_left_out =
          rewrite.offset == end ? !is_joiner : rewrite.offset == start && rewrite.is_dropped;
      if (is_left_out) continue;
      result.append(text_, at, rewrite.offset - at);
      append_utf8(result, rewrite.original);
      at = rewrite.offset + (rewrite.is_dropped ? 0 : 1);
    }
    return result.append(text_, at, end - at);
  }

  /// Whether a part of text() starts with a space that replaces a special space of the file.
  [[nodiscard]] bool starts_with_special_space(std::string_view part) const {
    if (!part.starts_with(' ')) return false;
    for (const Rewrite& rewrite : rewrites_from(offset_of(part))) {
      if (!rewrite.is_dropped) return rewrite.offset == offset_of(part);
      if (rewrite.offset > offset_of(part)) break;
    }
    return false;
  }

  /// The lines that are not blank, without the space round them.
  [[nodiscard]] std::vector<std::string_view> lines() const {
    std::vector<std::string_view> result;
    for (std::size_t start = 0; start < text_.size();) {
      const std::size_t end = std::min(text_.find('\n', start), text_.size());
      if (const std::string_view line = trimmed(text().substr(start, end - start)); !line.empty()) {
        result.push_back(line);
      }
      start = end + 1;
    }
    return result;
  }

  /// Throws with "name:line:column: message", the line and a caret. `place` is a view into text().
  template <std::derived_from<Error> Failure = InputError>
  [[noreturn]] void fail(std::string_view place, std::string_view message) const {
    throw Failure(located(offset_of(place), message));
  }

  /// Passes a warning to the caller, in the form of fail's messages.
  void warn(std::string_view place, std::string_view message) const {
    if (warn_) warn_(located(offset_of(place), message));
  }

  /// Like warn, but gives each message only once, since the same slip may be on every line. It
  /// gives at most 20 different messages.
  void warn_once(std::string_view place, std::string_view message) const {
    constexpr std::size_t max_warnings = 20;
    if (warnings_given_.size() < max_warnings && warnings_given_.emplace(message).second)
      warn(place, message);
  }

  /// Returns the result of `action`. If that throws InputError, Unsupported or LimitExceeded, the
  /// error is thrown again with a message that points to `place`.
  template <std::invocable Action>
  // NOLINTNEXTLINE(modernize-use-nodiscard): some actions only check.
  decltype(auto) at(std::string_view place, const Action& action) const {
    try {
      return action();
    } catch (const InputError& error) {
      fail(place, error.what());
    } catch (const Unsupported& error) {
      fail<Unsupported>(place, error.what());
    } catch (const LimitExceeded& error) {
      fail<LimitExceeded>(place, error.what());
    }
  }

 private:
  [[nodiscard]] std::size_t offset_of(std::string_view part) const {
    return static_cast<std::size_t>(part.data() - text_.data());
  }

  [[nodiscard]] std::span<const Rewrite> rewrites_from(std::size_t offset) const {
    const auto is_before = [&](const Rewrite& rewrite) { return rewrite.offset < offset; };
    return {std::partition_point(rewrites_.begin(), rewrites_.end(), is_before), rewrites_.end()};
  }

  static bool starts_character(char c) { return (static_cast<unsigned char>(c) & 0xc0) != 0x80; }

  /// The text with a space for each tab, and a question mark for each control character.
  static std::string shown(std::string_view text) {
    std::string result(text);
    std::replace(result.begin(), result.end(), '\t', ' ');
    std::replace_if(result.begin(), result.end(), is_control, '?');
    return result;
  }

  /// Builds the three lines of a message. It quotes `context` bytes on either side of `offset`, and
  /// cuts a long message. No cut falls inside a character.
  [[nodiscard]] std::string located(std::size_t offset, std::string_view message) const {
    constexpr std::size_t context = 60;
    constexpr std::size_t longest_message = 600;
    const std::string_view before = text().substr(0, offset);
    const std::size_t start = before.rfind('\n') + 1;
    const auto characters = [&](std::size_t from) {
      return static_cast<std::size_t>(
          std::count_if(before.begin() + from, before.end(), starts_character));
    };
    std::size_t from = offset - std::min(offset - start, context);
    std::size_t to = std::min({text_.find('\n', offset), text_.size(), offset + context});
    while (from > start && !starts_character(text_[from])) --from;
    while (to < text_.size() && !starts_character(text_[to])) ++to;
    std::size_t length = std::min(message.size(), longest_message);
    while (length < message.size() && !starts_character(message[length])) ++length;
    return fmt::format("{}:{}:{}: {}\n  {}\n  {}^", name_,
                       std::count(before.begin(), before.end(), '\n') + 1, characters(start) + 1,
                       shown(message.substr(0, length)), shown(text().substr(from, to - from)),
                       std::string(characters(from), ' '));
  }

  std::string name_;
  Warn warn_;
  std::string text_;
  std::vector<Rewrite> rewrites_;
  mutable std::set<std::string> warnings_given_;  // By warn_once.
};

}  // namespace liftcount::detail

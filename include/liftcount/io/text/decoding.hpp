// Decodes the bytes of a file into the text that every reader works on.
//
// The bytes may be UTF-8, UTF-16, UTF-32 or Windows-1252. The text is UTF-8, with \n for every line
// ending, a plain space for every special space (such as the no-break space), and without the
// common invisible characters (such as the soft hyphen and the joiners). The decoder records each
// character beyond ASCII that it replaced or dropped, except for byte-order marks, so that a reader
// can restore a name as it was written.
//
// Cost: linear in the number of bytes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace liftcount::detail {

/// Whether c is at most U+10FFFF, and is not one of the surrogates that UTF-16 reserves.
inline bool is_unicode_scalar(char32_t c) { return c <= 0x10ffff && (c < 0xd800 || c >= 0xe000); }

/// Appends c as a lead byte and `extra` continuation bytes, each of which holds six bits.
inline void append_utf8(std::string& text, char32_t c) {
  const int extra = int{c >= 0x80} + int{c >= 0x800} + int{c >= 0x10000};
  constexpr std::array<char32_t, 4> leads{0, 0xc0, 0xe0, 0xf0};
  text += static_cast<char>(leads.at(static_cast<std::size_t>(extra)) | (c >> (6 * extra)));
  for (int k = extra - 1; k >= 0; --k) text += static_cast<char>(0x80 | ((c >> (6 * k)) & 0x3f));
}

/// Returns the character that starts at `at`, and moves `at` past it. Returns nothing if the bytes
/// there are not valid UTF-8. Requires at < text.size().
inline std::optional<char32_t> read_utf8(std::string_view text, std::size_t& at) {
  const auto lead = static_cast<unsigned char>(text[at]);
  const std::size_t extra =
      std::size_t{lead >= 0x80} + std::size_t{lead >= 0xe0} + std::size_t{lead >= 0xf0};
  if ((lead >= 0x80 && lead < 0xc2) || lead > 0xf4 || at + extra >= text.size()) {
    return std::nullopt;
  }
  char32_t c = extra == 0 ? lead : lead & (0x3fU >> extra);
  for (std::size_t k = 1; k <= extra; ++k) {
    const auto next = static_cast<unsigned char>(text[at + k]);
    if ((next & 0xc0) != 0x80) return std::nullopt;
    c = c << 6 | (next & 0x3fU);
  }
  constexpr std::array<char32_t, 4> least{0, 0x80, 0x800, 0x10000};
  if (c < least.at(extra) || !is_unicode_scalar(c)) return std::nullopt;
  at += extra + 1;
  return c;
}

/// Like read_utf8, but a byte that is not UTF-8 is read as a character of Windows-1252.
inline char32_t read_character(std::string_view bytes, std::size_t& at) {
  constexpr std::u16string_view from_0x80 =
      u"\u20ac\u0081\u201a\u0192\u201e\u2026\u2020\u2021\u02c6\u2030\u0160\u2039\u0152\u008d"
      u"\u017d\u008f\u0090\u2018\u2019\u201c\u201d\u2022\u2013\u2014\u02dc\u2122\u0161\u203a"
      u"\u0153\u009d\u017e\u0178";
  if (const std::optional<char32_t> c = read_utf8(bytes, at)) return *c;
  const std::size_t byte = static_cast<unsigned char>(bytes[at++]);
  return byte < 0xa0 ? char32_t{from_0x80[byte - 0x80]} : static_cast<char32_t>(byte);
}

/// A character of the file that the decoder replaced or dropped.
struct Rewrite {
  std::size_t offset;  // Where the text has its replacement, or else the next character.
  char32_t original;
  bool is_dropped;
};

struct DecodedText {
  std::string text;
  std::vector<Rewrite> rewrites;  // In the order of the file.
};

class Decoder {
 public:
  /// The encoding is told by a byte-order mark, or by the zero byte with which UTF-16 writes a
  /// first ASCII character. Otherwise it is UTF-8, and invalid bytes are read as Windows-1252. If
  /// the file uses another code page, its names look odd but stay distinct.
  static DecodedText decode(std::string_view bytes) {
    using namespace std::string_view_literals;
    Decoder decoder;
    const bool two_bytes = bytes.size() >= 2 && bytes.size() % 2 == 0;
    if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) {
      decoder.read_units(bytes, 4, bytes[0] == '\0');
    } else if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) {
      decoder.read_units(bytes, 2, bytes[0] == '\xfe');
    } else if (two_bytes && (bytes[0] == '\0') != (bytes[1] == '\0')) {
      decoder.read_units(bytes, 2, bytes[0] == '\0');
    } else {
      decoder.read_bytes(bytes);
    }
    while (decoder.text_.ends_with('\x1a')) decoder.text_.pop_back();  // DOS's end of file.
    return {std::move(decoder.text_), std::move(decoder.rewrites_)};
  }

 private:
  static constexpr char32_t replacement = 0xfffd;
  static constexpr char32_t byte_order_mark = 0xfeff;

  void read_bytes(std::string_view bytes) {
    text_.reserve(bytes.size());
    for (std::size_t at = 0; at < bytes.size();) put(read_character(bytes, at));
  }

  /// Reads UTF-16 if `width` is 2, and UTF-32 if it is 4.
  void read_units(std::string_view bytes, std::size_t width, bool big_endian) {
    const auto unit_at = [&](std::size_t at) {
      char32_t unit = 0;
      for (std::size_t k = 0; k < width && at + width <= bytes.size(); ++k) {
        unit = unit << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? k : width - 1 - k)]);
      }
      return unit;  // A unit that is cut short gives 0, which no reader accepts.
    };
    for (std::size_t at = 0; at < bytes.size(); at += width) {
      char32_t c = unit_at(at);
      if ((c >> 10) == 0x36 && (unit_at(at + width) >> 10) == 0x37) {  // A surrogate pair.
        at += width;
        c = 0x10000 + ((c & 0x3ff) << 10 | (unit_at(at) & 0x3ff));
      }
      put(is_unicode_scalar(c) ? c : replacement);
    }
  }

  /// Appends one character of the file to the text, replaced or dropped as need be.
  void put(char32_t c) {
    const bool ends_crlf = after_return_ && c == '\n';
    after_return_ = c == '\r';
    if (ends_crlf || c == byte_order_mark) return;
    const bool is_invisible =
        c == 0xad || c == 0x2060 || (c >= 0x200b && c <= 0x200f) || (c >= 0x202a && c <= 0x202e);
    const bool ends_line = c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029;
    const bool is_space = c == '\f' || c == '\v' || c == 0xa0 || (c >= 0x2000 && c <= 0x200a) ||
                          c == 0x202f || c == 0x205f || c == 0x3000;
    if (c >= 0x80 && (is_invisible || ends_line || is_space)) {
      rewrites_.push_back({text_.size(), c, is_invisible});
    }
    if (ends_line) {
      text_ += '\n';
    } else if (is_space) {
      text_ += ' ';
    } else if (!is_invisible) {
      append_utf8(text_, c);
    }
  }

  std::string text_;
  std::vector<Rewrite> rewrites_;
  bool after_return_ = false;
};

}  // namespace liftcount::detail

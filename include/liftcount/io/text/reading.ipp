// Defines the functions of reading.hpp: parse_number reads a signed decimal or a fraction of two
// decimals, and read_all reads a stream in pieces of 64 KiB.
#pragma once

#include <cstddef>
#include <istream>
#include <string>
#include <string_view>

#include <liftcount/io/text/numbers.hpp>
#include <liftcount/io/text/reading.hpp>
#include <liftcount/io/text/source.hpp>
#include <liftcount/support/linkage.hpp>

namespace liftcount {

LIFTCOUNT_INLINE Rational parse_number(std::string_view text) {
  const auto unsigned_value = [&](std::string_view part) {
    if (!detail::is_number(part)) {
      throw InputError(fmt::format("\"{}\" is not a number such as 3, -0.5, 1e-3 or 2/3", text));
    }
    return detail::decimal_value(part);
  };
  const bool negative = text.starts_with('-');
  const std::string_view rest = detail::without_sign(text);
  const std::size_t slash = rest.find('/');
  const Rational divisor =
      slash == std::string_view::npos ? Rational(1) : unsigned_value(rest.substr(slash + 1));
  if (divisor == 0) throw InputError(fmt::format("\"{}\" divides by zero", text));
  return unsigned_value(rest.substr(0, slash)) / (negative ? -divisor : divisor);
}

LIFTCOUNT_INLINE std::string read_all(std::istream& stream, std::string_view name) {
  std::string bytes;
  std::string piece(std::size_t{1} << 16, '\0');
  while (stream.read(piece.data(), static_cast<std::streamsize>(piece.size())) ||
         stream.gcount() > 0) {
    bytes.append(piece, 0, static_cast<std::size_t>(stream.gcount()));
    detail::check_file_size(bytes.size(), name);
  }
  if (stream.bad() || !stream.eof()) {
    throw InputError(fmt::format("{}: cannot read this file", name));
  }
  return bytes;
}

}  // namespace liftcount

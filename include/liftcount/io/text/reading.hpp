// The public functions that read a number from a text, and the bytes of a file from a stream.
#pragma once

#include <iosfwd>
#include <string>
#include <string_view>

#include <liftcount/number/exact/integer.hpp>

namespace liftcount {

/// Reads "-3", "2.7", "1e-3" or "2/3" exactly. Throws InputError if the text is no such number or
/// divides by zero, and LimitExceeded if the number needs too many digits.
Rational parse_number(std::string_view text);

/// Returns all bytes of a stream. Throws LimitExceeded if they pass the limit on a file's size, and
/// InputError if the stream cannot be read. `name` is for messages.
std::string read_all(std::istream& stream, std::string_view name);

}  // namespace liftcount

// Reading a number, and the bytes of a stream.
#pragma once

#include <iosfwd>
#include <string>
#include <string_view>

#include <liftcount/number/exact/integer.hpp>

namespace liftcount {

/// Reads "-3", "2.7", "1e-3" or "2/3" exactly.
Rational parse_number(std::string_view text);

/// All bytes of a stream, up to the limit on files. `name` is for messages.
std::string read_all(std::istream& stream, std::string_view name);

}  // namespace liftcount

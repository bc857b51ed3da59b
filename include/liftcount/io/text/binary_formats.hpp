// Archives and spreadsheets are recognised by the signature in their first bytes. None of them is
// read, but an error that names the format helps more than one about a control character.
#pragma once

#include <array>
#include <string_view>

#include <liftcount/io/text/source.hpp>

namespace liftcount::detail {

/// Throws InputError if the bytes are those of a known binary format. `name` is the file's.
inline void refuse_binary_formats(std::string_view bytes, std::string_view name) {
  struct Format {
    std::string_view signature;
    std::size_t offset;
    std::string_view description;
  };
  using namespace std::string_view_literals;
  constexpr std::array<Format, 8> formats{{
      {"\x1f\x8b", 0, "compressed by gzip; unpack it first, as by gzip -dc"},
      {"1AY&SY", 4, "compressed by bzip2; unpack it first, as by bzip2 -dc"},
      {"\xfd\x37zXZ", 0, "compressed by xz; unpack it first, as by xz -dc"},
      {"\x28\xb5\x2f\xfd", 0, "compressed by Zstandard; unpack it first, as by zstd -dc"},
      {"ustar\0"sv, 257, "a tar archive; unpack it first"},
      {"PK\x03\x04", 0,
       "a zip archive, or a workbook such as .xlsx or .ods; unpack it, or save the sheet as CSV"},
      {"\xd0\xcf\x11\xe0", 0, "an Office document such as .xls; save it as CSV or as plain text"},
      {"PAR1\x15", 0, "a Parquet table; save it as CSV"},
  }};
  for (const auto& [signature, offset, description] : formats) {
    if (offset <= bytes.size() && bytes.substr(offset).starts_with(signature)) {
      throw InputError(fmt::format("{}: this is not a text file, but is {}", name, description));
    }
  }
}

}  // namespace liftcount::detail

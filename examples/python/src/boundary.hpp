// Converts what has no ready conversion between C++ and Python: integers of any length, text that
// may not be UTF-8, and the library's exceptions.
#pragma once

#include <nanobind/nanobind.h>

#include <cstddef>
#include <cstdint>
#include <exception>
#include <ios>
#include <iterator>
#include <string>
#include <string_view>

#include <liftcount/sample.hpp>

namespace binding {

/// The number in base 16, perhaps with leading zeros, in time linear in its length.
inline std::string hexadecimal(const liftcount::Integer& number) {
  std::string digits = number < 0 ? "-" : "";
#ifdef LIFTCOUNT_USE_GMP
  digits += liftcount::Integer(abs(number)).str(0, std::ios::hex);
#else
  // Boost's own str() shifts the whole number once for each digit, which takes quadratic time.
  const auto* const limbs = number.backend().limbs();
  for (std::size_t k = number.backend().size(); k-- > 0;)
    fmt::format_to(std::back_inserter(digits), "{:0{}x}", limbs[k], 2 * sizeof *limbs);
#endif
  return digits;
}

}  // namespace binding

namespace nanobind::detail {

// NOLINTBEGIN(readability-identifier-naming): the names are nanobind's.

/// Converts integers through hexadecimal digits. Unlike decimal digits, they take linear time, and
/// Python sets no limit on their number.
template <>
struct type_caster<liftcount::Integer> {
  NB_TYPE_CASTER(liftcount::Integer, const_name("int"))

  bool from_python(handle given, std::uint32_t /*flags*/, cleanup_list* /*cleanup*/) {
    if (!PyLong_Check(given.ptr())) return false;
    const str digits = steal<str>(PyNumber_ToBase(given.ptr(), 16));
    const bool negative = std::string_view(digits.c_str()).starts_with('-');
    value = liftcount::Integer(digits.c_str() + (negative ? 1 : 0));
    if (negative) value = -value;
    return true;
  }

  static handle from_cpp(const liftcount::Integer& number, rv_policy /*policy*/,
                         cleanup_list* /*cleanup*/) {
    return PyLong_FromString(binding::hexadecimal(number).c_str(), nullptr, 16);
  }
};

// NOLINTEND(readability-identifier-naming)

}  // namespace nanobind::detail

namespace binding {

namespace lc = liftcount;
namespace nb = nanobind;

/// The bytes as a Python string. A message may quote bytes from a file that are not UTF-8, and
/// those are replaced.
inline nb::str text_of(std::string_view bytes) {
  return nb::steal<nb::str>(
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "replace"));
}

/// Turns an exception of the library into the matching class of liftcount.errors.
inline void translate(const std::exception_ptr& failure, void* /*payload*/) {
  const auto raise = [](const char* name, const lc::Error& error) {
    PyErr_SetObject(nb::module_::import_("liftcount.errors").attr(name).ptr(),
                    text_of(error.what()).ptr());
  };
  try {
    std::rethrow_exception(failure);
  } catch (const lc::NotInvertible& error) {
    raise("NotInvertible", error);
  } catch (const lc::detail::MissingDomain& error) {
    raise("_MissingDomain", error);
  } catch (const lc::InputError& error) {
    raise("InputError", error);
  } catch (const lc::Unsupported& error) {
    raise("Unsupported", error);
  } catch (const lc::LimitExceeded& error) {
    raise("LimitExceeded", error);
  } catch (const lc::Error& error) {
    raise("Error", error);
  }
}

}  // namespace binding

// What crosses between Python and C++: numbers, errors, and Ctrl-C.
#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <concepts>
#include <exception>
#include <future>
#include <ios>
#include <stop_token>
#include <string>
#include <string_view>
#include <type_traits>

#include <liftcount/sample.hpp>

namespace nanobind::detail {

// NOLINTBEGIN(readability-identifier-naming): the names are nanobind's.

/// Through hexadecimal digits, which take linear time and on which Python has no limit.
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
    const std::string digits = liftcount::Integer(abs(number)).str(0, std::ios::hex);
    return PyLong_FromString(fmt::format("{}{}", number < 0 ? "-" : "", digits).c_str(), nullptr,
                             16);
  }
};

// NOLINTEND(readability-identifier-naming)

}  // namespace nanobind::detail

namespace binding {

namespace lc = liftcount;
namespace nb = nanobind;

/// Bytes that are no UTF-8, as a message may quote from a file, are replaced.
inline nb::str text_of(std::string_view bytes) {
  return nb::steal<nb::str>(
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "replace"));
}

/// Raises the class of the same name in liftcount.errors.
inline void translate(const std::exception_ptr& failure, void* /*payload*/) {
  const auto raise = [](const char* name, const lc::Error& error) {
    PyErr_SetObject(nb::module_::import_("liftcount.errors").attr(name).ptr(),
                    text_of(error.what()).ptr());
  };
  try {
    std::rethrow_exception(failure);
  } catch (const lc::NotInvertible& error) {
    raise("NotInvertible", error);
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

/// Runs the work on a thread of its own, without the GIL. This one looks for signals meanwhile, and
/// stops the work if a handler raises.
template <std::invocable<const lc::Options&> Work>
std::invoke_result_t<Work, const lc::Options&> interruptibly(lc::Options options,
                                                             const Work& work) {
  const std::stop_source stop;
  options.stop = stop.get_token();
  auto result = std::async(std::launch::async, [&] { return work(options); });
  const auto is_done = [&] {
    const nb::gil_scoped_release released;
    return result.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
  };
  while (!is_done()) {
    if (PyErr_CheckSignals() == 0) continue;
    stop.request_stop();
    while (!is_done()) {
    }
    throw nb::python_error();
  }
  return result.get();
}

}  // namespace binding

// libFuzzer target: any bytes are read as a model, or refused by one of the library's errors.

#include <cstddef>
#include <cstdint>
#include <string_view>

#include <liftcount/axioms/warnings.ipp>
#include <liftcount/io/model/model_file.ipp>
#include <liftcount/logic/formula.ipp>
#include <liftcount/logic/normalizer.hpp>

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const liftcount::Model model =
        liftcount::read_model({reinterpret_cast<const char*>(data), size});
    liftcount::warnings(model.network().sentence().formula(), model.size(), model.size());
    liftcount::detail::normal_form(model.network().sentence().formula(), model.size(), {});
  } catch (const liftcount::Error&) {
    return 0;
  }
  return 0;
}

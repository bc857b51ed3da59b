// A reference to a callable, like C++26's std::function_ref. It is for parameters that a function
// calls before it returns. Unlike std::function, it neither copies the callable nor allocates.
#pragma once

#include <concepts>
#include <type_traits>

namespace liftcount::detail {

template <class Signature>
class FunctionRef;

/// A FunctionRef must not outlive its callable. Use it for parameters: a variable that is
/// initialised from a lambda expression would dangle.
template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)> {
 public:
  template <std::invocable<Arguments...> Callable>
    requires std::is_class_v<Callable>
  FunctionRef(const Callable& callable)  // NOLINT(google-explicit-constructor): for lambdas.
      : callable_(&callable), call_([](const void* target, Arguments... arguments) -> Result {
          return (*static_cast<const Callable*>(target))(static_cast<Arguments&&>(arguments)...);
        }) {}

  FunctionRef(Result (&function)(Arguments...))  // NOLINT(google-explicit-constructor)
      : callable_(reinterpret_cast<const void*>(&function)),
        call_([](const void* target, Arguments... arguments) -> Result {
          return reinterpret_cast<Result (*)(Arguments...)>(const_cast<void*>(target))(
              static_cast<Arguments&&>(arguments)...);
        }) {}

  Result operator()(Arguments... arguments) const {
    return call_(callable_, static_cast<Arguments&&>(arguments)...);
  }

 private:
  const void* callable_;
  Result (*call_)(const void*, Arguments...);
};

}  // namespace liftcount::detail

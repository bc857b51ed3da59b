// The exceptions that the library throws.
#pragma once

#include <stdexcept>

namespace liftcount {

/// The base of every exception below. A plain Error means a fault in the library.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The question has no answer: it is malformed or names something that does not exist.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A division that the number type cannot do, such as by 2 modulo 10.
class NotInvertible : public InputError {
 public:
  using InputError::InputError;
};

/// The question has an answer, but lies outside the logic that liftcount can count.
class Unsupported : public Error {
 public:
  using Error::Error;
};

/// The question is supported, but too large for a stated limit.
class LimitExceeded : public Error {
 public:
  using Error::Error;
};

/// The caller's stop token ended the work.
class Cancelled : public Error {
 public:
  Cancelled() : Error("the computation was stopped") {}
};

}  // namespace liftcount

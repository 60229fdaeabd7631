#pragma once

#include <stdexcept>

namespace kasteleyn {

/// Bad usage or input. The message says what is wrong, where, and what to do.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// A well-formed model that cannot be solved exactly here: not planar nor a torus, or too large for memory.
class UnsolvableError : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace kasteleyn

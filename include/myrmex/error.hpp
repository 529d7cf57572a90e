#pragma once

#include <stdexcept>

#include "myrmex/export.hpp"

namespace myrmex {

/// A file, configuration or argument is wrong. The message names the place and the cause.
class MYRMEX_API InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A back end, memory or the disk is not available.
class MYRMEX_API ResourceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace myrmex

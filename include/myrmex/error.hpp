#pragma once

#include <stdexcept>
#include <string>

namespace myrmex {

/// A file, configuration or argument is wrong. The message names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A back end, memory or the disk is not available.
class ResourceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Runs `action`, and puts `place` before the message of any InputError from it.
template <class Action>
auto naming(const std::string& place, const Action& action) {
  try {
    return action();
  } catch (const InputError& error) {
    throw InputError(place + ": " + error.what());
  }
}

}  // namespace myrmex

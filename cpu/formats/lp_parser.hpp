// The grammar of the LP format.
#pragma once

#include "formats/lp_headings.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core {

struct LpError : InputError {
  LpError(const std::string& message, size_t at_line) : InputError(message), line(at_line) {}

  size_t line;
};

/// Throws LpError if the text does not parse, and InputError if it does so in two ways.
NamedProgram parse_lp(const Source& source, LpWriter writer, LpLexer::Split split);

}  // namespace myrmex::core

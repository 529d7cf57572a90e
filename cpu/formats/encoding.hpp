#pragma once

#include "formats/source.hpp"

namespace myrmex::core {

/// Makes the text UTF-8 with LF line ends, without a byte-order mark or padding at its end.
/// Text that is not Unicode is read as Windows-1252, with a warning.
void normalise_text(Source& source);

}  // namespace myrmex::core

// The token streams of the OR-Library and its kin. They have no suffix and no keywords.
#pragma once

#include "formats/source.hpp"
#include "model/model.hpp"

namespace myrmex::core {

bool looks_like_cap(const Source& source);
Model read_cap(const Source& source);
bool looks_like_sscflp(const Source& source);
Model read_sscflp(const Source& source);
bool looks_like_mmkp(const Source& source);
Model read_mmkp(const Source& source);
bool looks_like_clsp(const Source& source);
Model read_clsp(const Source& source);

}  // namespace myrmex::core

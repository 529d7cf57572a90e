// What a format cannot keep of a model, although the problem stays the same.
#pragma once

#include "formats/source.hpp"
#include "model/model.hpp"

namespace myrmex::core {

/// How a format that numbers its variables says things.
struct Notation {
  enum class Values { own, positions, zero_one };
  enum class Objectives { never, optional, always };

  uint32_t first_number;  ///< Of the variable that is read back first, as in x0 or x1.
  Values values;
  Objectives objectives;
};

/// Warns of each way in which answers to the written file will differ from those to the model.
void warn_of_recoding(const Model& model, const Notation& notation, const Warn& warn);

}  // namespace myrmex::core

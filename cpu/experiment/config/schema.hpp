#pragma once

#include <string>

namespace myrmex::core {

/// A JSON Schema for configurations, made from the tables of generators and solvers.
std::string configuration_schema();

}  // namespace myrmex::core

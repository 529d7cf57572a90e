// All of Myrmex's C++ API. docs/api.md is its guide.
#pragma once

#include "myrmex/error.hpp"
#include "myrmex/experiment.hpp"
#include "myrmex/model.hpp"
#include "myrmex/solver.hpp"

// Optimises an objective that is no sum, by a series of questions. See lowering/descent_steps.hpp.
#pragma once

#include <functional>

#include "search/pool.hpp"

namespace myrmex::core {

bool needs_descent(const Problem& problem);

/// `search` works on the pool of one question. The descent ends when it leaves one open.
void descend(Pool& pool, const Stop& stop, const std::function<void(Pool&)>& search);

}  // namespace myrmex::core

// Objectives that are no sum: a maximum, a minimum, or a number of colours. They give a search no
// slope to follow, so they become a series of questions: is there a solution better than the last?
#pragma once

#include <functional>

#include "search/pool.hpp"

namespace myrmex::core {

bool needs_descent(const Problem& problem);

/// `search` works on the pool of one question. The descent ends when it leaves one open.
void descend(Pool& pool, const Stop& stop, const std::function<void(Pool&)>& search);

}  // namespace myrmex::core

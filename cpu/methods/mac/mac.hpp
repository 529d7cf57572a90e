// Complete search that maintains arc consistency. See docs/methods/mac.md.
#pragma once

#include "search/search.hpp"
#include "support/options.hpp"

namespace myrmex::core {

std::vector<Option> mac_options();
std::unique_ptr<Search> make_mac(SearchContext context, const Settings& settings);

/// `mac` on neighbourhoods of the pool's members.
std::vector<Option> lns_mac_options();
std::unique_ptr<Search> make_lns_mac(SearchContext context, const Settings& settings);

}  // namespace myrmex::core

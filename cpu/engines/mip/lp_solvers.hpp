// The host solvers that use an LP. docs/methods has a page on each.
#pragma once

#include "search/search.hpp"
#include "support/options.hpp"

namespace myrmex::core {

std::vector<Option> iterated_simplex_options();
std::vector<Option> minimal_conflict_options();
std::vector<Option> branch_options();
std::vector<Option> lns_options();
std::vector<Option> facility_options();

std::unique_ptr<Search> make_iterated_simplex(SearchContext context, const Settings& settings);
std::unique_ptr<Search> make_minimal_conflict(SearchContext context, const Settings& settings);
std::unique_ptr<Search> make_branch(SearchContext context, const Settings& settings);
std::unique_ptr<Search> make_lns(SearchContext context, const Settings& settings);
std::unique_ptr<Search> make_facility(SearchContext context, const Settings& settings);

/// Why `facility` cannot take a problem whose linear program is not too large.
std::optional<std::string> why_not_facility(const Problem& problem, const Stop& stop);

}  // namespace myrmex::core

#pragma once

#include "lowering/linear_program.hpp"

namespace myrmex::core {

/// A linear program seen as sites that can be opened, and clients that open sites must serve.
struct Facilities {
  /// Serving all of one client's demand from the site.
  struct Supply {
    uint32_t client;
    float cost;
    float load = 0;
  };

  struct Site {
    uint32_t column;
    double cost;
    double capacity = kLpInfinity;
    std::vector<Supply> supplies = {};
  };

  std::vector<Site> sites;
  uint32_t clients = 0;
  double least_load = 0;  ///< That the open sites must be able to carry together.
};

/// Nothing unless every row is a client's demand, a site's capacity, a link `x <= y` from a supply
/// to its site, or about sites alone. Rows of the last kind are left out, and supplies are rounded
/// to floats, so the result can guide a search but proves nothing.
std::optional<Facilities> find_facilities(const LinearProgram& program);

}  // namespace myrmex::core

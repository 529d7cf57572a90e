#pragma once

#include "tests/support/fixtures.hpp"

namespace myrmex::core::testing {

/// One variable joined to 300 others: more conflicts than a byte can count.
inline Model star_csp() {
  Model model = random_csp(std::vector<uint32_t>(301, 2), 0, 0, 1);
  for (uint32_t leaf = 0; leaf < 300; ++leaf) {
    const std::vector<uint32_t> pairs = leaf < 10    ? std::vector{0U, 1U, 1U, 1U}
                                        : leaf < 270 ? std::vector{0U, 0U, 1U, 0U}
                                                     : std::vector{0U, 1U, 1U, 0U};
    model.tables.push_back({{leaf, 300}, std::make_shared<Relation>(Relation{2, pairs})});
  }
  return model;
}

/// Hard or insoluble instances at the sizes where lanes and words begin and end.
inline std::vector<Model> awkward_csps() {
  return {random_csp(std::vector<uint32_t>(20, 4), 0.5, 0.35, 1),
          random_csp({1, 1, 2, 1, 3, 5, 1}, 1, 0.5, 2),
          random_csp({31, 32, 32, 31, 32, 7}, 1, 0.85, 3),
          random_csp({31, 32, 33, 70, 1, 64}, 1, 0.9, 4),
          random_csp({1024, 3, 2, 3, 1025}, 1, 0.93, 5),
          random_csp(std::vector<uint32_t>(40, 3), 1, 0.1, 6),
          random_csp({9, 16, 16, 12, 1, 16}, 1, 0.75, 7),
          random_csp(std::vector<uint32_t>(66, 2), 0.05, 0.4, 8),
          star_csp()};
}

}  // namespace myrmex::core::testing

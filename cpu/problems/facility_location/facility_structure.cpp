#include "problems/facility_location/facility_structure.hpp"

#include <algorithm>
#include <numeric>

namespace myrmex::core {
namespace {

class StructureFinder {
 public:
  explicit StructureFinder(const LinearProgram& program)
      : program_(program), roles_(program.columns()) {}

  std::optional<Facilities> run() {
    std::vector<const LinearRow*> others;
    for (const LinearRow& row : program_.rows) {
      if (row.entries.size() != 2 || !add_link(row)) {
        others.push_back(&row);
      }
    }
    std::erase_if(others, [&](const LinearRow* row) { return add_client(*row); });
    const bool all_placed = std::all_of(roles_.begin(), roles_.end(), [](const Role& role) {
      return role.is_site != (role.supply != kNone);
    });
    if (!all_placed || found_.clients == 0 ||
        !std::all_of(others.begin(), others.end(), [&](const LinearRow* row) {
          return is_about_sites(*row) || add_capacity(*row);
        })) {
      return std::nullopt;
    }
    std::vector<double> least_loads(found_.clients, kLpInfinity);
    for (const Facilities::Site& site : found_.sites) {
      for (const Facilities::Supply& supply : site.supplies) {
        least_loads[supply.client] = std::min<double>(least_loads[supply.client], supply.load);
      }
    }
    found_.least_load = std::accumulate(least_loads.begin(), least_loads.end(), 0.0);
    return std::move(found_);
  }

 private:
  static constexpr uint32_t kNone = ~0U;

  struct Role {
    bool is_site = false;
    uint32_t site = kNone;
    uint32_t supply = kNone;
    double whole = 0;  ///< The column's value when it meets all of its client's demand.
  };

  /// Of a row "sum <= 0", the one column that is subtracted, if that is a 0-1 column.
  [[nodiscard]] const LinearEntry* switch_of(const LinearRow& row) const {
    const auto is_negative = [](const LinearEntry& entry) { return entry.coefficient < 0; };
    if (row.upper != 0 || row.lower > -kLpInfinity ||
        std::count_if(row.entries.begin(), row.entries.end(), is_negative) != 1) {
      return nullptr;
    }
    const LinearEntry& entry = *std::find_if(row.entries.begin(), row.entries.end(), is_negative);
    const bool is_flag = program_.is_integer[entry.column] != 0 &&
                         program_.box.lower[entry.column] == 0 &&
                         program_.box.upper[entry.column] == 1;
    return is_flag ? &entry : nullptr;
  }

  bool add_link(const LinearRow& row) {
    const LinearEntry* flag = switch_of(row);
    if (flag == nullptr) {
      return false;
    }
    Role& site = roles_[flag->column];
    Role& supply = roles_[row.entries[flag == row.entries.data() ? 1 : 0].column];
    if (supply.site != kNone || (site.site != kNone && !site.is_site)) {
      return false;
    }
    if (!site.is_site) {
      site = {true, static_cast<uint32_t>(found_.sites.size())};
      found_.sites.push_back({flag->column, program_.costs[flag->column]});
    }
    supply.site = site.site;
    return true;
  }

  bool add_client(const LinearRow& row) {
    if (!is_choice_row(row, program_.box) || row.entries.empty() ||
        std::any_of(row.entries.begin(), row.entries.end(), [&](const LinearEntry& entry) {
          const Role& role = roles_[entry.column];
          return role.is_site || role.site == kNone || role.supply != kNone;
        })) {
      return false;
    }
    for (const auto& [column, coefficient] : row.entries) {
      Role& role = roles_[column];
      auto& supplies = found_.sites[role.site].supplies;
      role.supply = static_cast<uint32_t>(supplies.size());
      role.whole = row.upper / coefficient;
      supplies.push_back({found_.clients, static_cast<float>(program_.costs[column] * role.whole)});
    }
    ++found_.clients;
    return true;
  }

  [[nodiscard]] bool is_about_sites(const LinearRow& row) const {
    return std::all_of(row.entries.begin(), row.entries.end(),
                       [&](const LinearEntry& entry) { return roles_[entry.column].is_site; });
  }

  bool add_capacity(const LinearRow& row) {
    const LinearEntry* flag = switch_of(row);
    if (flag == nullptr || !roles_[flag->column].is_site) {
      return false;
    }
    const uint32_t number = roles_[flag->column].site;
    Facilities::Site& site = found_.sites[number];
    if (site.capacity < kLpInfinity ||
        std::any_of(row.entries.begin(), row.entries.end(), [&](const LinearEntry& entry) {
          return roles_[entry.column].site != number;
        })) {
      return false;
    }
    site.capacity = -flag->coefficient;
    for (const auto& [column, coefficient] : row.entries) {
      if (const Role& role = roles_[column]; !role.is_site) {
        site.supplies[role.supply].load = static_cast<float>(coefficient * role.whole);
      }
    }
    return true;
  }

  const LinearProgram& program_;
  std::vector<Role> roles_;
  Facilities found_;
};

}  // namespace

std::optional<Facilities> find_facilities(const LinearProgram& program) {
  return StructureFinder(program).run();
}

}  // namespace myrmex::core

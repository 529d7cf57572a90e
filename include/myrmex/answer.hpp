#pragma once

#include <cstdint>
#include <string_view>
#include <variant>

namespace myrmex {

/// Integer costs stay exact.
using Number = std::variant<int64_t, double>;

inline double to_double(const Number& number) {
  return std::visit([](auto value) { return static_cast<double>(value); }, number);
}

/// `optimal` and `unsatisfiable` are proved. A search that gives up says `unknown`.
enum class Status { unknown, satisfiable, optimal, unsatisfiable };

constexpr std::string_view name_of(Status status) {
  switch (status) {
    case Status::satisfiable:
      return "satisfiable";
    case Status::optimal:
      return "optimal";
    case Status::unsatisfiable:
      return "unsatisfiable";
    case Status::unknown:
      break;
  }
  return "unknown";
}

}  // namespace myrmex

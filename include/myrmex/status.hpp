#pragma once

#include <string_view>

namespace myrmex {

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

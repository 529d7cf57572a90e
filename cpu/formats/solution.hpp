// The JSON object that `solve` writes and `check` reads.
#pragma once

#include "formats/source.hpp"
#include "model/result.hpp"

namespace myrmex {

constexpr int kSolutionVersion = 1;

/// One line. `model` may be empty if the result has no solution.
std::string result_to_json(const Result& result, const Model& model);

struct StoredSolution {
  static constexpr uint32_t kNotGiven = ~0U;

  /// Absent if the file's solution is null. Variables that it leaves out are `kNotGiven`.
  std::optional<Assignment> assignment;
  std::optional<Number> objective;
  /// The first name that the model lacks, or value that is outside its domain.
  std::optional<std::string> mismatch;
};

/// Throws InputError if the file is no solution file.
StoredSolution read_solution(const Source& source, const Model& model);

}  // namespace myrmex

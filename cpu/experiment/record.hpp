// One line of runs*.jsonl.
#pragma once

#include "experiment/experiment.hpp"

namespace myrmex::core {

/// What the statistics need of a run.
struct Outcome {
  Status status = Status::unknown;
  bool failed = false;
  std::optional<double> objective = {};
  uint64_t steps = 0;
  double seconds = 0;
  bool maximises = false;
  struct TracePoint {
    double seconds;
    double objective;
  };
  std::vector<TracePoint> trace = {};
};

struct Record {
  uint64_t cell_key = 0;
  uint64_t instance = 0;
  uint64_t repeat = 0;
  Outcome outcome = {};
};

/// Formats the runs of one cell.
class RecordWriter {
 public:
  RecordWriter(const Experiment& experiment, size_t cell);

  /// Appends a line to `lines`, and returns its record without the trace. `error` is empty unless
  /// the run failed.
  Record append(uint64_t run, const Result& result, const std::string& error,
                std::string& lines) const;

 private:
  const Experiment& experiment_;
  size_t cell_;
  uint64_t key_;
  std::string shared_fields_;
};

/// Nothing if the line is not a whole record.
std::optional<Record> parse_record(std::string_view line);

}  // namespace myrmex::core

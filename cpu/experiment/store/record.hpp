// One line of runs*.jsonl.
#pragma once

#include "experiment/config/experiment.hpp"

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
  bool lacked_resource = false;  ///< It failed for that reason, and is to be made again.
  uint32_t steps_version = 1;
};

struct Record {
  uint64_t cell_key = 0;
  uint64_t instance = 0;
  uint64_t repeat = 0;
  Outcome outcome = {};
};

struct Failure {
  std::string message;  ///< Empty unless the run failed.
  bool is_lack_of_resource = false;
};

/// Seeds and formats the runs of one cell.
class RecordWriter {
 public:
  RecordWriter(const Experiment& experiment, size_t cell);

  /// They depend on the experiment's seed and the point's identity, never on the rest of the grid.
  [[nodiscard]] Ticket seeds_of(uint64_t run) const;

  /// For a cell that turns out to be unaffected by later versions.
  void keep_first_steps_version() { steps_version_ = 1; }

  /// Appends a line to `lines`, and returns its record without the trace.
  Record append(uint64_t run, const Ticket& seeds, const Result& result, const Failure& failure,
                std::string& lines) const;

 private:
  const Experiment& experiment_;
  uint64_t key_;
  uint64_t point_hash_;
  uint64_t repeat_hash_ = stable_hash("repeat");
  uint32_t steps_version_;
  std::string opening_;
  std::string shared_fields_;
};

/// Nothing if the line is not a whole record.
std::optional<Record> parse_record(std::string_view line);

}  // namespace myrmex::core

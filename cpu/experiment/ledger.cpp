#include "experiment/ledger.hpp"

namespace myrmex {

Ledger::Ledger(const Experiment& experiment)
    : experiment_(experiment), done_(experiment.cells()), tallies_(experiment.cells()) {
  for (size_t cell = 0; cell < experiment.cells(); ++cell) {
    cell_with_key_.emplace(experiment.cell_key(cell), cell);
  }
}

void Ledger::add(const Record& record) {
  const auto found = cell_with_key_.find(record.cell_key);
  if (found == cell_with_key_.end() || record.instance >= experiment_.count ||
      record.repeat >= experiment_.repeats) {
    return;
  }
  const size_t cell = found->second;
  const uint64_t run = record.instance * experiment_.repeats + record.repeat;
  if (has(cell, run)) {
    return;
  }
  done_[cell].resize(std::max(done_[cell].size(), run + 1));
  done_[cell][run] = true;

  const Outcome& outcome = record.outcome;
  Tally& tally = tallies_[cell];
  ++runs_;
  ++tally.runs;
  if (outcome.failed) {
    ++errors_;
    ++tally.errors;
    return;
  }
  tally.satisfiable += outcome.status == Status::satisfiable || outcome.status == Status::optimal;
  tally.optimal += outcome.status == Status::optimal;
  tally.unsatisfiable += outcome.status == Status::unsatisfiable;
  if (outcome.objective) {
    ++tally.objectives;
    tally.objective_sum += *outcome.objective;
  }
  const bool gave_up =
      outcome.status == Status::unknown || (outcome.objective && outcome.status != Status::optimal);
  tally.steps.add(static_cast<double>(outcome.steps), gave_up);
  tally.seconds.add(outcome.seconds, gave_up);
}

}  // namespace myrmex

#include "experiment/ledger.hpp"

#include <algorithm>

namespace myrmex::core {

Ledger::Ledger(const Experiment& experiment)
    : experiment_(experiment), marks_(experiment.cells()), tallies_(experiment.cells()) {
  for (size_t cell = 0; cell < experiment.cells(); ++cell) {
    cell_with_key_.emplace(experiment.cell_key(cell), cell);
  }
}

std::optional<Ledger::Place> Ledger::place_of(const Record& record) const {
  const auto found = cell_with_key_.find(record.cell_key);
  if (found == cell_with_key_.end() || record.instance >= experiment_.count ||
      record.repeat >= experiment_.repeats) {
    return std::nullopt;
  }
  return Place{found->second, record.instance * experiment_.repeats + record.repeat};
}

bool Ledger::add(const Record& record) {
  const auto place = place_of(record);
  if (!place || has(place->cell, place->run)) {
    return false;
  }
  const Outcome& outcome = record.outcome;
  const bool solved = outcome.status == Status::satisfiable || outcome.status == Status::optimal;
  const bool refuted = outcome.status == Status::unsatisfiable;
  auto& marks = marks_[place->cell];
  marks.resize(std::max(marks.size(), place->run + 1));
  marks[place->run] = solved ? Mark::satisfiable : refuted ? Mark::unsatisfiable : Mark::unknown;

  Tally& tally = tallies_[place->cell];
  ++runs_;
  ++tally.runs;
  if (outcome.failed) {
    ++errors_;
    ++tally.errors;
    return true;
  }
  tally.satisfiable += solved;
  tally.unsatisfiable += refuted;
  tally.optimal += outcome.status == Status::optimal;
  if (outcome.objective) {
    has_objectives_ = true;
    ++tally.objectives;
    tally.objective_sum += *outcome.objective;
  }
  const bool gave_up =
      outcome.status == Status::unknown || (outcome.objective && outcome.status != Status::optimal);
  tally.steps.add(static_cast<double>(outcome.steps), gave_up);
  tally.seconds.add(outcome.seconds, gave_up);
  return true;
}

Verdicts Ledger::verdicts_of_first(size_t cell, uint64_t runs) const {
  const auto& marks = marks_[cell];
  if (runs >= marks.size()) {
    const Tally& all = tallies_[cell];
    return {all.runs, all.satisfiable, all.unsatisfiable};
  }
  const auto count = [&](Mark mark) {
    return static_cast<uint64_t>(std::count(marks.data(), marks.data() + runs, mark));
  };
  return {runs - count(Mark::missing), count(Mark::satisfiable), count(Mark::unsatisfiable)};
}

}  // namespace myrmex::core

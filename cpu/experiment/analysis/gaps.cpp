#include "experiment/analysis/gaps.hpp"

#include <algorithm>
#include <cmath>

#include "experiment/store/store.hpp"

namespace myrmex::core {
namespace {

void add_run(const Outcome& outcome, double best, double target_gap, GapTally& tally) {
  const auto gap_of = [&](double objective) {
    return std::abs(objective - best) / (best != 0 ? std::abs(best) : 1);
  };
  ++tally.runs;
  tally.longest_seconds = std::max(tally.longest_seconds, outcome.seconds);
  if (outcome.objective) {
    ++tally.solved;
    tally.gap_sum += gap_of(*outcome.objective);
    tally.largest_gap = std::max(tally.largest_gap, gap_of(*outcome.objective));
  }
  const auto& trace = outcome.trace;
  constexpr double kRounding = 1e-9;  // So that a gap of 0 is met by a sum of decimals.
  const auto hit = std::find_if(trace.begin(), trace.end(), [&](const auto& point) {
    return gap_of(point.objective) <= target_gap + kRounding;
  });
  tally.on_target += hit != trace.end() ? 1 : 0;
  tally.time_to_target.add(hit != trace.end() ? hit->seconds : outcome.seconds, hit == trace.end());
  auto next = trace.begin();
  for (size_t index = 0; index < GapTally::kMoments; ++index) {
    next = std::find_if(next, trace.end(),
                        [&](const auto& point) { return point.seconds > GapTally::moment(index); });
    GapTally::Snapshot& snapshot = tally.snapshots[index];
    const bool solved = next != trace.begin();
    snapshot.solved += solved ? 1 : 0;
    snapshot.objective_sum += solved ? next[-1].objective : 0;
    snapshot.gap_sum += solved ? std::min(gap_of(next[-1].objective), 1.0) : 1;
  }
}

}  // namespace

double GapTally::moment(size_t index) {
  constexpr double kFirstSeconds = 1e-4;
  constexpr double kDoublingsPerMoment = 0.8304820237218405;  // log2(10) / 4
  return kFirstSeconds * std::exp2(static_cast<double>(index) * kDoublingsPerMoment);
}

std::vector<GapTally> study_gaps(const std::filesystem::path& folder,
                                 const Experiment& experiment) {
  Ledger seen(experiment);
  std::vector<std::vector<double>> best(experiment.points.size());
  const auto best_for = [&](const Record& record, size_t cell) -> double& {
    auto& values = best[cell / experiment.variants.size()];
    values.resize(std::max(values.size(), record.instance + 1), std::nan(""));
    return values[record.instance];
  };
  for_each_record(folder, [&](const Record& record) {
    if (const auto place = seen.place_of(record); place && record.outcome.objective) {
      double& value = best_for(record, place->cell);
      value = record.outcome.maximises ? std::fmax(value, *record.outcome.objective)
                                       : std::fmin(value, *record.outcome.objective);
    }
  });
  std::vector<GapTally> tallies(experiment.cells());
  for_each_record(folder, [&](const Record& record) {
    if (!record.outcome.failed && seen.add(record)) {
      const size_t cell = seen.place_of(record)->cell;
      if (const double value = best_for(record, cell); !std::isnan(value)) {
        add_run(record.outcome, value, experiment.target_gap, tallies[cell]);
      }
    }
  });
  return tallies;
}

}  // namespace myrmex::core

#pragma once

#include <functional>

#include "search/search.hpp"
#include "support/options.hpp"

namespace myrmex::core {

/// A host solver's work on one problem. The contract is that of Search.
class Engine {
 public:
  virtual ~Engine() = default;
  virtual bool advance(uint64_t step_target, const Stop& pause) = 0;
  virtual void report(Pool& pool, const std::string& name) = 0;
  [[nodiscard]] virtual uint64_t steps() const = 0;
  [[nodiscard]] virtual bool finished() const = 0;
  [[nodiscard]] virtual double priority() const { return 1; }
  [[nodiscard]] const SolverStats& stats() const { return stats_; }

 protected:
  /// The total of one of the events that its row of the registry names.
  uint64_t& count(size_t counter) { return stats_.counts[counter]; }
  /// For `report`.
  void offer(Pool& pool, Solution solution, const std::string& name, const CandidatePtr& parent) {
    stats_.solutions += pool.offer(std::move(solution), name, parent) ? 1 : 0;
  }

 private:
  SolverStats stats_;
};

using EngineFactory = std::function<std::unique_ptr<Engine>(const Task&, const SearchContext&)>;

/// Runs an Engine on each problem of the batch in turn.
std::unique_ptr<Search> make_engine_search(SearchContext context, EngineFactory factory);

/// For `Solver::host`. The engine is made from the task, the context and the settings.
template <class SomeEngine>
std::unique_ptr<Search> make_host_search(SearchContext context, const Settings& settings) {
  return make_engine_search(std::move(context),
                            [settings](const Task& task, const SearchContext& given) {
                              return std::make_unique<SomeEngine>(task, given, settings);
                            });
}

}  // namespace myrmex::core

#pragma once

#include <functional>

#include "solvers/search.hpp"

namespace myrmex {

/// A host solver's work on one problem. The contract is that of Search.
class Engine {
 public:
  virtual ~Engine() = default;
  virtual bool advance(uint64_t step_target, const Stop& pause) = 0;
  virtual void report(Pool& pool, const std::string& name) = 0;
  [[nodiscard]] virtual uint64_t steps() const = 0;
  [[nodiscard]] virtual bool finished() const = 0;
};

using EngineFactory = std::function<std::unique_ptr<Engine>(const Task&, const Stop&)>;

/// Runs an Engine on each problem of the batch in turn.
std::unique_ptr<Search> make_host_search(SearchContext context, EngineFactory factory);

}  // namespace myrmex

// Lets a host solver be written as a plain algorithm that can still pause after every step.
#pragma once

#include <coroutine>
#include <exception>
#include <utility>

#include "search/host_search.hpp"
#include "support/assert.hpp"

namespace myrmex::core {

/// What a Routine yields when it has made a step.
struct Step {};

/// A coroutine that makes steps. It does nothing until it is stepped or awaited.
///
///     co_yield Step{};   // Counts one step, and lets the scheduler pause here.
///     co_await other();  // Runs another Routine to its end. Its steps count as this one's.
///
/// A caller that has work to do between the other's steps, or may give it up, calls `step` itself.
/// Arguments that are references must outlive the Routine. An exception comes out of `step` or
/// `co_await`, and ends it.
class [[nodiscard]] Routine {
 public:
  // NOLINTBEGIN(readability-identifier-naming,readability-convert-member-functions-to-static): the
  // language fixes this interface.
  struct promise_type;
  using Handle = std::coroutine_handle<promise_type>;

  struct promise_type {
    Handle awaited;
    std::exception_ptr error;

    Routine get_return_object() { return Routine(Handle::from_promise(*this)); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    std::suspend_always yield_value(Step /*step*/) noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { error = std::current_exception(); }
  };

  [[nodiscard]] bool await_ready() const { return !advance(handle_); }
  void await_suspend(Handle waiting) const { waiting.promise().awaited = handle_; }
  void await_resume() const { rethrow(); }
  // NOLINTEND(readability-identifier-naming,readability-convert-member-functions-to-static)

  Routine(Routine&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  ~Routine() {
    if (handle_) {
      handle_.destroy();
    }
  }

  /// Makes one step. False if the routine has ended instead.
  bool step() {
    MYRMEX_ASSERT(handle_);
    const bool has_stepped = advance(handle_);
    rethrow();
    return has_stepped;
  }

 private:
  explicit Routine(Handle handle) : handle_(handle) {}

  static bool advance(Handle routine) {
    Handle& awaited = routine.promise().awaited;
    if (awaited && advance(awaited)) {
      return true;
    }
    awaited = {};
    if (!routine.done()) {
      routine.resume();
    }
    return !routine.done();
  }

  void rethrow() const {
    if (const auto error = std::exchange(handle_.promise().error, {})) {
      std::rethrow_exception(error);
    }
  }

  Handle handle_;
};

/// An Engine whose work is one Routine. It holds its findings back until `report`. The task's
/// pool must outlive it.
class RoutineEngine : public Engine {
 public:
  RoutineEngine(const Task& task, const SearchContext& context);

  bool advance(uint64_t step_target, const Stop& pause) final;
  void report(Pool& pool, const std::string& name) final;
  [[nodiscard]] uint64_t steps() const final { return steps_; }
  [[nodiscard]] bool finished() const final { return finished_; }

 protected:
  /// Called once, at the first `advance`. Its end finishes the engine, and proves nothing by
  /// itself.
  virtual Routine run() = 0;

  [[nodiscard]] const Pool& pool() const { return pool_; }
  [[nodiscard]] const Problem& problem() const { return pool_.problem(); }
  [[nodiscard]] const Stop& stop() const { return stop_; }
  [[nodiscard]] Random& random() { return random_; }
  /// Other solvers may add to the pool.
  [[nodiscard]] bool has_company() const { return has_company_; }

  /// The cost of the best solution, of the pool's and of those that wait for a report.
  [[nodiscard]] Real cutoff() const { return std::min(pool_.cutoff(), own_cutoff_); }
  /// The best candidate that has come from another solver since the last call, or null.
  CandidatePtr next_candidate();

  /// Checks the solution, and returns its cost: infinity if it is infeasible.
  Real propose(Solution solution, const CandidatePtr& parent);
  /// No solution costs less. Nothing can check this, so it must be a proof and no estimate.
  void prove_bound(Real bound, std::string explanation = {});
  void declare_unbounded() { unbounded_ = true; }
  void share(Relaxed relaxation) { relaxation_ = std::move(relaxation); }
  /// Ends this turn early, as there is nothing to do until the pool has news.
  void rest() { resting_ = true; }

 private:
  const Pool& pool_;
  std::string name_;
  Stop stop_;
  Random random_;
  bool has_company_;
  std::optional<Routine> routine_;
  uint64_t steps_ = 0;
  bool finished_ = false;
  bool resting_ = false;
  uint64_t last_candidate_ = 0;
  std::vector<std::pair<Solution, CandidatePtr>> proposals_;
  Real own_cutoff_ = kInfinity;
  Real bound_ = -kInfinity;
  std::string explanation_;
  bool unbounded_ = false;
  std::optional<Relaxed> relaxation_;
};

}  // namespace myrmex::core

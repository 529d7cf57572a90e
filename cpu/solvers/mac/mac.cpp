#include "solvers/mac/mac.hpp"

#include "solvers/host_search.hpp"
#include "solvers/mac/backtracker.hpp"
#include "solvers/mac/dense_network.hpp"
#include "solvers/mac/sparse_network.hpp"

namespace myrmex {
namespace {

class BinaryMac final : public Engine {
 public:
  BinaryMac(const Pool& pool, uint64_t first_restart, const Stop& stop) : pool_(pool) {
    const ViewAddress address = pool.problem().binary(stop);
    if (address.host == nullptr) {
      outcome_ = Backtracker::Outcome::exhausted;
      return;
    }
    const BinaryView view(address.host);
    network_ = suits_dense_network(view.shape) ? make_dense_network(view)
                                               : make_sparse_network(view, stop);
    // On a large problem a restart costs as much as many failures.
    backtracker_.emplace(*network_, first_restart * (1 + view.shape.variables / 1000));
  }

  bool advance(uint64_t step_target, const Stop& pause) override {
    if (finished()) {
      return true;
    }
    if (auto best = pool_.best(); best != guide_) {
      preferred_ = pool_.problem().to_binary(best->assignment);
      guide_ = std::move(best);
    }
    outcome_ = backtracker_->run(step_target, preferred_, pause);
    return outcome_ != Backtracker::Outcome::paused;
  }

  void report(Pool& pool, const std::string& name) override {
    if (outcome_ == Backtracker::Outcome::solution) {
      pool.offer(pool.problem().from_binary(network_->solution()), name);
    } else if (outcome_ == Backtracker::Outcome::exhausted) {
      pool.declare_exhausted(name);
    }
  }

  [[nodiscard]] uint64_t steps() const override { return backtracker_ ? backtracker_->nodes() : 0; }

  [[nodiscard]] bool finished() const override {
    return outcome_ == Backtracker::Outcome::solution ||
           outcome_ == Backtracker::Outcome::exhausted;
  }

 private:
  const Pool& pool_;
  std::unique_ptr<Network> network_;
  std::optional<Backtracker> backtracker_;
  Backtracker::Outcome outcome_ = Backtracker::Outcome::paused;
  std::shared_ptr<const Candidate> guide_;
  Assignment preferred_;
};

}  // namespace

std::vector<Option> mac_options() {
  return {Option::integer("restart", 0, 1e12, "Failures before the first restart; 0 never restarts")
              .by_default(int64_t{100})};
}

std::unique_ptr<Search> make_mac(SearchContext context, const Settings& settings) {
  const auto restart = settings.integer<uint64_t>("restart");
  return make_host_search(std::move(context), [restart](const Task& task, const Stop& stop) {
    return std::make_unique<BinaryMac>(*task.pool, restart, stop);
  });
}

}  // namespace myrmex

#include "problems/colouring/colouring_descent.hpp"

#include "problems/colouring/colouring.hpp"

namespace myrmex::core {
namespace {

class ColouringDescent final : public DescentSteps {
 public:
  ColouringDescent(const Model& model, const Stop& stop)
      : graph_(model, stop), most_colours_(model.variables.empty() ? 1 : model.domain_size(0)) {}

  [[nodiscard]] std::optional<Bound> first_bound() const override {
    const size_t clique = graph_.clique().size();
    return Bound{clique > most_colours_ ? kInfinity : clique, "clique"};
  }

  [[nodiscard]] std::optional<Guess> first_guess(const Stop& stop) const override {
    return Guess{graph_.greedy(stop), "greedy"};
  }

  [[nodiscard]] Model question(Real cutoff) const override {
    return graph_.with_colours(colours_below(cutoff));
  }

  [[nodiscard]] Assignment start_for(Real cutoff, Assignment best) const override {
    return graph_.squeezed(graph_.compacted(std::move(best)), colours_below(cutoff));
  }

  [[nodiscard]] Assignment polished(Assignment solution) const override {
    return graph_.compacted(std::move(solution));
  }

 private:
  [[nodiscard]] uint32_t colours_below(Real cutoff) const {
    return cutoff < kInfinity ? static_cast<uint32_t>(cutoff) - 1 : most_colours_;
  }

  ColouringGraph graph_;
  uint32_t most_colours_;
};

}  // namespace

std::unique_ptr<DescentSteps> colouring_descent(const Model& model, const Stop& stop) {
  return std::make_unique<ColouringDescent>(model, stop);
}

}  // namespace myrmex::core

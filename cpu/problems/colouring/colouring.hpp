// Cliques, greedy colourings and symmetry breaking for graph colouring.
#pragma once

#include "model/model.hpp"
#include "support/stop.hpp"

namespace myrmex::core {

class ColouringGraph {
 public:
  /// Of a model whose objective is the number of colours, and which must outlive it. The clique's
  /// size is a proved bound. The colourings are heuristic, and may pass the model's domains.
  ColouringGraph(const Model& model, const Stop& stop);

  /// Vertices that are all joined, found greedily. Each needs a colour of its own.
  [[nodiscard]] const std::vector<uint32_t>& clique() const { return clique_; }

  /// By DSATUR: next, the vertex whose neighbours have the most colours.
  [[nodiscard]] Assignment greedy(const Stop& stop) const;
  /// A proper colouring with no more colours than this one, and usually fewer. The clique has the
  /// first colours in its order, and the rest go from the most used to the least.
  [[nodiscard]] Assignment compacted(Assignment colours) const;

  /// The question whether so many colours are enough, with the clique's colours fixed.
  [[nodiscard]] Model with_colours(uint32_t count) const;
  /// Moves the vertices of the colours from `count` on to where they clash least.
  [[nodiscard]] Assignment squeezed(Assignment colours, uint32_t count) const;

 private:
  void find_clique(const Stop& stop);
  [[nodiscard]] Assignment first_fit(const Assignment& colours) const;

  const Model& model_;
  std::vector<std::vector<uint32_t>> neighbours_;
  std::vector<uint32_t> clique_;
};

}  // namespace myrmex::core

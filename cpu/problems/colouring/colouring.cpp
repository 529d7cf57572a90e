#include "problems/colouring/colouring.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <tuple>

#include "support/assert.hpp"

namespace myrmex::core {
namespace {

std::vector<uint32_t> first_numbers(size_t count) {
  std::vector<uint32_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

}  // namespace

ColouringGraph::ColouringGraph(const Model& model, const Stop& stop)
    : model_(model), neighbours_(model.variables.size()) {
  for (const Table& table : model.tables) {
    neighbours_[table.scope[0]].push_back(table.scope[1]);
    neighbours_[table.scope[1]].push_back(table.scope[0]);
  }
  StopPoller poller(stop);
  for (auto& list : neighbours_) {
    poller.tick(16 * list.size());
    std::sort(list.begin(), list.end());
    list.erase(std::unique(list.begin(), list.end()), list.end());
  }
  find_clique(stop);
}

void ColouringGraph::find_clique(const Stop& stop) {
  constexpr size_t kMostSeeds = 1000;  // Bounds the time. Those of highest degree are tried.
  const auto fewer_neighbours = [&](uint32_t a, uint32_t b) {
    return neighbours_[a].size() < neighbours_[b].size();
  };
  std::vector<uint32_t> seeds = first_numbers(neighbours_.size());
  std::stable_sort(seeds.rbegin(), seeds.rend(), fewer_neighbours);
  seeds.resize(std::min<size_t>(seeds.size(), kMostSeeds));
  for (const uint32_t seed : seeds) {
    stop.throw_if_requested();
    std::vector<uint32_t> clique = {seed};
    for (std::vector<uint32_t> common = neighbours_[seed]; !common.empty();) {
      const auto& next = neighbours_[clique.emplace_back(
          *std::max_element(common.begin(), common.end(), fewer_neighbours))];
      std::erase_if(common, [&](uint32_t vertex) {
        return !std::binary_search(next.begin(), next.end(), vertex);
      });
    }
    if (clique.size() > clique_.size()) {
      clique_ = std::move(clique);
    }
  }
}

/// Taking the vertices class by class never needs more colours (Culberson's iterated greedy).
Assignment ColouringGraph::first_fit(const Assignment& colours) const {
  std::vector<uint32_t> order = first_numbers(colours.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](uint32_t a, uint32_t b) { return colours[a] > colours[b]; });
  const auto none = static_cast<uint32_t>(colours.size());
  Assignment fitted(colours.size(), none);
  std::vector<uint32_t> barred_for(colours.size() + 1, none);
  for (const uint32_t vertex : order) {
    for (const uint32_t neighbour : neighbours_[vertex]) {
      barred_for[fitted[neighbour]] = vertex;
    }
    for (fitted[vertex] = 0; barred_for[fitted[vertex]] == vertex;) {
      ++fitted[vertex];
    }
  }
  return fitted;
}

Assignment ColouringGraph::greedy(const Stop& stop) const {
  Assignment colours(neighbours_.size());
  std::vector<std::set<uint32_t>> seen(neighbours_.size());
  const auto urgency = [&](uint32_t vertex) {
    return std::tuple(seen[vertex].size(), neighbours_[vertex].size(), vertex);
  };
  std::set<std::tuple<size_t, size_t, uint32_t>> waiting;
  for (uint32_t vertex = 0; vertex < colours.size(); ++vertex) {
    waiting.insert(urgency(vertex));
  }
  for (StopPoller poller(stop); !waiting.empty();) {
    const uint32_t vertex = std::get<2>(waiting.extract(std::prev(waiting.end())).value());
    poller.tick(64 + 64 * neighbours_[vertex].size());
    while (seen[vertex].contains(colours[vertex])) {
      ++colours[vertex];
    }
    for (const uint32_t neighbour : neighbours_[vertex]) {
      if (!seen[neighbour].contains(colours[vertex]) && waiting.erase(urgency(neighbour)) > 0) {
        seen[neighbour].insert(colours[vertex]);
        waiting.insert(urgency(neighbour));
      }
    }
  }
  return compacted(std::move(colours));
}

Assignment ColouringGraph::compacted(Assignment colours) const {
  MYRMEX_ASSERT(colours.size() == neighbours_.size());
  constexpr int kPasses = 3;  // Each may save a colour, and takes a pass over the edges.
  for (int pass = 0; pass < kPasses; ++pass) {
    colours = first_fit(colours);
  }
  std::vector<size_t> priority(colours.size());
  for (const uint32_t colour : colours) {
    ++priority[colour];
  }
  for (size_t place = 0; place < clique_.size(); ++place) {
    priority[colours[clique_[place]]] = 3 * colours.size() - place;
  }
  std::vector<uint32_t> order = first_numbers(colours.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](uint32_t a, uint32_t b) { return priority[a] > priority[b]; });
  std::vector<uint32_t> renamed(order.size());
  for (uint32_t place = 0; place < order.size(); ++place) {
    renamed[order[place]] = place;
  }
  for (uint32_t& colour : colours) {
    colour = renamed[colour];
  }
  return colours;
}

Model ColouringGraph::with_colours(uint32_t count) const {
  Model question{{neighbours_.size(), {Domain(count)}}, model_.tables, std::nullopt};
  const auto differ = differing_pairs(count);
  for (Table& table : question.tables) {
    table.relation = differ;
  }
  for (uint32_t place = 0; place < clique_.size(); ++place) {
    question.tables.push_back(
        {{clique_[place]}, std::make_shared<Relation>(Relation{1, {place}, {}, 0, kForbidden})});
  }
  return question;
}

Assignment ColouringGraph::squeezed(Assignment colours, uint32_t count) const {
  for (uint32_t vertex = 0; vertex < colours.size(); ++vertex) {
    if (colours[vertex] >= count) {
      std::vector<uint32_t> clashes(count + 1);
      for (const uint32_t neighbour : neighbours_[vertex]) {
        ++clashes[std::min(colours[neighbour], count)];
      }
      colours[vertex] = static_cast<uint32_t>(std::min_element(clashes.begin(), clashes.end() - 1) -
                                              clashes.begin());
    }
  }
  return colours;
}

}  // namespace myrmex::core

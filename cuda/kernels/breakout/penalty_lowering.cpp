#include "kernels/breakout/penalty_lowering.hpp"

#include <cmath>
#include <map>
#include <numeric>
#include <string_view>
#include <unordered_map>

#include "kernels/breakout/penalty_view.hpp"
#include "kernels/common/walker.hpp"
#include "lowering/view_block.hpp"

namespace myrmex::core {
namespace {

class PenaltyLowerer {
 public:
  PenaltyLowerer(const FlatModel& flat, const Stop& stop) : flat_(flat), poller_(stop) {}

  Block run() {
    lay_out_variables();
    for (const FlatRow& row : flat_.rows) {
      add_row(row, kForbidden);
    }
    for (const Nogood& nogood : flat_.nogoods) {
      add_nogood(nogood);
    }
    for (const CostEdge& edge : flat_.edges) {
      add_edge(edge);
    }
    const PenaltyHeader header{
        .variables = flat_.variables(),
        .cells = count_of(unary_),
        .rows = count_of(rows_),
        .pairs = count_of(ends_) / 2,
        .edges = count_of(edges_),
        .slots = count_of(slots_),
        .entries = count_of(entries_),
        .matrix_cells = count_of(matrices_),
        .typical_cost = soft_count_ > 0 ? static_cast<float>(soft_sum_ / soft_count_) : 0};
    rows_.push_back({0, 0, 0, 0, 0, header.slots, 0});
    slots_.push_back({0, header.entries});
    index_uses();
    if (header.pairs > 0) {
      index_links(header.first_pair());
    }
    index_arcs();
    return pack_view(header, variables_, unary_, first_use_, uses_, rows_, slots_, entries_, ends_,
                     first_link_, links_, edges_, arcs_, matrices_);
  }

 private:
  /// A few pairs are cheaper to follow than a matrix, the more so if it would fill few lanes.
  static constexpr size_t kMostPairs = 4;
  static constexpr size_t kSmallMatrix = 16;
  static constexpr size_t kMostPairsOfSmallMatrix = 8;
  /// Up to this size a domain is scanned by one lane. A larger one is padded, for the whole warp.
  static constexpr uint32_t kLargestUnpadded = 8;
  /// Missing a bound by a usual coefficient costs 1: this much of it for missing it at all.
  static constexpr float kCostOfMissing = 0.5F;
  /// Keeps the slope of a row finite if its coefficients are all but 0.
  static constexpr double kLeastUsualCoefficient = 1e-12;

  static bool is_sparse(const CostMatrix& matrix) {
    return matrix.forbidden + matrix.soft <=
           (matrix.costs.size() <= kSmallMatrix ? kMostPairsOfSmallMatrix : kMostPairs);
  }

  void note_soft_cost(double cost) {
    soft_sum_ += cost;
    soft_count_ += cost > 0 ? 1 : 0;
  }

  void lay_out_variables() {
    std::vector<bool> has_matrix(flat_.variables());
    for (const CostEdge& edge : flat_.edges) {
      if (!is_sparse(*edge.matrix)) {
        has_matrix[edge.first] = has_matrix[edge.second] = true;
      }
    }
    require_view_fits((flat_.values() + size_t{kLanes} * flat_.variables()) * sizeof(float));
    for (uint32_t variable = 0; variable < flat_.variables(); ++variable) {
      const uint32_t size = flat_.size(variable);
      const uint32_t stride =
          has_matrix[variable] || size > kLargestUnpadded ? round_up(size, kLanes) : size;
      variables_.push_back({count_of(unary_), size, stride, 0});
      const Real least = flat_.least_unary_cost(variable);
      // Search stays among a variable's cheaper values, so the second cheapest sets the scale.
      float second_least = 0;
      for (uint32_t position = 0; position < size; ++position) {
        poller_.tick(4);
        const auto cost = static_cast<float>(flat_.unary_cost(variable, position) - least);
        unary_.push_back(cost);
        if (cost > 0 && std::isfinite(cost) && (second_least == 0 || cost < second_least)) {
          second_least = cost;
        }
      }
      note_soft_cost(second_least);
      unary_.resize(unary_.size() + stride - size, std::numeric_limits<float>::infinity());
    }
    variables_.push_back({count_of(unary_), 0, 0, 0});
  }

  void add_row(const FlatRow& row, Cost cost) {
    const auto [lower, upper] = flat_.discrete_bounds(row);
    if (row.summands.empty() || (lower == -kInfinity && upper == kInfinity)) {
      return;
    }
    const uint32_t first_slot = count_of(slots_);
    double reach = 0;
    double spans = 0;
    for (const Summand& summand : row.summands) {
      slots_.push_back({summand.variable, count_of(entries_)});
      double lowest = 0;
      double highest = 0;
      summand.for_each_amount(flat_.domains[summand.variable], [&](uint32_t position, Real amount) {
        poller_.tick(4);
        entries_.push_back(
            {static_cast<double>(amount), variables_[summand.variable].first_cell + position});
        lowest = std::min(lowest, entries_.back().amount);
        highest = std::max(highest, entries_.back().amount);
      });
      require_view_fits(entries_.size() * (sizeof(PenaltyEntry) + sizeof(PenaltyUse)));
      reach = std::max(reach, highest - lowest);
      spans += summand.slope != 0 ? static_cast<double>(std::abs(summand.slope)) : highest - lowest;
    }
    const double usual = spans / static_cast<double>(row.summands.size());
    const bool soft = cost != kForbidden;
    const double slack = row.whole ? 0 : kTolerance / 2;
    rows_.push_back({static_cast<double>(lower) - slack, static_cast<double>(upper) + slack, reach,
                     soft ? static_cast<float>(cost) : kCostOfMissing,
                     soft ? 0
                          : static_cast<float>((1.0 - kCostOfMissing) /
                                               std::max(usual, kLeastUsualCoefficient)),
                     first_slot, soft});
    note_soft_cost(soft ? static_cast<double>(cost) : 0);
  }

  void add_nogood(const Nogood& nogood) {
    const std::vector<Literal>& literals = nogood.literals;
    if (literals.size() == 2 && literals[0].equal && literals[1].equal &&
        literals[0].variable != literals[1].variable && nogood.cost > 0) {
      add_pair(literals[0], literals[1], nogood.cost);
    } else {
      add_row(row_of(nogood), nogood.cost);
    }
  }

  void add_pair(Literal first, Literal second, Cost cost) {
    const float soft_cost = cost == kForbidden ? 0 : static_cast<float>(cost);
    for (const Literal& end : {first, second}) {
      ends_.push_back(
          {variables_[end.variable].first_cell + end.position, end.variable, 0, soft_cost});
    }
    require_view_fits(2 * ends_.size() * sizeof(PenaltyLink));
    note_soft_cost(soft_cost);
  }

  void add_edge(const CostEdge& edge) {
    const CostMatrix& matrix = *edge.matrix;
    if (is_sparse(matrix)) {
      for (uint32_t entry = 0; entry < matrix.costs.size(); ++entry) {
        poller_.tick();
        if (matrix.costs[entry] != 0) {
          add_pair({edge.first, entry / matrix.columns}, {edge.second, entry % matrix.columns},
                   matrix.costs[entry]);
        }
      }
      return;
    }
    for (const bool soft : {false, true}) {
      if ((soft ? matrix.soft : matrix.forbidden) == 0) {
        continue;
      }
      const auto [known, fresh] = placed_.try_emplace({&matrix, soft});
      if (fresh) {
        known->second = {place_matrix(edge, soft, false), place_matrix(edge, soft, true)};
      }
      edges_.push_back(
          {{edge.first, edge.second}, {known->second.first, known->second.second}, soft});
      if (soft) {
        const double sum = std::accumulate(
            matrix.costs.begin(), matrix.costs.end(), 0.0, [](double so_far, Cost cost) {
              return so_far + (cost == kForbidden ? 0 : static_cast<double>(cost));
            });
        note_soft_cost(sum / static_cast<double>(matrix.soft));
      }
    }
  }

  /// Equal matrices are stored once, which keeps far more of them in the cache.
  uint32_t place_matrix(const CostEdge& edge, bool soft, bool turned) {
    const PenaltyVariable& owner = variables_[turned ? edge.second : edge.first];
    const PenaltyVariable& other = variables_[turned ? edge.first : edge.second];
    const size_t start = matrices_.size();
    const size_t count = size_t{owner.size} * other.stride;
    require_view_fits((start + count) * sizeof(float));
    poller_.tick(4 * count);
    matrices_.resize(start + count);
    for (uint32_t a = 0; a < owner.size; ++a) {
      for (uint32_t b = 0; b < other.size; ++b) {
        const Cost cost = turned ? edge.matrix->at(b, a) : edge.matrix->at(a, b);
        matrices_[start + size_t{a} * other.stride + b] =
            cost == kForbidden ? (soft ? 0.0F : 1.0F) : (soft ? static_cast<float>(cost) : 0.0F);
      }
    }
    const float* fresh = &matrices_[start];
    const size_t hash = std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(fresh), count * sizeof(float)});
    const uint32_t earlier = by_content_.try_emplace(hash, start).first->second;
    if (earlier + count <= start && std::equal(fresh, fresh + count, &matrices_[earlier])) {
      matrices_.resize(start);
      return earlier;
    }
    return static_cast<uint32_t>(start);
  }

  /// A stable counting sort. `list(emit)` calls `emit(key, item)` for each item, and is run twice.
  /// Returns where each key's items begin in `sorted`, and then where the last end.
  template <class Item, class List>
  std::vector<uint32_t> sort_by_key(size_t keys, std::vector<Item>& sorted, const List& list) {
    std::vector<uint32_t> first(keys + 1);
    list([&](uint32_t key, const Item& /*item*/) { ++first[key + 1]; });
    std::partial_sum(first.begin(), first.end(), first.begin());
    std::vector<uint32_t> next = first;
    sorted.resize(first.back());
    list([&](uint32_t key, const Item& item) {
      poller_.tick(4);
      sorted[next[key]++] = item;
    });
    return first;
  }

  void index_uses() {
    first_use_ = sort_by_key(unary_.size(), uses_, [&](const auto& emit) {
      for (uint32_t row = 0; row + 1 < rows_.size(); ++row) {
        for (uint32_t slot = rows_[row].first_slot; slot < rows_[row + 1].first_slot; ++slot) {
          for (uint32_t entry = slots_[slot].first_entry; entry < slots_[slot + 1].first_entry;
               ++entry) {
            emit(entries_[entry].cell, {entries_[entry].amount, row, slot});
          }
        }
      }
    });
  }

  void index_links(uint32_t first_pair) {
    for (uint32_t index = 0; index < ends_.size(); ++index) {
      ends_[index].constraint = first_pair + index / 2;
    }
    first_link_ = sort_by_key(unary_.size(), links_, [&](const auto& emit) {
      for (uint32_t index = 0; index < ends_.size(); ++index) {
        emit(ends_[index ^ 1U].cell, ends_[index]);
      }
    });
  }

  void index_arcs() {
    const auto first_arc = sort_by_key(flat_.variables(), arcs_, [&](const auto& emit) {
      for (uint32_t index = 0; index < edges_.size(); ++index) {
        const PenaltyEdge& edge = edges_[index];
        for (const int end : {0, 1}) {
          emit(edge.ends[end], {edge.ends[1 - end], index, edge.matrices[end], edge.soft});
        }
      }
    });
    for (size_t variable = 0; variable < variables_.size(); ++variable) {
      variables_[variable].first_arc = first_arc[variable];
    }
  }

  const FlatModel& flat_;
  StopPoller poller_;
  std::vector<PenaltyVariable> variables_;
  std::vector<float> unary_;
  std::vector<uint32_t> first_use_;
  std::vector<PenaltyUse> uses_;
  std::vector<PenaltyRow> rows_;
  std::vector<PenaltySlot> slots_;
  std::vector<PenaltyEntry> entries_;
  std::vector<PenaltyLink> ends_;
  std::vector<uint32_t> first_link_;
  std::vector<PenaltyLink> links_;
  std::vector<PenaltyEdge> edges_;
  std::vector<PenaltyArc> arcs_;
  std::vector<float> matrices_;
  std::map<std::pair<const CostMatrix*, bool>, std::pair<uint32_t, uint32_t>> placed_;
  std::unordered_map<size_t, uint32_t> by_content_;
  double soft_sum_ = 0;
  double soft_count_ = 0;
};

}  // namespace

Block lower_to_penalties(const FlatModel& flat, const Stop& stop) {
  return PenaltyLowerer(flat, stop).run();
}

}  // namespace myrmex::core

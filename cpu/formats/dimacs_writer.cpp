#include <algorithm>
#include <map>

#include "formats/dimacs.hpp"
#include "formats/fitting.hpp"
#include "model/limits.hpp"

namespace myrmex::core {
namespace {

/// Turns 0-1 inequalities into clauses.
class ClauseWriter {
 public:
  explicit ClauseWriter(size_t variables) : variables_(static_cast<int64_t>(variables)) {}

  /// sign * constraint <= limit
  void add(const ExactRow& constraint, int sign, Real limit) {
    terms_.clear();
    for (const auto& [column, coefficient] : constraint.entries) {
      const auto weight = static_cast<int64_t>(sign * coefficient);
      terms_.push_back(
          {std::abs(weight), weight > 0 ? column + int64_t{1} : -(column + int64_t{1})});
      limit -= std::min<int64_t>(weight, 0);
    }
    std::stable_sort(terms_.begin(), terms_.end(),
                     [](const auto& a, const auto& b) { return a.weight > b.weight; });
    rest_.assign(terms_.size() + 1, 0);
    for (size_t index = terms_.size(); index-- > 0;) {
      if (__builtin_add_overflow(rest_[index + 1], terms_[index].weight, &rest_[index])) {
        throw InputError("the cnf format's encoding of a row would overflow 64-bit arithmetic");
      }
    }
    if (limit < 0) {
      emit({});
    } else if (limit >= rest_[0]) {
      return;
    } else if (rest_[0] - terms_.back().weight <= limit) {
      std::vector<int64_t> clause;
      for (const WeightedLiteral& term : terms_) {
        clause.push_back(-term.literal);
      }
      emit(clause);
    } else if (terms_.size() <= 64 && terms_[0].weight == 1 && limit == 1) {
      add_pairwise_exclusion();
    } else {
      add_decision_diagram(static_cast<int64_t>(limit));
    }
  }

  void write(OutputFile& file) const { file.print("p cnf {} {}\n{}", variables_, clauses_, text_); }

 private:
  struct WeightedLiteral {
    int64_t weight;
    int64_t literal;
  };

  void emit(const std::vector<int64_t>& clause) {
    if (++clauses_ > limits::kConstraints) {
      throw InputError(
          fmt::format("the model would take more than {} clauses", limits::kConstraints));
    }
    text_ += fmt::format("{}{}0\n", fmt::join(clause, " "), clause.empty() ? "" : " ");
  }

  void add_pairwise_exclusion() {
    for (size_t second = 1; second < terms_.size(); ++second) {
      for (size_t first = 0; first < second; ++first) {
        emit({-terms_[first].literal, -terms_[second].literal});
      }
    }
  }

  /// A new variable for each (term, room left) that can be reached, true if the search gets there.
  void add_decision_diagram(int64_t limit) {
    std::map<int64_t, int64_t> nodes = {{limit, ++variables_}};
    emit({variables_});
    for (size_t index = 0; index < terms_.size(); ++index) {
      std::map<int64_t, int64_t> next;
      const auto lead_to = [&](int64_t room, std::vector<int64_t> clause) {
        if (room >= rest_[index + 1]) {
          return;
        }
        if (room >= 0) {
          int64_t& node = next[room];
          clause.push_back(node = node != 0 ? node : ++variables_);
        }
        emit(clause);
      };
      for (const auto& [room, node] : nodes) {
        lead_to(room, {-node});
        lead_to(room - terms_[index].weight, {-node, -terms_[index].literal});
      }
      nodes = std::move(next);
    }
  }

  int64_t variables_;
  size_t clauses_ = 0;
  std::string text_;
  std::vector<WeightedLiteral> terms_;
  std::vector<int64_t> rest_;  ///< The sum of the weights from each term on.
};

}  // namespace

void write_cnf(const Model& model, OutputFile& file) {
  require_no_objective(model, "cnf");
  const FlatModel flat = flatten(model);
  require_whole(flat, "cnf");
  const ExactProgram program =
      program_to_write(model, flat, {.zero_one = true, .clausal = true}).program;
  ClauseWriter clauses(program.columns());
  for (const ExactRow& constraint : program.rows) {
    clauses.add(constraint, 1, constraint.upper);
    clauses.add(constraint, -1, -constraint.lower);
  }
  clauses.write(file);
}

}  // namespace myrmex::core

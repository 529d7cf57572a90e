#include "methods/nj/nj.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engines/cp/audit_schedule.hpp"
#include "methods/nj/attributes.hpp"
#include "methods/nj/value_choice.hpp"
#include "search/routine.hpp"
#include "search/solver.hpp"
#include "support/assert.hpp"

namespace myrmex::core {
namespace {

class NjSearch final : public RoutineEngine {
 public:
  NjSearch(const Task& task, const SearchContext& context, const Settings& settings)
      : RoutineEngine(task, context),
        flat_(problem().flat(stop())),
        model_(problem().model(), flat_, stop()),
        width_(model_.inequalities.size()),
        is_dynamic_(settings.text("order") == "dynamic"),
        uses_symmetry_(settings.flag("symmetry") && !is_dynamic_),
        most_bytes_(settings.integer<size_t>("memory") << 20U),
        memory_(context.environment.memory != nullptr ? context.environment.memory->get<NjMemory>()
                                                      : own_memory_),
        poller_(stop()),
        undefined_(flat_.variables()),
        found_(width_),
        margins_(width_) {
    if (memory_.attributes != model_.attributes || memory_.values != model_.values) {
      memory_.attributes = model_.attributes;
      memory_.values = model_.values;
      memory_.groups.clear();
    }
    for (uint32_t variable = 0; variable < flat_.variables(); ++variable) {
      levels_.push_back({variable});
      auto& values = model_.values[variable];
      std::stable_sort(values.begin(), values.end(), [&](uint32_t a, uint32_t b) {
        return model_.of(variable, a)[0] < model_.of(variable, b)[0];
      });
    }
    if (settings.text("values") == "balanced" && flat_.largest_domain() > 2) {
      choice_.emplace(model_);
    }
  }

 private:
  enum Counter : uint32_t { kNjsLearned, kNjsApplied, kReductions };

  /// Level 0 is the first variable to be changed. Above the current level all variables have
  /// values.
  struct Level {
    uint32_t variable;
    uint32_t first_value = 0;  ///< Tried before the others.
    size_t tried = 0;
    Nj conjunction = {};  ///< Of the NJs that the values tried so far made true.
    /// The NJs without the variables below: those that hold for any limits, and those that rest on
    /// the symmetry rule.
    NjSet* lasting = nullptr;
    NjSet* conditional = nullptr;
  };

  Routine run() override {
    if (!start()) {
      prove_bound(kInfinity, "some variable has no value left");
      co_return;
    }
    // Procedures 1 to 5 of the paper. All the variables from `level` up have values.
    for (size_t level = 0; true;) {
      if (audits_.is_due()) {
        audit_room();
      }
      follow_pool();
      if (!some_nj_holds(level)) {
        if (level == 0) {
          accept_solution();
          co_yield Step{};
          if (!problem().has_objective()) {
            co_return;
          }
          level = choice_ ? start_from_the_top() : level;
          continue;
        }
        assign_first_value(--level);
        continue;
      }
      while (level < levels_.size() && !change_value(level)) {
        learn(++level);
        co_yield Step{};
      }
      if (level == levels_.size()) {
        prove_bound(known_cutoff_, model_.explain(found_, cost_limit_));
        co_return;
      }
    }
  }

  /// Procedure 0. False if the model is contradictory as it stands.
  bool start() {
    if (flat_.constant == kInfinity ||
        std::any_of(model_.values.begin(), model_.values.end(),
                    [](const auto& values) { return values.empty(); })) {
      return false;
    }
    for (const AttributeLimit& inequality : model_.inequalities) {
      room_.push_back(model_.whole_limit(inequality.limit));
    }
    values_.resize(levels_.size());
    follow_pool();
    for (uint32_t variable = 0; variable < levels_.size(); ++variable) {
      mark_undefined(variable, true);
    }
    for (size_t level = levels_.size(); level-- > 0;) {
      assign_first_value(level);
    }
    return true;
  }

  /// The tighter limit calls for other values high up, which would otherwise be the last to change.
  /// Returns the level to go on from.
  size_t start_from_the_top() {
    for (Level& level : levels_) {
      shift(level.variable, 1);
      mark_undefined(level.variable, true);
      level.conditional = nullptr;
    }
    bans_.clear();  // Their reasons were in the last level's conjunction, which starts again.
    conditional_groups_.clear();
    preferred_.clear();
    assign_first_value(levels_.size() - 1);
    return levels_.size() - 1;
  }

  void mark_undefined(uint32_t variable, bool undefined) {
    MYRMEX_ASSERT(undefined_[variable] != undefined);
    undefined_[variable] = undefined;
    if (choice_) {
      choice_->count_undefined(variable, undefined ? 1 : -1);
    }
  }

  void follow_pool() {
    constexpr uint64_t kPollsPerLook = 256;  // A look costs far more than a change of value.
    if (polls_++ % kPollsPerLook == 0) {
      if (const CandidatePtr news = next_candidate();
          news && (!parent_ || news->verdict.cost <= cutoff())) {
        parent_ = news;
        preferred_ = flat_.with_selectors(news->solution.positions);
      }
      tighten();
    }
  }

  void tighten() {
    known_cutoff_ = problem().has_objective() ? cutoff() : kInfinity;
    const Real limit =
        std::round((std::min(known_cutoff_, flat_.ceiling) - flat_.constant) * flat_.cost_scale) -
        1;
    room_[0] += model_.whole_limit(limit) - model_.whole_limit(std::exchange(cost_limit_, limit));
  }

  void accept_solution() {
    if (propose({problem().from_view(Numbering::flat, values_)}, parent_) == kInfinity) {
      throw std::logic_error("nj accepted an assignment that the checker rejects");
    }
    tighten();
  }

  /// Takes the variable's attributes out of the room, or with sign 1 gives them back.
  void shift(uint32_t variable, Cost sign) {
    const auto attributes = model_.of(variable, values_[variable]);
    for (size_t index = 0; index < width_; ++index) {
      room_[index] += sign * attributes[index];
    }
  }

  void audit_room() const {
    for (size_t index = 0; index < width_; ++index) {
      Cost room = model_.whole_limit(index == 0 ? cost_limit_ : model_.inequalities[index].limit);
      for (uint32_t variable = 0; variable < values_.size(); ++variable) {
        room -= undefined_[variable] ? 0 : model_.of(variable, values_[variable])[index];
      }
      MYRMEX_ASSERT(room_[index] == room);
    }
  }

  /// An NJ says that any values of its lost variables reach one of its amounts. Under a ban that
  /// holds only up to symmetry, which may well exclude the planted solution.
  void audit_against_planted() const {
    const Assignment planted = flat_.with_selectors(problem().planted()->values.positions);
    bool is_reached = !bans_.empty();
    for (size_t index = 0; index < width_; ++index) {
      Cost sum = 0;
      for (uint32_t variable = 0; variable < planted.size(); ++variable) {
        sum += undefined_[variable] ? model_.of(variable, planted[variable])[index] : 0;
      }
      is_reached |= found_[index] != kAbsent && sum >= found_[index];
    }
    MYRMEX_ASSERT(is_reached);
  }

  /// Procedure 4.
  void assign_first_value(size_t index) {
    Level& level = levels_[index];
    mark_undefined(level.variable, false);
    const auto& allowed = model_.values[level.variable];
    const bool guided =
        !preferred_.empty() &&
        std::find(allowed.begin(), allowed.end(), preferred_[level.variable]) != allowed.end();
    level.first_value = guided    ? preferred_[level.variable]
                        : choice_ ? choice_->best(level.variable, room_)
                                  : allowed.front();
    level.tried = 0;
    level.conjunction.assign(width_, kAbsent);
    values_[level.variable] = level.first_value;
    shift(level.variable, -1);
  }

  [[nodiscard]] bool is_banned(uint32_t variable) const {
    return !bans_.empty() && twins_[variable] && bans_[values_[variable]];
  }

  /// With the variables below `level` undefined. Leaves the NJ in `found_`.
  bool some_nj_holds(size_t level) {
    if (level < levels_.size() && is_banned(levels_[level].variable)) {
      std::fill(found_.begin(), found_.end(), kAbsent);  // The ban itself is the reason.
      return true;
    }
    if (level == 0) {  // The violated inequalities themselves.
      const auto tightest =
          room_[0] < 0 ? room_.begin() : std::min_element(room_.begin(), room_.end());
      poller_.tick(width_);
      std::fill(found_.begin(), found_.end(), kAbsent);
      found_[tightest - room_.begin()] = 0;
      return *tightest < 0;
    }
    const Level& current = levels_[level];
    set_margins(current);
    const auto holds_in = [&](const NjSet* set) {
      poller_.tick(set != nullptr ? 4 + set->size() / 2 : 0);
      return set != nullptr && set->find(room_, margins_, found_);
    };
    const bool holds = holds_in(current.conditional) || holds_in(current.lasting);
    count(kNjsApplied) += holds ? 1 : 0;
    return holds;
  }

  /// By how much an NJ must hold if it is not to weaken the level's conjunction.
  void set_margins(const Level& level) {
    const auto attributes = model_.of(level.variable, values_[level.variable]);
    for (size_t index = 0; index < width_; ++index) {
      const Cost held = level.conjunction[index];
      margins_[index] =
          held == kAbsent ? model_.magnitude + 1 : held - attributes[index] - room_[index];
    }
  }

  /// Procedure 2. `found_` holds for the variable's value; this conjoins it, with that value put
  /// in, and moves to the next value. If there is none, it leaves the new NJ in `found_`.
  bool change_value(size_t index) {
    Level& level = levels_[index];
    const uint32_t variable = level.variable;
    const auto attributes = model_.of(variable, values_[variable]);
    for (size_t inequality = 0; inequality < width_; ++inequality) {
      if (found_[inequality] != kAbsent) {
        MYRMEX_ASSERT(found_[inequality] > room_[inequality]);
        level.conjunction[inequality] =
            std::min(level.conjunction[inequality], found_[inequality] + attributes[inequality]);
      }
    }
    if (uses_symmetry_ && index + 1 == levels_.size() && index > 0) {
      ban(variable);
    }
    shift(variable, 1);
    const auto& allowed = model_.values[variable];
    level.tried +=
        level.tried < allowed.size() && allowed[level.tried] == level.first_value ? 1 : 0;
    if (level.tried == allowed.size()) {
      mark_undefined(variable, true);
      found_ = level.conjunction;
      return false;
    }
    values_[variable] = allowed[level.tried++];
    shift(variable, -1);
    return true;
  }

  /// The symmetry rule: a value that fails for the last variable fails for all that are like it.
  void ban(uint32_t last) {
    for (auto variable = static_cast<uint32_t>(twins_.size()); variable < levels_.size();
         ++variable) {
      twins_.push_back(variable != last && model_.attributes[variable] == model_.attributes[last] &&
                       model_.values[variable] == model_.values[last]);
    }
    if (std::find(twins_.begin(), twins_.end(), true) != twins_.end()) {
      bans_.resize(flat_.size(last));
      bans_[values_[last]] = true;
    }
  }

  /// Stores `found_`, which has lost the variables below `index`.
  void learn(size_t index) {
    constexpr Cost kNarrowMagnitude = 1 << 29;  // A limit less a sum then fits in 32 bits too.
    // Adding up the memory takes a pass over the groups.
    constexpr uint64_t kNjsPerWeighing = 1024;
    if (memory_.on_learned) {
      memory_.on_learned(found_, undefined_);
    }
    if (kChecked && problem().planted()) {
      audit_against_planted();
    }
    NjSet* set = nullptr;
    if (index < levels_.size()) {
      if (is_dynamic_) {
        choose_next_variable(index);
      }
      Level& level = levels_[index];
      const auto group_in = [&](NjMemory::Groups& groups) {
        return &groups.try_emplace(undefined_, width_, model_.magnitude < kNarrowMagnitude)
                    .first->second;
      };
      level.lasting =
          level.lasting == nullptr || is_dynamic_ ? group_in(memory_.groups) : level.lasting;
      level.conditional = level.conditional == nullptr && !bans_.empty()
                              ? group_in(conditional_groups_)
                              : level.conditional;
      set = bans_.empty() ? level.lasting : level.conditional;
      set->insert(found_);
    }
    if (++count(kNjsLearned) % kNjsPerWeighing == 0) {
      keep_within_memory();
    }
  }

  /// The dynamic order changes the variable that adds most to the new NJ's inequalities. It stays
  /// with a variable until its values are used up, or the search could go round in circles.
  void choose_next_variable(size_t index) {
    const auto weight = [&](const Level& level) {
      double sum = 0;
      for (size_t inequality = 0; inequality < width_; ++inequality) {
        sum += found_[inequality] != kAbsent
                   ? static_cast<double>(
                         model_.of(level.variable, values_[level.variable])[inequality])
                   : 0;
      }
      return sum;
    };
    const auto first = levels_.begin() + static_cast<ptrdiff_t>(index);
    const auto end =
        std::find_if(first, levels_.end(), [](const Level& level) { return level.tried > 0; });
    if (first != end) {
      const auto heaviest = std::max_element(
          first, end, [&](const Level& a, const Level& b) { return weight(a) < weight(b); });
      std::swap(first->variable, heaviest->variable);
      std::swap(first->first_value, heaviest->first_value);
      // The levels between have another set of variables below them now.
      std::for_each(first + 1, heaviest + 1, [](Level& level) { level.lasting = nullptr; });
    }
  }

  /// The search stays complete, because each level holds what it needs of the NJs that it has met.
  void keep_within_memory() {
    constexpr size_t kBytesPerGroup = 128;  // Roughly, for its node in the map.
    size_t bytes = 0;
    for (NjMemory::Groups* groups : {&memory_.groups, &conditional_groups_}) {
      for (const auto& [lost, set] : *groups) {
        bytes += set.bytes() + lost.size() / 8 + kBytesPerGroup;
      }
    }
    if (bytes <= most_bytes_) {
      return;
    }
    ++count(kReductions);
    for (NjMemory::Groups* groups : {&memory_.groups, &conditional_groups_}) {
      std::erase_if(*groups, [&](const auto& group) {
        return is_dynamic_ && std::none_of(levels_.begin(), levels_.end(), [&](const Level& level) {
                 return level.lasting == &group.second;
               });
      });
      for (auto& [lost, set] : *groups) {
        set.drop_older_half();
      }
    }
  }

  const FlatModel& flat_;
  AttributeModel model_;
  size_t width_;
  bool is_dynamic_;
  bool uses_symmetry_;
  size_t most_bytes_;
  NjMemory own_memory_;
  NjMemory& memory_;
  NjMemory::Groups conditional_groups_;
  StopPoller poller_;

  std::vector<Level> levels_;
  Assignment values_;
  std::vector<bool> undefined_;
  std::vector<Cost> room_;  ///< Each limit, less the attributes of the variables that have values.
  Real cost_limit_ = kInfinity;
  Real known_cutoff_ = kInfinity;
  Nj found_;
  std::vector<Cost> margins_;
  /// Only where some variable has more than two values to choose from.
  std::optional<ValueChoice> choice_;
  std::vector<bool> twins_;
  std::vector<bool> bans_;
  Assignment preferred_;
  CandidatePtr parent_;
  uint64_t polls_ = 0;
  AuditSchedule audits_;
};

std::vector<Option> nj_options() {
  return {Option::choice("order", {"fixed", "dynamic"},
                         "Change variables in the file's order, or the one that weighs most first"),
          Option::flag("symmetry",
                       "Ban a failed value for all identical variables; only in the fixed order")
              .by_default(true),
          Option::choice("values", {"balanced", "cheapest"},
                         "Which of more than two values comes first; balanced also starts from the "
                         "top after each solution"),
          Option::integer("memory", 1, 1e6, "Megabytes of NJs to keep").by_default(int64_t{256})};
}

Refusal needs_attributes(const Problem& problem, const Stop& stop) {
  return why_no_attributes(problem.flat(stop));
}

}  // namespace

size_t NjMemory::size() const {
  return std::accumulate(groups.begin(), groups.end(), size_t{0},
                         [](size_t sum, const auto& group) { return sum + group.second.size(); });
}

std::vector<Solver> nj_solvers() {
  return {{.name = "nj",
           .help = "Complete search that learns nogood justifications",
           .step = "a new NJ or a solution",
           .counters = {"njs_learned", "njs_applied", "reductions"},
           .options = nj_options(),
           .complete = true,
           .refusal = needs_attributes,
           .round_steps = 256,
           .host = make_host_search<NjSearch>}};
}

}  // namespace myrmex::core

#include "portfolio/lineup.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "myrmex/error.hpp"
#include "solvers/kernel_search.hpp"
#include "support/text.hpp"

namespace myrmex {
namespace {

[[noreturn]] void refuse(const std::string& name, const std::string& reason,
                         const Problem& problem) {
  std::vector<std::string> able;
  for (const Solver& solver : solvers()) {
    if (!solver.refusal(problem)) {
      able.push_back(solver.name);
    }
  }
  throw InputError(fmt::format(
      "{} cannot take this model: {}. {}", name, reason,
      able.empty() ? "No solver can" : fmt::format("These can: {}", fmt::join(able, ", "))));
}

}  // namespace

uint32_t Member::walkers(uint32_t otherwise) const {
  return !is_kernel() ? 1 : settings->has("walkers") ? settings->integer("walkers") : otherwise;
}

Lineup::Lineup(std::string_view names) : name_(lower_case(names)) {
  std::erase(name_, ' ');
  for (const std::string& name : is_auto() ? names_of(solvers()) : split(name_, ',')) {
    if (name == "auto") {
      throw InputError("'auto' chooses the solvers itself, so it cannot be listed with others");
    }
    const Solver& solver = find_solver(name);
    if (!settings_.emplace(&solver, Settings().completed(solver.options)).second) {
      throw InputError(fmt::format("the solver '{}' is named twice", name));
    }
    solvers_.push_back(&solver);
  }
}

bool Lineup::complete() const {
  return std::any_of(solvers_.begin(), solvers_.end(),
                     [](const Solver* solver) { return solver->complete; });
}

std::vector<Option> Lineup::options() const {
  std::vector<Option> options;
  for (const Solver* solver : solvers_) {
    for (Option option : solver->options) {
      option.name = solvers_.size() == 1 ? option.name : solver->name + "." + option.name;
      options.push_back(std::move(option));
    }
  }
  return options;
}

std::pair<const Solver*, const Option*> Lineup::resolve(std::string_view key) const {
  const size_t dot = key.find('.');
  if (dot == std::string_view::npos && solvers_.size() > 1) {
    throw InputError(fmt::format("expected SOLVER.OPTION, found {}", quote(key)));
  }
  const Solver& solver =
      dot == std::string_view::npos ? *solvers_.front() : find_solver(key.substr(0, dot));
  if (!settings_.contains(&solver)) {
    throw InputError(fmt::format("'{}' is not among the chosen solvers ({})", solver.name, name_));
  }
  return {&solver, &find_option(solver.options, key.substr(dot + 1))};
}

void Lineup::set(std::string_view key, const Setting& value) {
  const auto [solver, option] = resolve(key);
  settings_[solver].set(option->name, option->accept(value));
}

void Lineup::set_from_text(std::string_view key, std::string_view text) {
  set(key, resolve(key).second->parse(text));
}

void Lineup::validate() const {
  for (const auto& [solver, settings] : settings_) {
    if (solver->kernel != nullptr) {
      solver->kernel(settings);
    }
  }
}

Member Lineup::member(const Solver& solver) const {
  return {&solver, &settings_.at(&solver), 0, solver.round_steps};
}

std::vector<Member> Lineup::members_for(const Problem& problem) const {
  if (is_auto()) {
    return choose_members(problem);
  }
  std::vector<Member> members;
  for (const Solver* solver : solvers_) {
    if (const auto reason = solver->refusal(problem)) {
      refuse(solver->name, *reason, problem);
    }
    members.push_back(member(*solver));
  }
  return members;
}

std::vector<Member> Lineup::choose_members(const Problem& problem) const {
  const Member mac = member(find_solver("mac"));
  if (const auto reason = mac.solver->refusal(problem)) {
    refuse(name_, *reason, problem);
  }
  // Most small instances fall to mac before a kernel could even be set up.
  Member focused = member(find_solver("focused"));
  focused.first_round = 1;
  return {mac, focused};
}

std::vector<std::unique_ptr<Search>> make_searches(const Member& member, SearchContext context,
                                                   uint32_t walkers, unsigned threads) {
  context.name = member.solver->name;
  std::vector<std::unique_ptr<Search>> searches;
  if (!member.is_kernel()) {
    searches.push_back(member.solver->host(std::move(context), *member.settings));
    return searches;
  }
  const KernelCall call = member.solver->kernel(*member.settings);
  const uint64_t parts = context.device->is_host() ? std::min(walkers, threads) : 1;
  for (uint64_t part = 0; part < parts; ++part) {
    const auto first = static_cast<uint32_t>(walkers * part / parts);
    context.team = {walkers, first, static_cast<uint32_t>(walkers * (part + 1) / parts) - first};
    searches.push_back(make_kernel_search(context, call));
  }
  return searches;
}

}  // namespace myrmex

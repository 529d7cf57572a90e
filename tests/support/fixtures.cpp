#include "tests/support/fixtures.hpp"

#include <algorithm>

#include "device/cuda_device.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"
#include "warp/cpu_device.hpp"
#include "warp/emulated_device.hpp"

namespace myrmex::core::testing {

std::shared_ptr<const Problem> generated(const std::string& recipe, uint64_t seed) {
  return Recipe::parse(split(recipe, ' ')).generate({&seed, 1}, *open_cpu_device())[0];
}

Portfolio portfolio_of(const std::string& text) {
  const auto words = split(text, ' ');
  Portfolio portfolio(words[0]);
  for (const std::string& word : std::span(words).subspan(1)) {
    const auto parts = split(word, '=');
    portfolio.set_from_text(parts[0], parts[1]);
  }
  return portfolio;
}

KernelMethod kernel_of(const std::string& text) {
  const Portfolio portfolio = portfolio_of(text);
  const Member member = portfolio.members_for(Problem(Model{}))[0];
  return member.kernel();
}

Model random_csp(const std::vector<uint32_t>& sizes, double density, double tightness,
                 uint64_t seed) {
  std::mt19937_64 random(seed);
  Model model;
  for (uint32_t x = 0; x < sizes.size(); ++x) {
    model.variables.push_back({Domain(sizes[x])});
    for (uint32_t y = 0; y < x; ++y) {
      if (!std::bernoulli_distribution(density)(random)) {
        continue;
      }
      Relation relation{.arity = 2};
      for (uint32_t pair = 0; pair < sizes[x] * sizes[y]; ++pair) {
        if (std::bernoulli_distribution(tightness)(random)) {
          relation.tuples.insert(relation.tuples.end(), {pair / sizes[y], pair % sizes[y]});
        }
      }
      model.tables.push_back({{x, y}, std::make_shared<Relation>(std::move(relation))});
    }
  }
  return model;
}

void enumerate(const Model& model, const std::function<void(const Assignment&)>& visit) {
  Assignment assignment(model.variable_count());
  while (true) {
    visit(assignment);
    uint32_t variable = 0;
    for (; variable < assignment.size() && ++assignment[variable] == model.domain_size(variable);
         ++variable) {
      assignment[variable] = 0;
    }
    if (variable == assignment.size()) {
      return;
    }
  }
}

std::unique_ptr<Device> try_device(const std::string& name, std::string& reason) {
  try {
    return name == "cuda"       ? open_cuda_device()
           : name == "emulated" ? open_emulated_device()
                                : open_cpu_device(name);
  } catch (const ResourceError& error) {
    reason = error.what();
    return nullptr;
  }
}

Probe::Probe(Device& device, const Problem& problem, const KernelMethod& method, uint64_t seed,
             uint32_t fuel)
    : device_(device),
      call_(method.call),
      address_(method.view(problem, {})),
      view_(address_.host),
      variables_(address_.variables),
      hot_(call_.footprint(view_).hot),
      cold_(call_.footprint(view_).cold) {
  // Not zeros, so that a kernel which relies on cleared memory fails.
  std::fill_n(hot_.data(), hot_.size(), std::byte{0x5a});
  std::fill_n(cold_.data(), cold_.size(), std::byte{0x5a});
  hot_buffer_ = &upload(hot_.bytes());
  cold_buffer_ = &upload(cold_.bytes());
  const Guide no_guide;
  walker_ = {upload({view_, address_.bytes}).address(),
             upload(std::as_bytes(std::span(&no_guide, 1))).as<Guide>(),
             hot_buffer_->address(),
             cold_buffer_->address(),
             hot_.size(),
             0,
             0,
             Random(derive_key(seed, 0, 0)),
             {}};
  walker_buffer_ = &upload(std::as_bytes(std::span(&walker_, 1)));
  const uint32_t slot = 0;
  launch_ = {.walkers = walker_buffer_->as<Walker>(),
             .chosen = upload(std::as_bytes(std::span(&slot, 1))).as<uint32_t>(),
             .count = 1,
             .parameters = upload(call_.parameters).address(),
             .fuel = fuel,
             .hot_bytes = hot_.size()};
}

Buffer& Probe::upload(std::span<const std::byte> bytes) {
  Buffer& buffer = *buffers_.emplace_back(device_.allocate(bytes.size()));
  buffer.write(buffer.address(), bytes);
  return buffer;
}

void Probe::launch_to(uint64_t steps) {
  launch_.step_target = steps;
  device_.launch(call_.id, launch_);
  walker_ = walker_buffer_->get(launch_.walkers);
}

void Probe::read_back() {
  hot_buffer_->read(walker_.hot, hot_.bytes());
  cold_buffer_->read(walker_.cold, cold_.bytes());
}

void Probe::run_to(uint64_t steps) {
  do {
    launch_to(steps);
  } while (walker_.is_short_of(steps));
  read_back();
}

void Probe::run_turn(uint64_t steps) {
  launch_to(steps);
  read_back();
}

void Probe::write_back() {
  hot_buffer_->write(walker_.hot, hot_.bytes());
  cold_buffer_->write(walker_.cold, cold_.bytes());
}

std::vector<std::byte> Probe::bytes() const {
  std::vector<std::byte> all(hot_.data(), hot_.data() + hot_.size());
  all.insert(all.end(), cold_.data(), cold_.data() + cold_.size());
  return all;
}

}  // namespace myrmex::core::testing

#include "methods/facility/facility_prices.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "support/assert.hpp"

namespace myrmex::core {
namespace {

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// What the site would cost, less all that it could gain, if it had no capacity.
double best_balance(const Facilities::Site& site, const std::vector<float>& prices) {
  double balance = site.cost;
  for (const Facilities::Supply& supply : site.supplies) {
    const float gain = supply.cost - prices[supply.client];
    balance += 0.5F * (gain - std::abs(gain));
  }
  return balance;
}

}  // namespace

FacilityPrices::FacilityPrices(const Facilities& facilities)
    : facilities_(&facilities),
      states_(facilities.sites.size()),
      prices_(facilities.clients, std::numeric_limits<float>::max()),
      openness_(facilities.sites.size()) {
  for (const Facilities::Site& site : facilities.sites) {
    for (const Facilities::Supply& supply : site.supplies) {
      const double part = std::max(supply.load / site.capacity, 1.0 / facilities.clients);
      prices_[supply.client] =
          std::min(prices_[supply.client], static_cast<float>(supply.cost + part * site.cost));
    }
    offers_.resize(std::max(offers_.size(), site.supplies.size()));
  }
}

void FacilityPrices::set_state(uint32_t site, SiteState state) {
  MYRMEX_ASSERT(states_[site] == SiteState::undecided ||
                states_[site] == state);  // Or the estimate could fall.
  states_[site] = state;
  stride_ = std::max(stride_, kFirstStride);
}

void FacilityPrices::improve(double cutoff) {
  constexpr double kNotZero = 1e-9;
  // A step aims this share above the estimate, even if the cutoff is infinite or all but reached.
  constexpr double kLeastGap = 0.01;
  constexpr double kMostGap = 0.05;
  constexpr double kLeastNorm = 0.01;  // Bounds the step when nearly all are served once.
  // The stride grows while steps gain in one direction, and shrinks when they keep failing.
  constexpr double kGrowth = 1.3;
  constexpr double kShrinkage = 0.66;
  constexpr uint32_t kSetbacksPerShrinkage = 4;
  constexpr double kLeastStride = 1e-4;
  constexpr double kMostStride = 2;  // Beyond it, subgradient steps overshoot.
  // Of a new response in the averages. More follows a dive's decisions sooner, less is steadier.
  constexpr double kLeastWeight = 0.03;
  constexpr double kMostWeight = 0.2;

  const bool is_first = unserved_.empty();
  std::vector<float> prices = prices_;
  if (!is_first) {
    const double scale = std::abs(estimate_) + kNotZero;
    const double gap = std::clamp(cutoff - estimate_, kLeastGap * scale, kMostGap * scale);
    const double step = stride_ * gap / (dot(unserved_, unserved_) + kLeastNorm);
    for (size_t client = 0; client < prices.size(); ++client) {
      prices[client] += static_cast<float>(step * unserved_[client]);
    }
  }
  const Response response = respond(prices);
  unserved_.resize(prices.size());
  const double agreement = dot(response.unserved, unserved_);
  if (response.cost > estimate_) {
    estimate_ = response.cost;
    prices_ = std::move(prices);
    stride_ = std::min(stride_ * (agreement > 0 ? kGrowth : 1), kMostStride);
    setbacks_ = 0;
  } else if (++setbacks_ % kSetbacksPerShrinkage == 0) {
    stride_ = std::max(kShrinkage * stride_, kLeastStride);
  }
  // The weight that leaves the average nearest to serving everyone once, within limits.
  const double old = dot(unserved_, unserved_);
  const double apart = old - 2 * agreement + dot(response.unserved, response.unserved);
  const double weight =
      is_first ? 1 : std::clamp((old - agreement) / (apart + kNotZero), kLeastWeight, kMostWeight);
  for (size_t client = 0; client < unserved_.size(); ++client) {
    unserved_[client] += weight * (response.unserved[client] - unserved_[client]);
  }
  for (double& openness : openness_) {
    openness *= 1 - weight;
  }
  for (const uint32_t site : response.opened) {
    openness_[site] += weight;
  }
}

FacilityPrices::Response FacilityPrices::respond(const std::vector<float>& prices) {
  const auto& sites = facilities_->sites;
  std::vector<double> balances(sites.size());
  for (size_t site = 0; site < sites.size(); ++site) {
    balances[site] =
        states_[site] == SiteState::closed ? kLpInfinity : best_balance(sites[site], prices);
  }
  // Respecting a capacity takes a sort, so it waits until the site is chosen.
  Response response{std::accumulate(prices.begin(), prices.end(), 0.0),
                    std::vector<double>(prices.size(), 1)};
  std::vector<bool> is_exact(sites.size());
  for (bool changed = true; std::exchange(changed, false);) {
    response.opened = choose_sites(balances);
    for (const uint32_t site : response.opened) {
      if (!is_exact[site]) {
        balances[site] = serve(sites[site], prices, nullptr);
        is_exact[site] = changed = true;
      }
    }
  }
  for (const uint32_t site : response.opened) {
    response.cost += serve(sites[site], prices, &response.unserved);
  }
  return response;
}

/// Fills the site with the clients that pay best for their load, and returns its balance.
double FacilityPrices::serve(const Facilities::Site& site, const std::vector<float>& prices,
                             std::vector<double>* unserved) {
  auto end = offers_.begin();
  for (const Facilities::Supply& supply : site.supplies) {
    *end = {supply.cost - prices[supply.client], supply.load, supply.client};
    end += end->gain < 0 ? 1 : 0;
  }
  if (std::accumulate(offers_.begin(), end, 0.0, [](double sum, const Offer& offer) {
        return sum + offer.load;
      }) > site.capacity) {
    std::sort(offers_.begin(), end,
              [](const Offer& a, const Offer& b) { return a.load / a.gain > b.load / b.gain; });
  }
  double balance = site.cost;
  double room = site.capacity;
  for (auto offer = offers_.begin(); offer != end && room > 0; room -= offer++->load) {
    const double part = offer->load > room ? room / offer->load : 1;
    balance += part * offer->gain;
    if (unserved != nullptr) {
      (*unserved)[offer->client] -= part;
    }
  }
  return balance;
}

/// Those that are open or pay for themselves, and the cheapest others until all clients fit.
std::vector<uint32_t> FacilityPrices::choose_sites(const std::vector<double>& balances) const {
  const auto& sites = facilities_->sites;
  std::vector<uint32_t> chosen;
  std::vector<uint32_t> spare;
  double lacking = facilities_->least_load;
  for (uint32_t site = 0; site < sites.size(); ++site) {
    if (states_[site] == SiteState::open || balances[site] < 0) {
      chosen.push_back(site);
      lacking -= sites[site].capacity;
    } else if (states_[site] == SiteState::undecided && sites[site].capacity > 0) {
      spare.push_back(site);
    }
  }
  while (lacking > 0 && !spare.empty()) {
    const auto rate = [&](uint32_t site) {
      return balances[site] / std::min(sites[site].capacity, lacking);
    };
    const auto cheapest = std::min_element(
        spare.begin(), spare.end(), [&](uint32_t a, uint32_t b) { return rate(a) < rate(b); });
    chosen.push_back(*cheapest);
    lacking -= sites[*cheapest].capacity;
    spare.erase(cheapest);
  }
  return chosen;
}

}  // namespace myrmex::core

// Lagrangian relaxation of facility location. Each client offers a price for being served, and each
// site then serves those that pay best. The volume algorithm of Barahona and Anbil moves the prices
// towards serving everyone once, and its averages tell how much each site is wanted.
#pragma once

#include "problems/facility_location/facility_structure.hpp"

namespace myrmex::core {

enum class SiteState : uint8_t { undecided, open, closed };

/// A copy goes on from the same prices.
class FacilityPrices {
 public:
  /// `facilities` must outlive it.
  explicit FacilityPrices(const Facilities& facilities);

  [[nodiscard]] const std::vector<SiteState>& states() const { return states_; }
  void set_state(uint32_t site, SiteState state);

  /// One step. `cutoff` is the cost of a solution, or infinity.
  void improve(double cutoff);

  /// About the least cost under these states. It is no proof: sites are chosen greedily.
  [[nodiscard]] double estimate() const { return estimate_; }
  /// From 0 to 1.
  [[nodiscard]] double openness(uint32_t site) const { return openness_[site]; }

 private:
  /// A share of the step that would close the gap. A change of state restores at least this.
  static constexpr double kFirstStride = 0.1;

  /// What the sites do at some prices.
  struct Response {
    double cost = 0;
    std::vector<double> unserved;  ///< Per client. Negative if it is served twice.
    std::vector<uint32_t> opened = {};
  };

  struct Offer {
    float gain;  ///< Negative.
    float load;
    uint32_t client;
  };

  Response respond(const std::vector<float>& prices);
  double serve(const Facilities::Site& site, const std::vector<float>& prices,
               std::vector<double>* unserved);
  [[nodiscard]] std::vector<uint32_t> choose_sites(const std::vector<double>& balances) const;

  const Facilities* facilities_;
  std::vector<SiteState> states_;
  std::vector<float> prices_;     ///< The best so far.
  std::vector<double> unserved_;  ///< On average.
  std::vector<double> openness_;
  double estimate_ = -kLpInfinity;
  double stride_ = kFirstStride;
  uint32_t setbacks_ = 0;
  std::vector<Offer> offers_;
};

}  // namespace myrmex::core

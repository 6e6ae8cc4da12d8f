#include "server/engine/rules/prices.h"

#include <algorithm>
#include <utility>

namespace pathlift {
namespace {

constexpr int64_t kProhibitive = 2 * Prices::kMostTerms;

}  // namespace

Prices::Prices(const WalkGraph& walks, const Instance& instance, const Weights* limits)
    : costs_(walks.narrow_costs.data()) {
  if (limits == nullptr) return;
  limits->picks() ? PriceExtremes(*limits) : PriceSums(walks, instance, *limits);
  if (trend_ == 0 && walks.narrow()) return;
  own_.resize(walks.arc_count());
  for (WalkArc arc = 0; arc < walks.arc_count(); ++arc) own_[arc] = Of(walks.CostOf(arc));
}

void Prices::PriceExtremes(const Weights& limits) {
  trend_ = limits.trend();
  to_reach_ = trend_ > 0 ? limits.least_key() : -limits.most_key();
  not_to_pass_ = trend_ > 0 ? limits.most_key() : -limits.least_key();
  if (to_reach_ > -kEndless) floor_ = 1;
  if (not_to_pass_ < kEndless) ceiling_ = kProhibitive - 1;
  if (trend_ < 0) floor_ = -std::exchange(ceiling_, -floor_);
}

// Each term loses less than 1 to the shift.
void Prices::PriceSums(const WalkGraph& walks, const Instance& instance, const Weights& limits) {
  Int128 dearest = 0;
  for (const Int128 cost : walks.wide_costs) dearest = std::max({dearest, cost, -cost});
  for (WalkNode start = 0; start < walks.start_count && !walks.narrow(); ++start) {
    const Int128 cost = limits.CostOfVertex(instance.ToStored(walks.vertices[start]));
    dearest = std::max({dearest, cost, -cost});
  }
  const int64_t most = walks.MostNarrowCost(walks.node_count()) / 2;
  while (dearest >> shift_ > most) ++shift_;
  const int64_t lost = shift_ > 0 ? kMostTerms : 0;
  const auto near = [&](Int128 key, int side) {
    return std::clamp(Of(limits.CostAt(key, side)), -kBeyond, kBeyond);
  };
  const int64_t floor = near(limits.least_key(), -1);
  ceiling_ = near(limits.most_key(), 1);
  floor_ = std::max(floor - lost, -kBeyond);
  if (shift_ == 0 && limits.keys_are_costs()) return;
  doubt_ = lost + 1 +
           std::max(near(limits.least_key(), 1) - floor, ceiling_ - near(limits.most_key(), -1));
}

int64_t Prices::Of(Int128 cost) const {
  if (trend_ == 0)
    return static_cast<int64_t>(std::clamp<Int128>(cost >> shift_, INT64_MIN, INT64_MAX));
  const Int128 reach = trend_ * cost;
  if (reach > not_to_pass_) return trend_ * kProhibitive;
  return to_reach_ > -kEndless && reach >= to_reach_ ? trend_ : 0;
}

}  // namespace pathlift

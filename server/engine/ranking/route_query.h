#ifndef PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_QUERY_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_QUERY_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "server/engine/instance/instance.h"
#include "server/engine/ranking/arc_costs.h"
#include "server/engine/ranking/itineraries.h"
#include "server/engine/ranking/overlap.h"

namespace pathlift {

// An amount that a route uses up as it goes, and may not exceed: a further total, or what it shares
// with an earlier route. No edge gives any back.
struct Budget {
  int64_t most = 0;
  const FurtherTotal* total = nullptr;
  CostedGraph<int64_t> least = {};  // With a total: what each arc uses at least.
  const Overlap* overlap = nullptr;
};

// Which routes are wanted. It refers to all but the numbers and the budgets. It has stops or
// budgets, not both, and neither if its arcs are not added up.
template <typename Cost>
struct RouteQuery {
  const Instance& instance;
  const BoundRules& bound;
  CostedGraph<Cost> arcs;
  CostedGraph<Cost> edges;  // With stops: the same without directions.
  std::span<const Itinerary> itineraries;
  std::vector<Budget> budgets;
  Lengths lengths;
  Cost most_cost = 0;
  size_t most_bytes = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_ROUTE_QUERY_H_

#ifndef PATHLIFT_SERVER_ENGINE_RANKING_ITINERARIES_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_ITINERARIES_H_

// The ways in which a route can meet --via, --through and --through-edge together. An *itinerary*
// puts all their vertices, the *stops*, in one order.
//
//   --via a --through-edge u,v      a u=v,  a v=u,  u=v a,  v=u a

#include <cstddef>
#include <optional>
#include <vector>

#include "server/engine/query.h"
#include "server/engine/ranking/route.h"

namespace pathlift {

struct Stop {
  Vertex vertex;
  bool by_edge;  // Whether it comes straight after the stop before it.
};
using Itinerary = std::vector<Stop>;

// Requires a query between two ends, with bound rules. Without stops that is one empty itinerary.
// Nothing if they are too many.
std::optional<std::vector<Itinerary>> ItinerariesOf(const Query& query);

// How many of its stops a prefix has passed, followed by `next` unless that is kNoVertex. Nothing
// if no route that starts so keeps to the itinerary.
std::optional<size_t> StopsPassed(const Itinerary& stops, const RoutePrefix& prefix,
                                  Vertex next = kNoVertex);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_ITINERARIES_H_

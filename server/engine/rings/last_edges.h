#ifndef PATHLIFT_SERVER_ENGINE_RINGS_LAST_EDGES_H_
#define PATHLIFT_SERVER_ENGINE_RINGS_LAST_EDGES_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "server/engine/method.h"
#include "server/engine/rings/reach.h"
#include "server/engine/rings/stored_lists.h"

namespace pathlift {

inline constexpr uint64_t kStepsPerLastEdge = 20;

// What all searches from the last edges of one query share. Immutable.
struct LastEdges : StoredLists::Shared {
  using Arrival = TimedLists::Arrival;

  // Whether a solution of the shard may end with this edge.
  bool Ends(const Arrival& last, Split shard) const {
    return instance->Has(last.head) && instance->Has(last.link.other) &&
           (question.cycles || instance->MayEnd(last.head)) &&
           (shard.count == 1 || shard.Owns(last.link.edge));
  }

  std::span<const Arrival> arrivals;  // Those that --since allows.
  BackwardQuestion question;
};

// As in Method. Each refers to `last_edges`, and the first requires no through vertices.
std::unique_ptr<Cursor> ListByLastEdge(const LastEdges& last_edges, Split shard);
double StepsToListByLastEdge(const LastEdges& last_edges, uint64_t effort, Interrupt& interrupt);
std::optional<Counts> CountByLastEdge(const LastEdges& last_edges, CountBy by, Split shard,
                                      Workers& workers);
std::optional<std::unique_ptr<Sampler>> SampleByLastEdge(const LastEdges& last_edges,
                                                         Interrupt& interrupt);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RINGS_LAST_EDGES_H_

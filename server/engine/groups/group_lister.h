#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_GROUP_LISTER_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_GROUP_LISTER_H_

// Lists single groups, each in the quickest way that the query allows. That way depends on the
// query alone, so it fixes the order.
//
// The groups are numbered by their *heads*: a pair, a source, a target or a vertex. Under --per
// ends a head is a source, which has a group for each target.

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/engine/groups/best_of_each.h"
#include "server/engine/groups/halves.h"
#include "server/engine/groups/questions.h"

namespace pathlift {

// What all threads share. Refers to the questions.
struct GroupHeads {
  static absl::StatusOr<std::unique_ptr<const GroupHeads>> Of(const Questions& questions,
                                                              Interrupt& interrupt);

  // Where a group has no source, or no target, that is kNoVertex. A cycle's vertex is both.
  Query QueryOf(Edge group) const;
  Edge GroupOf(Vertices solution) const;

  const Questions& questions;
  bool per_ends = false;
  std::vector<Edge> heads = {};  // Those of the query's shard, in order.

  // At most one of these ways is there.
  std::shared_ptr<const HalfWays> half_ways = nullptr;
  std::shared_ptr<const RuleBook> book_of_starts = nullptr;
  std::shared_ptr<const RuleBook> book_of_best = nullptr;
  std::optional<BestWalkTree> best_walks = std::nullopt;  // Of that book, unless `per_ends`.
  std::vector<Vertex> strong_components = {};             // For ShortestCycles.
};

// One thread's. Refers to the heads.
class GroupLister {
 public:
  // Takes a solution, or none as a sign of a silence. Returns whether the group should go on.
  using Visit = absl::FunctionRef<bool(Vertices, EdgeRows)>;

  explicit GroupLister(const GroupHeads& heads) : heads_(heads) {}

  std::vector<Edge> GroupsOf(Edge head, Interrupt& interrupt);
  // Requires a group of the head that was last given to GroupsOf.
  absl::Status List(Edge group, Interrupt& interrupt, Visit visit);

 private:
  Best FindBest(Edge group, Interrupt& interrupt);
  void Drain(Cursor& cursor, Vertex first, Interrupt& interrupt, Visit visit);

  const GroupHeads& heads_;
  std::optional<HalfSearch> halves_;
  std::optional<BestWalkTree> from_stored_;
  std::optional<ShortestCycles> cycles_;
  Batch batch_;
  Found found_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_GROUP_LISTER_H_

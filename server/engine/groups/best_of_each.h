#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_BEST_OF_EACH_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_BEST_OF_EACH_H_

// The one best solution of each of many groups, for about the price of one search. A best walk that
// is a solution is the best solution. Where it is none, the group needs a search of its own.

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "platform/zeroed.h"
#include "server/engine/groups/questions.h"

namespace pathlift {

enum class Best : uint8_t { kNone, kFound, kUnknown };

// A tree of the best walks of a walk graph: to its endings, or from some of its starts.
class BestWalkTree {
 public:
  // The book for such trees. Null unless they serve the query's order and rules.
  static absl::StatusOr<std::shared_ptr<const RuleBook>> BookFor(const Questions& questions,
                                                                 Interrupt& interrupt);

  // To the endings, unless there are `starts`. After an interrupt it means nothing.
  BestWalkTree(std::shared_ptr<const RuleBook> book, std::span<const WalkNode> starts,
               Interrupt& interrupt);

  // For the source or the target `v`. Both are in the stored graph's numbers.
  Best Find(Vertex v, Found& best) const;

 private:
  struct Label {
    int64_t cost = INT64_MAX;
    WalkNode parent = UINT32_MAX;  // The next node towards a root.
    WalkArc arc = 0;               // Between the two.
  };

  std::shared_ptr<const RuleBook> book_;
  bool forwards_;
  std::vector<Label> labels_;   // By node.
  std::vector<WalkNode> ends_;  // By vertex: the node at which its best walk is, or UINT32_MAX.
};

// A shortest cycle through a vertex, by a breadth-first search. One thread at a time.
class ShortestCycles {
 public:
  // By vertex: one of its strong component. Nothing unless this search serves the query.
  static std::vector<Vertex> Prepare(const Questions& questions, Interrupt& interrupt);

  // Refers to both.
  ShortestCycles(const Questions& questions, const std::vector<Vertex>& components);

  Best Find(Vertex root, Found& best, Interrupt& interrupt);

 private:
  struct Label {
    Vertex parent;
    Vertex branch;   // The root's neighbour by which it was reached.
    uint32_t depth;  // 1 for the root, and 0 if it is not reached.
  };

  const Graph& graph_;
  const Lengths lengths_;
  const std::vector<Vertex>& components_;
  Zeroed<Label> labels_;
  std::vector<Vertex> reached_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_BEST_OF_EACH_H_

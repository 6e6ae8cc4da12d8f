#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_HALVES_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_HALVES_H_

// Short paths between many pairs, by halves that meet. All pairs search one walk graph of the whole
// source. The second half is a search backwards from the target, which finds the arcs that can
// still get there in time; pairs with one target share it. The first half goes forwards along all
// arcs, and from the middle on only along those.
//
//   s --> . --> m --> . --> t        with four edges, each half looks two steps far
//   all arcs    | only the arcs that lead to t
//
// Paths that repeat a vertex are passed over, so nothing is subtracted.

#include <array>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "platform/zeroed.h"
#include "server/engine/groups/entering.h"
#include "server/engine/groups/questions.h"
#include "server/engine/groups/row_facts.h"

namespace pathlift {

// What all threads share.
struct HalfWays {
  static constexpr uint32_t kMostEdges = 6;

  // Null if halves do not suit the query's pairs.
  static absl::StatusOr<std::shared_ptr<const HalfWays>> Of(const Questions& questions,
                                                            uint32_t most_edges,
                                                            Interrupt& interrupt);

  std::shared_ptr<const WalkGraph> walks;
  std::shared_ptr<const Entering> entering;
  Lengths edges;
  Vertex vertex_count = 0;
  std::vector<Vertex> avoided;
};

// One thread's search. Refers to `ways`.
class HalfSearch {
 public:
  // Takes a solution's vertices and rows, and returns whether to go on.
  using Visit = absl::FunctionRef<bool(Vertices, EdgeRows)>;

  // It has the processor fetch the `facts` of the rows that it is about to visit, unless null.
  explicit HalfSearch(const HalfWays& ways, const RowFacts* facts = nullptr);

  // Visits the paths in a fixed order, until it is told to stop or interrupted.
  void Run(Edge ends, Interrupt& interrupt, Visit visit);

 private:
  // An arc, with all that the search reads of it.
  struct Link {
    WalkNode to;
    Vertex head;
    EdgeRow row;
    uint32_t edges;  // In the second half: from its tail to the target, at the least.
  };
  // One node's links in the second half, with the nearest to the target first.
  struct List {
    uint32_t first;
    uint32_t size;
  };

  void Aim(Vertex target, Interrupt& interrupt);
  bool Leave(WalkNode node, uint32_t taken, Interrupt& interrupt, Visit visit);
  bool Take(const Link& link, uint32_t taken, Interrupt& interrupt, Visit visit);

  const HalfWays& ways_;
  const WalkGraph& walks_;
  const RowFacts* const facts_;
  const uint32_t half_;  // The edges of the second half.
  Vertex target_ = kNoVertex;
  Zeroed<List> lists_;  // By node.
  std::vector<Link> links_;
  std::vector<std::pair<WalkNode, Link>> unsorted_;  // With their tails.
  std::vector<WalkNode> reached_;
  Zeroed<Flag> used_;  // By vertex. The avoided ones always are.
  std::array<Vertex, HalfWays::kMostEdges + 1> vertices_ = {};
  std::array<EdgeRow, HalfWays::kMostEdges> rows_ = {};
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_HALVES_H_

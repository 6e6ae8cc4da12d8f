#ifndef PATHLIFT_SERVER_ENGINE_GROUPS_VISITOR_H_
#define PATHLIFT_SERVER_ENGINE_GROUPS_VISITOR_H_

// Adds solutions to their groups, whichever method has found them.

#include <cstdint>
#include <vector>

#include "server/engine/cursor.h"
#include "server/engine/groups/questions.h"
#include "server/engine/groups/table.h"

namespace pathlift {

class GroupVisitor {
 public:
  // For the solutions of `query`, in the stored graph's numbers. Refers to the questions and the
  // table.
  GroupVisitor(const Query& query, GroupTable& table, uint32_t pair = 0);

  void set_pair(uint32_t pair) { pair_ = pair; }
  // Returns the steps taken. It works out a total that is needed and not given.
  uint64_t Visit(Vertices vertices, EdgeRows rows, const Exact* total = nullptr);
  // Visits the rest of a stream. False if interrupted; it may then be called again.
  bool Drain(Cursor& cursor, Interrupt& interrupt);

 private:
  uint64_t Visit(const Batch& batch);
  const Exact& TotalOf(Vertices vertices, EdgeRows rows);
  void SpellLeast(Traits& traits);
  bool ReverseIsSolution(Vertices vertices, EdgeRows rows) const;

  GroupTable& table_;
  const GroupKeys& keys_;
  const BoundRules& bound_;
  uint32_t pair_;
  // Whether a solution's cells may depend on where its spelling starts, and on its direction.
  bool turns_ = false;
  bool flips_ = false;
  Vertex root_ = kNoVertex;        // Where the cells of a cycle start, if not anywhere.
  std::vector<Vertex> two_sided_;  // Sorted: the vertices that may be either end, unless all may.

  // The solution before, and the totals of its first vertex, its first two, and so on.
  std::vector<Vertex> last_vertices_;
  std::vector<EdgeRow> last_rows_;
  std::vector<Exact> totals_;

  Batch batch_;
  std::vector<Vertex> vertices_;
  std::vector<EdgeRow> rows_;
  std::vector<EdgeRow> parallel_;
  std::vector<Decimal> factors_;
  std::vector<EdgeRow> least_;
  std::vector<EdgeRow> other_;
};

// The vertices that are both a source and a target, in order. Requires that the query names ends.
std::vector<Vertex> TwoSidedEnds(const Query& query);
// Whether some path may be a solution from both of its ends.
bool HasReversiblePaths(const Graph& graph, const Query& query);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_GROUPS_VISITOR_H_

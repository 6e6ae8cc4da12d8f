#ifndef PATHLIFT_SERVER_DRAWING_ROUTE_H_
#define PATHLIFT_SERVER_DRAWING_ROUTE_H_

// A route is a path or a cycle to draw. It is read from the fields of a printed solution, which has
// one of four forms:
//
//   a b c        62 a b c        a 7 b 9 c        62 a 7 b 9 c
//
// Here 62 is a total, and 7 and 9 name edges. A cycle with edges ends with its closing edge.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/columns.h"
#include "server/graph/labels.h"

namespace pathlift {

struct Route {
  bool closed() const { return vertices.size() > 1 && vertices.front() == vertices.back(); }

  std::vector<Vertex> vertices = {};  // A cycle has its first vertex again at the end.
  std::vector<EdgeRow> rows = {};     // One for each hop if the edges were named, and else none.
  const Column* edge_ids = nullptr;   // What has named them, if not their numbers.
  std::string total = {};             // A number, or empty.
};

struct PrintedSolution {
  std::vector<std::string_view> fields;
  // The form to try first.
  bool has_total = false;
  bool has_edges = false;
  bool cycle = false;                // Even if nothing leads back to the first vertex.
  bool against_arcs = false;         // A hop may follow an arc backwards.
  const Column* edge_ids = nullptr;  // What names the edges, if that is known.
};

// The kept rows that lead from one vertex to another, or to itself.
EdgeRows RowsBetween(const LabeledGraph& graph, Vertex from, Vertex to);
std::string NameOfEdge(const Columns& columns, const Column* edge_ids, EdgeRow row);

// If the first form does not fit the graph, exactly one of the others must. Without `edge_ids`, the
// edges' names are their numbers; or if no form fits then, the cells of a column that has no cell
// twice. Else INVALID_ARGUMENT says why the first form does not fit; `unknown` words that for a
// label which no vertex has.
absl::StatusOr<Route> ReadRoute(const LabeledGraph& graph, const PrintedSolution& printed,
                                const std::function<absl::Status(std::string_view)>& unknown);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_DRAWING_ROUTE_H_

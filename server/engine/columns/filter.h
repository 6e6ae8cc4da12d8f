#ifndef PATHLIFT_SERVER_ENGINE_COLUMNS_FILTER_H_
#define PATHLIFT_SERVER_ENGINE_COLUMNS_FILTER_H_

// --where and --vertex-where. The edges and vertices that pass form a subgraph, on which every
// method works as on any graph. It takes one pass over the rows, and is kept for the next query
// with the same tests.

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/memo.h"
#include "server/engine/query.h"
#include "server/graph/columns.h"

namespace pathlift {

struct Filter final : Derived {
  // Null if there are no tests.
  static absl::StatusOr<std::shared_ptr<const Filter>> Of(const LabeledGraph& stored,
                                                          const Query& query, const Memo& memo,
                                                          Interrupt& interrupt);

  size_t memory_bytes() const override {
    return rows.size() + vertices.size() + failed.size() * sizeof(Vertex) + graph.memory_bytes();
  }

  std::string key;             // Tells these tests from others.
  std::vector<uint8_t> rows;   // By row: 1 if it and both its ends pass.
  VertexSet vertices;          // Those that pass.
  std::vector<Vertex> failed;  // The vertices that do not. They have no edges in `graph`.
  Graph graph;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COLUMNS_FILTER_H_

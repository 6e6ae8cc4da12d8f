#ifndef PATHLIFT_SERVER_STORE_GRAPH_INFO_H_
#define PATHLIFT_SERVER_STORE_GRAPH_INFO_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "server/graph/column.h"
#include "server/graph/graph.h"

namespace pathlift {

// What is known of a graph's Columns without loading them.
struct ColumnsInfo {
  uint64_t row_count = 0;
  uint64_t bytes = 0;  // Their part of the graph's encoding.
  uint64_t memory_bytes = 0;
  std::vector<ColumnHead> heads = {};
};

struct GraphInfo {
  // The size of the encoding, less the columns.
  uint64_t plain_bytes() const { return bytes - (columns ? columns->bytes : 0); }

  std::string id;
  Vertex vertex_count = 0;
  uint64_t edge_count = 0;
  bool directed = false;
  uint64_t bytes = 0;  // The size of its encoding, which graph_bytes.h describes.
  std::optional<ColumnsInfo> columns = std::nullopt;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_GRAPH_INFO_H_

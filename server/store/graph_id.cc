#include "server/store/graph_id.h"

#include <string>

#include "server/store/column_bytes.h"
#include "server/store/digest.h"
#include "server/store/graph_bytes.h"

namespace pathlift {

absl::StatusOr<GraphInfo> Identify(const LabeledGraph& graph, Interrupt& interrupt) {
  constexpr size_t kChunkBytes = 32 << 10;
  Digest digest;
  uint64_t bytes = 0;
  const auto add = [&](std::string_view chunk) {
    digest.Add(chunk);
    bytes += chunk.size();
    return absl::OkStatus();
  };
  if (absl::Status status = EncodeGraph(graph, kChunkBytes, add, interrupt); !status.ok()) {
    return status;
  }
  const absl::StatusOr<std::string> hex = digest.Finish();
  if (!hex.ok()) return hex.status();
  return GraphInfo{.id = std::string(kGraphIdPrefix) + *hex,
                   .vertex_count = graph.graph.vertex_count(),
                   .edge_count = graph.graph.edge_count(),
                   .directed = graph.graph.directed(),
                   .bytes = bytes,
                   .columns = DescribeColumns(graph.columns.get())};
}

bool IsGraphId(std::string_view text) {
  const size_t prefix = kGraphIdPrefix.size();
  return text.starts_with(kGraphIdPrefix) && text.size() == prefix + Digest::kDigits &&
         text.find_first_not_of("0123456789abcdef", prefix) == std::string_view::npos;
}

}  // namespace pathlift

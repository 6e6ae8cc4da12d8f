#include "server/store/graph_bytes.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "server/store/chunks.h"
#include "server/store/column_bytes.h"

namespace pathlift {
namespace {

// Whether the bytes fit `info`, which bounds all that is allocated.
bool ReadVertices(const GraphInfo& info, ChunkReader& reader, Labels& labels,
                  std::vector<Edge>& edges) {
  const uint64_t frame_bytes = BytesBesideLabels(info.vertex_count, info.edge_count);
  uint32_t number = 0;
  if (info.plain_bytes() < frame_bytes || !reader.ReadNumber(number) ||
      number != (info.directed ? 1 : 0) || !reader.ReadNumber(number) ||
      number != info.vertex_count) {
    return false;
  }
  uint64_t text_left = info.plain_bytes() - frame_bytes;
  edges.reserve(info.edge_count);
  std::string label;
  for (Vertex v = 0; v < info.vertex_count; ++v) {
    if (!reader.ReadList(label, text_left)) return false;
    labels.Append(label);
    if (!reader.ReadNumber(number) || number > info.edge_count - edges.size()) return false;
    for (Vertex end = 0; number > 0; --number) {
      if (!reader.ReadNumber(end) || end >= info.vertex_count) return false;
      edges.push_back({v, end});
    }
  }
  return text_left == 0 && edges.size() == info.edge_count;
}

}  // namespace

absl::Status EncodeGraph(const LabeledGraph& graph, size_t chunk_bytes,
                         const std::function<absl::Status(std::string_view)>& sink,
                         Interrupt& interrupt) {
  const bool directed = graph.graph.directed();
  ChunkWriter writer(chunk_bytes, sink, interrupt);
  writer.AddNumber(directed ? 1 : 0);
  writer.AddNumber(graph.graph.vertex_count());
  for (Vertex v = 0; v < graph.graph.vertex_count() && writer.status().ok(); ++v) {
    Vertices ends = graph.graph.Neighbors(v);
    if (!directed) ends = {std::ranges::upper_bound(ends, v), ends.end()};
    writer.AddList(graph.labels[v]);
    writer.AddList(ends);
  }
  if (graph.columns != nullptr) EncodeColumns(*graph.columns, writer);
  writer.Flush();
  return writer.status();
}

absl::StatusOr<LabeledGraph> DecodeGraph(const GraphInfo& info,
                                         const std::function<absl::StatusOr<std::string>()>& source,
                                         Interrupt& interrupt) {
  ChunkReader reader(source);
  Labels labels;
  std::vector<Edge> edges;
  Columns::Parts parts;
  const bool fits = ReadVertices(info, reader, labels, edges) &&
                    (!info.columns || DecodeColumns(info.columns->bytes, reader, parts)) &&
                    !reader.HasMore();
  if (!reader.status().ok()) return reader.status();
  if (!fits) return DamagedGraph(info.id);
  std::optional<Graph> graph =
      Graph::FromEdges(info.vertex_count, std::move(edges), info.directed, nullptr, interrupt);
  if (!graph.has_value()) return Interrupt::Error();
  LabeledGraph result = {.graph = *std::move(graph), .labels = std::move(labels)};
  if (!info.columns) return result;
  auto columns = Columns::Make(result.graph, std::move(parts), interrupt);
  if (!columns.ok()) return interrupt.stopped() ? Interrupt::Error() : DamagedGraph(info.id);
  result.columns = *std::move(columns);
  return result;
}

absl::Status DamagedGraph(const std::string& id) {
  return absl::DataLossError("the stored copy of " + id +
                             " is damaged; submit the graph again to repair it");
}

}  // namespace pathlift

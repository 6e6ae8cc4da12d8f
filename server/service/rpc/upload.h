#ifndef PATHLIFT_SERVER_SERVICE_RPC_UPLOAD_H_
#define PATHLIFT_SERVER_SERVICE_RPC_UPLOAD_H_

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/read_graph.h"
#include "server/graph/columns.h"
#include "server/graph/labels.h"
#include "server/service/rpc/table_upload.h"

namespace pathlift {

// Gathers the chunks of one SubmitGraph call: of a file, of a table, or of labels and edges.
// A fault gives INVALID_ARGUMENT, or RESOURCE_EXHAUSTED past a limit. The upload must then be
// dropped.
class Upload {
 public:
  // `most_bytes` takes the place of the readers' own limit, unless it is zero. An edge counts as 8,
  // and a cell as 4 and its text.
  Upload(ReadOptions options, uint64_t most_bytes, Interrupt& interrupt);

  absl::Status AddFile(const std::string& name, std::string_view data);
  absl::Status AddVertexTable(const std::string& name, std::string_view data);
  absl::Status AddTable(const TableChunk& chunk);
  absl::Status AddLabel(std::string_view label);
  // Two ends for each edge, of vertices that have been given their labels.
  absl::Status AddEdges(Vertices ends);
  // Keeps the edges as they are given. So do the next two.
  void KeepRows() { keeps_rows_ = true; }
  absl::Status AddEdgeNumbers(std::span<const uint32_t> numbers);
  absl::Status AddCells(const ColumnHead& head, std::span<const std::string_view> cells);

  // Lets ReadOptions::keep choose among the columns of labels and edges, as among those of a file.
  // A column that is not chosen needs no cells.
  void KeepOnlyChosen() { keeps_only_chosen_ = true; }

  absl::StatusOr<ParsedGraph> Finish() &&;

 private:
  enum class Kind : uint8_t { kUnknown, kFile, kTable, kEdges };

  absl::Status Expect(Kind kind);
  absl::Status Count(uint64_t bytes);
  absl::StatusOr<ParsedGraph> FinishEdges();
  absl::Status DropUnchosenColumns();

  Kind kind_ = Kind::kUnknown;
  ReadOptions options_;
  Interrupt& interrupt_;
  const char* limit_note_ = "";  // What to say after the limit on bytes.
  bool keeps_rows_ = false;
  bool keeps_only_chosen_ = false;
  uint64_t size_ = 0;
  std::string bytes_;
  TableUpload table_;
  TableUpload vertex_table_;
  Labels labels_;
  std::vector<Edge> edges_;
  std::vector<uint32_t> edge_numbers_;
  std::vector<ColumnBuilder> columns_;
};

// Refuses texts that a client has taken for labels, if they are plainly the header of a table.
absl::Status RefuseHeader(std::span<const std::string_view> texts);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_UPLOAD_H_

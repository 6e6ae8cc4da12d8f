#ifndef PATHLIFT_SERVER_SERVICE_RPC_UPLOAD_H_
#define PATHLIFT_SERVER_SERVICE_RPC_UPLOAD_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/read_graph.h"
#include "server/graph/labels.h"

namespace pathlift {

// Gathers the pieces of one SubmitGraph call: of a file, or of a list of labels and edges.
// A fault gives INVALID_ARGUMENT, or RESOURCE_EXHAUSTED past a limit. The upload must then be
// dropped.
class Upload {
 public:
  // `most_bytes` takes the place of the readers' own limit, unless it is zero. An edge counts as 8.
  Upload(ReadOptions options, uint64_t most_bytes);

  absl::Status AddFile(const std::string& name, std::string_view data);
  absl::Status AddLabel(std::string_view label);
  // Two ends for each edge, of vertices that have been given their labels.
  absl::Status AddEdges(Vertices ends);

  absl::StatusOr<ParsedGraph> Finish(Interrupt& interrupt) &&;

 private:
  enum class Kind : uint8_t { kUnknown, kFile, kEdges };

  absl::Status Expect(Kind kind);
  absl::Status Count(uint64_t bytes);

  Kind kind_ = Kind::kUnknown;
  ReadOptions options_;
  const char* limit_note_ = "";  // What to say after the limit on bytes.
  uint64_t size_ = 0;
  std::string bytes_;
  Labels labels_;
  std::vector<Edge> edges_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_UPLOAD_H_

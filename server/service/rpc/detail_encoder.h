#ifndef PATHLIFT_SERVER_SERVICE_RPC_DETAIL_ENCODER_H_
#define PATHLIFT_SERVER_SERVICE_RPC_DETAIL_ENCODER_H_

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "server/engine/batch.h"
#include "server/graph/columns.h"
#include "server/service/rpc/batch_encoder.h"

namespace pathlift {

// Cuts batches whose solutions have totals or edges into plain messages. Such solutions share
// nothing, and their size rests on the edges' names, so they are put together one by one.
class DetailEncoder {
 public:
  using Namer = std::function<std::string(EdgeRow)>;

  DetailEncoder(Vertex vertex_count, Namer name_of)
      : width_(VertexWidth(vertex_count)), name_of_(std::move(name_of)) {}

  // Gives `send` all of the batch, in messages that it may change. Fails with PathTooLarge, or with
  // the first failure of `send`.
  absl::Status Encode(const Batch& batch, absl::FunctionRef<absl::Status(EncodedBatch&)> send);

 private:
  // Puts the names of the edges into `names_`, as far as a message could hold them.
  void SpellNames(EdgeRows edges);
  void Add(Vertices path, std::string_view total, EdgeRows edges);
  absl::Status Flush(absl::FunctionRef<absl::Status(EncodedBatch&)> send);

  const uint32_t width_;
  const Namer name_of_;
  EncodedBatch message_;
  size_t bytes_ = 0;  // In the message.
  // The last solution's edges and their names, most of which the next one shares.
  std::vector<EdgeRow> named_;
  std::string names_;
  std::vector<size_t> name_ends_ = {0};
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_DETAIL_ENCODER_H_

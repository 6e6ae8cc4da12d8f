#ifndef PATHLIFT_CLIENT_STREAM_H_
#define PATHLIFT_CLIENT_STREAM_H_

#include <span>
#include <string_view>

#include "absl/status/statusor.h"
#include "pathlift/client/path_batch.h"
#include "pathlift/client/types.h"

namespace pathlift::client {

struct Path {
  std::span<const Vertex> vertices;
  std::span<const std::string_view> labels;  // Empty unless asked for.
  uint32_t solution_index = 0;               // In a lift: the kernel solution that it comes from.
  std::span<const VertexLabel> new_labels = {};  // As for a PathBatch.
  Details details = {};
};

// A running query. The server waits for a slow reader, and destroying the stream cancels the
// search. A stream may outlive its Client. One thread at a time, except for Cancel.
template <typename Item>
class Stream {
 public:
  virtual ~Stream() = default;

  // Waits until the server has chosen its method. All fields are empty if the query failed.
  virtual PlanInfo Plan() = 0;

  // Waits for the next item, which lasts until the next call. Null at the end and on failure:
  // only Finish tells which.
  virtual const Item* Next() = 0;

  // How the stream ended. Before Next has returned null, it cancels the rest and says CANCELLED.
  virtual absl::StatusOr<StreamEnd> Finish() = 0;

  // Ends the stream soon, from any thread.
  virtual void Cancel() = 0;
};

using PathStream = Stream<Path>;
using BatchStream = Stream<PathBatch>;
using CountStream = Stream<Counts>;
using GroupStream = Stream<Groups>;
using EstimateStream = Stream<Estimate>;

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_STREAM_H_

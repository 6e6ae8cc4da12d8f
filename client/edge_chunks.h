#ifndef PATHLIFT_CLIENT_EDGE_CHUNKS_H_
#define PATHLIFT_CLIENT_EDGE_CHUNKS_H_

// Internal to the client library: cuts an EdgeList into messages, and puts one together from them.

#include <cstddef>
#include <functional>

#include "absl/status/status.h"
#include "pathlift/client/types.h"
#include "pathlift/v1/pathlift.pb.h"

namespace pathlift::client {

inline constexpr size_t kChunkBytes = 1 << 20;

// Fills the next message of an upload, and sets `last` in the final one.
using NextChunk = std::function<absl::Status(v1::SubmitGraphRequest&)>;

// `graph` must outlive the result.
NextChunk ChunksOf(const EdgeList& graph);
// Takes the texts out of `chunk`.
void AddChunk(v1::EdgeChunk& chunk, EdgeList& graph);

ColumnHead HeadOf(const v1::ColumnHead& proto);

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_EDGE_CHUNKS_H_

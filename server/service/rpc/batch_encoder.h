#ifndef PATHLIFT_SERVER_SERVICE_RPC_BATCH_ENCODER_H_
#define PATHLIFT_SERVER_SERVICE_RPC_BATCH_ENCODER_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include "absl/status/status.h"
#include "server/engine/batch.h"
#include "server/graph/graph.h"

namespace pathlift {

// The most that a message's payload may take. gRPC's readers refuse messages over 4 MiB.
inline constexpr size_t kMaxPayloadBytes = (4 << 20) - 1024;

// OUT_OF_RANGE, for a solution that no message can hold.
absl::Status PathTooLarge(size_t length);

// The bytes of a vertex number in a batch.
uint32_t VertexWidth(Vertex vertex_count);

enum class BatchEncoding : uint8_t { kPlain, kRuns };

// The fields of a StreamPathBatchesResponse. Reuse one, and it stops allocating.
struct EncodedBatch {
  uint32_t path_count = 0;
  uint32_t vertex_width = 0;
  std::string vertices;
  uint32_t length = 0;
  std::string lengths;
  std::string runs;
  bool wide_runs = false;
  std::string crosses;
  std::string totals;  // These three are a DetailEncoder's.
  std::string edges;
  std::string edge_names;
};

// Notes that `count` more paths of `length` vertices follow.
void AddLengths(uint32_t length, uint32_t count, EncodedBatch& message);

// Cuts the engine's batches into messages.
//
//   for (encoder.Start(batch); !encoder.done();) { encoder.Next(message); ... }
class BatchEncoder {
 public:
  // `vertex_count` is the graph's, and sets the width of a vertex number. With `wide_runs`, the
  // reader takes those too, whatever the encoding.
  BatchEncoder(Vertex vertex_count, BatchEncoding encoding, bool wide_runs = false);

  // Whether a batch may hold wide runs.
  bool takes_wide_runs() const { return wide_runs_ || encoding_ == BatchEncoding::kPlain; }

  // `batch` must stay as it is until done().
  void Start(const Batch& batch);
  bool done() const { return runs_.empty() && crossed_ == nullptr; }

  // Overwrites `message` with at least one solution, or fails with PathTooLarge. Requires !done().
  absl::Status Next(EncodedBatch& message);

 private:
  template <typename Narrow>
  void Encode(EncodedBatch& message);
  template <typename Narrow>
  void EncodeCrosses(EncodedBatch& message);
  template <typename Narrow>
  void EncodeRuns(EncodedBatch& message);
  template <typename Narrow, size_t kHole>
  void EncodePlain(EncodedBatch& message);

  uint32_t width_;
  BatchEncoding encoding_;
  bool wide_runs_;
  const Batch* crossed_ = nullptr;   // A batch of crosses, which always fits one message.
  size_t hole_width_ = 1;            // Of this batch,
  bool as_runs_ = false;             // and how it is sent.
  std::span<const Run> runs_;        // What is left to encode,
  const Vertex* pattern_ = nullptr;  // where the first of it begins,
  uint32_t values_done_ = 0;         // and how many of that run's solutions have gone.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_BATCH_ENCODER_H_

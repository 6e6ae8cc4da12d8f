#ifndef PATHLIFT_SERVER_SERVICE_RPC_BATCH_ENCODER_H_
#define PATHLIFT_SERVER_SERVICE_RPC_BATCH_ENCODER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/engine/batch.h"

namespace pathlift {

// The most that a message's payload may take. gRPC's readers refuse messages over 4 MiB.
inline constexpr size_t kMaxPayloadBytes = (4 << 20) - 1024;

// OUT_OF_RANGE, for a solution that no message can hold.
absl::Status PathTooLarge(size_t length);

// Blocks are sent as they are. The other two spell them out for readers that are written by hand.
enum class BatchEncoding : uint8_t { kPlain, kRuns, kBlocks };

// The fields of a StreamPathBatchesResponse.
struct EncodedBatch {
  uint32_t path_count = 0;
  uint32_t vertex_width = 0;
  std::string vertices;
  uint32_t length = 0;
  std::string lengths;
  std::string runs;
  std::string totals;
  std::string edges;
  std::string edge_names;
  // Those of its `blocks`.
  uint32_t shape_width = 0;
  std::string shapes;
  uint32_t first_edge = 0;
  uint32_t part_width = 0;
  std::string parts;
  int32_t exponent = 0;
};

// Turns the engine's batches into messages.
class BatchEncoder {
 public:
  // Ends each of a message's `edge_names`.
  static constexpr char kNameEnd = '\xFF';

  // It may trade the message's strings for others, so that neither side allocates again.
  using Send = std::function<absl::Status(EncodedBatch&)>;
  using Namer = std::function<std::string(EdgeRow)>;

  // The counts are the graph's. The last two arguments are for solutions with edges.
  BatchEncoder(BatchEncoding encoding, Send send, Vertex vertex_count, EdgeRow row_count = 0,
               Namer name_of = nullptr);

  // Sends all of the batch. Fails with the first failure of `send`, or with PathTooLarge after it
  // has sent the solutions before that one.
  absl::Status Encode(const Batch& batch);

 private:
  void SendBlocks(const wire::Blocks& blocks);
  void SendSolutionsAsBlocks(const wire::Blocks& blocks);
  template <typename Narrow>
  void Spell(const wire::Blocks& blocks);
  template <typename Narrow>
  void AddPlain(const wire::Block& block);
  template <typename Narrow>
  void AddRun(wire::Run run, const Slot* stem, const Slot* values);
  template <typename Narrow>
  void AddWithDetails(const wire::Solution& solution);

  // Puts the names of the edges into `names_`, as far as a message could hold them.
  void SpellNames(EdgeRows edges);
  // Notes that `count` more paths of `length` vertices follow.
  void AddLengths(uint32_t length, uint32_t count);
  // Whether something of so many bytes can be added. A message that is too full is sent first.
  bool MakeRoom(size_t bytes, size_t length);
  // Where to write so many more bytes of vertices, and some to spare.
  char* FreeVertices(size_t bytes);
  void Flush();

  const BatchEncoding encoding_;
  const Send send_;
  const uint32_t width_;
  const Namer name_of_;
  absl::Status status_;

  EncodedBatch message_;
  size_t vertex_bytes_ = 0;  // Its `vertices` may be longer than this.
  size_t other_bytes_ = 0;
  std::vector<char> stem_;
  // The last solution's edges and their names, most of which the next one shares.
  std::vector<EdgeRow> named_;
  std::string names_;
  std::vector<size_t> name_ends_ = {0};
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_BATCH_ENCODER_H_

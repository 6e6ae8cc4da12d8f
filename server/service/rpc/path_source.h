#ifndef PATHLIFT_SERVER_SERVICE_RPC_PATH_SOURCE_H_
#define PATHLIFT_SERVER_SERVICE_RPC_PATH_SOURCE_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "server/engine/batch.h"
#include "server/engine/cursor.h"

namespace pathlift {

// Paces a cursor for a stream. The first batch is small and brief, so that it leaves at once,
// and later ones grow. None takes much more than a millisecond to fill.
class PathSource {
 public:
  // The last argument is that of Quota.
  PathSource(std::unique_ptr<Cursor> cursor, std::optional<uint64_t> limit, uint64_t largest_batch,
             bool spelled_out = true);

  // The next solutions, which last until the next call. The batch is empty while the search is
  // silent, and null at the end. A long test that prunes polls `interrupt`.
  const Batch* Next(Interrupt& interrupt);

  uint64_t steps() const { return cursor_->steps(); }
  // What is left of the limit.
  std::optional<uint64_t> remaining() const { return remaining_; }

  // At the end: whether that is the end of the solutions, or just the limit.
  bool complete() const { return cursor_->done(); }

 private:
  std::unique_ptr<Cursor> cursor_;
  std::optional<uint64_t> remaining_;
  uint64_t largest_batch_;
  bool spelled_out_;
  uint64_t batch_size_;
  uint64_t steps_;  // For the next batch.
  Batch batch_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_RPC_PATH_SOURCE_H_

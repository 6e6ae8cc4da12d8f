#ifndef PATHLIFT_SERVER_SERVICE_GATE_MEMORY_CAP_H_
#define PATHLIFT_SERVER_SERVICE_GATE_MEMORY_CAP_H_

#include <cstddef>
#include <new>

#include "absl/status/status.h"

namespace pathlift {

size_t ResidentBytes();

// Holds the process under a number of resident bytes, at the cost of the thread that would pass it.
// While an object lives, a large `new` on its thread throws Refusal unless it fits. Small ones are
// never refused, so that gRPC and the streams that already run go on. The innermost object counts.
class MemoryCap {
 public:
  struct Refusal : std::bad_alloc {};

  explicit MemoryCap(size_t bytes);  // Zero is no cap.
  MemoryCap(const MemoryCap&) = delete;
  MemoryCap& operator=(const MemoryCap&) = delete;
  ~MemoryCap();

  // Whether the process can grow by `more` under a cap of `bytes`. Takes some microseconds.
  static bool Fits(size_t bytes, size_t more = 0);
  static absl::Status Error(size_t bytes);

 private:
  size_t outer_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_GATE_MEMORY_CAP_H_

#ifndef PATHLIFT_SERVER_SERVICE_GATE_MEMORY_CAP_H_
#define PATHLIFT_SERVER_SERVICE_GATE_MEMORY_CAP_H_

#include <array>
#include <cstddef>
#include <functional>
#include <new>
#include <optional>
#include <string>

namespace pathlift {

size_t ResidentBytes();
// What `ulimit -v` and `ulimit -d` leave for the process to map, less a margin for gRPC, which
// aborts if it gets no memory. SIZE_MAX without such a limit.
size_t MappableBytes();

// Holds the process under a number of resident bytes, at the cost of the thread that would pass it.
// While an object lives, a large `new` on its thread throws Refusal unless it fits. Small ones are
// never refused, so that gRPC and the streams that already run go on. The innermost object counts.
// Threads that are started meanwhile are under the cap too. A process has only one cap but zero.
class MemoryCap {
 public:
  struct Refusal : std::bad_alloc {};

  explicit MemoryCap(size_t bytes);  // Zero is no cap.
  MemoryCap(const MemoryCap&) = delete;
  MemoryCap& operator=(const MemoryCap&) = delete;
  ~MemoryCap();

  // Frees about so many bytes that are kept only for reuse, and says whether it found any. Any
  // thread may call it, from within a large `new`.
  using Reclaimer = std::function<bool(size_t bytes)>;
  // Not while another thread is under a cap.
  static void SetReclaimer(Reclaimer reclaimer);

  // Whether the process can grow by `more` under a cap of `bytes`, if need be after reclaiming.
  // Takes some microseconds where there is room.
  static bool Fits(size_t bytes, size_t more = 0);
  // For the message of a refusal.
  static std::string Cause(size_t bytes);

 private:
  std::optional<size_t> outer_;
  std::array<char, 16> thread_name_ = {};  // To restore, unless it is empty.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_GATE_MEMORY_CAP_H_

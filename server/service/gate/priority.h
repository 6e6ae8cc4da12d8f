#ifndef PATHLIFT_SERVER_SERVICE_GATE_PRIORITY_H_
#define PATHLIFT_SERVER_SERVICE_GATE_PRIORITY_H_

#include <atomic>
#include <chrono>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace pathlift {

// Runs `work`, and lowers its priority once it proves heavy, so that new calls get the processor
// first. That cannot be undone without privileges, so the work gets a thread of its own.
//
// Work that has set `delivers` by then keeps its priority, and is left to a Pacer. It spends much
// of its time inside gRPC, where it may hold a lock or watch the network for all calls. If other
// programs starved it there, they would starve every call.
absl::Status RunYielding(absl::FunctionRef<absl::Status()> work, const std::atomic<bool>& delivers);

// How long a call rests after it has waited so long for a core, having run for `ran` in all. With
// this rest, about two calls for each core are ready to run at a time, however many there are. A
// call that has run little rests little, so a small query passes a crowd of streams.
std::chrono::nanoseconds RestAfter(std::chrono::nanoseconds waited, std::chrono::nanoseconds ran,
                                   unsigned calls, unsigned cores);

// Keeps a crowd of calls out of the scheduler's queue. For one thread.
class Pacer {
 public:
  // Call it between pieces of work. It does nothing unless calls outnumber the cores and wait.
  void GiveWay(unsigned calls);

 private:
  uint64_t waited_ = 0;  // Nanoseconds, in the thread's life.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_SERVICE_GATE_PRIORITY_H_

#ifndef PATHLIFT_SERVER_FORMATS_READERS_GRAPHVIZ_LOCK_H_
#define PATHLIFT_SERVER_FORMATS_READERS_GRAPHVIZ_LOCK_H_

#include <chrono>
#include <mutex>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"

namespace pathlift::formats {

using GraphvizLock = std::unique_lock<std::timed_mutex>;

// Graphviz keeps its state in globals. Hold this lock from before the first call into any of its
// libraries until the last object is closed, and put back any global setting that you change.
// CANCELLED if interrupted while waiting.
inline absl::StatusOr<GraphvizLock> LockGraphviz(Interrupt& interrupt) {
  static auto* const mutex = new std::timed_mutex;
  // ThreadSanitizer does not know the call that waits by the steady clock.
  while (!mutex->try_lock_until(std::chrono::system_clock::now() + std::chrono::milliseconds(20))) {
    if (interrupt.Now()) return Interrupt::Error();
  }
  return GraphvizLock(*mutex, std::adopt_lock);
}

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_READERS_GRAPHVIZ_LOCK_H_

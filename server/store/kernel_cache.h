#ifndef PATHLIFT_SERVER_STORE_KERNEL_CACHE_H_
#define PATHLIFT_SERVER_STORE_KERNEL_CACHE_H_

#include <condition_variable>
#include <cstddef>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/engine/plan/plan.h"

namespace pathlift {

// Keeps the most recently used kernels that fit into a budget of memory. Thread-safe. A kernel
// outlives its place here for as long as a caller holds it.
class KernelCache {
 public:
  explicit KernelCache(size_t budget_bytes) : budget_bytes_(budget_bytes) {}

  // The kernel that `key` names for a graph. If it is neither here nor being built, this thread
  // calls `build`. If another thread is building it, this one waits, polling `interrupt`, and
  // shares the result even if that is too large to keep. A failed build, such as a cancelled one,
  // fails only its own caller: one of those who wait builds in its place.
  absl::StatusOr<std::shared_ptr<const Kernel>> Get(const std::string& graph_id,
                                                    const std::string& key,
                                                    const KernelBuilder& build,
                                                    Interrupt& interrupt);

  // Forgets a graph's kernels, and will not keep those that are being built.
  void Drop(const std::string& graph_id);

  size_t memory_bytes() const;

 private:
  using Key = std::pair<std::string, std::string>;

  struct Entry {
    bool building = true;
    std::shared_ptr<const Kernel> kernel;  // Null while building, and after a failure.
    size_t bytes = 0;                      // Not zero while it is kept,
    std::list<Key>::iterator use;          // and then this is its place in `uses_`.
  };
  using Entries = std::map<Key, std::shared_ptr<Entry>>;

  void EndBuild(const Key& key, const std::shared_ptr<Entry>& entry,
                std::shared_ptr<const Kernel> kernel);
  // Requires the lock.
  Entries::iterator Erase(Entries::iterator place);

  const size_t budget_bytes_;
  mutable std::mutex mutex_;
  std::condition_variable build_ended_;
  Entries entries_;
  std::list<Key> uses_;  // The most recent first.
  size_t bytes_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_KERNEL_CACHE_H_

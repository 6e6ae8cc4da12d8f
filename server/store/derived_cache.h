#ifndef PATHLIFT_SERVER_STORE_DERIVED_CACHE_H_
#define PATHLIFT_SERVER_STORE_DERIVED_CACHE_H_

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
#include "server/base/memo.h"

namespace pathlift {

// Keeps the most recently used of what is derived from graphs (memo.h), kernels above all, within a
// allowance of memory. Thread-safe. An item outlives its place here for as long as a caller holds
// it.
class DerivedCache {
 public:
  explicit DerivedCache(size_t allowance_bytes) : allowance_bytes_(allowance_bytes) {}

  // The item that `key` names for a graph. If it is neither here nor being built, this thread
  // calls `build`. If another thread is building it, this one waits, polling `interrupt`, and
  // shares the result even if that is too large to keep. A failed build, such as a cancelled one,
  // fails only its own caller: one of those who wait builds in its place.
  DerivedOr Get(const std::string& graph_id, const std::string& key, const DerivedBuilder& build,
                Interrupt& interrupt);

  // Forgets a graph's items, and will not keep those that are being built.
  void Drop(const std::string& graph_id);
  void DropAll();

  size_t memory_bytes() const;

 private:
  using Key = std::pair<std::string, std::string>;

  struct Entry {
    bool building = true;
    std::shared_ptr<const Derived> item;  // Null while building, and after a failure.
    size_t bytes = 0;                     // Not zero while it is kept,
    std::list<Key>::iterator use;         // and then this is its place in `uses_`.
  };
  using Entries = std::map<Key, std::shared_ptr<Entry>>;

  void EndBuild(const Key& key, const std::shared_ptr<Entry>& entry,
                std::shared_ptr<const Derived> item);
  // Requires the lock.
  Entries::iterator Erase(Entries::iterator place);

  const size_t allowance_bytes_;
  mutable std::mutex mutex_;
  std::condition_variable build_ended_;
  Entries entries_;
  std::list<Key> uses_;  // The most recent first.
  size_t bytes_ = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_STORE_DERIVED_CACHE_H_

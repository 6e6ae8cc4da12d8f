#ifndef PATHLIFT_SERVER_ENGINE_INSTANCE_WORKSPACE_H_
#define PATHLIFT_SERVER_ENGINE_INSTANCE_WORKSPACE_H_

// Arrays by vertex, lent to one query after another. A query resets just the entries that it has
// touched, so it pays nothing for the size of the graph.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "platform/zeroed.h"
#include "server/base/memo.h"
#include "server/graph/graph.h"

namespace pathlift {

// All zero between uses.
struct Workspace {
  explicit Workspace(Vertex count)
      : ahead(count), behind(count), far_ahead(count), far_behind(count) {}

  // Two sets of distances: small ones, of which more fit the cache, and any.
  Zeroed<uint8_t> ahead;
  Zeroed<uint8_t> behind;
  Zeroed<uint32_t> far_ahead;
  Zeroed<uint32_t> far_behind;
};

// Keeps the workspaces of one graph. Thread-safe.
class WorkspacePool final : public Derived {
 public:
  explicit WorkspacePool(Vertex vertex_count) : vertex_count_(vertex_count) {}

  std::unique_ptr<Workspace> Take() const {
    const std::scoped_lock lock(spare_->mutex);
    if (spare_->workspaces.empty()) return std::make_unique<Workspace>(vertex_count_);
    std::unique_ptr<Workspace> workspace = std::move(spare_->workspaces.back());
    spare_->workspaces.pop_back();
    return workspace;
  }

  // Requires it to be all zero again.
  void Return(std::unique_ptr<Workspace> workspace) const {
    const std::scoped_lock lock(spare_->mutex);
    if (spare_->workspaces.size() < kMostSpare) spare_->workspaces.push_back(std::move(workspace));
  }

  size_t memory_bytes() const override { return kMostSpare * kBytesPerVertex * vertex_count_; }

 private:
  static constexpr size_t kMostSpare = 2;
  static constexpr size_t kBytesPerVertex = 10;

  struct Spare {
    std::mutex mutex;
    std::vector<std::unique_ptr<Workspace>> workspaces;
  };

  Vertex vertex_count_;
  std::unique_ptr<Spare> spare_ = std::make_unique<Spare>();
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_INSTANCE_WORKSPACE_H_

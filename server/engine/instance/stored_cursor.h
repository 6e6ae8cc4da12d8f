#ifndef PATHLIFT_SERVER_ENGINE_INSTANCE_STORED_CURSOR_H_
#define PATHLIFT_SERVER_ENGINE_INSTANCE_STORED_CURSOR_H_

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "server/engine/cursor.h"
#include "server/engine/instance/instance.h"
#include "server/engine/method.h"

namespace pathlift {

// Turns a cursor over an instance into one over the stored graph.
class StoredCursor final : public Cursor {
 public:
  // `inner` is null if there are no solutions. It may refer to whatever `instance` keeps alive.
  StoredCursor(std::shared_ptr<const Instance> instance, std::unique_ptr<Cursor> inner)
      : instance_(std::move(instance)), inner_(std::move(inner)) {}

  void Fill(Batch& batch, const Quota& quota) override {
    if (done()) return;
    const Batch::Mark from = batch.end();
    inner_->Fill(batch, quota);
    instance_->ToStored(batch, from);
  }

  bool done() const override { return inner_ == nullptr || inner_->done(); }
  uint64_t steps() const override { return inner_ != nullptr ? inner_->steps() : 0; }

  absl::Status SeekAfter(Vertices solution) override { return SeekAfterEdges(solution, {}); }
  absl::Status SeekAfterEdges(Vertices solution, EdgeRows edges) override {
    const auto converted = instance_->FromStored(solution);
    if (inner_ == nullptr || !converted || converted->empty()) return NotInStream();
    std::vector<EdgeRow> rows(edges.begin(), edges.end());
    if (instance_->reversed) std::ranges::reverse(rows);
    return inner_->SeekAfterEdges(*converted, rows);
  }
  void EndAfterTies() override {
    if (inner_ != nullptr) inner_->EndAfterTies();
  }
  uint32_t depth() const override { return inner_ != nullptr ? inner_->depth() : 0; }
  void Confine(std::span<const uint32_t> choices) override { inner_->Confine(choices); }

 private:
  std::shared_ptr<const Instance> instance_;
  std::unique_ptr<Cursor> inner_;
};

// For a cursor that refers to `method`. The result keeps that alive.
inline std::unique_ptr<Cursor> InStored(const MethodPointer& method,
                                        std::unique_ptr<Cursor> cursor) {
  std::shared_ptr<const Instance> instance(method, &method->instance());
  return std::make_unique<StoredCursor>(std::move(instance), std::move(cursor));
}

inline std::unique_ptr<Cursor> OpenInStored(const MethodPointer& method, Split shard) {
  return InStored(method, method->empty() ? nullptr : method->Open(shard));
}

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_INSTANCE_STORED_CURSOR_H_

#include "server/service/rpc/label_feed.h"

#include <algorithm>

namespace pathlift {
namespace {

constexpr size_t kTakenBytes = 1 << 20;
constexpr size_t kLabelFrameBytes = 10;  // A label's vertex number, tag and size.

}  // namespace

void LabelFeed::Note(Vertices vertices) {
  queue_.clear();
  taken_ = 0;
  const size_t size = region_.empty() ? labels_.size() : region_.size();
  if (known_.count() == size) return;
  for (const Vertex v : vertices) {
    if (v < labels_.size() && known_.Add(v)) [[unlikely]] {
      queue_.push_back(v);
    }
  }
  looks_ += vertices.size();
  if (looks_ <= labels_.memory_bytes() / labels_.size() * size) return;
  const size_t end = std::min<size_t>(size, sweep_ + vertices.size() / 4);
  for (; sweep_ < end; ++sweep_) {
    const Vertex v = region_.empty() ? sweep_ : region_[sweep_];
    if (known_.Add(v)) queue_.push_back(v);
  }
}

Vertices LabelFeed::Take() {
  const size_t first = taken_;
  for (size_t bytes = 0; due() && bytes < kTakenBytes; ++taken_) {
    bytes += labels_[queue_[taken_]].size() + kLabelFrameBytes;
  }
  return Vertices(queue_).subspan(first, taken_ - first);
}

}  // namespace pathlift

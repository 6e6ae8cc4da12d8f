#include "server/service/rpc/label_feed.h"

#include <algorithm>

namespace pathlift {
namespace {

// To make, send and learn an edge's name costs about as much as so many looks.
constexpr size_t kLooksPerEdge = 64;

}  // namespace

LabelFeed::LabelFeed(const Labels& labels, Vertices region, EdgeRow row_count)
    : region_(region),
      first_edge_(labels.size()),
      end_(first_edge_ + row_count),
      vertex_count_(region.empty() ? labels.size() : region.size()),
      patience_(labels.memory_bytes() / std::max<size_t>(labels.size(), 1) * vertex_count_ +
                kLooksPerEdge * row_count),
      known_(end_) {}

void LabelFeed::Note(Slots slots) {
  queue_.clear();
  taken_ = 0;
  const size_t size = vertex_count_ + (end_ - first_edge_);
  if (known_.count() == size) return;
  for (const Slot slot : slots) {
    if (slot < end_ && known_.Add(slot)) [[unlikely]] {
      queue_.push_back(slot);
    }
  }
  looks_ += slots.size();
  if (looks_ <= patience_) return;
  for (const size_t end = std::min(size, sent_ahead_ + slots.size() / 4); sent_ahead_ < end;
       ++sent_ahead_) {
    Slot slot = first_edge_ + (sent_ahead_ - vertex_count_);
    if (sent_ahead_ < vertex_count_) slot = region_.empty() ? sent_ahead_ : region_[sent_ahead_];
    if (known_.Add(slot)) queue_.push_back(slot);
  }
}

}  // namespace pathlift

#include "server/engine/feed/edge_window.h"

#include <utility>

namespace pathlift {

void EdgeWindow::Queue::Pop() {
  constexpr size_t kSpareLinks = 4;
  if (2 * ++first_ < links_.size()) return;
  links_.erase(links_.begin(), links_.begin() + static_cast<ptrdiff_t>(std::exchange(first_, 0)));
  if (links_.capacity() > 8 * links_.size() + kSpareLinks) links_.shrink_to_fit();
}

Vertex EdgeWindow::VertexOf(std::string_view label) {
  if (const auto known = vertices_.find(label); known != vertices_.end()) return known->second;
  if (unused_.empty()) {
    unused_.push_back(vertex_count());
    lists_.emplace_back();
    labels_.emplace_back();
  }
  const Vertex v = unused_.back();
  unused_.pop_back();
  labels_[v] = label;
  vertices_.emplace(labels_[v], v);
  return v;
}

void EdgeWindow::DropIfBare(Vertex v) {
  if (!Into(v).empty() || !OutOf(v).empty()) return;
  vertices_.erase(labels_[v]);
  std::string().swap(labels_[v]);
  unused_.push_back(v);
}

void EdgeWindow::Add(uint64_t row, size_t bytes, std::string_view from, std::string_view to,
                     RowValues& values) {
  if (end_ - begin_ == entries_.size()) {
    std::vector<Entry> larger(2 * entries_.size());
    for (Id id = begin_; id != end_; ++id) {
      larger[id & (larger.size() - 1)] = std::move(entries_[id & (entries_.size() - 1)]);
    }
    entries_ = std::move(larger);
  }
  Entry& entry = entries_[end_ & (entries_.size() - 1)];
  entry.row = row;
  entry.bytes = bytes;
  entry.from = VertexOf(from);
  entry.to = VertexOf(to);
  std::swap(entry.values, values);
  lists_[entry.to].in.Push({entry.values.time, entry.from, end_});
  if (directed_ || entry.from != entry.to) {
    Lists& lists = lists_[entry.from];
    (directed_ ? lists.out : lists.in).Push({entry.values.time, entry.to, end_});
  }
  bytes_ += bytes;
  ++end_;
}

void EdgeWindow::DropBefore(Int128 time) {
  for (; !empty() && (*this)[begin_].values.time < time; ++begin_) {
    const Entry& entry = (*this)[begin_];
    bytes_ -= entry.bytes;
    lists_[entry.to].in.Pop();
    if (directed_) lists_[entry.from].out.Pop();
    if (entry.from != entry.to) {
      if (!directed_) lists_[entry.from].in.Pop();
      DropIfBare(entry.from);
    }
    DropIfBare(entry.to);
  }
}

}  // namespace pathlift

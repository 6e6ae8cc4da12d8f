#ifndef PATHLIFT_SERVER_ENGINE_FEED_EDGE_WINDOW_H_
#define PATHLIFT_SERVER_ENGINE_FEED_EDGE_WINDOW_H_

// The *window* of a feed: its latest edges, and the vertices that they have. Edges enter in the
// order of time and leave in the same order. A vertex leaves with its last edge, and its number is
// used again, so memory follows the largest window so far, however long the feed is.

#include <cstddef>
#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/engine/feed/row_rules.h"
#include "server/engine/walks/timed_link.h"

namespace pathlift {

class EdgeWindow {
 public:
  using Link = TimedLink<Int128>;
  using Id = uint32_t;  // Counts the edges as they enter, and wraps around.

  struct Entry {
    uint64_t row = 0;
    size_t bytes = 0;  // Of its text.
    Vertex from = 0;
    Vertex to = 0;
    RowValues values;
  };

  explicit EdgeWindow(bool directed) : directed_(directed), entries_(1) {}

  // Swaps `values` with those of an edge that has left.
  void Add(uint64_t row, size_t bytes, std::string_view from, std::string_view to,
           RowValues& values);
  void DropBefore(Int128 time);

  bool directed() const { return directed_; }
  Id begin() const { return begin_; }
  Id end() const { return end_; }
  bool empty() const { return begin_ == end_; }
  size_t bytes() const { return bytes_; }
  const Entry& operator[](Id id) const { return entries_[id & (entries_.size() - 1)]; }

  // Above every vertex's number.
  Vertex vertex_count() const { return lists_.size(); }
  const std::string& label(Vertex v) const { return labels_[v]; }
  // In the order of their rows. An edge without a direction is there both ways, but a loop once.
  std::span<const Link> Into(Vertex v) const { return lists_[v].in.links(); }
  std::span<const Link> OutOf(Vertex v) const {
    return directed_ ? lists_[v].out.links() : Into(v);
  }

 private:
  class Queue {
   public:
    std::span<const Link> links() const { return std::span(links_).subspan(first_); }
    void Push(const Link& link) { links_.push_back(link); }
    void Pop();

   private:
    std::vector<Link> links_;
    size_t first_ = 0;
  };
  struct Lists {
    Queue in;
    Queue out;
  };

  Vertex VertexOf(std::string_view label);
  void DropIfBare(Vertex v);

  bool directed_;
  std::vector<Entry> entries_;  // A ring, whose size is a power of two.
  Id begin_ = 0;
  Id end_ = 0;
  size_t bytes_ = 0;
  std::vector<Lists> lists_;
  std::deque<std::string> labels_;  // They never move, since the map views them.
  absl::flat_hash_map<std::string_view, Vertex> vertices_;
  std::vector<Vertex> unused_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_FEED_EDGE_WINDOW_H_

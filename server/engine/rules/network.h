#ifndef PATHLIFT_SERVER_ENGINE_RULES_NETWORK_H_
#define PATHLIFT_SERVER_ENGINE_RULES_NETWORK_H_

// The multigraph that the search under rules runs on. A *link* is one way to go from a vertex to
// the next: a row under --parallel each, and otherwise an arc with all its rows. For counting, rows
// that no rule can tell apart share a link, which then stands for so many choices.
//
// Vertices are the instance's, but links have the direction of the source.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "server/engine/instance/instance.h"
#include "server/engine/rules/reading.h"

namespace pathlift {

using Link = uint32_t;
using Links = std::span<const Link>;

class Network final : public Derived {
 public:
  // That of the whole graph is kept in `memo`. O(rows), and a sort of each vertex's by time.
  static absl::StatusOr<std::shared_ptr<const Network>> Of(const Instance& instance,
                                                           const Reading& reading, bool merges,
                                                           const Memo& memo, Interrupt& interrupt);

  // Sorted by time if there are times, and otherwise by head. Loops are there only for cycles.
  Links From(Vertex v) const {
    return Links(numbers_).subspan(first_[v], first_[v + 1] - first_[v]);
  }
  Links Into(Vertex v) const {
    return Links(entering_).subspan(first_entering_[v],
                                    first_entering_[v + 1] - first_entering_[v]);
  }
  // 0, 1, 2 and so on, for a tree's choices.
  Vertices AllVertices() const { return Vertices(numbers_).first(first_.size() - 1); }
  size_t link_count() const { return ends_.size(); }

  Vertex tail(Link link) const { return ends_[link].from; }
  Vertex head(Link link) const { return ends_[link].to; }
  // Empty if the graph has no columns.
  EdgeRows rows(Link link) const {
    return {rows_.data() + first_row_[link], rows_.data() + first_row_[link + 1]};
  }
  // These require weights that prune or rank, and times. A link's cost includes its head's.
  Int128 cost(Link link) const { return costs_[link]; }
  Int128 time(Link link) const { return times_[link]; }

  size_t memory_bytes() const override;

 private:
  class Builder;

  std::vector<uint32_t> numbers_;
  std::vector<Link> first_ = {0};  // By vertex, and one more.
  std::vector<Link> entering_;
  std::vector<uint32_t> first_entering_;
  std::vector<Edge> ends_;
  std::vector<uint32_t> first_row_ = {0};
  std::vector<EdgeRow> rows_;
  std::vector<Int128> costs_;
  std::vector<Int128> times_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_NETWORK_H_

#ifndef PATHLIFT_SERVER_ENGINE_RULES_NETWORK_H_
#define PATHLIFT_SERVER_ENGINE_RULES_NETWORK_H_

// The multigraph that the search under rules runs on. A *link* is one way to go from a vertex to
// the next: a row under --parallel each, and otherwise an arc with all its rows. For counting, rows
// that no rule can tell apart share a link, which then stands for so many choices.
//
// Vertices are the instance's, but links have the direction of the source.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "server/engine/columns/bound_rules.h"
#include "server/engine/instance/instance.h"

namespace pathlift {

using Link = uint32_t;
using Links = std::span<const Link>;

class Network final : public Derived {
 public:
  static constexpr CellCode kMixed = UINT32_MAX;

  // That of the whole graph is kept in `memo`. O(rows), and a sort of each vertex's by time.
  static absl::StatusOr<std::shared_ptr<const Network>> Of(const Instance& instance,
                                                           const BoundRules& bound, bool merges,
                                                           const Memo& memo, Interrupt& interrupt);

  // Sorted by time if there are times, and otherwise by head. Loops are there only for cycles.
  Links From(Vertex v) const {
    return Links(numbers_).subspan(first_[v], first_[v + 1] - first_[v]);
  }
  // Sorted by time if there are times.
  Links Into(Vertex v) const {
    return Links(entering_).subspan(first_entering_[v],
                                    first_entering_[v + 1] - first_entering_[v]);
  }
  // Those that leave the head of `link` in a span of times, which starts no sooner than its own.
  Links Following(Link link, Int128 earliest, Int128 latest) const {
    // The search takes links in order, and would wait for memory at each of these.
    for (const size_t soon : {size_t{link}, std::min<size_t>(link + 2, link_count() - 1)}) {
      const Link next = successors_[soon];
      __builtin_prefetch(times_.data() + next);
      __builtin_prefetch(numbers_.data() + next);
      __builtin_prefetch(ends_.data() + next);
      __builtin_prefetch(successors_.data() + next);
    }
    const Link end = first_[head(link) + 1];
    const Link first = FirstAfter(earliest - 1, successors_[link], end);
    return Links(numbers_).subspan(first, FirstAfter(latest, first, end) - first);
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
  // Requires rows.
  EdgeRow first_row(Link link) const {
    return rows_[rows_.size() == link_count() ? link : first_row_[link]];
  }
  // These require weights that prune or rank, and times. A link's cost includes its head's.
  Int128 cost(Link link) const { return costs_[link]; }
  Int128 time(Link link) const { return times_[link]; }
  // Requires a pattern: the cell of the link's rows in its column, or kMixed if they differ.
  CellCode symbol(Link link) const { return symbols_[link]; }

  size_t memory_bytes() const override;

 private:
  class Builder;

  // Gallops, as the link is mostly near, and each look may miss the cache.
  Link FirstAfter(Int128 time, Link first, Link end) const {
    Link stride = 1;
    for (; stride <= end - first && times_[first + stride - 1] <= time; stride *= 2)
      first += stride;
    const Int128* const from = times_.data() + first;
    return std::upper_bound(from, from + std::min(stride - 1, end - first), time) - times_.data();
  }

  std::vector<uint32_t> numbers_;
  std::vector<Link> first_ = {0};  // By vertex, and one more.
  std::vector<Link> entering_;
  std::vector<uint32_t> first_entering_;
  std::vector<Edge> ends_;
  std::vector<uint32_t> first_row_ = {0};
  std::vector<EdgeRow> rows_;
  std::vector<Int128> costs_;
  std::vector<Int128> times_;
  std::vector<Link> successors_;  // By link: the first from its head that is not earlier.
  std::vector<CellCode> symbols_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_NETWORK_H_

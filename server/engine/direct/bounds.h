#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_BOUNDS_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_BOUNDS_H_

// What is known of a graph before a direct search starts. It depends on no query, so it is found
// once, in linear time, for the graph that an instance shares with the stored graph.

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "platform/zeroed.h"
#include "server/base/interrupt.h"
#include "server/base/memo.h"
#include "server/engine/instance/instance.h"

namespace pathlift {

struct Bounds final : Derived {
  // Upper bounds on the vertices of a solution.
  struct Longest {
    Zeroed<uint32_t> by_vertex;  // Of a path that starts there, or a cycle through it.
    uint32_t of_all = 0;
  };

  // Finds only the parts that pay for this kind of query. Fails only when interrupted.
  static absl::StatusOr<std::shared_ptr<const Bounds>> Of(const Instance& instance,
                                                          const Memo& memo, Interrupt& interrupt);

  const Longest& LongestFor(Lengths lengths) const {
    const bool only_odd = lengths.min == lengths.max && lengths.min % 2 == 1;
    return only_odd && longest_odd.by_vertex.size() != 0 ? longest_odd : longest;
  }
  bool RulesOut(Lengths lengths) const {
    return has_longest && LongestFor(lengths).of_all < lengths.min;
  }
  size_t memory_bytes() const override;

  // The vertices that a solution may start at, in stream order.
  std::vector<Vertex> starts;
  // By vertex. A cycle has only vertices of a higher rank than its start, so it is found from one
  // start only. Those in no cycle have rank 0, and for paths all have.
  Zeroed<uint32_t> rank;
  bool has_longest = false;  // If not, `longest` is all zero.
  Longest longest;
  Longest longest_odd;  // Only for undirected cycles.
  // By vertex: the most ways to go on from it by two edges, and by three, cut off at 65,535. Only
  // for undirected paths of 6 or more vertices that may start anywhere.
  std::array<std::vector<uint16_t>, 2> walks;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_BOUNDS_H_

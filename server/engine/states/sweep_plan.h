#ifndef PATHLIFT_SERVER_ENGINE_STATES_SWEEP_PLAN_H_
#define PATHLIFT_SERVER_ENGINE_STATES_SWEEP_PLAN_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "server/base/interrupt.h"
#include "server/engine/instance/instance.h"

namespace pathlift {

// The edges in the order in which a sweep (frontier.h) decides them, and what is known of each
// decision beforehand.
class SweepPlan {
 public:
  struct End {
    Vertex vertex;
    uint8_t slot;
    bool enters;    // Whether this is its first edge,
    uint32_t left;  // and how many come after it.
  };
  using Decision = std::array<End, 2>;  // An arc leads from the first to the second.

  // `graph` has the edges that a solution may use, and `order` its vertices that have one.
  SweepPlan(const Instance& instance, const Graph& graph, Vertices order);

  const Instance& instance() const { return instance_; }
  const std::vector<Decision>& decisions() const { return decisions_; }
  size_t width() const { return width_; }
  // The vertex that every path has as its first, or as its last; or kNoVertex.
  Vertex forced(size_t end) const { return forced_[end]; }

  // The fewest edges from `v` to each vertex over the edges from `first` on, without regard to
  // direction, as far as that is at most `radius`. Only entries of `targets` are given.
  std::vector<uint32_t> DistancesFrom(Vertex v, Vertices targets, size_t first, uint32_t radius,
                                      Interrupt& interrupt) const;

  // The edges of `v` from `first` on, sorted; or none if they are over `most`. Each is twice its
  // other end, plus 1 for an arc from there.
  std::vector<uint64_t> EdgesLeft(Vertex v, size_t first, size_t most) const;

 private:
  const Instance& instance_;
  std::vector<Decision> decisions_;
  size_t width_ = 0;
  std::array<Vertex, 2> forced_;
  std::vector<std::vector<uint32_t>> decisions_of_;  // By vertex.
  mutable std::vector<uint32_t> distances_;          // Scratch, by vertex; all kFar between calls.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_STATES_SWEEP_PLAN_H_

#ifndef PATHLIFT_SERVER_ENGINE_DIRECT_BOUNDS_H_
#define PATHLIFT_SERVER_ENGINE_DIRECT_BOUNDS_H_

#include <array>
#include <cstdint>
#include <vector>

#include "server/base/interrupt.h"
#include "server/engine/instance/problem.h"

namespace pathlift {

// What is known before a direct search starts. Linear time.
struct Bounds {
  // After an interrupt the result means nothing.
  static Bounds Find(const Problem& problem, Interrupt& interrupt);

  // The vertices that a solution may start at, in stream order. None: there is no solution.
  std::vector<Vertex> starts;
  // By vertex. A cycle has only vertices of a higher rank than its start, so it is found from one
  // start only. Those in no cycle have rank 0. For paths, all have rank 1.
  std::vector<uint32_t> rank;
  // By vertex: no path that starts there has more vertices.
  std::vector<uint32_t> longest;
  // By vertex: the most ways to go on from it by two edges, and by three, cut off at 65,535. Only
  // for undirected paths of 6 or more vertices.
  std::array<std::vector<uint16_t>, 2> walks;
  uint32_t longest_of_all = 0;
  uint32_t highest_degree = 0;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DIRECT_BOUNDS_H_

#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_SIGNATURE_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_SIGNATURE_H_

#include <cstdint>
#include <vector>

#include "server/engine/classes/routes.h"
#include "server/graph/graph.h"

namespace pathlift {

// A maximal run of blanks, from `start` on.
struct Gap {
  Key key;
  uint32_t start = 0;
};

// A solution with its free vertices blanked, such as  * x * y z *. A cycle starts at its smallest
// core vertex. For the clique it is a shape: a gap of size 2 stands for 2 or more blanks.
struct Signature {
  std::vector<Vertex> cells;  // kNoVertex for a blank.
  std::vector<Gap> gaps;
  uint32_t core_count = 0;
  // Whether it reads the same backwards. Then it has at most one core vertex, or two in a cycle,
  // and its members must be listed in one direction only.
  bool symmetric = false;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_SIGNATURE_H_

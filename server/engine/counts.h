#ifndef PATHLIFT_SERVER_ENGINE_COUNTS_H_
#define PATHLIFT_SERVER_ENGINE_COUNTS_H_

#include <gmpxx.h>

#include <cstdint>
#include <utility>
#include <vector>

#include "server/graph/graph.h"

namespace pathlift {

enum class CountBy : uint8_t { kTotal, kLength, kVertex, kEdge, kLastEdge };

struct Counts {
  mpz_class total;
  // By length: the lengths that have a solution. By vertex: every vertex of the graph, with the
  // number of solutions that it is on. Both in increasing order.
  std::vector<std::pair<uint32_t, mpz_class>> rows;
  // By edge: every edge of the graph in increasing order, with the number of solutions that use it.
  // A Method gives just those that are used, in any order, and an undirected one either way round
  // or in two parts.
  std::vector<std::pair<Edge, mpz_class>> edges;
  // In place of those where solutions have edges: the same by row. A Method may leave out the last.
  // By last edge, a solution counts only for the row that is printed last.
  std::vector<mpz_class> edge_rows;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COUNTS_H_

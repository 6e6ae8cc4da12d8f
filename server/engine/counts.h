#ifndef PATHLIFT_SERVER_ENGINE_COUNTS_H_
#define PATHLIFT_SERVER_ENGINE_COUNTS_H_

#include <gmpxx.h>

#include <cstdint>
#include <utility>
#include <vector>

namespace pathlift {

enum class CountBy : uint8_t { kTotal, kLength, kVertex };

struct Counts {
  mpz_class total;
  // By length: the lengths that have a solution. By vertex: every vertex of the graph, with the
  // number of solutions that it is on. Both in increasing order.
  std::vector<std::pair<uint32_t, mpz_class>> rows;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_COUNTS_H_

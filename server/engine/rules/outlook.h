#ifndef PATHLIFT_SERVER_ENGINE_RULES_OUTLOOK_H_
#define PATHLIFT_SERVER_ENGINE_RULES_OUTLOOK_H_

// A lower bound on the cost that is still to come after a path's tip, worked out backwards from the
// ends. With all costs negated, it is an upper bound.
//
// If a lower bound on k binds or a cost is negative, it is the cheapest walk of the right number of
// links that never turns straight back. For that, each vertex keeps its two best ways on for each
// size of the path, in O(k m). Otherwise it is the distance to an end, by Dijkstra's method.
//
//   a -1- b -1- c      from b, having come from a, two more links cost 1 + 9,
//               |9     and not the 1 + 1 of going to c and back
//               d

#include <cstddef>
#include <cstdint>
#include <vector>

#include "server/engine/rules/rule.h"

namespace pathlift {

class Outlook {
 public:
  // The table of walks has at most so many entries. Beyond that the bound is weaker.
  static constexpr size_t kMostEntries = 2 << 20;

  // `sign` is 1 or -1. After an interrupt the result means nothing.
  Outlook(const Course& course, int sign, Interrupt& interrupt);

  // For a path of `size` vertices that has come from `before`, or from kNoVertex. At least
  // kEndless / 2 if it cannot be completed.
  Int128 After(uint32_t size, Vertex tip, Vertex before) const;
  // Whether no cost is negative and the bound is a distance.
  bool is_distance() const { return !distances_.empty(); }

 private:
  struct Ways {
    Int128 best = kEndless;
    Int128 second = kEndless;  // The best that does not start towards `next`.
    Vertex next = kNoVertex;
  };

  Int128 Cost(Link link) const { return sign_ * course_.network->cost(link); }
  Int128 ToFinish(Vertex v) const;
  void TabulateWalks(Interrupt& interrupt);
  void FindDistances(Interrupt& interrupt);

  const Course& course_;
  int sign_;
  Int128 cheapest_ = kEndless;  // Of all links.
  uint32_t rows_ = 0;           // The sizes that the table has.
  std::vector<Ways> table_;     // By size less one, then by vertex.
  std::vector<Int128> distances_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_OUTLOOK_H_

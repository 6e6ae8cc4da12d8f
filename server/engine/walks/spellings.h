#ifndef PATHLIFT_SERVER_ENGINE_WALKS_SPELLINGS_H_
#define PATHLIFT_SERVER_ENGINE_WALKS_SPELLINGS_H_

// A solution has several *spellings*: a cycle can start at any of its vertices, and without a
// direction it can be read backwards. Of those that obey the rules, one is listed.

#include <algorithm>
#include <compare>
#include <cstddef>
#include <vector>

#include "server/graph/graph.h"

namespace pathlift {

template <typename EdgeType>
struct Spelling {
  auto operator<=>(const Spelling&) const = default;

  // Whether `test` holds for another spelling: one from another start if `turns`, and one that runs
  // the other way if `reverses`. This is changed meanwhile, and means nothing afterwards.
  template <typename Test>
  bool AnyOther(bool is_cycle, bool turns, bool reverses, Test test) {
    const auto any_turn = [&] {
      for (size_t i = 1; turns && i < vertices.size(); ++i) {
        std::ranges::rotate(vertices, vertices.begin() + 1);
        if (!edges.empty()) std::ranges::rotate(edges, edges.begin() + 1);
        if (test(*this)) return true;
      }
      return false;
    };
    if (any_turn()) return true;
    if (!reverses) return false;
    std::reverse(vertices.begin() + (is_cycle ? 1 : 0), vertices.end());
    std::ranges::reverse(edges);
    return test(*this) || any_turn();
  }

  std::vector<Vertex> vertices;
  std::vector<EdgeType> edges;  // May be left empty.
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_WALKS_SPELLINGS_H_

#ifndef PATHLIFT_SERVER_ENGINE_KERNEL_ANCHORS_H_
#define PATHLIFT_SERVER_ENGINE_KERNEL_ANCHORS_H_

#include <cstdint>
#include <span>
#include <vector>

#include "server/engine/kernel/kernel.h"
#include "server/graph/graph.h"

namespace pathlift {

// The neighbours that free vertices have in the modulator, as increasing indices into it.
class Anchors {
 public:
  Anchors(const Graph& graph, const Kernel& kernel)
      : graph_(graph), index_(graph.vertex_count(), kNoVertex) {
    for (uint32_t i = 0; i < kernel.modulator.size(); ++i) index_[kernel.modulator[i]] = i;
  }

  // Those that a path can come from, and go on to. Without arcs they are the same.
  void Before(Vertex v, std::vector<uint32_t>& anchors) const {
    Among(graph_.Predecessors(v), anchors);
  }
  void After(Vertex v, std::vector<uint32_t>& anchors) const {
    Among(graph_.Neighbors(v), anchors);
  }

 private:
  void Among(Vertices vertices, std::vector<uint32_t>& anchors) const {
    anchors.clear();
    for (const Vertex w : vertices) {
      if (index_[w] != kNoVertex) anchors.push_back(index_[w]);
    }
  }

  const Graph& graph_;
  std::vector<uint32_t> index_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_KERNEL_ANCHORS_H_

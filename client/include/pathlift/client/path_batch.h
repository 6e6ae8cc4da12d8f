#ifndef PATHLIFT_CLIENT_PATH_BATCH_H_
#define PATHLIFT_CLIENT_PATH_BATCH_H_

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "pathlift/client/types.h"
#include "pathlift/wire/blocks.h"

namespace pathlift::client {

// Paths of one length that differ in one place: a stem, and the values of its hole.
//
//   stem 7 _ 2 9, hole 1, values 3 5   =   7 3 2 9,  7 5 2 9
using Run = wire::Run;

// The cell of Rules::edge_id, or else the edge's number in the file.
struct EdgeName {
  uint32_t edge;  // As in Details::edges.
  std::string_view name;
};

// A view of the paths in one message of StreamPathBatches. What a visitor is given lasts for that
// call.
struct PathBatch {
  // Calls `visit(std::span<const Vertex>)` for every path.
  template <typename Visit>
  void ForEach(Visit&& visit) const {
    if (blocks.has_edges()) {
      blocks.ForEachSolution([&](const wire::Solution& path) { visit(path.vertices); });
    } else {
      blocks.ForEach([&](wire::Slots path, int64_t /*total*/) { visit(path); });
    }
  }

  // The same with each path's total and edges.
  void ForEachWithDetails(
      const std::function<void(std::span<const Vertex>, const Details&)>& visit) const;

  // Calls `visit(Run, const Vertex* stem, const Vertex* values)` for every run.
  template <typename Visit>
  void ForEachRun(Visit&& visit) const {
    blocks.ForEachRun(visit);
  }

  uint32_t path_count = 0;
  wire::Blocks blocks = {};  // Well formed.
  // If asked for: labels of all vertices here that the stream has not named before, and maybe
  // others.
  std::span<const VertexLabel> new_labels = {};
  // The same for edges, and without asking. `name_of` knows all that the stream has named.
  std::span<const EdgeName> new_edge_names = {};
  std::function<std::string_view(uint32_t edge)> name_of = nullptr;
};

}  // namespace pathlift::client

#endif  // PATHLIFT_CLIENT_PATH_BATCH_H_

#include "pathlift/client/path_batch.h"

#include <vector>

namespace pathlift::client {

void PathBatch::ForEachWithDetails(
    const std::function<void(std::span<const Vertex>, const Details&)>& visit) const {
  std::vector<std::string_view> names;
  blocks.ForEachSolution([&](const wire::Solution& path) {
    names.clear();
    for (const uint32_t edge : path.edges) names.push_back(name_of(edge));
    visit(path.vertices, {path.total, path.edges, names});
  });
}

}  // namespace pathlift::client

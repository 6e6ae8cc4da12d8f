#include "pathlift/client/path_batch.h"

#include <vector>

namespace pathlift::client {

void PathBatch::ForEachWithDetails(
    const std::function<void(std::span<const Vertex>, const Details&)>& visit) const {
  // By hop. Most edges of a solution are those of the one before, and need no look-up.
  std::vector<uint32_t> named;
  std::vector<std::string_view> names;
  blocks.ForEachSolution([&](const wire::Solution& path) {
    if (named.size() != path.edges.size()) {
      named.resize(path.edges.size(), wire::kNoSlot);
      names.resize(path.edges.size());
    }
    for (size_t hop = 0; hop < named.size(); ++hop) {
      if (named[hop] != path.edges[hop]) names[hop] = name_of(named[hop] = path.edges[hop]);
    }
    visit(path.vertices, {path.total, path.edges, names});
  });
}

}  // namespace pathlift::client

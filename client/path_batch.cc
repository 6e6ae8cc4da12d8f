#include "pathlift/client/path_batch.h"

#include <algorithm>

namespace pathlift::client {
namespace {

bool RunsAgree(const PathBatch& batch, uint64_t vertex_count) {
  if (batch.runs.size() % sizeof(Run) != 0) return false;
  uint64_t paths = 0;
  uint64_t patterns = 0;
  for (size_t i = 0; i < batch.runs.size() / sizeof(Run); ++i) {
    const Run run = Packed<Run>(batch.runs.data())[i];
    if (uint64_t{run.hole} + batch.hole_width > run.length || run.count == 0) return false;
    paths += run.count;
    patterns += run.length;
  }
  return paths == batch.path_count && patterns + paths * batch.hole_width == vertex_count;
}

bool LengthsAgree(const PathBatch& batch, uint64_t vertex_count) {
  if (batch.length != 0) return uint64_t{batch.length} * batch.path_count == vertex_count;
  if (batch.lengths.size() != sizeof(uint32_t) * batch.path_count) return false;
  uint64_t total = 0;
  for (size_t i = 0; i < batch.path_count; ++i) {
    const uint32_t length = Packed<uint32_t>(batch.lengths.data())[i];
    if (length == 0) return false;
    total += length;
  }
  return total == vertex_count;
}

}  // namespace

bool PathBatch::WellFormed() const {
  if (path_count == 0) return false;
  if (vertex_width != 1 && vertex_width != 2 && vertex_width != 4) return false;
  if (hole_width != 1 && (hole_width != 2 || runs.empty())) return false;
  if (vertices.size() % vertex_width != 0) return false;
  const uint64_t vertex_count = vertices.size() / vertex_width;
  return runs.empty() ? LengthsAgree(*this, vertex_count) : RunsAgree(*this, vertex_count);
}

void PathBatch::CopyLastPath(std::vector<Vertex>& path) const {
  WithVertices([&, end = vertices.size() / vertex_width](auto packed) {
    Run run = {.length = length, .hole = 0, .count = 0};
    if (!runs.empty()) {
      run = Packed<Run>(runs.data())[runs.size() / sizeof(Run) - 1];
    } else if (length == 0) {
      run.length = Packed<uint32_t>(lengths.data())[path_count - 1];
    }
    path.resize(run.length);
    const size_t start = end - size_t{run.count} * hole_width - run.length;
    for (uint32_t i = 0; i < run.length; ++i) path[i] = packed[start + i];
    if (run.count == 0) return;
    for (uint32_t i = 0; i < hole_width; ++i) path[run.hole + i] = packed[end - hole_width + i];
  });
}

Vertex PathBatch::LargestVertex() const {
  return WithVertices([count = vertices.size() / vertex_width](auto packed) -> Vertex {
    decltype(packed[0]) largest = 0;
    for (size_t i = 0; i < count; ++i) largest = std::max(largest, packed[i]);
    return largest;
  });
}

}  // namespace pathlift::client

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

// The paths are bounded, not counted: that would take a table of the vertices.
bool CrossesAgree(const PathBatch& batch, uint64_t vertex_count) {
  if (batch.crosses.size() % sizeof(Cross) != 0) return false;
  if (!batch.runs.empty() || !batch.totals.empty() || !batch.edges.empty()) return false;
  uint64_t vertices = 0;
  uint64_t most = 0;
  uint64_t doubtful = 0;
  bool valid = true;
  for (size_t i = 0; i < batch.crosses.size() / sizeof(Cross); ++i) {
    const Cross cross = Packed<Cross>(batch.crosses.data())[i];
    valid = valid && std::max(cross.outer_hole, cross.inner_hole) < cross.length &&
            cross.inner_count != 0 &&
            (cross.outer_count == 0 || cross.outer_hole != cross.inner_hole);
    vertices += uint64_t{cross.length} + cross.outer_count + cross.inner_count;
    most += std::max<uint64_t>(cross.outer_count, 1) * cross.inner_count;
    doubtful += std::min(cross.outer_count, cross.inner_count);
  }
  return valid && vertices == vertex_count && batch.path_count <= most &&
         batch.path_count + doubtful >= most;
}

void CopyLastOfCrosses(const PathBatch& batch, std::vector<Vertex>& path) {
  const Cross cross = Packed<Cross>(batch.crosses.data())[batch.crosses.size() / sizeof(Cross) - 1];
  batch.WithVertices([&, end = batch.vertices.size() / batch.vertex_width](auto packed) {
    const auto pattern = packed + (end - cross.inner_count - cross.outer_count - cross.length);
    const auto outer = pattern + cross.length;
    const auto inner = outer + cross.outer_count;
    path.resize(cross.length);
    for (size_t i = 0; i < cross.length; ++i) path[i] = pattern[i];
    size_t i = cross.outer_count;  // Both are one past the value.
    size_t j = cross.inner_count;
    if (i != 0 && outer[i - 1] == inner[j - 1]) {
      if (j > 1) {
        --j;
      } else {
        --i;
      }
    }
    if (i != 0) path[cross.outer_hole] = outer[i - 1];
    path[cross.inner_hole] = inner[j - 1];
  });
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

constexpr char kTotalEnd = ' ';
constexpr char kNameEnd = '\xFF';

// Takes the text up to `end` off the front, and `end` too.
std::string_view TakeUpTo(char end, std::string_view& text) {
  const std::string_view taken(text.data(), std::ranges::find(text, end) - text.begin());
  text.remove_prefix(taken.size() + 1);
  return taken;
}

// A cycle has as many edges as vertices, and a path one less.
uint32_t EdgesShort(const PathBatch& batch) {
  return batch.edges.size() / sizeof(uint32_t) == batch.vertices.size() / batch.vertex_width ? 0
                                                                                             : 1;
}

bool DetailsAgree(const PathBatch& batch, uint64_t vertex_count) {
  const auto holds = [](std::string_view text, char end, uint64_t count) {
    return text.ends_with(end) && static_cast<uint64_t>(std::ranges::count(text, end)) == count;
  };
  if (!batch.totals.empty() && !holds(batch.totals, kTotalEnd, batch.path_count)) return false;
  if (batch.edges.empty()) return true;
  const uint64_t count = vertex_count - uint64_t{EdgesShort(batch)} * batch.path_count;
  return batch.runs.empty() && batch.edges.size() == count * sizeof(uint32_t) &&
         holds(batch.edge_names, kNameEnd, count);
}

}  // namespace

bool PathBatch::WellFormed() const {
  if (path_count == 0) return false;
  if (vertex_width != 1 && vertex_width != 2 && vertex_width != 4) return false;
  if (hole_width != 1 && (hole_width != 2 || runs.empty())) return false;
  if (vertices.size() % vertex_width != 0) return false;
  const uint64_t vertex_count = vertices.size() / vertex_width;
  if (!crosses.empty()) return CrossesAgree(*this, vertex_count);
  if (!DetailsAgree(*this, vertex_count)) return false;
  return runs.empty() ? LengthsAgree(*this, vertex_count) : RunsAgree(*this, vertex_count);
}

void PathBatch::CopyLastPath(std::vector<Vertex>& path) const {
  if (!crosses.empty()) return CopyLastOfCrosses(*this, path);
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

void PathBatch::CopyLastEdges(std::vector<uint32_t>& last) const {
  last.clear();
  if (edges.empty()) return;
  const uint32_t size = length != 0 ? length : Packed<uint32_t>(lengths.data())[path_count - 1];
  const size_t end = edges.size() / sizeof(uint32_t);
  for (size_t i = end - (size - EdgesShort(*this)); i < end; ++i) {
    last.push_back(Packed<uint32_t>(edges.data())[i]);
  }
}

void PathBatch::ForEachWithDetails(
    const std::function<void(std::span<const Vertex>, const Details&)>& visit) const {
  std::string_view totals_left = totals;
  std::string_view names_left = edge_names;
  const uint32_t edges_short = EdgesShort(*this);
  size_t next_edge = 0;
  std::vector<uint32_t> places;
  std::vector<std::string_view> names;
  ForEach([&](std::span<const Vertex> path) {
    places.resize(edges.empty() ? 0 : path.size() - edges_short);
    names.resize(places.size());
    for (uint32_t& place : places) place = Packed<uint32_t>(edges.data())[next_edge++];
    for (std::string_view& name : names) name = TakeUpTo(kNameEnd, names_left);
    visit(path, {totals.empty() ? totals : TakeUpTo(kTotalEnd, totals_left), places, names});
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

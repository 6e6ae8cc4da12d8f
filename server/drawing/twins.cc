#include "server/drawing/twins.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "server/base/random.h"

namespace pathlift {
namespace {

// Whether `of_u` without v is `of_v` without u.
bool EqualButForEachOther(Vertices of_u, Vertex u, Vertices of_v, Vertex v) {
  if (of_u.size() != of_v.size()) return false;
  const auto* other = of_v.data();
  const auto* const end = other + of_v.size();
  for (const Vertex w : of_u) {
    if (w == v) continue;
    if (other != end && *other == u) ++other;
    if (other == end || *other++ != w) return false;
  }
  return true;
}

bool AreTwins(const Graph& graph, Vertex u, Vertex v, bool adjacent) {
  return graph.HasEdge(u, v) == adjacent && graph.HasEdge(v, u) == adjacent &&
         EqualButForEachOther(graph.Neighbors(u), u, graph.Neighbors(v), v) &&
         EqualButForEachOther(graph.Predecessors(u), u, graph.Predecessors(v), v);
}

// Equal for twins.
uint64_t Fingerprint(const Graph& graph, Vertex v, bool adjacent) {
  uint64_t sum = adjacent ? Mix(0, v) + Mix(1, v) : 0;
  for (const Vertex w : graph.Neighbors(v)) sum += Mix(0, w);
  for (const Vertex w : graph.Predecessors(v)) sum += Mix(1, w);
  return sum;
}

}  // namespace

Groups FindTwins(const Graph& graph, std::span<const uint8_t> colours, bool adjacent, size_t fewest,
                 Interrupt& interrupt) {
  std::vector<std::pair<uint64_t, Vertex>> sorted;
  for (Vertex v = 0; v < graph.vertex_count() && !interrupt.After(1 + graph.Degree(v)); ++v) {
    if (colours[v] == kNoColour) continue;
    sorted.emplace_back(Mix(Fingerprint(graph, v, adjacent), colours[v]), v);
  }
  std::ranges::sort(sorted);

  Groups groups;
  std::vector<Vertex> group;
  for (size_t at = 0; at < sorted.size() && !interrupt.stopped();) {
    const auto [fingerprint, first] = sorted[at];
    group = {first};
    for (++at; at < sorted.size() && sorted[at].first == fingerprint; ++at) {
      const Vertex v = sorted[at].second;
      if (interrupt.After(1 + graph.Degree(v))) break;
      if (colours[v] == colours[first] && AreTwins(graph, first, v, adjacent)) group.push_back(v);
    }
    if (group.size() >= fewest) groups.push_back(group);
  }
  return groups;
}

Groups FindCopies(const Parts& parts, std::span<const uint8_t> colours, size_t fewest,
                  Interrupt& interrupt) {
  Groups groups;
  for (uint32_t kind = 0; kind < parts.kind_count(); ++kind) {
    const size_t size = parts.Members(kind).size();
    if (size == 1 || parts.Copies(kind) < fewest) continue;
    std::map<std::string, Groups> by_colours;
    for (uint32_t copy = 0; copy < parts.Copies(kind) && !interrupt.After(size); ++copy) {
      const Vertices members = parts.Members(kind, copy);
      std::string key;
      for (const Vertex v : members) key.push_back(static_cast<char>(colours[v]));
      if (key.find(static_cast<char>(kNoColour)) != std::string::npos) continue;
      Groups& places = by_colours.try_emplace(std::move(key), size).first->second;
      for (size_t place = 0; place < size; ++place) places[place].push_back(members[place]);
    }
    for (auto& [key, places] : by_colours) {
      for (std::vector<Vertex>& group : places) {
        std::ranges::sort(group);
        if (group.size() >= fewest) groups.push_back(std::move(group));
      }
    }
  }
  return groups;
}

}  // namespace pathlift

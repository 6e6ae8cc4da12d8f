#include "server/engine/states/twins.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <tuple>
#include <utility>

namespace pathlift {

Groups FindTwins(const Instance& instance) {
  using Likeness = std::tuple<uint8_t, std::vector<Vertex>, std::vector<Vertex>>;
  std::map<Likeness, size_t> known;
  Groups groups;
  for (Vertex v = 0; v < instance.graph.vertex_count(); ++v) {
    if (!instance.Has(v)) continue;
    const Vertices out = instance.graph.Neighbors(v);
    const Vertices in = instance.graph.Predecessors(v);
    Likeness apart = {instance.marks[v], {out.begin(), out.end()}, {in.begin(), in.end()}};
    Likeness joined = apart;
    for (std::vector<Vertex>* list : {&std::get<1>(joined), &std::get<2>(joined)}) {
      list->insert(std::ranges::lower_bound(*list, v), v);
    }
    const auto twin = known.contains(apart) ? known.find(apart) : known.find(joined);
    if (twin != known.end() && instance.Required(v) == 0) {
      groups[twin->second].push_back(v);
    } else {
      known[std::move(apart)] = known[std::move(joined)] = groups.size();
      groups.push_back({v});
    }
  }
  return groups;
}

}  // namespace pathlift

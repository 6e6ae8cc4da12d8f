#include "server/engine/classes/candidates.h"

#include <algorithm>
#include <iterator>

namespace pathlift {

std::shared_ptr<const CandidateList> Candidates::Make(Key key, uint64_t& steps) {
  auto list = std::make_shared<CandidateList>();
  list->key = key;
  const std::vector<Vertex> starts = Starts(key, steps);
  const auto copy = [&](Role role) {
    std::ranges::copy_if(starts, std::back_inserter(list->vertices),
                         [&](Vertex v) { return scope_.kernel.roles[v] == role; });
  };
  list->vertices.reserve(starts.size());
  copy(Role::kKept);
  list->kept = list->vertices.size();
  copy(Role::kDropped);

  constexpr size_t kBytesPerEntry = 128;
  const size_t bytes = kBytesPerEntry + starts.size() * sizeof(Vertex);
  if (bytes_ + bytes > kMostBytes) {
    lists_.clear();
    bytes_ = 0;
  }
  bytes_ += bytes;
  lists_[key] = list;
  return list;
}

// May include core vertices.
std::vector<Vertex> Candidates::Starts(Key key, uint64_t& steps) const {
  const Graph& graph = scope_.graph;
  Vertices near = key.before == kNoVertex ? scope_.free : graph.Neighbors(key.before);
  std::vector<Vertex> starts;
  if (key.size == 1 && key.after == kNoVertex) {
    starts.assign(near.begin(), near.end());
  } else if (key.size == 1 && key.before == kNoVertex) {
    near = graph.Predecessors(key.after);
    starts.assign(near.begin(), near.end());
  } else if (key.size == 1) {
    Vertices other = graph.Predecessors(key.after);
    if (other.size() < near.size()) std::swap(near, other);
    constexpr size_t kLopsided = 16;
    if (near.size() * kLopsided < other.size()) {
      std::ranges::copy_if(near, std::back_inserter(starts),
                           [&](Vertex v) { return std::ranges::binary_search(other, v); });
    } else {
      std::ranges::set_intersection(near, other, std::back_inserter(starts));
      steps += other.size();
    }
  } else {
    const Parts& parts = scope_.kernel.parts;
    absl::flat_hash_map<Vertex, bool> verdicts;  // Like parts have like routes.
    for (const Vertex v : near) {
      if (!scope_.kernel.IsFree(v)) continue;
      const auto [verdict, fresh] = verdicts.try_emplace(parts.ModelOf(v));
      if (fresh) {
        verdict->second = Route(graph, parts, key, v, UINT8_MAX).Feasible();
        steps += 1U << key.size;
      }
      if (verdict->second) starts.push_back(v);
    }
  }
  steps += near.size();
  return starts;
}

}  // namespace pathlift

#include "server/engine/kernel/parts.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/hash/hash.h"

namespace pathlift {

// Gives each part its kind, by a description that is equal just for like parts.
class Parts::Finder {
 public:
  Finder(const Graph& graph, const VertexSet& remainder, bool connected, Parts& parts)
      : graph_(graph), remainder_(remainder), connected_(connected), parts_(parts) {}

  void Seat(Vertices part) {
    Describe(part);
    const uint32_t kind = KindOfDescription(part.size());
    const uint32_t copy = parts_.kinds_[kind].copies++;
    for (const Vertex v : part) {
      parts_.seats_[v].kind = kind;
      parts_.seats_[v].copy = copy;
    }
  }

 private:
  // For each place: its neighbours in the modulator, a separator, its neighbours in the part. With
  // arcs, those are its successors, and its predecessors in the modulator follow.
  void Describe(Vertices part) {
    descriptions_.resize(starts_.back());
    for (size_t place = 0; place < part.size(); ++place) {
      PlaceSet inner = 0;
      for (const Vertex w : graph_.Neighbors(part[place])) {
        if (remainder_[w] == 0) {
          descriptions_.push_back(w);
        } else if (connected_) {
          inner |= 1U << (std::ranges::find(part, w) - part.begin());
        }
      }
      descriptions_.push_back(kNoVertex);
      descriptions_.push_back(inner);
      if (graph_.directed()) {
        for (const Vertex w : graph_.Predecessors(part[place])) {
          if (remainder_[w] == 0) descriptions_.push_back(w);
        }
        descriptions_.push_back(kNoVertex);
      }
      parts_.seats_[part[place]] = {.place = static_cast<uint8_t>(place), .inner = inner};
    }
  }

  uint32_t KindOfDescription(size_t part_size) {
    const absl::Span<const Vertex> all = descriptions_;
    const auto description = all.subspan(starts_.back());
    // On a collision the next hash value is tried, as in open addressing.
    for (size_t hash = absl::HashOf(description);; ++hash) {
      const auto [entry, added] = kind_by_hash_.try_emplace(hash, parts_.kind_count());
      const uint32_t kind = entry->second;
      if (added) {
        parts_.kinds_.push_back({.size = static_cast<uint32_t>(part_size)});
        starts_.push_back(all.size());
        return kind;
      }
      if (description == all.subspan(starts_[kind], starts_[kind + 1] - starts_[kind])) return kind;
    }
  }

  const Graph& graph_;
  const VertexSet& remainder_;
  bool connected_;
  Parts& parts_;
  std::vector<Vertex> descriptions_;  // Of each kind, then of the part at hand.
  std::vector<size_t> starts_ = {0};
  absl::flat_hash_map<size_t, uint32_t> kind_by_hash_;
};

Parts Parts::Find(const Graph& graph, const VertexSet& remainder, bool connected,
                  Interrupt& interrupt) {
  Parts parts;
  parts.seats_.resize(remainder.size());
  Finder finder(graph, remainder, connected, parts);
  VertexSet unseen = remainder;
  std::vector<Vertex> part;
  for (Vertex v = 0; v < remainder.size(); ++v) {
    if (unseen[v] == 0) continue;
    if (interrupt.After(graph.Degree(v) + 8)) return {};
    unseen[v] = 0;
    part = {v};
    for (size_t i = 0; connected && i < part.size(); ++i) {
      for (const Vertices near : {graph.Neighbors(part[i]), graph.Predecessors(part[i])}) {
        for (const Vertex w : near) {
          if (std::exchange(unseen[w], 0) != 0) part.push_back(w);
        }
      }
    }
    std::ranges::sort(part);
    finder.Seat(part);
  }

  uint32_t total = 0;
  for (Kind& kind : parts.kinds_) {
    kind.start = total;
    total += kind.size * kind.copies;
  }
  parts.members_.resize(total);
  for (Vertex v = 0; v < remainder.size(); ++v) {
    if (remainder[v] == 0) continue;
    const Seat& seat = parts.seats_[v];
    const Kind& kind = parts.kinds_[seat.kind];
    parts.members_[kind.start + seat.copy * kind.size + seat.place] = v;
  }
  return parts;
}

}  // namespace pathlift

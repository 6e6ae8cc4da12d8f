// A route is a path inside one component. Its key says how many vertices it has and which
// vertices of the modulator, or nothing, its ends are next to. A cycle inside a component has a
// key of its own. A solution has at most |X| + 1 routes, so |X| + 1 components per key are enough.

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "server/engine/kernel/anchors.h"
#include "server/engine/kernel/marking.h"
#include "server/engine/kernel/pair_table.h"

namespace pathlift {
namespace {

// A set of route sizes: bit t - 1 stands for t vertices.
using SizeSet = uint8_t;
using SizesByEnds = std::array<std::array<SizeSet, kMaxComponentSize>, kMaxComponentSize>;

// The sizes of the routes between every two places of a part.
SizesByEnds RouteSizes(const Parts& parts, Vertices part) {
  SizesByEnds sizes{};
  for (size_t first = 0; first < part.size(); ++first) {
    std::array<PlaceSet, 1U << kMaxComponentSize> ends{};  // By the set of places on the route.
    ends[1U << first] = 1U << first;
    for (unsigned set = 1; set < 1U << part.size(); ++set) {
      for (unsigned lasts = ends[set]; lasts != 0; lasts &= lasts - 1) {
        const int last = std::countr_zero(lasts);
        sizes[first][last] |= 1U << (std::popcount(set) - 1);
        for (unsigned next = parts.InnerNeighbors(part[last]) & ~set; next != 0; next &= next - 1) {
          ends[set | (next & -next)] |= next & -next;
        }
      }
    }
  }
  return sizes;
}

class Marker {
 public:
  Marker(const Graph& graph, Kernel& kernel, Interrupt& interrupt)
      : kernel_(kernel),
        parts_(kernel.parts),
        interrupt_(interrupt),
        anchors_(graph, kernel),
        nothing_(kernel.modulator.size()),
        ring_(nothing_ + 1),
        enough_(nothing_ + 1),
        directed_(graph.directed()),
        keys_(ring_ + 1, directed_) {}

  void Run() {
    std::vector<uint32_t> kinds;
    uint64_t free_parts = 0;
    for (uint32_t kind = 0; kind < parts_.kind_count(); ++kind) {
      kinds.push_back(kind);
      free_parts += parts_.Copies(kind);
    }
    if (free_parts < enough_) {
      for (const uint32_t kind : kinds) MarkParts(kernel_, kind, parts_.Copies(kind), Role::kCore);
      return;
    }
    for (const uint32_t kind : kinds) {
      ForEachKey(kind, [&](Key& key) { key.offers += parts_.Copies(kind); });
    }
    while (std::erase_if(kinds, [&](uint32_t kind) { return MoveToCoreIfRare(kind); }) > 0) {
    }
    for (const uint32_t kind : kinds) Keep(kind);
  }

 private:
  struct Key {
    uint32_t offers = 0;  // Free components that have such a route.
    uint32_t kept = 0;    // Those of them that are kept.
  };
  struct KeysOfPair {
    std::array<Key, kMaxComponentSize> by_size;
    uint32_t pass = 0;  // The call of ForEachKey that `seen` belongs to.
    SizeSet seen = 0;
  };

  // Calls `visit(Key&)` once for each key that the parts of a kind offer.
  template <typename Visit>
  void ForEachKey(uint32_t kind, Visit visit) {
    ++pass_;
    const Vertices part = parts_.Members(kind);
    const SizesByEnds sizes = RouteSizes(parts_, part);
    for (size_t place = 0; place < part.size(); ++place) {
      anchors_.Before(part[place], before_[place]);
      anchors_.After(part[place], after_[place]);
      before_[place].push_back(nothing_);
      after_[place].push_back(nothing_);
    }
    const unsigned too_short_for_a_ring = directed_ ? 0b1U : 0b11U;
    for (size_t first = 0; first < part.size(); ++first) {
      for (size_t last = 0; last < (directed_ ? part.size() : first + 1); ++last) {
        for (const uint32_t a : before_[first]) {
          if (interrupt_.After(4 * after_[last].size())) return;
          for (const uint32_t b : after_[last]) Offer(a, b, sizes[first][last], visit);
        }
        const bool closes = (parts_.InnerNeighbors(part[last]) >> first & 1U) != 0;
        if (closes) Offer(ring_, ring_, sizes[first][last] & ~too_short_for_a_ring, visit);
      }
    }
  }

  template <typename Visit>
  void Offer(uint32_t a, uint32_t b, unsigned sizes, Visit& visit) {
    KeysOfPair& keys = keys_(a, b);
    if (keys.pass != pass_) keys.seen = 0;
    keys.pass = pass_;
    for (unsigned fresh = sizes & ~keys.seen; fresh != 0; fresh &= fresh - 1) {
      visit(keys.by_size[std::countr_zero(fresh)]);
    }
    keys.seen |= sizes;
  }

  bool MoveToCoreIfRare(uint32_t kind) {
    bool rare = false;
    ForEachKey(kind, [&](const Key& key) { rare = rare || key.offers < enough_; });
    if (!rare) return false;
    ForEachKey(kind, [&](Key& key) { key.offers -= parts_.Copies(kind); });
    MarkParts(kernel_, kind, parts_.Copies(kind), Role::kCore);
    return true;
  }

  void Keep(uint32_t kind) {
    uint32_t fewest = enough_;
    ForEachKey(kind, [&](const Key& key) { fewest = std::min(fewest, key.kept); });
    const uint32_t copies = std::min(enough_ - fewest, parts_.Copies(kind));
    if (copies == 0) return;
    ForEachKey(kind, [&](Key& key) { key.kept += copies; });
    MarkParts(kernel_, kind, copies, Role::kKept);
  }

  Kernel& kernel_;
  const Parts& parts_;
  Interrupt& interrupt_;
  Anchors anchors_;
  uint32_t nothing_;  // These two are numbered after the modulator's vertices.
  uint32_t ring_;
  uint32_t enough_;
  bool directed_;
  PairTable<KeysOfPair> keys_;
  uint32_t pass_ = 0;
  std::array<std::vector<uint32_t>, kMaxComponentSize> before_;
  std::array<std::vector<uint32_t>, kMaxComponentSize> after_;
};

}  // namespace

void MarkComponentKernel(const Graph& graph, Kernel& kernel, Interrupt& interrupt) {
  Marker(graph, kernel, interrupt).Run();
}

}  // namespace pathlift

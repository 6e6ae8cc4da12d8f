#ifndef PATHLIFT_SERVER_ENGINE_CLASSES_ROUTES_H_
#define PATHLIFT_SERVER_ENGINE_CLASSES_ROUTES_H_

// A route is a run of free vertices in a solution, all in one part of the remainder.

#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "server/engine/kernel/kernel_type.h"
#include "server/engine/kernel/parts.h"
#include "server/graph/graph.h"

namespace pathlift {

// What a gap in a signature asks for: `size` vertices, the first next to `before` and the last
// next to `after`. Either may be kNoVertex, for nothing. With `after` = kRing, the vertices are a
// whole cycle.
struct Key {
  static constexpr Vertex kRing = kNoVertex - 1;

  Vertex before = kNoVertex;
  Vertex after = kNoVertex;
  uint32_t size = 1;

  // The spelling under which both directions are looked up. It starts next to a vertex if it can.
  Key Normalized() const {
    return before <= after || after == kRing ? *this : Key{after, before, size};
  }

  bool operator==(const Key&) const = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const Key& key) {
    return Hash::combine(std::move(hash), uint64_t{key.before} << 32 | key.after, key.size);
  }
};

// The routes of one key in one part, vertex by vertex. A route that has the same key when read
// backwards is taken in one direction only.
class Route {
 public:
  Route() = default;
  // The start of a route at `first`, among the `open` places of its part.
  Route(const Graph& graph, const Parts& parts, Key key, Vertex first, PlaceSet open);

  // Whether the route can be completed. O(r 2^r).
  bool Feasible() const;
  bool complete() const { return left_ == 0; }
  Vertex last() const { return part_[place_]; }
  // The places taken so far.
  PlaceSet places() const { return places_; }

  // Calls `visit(Route)` with each feasible route that is one vertex longer.
  template <typename Visit>
  void ForEachStep(Visit visit) const {
    for (unsigned next = Onward(); next != 0; next &= next - 1) {
      const Route longer = To(std::countr_zero(next));
      if (longer.Feasible()) visit(longer);
    }
  }

  Route To(uint32_t place) const;

 private:
  // By the set of places taken: the last places from which a search has gone on.
  using Seen = std::array<PlaceSet, 1U << kMaxComponentSize>;

  static PlaceSet Above(uint32_t place) { return static_cast<PlaceSet>(~1U << place); }
  PlaceSet Onward() const { return left_ == 0 ? 0 : parts_->InnerNeighbors(last()) & open_; }
  bool Feasible(Seen& seen) const;

  const Parts* parts_ = nullptr;
  Vertices part_;
  uint8_t place_ = 0;  // Of the last vertex.
  uint8_t left_ = 0;   // Vertices still to come.
  PlaceSet places_ = 0;
  PlaceSet open_ = 0;
  PlaceSet ends_ = 0;  // Where it may end.
  bool ring_start_ = false;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_CLASSES_ROUTES_H_

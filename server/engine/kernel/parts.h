#ifndef PATHLIFT_SERVER_ENGINE_KERNEL_PARTS_H_
#define PATHLIFT_SERVER_ENGINE_KERNEL_PARTS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "server/base/interrupt.h"
#include "server/engine/kernel/modulator.h"
#include "server/graph/graph.h"

namespace pathlift {

// A set of the vertices of one part, a bit for each place.
using PlaceSet = uint8_t;

// What a modulator leaves, cut into parts of at most 8 vertices, with like parts grouped.
//
// A vertex's place is its rank in its part. Two parts are of one kind if, place by place, they
// have the same edges inside and the same neighbours in the modulator: single vertices of one kind
// are twins. Parts are numbered so that those of a kind are consecutive.
class Parts {
 public:
  // The parts of `remainder` are its components if `connected`, else its single vertices.
  static Parts Find(const Graph& graph, const VertexSet& remainder, bool connected,
                    Interrupt& interrupt);

  uint32_t kind_count() const { return static_cast<uint32_t>(kinds_.size()); }
  // How many parts are of this kind.
  uint32_t Copies(uint32_t kind) const { return kinds_[kind].copies; }
  // The sorted vertices of one part of a kind.
  Vertices Members(uint32_t kind, uint32_t copy = 0) const {
    const Kind& of = kinds_[kind];
    return Vertices(members_).subspan(of.start + size_t{copy} * of.size, of.size);
  }

  // These require `v` to be in a part.
  uint32_t KindOf(Vertex v) const { return seats_[v].kind; }
  uint32_t PlaceOf(Vertex v) const { return seats_[v].place; }
  PlaceSet InnerNeighbors(Vertex v) const { return seats_[v].inner; }
  Vertices PartOf(Vertex v) const { return Members(seats_[v].kind, seats_[v].copy); }
  // The vertex that has v's place in the first part of v's kind.
  Vertex ModelOf(Vertex v) const { return Members(seats_[v].kind)[seats_[v].place]; }

  size_t memory_bytes() const {
    return members_.size() * sizeof(Vertex) + seats_.size() * sizeof(Seat) +
           kinds_.size() * sizeof(Kind);
  }

 private:
  struct Seat {
    uint32_t kind = 0;
    uint32_t copy = 0;
    uint8_t place = 0;
    PlaceSet inner = 0;
  };
  struct Kind {
    uint32_t start = 0;
    uint32_t size = 0;
    uint32_t copies = 0;
  };
  class Finder;

  std::vector<Vertex> members_;
  std::vector<Seat> seats_;
  std::vector<Kind> kinds_;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_KERNEL_PARTS_H_

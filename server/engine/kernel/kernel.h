#ifndef PATHLIFT_SERVER_ENGINE_KERNEL_KERNEL_H_
#define PATHLIFT_SERVER_ENGINE_KERNEL_KERNEL_H_

// The enumeration kernels of Komusiewicz, Majumdar and Sommer (arXiv 2502.21164).
//
// A kernel splits the vertices into a core and the free rest, and keeps just enough free vertices
// that every class of solutions (those that agree on where the core vertices stand) has a member
// among the kept ones. marking.h has the constructions and their sizes.
//
//   x - {a, b, c, d, e} - y      core: x y      kept: a b c      dropped: d e
//                                The class  x * y  has five members, three of them in the kernel.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/base/memo.h"
#include "server/engine/kernel/kernel_type.h"
#include "server/engine/kernel/modulator.h"
#include "server/engine/kernel/parts.h"
#include "server/graph/graph.h"
#include "server/graph/lengths.h"

namespace pathlift {

enum class Role : uint8_t {
  kCore,
  kKept,     // Free, and in the kernel.
  kDropped,  // Free, and not in the kernel.
  kAbsent,   // Ruled out by the query: in no solution.
};

// A kernel of one graph, for every length, paths and cycles alike. It keeps the graph's vertex
// numbers. Immutable once built.
struct Kernel final : Derived {
  // The modulator is `present` less `remainder`, which must pass CheckRemainder. Vertices that are
  // not present must have no edges. Fails only when interrupted.
  static absl::StatusOr<Kernel> Build(const Graph& graph, const VertexSet& present,
                                      const VertexSet& remainder, KernelType type,
                                      Interrupt& interrupt);

  KernelType type;
  std::vector<Vertex> modulator;  // Sorted.
  std::vector<Vertex> core;       // The modulator and any rare components, sorted.
  std::vector<Role> roles;        // By vertex.
  std::vector<Vertex> vertices;   // The core and the kept ones, sorted.
  Graph graph;                    // The edges among `vertices`.
  std::vector<Vertex> free;       // The kept vertices, then the dropped ones, each sorted.
  uint32_t kept_count = 0;        // How many of `free` are kept.
  Parts parts;                    // Of all that is outside the modulator.

  // Whether it is the kernel of a graph whose arcs were turned round.
  bool reversed = false;

  // `graph`, with its arcs as they were at first.
  Graph Unreversed() const { return reversed ? graph.Reversed() : graph; }
  bool IsFree(Vertex v) const { return roles[v] == Role::kKept || roles[v] == Role::kDropped; }

  // A clique kernel keeps this many clique vertices, and reduces no length below it: a solution so
  // long always has an edge inside the clique.
  uint64_t CliqueFloor() const { return 3 * modulator.size() + 3; }
  // The dropped vertices that lifting puts into every solution. Only a clique kernel has any.
  Vertices Filler(Lengths lengths) const;
  // The lengths to ask of the kernel, for `lengths` in the graph.
  Lengths Reduce(Lengths lengths) const;

  size_t memory_bytes() const override;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_KERNEL_KERNEL_H_

#ifndef PATHLIFT_SERVER_ENGINE_QUERY_H_
#define PATHLIFT_SERVER_ENGINE_QUERY_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "server/engine/kernel/kernel_type.h"
#include "server/graph/graph.h"
#include "server/graph/lengths.h"

namespace pathlift {

enum class Method : uint8_t { kAuto, kDirect, kKernel };

// Part `index` of `count` disjoint parts that together hold every solution.
struct Shard {
  uint32_t index = 0;
  uint32_t count = 1;
};

// Which solutions are wanted, and how to find them. Plan::Make checks every field.
struct Query {
  bool cycles = false;
  Lengths lengths;

  Method method = Method::kAuto;
  KernelType kernel;                             // With Method::kKernel.
  std::optional<std::vector<Vertex>> modulator;  // The user's own; needs Method::kKernel.
  bool precompute = false;                       // Walk all signatures before the first solution.

  std::vector<Vertex> sources;  // A path starts at any of these; empty means anywhere.
  std::vector<Vertex> targets;  // A path ends at any of these; empty means anywhere.
  std::vector<Vertex> through;  // A solution has all of these,
  std::vector<Vertex> avoid;    // and none of these.

  Shard shard;
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_QUERY_H_

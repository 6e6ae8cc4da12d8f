#ifndef PATHLIFT_SERVER_ENGINE_QUERY_H_
#define PATHLIFT_SERVER_ENGINE_QUERY_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/engine/kernel/kernel_type.h"
#include "server/engine/rules.h"
#include "server/graph/graph.h"
#include "server/graph/lengths.h"

namespace pathlift {

// Who picks the method: the engine, or the user, who names the direct search or a kernel.
enum class Strategy : uint8_t { kAuto, kDirect, kKernel };

// What a plan is made for.
enum class Task : uint8_t {
  kList,
  kCount,   // And sample.
  kShrink,  // Describe, export, draw or lift a kernel.
};

// Part `index` of `count` disjoint parts that together hold every solution.
struct Shard {
  uint32_t index = 0;
  uint32_t count = 1;
};

struct BoundRules;

// Which solutions are wanted, and how to find them.
struct Query {
  bool cycles = false;
  Lengths lengths;

  Strategy strategy = Strategy::kAuto;
  KernelType kernel;                             // With Strategy::kKernel.
  std::optional<std::vector<Vertex>> modulator;  // The user's own; needs Strategy::kKernel.
  bool precompute = false;                       // Find all signatures before the first solution.

  // For counting and sampling: the name of the only counter to use. If empty, all that suit race,
  // unless the strategy names a method.
  std::string counter;

  std::vector<Vertex> sources;      // A path starts at any of these; empty means anywhere.
  std::vector<Vertex> targets;      // A path ends at any of these; empty means anywhere.
  std::vector<Vertex> through;      // A solution has all of these,
  std::vector<Vertex> avoid;        // and none of these.
  std::vector<Vertex> via;          // It has these in this order,
  std::vector<Edge> through_edges;  // and all of these edges.

  Rules rules;
  std::optional<uint64_t> limit;  // Of the listing, if the rules read it.
  Shard shard;

  // These only decide whether a query is refused, so they are no part of its hash.
  bool undirected = false;     // The user or the file has said that edges have no direction.
  bool allow_unknown = false;  // A test or pattern may name a value that no cell has.

  // Plan::Make sets these from the rules: what they mean here, the edges that pass their tests,
  // and the vertices within a budget, which are sorted and not avoided.
  std::shared_ptr<const BoundRules> bound;
  std::optional<Graph> subgraph;
  std::optional<std::vector<Vertex>> region;
  bool rules_are_idle = false;  // As in plan/idle_rules.h.

  // Whether a vertex is both a source and a target.
  bool EndsOverlap() const;
  bool NamesStops() const { return !via.empty() || !through_edges.empty(); }
  bool NamesVertices() const {
    return !(sources.empty() && targets.empty() && through.empty() && avoid.empty());
  }
};

// A signature's choices keep four bits beside a vertex number.
inline constexpr Vertex kMostVertices = (1U << 28) - 2;

// INVALID_ARGUMENT names what is wrong with a query for this graph.
absl::Status CheckQuery(const Graph& graph, const Query& query);

// A hash of which solutions a query wants and of its modulator, the same on every machine. The
// strategy and the shard play no part, nor does the order in which vertices other than
// stops are named.
uint64_t HashOf(const Query& query, const Graph& graph, uint64_t seed);

// 32 hexadecimal digits that tell these rules from all others.
std::string KeyOf(const Rules& rules);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_QUERY_H_

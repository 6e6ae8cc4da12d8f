#ifndef PATHLIFT_SERVER_ENGINE_RULES_H_
#define PATHLIFT_SERVER_ENGINE_RULES_H_

// What a query asks of the columns of a graph, and of the shape of its solutions, as the user has
// spelled it. An empty text is an option that was not given. docs/rules.md says what they mean.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "server/graph/dates.h"

namespace pathlift {

enum class Combine : uint8_t { kSum, kProduct };
enum class Ranking : uint8_t { kNone, kLightest, kHeaviest, kShortest, kLongest };
enum class Parallel : uint8_t { kDefault, kMin, kMax, kSum, kEach, kAny };
// Numbers that are times count 10 to this power of seconds.
using TimeUnit = std::optional<int>;

struct Rules {
#define PATHLIFT_RULE(type, name, value, help) type name = {};
#define PATHLIFT_CHOICE(type, name, words, help) type name = {};
#include "proto/pathlift/v1/rules.def"

  bool operator==(const Rules&) const = default;

  // Whether solutions come with their total, and with their edges.
  bool HasTotals() const { return !weight.empty() || !vertex_weight.empty(); }
  bool HasEdges() const {
    return parallel == Parallel::kEach || (ChainsEdges() && parallel == Parallel::kDefault);
  }
  // Whether an edge is compared with those before it.
  bool ChainsEdges() const { return !time.empty() || !step.empty(); }
  bool RanksByWeight() const { return order == Ranking::kLightest || order == Ranking::kHeaviest; }
  bool RanksByLength() const { return order == Ranking::kShortest || order == Ranking::kLongest; }
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RULES_H_
